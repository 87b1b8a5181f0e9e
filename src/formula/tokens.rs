//! The contest's XML as tokens, checked against a net and an audience.

use rustc_hash::FxHashMap;

use super::operators::Type;
use super::xml::{self, Part, unwrapped};
use super::{Audience, Property, PropertySet, Token, build, lola, question};
use crate::hlnet::{Net, PlaceId, TransitionId};
use crate::source::{ErrorKind, ReadError, Source};
use crate::xml::{Element, Tree};

pub(crate) fn parse(
    source: &Source,
    net: &Net,
    audience: Audience,
) -> Result<PropertySet, ReadError> {
    if matches!(audience, Audience::Selt | Audience::Muse) {
        let set = PropertySet::new(question::parse(source, net)?, audience);
        return set
            .map_err(|error| source.error(error.at, ErrorKind::Unsupported, &error.to_string()));
    }
    let tree = Tree::parse(source)?;
    let net = net.drawn();
    let reader = Reader {
        net,
        places: net.places().map(|place| (&*net[place].id, place)).collect(),
        transitions: net
            .transitions()
            .map(|transition| (&*net[transition].id, transition))
            .collect(),
        audience,
    };
    let properties = xml::properties(&tree)?.into_iter().map(|property| reader.property(property));
    Ok(PropertySet {
        audience,
        properties: properties.collect::<Result<_, _>>()?,
        questions: Vec::new(),
    })
}

struct Reader<'n> {
    net: &'n Net,
    places: FxHashMap<&'n str, PlaceId>,
    transitions: FxHashMap<&'n str, TransitionId>,
    audience: Audience,
}

enum Task<'t> {
    /// The whole formula may have either type.
    Read(Element<'t>, Option<Type>),
    Emit(Token),
}

impl Reader<'_> {
    fn property(&self, property: xml::Property<'_>) -> Result<Property, ReadError> {
        Ok(Property {
            id: property.id.to_owned(),
            description: property.description.map(str::to_owned),
            formula: self.formula(property.formula)?,
        })
    }

    fn formula(&self, formula: Element<'_>) -> Result<Vec<Token>, ReadError> {
        let (mut tokens, mut tasks) = (Vec::new(), vec![Task::Read(unwrapped(formula)?, None)]);
        while let Some(task) = tasks.pop() {
            let (element, expected) = match task {
                Task::Read(element, expected) => (element, expected),
                Task::Emit(token) => {
                    tokens.push(token);
                    continue;
                }
            };
            let (operator, mut operands) = match xml::part(element)? {
                Part::Operator(operator, operands) => (operator, operands),
                atom => {
                    let (atom, found) = self.atom(atom)?;
                    self.check(element, found, expected)?;
                    tokens.extend(atom);
                    continue;
                }
            };
            self.check(element, operator.result, expected)?;
            if self.audience == Audience::Lola && operator.name == "integer-product" {
                // LoLA wants the constants in front.
                operands.sort_by_key(|&factor| !is_constant(factor));
            }
            let mut after = Token::Close(operator);
            for operand in operands.into_iter().rev() {
                tasks.extend([Task::Emit(after), Task::Read(operand, Some(operator.operands))]);
                after = Token::Next(operator);
            }
            tokens.push(Token::Open(operator));
        }
        match self.audience {
            Audience::Contest | Audience::Selt | Audience::Muse => Ok(tokens),
            Audience::Lola => lola::adapted(tokens, self.net)
                .map_err(|problem| formula.error(ErrorKind::Limit, &problem)),
        }
    }

    fn check(
        &self,
        element: Element<'_>,
        found: Type,
        expected: Option<Type>,
    ) -> Result<(), ReadError> {
        let name = element.name();
        let lola_lacks = match (name, expected, found) {
            (_, Some(Type::Boolean), Type::Integer) => {
                return Err(
                    element.invalid(&format!("expected a condition, found the number `<{name}>`"))
                );
            }
            (_, Some(Type::Integer), Type::Boolean) => {
                return Err(
                    element.invalid(&format!("expected a number, found the condition `<{name}>`"))
                );
            }
            ("place-bound", None, _) => return Ok(()),
            ("place-bound", ..) => "a bound inside a formula",
            ("integer-division", ..) => "division",
            ("integer-product", ..)
                if element.children().filter(|&factor| !is_constant(factor)).count() > 1 =>
            {
                "a product with two factors that are not `<integer-constant>`"
            }
            (_, None, Type::Integer) => "a whole formula that is a number, unless it is a bound",
            _ => return Ok(()),
        };
        match self.audience {
            Audience::Contest | Audience::Selt | Audience::Muse => Ok(()),
            Audience::Lola => Err(element
                .error(ErrorKind::Unsupported, &format!("LoLA has no syntax for {lola_lacks}"))),
        }
    }

    fn atom(&self, atom: Part<'_>) -> Result<(Vec<Token>, Type), ReadError> {
        let condition = |token| (vec![token], Type::Boolean);
        let number = |token| (vec![token], Type::Integer);
        Ok(match atom {
            Part::Truth(truth) => (build::truth(truth), Type::Boolean),
            Part::Deadlock => condition(Token::Deadlock),
            Part::Fireable(list) => condition(Token::Fireable(nodes(list, &self.transitions)?)),
            Part::Integer(value) => number(Token::Integer(value.into())),
            Part::Tokens(list) => number(Token::Tokens(nodes(list, &self.places)?)),
            Part::Bound(list) => number(Token::Bound(nodes(list, &self.places)?)),
            Part::Operator(..) => unreachable!("an operator is no atom"),
        })
    }
}

fn nodes<T: Copy>(list: Vec<Element<'_>>, known: &FxHashMap<&str, T>) -> Result<Vec<T>, ReadError> {
    let node = |element: Element<'_>| {
        let id = element.only_text()?;
        let unknown = || element.unknown(element.name(), id, known.keys().copied());
        known.get(id).copied().ok_or_else(unknown)
    };
    list.into_iter().map(node).collect()
}

fn is_constant(element: Element<'_>) -> bool {
    element.name() == "integer-constant"
}
