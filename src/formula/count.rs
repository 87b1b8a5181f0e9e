//! Linear sums of tokens, chosen by their colours.

use std::ops::Range;

use crate::compiled::{Store, wrap};
use crate::hlnet::{Net, PlaceId, Radix, SortId};

/// A constant or a bound variable, plus a shift that wraps around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Colour {
    /// Counted from the outermost.
    pub binder: Option<usize>,
    pub shift: u64,
    pub domain: Domain,
}

/// A scalar sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Domain {
    pub sort: SortId,
    pub size: u64,
}

impl Domain {
    pub fn of(sort: SortId, net: &Net) -> Self {
        Self { sort, size: net[sort].size }
    }
}

/// What one component must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Entry {
    Any,
    Is(Colour),
    /// So many steps after an earlier component, as in `sum x in S: P(x, x++)`.
    Follows {
        position: usize,
        shift: u64,
    },
}

/// Some colours of a place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Selection {
    pub place: PlaceId,
    /// The components after these may be any, so the whole place has none.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Count {
    /// No coefficient is zero.
    pub terms: Vec<(i64, Selection)>,
    pub constant: i64,
}

impl Colour {
    pub fn constant(value: u64, domain: Domain) -> Self {
        Self { binder: None, shift: value, domain }
    }

    pub fn stepped(self, steps: i64) -> Self {
        let shift =
            (i128::from(self.shift) + i128::from(steps)).rem_euclid(self.domain.size.into());
        Self { shift: shift as u64, ..self }
    }

    /// `bound` has the value of each binder.
    pub fn value(self, bound: &[u64]) -> u64 {
        wrap(self.binder.map_or(0, |binder| bound[binder]) + self.shift, self.domain.size)
    }

    /// With the outermost binder gone, and this value in its place.
    pub fn at(self, value: u64) -> Self {
        match self.binder {
            Some(0) => Self::constant(self.value(&[value]), self.domain),
            binder => Self { binder: binder.map(|depth| depth - 1), ..self },
        }
    }

    /// Every value that it can have.
    pub fn values(self) -> Range<u64> {
        if self.binder.is_some() { 0..self.domain.size } else { self.shift..self.shift + 1 }
    }
}

impl Selection {
    pub fn whole(place: PlaceId) -> Self {
        Self { place, entries: Vec::new() }
    }

    pub fn new(place: PlaceId, mut entries: Vec<Entry>) -> Self {
        while entries.pop_if(|entry| *entry == Entry::Any).is_some() {}
        Self { place, entries }
    }

    pub fn is_whole(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn colours(&self) -> impl Iterator<Item = Colour> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Is(colour) => Some(*colour),
            _ => None,
        })
    }

    /// Its colours that are in a set, which gives its first range from a colour on. The two take turns to skip ahead.
    pub fn among(
        &self,
        radix: &Radix,
        bound: &[u64],
        members_from: impl Fn(u64) -> Option<Range<u64>>,
    ) -> impl Iterator<Item = Range<u64>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            loop {
                let chosen = self.range_from(start, radix, bound)?;
                let members = members_from(chosen.start)?;
                start = members.start;
                if start < chosen.end {
                    start = chosen.end.min(members.end);
                    return Some(members.start..start);
                }
            }
        })
    }

    /// Its colours that are P/T places.
    pub fn kept_in(&self, store: &Store, bound: &[u64]) -> impl Iterator<Item = Range<u64>> {
        self.among(&store.radix, bound, |colour| store.colours.range_from(colour))
    }

    /// Whether the two may share a colour, under some values of the binders.
    pub fn may_meet(&self, other: &Self) -> bool {
        let differ = |pair: (&Entry, &Entry)| matches!(pair, (Entry::Is(a), Entry::Is(b)) if a.binder == b.binder && a != b);
        self.place == other.place && !self.entries.iter().zip(&other.entries).any(differ)
    }

    /// Its first colours that are not below `start`, as a range.
    pub fn range_from(&self, start: u64, radix: &Radix, bound: &[u64]) -> Option<Range<u64>> {
        let (digits, mut colour) = (radix.digits(), start);
        'candidates: while colour < radix.size() {
            for (entry, digit) in self.entries.iter().zip(digits) {
                let wanted = match *entry {
                    Entry::Any => continue,
                    Entry::Is(constant) => constant.value(bound),
                    Entry::Follows { position, shift } => {
                        wrap(digits[position].of(colour) + shift, digit.size)
                    }
                };
                let value = digit.of(colour);
                if value != wanted {
                    // On to the wanted value, or else to the next value of the components before.
                    let steps = if value < wanted { wanted - value } else { digit.size - value };
                    colour = colour - colour % digit.stride + steps * digit.stride;
                    continue 'candidates;
                }
            }
            let width =
                self.entries.len().checked_sub(1).map_or(radix.size(), |last| digits[last].stride);
            return Some(colour..colour - colour % width + width);
        }
        None
    }

    /// With a wildcard in place of the binder. `None` if it has no such binder.
    fn freed_of(&self, binder: usize) -> Option<Self> {
        let (mut entries, mut first) = (self.entries.clone(), None::<(usize, u64)>);
        for (own, entry) in entries.iter_mut().enumerate() {
            match (*entry, first) {
                (Entry::Is(colour), None) if colour.binder == Some(binder) => {
                    (*entry, first) = (Entry::Any, Some((own, colour.shift)));
                }
                (Entry::Is(colour), Some((position, shift))) if colour.binder == Some(binder) => {
                    *entry = Entry::Follows {
                        position,
                        shift: wrap(colour.shift + colour.domain.size - shift, colour.domain.size),
                    };
                }
                _ => {}
            }
        }
        first.map(|_| Self::new(self.place, entries))
    }
}

