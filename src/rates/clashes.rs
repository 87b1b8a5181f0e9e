//! Whether two long names can be the same, without listing any.
//!
//! A name is a row of tokens with `_` between them, and a colour may be several tokens. Two patterns
//! are followed side by side, for as long as they can give the same token.

use rustc_hash::FxHashSet;

use super::pattern::Pattern;
use crate::hlnet::{Series, repeated_name};

/// After comparing this many tokens, the answer is that they may clash.
const MOST_COMPARED: usize = 5_000_000;

/// The words that can stand at one point of a name.
#[derive(Default)]
struct Stage {
    /// Those of one token.
    short: Vec<Series>,
    long: Vec<Vec<Series>>,
}

/// How much of a name has been given.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Point {
    stage: usize,
    /// The long word that is under way, and how many of its tokens have been given. Zero if none is.
    word: usize,
    given: usize,
}

pub(super) fn between(one: &Pattern, other: &Pattern) -> bool {
    meet(&stages(one), &stages(other), true)
}

/// Whether two colours, or two bindings, can give it one name.
pub(super) fn within(pattern: &Pattern) -> bool {
    let is_uneven = |words: &[Series]| {
        let length = |word: &Series| word.prefix.matches('_').count();
        words.iter().any(|word| length(word) != length(&words[0]))
    };
    // With one such slot, the length of a name says where each word ends.
    pattern.slots.iter().filter(|slot| is_uneven(&slot.words.series)).count() > 1 && {
        let stages = stages(pattern);
        meet(&stages, &stages, false)
    }
}

/// Unless the two `are_distinct`, giving a name in the same way on both sides does not count.
fn meet(left: &[Stage], right: &[Stage], are_distinct: bool) -> bool {
    let mut pending = vec![(Point::default(), Point::default(), are_distinct)];
    let (mut seen, mut compared) = (FxHashSet::default(), 0);
    while let Some((one, other, have_parted)) = pending.pop() {
        if have_parted && (one.stage, other.stage) == (left.len(), right.len()) {
            return true;
        }
        for (tokens, one) in moves(left, one) {
            for (others, other) in moves(right, other) {
                compared += 1 + tokens.len() + others.len();
                if compared > MOST_COMPARED {
                    return true;
                }
                let next = (one, other, have_parted || one != other);
                if repeated_name(&[tokens, others].concat()).is_some() && seen.insert(next) {
                    pending.push(next);
                }
            }
        }
    }
    false
}

/// The tokens that can come next, and where they lead.
fn moves(stages: &[Stage], from: Point) -> Vec<(&[Series], Point)> {
    let Some(stage) = stages.get(from.stage) else { return Vec::new() };
    let next_stage = Point { stage: from.stage + 1, ..Point::default() };
    let along = |word: usize| {
        let (tokens, given) = (&stage.long[word], from.given + 1);
        (
            &tokens[from.given..given],
            if given == tokens.len() { next_stage } else { Point { word, given, ..from } },
        )
    };
    match from.given {
        0 => (0..stage.long.len()).map(along).chain([(&stage.short[..], next_stage)]).collect(),
        _ => vec![along(from.word)],
    }
}

fn stages(pattern: &Pattern) -> Vec<Stage> {
    let fixed = |text: &str| stage(&[Series { prefix: text.to_owned(), numbers: None }]);
    let mut stages = vec![fixed(&pattern.stem)];
    for slot in &pattern.slots {
        stages.extend(slot.lead[1..].strip_suffix('_').map(fixed));
        stages.push(stage(&slot.words.series));
    }
    stages
}

fn stage(words: &[Series]) -> Stage {
    let mut stage = Stage::default();
    for word in words {
        let Some((head, tail)) = word.prefix.rsplit_once('_') else {
            stage.short.push(word.clone());
            continue;
        };
        let first = head.split('_').map(|token| Series { prefix: token.to_owned(), numbers: None });
        let last = Series { prefix: tail.to_owned(), numbers: word.numbers.clone() };
        stage.long.push(first.chain([last]).collect());
    }
    stage
}
