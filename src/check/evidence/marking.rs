//! Says in words why the last marking of a witness is what was asked for.

use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::Selection;
use crate::formula::display::selection_text;
use crate::hlnet::Net;
use crate::system::Evaluator;
use crate::trace::Binding;
use crate::tuning::MOST_SENTENCES;

struct Ending<'e> {
    net: &'e Net,
    atoms: Evaluator<'e>,
    sentences: Vec<String>,
}

/// The game is in that marking.
pub(crate) fn about_marking(
    condition: &Claim,
    net: &Net,
    game: &mut TokenGame,
) -> Result<Vec<String>, Fault> {
    let mut ending = Ending { net, atoms: Evaluator::new(game), sentences: Vec::new() };
    ending.explain(condition)?;
    Ok(ending.sentences)
}

impl Ending<'_> {
    fn say(&mut self, sentence: String) {
        if self.sentences.len() < MOST_SENTENCES && !self.sentences.contains(&sentence) {
            self.sentences.push(sentence);
        }
    }

    /// Gives the atoms that decide the value of `claim`.
    fn explain(&mut self, claim: &Claim) -> Result<(), Fault> {
        let value = self.atoms.holds(claim)?;
        match claim {
            Claim::Joined(junction, operands) if junction.when(value) == Junction::Any => {
                for operand in operands {
                    if self.atoms.holds(operand)? == value {
                        return self.explain(operand);
                    }
                }
            }
            Claim::Over(junction, domain, body) => {
                let shown = match junction.when(value) {
                    Junction::Any => {
                        Vec::from_iter(self.atoms.first_value(domain.size, body, value)?)
                    }
                    Junction::All => (0..domain.size).take(MOST_SENTENCES).collect(),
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
                    if self.atoms.is_fireable(firing)? == value {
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
        let tokens = self.atoms.tokens(selection);
        self.say(format!("{} has {tokens} token(s)", selection_text(selection, self.net)));
    }

    fn fireable(
        &mut self,
        Firing { transition, fixed }: &Firing,
        is_fireable: bool,
    ) -> Result<(), Fault> {
        if self.sentences.len() == MOST_SENTENCES {
            return Ok(());
        }
        let (net, game) = (self.net, &mut *self.atoms.game);
        let (name, index) = (net.transition_name(*transition), game.rules.index_of[transition.0]);
        if is_fireable
            && game.may_fire(index, fixed.iter().map(|(variable, it)| (*variable, it.shift)))?
        {
            let values = game.values(index).to_vec().into();
            let binding = Binding::new(net, *transition, &net[*transition].variables(), &values);
            self.say(format!("{} can fire", binding.display(net)));
            return Ok(());
        }
        let short = game.rules.transitions[index]
            .inputs()
            .filter(|it| game.marking.total(it.place) < it.least.into());
        let (short, added): (Vec<_>, Vec<_>) =
            short.map(|it| it.place).partition(|&place| net.is_drawn(place));
        let short: Vec<_> = short.into_iter().map(|place| net.place_name(place)).collect();
        let reason = if !short.is_empty() {
            format!("lacks tokens in {}", short.join(" and "))
        } else if let Some(full) = added.into_iter().find_map(|place| net.room_of(place)) {
            format!("finds no room in {}", net.place_name(full.place))
        } else if game.rival(index)?.is_some() {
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
