//! Arcs, with the ways in which tools spell their kinds.

use std::collections::BTreeMap;

use super::Reader;
use super::flavours::{labelled_role, with_prom};
use super::outline::Outline;
use crate::hlnet::{PlaceId, SortId, Term, TransitionId};
use crate::read::arcs::{Link, Role};
use crate::read::labels::{count, label};
use crate::source::ReadError;
use crate::xml::Element;

/// For each place and transition with a test arc, one such arc and by how much it needs more than is taken.
type Needs<'t> = BTreeMap<(TransitionId, PlaceId), (Link<'t>, i64)>;

impl<'t> Reader<'t> {
    pub(super) fn arcs(&mut self, outline: &Outline<'t>) -> Result<(), ReadError> {
        // Terms are compared as written, so `dot` may stand for `1'dot` only where no arc has a term.

        let one_token = if outline.has_arc_with_term { Term::DOT.times(1) } else { Term::DOT };
        let mut needs = Needs::new();
        outline.arcs().try_for_each(|element| self.arc(element, &one_token, &mut needs))?;
        if needs.is_empty() { Ok(()) } else { self.meet(needs, outline) }
    }

    /// What a test arc needs beyond the tokens that are taken anyway is taken and given back.
    fn meet(&mut self, mut needs: Needs<'t>, outline: &Outline<'t>) -> Result<(), ReadError> {
        for element in outline.arcs() {
            let role = self.role(element)?;
            let link = self.link(element, role)?;
            if let Some((_, need)) = needs
                .get_mut(&(link.transition, link.place))
                .filter(|_| role == Role::Normal && link.is_input())
            {
                *need = need.saturating_sub(weight(element)?);
            }
        }
        let mut left = needs.into_values().filter(|&(_, need)| need > 0);
        left.try_for_each(|(link, need)| {
            link.borrow(Term::DOT.times(need), &mut self.terms.draft.builder)
        })
    }

    fn link(&self, arc: Element<'t>, role: Role) -> Result<Link<'t>, ReadError> {
        let end = |attribute| self.references.node(arc, attribute, &self.terms.draft.builder);
        Link::new(arc, end("source")?, end("target")?, role)
    }

    /// `one_token` is the inscription of an arc that has none.
    fn arc(
        &mut self,
        element: Element<'t>,
        one_token: &Term,
        needs: &mut Needs<'t>,
    ) -> Result<(), ReadError> {
        self.check(
            element,
            "arc",
            &["hlinscription", "inscription", "type"],
            &["source", "target", "weight", "type"],
        )?;
        let role = self.role(element)?;
        if role.inhibits() {
            self.extension.get_or_insert((element, "inhibitor arcs"));
        }
        let link = self.link(element, role)?;
        match role {
            Role::TestsTotal => {
                return link.test_total(weight(element)?, &mut self.terms.draft.builder);
            }
            Role::Blocks => return link.test_total(1, &mut self.terms.draft.builder),
            Role::Needs | Role::Both if element.child("hlinscription")?.is_some() => {
                return Err(element.invalid("an arc of this type cannot have an `<hlinscription>`"));
            }
            Role::Needs => {
                let (_, need) = needs.entry((link.transition, link.place)).or_insert((link, 0));
                *need = weight(element)?.max(*need);
                return Ok(());
            }
            Role::Normal | Role::TestsEachColour | Role::Both => {}
        }
        if let Some(term) = label(element, "hlinscription")? {
            let inscription = self.terms.term_of(link.transition, term)?;
            let id = element.attribute("id").filter(|_| !self.terms.variables_read.is_empty());
            return link.carry_term(inscription, term, id, &mut self.terms.draft.builder);
        }
        let inscription = match &self.classes {
            Some(classes) => match classes.term(classes.counts(element)) {
                None if link.is_input() && self.flavour.blocks_at_weight_zero() => {
                    let builder = &mut self.terms.draft.builder;
                    return link.borrow(classes.any_token(element, builder), builder);
                }
                tokens => tokens,
            },
            None if self.terms.draft.net().shape(link.place) != [SortId::DOT] => {
                return Err(
                    element.invalid("an arc of a coloured place needs an `<hlinscription>`")
                );
            }
            None => Some(match weight(element)? {
                1 => one_token.clone(),
                weight => Term::DOT.times(weight),
            }),
        };
        match inscription {
            Some(tokens) if role == Role::Both => {
                link.borrow(tokens, &mut self.terms.draft.builder)
            }
            Some(tokens) => link.carry(tokens, &mut self.terms.draft.builder),
            None => Ok(()),
        }
    }

    /// An arc may be typed in several ways at once, as ours are. They must agree.
    fn role(&self, arc: Element<'_>) -> Result<Role, ReadError> {
        let mut roles = with_prom(self.flavour).map(|flavour| flavour.role(arc));
        let [own, of_prom] = [(); 2].map(|()| roles.next().unwrap_or(Ok(None)));
        let spellings = [
            (arc.name() == "inhibitorArc").then_some(Role::TestsTotal),
            arc.attribute("type")
                .map(|word| Role::named(word, Role::TestsTotal, arc))
                .transpose()?,
            own?,
            of_prom?,
            if self.claims("arc", "type") {
                None
            } else {
                labelled_role(arc, "type", Role::TestsEachColour)?
            },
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

fn weight(arc: Element<'_>) -> Result<i64, ReadError> {
    count(arc, "inscription", "weight").map(|weight| weight.unwrap_or(1))
}
