//! Says in words why the last marking of a witness is what was asked for.

use super::motion::Runner;
use crate::compiled::Fault;
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::{Entry, Selection};
use crate::hlnet::Net;
use crate::trace::Binding;

const MOST_SENTENCES: usize = 12;

struct Ending<'e, 's> {
    net: &'e Net,
    runner: &'e mut Runner<'s>,
    sentences: Vec<String>,
}

/// The runner is in that marking.
pub(super) fn ending(
    goal: Option<&Claim>,
    net: &Net,
    runner: &mut Runner<'_>,
) -> Result<Vec<String>, Fault> {
    let claim = match goal {
        Some(goal) => goal,
        None if runner.is_dead()? => &Claim::Deadlock,
        None => return Ok(Vec::new()),
    };
    let mut ending = Ending { net, runner, sentences: Vec::new() };
    ending.explain(claim)?;
    Ok(ending.sentences)
}

impl Ending<'_, '_> {
    fn say(&mut self, sentence: String) {
        if self.sentences.len() < MOST_SENTENCES && !self.sentences.contains(&sentence) {
            self.sentences.push(sentence);
        }
    }

    /// Gives the atoms that decide the value of `claim`.
    fn explain(&mut self, claim: &Claim) -> Result<(), Fault> {
        let value = self.runner.holds(claim)?;
        match claim {
            Claim::Joined(junction, operands) if junction.when(value) == Junction::Any => {
                for operand in operands {
                    if self.runner.holds(operand)? == value {
                        return self.explain(operand);
                    }
                }
            }
            Claim::Over(junction, size, body) => {
                let shown = match junction.when(value) {
                    Junction::Any => Vec::from_iter(self.runner.first_value(*size, body, value)?),
                    Junction::All => (0..*size).take(MOST_SENTENCES).collect(),
                };
                for value in shown {
                    if self.sentences.len() < MOST_SENTENCES {
                        self.explain(&body.at(value))?;
                    }
                }
            }
            Claim::AtMost(count) => {
                count.terms.iter().for_each(|(_, selection)| self.count(selection))
            }
            Claim::Fireable(firings) => {
                for firing in firings {
                    if self.runner.is_fireable(firing)? == value {
                        self.fireable(firing, value)?;
                    }
                }
            }
            Claim::Deadlock if value => {
                self.say("no transition can fire".to_owned());
                self.net.transitions().try_for_each(|id| self.fireable(&Firing::any(id), false))?;
            }
            Claim::Deadlock => self.say("some transition can fire".to_owned()),
            _ => claim.operands().iter().try_for_each(|operand| self.explain(operand))?,
        }
        Ok(())
    }

    fn count(&mut self, selection: &Selection) {
        let (net, shape) = (self.net, self.net.shape(selection.place));
        let word = |(position, &sort)| match selection.entries.get(position) {
            Some(Entry::Is(colour)) => net.colour_name(sort, colour.shift),
            Some(Entry::Follows { position, shift }) => format!("#{}+{shift}", position + 1).into(),
            Some(Entry::Any) | None => "_".into(),
        };
        let words: Vec<_> = shape.iter().enumerate().map(word).collect();
        let colours =
            if selection.is_whole() { String::new() } else { format!("({})", words.join(", ")) };
        let tokens = self.runner.tokens(selection);
        self.say(format!("{}{colours} has {tokens} token(s)", net.place_name(selection.place)));
    }

    fn fireable(
        &mut self,
        Firing { transition, fixed }: &Firing,
        is_fireable: bool,
    ) -> Result<(), Fault> {
        let (net, system) = (self.net, self.runner.system);
        let name = net.transition_name(*transition);
        let Some(index) = system.move_of[transition.0] else {
            self.say(format!("{name} has no binding"));
            return Ok(());
        };
        if is_fireable
            && self
                .runner
                .may_fire(index, fixed.iter().map(|(variable, it)| (*variable, it.shift)))?
        {
            let values = self.runner.values(index).to_vec().into();
            let binding = Binding::new(net, *transition, &net[*transition].variables(), &values);
            self.say(format!("{} can fire", binding.display(net)));
            return Ok(());
        }
        let short =
            system.moves[index].inputs().filter(|it| self.runner.state.total(it.place) < it.least);
        let (short, added): (Vec<_>, Vec<_>) =
            short.map(|it| it.place).partition(|&place| net.is_drawn(place));
        let short: Vec<_> = short.into_iter().map(|place| net.place_name(place)).collect();
        let reason = if !short.is_empty() {
            format!("lacks tokens in {}", short.join(" and "))
        } else if let Some(full) = added.into_iter().find_map(|place| net.room_of(place)) {
            format!("finds no room in {}", net.place_name(full.place))
        } else if self.runner.is_outranked(index)? {
            "waits for a higher priority".to_owned()
        } else if fixed.is_empty() {
            "has no enabled binding".to_owned()
        } else {
            "has no enabled binding with those colours".to_owned()
        };
        self.say(format!("{name} {reason}"));
        Ok(())
    }
}
