//! Spells a question out over the P/T nodes, one binder's value at a time, and holds none of it.
//!
//! It uses the elements of the contest's own files, and a sum or a product only where the question needs one.

use std::io;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::chosen::Chosen;
use super::notation::{ListKind, Position};
use crate::compiled::Var;
use crate::formula::claim::{Ask, Claim, Firing, Junction, Quantifier, Temporal};
use crate::formula::count::{Count, Selection, is_list};
use crate::formula::{Audience, Operator};
use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::Unfolding;

pub(super) type Places<'p> = &'p mut dyn Iterator<Item = (PlaceId, Range<u64>)>;

/// P/T transitions, by their coloured one and their numbers.
pub(super) type Transitions = Vec<(TransitionId, Range<u64>)>;

/// What takes the pieces of a formula, from left to right. No list is empty.
pub(super) trait Sink {
    fn operator(&mut self, operator: &Operator, position: Position) -> io::Result<()>;
    fn deadlock(&mut self) -> io::Result<()>;
    fn integer(&mut self, value: u64) -> io::Result<()>;
    fn places(&mut self, kind: ListKind, places: Places<'_>) -> io::Result<()>;
    /// The list of the place that is always empty.
    fn spare_place(&mut self, kind: ListKind) -> io::Result<()>;
    /// One of these is enabled, whatever the priorities.
    fn enabled(&mut self, transitions: &Transitions) -> io::Result<()>;
}

pub(super) struct Speller<'s, S> {
    pub sink: S,
    unfolding: &'s Unfolding<'s>,
    audience: Audience,
    /// Empty if the net has no priorities.
    levels: Vec<Vec<TransitionId>>,
    bound: Vec<u64>,
    tables: FxHashMap<(TransitionId, Vec<Var>), Chosen>,
}

