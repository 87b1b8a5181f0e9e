//! Arcs, with the three ways in which tools spell an inhibitor.

use super::nodes::Reference::Resolved;
use super::outline::{check_attributes, count, label};
use super::{Located, Reader};
use crate::hlnet::{Arc, ArcKind, Node, SortId, Term};
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

/// What an arc's type says that it does.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Normal,
    /// GreatSPN's inhibitor.
    TestsEachColour,
    /// That of TAPAAL and ProM.
    TestsTotal,
}

impl<'t> Reader<'t> {
    /// `one_token` is the inscription of an arc that has none.
    pub(super) fn arc(&mut self, element: Element<'t>, one_token: &Term) -> Result<(), ReadError> {
        element.allow(&[
            "hlinscription",
            "inscription",
            "type",
            "arctype",
            "name",
            "graphics",
            "toolspecific",
        ])?;
        check_attributes(element, &["source", "target", "weight", "type"])?;
        let role = role(element)?;
        if role != Role::Normal {
            self.require_extensions(element, "inhibitor arcs")?;
        }
        let (transition, place, kind) =
            match (self.named(element, "source")?, self.named(element, "target")?, role) {
                (
                    Resolved(Node::Place(place)),
                    Resolved(Node::Transition(transition)),
                    Role::Normal,
                ) => (transition, place, ArcKind::Input),
                (Resolved(Node::Place(place)), Resolved(Node::Transition(transition)), _) => {
                    (transition, place, ArcKind::Inhibitor)
                }
                (
                    Resolved(Node::Transition(transition)),
                    Resolved(Node::Place(place)),
                    Role::Normal,
                ) => (transition, place, ArcKind::Output),
                (.., Role::Normal) => {
                    return Err(element.invalid("an arc must join a place and a transition"));
                }
                _ => {
                    return Err(
                        element.invalid("an inhibitor arc must lead from a place to a transition")
                    );
                }
            };
        let weight = || Ok::<_, ReadError>(count(element, "inscription", "weight")?.unwrap_or(1));
        if role == Role::TestsTotal {
            return self.builder.total_inhibitor(transition, place, weight()?).at(element);
        }

        if let Some(term) = label(element, "hlinscription")? {
            let inscription = self.term_of(transition, term)?;
            let id = element.attribute("id").filter(|_| !self.variables_read.is_empty());
            let arc = Arc { place, inscription, id: id.map(Box::from) };
            return self.builder.arc(transition, kind, arc).at(term);
        }
        if self.builder.net().shape(place) != [SortId::DOT] {
            return Err(element.invalid("an arc of a coloured place needs an `<hlinscription>`"));
        }
        let inscription = match weight()? {
            1 => one_token.clone(),
            weight => Term::DOT.times(weight),
        };
        self.builder.arc(transition, kind, Arc { place, inscription, id: None }).at(element)
    }
}

/// An arc may be typed in several ways at once, as ours are. They must agree.
fn role(arc: Element<'_>) -> Result<Role, ReadError> {
    let spellings = [
        (arc.name() == "inhibitorArc").then_some(Role::TestsTotal),
        arc.attribute("type").map(|word| named_role(arc, word, Role::TestsTotal)).transpose()?,
        labelled_role(arc, "arctype", Role::TestsTotal)?,
        labelled_role(arc, "type", Role::TestsEachColour)?,
    ];
    let mut roles = spellings.into_iter().flatten();
    let first = roles.next().unwrap_or(Role::Normal);
    for other in roles.filter(|&other| other != first) {
        if first == Role::Normal || other == Role::Normal {
            return Err(arc.invalid("it is marked both as normal and as an inhibitor"));
        }
        if label(arc, "hlinscription")?.is_some() {
            return Err(arc.invalid("it is marked both as TAPAAL's inhibitor, which tests the total, and as GreatSPN's, which tests each colour"));
        }
    }
    Ok(first)
}

fn labelled_role(arc: Element<'_>, name: &str, inhibitor: Role) -> Result<Option<Role>, ReadError> {
    let Some(label) = arc.child(name)? else { return Ok(None) };
    let word = label.attribute("value").unwrap_or(label.child("text")?.unwrap_or(label).text());
    named_role(label, word, inhibitor).map(Some)
}

fn named_role(at: Element<'_>, word: &str, inhibitor: Role) -> Result<Role, ReadError> {
    match word {
        "normal" => Ok(Role::Normal),
        "inhibitor" | "tapnInhibitor" => Ok(inhibitor),
        other => {
            Err(at.error(ErrorKind::Unsupported, &format!("`{other}` arcs are not supported")))
        }
    }
}
