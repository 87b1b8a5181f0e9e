//! What a proof rests on: a weighted sum of tokens that every reachable marking keeps within a limit.

use std::ops::Range;

use crate::hlnet::{Net, PlaceId, SortId};
use crate::tuning::MOST_TERMS;

/// In every reachable marking, the sum of the terms stands in this relation to the value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Invariant {
    /// Those with positive weights come first.
    pub terms: Vec<Summand>,
    /// How the sum compares.
    pub relation: Relation,
    /// What it is compared with.
    pub value: i128,
}

/// Some tokens of a place, each of which counts so many times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Summand {
    /// It is not zero.
    pub weight: i128,
    /// Where they are.
    pub place: PlaceId,
    /// For each component, the values that count. Empty for the whole place.
    pub colours: Vec<Vec<Range<u64>>>,
}

/// How the sum of an [`Invariant`] compares with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// It is the same.
    Equal,
    /// It is no greater.
    AtMost,
    /// It is no less.
    AtLeast,
    /// They differ by a multiple of this.
    Congruent(i128),
}

impl Invariant {
    /// Such as `Idle + 2 * Busy(p1) == 3`. A long sum ends in `...`.
    pub fn display(&self, net: &Net) -> impl std::fmt::Display {
        let (net, mut words) = (net.counted(), String::new());
        for term in self.terms.iter().take(MOST_TERMS) {
            words += match (term.weight < 0, words.is_empty()) {
                (true, _) => " - ",
                (false, false) => " + ",
                (false, true) => "",
            };
            if term.weight.abs() != 1 {
                words += &format!("{} * ", term.weight.abs());
            }
            words += net.place_name(term.place);
            let components = term.colours.iter().zip(net.shape(term.place));
            let values: Vec<_> =
                components.map(|(ranges, &sort)| values_text(ranges, sort, net)).collect();
            if !values.is_empty() {
                words += &format!("({})", values.join(", "));
            }
        }
        let rest = if self.terms.len() > MOST_TERMS { " + ..." } else { "" };
        match self.relation {
            Relation::Equal => format!("{words}{rest} == {}", self.value),
            Relation::AtMost => format!("{words}{rest} <= {}", self.value),
            Relation::Congruent(modulus) => {
                format!("{words}{rest} == {} modulo {modulus}", self.value)
            }
            Relation::AtLeast => format!("{words}{rest} >= {}", self.value),
        }
    }
}

fn values_text(ranges: &[Range<u64>], sort: SortId, net: &Net) -> String {
    let text = |range: &Range<u64>| match range.end - range.start {
        1 => net.colour_name(sort, range.start).into_owned(),
        _ => format!(
            "{}..{}",
            net.colour_name(sort, range.start),
            net.colour_name(sort, range.end - 1)
        ),
    };
    match ranges {
        [all] if *all == (0..net[sort].size) => "_".to_owned(),
        [only] => text(only),
        _ => format!("{{{}}}", Vec::from_iter(ranges.iter().map(text)).join(", ")),
    }
}
