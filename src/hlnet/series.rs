//! Enumerations that are too long to spell out, such as `c1` to `c1000000`.

use std::borrow::Cow;
use std::fmt;
use std::ops::RangeInclusive;

/// Constants that are named alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    /// How each name starts.
    pub prefix: String,
    /// What follows. Without numbers, there is one constant.
    pub numbers: Option<RangeInclusive<u64>>,
}

impl Series {
    /// Up to this size, readers make a class a plain enumeration, which every reader of PNML knows.
    pub(crate) const MOST_LISTED: u64 = 10_000;

    pub(crate) fn len(&self) -> u64 {
        match &self.numbers {
            Some(numbers) if numbers.is_empty() => 0,
            Some(numbers) => (numbers.end() - numbers.start()).saturating_add(1),
            None => 1,
        }
    }

    pub(crate) fn index_of(&self, name: &str) -> Option<u64> {
        let index = match &self.numbers {
            Some(numbers) => name
                .strip_prefix(&self.prefix)?
                .parse::<u64>()
                .ok()?
                .checked_sub(*numbers.start())?,
            None => 0,
        };
        (index < self.len() && self.name(index) == name).then_some(index)
    }

    pub(crate) fn name(&self, index: u64) -> Cow<'_, str> {
        match &self.numbers {
            Some(numbers) => format!("{}{}", self.prefix, numbers.start() + index).into(),
            None => self.prefix.as_str().into(),
        }
    }
}

/// Names of one length that differ only in their last digits, from `first` to `last`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Alike<'s> {
    stem: &'s str,
    length: usize,
    first: String,
    last: String,
}

/// A name that two constants of `list` have.
pub(crate) fn repeated_name(list: &[Series]) -> Option<String> {
    let mut all = Vec::new();
    for Series { prefix, numbers } in list {
        let stem = prefix.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut add = |[first, last]: [String; 2]| {
            let [first, last] =
                [first, last].map(|number| format!("{}{number}", &prefix[stem.len()..]));
            all.push(Alike { stem, length: first.len(), first, last });
        };
        match numbers {
            Some(numbers) => {
                by_length(numbers).for_each(|ends| add(ends.map(|end| end.to_string())))
            }
            None => add([String::new(), String::new()]),
        }
    }
    all.sort_unstable();
    let overlap = |pair: &&[Alike<'_>]| {
        (pair[0].stem, pair[0].length) == (pair[1].stem, pair[1].length)
            && pair[1].first <= pair[0].last
    };
    all.windows(2).find(overlap).map(|pair| format!("{}{}", pair[1].stem, pair[1].first))
}

/// The first and the last of `numbers` that have each number of digits.
fn by_length(numbers: &RangeInclusive<u64>) -> impl Iterator<Item = [u64; 2]> {
    let of_length = |digits: u32| {
        let least = if digits == 1 { 0 } else { 10u64.pow(digits - 1) };
        let greatest = 10u64.checked_pow(digits).map_or(u64::MAX, |power| power - 1);
        [least.max(*numbers.start()), greatest.min(*numbers.end())]
    };
    (1..=20).map(of_length).filter(|[first, last]| first <= last)
}

/// The name of a colour in a list of series.
pub(super) fn name_in(list: &[Series], mut colour: u64) -> Cow<'_, str> {
    for series in list {
        if colour < series.len() {
            return series.name(colour);
        }
        colour -= series.len();
    }
    "?".into()
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.len() {
            0 | 1 => f.write_str(&self.name(0)),
            len => write!(f, "{}..{}", self.name(0), self.name(len - 1)),
        }
    }
}
