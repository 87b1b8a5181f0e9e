//! The rates, weights and servers of a page.

use super::expressions::{Bound, Expressions};
use super::page::Page;
use super::words::{Site, Subject};
use crate::hlnet::{Atom, NetBuilder, Quantity, SortId, Stochastics, Term, Timing, TransitionId};
use crate::source::{ErrorKind, ReadError};
use crate::xml::{Element, Located};

/// Reads the attributes of one transition.
struct Attributes<'r, 't> {
    element: Element<'t>,
    transition: TransitionId,
    builder: &'r mut NetBuilder,
    expressions: &'r mut Expressions<'t>,
}

/// The builder has the page's nodes, in the order of the file.
pub(super) fn read<'t>(
    page: &Page<'t>,
    builder: &mut NetBuilder,
    expressions: &mut Expressions<'t>,
) -> Result<Stochastics, ReadError> {
    for (element, place) in page.all("place").zip(builder.net().places()) {
        let sort = builder.net()[place].sort;
        expressions.scope.places.insert(element.required("name")?, (place, sort));
    }
    let mut timings = Vec::new();
    for (element, transition) in page.all("transition").zip(builder.net().transitions()) {
        timings.push(Attributes { element, transition, builder, expressions }.timing()?);
    }
    let parameters = page.constants().filter_map(|it| expressions.parameter(it)).collect();
    Ok(Stochastics::Read { timings, parameters })
}

impl<'t> Attributes<'_, 't> {
    /// Those of another type of transition are ignored, as GreatSPN does.
    fn timing(&mut self) -> Result<Timing, ReadError> {
        Ok(match (self.element.required("type")?, self.element.attribute("delay")) {
            ("IMM", _) => Timing::Immediate(self.quantity("weight", Subject::Rate)?),
            ("GEN", Some(text)) if text.starts_with("FN:") => Timing::Custom(text.to_owned()),
            ("GEN", _) => Timing::General(self.quantity("delay", Subject::Density)?),
            _ => Timing::Exponential {
                rate: self.quantity("delay", Subject::Rate)?,
                servers: self.servers()?,
            },
        })
    }

    fn quantity(
        &mut self,
        attribute: &'static str,
        subject: Subject,
    ) -> Result<Quantity, ReadError> {
        let Some(site) = Site::of(self.element, attribute) else { return Ok(Quantity::ONE) };
        let bound = self.expressions.rate(Site { subject, ..site })?;
        let (written, mut outcome) = (self.bind(bound, site)?, Ok(()));
        let checked = written.map(&mut |atom| {
            let mut atom = atom.clone();
            match &mut atom {
                Atom::Integer(term) if outcome.is_ok() => {
                    outcome = self.builder.is_numeric(term).map(drop)
                }
                Atom::Condition(term) if outcome.is_ok() => {
                    outcome = self.builder.check(term, SortId::BOOL, false)
                }
                _ => {}
            }
            atom
        });
        outcome.at(self.element).map(|()| checked)
    }

    fn servers(&mut self) -> Result<Option<Term>, ReadError> {
        let site = Site::of(self.element, "nservers").filter(|site| site.text != "Infinite");
        let Some(site) = site else { return Ok(None) };
        let bound = self.expressions.number(site)?;
        let mut servers = self.bind(bound, site)?;
        self.builder.is_numeric(&mut servers).at(self.element)?;
        Ok(Some(servers))
    }

    /// Makes its variables part of the binding.
    fn bind<T>(&mut self, bound: Bound<T>, site: Site<'t>) -> Result<T, ReadError> {
        if !bound.in_range.is_empty() {
            let message = "a colour may step off the end of a class that is not circular";
            return Err(site.error(site.span(site.text), ErrorKind::Unsupported, message));
        }
        self.builder
            .keep_variables(self.transition, &bound.variables, &Term::DOT)
            .at(self.element)?;
        Ok(bound.term)
    }
}
