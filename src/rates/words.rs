//! The colours of a scalar sort as parts of GreatSPN's names.

use crate::hlnet::{Net, Series, SortId, SortKind, repeated_name};

/// One word for each colour. They are distinct, and have only letters, digits and `_`.
pub(crate) struct Words {
    pub size: u64,
    /// Numbered colours are one series, whose names can be stamped out.
    pub(super) series: Vec<Series>,
    /// The first colour of each.
    starts: Vec<u64>,
}

/// The word of one colour.
pub(crate) struct Word<'w> {
    pub prefix: &'w str,
    pub number: Option<u64>,
    /// How many colours from this one on have the same prefix and consecutive numbers.
    pub alike: u64,
}

/// With `_` for each character that GreatSPN does not allow in a name.
pub(super) fn legible(text: &str) -> String {
    text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

impl Words {
    pub(super) fn of(net: &Net, sort: SortId) -> Self {
        let size = net[sort].size;
        let series = match net[sort].kind {
            SortKind::Series(ref list) => {
                list.iter().map(|it| Series { prefix: legible(&it.prefix), ..it.clone() }).collect()
            }
            SortKind::Range(first @ 0.., last) => {
                vec![Series { prefix: String::new(), numbers: Some(first as u64..=last as u64) }]
            }
            SortKind::Range(..) if size > Series::MOST_LISTED => return Self::positions(size),
            SortKind::Range(..) => {
                gathered((0..size).map(|colour| net.colour_name(sort, colour).replace('-', "m")))
            }
            _ => gathered((0..size).map(|colour| legible(&net.colour_name(sort, colour)))),
        };
        if repeated_name(&series).is_some() { Self::positions(size) } else { Self::new(series) }
    }

    /// The numbers from 1.
    pub(super) fn positions(size: u64) -> Self {
        Self::new(vec![Series { prefix: String::new(), numbers: Some(1..=size) }])
    }

    fn new(series: Vec<Series>) -> Self {
        let (mut starts, mut size) = (Vec::new(), 0);
        for one in &series {
            starts.push(size);
            size += one.len();
        }
        Self { size, series, starts }
    }

    #[inline]
    pub fn word(&self, colour: u64) -> Word<'_> {
        let index = self.starts.partition_point(|&start| start <= colour) - 1;
        let Series { prefix, numbers } = &self.series[index];
        let end = self.starts.get(index + 1).copied().unwrap_or(self.size);
        let number =
            numbers.as_ref().map(|numbers| numbers.start() + (colour - self.starts[index]));
        Word { prefix, number, alike: end - colour }
    }
}

fn gathered(names: impl Iterator<Item = String>) -> Vec<Series> {
    let mut all = Vec::<Series>::new();
    for name in names {
        let digits = &name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        // Leading zeros belong to the prefix.
        let number = digits.parse::<u32>().ok().map(u64::from);
        let prefix = &name[..name.len() - number.map_or(0, |number| number.to_string().len())];
        match (all.last_mut(), number) {
            (Some(Series { prefix: same, numbers: Some(numbers) }), Some(number))
                if same == prefix && numbers.end() + 1 == number =>
            {
                *numbers = *numbers.start()..=number;
            }
            _ => all.push(Series { prefix: prefix.to_owned(), numbers: number.map(|it| it..=it) }),
        }
    }
    all
}
