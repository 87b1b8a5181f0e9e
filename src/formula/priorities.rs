//! Spells out that a transition is fireable only if no higher one is enabled.
//!
//! The result means the same whether or not a checker heeds priorities in `is-fireable`.

use super::Token;
use super::build::{Formula, all_of, any_of, not};
use crate::hlnet::{Net, TransitionId};

/// `levels` are the transitions that can be enabled, by priority, highest first.
pub(crate) fn with_priorities(
    formula: &[Token],
    levels: &[Vec<TransitionId>],
    net: &Net,
) -> Formula {
    let mut spelled = Formula::new();
    for token in formula {
        match token {
            Token::Fireable(listed) => spelled.extend(fireable(listed, levels, net)),
            other => spelled.push(other.clone()),
        }
    }
    spelled
}

fn fireable(listed: &[TransitionId], levels: &[Vec<TransitionId>], net: &Net) -> Formula {
    let (mut alternatives, mut higher) = (Vec::new(), Vec::new());
    for level in levels {
        let is_of_level = |&id: &TransitionId| net[id].priority == net[level[0]].priority;
        let own: Vec<_> = listed.iter().copied().filter(is_of_level).collect();
        if !own.is_empty() {
            let none_higher =
                (!higher.is_empty()).then(|| not(vec![Token::Fireable(higher.clone())]));
            alternatives.push(all_of([vec![Token::Fireable(own)]].into_iter().chain(none_higher)));
        }
        higher.extend(level);
    }
    any_of(alternatives)
}