/// The operations give `None` where a number would not fit. All numbers stay clear of the ends of
/// their type, so each can be negated and stepped.
impl Count {
    pub fn constant(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn of(selection: Selection) -> Self {
        Self { terms: vec![(1, selection)], constant: 0 }
    }

    pub fn plus(mut self, other: Self) -> Option<Self> {
        self.terms.extend(other.terms);
        Some(Self { constant: fitting(self.constant.checked_add(other.constant))?, ..self })
    }

    pub fn times(mut self, factor: i64) -> Option<Self> {
        for (coefficient, _) in &mut self.terms {
            *coefficient = fitting(coefficient.checked_mul(factor))?;
        }
        self.terms.retain(|(coefficient, _)| *coefficient != 0);
        Some(Self { constant: fitting(self.constant.checked_mul(factor))?, ..self })
    }

    /// The sum over all `size` values of a binder, which is never spelled out.
    pub fn summed(mut self, binder: usize, size: u64) -> Option<Self> {
        let size = i64::try_from(size).ok()?;
        for (coefficient, selection) in &mut self.terms {
            match selection.freed_of(binder) {
                Some(freed) => *selection = freed,
                None => *coefficient = fitting(coefficient.checked_mul(size))?,
            }
        }
        Some(Self { constant: fitting(self.constant.checked_mul(size))?, ..self })
    }

    /// Like [`Colour::at`].
    pub fn at(&self, value: u64) -> Self {
        let mut count = self.clone();
        for entry in count.terms.iter_mut().flat_map(|(_, selection)| &mut selection.entries) {
            if let Entry::Is(colour) = entry {
                *colour = colour.at(value);
            }
        }
        count
    }

    /// Whether it is a plain list of places: each token counts once or not at all.
    pub fn is_list(&self) -> bool {
        self.constant == 0
            && is_list(&self.terms.iter().map(|(factor, it)| (*factor, it)).collect::<Vec<_>>())
    }
}

/// Whether each token counts once or not at all.
pub(crate) fn is_list(terms: &[(i64, &Selection)]) -> bool {
    const MOST_COMPARED: usize = 64;
    let mut sorted = terms.to_vec();
    sorted.sort_by_key(|(_, selection)| selection.place);
    let are_disjoint = |same: &[(i64, &Selection)]| {
        same.len() <= MOST_COMPARED
            && (1..same.len())
                .all(|at| same[..at].iter().all(|earlier| !earlier.1.may_meet(same[at].1)))
    };
    terms.iter().all(|(factor, _)| *factor == 1)
        && sorted.chunk_by(|a, b| a.1.place == b.1.place).all(are_disjoint)
}

fn fitting(number: Option<i64>) -> Option<i64> {
    number.filter(|number| number.unsigned_abs() < i64::MAX as u64)
}
