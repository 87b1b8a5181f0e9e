//! Reads the contest's property XML, and checks it against a net.

use rustc_hash::FxHashMap;

use super::operators::Type;
use super::{Audience, Operator, Property, PropertySet, Token, build, lola, question};
use crate::hlnet::{Net, PlaceId, TransitionId};
use crate::source::{ErrorKind, ReadError, Source};
use crate::xml::{Element, Tree};

const ROOT: &str = "property-set";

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
    let root = property_set(&tree)?;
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
    let properties = root.children().map(|property| reader.property(property));
    Ok(PropertySet {
        audience,
        properties: properties.collect::<Result<_, _>>()?,
        questions: Vec::new(),
    })
}

pub(super) fn property_set<'t>(tree: &'t Tree<'_>) -> Result<Element<'t>, ReadError> {
    let root = tree.root();
    if root.name() != ROOT {
        return Err(root.invalid(&format!("expected `<{ROOT}>`, found `<{}>`", root.name())));
    }
    root.allow(&["property"]).map(|()| root)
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
    fn property(&self, property: Element<'_>) -> Result<Property, ReadError> {
        property.allow(&["id", "description", "formula"])?;
        let description = property.child("description")?.map(Element::only_text).transpose()?;
        Ok(Property {
            id: property.required_child("id")?.only_text()?.to_owned(),
            description: description.map(str::to_owned),
            formula: self.formula(property.required_child("formula")?)?,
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
            let Some(operator) = Operator::named(element.name()) else {
                let (atom, found) = self.atom(element)?;
                self.check(element, found, expected)?;
                tokens.extend(atom);
                continue;
            };
            self.check(element, operator.result, expected)?;
            let mut after = Token::Close(operator);
            for operand in self.operands(element, operator)?.into_iter().rev() {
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
        element.allow_attributes(&[])?;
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

    fn operands<'t>(
        &self,
        element: Element<'t>,
        operator: &Operator,
    ) -> Result<Vec<Element<'t>>, ReadError> {
        let mut operands = operands(element, operator)?;
        if self.audience == Audience::Lola && operator.name == "integer-product" {
            // LoLA wants the constants in front.
            operands.sort_by_key(|&factor| !is_constant(factor));
        }
        Ok(operands)
    }

    fn atom(&self, element: Element<'_>) -> Result<(Vec<Token>, Type), ReadError> {
        let condition = |formula| Ok((formula, Type::Boolean));
        let number = |token| Ok((vec![token], Type::Integer));
        match element.name() {
            bare @ ("true" | "false" | "deadlock") => {
                without_text(element)?.allow(&[])?;
                condition(if bare == "deadlock" {
                    vec![Token::Deadlock]
                } else {
                    build::truth(bare == "true")
                })
            }
            "boolean-constant" => match element.only_text()? {
                "true" | "1" => condition(build::truth(true)),
                "false" | "0" => condition(build::truth(false)),
                other => {
                    Err(element.invalid(&format!("expected `true` or `false`, found `{other}`")))
                }
            },
            "is-fireable" => {
                condition(vec![Token::Fireable(nodes(element, "transition", &self.transitions)?)])
            }
            "integer-constant" => {
                number(Token::Integer(element.integer(element.only_text()?)?.into()))
            }
            "tokens-count" => number(Token::Tokens(nodes(element, "place", &self.places)?)),
            "place-bound" => number(Token::Bound(nodes(element, "place", &self.places)?)),
            _ => Err(element.unsupported()),
        }
    }
}

/// As many as `operator` takes.
pub(super) fn operands<'t>(
    element: Element<'t>,
    operator: &Operator,
) -> Result<Vec<Element<'t>>, ReadError> {
    without_text(element)?;
    if let Some(wrappers) = operator.wrappers() {
        element.allow(&wrappers)?;
        return wrappers
            .iter()
            .map(|wrapper| unwrapped(element.required_child(wrapper)?))
            .collect();
    }
    let operands: Vec<_> = element.children().collect();
    if !operator.arity.contains(&operands.len()) {
        let (name, fewest, count) = (operator.name, *operator.arity.start(), operands.len());
        let bound = if fewest == *operator.arity.end() { "exactly" } else { "at least" };
        return Err(element
            .invalid(&format!("`<{name}>` takes {bound} {fewest} operand(s), and has {count}")));
    }
    Ok(operands)
}

fn nodes<T: Copy>(
    list: Element<'_>,
    kind: &str,
    known: &FxHashMap<&str, T>,
) -> Result<Vec<T>, ReadError> {
    without_text(list)?.allow(&[kind])?;
    if list.children().next().is_none() {
        return Err(list.invalid(&format!("`<{}>` needs a `<{kind}>`", list.name())));
    }
    let node = |element: Element<'_>| {
        let id = element.only_text()?;
        known.get(id).copied().ok_or_else(|| element.unknown(kind, id, known.keys().copied()))
    };
    list.children().map(node).collect()
}

fn is_constant(element: Element<'_>) -> bool {
    element.name() == "integer-constant"
}

pub(super) fn unwrapped(wrapper: Element<'_>) -> Result<Element<'_>, ReadError> {
    without_text(wrapper)?.only_child()
}

pub(super) fn without_text(element: Element<'_>) -> Result<Element<'_>, ReadError> {
    match element.text() {
        "" => Ok(element),
        text => {
            Err(element.invalid(&format!("`<{}>` cannot hold the text `{text}`", element.name())))
        }
    }
}