/// One operand of a sum.
enum Summand<'c> {
    List(Vec<&'c Selection>),
    Times(u64, &'c Selection),
    Integer(u64),
    Spare,
}

impl<'s, S: Sink> Speller<'s, S> {
    pub fn new(sink: S, unfolding: &'s Unfolding<'s>, audience: Audience) -> Self {
        Self {
            sink,
            unfolding,
            audience,
            levels: unfolding.priority_levels(),
            bound: Vec::new(),
            tables: FxHashMap::default(),
        }
    }

    /// For `selt`, a question about some path becomes its opposite.
    pub fn ask(&mut self, ask: &Ask) -> io::Result<()> {
        match (ask, self.audience) {
            (Ask::Bound(count), _) => {
                let selections: Vec<_> =
                    count.terms.iter().map(|(_, selection)| selection).collect();
                self.list(ListKind::Bound, &selections)
            }
            (Ask::StateSpace, _) => unreachable!("no audience takes it"),
            (Ask::Ltl(Quantifier::All, path), Audience::Selt) => self.claim(path),
            (Ask::Ltl(_, Claim::Temporal(Temporal::Finally, goal)), Audience::Selt) => {
                self.unary("globally", |this| this.negated(goal))
            }
            (Ask::Ltl(_, path), Audience::Selt) => self.negated(path),
            (Ask::Ltl(quantifier, path), _) => {
                self.unary(quantifier_name(*quantifier), |this| this.claim(path))
            }
            // These are the only two places where LoLA takes `DEADLOCK`.
            (Ask::Ctl(claim), Audience::Lola)
                if *claim == Quantifier::Some.of(Temporal::Finally, Claim::Deadlock)
                    || *claim == Quantifier::All.of(Temporal::Globally, !Claim::Deadlock) =>
            {
                self.audience = Audience::Contest;
                let outcome = self.claim(claim);
                self.audience = Audience::Lola;
                outcome
            }
            (Ask::Ctl(claim), _) => self.claim(claim),
        }
    }

    fn claim(&mut self, claim: &Claim) -> io::Result<()> {
        match claim {
            Claim::Truth(truth) => self.truth(*truth),
            Claim::Colours(how, left, right) => {
                self.truth(how.holds(left.value(&self.bound), right.value(&self.bound)))
            }
            Claim::Deadlock if self.audience == Audience::Lola => {
                let all = self.whole(self.unfolding.net().transitions());
                self.unary("negation", |this| this.enabled(&all))
            }
            Claim::Deadlock => self.sink.deadlock(),
            Claim::Fireable(firings) => self.fireable(firings),
            Claim::AtMost(count) => self.at_most(count),
            Claim::Not(operand) => self.negated(operand),
            Claim::Joined(junction, operands) => {
                self.joined(*junction, operands, |this, operand| this.claim(operand))
            }
            Claim::Over(junction, domain, body) => {
                self.joined(*junction, 0..domain.size, |this, value| {
                    this.bound.push(value);
                    this.claim(body).map(|()| _ = this.bound.pop())
                })
            }
            Claim::Same(both) => {
                self.joined(Junction::Any, [Self::claim, Self::negated], |this, spell| {
                    this.joined(Junction::All, &both[..], spell)
                })
            }
            Claim::Paths(quantifier, path) => {
                self.unary(quantifier_name(*quantifier), |this| this.claim(path))
            }
            Claim::Temporal(Temporal::Next, operand) => {
                self.unary("next", |this| this.claim(operand))
            }
            Claim::Temporal(Temporal::Finally, operand) => {
                self.unary("finally", |this| this.claim(operand))
            }
            Claim::Temporal(Temporal::Globally, operand) => {
                self.unary("globally", |this| this.claim(operand))
            }
            Claim::Until(both) => self.apply("until", &both[..], Self::claim),
        }
    }

    fn negated(&mut self, claim: &Claim) -> io::Result<()> {
        self.unary("negation", |this| this.claim(claim))
    }

    /// Checkers misread constants, so this compares the spare place.
    fn truth(&mut self, truth: bool) -> io::Result<()> {
        let sides = if truth {
            [Summand::Spare, Summand::Integer(0)]
        } else {
            [Summand::Integer(1), Summand::Spare]
        };
        self.apply("integer-le", sides, Self::summand)
    }

    fn apply<T>(
        &mut self,
        name: &str,
        operands: impl IntoIterator<Item = T>,
        mut spell: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        let operator = Operator::named(name).expect("the name is in the table of operators");
        let mut position = Position::Open;
        for operand in operands {
            self.sink.operator(operator, std::mem::replace(&mut position, Position::Next))?;
            spell(self, operand)?;
        }
        self.sink.operator(operator, Position::Close)
    }

    fn unary(
        &mut self,
        name: &str,
        mut operand: impl FnMut(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.apply(name, [()], |this, ()| operand(this))
    }

    /// The contest's grammar wants at least two operands.
    fn joined<T>(
        &mut self,
        junction: Junction,
        operands: impl IntoIterator<Item = T>,
        mut spell: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        let name = if junction == Junction::All { "conjunction" } else { "disjunction" };
        let mut operands = operands.into_iter().peekable();
        match operands.next() {
            None => self.truth(junction.neutral()),
            Some(only) if operands.peek().is_none() => spell(self, only),
            Some(first) => self.apply(name, [first].into_iter().chain(operands), spell),
        }
    }

    /// Terms that are taken away go to the other side, so that no number is negative.
    fn at_most(&mut self, Count { terms, constant }: &Count) -> io::Result<()> {
        let terms: Vec<_> = terms
            .iter()
            .filter(|(_, it)| {
                it.kept_in(&self.unfolding.stores[it.place.0], &self.bound).next().is_some()
            })
            .collect();
        let [mut left, mut right] = [1, -1].map(|sign| {
            let side = terms.iter().filter(|(factor, _)| factor.signum() == sign);
            summands(side.map(|(factor, selection)| (factor.abs(), selection)).collect())
        });
        if left.is_empty() && *constant <= 0 || right.is_empty() && *constant > 0 {
            return self.truth(*constant <= 0);
        }
        // LoLA would cancel a place on both sides, and then misread the constant that is left.
        if self.audience == Audience::Lola
            && !left.is_empty()
            && !right.is_empty()
            && !is_list(&terms.iter().map(|it| (1, &it.1)).collect::<Vec<_>>())
        {
            right.push(Summand::Spare);
        }
        if *constant == 1 && !left.is_empty() {
            let mut sides = [right, left];
            return self.unary("negation", |this| {
                this.apply("integer-le", std::mem::take(&mut sides), Self::sum)
            });
        }
        if *constant != 0 || right.is_empty() {
            if *constant > 0 { &mut left } else { &mut right }
                .push(Summand::Integer(constant.unsigned_abs()));
        }
        self.apply("integer-le", [left, right], Self::sum)
    }

    fn sum(&mut self, mut summands: Vec<Summand<'_>>) -> io::Result<()> {
        match summands.len() {
            1 => self.summand(summands.remove(0)),
            _ => self.apply("integer-sum", summands, Self::summand),
        }
    }

    fn summand(&mut self, summand: Summand<'_>) -> io::Result<()> {
        match summand {
            Summand::List(selections) => self.list(ListKind::Tokens, &selections),
            Summand::Times(factor, selection) => self.apply(
                "integer-product",
                [Summand::Integer(factor), Summand::List(vec![selection])],
                Self::summand,
            ),
            Summand::Integer(value) => self.sink.integer(value),
            Summand::Spare => self.sink.spare_place(ListKind::Tokens),
        }
    }

    fn list(&mut self, kind: ListKind, selections: &[&Selection]) -> io::Result<()> {
        let mut places = selections
            .iter()
            .flat_map(|it| {
                it.kept_in(&self.unfolding.stores[it.place.0], &self.bound)
                    .map(|colours| (it.place, colours))
            })
            .peekable();
        match places.peek() {
            Some(_) => self.sink.places(kind, &mut places),
            None => self.sink.spare_place(kind),
        }
    }

    /// A transition may fire if it is enabled, and none of a higher priority is.
    fn fireable(&mut self, firings: &[Firing]) -> io::Result<()> {
        let listed: Transitions =
            firings.iter().flat_map(|firing| self.transitions(firing)).collect();
        if self.levels.is_empty() || self.audience == Audience::Muse {
            return self.enabled(&listed);
        }
        let (net, mut alternatives, mut higher) =
            (self.unfolding.net(), Vec::new(), Transitions::new());
        for level in &self.levels {
            let own: Transitions = listed
                .iter()
                .filter(|it| net[it.0].priority == net[level[0]].priority)
                .cloned()
                .collect();
            alternatives.extend((!own.is_empty()).then(|| (own, higher.clone())));
            higher.extend(self.whole(level.iter().copied()));
        }
        self.joined(Junction::Any, alternatives, |this, (own, higher)| {
            let rivals = (!higher.is_empty()).then_some((&higher, false));
            this.joined(
                Junction::All,
                [(&own, true)].into_iter().chain(rivals),
                |this, (list, is_wanted)| {
                    if is_wanted {
                        this.enabled(list)
                    } else {
                        this.unary("negation", |this| this.enabled(list))
                    }
                },
            )
        })
    }

    fn enabled(&mut self, transitions: &Transitions) -> io::Result<()> {
        if transitions.is_empty() { self.truth(false) } else { self.sink.enabled(transitions) }
    }

    fn whole(&self, origins: impl Iterator<Item = TransitionId>) -> Transitions {
        origins
            .map(|origin| (origin, self.unfolding.transitions_of(origin)))
            .filter(|it| !it.1.is_empty())
            .collect()
    }

    fn transitions(&mut self, firing: &Firing) -> Transitions {
        let (origin, numbers) =
            (firing.transition, self.unfolding.transitions_of(firing.transition));
        if firing.fixed.is_empty() || numbers.is_empty() {
            return self.whole([origin].into_iter());
        }
        let variables = firing.fixed.iter().map(|&(variable, _)| variable).collect();
        let table = self
            .tables
            .entry((origin, variables))
            .or_insert_with(|| Chosen::new(&self.unfolding.prepared[origin.0], firing));
        let positions = table.positions(firing, &self.bound).into_iter();
        positions.map(|it| (origin, numbers.start + it.start..numbers.start + it.end)).collect()
    }
}

fn quantifier_name(quantifier: Quantifier) -> &'static str {
    if quantifier == Quantifier::All { "all-paths" } else { "exists-path" }
}

/// Checkers disagree on a place that is listed twice, so only distinct tokens share a list.
fn summands(terms: Vec<(i64, &Selection)>) -> Vec<Summand<'_>> {
    if !terms.is_empty() && is_list(&terms) {
        return vec![Summand::List(terms.into_iter().map(|(_, selection)| selection).collect())];
    }
    let alone = |(factor, selection): (i64, _)| match factor {
        1 => Summand::List(vec![selection]),
        _ => Summand::Times(factor.unsigned_abs(), selection),
    };
    terms.into_iter().map(alone).collect()
}
