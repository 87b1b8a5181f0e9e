//! What the names of a page stand for.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::words::Site;
use crate::hlnet::{PlaceId, SortId, VariableId};
use crate::source::{ErrorKind, ReadError, no_such};

#[derive(Default)]
pub(super) struct Scope<'t> {
    pub classes: FxHashMap<SortId, Class<'t>>,
    pub domains: FxHashMap<&'t str, Domain>,
    /// Each with its class.
    pub variables: FxHashMap<&'t str, (VariableId, SortId)>,
    pub constants: BTreeMap<&'t str, Kind>,
    /// Each with its sort. Only rates name them.
    pub places: BTreeMap<&'t str, (PlaceId, SortId)>,
    /// Subclasses, and colours without a number, in each class that has the name.
    named: BTreeMap<&'t str, BTreeMap<SortId, Member>>,
    /// The series with each prefix in each class, by their first numbers.
    numbered: BTreeMap<&'t str, BTreeMap<SortId, BTreeMap<u64, Numbered>>>,
}

pub(super) struct Class<'t> {
    pub name: &'t str,
    pub sort: SortId,
    pub size: u64,
    /// Whether `++` and `--` wrap around.
    pub is_circular: bool,
    pub subclasses: Vec<RangeInclusive<u64>>,
}

/// A class, or a product of classes.
#[derive(Clone)]
pub(super) struct Domain {
    pub sort: SortId,
    pub classes: Vec<SortId>,
}

/// The type of a constant or a template.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Integer,
    Real,
    Multiset,
    /// Tokens with real weights, or a template for another kind of page.
    Other,
}

/// What a name stands for inside a class.
#[derive(Clone)]
pub(super) enum Member {
    Colour(u64),
    Subclass(RangeInclusive<u64>),
}

struct Numbered {
    last_number: u64,
    first_colour: u64,
}

impl<'t> Scope<'t> {
    pub fn add_member(&mut self, name: &'t str, class: SortId, member: Member) {
        let known = self.named.entry(name).or_default().entry(class).or_insert(member.clone());
        // A subclass hides a colour of the same name.
        if matches!(known, Member::Colour(_)) {
            *known = member;
        }
    }

    pub fn add_series(
        &mut self,
        prefix: &'t str,
        numbers: &RangeInclusive<u64>,
        class: SortId,
        first_colour: u64,
    ) {
        let series = self.numbered.entry(prefix).or_default().entry(class).or_default();
        series.insert(*numbers.start(), Numbered { last_number: *numbers.end(), first_colour });
    }

    /// Two classes may use one name. The `expected` class decides, or else the first.
    pub fn member(&self, name: &str, expected: Option<SortId>) -> Option<(SortId, Member)> {
        let among = |classes: RangeInclusive<SortId>| {
            let named = self.named.get(name).and_then(|all| all.range(classes.clone()).next());
            let named = named.map(|(&class, member)| (class, member.clone()));
            let numbered = splits(name).filter_map(|(prefix, number)| {
                self.numbered.get(prefix)?.range(classes.clone()).find_map(|(&class, series)| {
                    let (first, it) = series.range(..=number).next_back()?;
                    (number <= it.last_number)
                        .then(|| (class, Member::Colour(it.first_colour + number - first)))
                })
            });
            named.into_iter().chain(numbered).min_by_key(|(class, _)| *class)
        };
        expected
            .and_then(|class| among(class..=class))
            .or_else(|| among(SortId::DOT..=SortId(usize::MAX)))
    }

    /// The names that a misspelled one may have been meant for.
    pub fn names(&self) -> impl Iterator<Item = &'t str> + Clone {
        let declared =
            self.constants.keys().chain(self.variables.keys()).chain(self.domains.keys());
        declared.chain(self.named.keys()).copied().chain(["All", "True", "False"])
    }

    /// `name` must be a slice of the site's text.
    pub fn domain_named(&self, site: Site<'_>, name: &str) -> Result<&Domain, ReadError> {
        self.domains.get(name).ok_or_else(|| {
            let message = no_such("colour class", name, self.domains.keys().copied());
            site.error(site.span(name), ErrorKind::UnknownId, &message)
        })
    }

    pub fn class_named(&self, site: Site<'_>, name: &str) -> Result<SortId, ReadError> {
        match self.domain_named(site, name)?.classes[..] {
            [class] => Ok(class),
            _ => Err(site
                .invalid(site.span(name), &format!("`{name}` is a product, not a simple class"))),
        }
    }
}

/// Each way to read `name` as a prefix and a number.
fn splits(name: &str) -> impl Iterator<Item = (&str, u64)> {
    let lengths = 1..=name.bytes().rev().take(20).take_while(u8::is_ascii_digit).count();
    lengths.filter_map(|length| {
        let (prefix, digits) = name.split_at(name.len() - length);
        Some((prefix, digits.parse().ok().filter(|_| length == 1 || !digits.starts_with('0'))?))
    })
}
