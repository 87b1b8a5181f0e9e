//! Says in words why a run shows the verdict on a temporal formula.

use super::marking::about_marking;
use super::replay::{Neglected, neglected, replay};
use super::valuation::{End, Valuation};
use crate::check::ground::Instances;
use crate::check::task::Task;
use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::claim::{Claim, Junction, Quantifier, Strength, Temporal};
use crate::formula::display::condition_text;
use crate::hlnet::Net;
use crate::system::{Fairness, Sequence};
use crate::trace::Binding;
use crate::tuning::{MOST_SENTENCES, NEGLECT_STEPS};

struct Explanation<'e> {
    net: &'e Net,
    instances: &'e Instances,
    valuation: Valuation<'e>,
    end: End,
    sentences: Vec<String>,
}

pub(super) fn explain(
    task: &Task<'_>,
    verdict: bool,
    run: &Sequence,
    net: &Net,
    game: &mut TokenGame,
) -> Result<Vec<String>, Fault> {
    let Some(claim) = task.asked.claim() else { return Ok(Vec::new()) };
    let mut valuation = Valuation::new(claim);
    let Ok(end) = replay(run, Some(&mut valuation), game)? else { return Ok(Vec::new()) };
    let mut explanation =
        Explanation { net, instances: &task.instances, valuation, end, sentences: Vec::new() };
    explanation.of(claim, verdict, 0);
    let mut sentences = explanation.sentences;
    match end {
        End::Open => {}
        End::Dead => sentences.extend(about_marking(&Claim::Deadlock, net, game)?),
        End::Cycle(_) => sentences.extend(about_fairness(run, &task.fairness, net, game)),
    }
    Ok(sentences)
}

/// Who is left waiting in the cycle, if fairness could be assumed for that binding.
fn about_fairness(
    run: &Sequence,
    assumed: &Fairness,
    net: &Net,
    game: &mut TokenGame,
) -> Option<String> {
    let strongest = Fairness { of_each_binding: Some(Strength::Strong), ..Fairness::default() };
    game.machine.work_limit = game.machine.work + NEGLECT_STEPS;
    let found = neglected(run, &strongest, game);
    game.machine.work_limit = u64::MAX;
    let Neglected { transition, values, is_always_enabled } = found.ok()??;
    let binding = Binding::new(net, transition, &net[transition].variables(), &values.into());
    let (when, strength) =
        if is_always_enabled { ("all the time", "weak") } else { ("again and again", "strong") };
    let more = if assumed.is_assumed() { " for it" } else { "" };
    Some(format!(
        "{} is enabled {when} and never fires, so {strength} fairness{more} might change the answer",
        binding.display(net)
    ))
}

