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
    pub(crate) fn len(&self) -> u64 {
        match &self.numbers {
            Some(numbers) if numbers.is_empty() => 0,
            Some(numbers) => (numbers.end() - numbers.start()).saturating_add(1),
            None => 1,
        }
    }

    pub(crate) fn name(&self, index: u64) -> Cow<'_, str> {
        match &self.numbers {
            Some(numbers) => format!("{}{}", self.prefix, numbers.start() + index).into(),
            None => self.prefix.as_str().into(),
        }
    }

    /// The index of the constant with this name.
    pub(crate) fn find(&self, name: &str) -> Option<u64> {
        let suffix = name.strip_prefix(&self.prefix)?;
        let Some(numbers) = &self.numbers else { return suffix.is_empty().then_some(0) };
        let number = suffix.parse().ok().filter(|number| numbers.contains(number))?;
        Some(number - numbers.start())
    }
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
