//! Sorts: the finite sets from which colours are drawn.

use std::borrow::Cow;

use super::{Net, Radix, Series, SortId, series};

/// A finite, ordered set of colours, which are numbered from 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sort {
    /// The name it was declared under. Built-in and inline sorts have none.
    pub name: Option<String>,
    /// How it is made.
    pub kind: SortKind,
    /// The number of colours, or `u64::MAX` for a product with at least that many.
    pub size: u64,
    /// The scalar sorts whose product it is. Two sorts are the same when these are equal.
    pub(crate) components: Vec<SortId>,
    pub(crate) radix: Radix,
}

/// The ways to make a sort.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SortKind {
    /// One colour, for plain tokens.
    Dot,
    /// `false` and `true`.
    Bool,
    /// Named constants. Successor and predecessor wrap around.
    Enumeration(Constants),
    /// The integers from the first to the second, both included.
    Range(i64, i64),
    /// Tuples, in lexicographic order.
    Product(Vec<SortId>),
    /// Disjoint sets of another sort's colours.
    Partition(Partition),
    /// Another name for a sort.
    Alias(SortId),
    /// Like an enumeration, whose constants come in series and take no room.
    Series(Vec<Series>),
}

/// Named, disjoint sets of colours.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Partition {
    /// The sort that is partitioned.
    pub of: SortId,
    /// The name of each element.
    pub elements: Constants,
    /// The colours in each element.
    pub members: Vec<Vec<u64>>,
}

/// A list of names, in one allocation because enumerations can be very long.
#[derive(Clone, Debug, Default)]
pub struct Constants {
    text: String,
    ends: Vec<usize>,
}

impl Constants {
    /// The name of a colour.
    pub fn get(&self, colour: u64) -> Option<&str> {
        let index = usize::try_from(colour).ok()?;
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Some(&self.text[start..end])
    }

    /// All the names, in order.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }

    pub(super) fn count(&self) -> u64 {
        self.ends.len() as u64
    }
}

impl<S: AsRef<str>> FromIterator<S> for Constants {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut constants = Self::default();
        for name in names {
            constants.text.push_str(name.as_ref());
            constants.ends.push(constants.text.len());
        }
        constants
    }
}

impl Net {
    /// The name of a sort, or its definition if it has none.
    pub fn sort_name(&self, sort: SortId) -> Cow<'_, str> {
        match &self[sort].name {
            Some(name) => name.into(),
            None => self.sort_definition(sort).into(),
        }
    }

    /// A sort's definition on one line, such as `{a, b, c}`, `1..4` or `Site * File`.
    pub fn sort_definition(&self, sort: SortId) -> String {
        match &self[sort].kind {
            SortKind::Dot => "dot".into(),
            SortKind::Bool => "bool".into(),
            SortKind::Enumeration(constants) => abridged(constants),
            SortKind::Range(first, last) => format!("{first}..{last}"),
            SortKind::Series(list) => {
                format!("{{{}}}", list.iter().map(Series::to_string).collect::<Vec<_>>().join(", "))
            }
            SortKind::Product(parts) => self.product_name(parts),
            SortKind::Partition(partition) => {
                format!("{} of {}", abridged(&partition.elements), self.sort_name(partition.of))
            }
            SortKind::Alias(other) => self.sort_name(*other).into(),
        }
    }

    pub(crate) fn product_name(&self, parts: &[SortId]) -> String {
        parts.iter().map(|&part| self.sort_name(part)).collect::<Vec<_>>().join(" * ")
    }

    /// How people write a colour of a scalar sort.
    pub(crate) fn colour_name(&self, sort: SortId, colour: u64) -> Cow<'_, str> {
        let sort = self[sort].components[0];
        match (&self[sort].kind, self.constants(sort)) {
            (_, Some(names)) => names.get(colour).unwrap_or("?").into(),
            (SortKind::Series(list), _) => series::name_in(list, colour),
            (SortKind::Bool, _) => if colour == 0 { "false" } else { "true" }.into(),
            (SortKind::Range(first, _), _) => {
                first.saturating_add_unsigned(colour).to_string().into()
            }
            _ => "dot".into(),
        }
    }

    /// The names that an enumeration or a partition declares.
    pub(crate) fn constants(&self, sort: SortId) -> Option<&Constants> {
        match &self[sort].kind {
            SortKind::Enumeration(names)
            | SortKind::Partition(Partition { elements: names, .. }) => Some(names),
            _ => None,
        }
    }

    /// The partition that `sort` is, if it is one.
    pub(crate) fn partition(&self, sort: SortId) -> Option<&Partition> {
        match self.scalar_kind(&self[sort].components)? {
            SortKind::Partition(partition) => Some(partition),
            _ => None,
        }
    }

    /// The sort whose colours the elements of `partition` hold.
    pub(super) fn partitioned(&self, partition: SortId) -> SortId {
        self.partition(partition).map_or(partition, |partition| partition.of)
    }

    /// The lowest integer of a shape that is one range.
    pub(crate) fn range_start(&self, shape: &[SortId]) -> Option<i64> {
        match self.scalar_kind(shape)? {
            SortKind::Range(first, _) => Some(*first),
            _ => None,
        }
    }

    fn scalar_kind(&self, shape: &[SortId]) -> Option<&SortKind> {
        match shape {
            [scalar] => Some(&self[*scalar].kind),
            _ => None,
        }
    }
}

fn abridged(constants: &Constants) -> String {
    const SPELLED_OUT: u64 = 12;
    let count = constants.count();
    let names: Vec<_> = if count <= SPELLED_OUT {
        constants.iter().collect()
    } else {
        constants.iter().take(3).chain(["..."]).chain(constants.get(count - 1)).collect()
    };
    format!("{{{}}}", names.join(", "))
}