impl Explanation<'_> {
    fn say(&mut self, sentence: String) {
        if self.sentences.len() < MOST_SENTENCES && !self.sentences.contains(&sentence) {
            self.sentences.push(sentence);
        }
    }

    /// `claim` has the value `truth` at this position, though the run alone may not show that.
    fn of(&mut self, claim: &Claim, truth: bool, at: usize) {
        if let Some(colour) = self.instances.get(claim) {
            let (name, sort) =
                (self.net.colour_name(colour.domain.sort, colour.shift), colour.domain.sort);
            self.say(format!(
                "the value that decides it is {name} of {}",
                self.net.sort_name(sort)
            ));
        }
        match claim {
            Claim::Truth(_) => {}
            _ if claim.is_of_a_marking() => {
                self.say(format!("{} holds {}", self.text(claim, truth), after(at)))
            }
            Claim::Not(operand) => self.of(operand, !truth, at),
            Claim::Joined(junction, operands) if junction.when(truth) == Junction::All => {
                operands.iter().take(MOST_SENTENCES).for_each(|operand| self.of(operand, truth, at))
            }
            Claim::Joined(_, operands) => {
                let decides = |operand: &&Claim| self.value(operand, at) == Some(truth);
                let may_decide = |operand: &&Claim| {
                    self.value(operand, at).is_none() && self.can_show(operand, truth, at)
                };
                if let Some(operand) =
                    operands.iter().find(decides).or_else(|| operands.iter().find(may_decide))
                {
                    self.of(operand, truth, at);
                }
            }
            Claim::Same(both) => {
                for operand in both.iter() {
                    self.value(operand, at)
                        .into_iter()
                        .for_each(|value| self.of(operand, value, at));
                }
            }
            Claim::Paths(quantifier, path) if (*quantifier == Quantifier::Some) == truth => {
                self.of(path, truth, at)
            }
            Claim::Paths(_, path) => self.of_all_paths(path, truth, at),
            Claim::Temporal(Temporal::Next, operand) => match self.next(at) {
                Some(next) => self.of(operand, truth, next),
                None => self.say(format!("there is no step {}", after(at))),
            },
            Claim::Temporal(operator, operand) if (*operator == Temporal::Finally) == truth => {
                self.of(operand, truth, self.first(operand, truth, at))
            }
            Claim::Temporal(_, operand) => self.for_ever(operand, truth, at),
            Claim::Until(both) if truth => self.of(&both[1], true, self.first(&both[1], true, at)),
            Claim::Until(both) => {
                let values = self.valuation.of_part(&both[0], self.end);
                match self.later(at).find(|&position| values[position] == Some(false)) {
                    Some(position) => {
                        both.iter().for_each(|operand| self.of(operand, false, position))
                    }
                    None => self.for_ever(&both[1], false, at),
                }
            }
            _ => {}
        }
    }

    /// What holds whichever way the net goes on.
    fn of_all_paths(&mut self, path: &Claim, truth: bool, at: usize) {
        let sentence = match path {
            Claim::Temporal(operator, operand) if operand.is_of_a_marking() => {
                match (operator, truth) {
                    (Temporal::Finally, false) => {
                        format!("{} is out of reach", self.text(operand, true))
                    }
                    (Temporal::Globally, true) => {
                        format!("{} always holds", self.text(operand, true))
                    }
                    (Temporal::Next, _) => {
                        format!("every step leads to {}", self.text(operand, truth))
                    }
                    _ => format!("every run comes to {}", self.text(operand, truth)),
                }
            }
            _ => "the rest holds on every run, which one run cannot show".to_owned(),
        };
        self.say(format!("{}, {sentence}", after(at)));
    }

    /// `claim` has this value at every position from `at` on.
    fn for_ever(&mut self, claim: &Claim, truth: bool, at: usize) {
        let since = if at == 0 { String::new() } else { format!(" from step {at} on") };
        match claim {
            _ if claim.is_of_a_marking() && truth => {
                self.say(format!("{} always holds{since}", self.text(claim, true)))
            }
            _ if claim.is_of_a_marking() => {
                self.say(format!("{} never holds{since}", self.text(claim, true)))
            }
            Claim::Not(operand) => self.for_ever(operand, !truth, at),
            Claim::Joined(junction, operands) if junction.when(truth) == Junction::All => operands
                .iter()
                .take(MOST_SENTENCES)
                .for_each(|operand| self.for_ever(operand, truth, at)),
            Claim::Temporal(operator @ (Temporal::Finally | Temporal::Globally), operand)
                if operand.is_of_a_marking() && (*operator == Temporal::Finally) == truth =>
            {
                self.say(format!("{} holds again and again", self.text(operand, truth)))
            }
            _ => self.of(
                claim,
                truth,
                if let End::Cycle(start) = self.end { start.max(at) } else { at },
            ),
        }
    }

    fn text(&self, condition: &Claim, truth: bool) -> String {
        format!("`{}`", condition_text(&condition.clone().being(truth), self.net))
    }

    fn value(&self, claim: &Claim, at: usize) -> Option<bool> {
        self.valuation.of_part(claim, self.end)[at]
    }

    /// Whether the run may have been chosen for `claim`: it ends where its outer operator could be done.
    fn can_show(&self, claim: &Claim, truth: bool, at: usize) -> bool {
        match claim {
            Claim::Not(operand) => self.can_show(operand, !truth, at),
            Claim::Paths(_, path) => path.operands().last().is_some_and(|goal| {
                self.value(goal, self.valuation.positions() - 1) != Some(!truth) || at > 0
            }),
            _ => true,
        }
    }

    fn next(&self, at: usize) -> Option<usize> {
        match self.end {
            _ if at + 1 < self.valuation.positions() => Some(at + 1),
            End::Cycle(start) => Some(start),
            End::Dead => Some(at),
            End::Open => None,
        }
    }

    /// The positions from `at` on, each once.
    fn later(&self, at: usize) -> impl Iterator<Item = usize> + use<> {
        let again = if let End::Cycle(start) = self.end { start..at } else { 0..0 };
        (at..self.valuation.positions()).chain(again)
    }

    /// Where `claim` first has this value. If the run does not show that, it is at its end.
    fn first(&self, claim: &Claim, truth: bool, at: usize) -> usize {
        let values = self.valuation.of_part(claim, self.end);
        let last_possible = self.later(at).filter(|&position| values[position].is_none()).last();
        self.later(at)
            .find(|&position| values[position] == Some(truth))
            .or(last_possible)
            .unwrap_or(at)
    }
}

fn after(position: usize) -> String {
    if position == 0 { "at the start".to_owned() } else { format!("after step {position}") }
}
