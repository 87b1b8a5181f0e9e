//! A condition on one marking, over the places and events of the P/T net.

use std::collections::BTreeMap;

use super::marking::PlainMarking;
use super::net::PlainNet;
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::Count;
use crate::tuning::MOST_PLAIN_ATOMS;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Predicate {
    /// The sum is not above zero.
    AtMost(Sum),
    /// One of these events is, priorities aside.
    Enabled(Vec<u32>),
    Not(Box<Predicate>),
    Joined(Junction, Vec<Predicate>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    /// Places that can change, in order, with factors that are not zero.
    pub terms: Vec<(u32, i128)>,
    pub constant: i128,
}

impl PlainNet {
    /// Whether [`Self::predicate`] takes the conditions in `claim`, and [`Self::sum`] their counts.
    pub fn can_spell(claim: &Claim) -> bool {
        claim.atoms() <= MOST_PLAIN_ATOMS
    }

    /// `None` if a number is too large to calculate with.
    pub fn sum(&self, count: &Count) -> Option<Sum> {
        let (mut factors, mut constant) = (BTreeMap::<_, i128>::new(), i128::from(count.constant));
        for (factor, selection) in &count.terms {
            let (store, factor) = (&self.stores[selection.place.0], i128::from(*factor));
            let first = self.first_place[selection.place.0] as usize;
            let own = &self.origins[first..][..store.colours.len() as usize];
            for colour in selection.kept_in(store, &[]).flatten() {
                let place = first + own.partition_point(|origin| origin.1 < colour);
                if self.is_constant[place] {
                    constant =
                        constant.checked_add(factor.checked_mul(self.initial[place].into())?)?;
                } else {
                    *factors.entry(place as u32).or_default() += factor;
                }
            }
        }
        // With counts of 64 bits, no sum then overflows.
        let fits = factors.values().map(|factor| factor.abs()).sum::<i128>() < 1 << 60
            && constant.abs() < 1 << 120;
        fits.then(|| Sum {
            terms: factors.into_iter().filter(|term| term.1 != 0).collect(),
            constant,
        })
    }

    pub fn predicate(&self, claim: &Claim) -> Option<Predicate> {
        let not = |predicate| Predicate::Not(Box::new(predicate));
        let truth = |truth| Predicate::Joined(Junction::All.when(truth), Vec::new());
        Some(match claim {
            Claim::Truth(value) => truth(*value),
            Claim::Colours(how, left, right) => truth(how.holds(left.shift, right.shift)),
            Claim::Deadlock => not(Predicate::Enabled((0..self.events.len() as u32).collect())),
            Claim::Fireable(firings) => self.fireable(firings),
            Claim::AtMost(count) => Predicate::AtMost(self.sum(count)?),
            Claim::Not(operand) => not(self.predicate(operand)?),
            Claim::Joined(junction, operands) => Predicate::Joined(
                *junction,
                operands.iter().map(|it| self.predicate(it)).collect::<Option<_>>()?,
            ),
            Claim::Over(junction, domain, body) => Predicate::Joined(
                *junction,
                (0..domain.size).map(|it| self.predicate(&body.at(it))).collect::<Option<_>>()?,
            ),
            Claim::Same(both) => {
                let both = vec![self.predicate(&both[0])?, self.predicate(&both[1])?];
                let neither = not(Predicate::Joined(Junction::Any, both.clone()));
                Predicate::Joined(
                    Junction::Any,
                    vec![Predicate::Joined(Junction::All, both), neither],
                )
            }
            Claim::Paths(..) | Claim::Temporal(..) | Claim::Until(_) => return None,
        })
    }

    fn fireable(&self, firings: &[Firing]) -> Predicate {
        let mut by_priority = BTreeMap::<_, Vec<_>>::new();
        for Firing { transition, fixed } in firings {
            for number in self.events_of[transition.0].clone() {
                let event = &self.events[number as usize];
                if fixed
                    .iter()
                    .all(|(variable, colour)| event.values[variable.index()] == colour.shift)
                {
                    by_priority.entry(event.priority).or_default().push(number);
                }
            }
        }
        let of_priority = |(priority, own)| {
            let rivals = self
                .events_of
                .iter()
                .filter(|it| !it.is_empty() && self.events[it.start as usize].priority > priority);
            match Vec::from_iter(rivals.cloned().flatten()) {
                none if none.is_empty() => Predicate::Enabled(own),
                rivals => {
                    let unrivalled = Predicate::Not(Box::new(Predicate::Enabled(rivals)));
                    Predicate::Joined(Junction::All, vec![Predicate::Enabled(own), unrivalled])
                }
            }
        };
        Predicate::Joined(Junction::Any, by_priority.into_iter().map(of_priority).collect())
    }
}

impl Sum {
    pub fn value(&self, marking: &PlainMarking) -> i128 {
        let terms = self
            .terms
            .iter()
            .map(|&(place, factor)| factor * i128::from(marking.counts[place as usize]));
        self.constant + terms.sum::<i128>()
    }
}

impl Predicate {
    /// `work` grows by what it takes.
    pub fn holds(&self, net: &PlainNet, marking: &PlainMarking, work: &mut u64) -> bool {
        match self {
            Self::AtMost(sum) => {
                *work += 1 + sum.terms.len() as u64 / 2;
                sum.value(marking) <= 0
            }
            Self::Enabled(events) => events.iter().any(|&number| {
                *work += 2;
                marking.enables(&net.events[number as usize])
            }),
            Self::Not(operand) => !operand.holds(net, marking, work),
            Self::Joined(Junction::All, operands) => {
                operands.iter().all(|it| it.holds(net, marking, work))
            }
            Self::Joined(Junction::Any, operands) => {
                operands.iter().any(|it| it.holds(net, marking, work))
            }
        }
    }

    /// Calls `visit` with each place that it looks at, and whether more tokens there help to make it as `wanted`.
    pub fn for_each_place(&self, net: &PlainNet, wanted: bool, visit: &mut impl FnMut(u32, bool)) {
        match self {
            Self::AtMost(sum) => {
                sum.terms.iter().for_each(|&(place, factor)| visit(place, (factor < 0) == wanted))
            }
            Self::Enabled(events) => {
                for access in
                    events.iter().flat_map(|&number| &net.events[number as usize].accesses)
                {
                    (access.takes > 0).then(|| visit(access.place, wanted));
                    access.is_inhibitor().then(|| visit(access.place, !wanted));
                }
            }
            Self::Not(operand) => operand.for_each_place(net, !wanted, visit),
            Self::Joined(_, operands) => {
                operands.iter().for_each(|it| it.for_each_place(net, wanted, visit))
            }
        }
    }
}
