//! Arcs, with the ways in which tools spell an inhibitor.

use super::Reader;
use super::flavour::labelled_role;
use super::outline::Outline;
use crate::hlnet::{SortId, Term};
use crate::read::arcs::{Link, Role};
use crate::read::labels::{count, label};
use crate::source::ReadError;
use crate::xml::Element;

impl<'t> Reader<'t> {
    pub(super) fn arcs(&mut self, outline: &Outline<'t>) -> Result<(), ReadError> {
        // Terms are compared as written, so `dot` may stand for `1'dot` only where no arc has a term.

        let one_token = if outline.has_arc_with_term { Term::DOT.times(1) } else { Term::DOT };
        outline.arcs().try_for_each(|element| self.arc(element, &one_token))
    }

    /// `one_token` is the inscription of an arc that has none.
    fn arc(&mut self, element: Element<'t>, one_token: &Term) -> Result<(), ReadError> {
        self.check(
            element,
            "arc",
            &["hlinscription", "inscription", "type"],
            &["source", "target", "weight", "type"],
        )?;
        let role = self.role(element)?;
        if role != Role::Normal {
            self.extension.get_or_insert((element, "inhibitor arcs"));
        }
        let end = |attribute| self.references.node(element, attribute, &self.terms.draft.builder);
        let link = Link::new(element, end("source")?, end("target")?, role)?;
        let weight = || count(element, "inscription", "weight").map(|weight| weight.unwrap_or(1));
        if role == Role::TestsTotal {
            return link.test_total(weight()?, &mut self.terms.draft.builder);
        }
        if let Some(term) = label(element, "hlinscription")? {
            let inscription = self.terms.term_of(link.transition, term)?;
            let id = element.attribute("id").filter(|_| !self.terms.variables_read.is_empty());
            return link.carry_term(inscription, term, id, &mut self.terms.draft.builder);
        }
        if self.terms.draft.net().shape(link.place) != [SortId::DOT] {
            return Err(element.invalid("an arc of a coloured place needs an `<hlinscription>`"));
        }
        let inscription = match weight()? {
            1 => one_token.clone(),
            weight => Term::DOT.times(weight),
        };
        link.carry(inscription, &mut self.terms.draft.builder)
    }

    /// An arc may be typed in several ways at once, as ours are. They must agree.
    fn role(&self, arc: Element<'_>) -> Result<Role, ReadError> {
        let spellings = [
            (arc.name() == "inhibitorArc").then_some(Role::TestsTotal),
            arc.attribute("type")
                .map(|word| Role::named(word, Role::TestsTotal, arc))
                .transpose()?,
            self.flavour.role(arc)?,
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
}
