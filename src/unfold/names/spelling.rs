//! The words that stand for the colours of a scalar sort.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Naming, stem};
use crate::hlnet::{Net, Series, SortId, SortKind};

#[derive(Clone, PartialEq)]
pub(crate) enum Spelling {
    /// Consecutive numbers from this one.
    Numbers(u64),
    /// Consecutive integers from this negative one, with `m` for the minus sign.
    Integers(i64),
    /// A prefix, and then consecutive numbers from this one.
    Prefixed(Arc<str>, u64),
    /// No word is another one followed by `_` and more, so a name can be read in only one way.
    Words(Arc<[String]>),
}

impl Spelling {
    pub fn word(&self, value: u64) -> Cow<'_, str> {
        match self {
            Self::Numbers(first) => (first + value).to_string().into(),
            Self::Integers(first) => {
                first.saturating_add_unsigned(value).to_string().replace('-', "m").into()
            }
            Self::Prefixed(prefix, first) => format!("{prefix}{}", first + value).into(),
            Self::Words(words) => words[value as usize].as_str().into(),
        }
    }

    /// The value whose word `text` starts with, or whose word starts with `text`, in both cases up
    /// to a `_` or the end.
    pub(super) fn find(&self, text: &str, size: u64) -> Option<u64> {
        let integer = || text.split('_').next()?.replace('m', "-").parse::<i128>().ok();
        let overlaps = |word: &str| leads(word, text) || leads(text, word);
        let value = match self {
            Self::Numbers(first) => u64::try_from(integer()?.checked_sub((*first).into())?).ok()?,
            Self::Integers(first) => {
                u64::try_from(integer()?.checked_sub((*first).into())?).ok()?
            }
            Self::Prefixed(prefix, _) if leads(text, prefix) && text != &**prefix => 0,
            Self::Prefixed(prefix, first) => {
                Self::Numbers(*first).find(text.strip_prefix(&**prefix)?, size)?
            }
            Self::Words(words) => words.iter().position(|word| overlaps(word))? as u64,
        };
        (value < size && overlaps(&self.word(value))).then_some(value)
    }
}

fn leads(prefix: &str, text: &str) -> bool {
    text.strip_prefix(prefix).is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
}

/// One spelling for each sort. Only those of the components of places mean anything.
pub(super) fn of_sorts(net: &Net, naming: Naming) -> Vec<Spelling> {
    let shown: FxHashSet<_> = net.places().flat_map(|place| net.shape(place)).collect();
    if naming == Naming::Spelled {
        let if_shown =
            |sort| if shown.contains(&sort) { spelled(net, sort) } else { Spelling::Numbers(0) };
        return net.sorts().map(if_shown).collect();
    }
    let is_namedsort = |&sort: &SortId| match net[sort].kind {
        SortKind::Partition(_) | SortKind::Alias(_) | SortKind::Product(_) => false,
        _ => net[sort].name.is_some(),
    };

    let (mut first, mut next) = (vec![None; net.sorts().count()], 1);
    for sort in net.sorts().filter(is_namedsort).chain(net.sorts()) {
        if let [scalar] = net[sort].components[..]
            && scalar != SortId::DOT
            && first[scalar.0].is_none()
            && (net[sort].name.is_some() || shown.contains(&scalar))
        {
            first[scalar.0] = Some(next);
            next += net[scalar].size;
        }
    }
    first.into_iter().map(|first| Spelling::Numbers(first.unwrap_or(0))).collect()
}

fn spelled(net: &Net, sort: SortId) -> Spelling {
    match net[sort].kind {
        SortKind::Series(ref list) => match &list[..] {
            [Series { prefix, numbers: Some(numbers) }] => {
                let prefix = stem(prefix, Naming::Spelled);
                // A short series is spelled as its list of constants would be.
                let is_short = net[sort].size <= Series::MOST_LISTED;
                Spelling::Prefixed(
                    if is_short { prefix } else { prefix.replace('_', "'") }.into(),
                    *numbers.start(),
                )
            }
            // Names from several series could collide, so positions stand for them.
            _ => Spelling::Numbers(1),
        },
        SortKind::Range(first, _) => {
            u64::try_from(first).map_or(Spelling::Integers(first), Spelling::Numbers)
        }
        SortKind::Product(_) | SortKind::Alias(_) => Spelling::Numbers(0),
        _ => {
            let word = |colour| stem(&net.colour_name(sort, colour), Naming::Spelled);
            Spelling::Words(unambiguous((0..net[sort].size).map(word).collect()).into())
        }
    }
}

/// Words without `_` cannot lead one another, so that is the way out if some do.
fn unambiguous(words: Vec<String>) -> Vec<String> {
    let distinct = with_versions(words.clone());
    let mut sorted: Vec<_> = distinct.iter().map(|word| format!("{word}_")).collect();
    sorted.sort_unstable();
    if sorted.windows(2).any(|pair| pair[1].starts_with(&pair[0])) {
        return with_versions(words.iter().map(|word| word.replace('_', "'")).collect());
    }
    distinct
}

/// Repeated words get `'2`, `'3`, ...
fn with_versions(mut words: Vec<String>) -> Vec<String> {
    let taken: FxHashSet<_> = words.iter().cloned().collect();
    let mut versions = FxHashMap::<String, u64>::default();
    for word in &mut words {
        let version = versions.entry(word.clone()).or_default();
        *version += 1;
        if *version > 1 {
            while taken.contains(&format!("{word}'{version}")) {
                *version += 1;
            }
            *word = format!("{word}'{version}");
        }
    }
    words
}
