//! Tokens that come in a few named classes, as in PIPE and Wolfgang. A firing moves all its classes
//! together, so they are one sort and no transition has a variable.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::flavours::{Counts, Limit};
use super::outline::Outline;
use crate::hlnet::{Capacity, NetBuilder, PlaceId, SortId, Term};
use crate::read::arcs::Role;
use crate::source::{ErrorKind, ReadError};
use crate::xml::{Element, Located};

pub(super) struct Classes<'t> {
    /// With one class, the tokens are plain.
    pub sort: SortId,
    names: Vec<&'t str>,
    colours: FxHashMap<&'t str, u64>,
    /// The tokens of each place and arc, by its offset.
    counts: FxHashMap<usize, Counts<'t>>,
}

impl<'t> Classes<'t> {
    /// Those that are declared, and then those that are used. `None` if the flavour has no classes.
    pub fn of(outline: &Outline<'t>, builder: &mut NetBuilder) -> Result<Option<Self>, ReadError> {
        let flavour = outline.flavour;
        let Some(declared) = flavour.classes(outline.net)? else { return Ok(None) };
        let mut classes = Self {
            sort: SortId::DOT,
            names: Vec::new(),
            colours: FxHashMap::default(),
            counts: FxHashMap::default(),
        };
        declared.into_iter().for_each(|name| classes.add(name));
        for node in outline.places().chain(outline.arcs()) {
            if node.name() == "place" || flavour.role(node)? != Some(Role::Blocks) {
                let counts = flavour.tokens(node)?;
                let used = counts.iter().filter(|&&(_, count)| count > 0);
                used.for_each(|(name, _)| classes.add(name));
                classes.counts.insert(node.offset(), counts);
            }
        }
        if classes.names.len() > 1 {
            classes.sort = builder.enumeration("Token", &classes.names).at(outline.net)?;
        }
        Ok(Some(classes))
    }

    fn add(&mut self, name: &'t str) {
        self.colours.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as u64 - 1
        });
    }

    /// The marking of a place, or what an arc carries.
    pub fn counts(&self, node: Element<'_>) -> &Counts<'t> {
        &self.counts[&node.offset()]
    }

    /// One token, of whatever class.
    pub fn any_token(&self, arc: Element<'_>, builder: &mut NetBuilder) -> Term {
        if self.sort == SortId::DOT {
            return Term::DOT;
        }
        let [place, transition] = ["source", "target"].map(|end| arc.attribute(end).unwrap_or("_"));
        builder.variable(format!("{place}_to_{transition}"), self.sort).into()
    }

    /// `None` for no tokens.
    pub fn term(&self, counts: &Counts<'_>) -> Option<Term> {
        let mut by_colour = BTreeMap::<u64, i64>::new();
        for &(name, count) in counts.iter().filter(|&&(_, count)| count > 0) {
            let total = by_colour.entry(self.colours[name]).or_default();
            *total = total.saturating_add(count);
        }
        let tokens =
            by_colour.into_iter().map(|(colour, count)| match Term::Constant(self.sort, colour) {
                one if count == 1 => one,
                one => one.times(count),
            });
        tokens.reduce(|sum, more| sum + more)
    }

    /// Gives a place that starts with `marking` the capacities that its limits mean.
    pub fn bound(
        &self,
        place: PlaceId,
        marking: &Counts<'_>,
        mut limits: Vec<Limit<'t>>,
        builder: &mut NetBuilder,
    ) -> Result<(), ReadError> {
        if let Some(&Limit { at, class: Some(_), .. }) = limits.last() {
            let unlisted = self
                .names
                .iter()
                .filter(|&&name| limits.iter().all(|limit| limit.class != Some(name)));
            let closed: Vec<_> =
                unlisted.map(|&name| Limit { at, class: Some(name), most: 0 }).collect();
            limits.extend(closed);
        }
        for Limit { at, class, most } in limits {
            let is_tested_first = class.is_some();
            let counted =
                marking.iter().filter(|(name, _)| class.is_none_or(|class| class == *name));
            refuse_overfull(at, counted.map(|&(_, count)| i128::from(count)).sum(), most)?;
            let colour = match class.map(|name| self.colours.get(name)) {
                // No token has that class.
                Some(None) => continue,
                colour => colour.flatten().filter(|_| self.sort != SortId::DOT),
            };
            let colour = colour.map(|&colour| Term::Constant(self.sort, colour));
            builder.bound(Capacity { place, colour, most, is_tested_first }).at(at)?;
        }
        Ok(())
    }
}

fn refuse_overfull(at: Element<'_>, tokens: i128, most: i64) -> Result<(), ReadError> {
    if tokens <= most.into() {
        return Ok(());
    }
    Err(at.error(
        ErrorKind::Invalid,
        &format!("it starts with {tokens} token(s) where its capacity is {most}"),
    ))
}
