//! Says a long run in few lines, by folding the steps that repeat.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::firing::colour_text;
use crate::hlnet::{Net, SortId, TransitionId};
use crate::trace::Binding;

/// The most steps in a block that repeats.
const LONGEST_PERIOD: usize = 12;
const LEAST_ROUNDS: usize = 3;
/// How many values, or transitions, stand for a longer list.
const SAMPLES: usize = 3;

pub(super) struct Folder<'f> {
    pub net: &'f Net,
    pub steps: &'f [Binding],
    pub name: &'f dyn Fn(TransitionId) -> String,
}

/// Some consecutive steps, in words.
pub(super) struct Fold {
    pub steps: Range<usize>,
    pub text: String,
}

struct Block {
    steps: Range<usize>,
    period: usize,
}

impl Folder<'_> {
    /// With more than `most` folds, those in the middle become one.
    pub fn folds(&self, mut steps: Range<usize>, most: usize) -> Vec<Fold> {
        let mut blocks = Vec::new();
        while !steps.is_empty() {
            blocks.push(self.first_block(steps.clone()));
            steps.start = blocks[blocks.len() - 1].steps.end;
        }
        let fold = |block: &Block| Fold { steps: block.steps.clone(), text: self.block(block) };
        if blocks.len() <= most {
            return blocks.iter().map(fold).collect();
        }
        let (first, last) = (&blocks[..most / 2], &blocks[blocks.len() - most / 2..]);
        let middle =
            blocks[first.len()].steps.start..blocks[blocks.len() - last.len() - 1].steps.end;
        let middle = Fold { text: self.summary(middle.clone()), steps: middle };
        first.iter().map(fold).chain([middle]).chain(last.iter().map(fold)).collect()
    }

    /// The longest that repeats, or else one step.
    fn first_block(&self, steps: Range<usize>) -> Block {
        let (own, mut best) = (&self.steps[steps.clone()], (1, 1));
        for period in 1..=LONGEST_PERIOD.min(own.len()) {
            let pairs = own.iter().zip(&own[period..]);
            let rounds =
                1 + pairs.take_while(|(a, b)| a.transition == b.transition).count() / period;
            if rounds >= LEAST_ROUNDS && rounds * period > best.0 {
                best = (rounds * period, period);
            }
        }
        Block { steps: steps.start..steps.start + best.0, period: best.1 }
    }

    fn block(&self, Block { steps, period }: &Block) -> String {
        let (steps, rounds) = (&self.steps[steps.clone()], steps.len() / period);
        let part = |offset: usize| {
            let own: Vec<_> = steps[offset..].iter().step_by(*period).collect();
            let variables = own[0].values.iter().enumerate().map(|(at, &(variable, _))| {
                let values: Vec<_> = own.iter().map(|step| step.values[at].1).collect();
                (&self.net[variable].id, self.values(&values, self.net[variable].sort))
            });
            let (mut text, mut varying) = ((self.name)(own[0].transition), Vec::new());
            for (variable, (values, is_fixed)) in variables {
                match is_fixed {
                    true => text += &format!(" {variable}={values}"),
                    false => varying.push(format!("{variable} = {values}")),
                }
            }
            match (varying.is_empty(), rounds, *period) {
                (true, 2.., 1) => format!("{text}, {rounds} times"),
                (true, ..) => text,
                (false, ..) => format!("{text} for {}", varying.join(" and ")),
            }
        };
        let parts = Vec::from_iter((0..*period).map(part)).join(", then ");
        if *period == 1 { parts } else { format!("{rounds} times: {parts}") }
    }

    /// The flag says whether they are all the same.
    fn values(&self, values: &[u64], sort: SortId) -> (String, bool) {
        let text = |value: u64| colour_text(self.net, sort, value);
        let (first, last, size) = (values[0], values[values.len() - 1], self.net[sort].size);
        if values.iter().all(|&value| value == first) {
            return (text(first), true);
        }
        let mut sorted = values.to_vec();
        sorted.sort_unstable();
        let counts_up = |values: &[u64]| values.windows(2).all(|it| (it[0] + 1) % size == it[1]);
        let words = if counts_up(values) && values.len() as u64 <= size {
            format!("{} to {}", text(first), text(last))
        } else if values.windows(2).all(|it| it[0] == it[1] + 1) {
            format!("{} down to {}", text(first), text(last))
        } else if counts_up(&sorted) {
            format!("{} to {} in some order", text(sorted[0]), text(sorted[sorted.len() - 1]))
        } else {
            let samples =
                Vec::from_iter(values.iter().take(SAMPLES).map(|&it| text(it))).join(", ");
            if values.len() > SAMPLES { format!("{samples}, ...") } else { samples }
        };
        (words, false)
    }

    fn summary(&self, steps: Range<usize>) -> String {
        let mut counts = FxHashMap::<_, usize>::default();
        self.steps[steps.clone()]
            .iter()
            .for_each(|step| *counts.entry(step.transition).or_default() += 1);
        let mut counts = Vec::from_iter(counts);
        counts.sort_unstable_by_key(|&(transition, count)| (std::cmp::Reverse(count), transition));
        let most = counts
            .iter()
            .take(SAMPLES)
            .map(|&(it, count)| format!("{count} of {}", (self.name)(it)));
        format!("... {} more steps, with {}", steps.len(), Vec::from_iter(most).join(", "))
    }
}
