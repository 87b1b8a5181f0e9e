//! A coloured net as PNML.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashSet;

use super::GRAMMAR;
use crate::hlnet::{
    ArcKind, Net, Operator, Series, SortId, SortKind, Term, Transition, TransitionId, VariableId,
};
use crate::xml::escape;

/// The PNML of a coloured net, one node to a line, with each term also spelled out as `text`.
///
/// An inhibitor is written in GreatSPN's way, or in TAPAAL's if it tests a total. A priority is a
/// label `<priority>`. [`crate::input`] reads them back. A capacity becomes a place.
///
/// Names become ids. A sort, variable or constant whose name is taken gets `_` appended.
pub fn to_string(net: &Net) -> String {
    let net = net.without_capacities();
    let places = net.places().map(|place| net[place].id.clone());
    let transitions = net.transitions().map(|transition| net[transition].id.clone());
    let mut taken: FxHashSet<_> = places.chain(transitions).collect();
    let mut fresh = |name: &str| {
        let mut id = name.to_owned();
        while !taken.insert(id.clone()) {
            id.push('_');
        }
        escape(&id).into_owned()
    };
    let sorts = net.sorts().map(|sort| match &net[sort].name {
        Some(name) => fresh(name),
        None => fresh(&format!("sort{}", sort.0)),
    });
    let sorts = sorts.collect();
    let constants = net.sorts().map(|sort| match &net[sort].kind {
        SortKind::Enumeration(names) => names.iter().map(&mut fresh).collect(),
        SortKind::Partition(partition) => partition.elements.iter().map(&mut fresh).collect(),
        _ => Vec::new(),
    });
    let constants = constants.collect();
    let variables = net.variables().map(|variable| fresh(&net[variable].name)).collect();
    Writer { net, has_priorities: net.has_priorities(), sorts, constants, variables }.to_string()
}

struct Writer<'a> {
    net: &'a Net,
    has_priorities: bool,
    sorts: Vec<String>,
    constants: Vec<Vec<String>>,
    variables: Vec<String>,
}

impl Display for Writer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let net = self.net;
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(f, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
        writeln!(f, r#"<net id="{}" type="{GRAMMAR}/symmetricnet">"#, escape(net.name()))?;
        writeln!(f, "<declaration><structure><declarations>")?;
        for sort in net.sorts().filter(|&sort| self.is_declared(sort)) {
            writeln!(f, "  {}", self.declaration(sort))?;
        }
        for variable in net.variables() {
            let (id, sort) = (self.variable(variable), self.sort(net[variable].sort));
            writeln!(f, r#"  <variabledecl id="{id}" name="{id}">{sort}</variabledecl>"#)?;
        }
        writeln!(f, "</declarations></structure></declaration>\n<page id=\"page.0\">")?;
        for place in net.places().map(|place| &net[place]) {
            let sort = format!("<type><structure>{}</structure></type>", self.sort(place.sort));
            let marking = self.label("hlinitialMarking", place.marking.as_ref());
            writeln!(f, r#"  <place id="{}">{sort}{marking}</place>"#, escape(&place.id))?;
        }
        for transition in net.transitions() {
            self.transition(f, transition)?;
        }
        writeln!(f, "</page>\n</net>\n</pnml>")
    }
}

impl Writer<'_> {
    fn transition(&self, f: &mut Formatter<'_>, transition: TransitionId) -> fmt::Result {
        let Transition { id, guard, priority, .. } = &self.net[transition];
        let (id, mut labels) = (escape(id), self.label("condition", guard.as_ref()));
        if *priority > 0 && self.has_priorities {
            labels += &format!("<priority><text>{priority}</text></priority>");
        }
        writeln!(f, r#"  <transition id="{id}">{labels}</transition>"#)?;
        for (index, (kind, arc)) in self.net[transition].arcs().enumerate() {
            let place = escape(&self.net[arc.place].id);
            let (source, target) = kind.ends(&place, &id);
            write!(f, r#"  <arc id="{id}.{index}" source="{source}" target="{target}""#)?;
            if let Some(weight) = arc.total() {
                writeln!(
                    f,
                    r#" type="inhibitor"><inscription><text>{weight}</text></inscription></arc>"#
                )?;
                continue;
            }
            let mark = if kind == ArcKind::Inhibitor { r#"<type value="inhibitor"/>"# } else { "" };
            writeln!(f, ">{}{mark}</arc>", self.label("hlinscription", Some(&arc.inscription)))?;
        }
        Ok(())
    }

    fn is_declared(&self, sort: SortId) -> bool {
        self.net[sort].name.is_some()
            || matches!(self.net[sort].kind, SortKind::Enumeration(_) | SortKind::Series(_))
    }

    fn variable(&self, variable: VariableId) -> &str {
        &self.variables[variable.0]
    }

    fn declaration(&self, sort: SortId) -> String {
        let element = if self.net.partition(sort).is_some() && self.net[sort].components == [sort] {
            "partition"
        } else {
            "namedsort"
        };
        let id = &self.sorts[sort.0];
        format!(r#"<{element} id="{id}" name="{id}">{}</{element}>"#, self.definition(sort))
    }

    fn sort(&self, sort: SortId) -> String {
        if self.is_declared(sort) {
            format!(r#"<usersort declaration="{}"/>"#, self.sorts[sort.0])
        } else {
            self.definition(sort)
        }
    }

    fn definition(&self, sort: SortId) -> String {
        let ids = self.constants[sort.0].iter();
        match &self.net[sort].kind {
            SortKind::Dot => "<dot/>".to_owned(),
            SortKind::Bool => "<bool/>".to_owned(),
            SortKind::Alias(other) => self.sort(*other),
            SortKind::Range(first, last) => {
                format!(r#"<finiteintrange start="{first}" end="{last}"/>"#)
            }
            SortKind::Product(parts) => {
                wrap("productsort", parts.iter().map(|&part| self.sort(part)))
            }
            SortKind::Enumeration(_) => wrap(
                "cyclicenumeration",
                ids.map(|id| format!(r#"<feconstant id="{id}" name="{id}"/>"#)),
            ),
            SortKind::Series(list) => wrap("serialenumeration", list.iter().map(series)),
            SortKind::Partition(partition) => {
                let elements = ids.zip(&partition.members).map(|(id, members)| {
                    let members: String =
                        members.iter().map(|&m| self.colour(partition.of, m)).collect();
                    format!(
                        r#"<partitionelement id="{id}" name="{id}">{members}</partitionelement>"#
                    )
                });
                [self.sort(partition.of)].into_iter().chain(elements).collect()
            }
        }
    }

    fn colour(&self, sort: SortId, colour: u64) -> String {
        let components = &self.net[sort].components;
        if let [scalar] = components[..] {
            return match self.net[scalar].kind {
                SortKind::Dot => "<dotconstant/>".to_owned(),
                SortKind::Bool => format!(r#"<booleanconstant value="{}"/>"#, colour == 1),
                SortKind::Series(_) => {
                    format!(r#"<nthconstant index="{colour}">{}</nthconstant>"#, self.sort(scalar))
                }
                SortKind::Range(..) => format!(
                    r#"<finiteintrangeconstant value="{}">{}</finiteintrangeconstant>"#,
                    self.net.colour_name(scalar, colour),
                    self.definition(scalar)
                ),
                _ => format!(
                    r#"<useroperator declaration="{}"/>"#,
                    self.constants[scalar.0][colour as usize]
                ),
            };
        }
        let parts = components.iter().zip(self.net[sort].radix.split(colour));
        wrap("tuple", parts.map(|(&part, value)| wrap("subterm", [self.colour(part, value)])))
    }

    fn label(&self, name: &str, term: Option<&Term>) -> String {
        term.map_or_else(String::new, |term| {
            let text = wrap("text", [escape(&self.net.display(term).to_string()).into_owned()]);
            wrap(name, [text, wrap("structure", [self.term(term)])])
        })
    }

    fn term(&self, term: &Term) -> String {
        let operands = || term.operands().map(|operand| wrap("subterm", [self.term(operand)]));
        let element = match term {
            Term::Constant(sort, colour) | Term::Members(sort, colour) => {
                return self.colour(*sort, *colour);
            }
            Term::Variable(variable) => {
                return format!(r#"<variable refvariable="{}"/>"#, self.variable(*variable));
            }
            Term::Number(number) => {
                let kind = match number {
                    1.. => "positive",
                    0 => "natural",
                    _ => "integer",
                };
                return format!(r#"<numberconstant value="{number}"><{kind}/></numberconstant>"#);
            }
            Term::Stretch(sort, first, last) => {
                return format!(
                    r#"<stretch first="{first}" last="{last}">{}</stretch>"#,
                    self.sort(*sort)
                );
            }
            Term::Component(index, sort) => {
                return format!(r#"<component index="{index}">{}</component>"#, self.sort(*sort));
            }
            Term::All(sort) => return wrap("all", [self.sort(*sort)]),
            Term::Empty(sort) => return wrap("empty", [self.sort(*sort)]),
            Term::ElementOf(partition, _) => {
                let (id, colour): (_, String) = (&self.sorts[partition.0], operands().collect());
                return format!(
                    r#"<partitionelementof refpartition="{id}">{colour}</partitionelementof>"#
                );
            }
            // PNML has no such conversion, but arithmetic implies it.
            Term::ValueOf(colour) => {
                return self.term(&Term::Arithmetic(
                    Operator::Plus,
                    vec![(**colour).clone(), Term::Number(0)],
                ));
            }
            Term::Arithmetic(_, only) if only.len() == 1 => return self.term(&only[0]),
            other => other.element().expect("every other term is only its operands"),
        };
        wrap(element, operands())
    }
}

fn series(Series { prefix, numbers }: &Series) -> String {
    let numbers =
        numbers.as_ref().map(|it| format!(r#" first="{}" last="{}""#, it.start(), it.end()));
    format!(r#"<series prefix="{}"{}/>"#, escape(prefix), numbers.unwrap_or_default())
}

fn wrap(element: &str, content: impl IntoIterator<Item = String>) -> String {
    format!("<{element}>{}</{element}>", content.into_iter().collect::<String>())
}
