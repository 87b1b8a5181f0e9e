//! What a property means, over the nodes and colours of one net. Binders are not spelled out.

use super::count::{Colour, Count, Domain, Entry};
use crate::compiled::Var;
pub use crate::hlnet::Strength;
use crate::hlnet::{Comparison, Net, TransitionId};
use crate::unfold::{Holder, Interest};

/// The most atoms in a property whose binders are spelled out.
pub(crate) const MAX_ATOMS: u64 = 100_000_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ask {
    /// A dead marking has no successor.
    Ctl(Claim),
    /// A dead marking repeats for ever. The claim has no quantifier.
    Ltl(Quantifier, Claim),
    Bound(Count),
    /// The contest's four figures.
    StateSpace,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    Truth(bool),
    Deadlock,
    Fireable(Vec<Firing>),
    /// The count is not above zero.
    AtMost(Count),
    Colours(Comparison, Colour, Colour),
    Not(Box<Claim>),
    Joined(Junction, Vec<Claim>),
    /// One operand for each value of a new binder.
    Over(Junction, Domain, Box<Claim>),
    Same(Box<[Claim; 2]>),
    Paths(Quantifier, Box<Claim>),
    Temporal(Temporal, Box<Claim>),
    Until(Box<[Claim; 2]>),
}

/// The bindings of a transition that have these values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Firing {
    pub transition: TransitionId,
    /// By ascending variable.
    pub fixed: Vec<(Var, Colour)>,
}

/// A line of fairness: one set of bindings for each value of the binders that its firings have.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FairSets {
    pub strength: Strength,
    pub firings: Vec<Firing>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Junction {
    All,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantifier {
    All,
    Some,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Temporal {
    Next,
    Finally,
    Globally,
}

impl Junction {
    pub fn dual(self) -> Self {
        if self == Self::All { Self::Any } else { Self::All }
    }

    /// What it comes to when it must have this value: a false conjunction needs any one operand false.
    pub fn when(self, truth: bool) -> Self {
        if truth { self } else { self.dual() }
    }

    /// Its value without any operand.
    pub fn neutral(self) -> bool {
        self == Self::All
    }
}

impl Quantifier {
    pub fn dual(self) -> Self {
        if self == Self::All { Self::Some } else { Self::All }
    }

    /// `self operator operand`, as in `AG p`.
    pub fn of(self, operator: Temporal, operand: Claim) -> Claim {
        Claim::Paths(self, Box::new(Claim::Temporal(operator, Box::new(operand))))
    }
}

impl Firing {
    pub fn any(transition: TransitionId) -> Self {
        Self { transition, fixed: Vec::new() }
    }
}

impl std::ops::Not for Claim {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Not(operand) => *operand,
            Self::Truth(truth) => Self::Truth(!truth),
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Claim {
    /// `None` if a number does not fit.
    pub fn comparing(left: Count, how: Comparison, right: Count) -> Option<Self> {
        let excess = left.plus(right.times(-1)?)?;
        let (at_least, at_most) = (Self::AtMost(excess.clone().times(-1)?), Self::AtMost(excess));
        Some(match how {
            Comparison::LessOrEqual => at_most,
            Comparison::GreaterOrEqual => at_least,
            Comparison::Greater => !at_most,
            Comparison::Less => !at_least,
            Comparison::Equal => Self::Joined(Junction::All, vec![at_most, at_least]),
            Comparison::NotEqual => !Self::Joined(Junction::All, vec![at_most, at_least]),
        })
    }

    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Truth(_)
            | Self::Deadlock
            | Self::Fireable(_)
            | Self::AtMost(_)
            | Self::Colours(..) => &[],
            Self::Not(only)
            | Self::Over(_, _, only)
            | Self::Paths(_, only)
            | Self::Temporal(_, only) => std::slice::from_ref(only),
            Self::Joined(_, all) => all,
            Self::Same(both) | Self::Until(both) => &both[..],
        }
    }

    /// The same operator on other operands.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Not(only) => !change(only),
            Self::Over(junction, domain, body) => {
                Self::Over(*junction, *domain, Box::new(change(body)))
            }
            Self::Paths(quantifier, path) => Self::Paths(*quantifier, Box::new(change(path))),
            Self::Temporal(operator, only) => Self::Temporal(*operator, Box::new(change(only))),
            Self::Joined(junction, all) => {
                Self::Joined(*junction, all.iter().map(change).collect())
            }
            Self::Same(both) => Self::Same(Box::new(both.each_ref().map(change))),
            Self::Until(both) => Self::Until(Box::new(both.each_ref().map(change))),
            atom => atom.clone(),
        }
    }

    /// The body of the outermost binder, for one of its values.
    pub fn at(&self, value: u64) -> Self {
        match self {
            Self::Colours(how, left, right) => Self::Colours(*how, left.at(value), right.at(value)),
            Self::AtMost(count) => Self::AtMost(count.at(value)),
            Self::Fireable(firings) => {
                let mut firings = firings.clone();
                for (_, colour) in firings.iter_mut().flat_map(|firing| &mut firing.fixed) {
                    *colour = colour.at(value);
                }
                Self::Fireable(firings)
            }
            _ => self.map(|operand| operand.at(value)),
        }
    }

    /// Without constants, repetitions or nesting among the operands.
    pub fn joined(junction: Junction, operands: impl IntoIterator<Item = Self>) -> Self {
        const MOST_COMPARED: usize = 64;
        let mut kept = Vec::new();
        for operand in operands {
            match operand {
                Self::Truth(truth) if truth == junction.neutral() => {}
                Self::Truth(_) => return operand,
                Self::Joined(inner, all) if inner == junction => kept.extend(all),
                _ if kept.len() < MOST_COMPARED && kept.contains(&operand) => {}
                _ => kept.push(operand),
            }
        }
        match kept.len() {
            0 => Self::Truth(junction.neutral()),
            1 => kept.remove(0),
            _ => Self::Joined(junction, kept),
        }
    }

    /// Itself, or else its negation.
    pub fn being(self, truth: bool) -> Self {
        if truth { self } else { !self }
    }

    /// Calls `visit` with each colour that it names or binds.
    pub fn for_each_colour(&self, mut visit: impl FnMut(Colour)) {
        self.visit(|part| match part {
            Self::Colours(_, left, right) => [*left, *right].into_iter().for_each(&mut visit),
            Self::Fireable(firings) => {
                firings.iter().flat_map(|it| &it.fixed).for_each(|it| visit(it.1))
            }
            Self::AtMost(count) => {
                count.terms.iter().flat_map(|it| it.1.colours()).for_each(&mut visit)
            }
            _ => {}
        });
    }

    /// The largest parts that one marking decides.
    pub fn conditions(&self) -> Vec<&Self> {
        if self.is_of_a_marking() {
            return vec![self];
        }
        self.operands().iter().flat_map(Self::conditions).collect()
    }

    /// Whether `test` holds of this claim or of one inside it.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.any(test))
    }

    pub fn visit(&self, mut visit: impl FnMut(&Self)) {
        self.any(&mut |part| {
            visit(part);
            false
        });
    }

    /// How many it has when it is spelled out.
    pub fn atoms(&self) -> u64 {
        let inside = self.operands().iter().map(Self::atoms).fold(0, u64::saturating_add).max(1);
        inside.saturating_mul(match self {
            Self::Over(_, domain, _) => domain.size,
            Self::Same(_) => 2,
            _ => 1,
        })
    }

    pub fn has_next(&self) -> bool {
        self.any(&mut |part| matches!(part, Self::Temporal(Temporal::Next, _)))
    }

    pub fn has_quantifier(&self) -> bool {
        self.any(&mut |part| matches!(part, Self::Paths(..)))
    }

    /// Whether one marking decides it.
    pub fn is_of_a_marking(&self) -> bool {
        !self.any(&mut |part| matches!(part, Self::Paths(..) | Self::Temporal(..) | Self::Until(_)))
    }

    /// Whether it is one temporal operator, on claims of a marking.
    pub fn is_one_step(&self) -> bool {
        matches!(self, Self::Temporal(..) | Self::Until(_))
            && self.operands().iter().all(Self::is_of_a_marking)
    }

    /// Whether quantifiers and temporal operators come only in pairs.
    pub fn is_ctl(&self) -> bool {
        match self {
            Self::Paths(_, path) => {
                matches!(**path, Self::Temporal(..) | Self::Until(_))
                    && path.operands().iter().all(Self::is_ctl)
            }
            Self::Temporal(..) | Self::Until(_) => false,
            _ => self.operands().iter().all(Self::is_ctl),
        }
    }
}

impl Ask {
    pub fn claim(&self) -> Option<&Claim> {
        match self {
            Self::Ctl(claim) | Self::Ltl(_, claim) => Some(claim),
            Self::Bound(_) | Self::StateSpace => None,
        }
    }

    /// Whether it depends only on which tokens and bindings can be reached.
    fn is_of_reachability(&self) -> bool {
        self.is_of_reachable_markings()
            && !self.claim().is_some_and(|it| it.any(&mut |part| *part == Claim::Deadlock))
    }

    /// Whether it depends only on which markings can be reached, and not on their order.
    pub fn is_of_reachable_markings(&self) -> bool {
        let needs_steps = |quantifier, path: &Claim| match (quantifier, path) {
            (Quantifier::Some, Claim::Temporal(Temporal::Finally, goal))
            | (Quantifier::All, Claim::Temporal(Temporal::Globally, goal)) => {
                !goal.is_of_a_marking()
            }
            _ => true,
        };
        match self {
            Self::Bound(_) | Self::StateSpace => true,
            Self::Ltl(quantifier, path) if needs_steps(*quantifier, path) => false,
            Self::Ctl(claim) | Self::Ltl(_, claim) => !claim.any(&mut |part| match part {
                Claim::Paths(quantifier, path) => needs_steps(*quantifier, path),
                _ => false,
            }),
        }
    }

    pub fn for_each_count(&self, mut visit: impl FnMut(&Count)) {
        match self {
            Self::Bound(count) => visit(count),
            Self::StateSpace => {}
            Self::Ctl(claim) | Self::Ltl(_, claim) => claim.visit(|part| {
                if let Claim::AtMost(count) = part {
                    visit(count);
                }
            }),
        }
    }

    /// Among the constants of its counts, and the sums of their coefficients.
    pub fn largest_number(&self) -> u64 {
        let mut largest = 0;
        self.for_each_count(|count| {
            let factors = count.terms.iter().map(|(factor, _)| factor.unsigned_abs());
            let coefficients = factors.fold(0, u64::saturating_add);
            largest = coefficients.max(count.constant.unsigned_abs()).max(largest);
        });
        largest
    }

    pub fn for_each_firing(&self, mut visit: impl FnMut(&Firing)) {
        self.claim().into_iter().for_each(|claim| {
            claim.visit(|part| {
                if let Claim::Fireable(firings) = part {
                    firings.iter().for_each(&mut visit);
                }
            })
        });
    }

    /// Adds what it looks at, and the colours that it tells from others.
    pub fn add_to(&self, Interest { apart, focus }: &mut Interest, net: &Net) {
        focus.sees_every_step |= !self.is_of_reachability();
        self.for_each_count(|count| {
            for (_, selection) in &count.terms {
                focus.places.insert(selection.place);
                let mut add = |position, values| {
                    apart.add(Holder::Component(selection.place, position), values)
                };
                for (own, entry) in selection.entries.iter().enumerate() {
                    match *entry {
                        Entry::Any => {}
                        Entry::Is(colour) => add(own, colour.values()),
                        Entry::Follows { position, .. } => {
                            let size = net.radix(selection.place).digits()[own].size;
                            add(own, 0..size);
                            add(position, 0..size);
                        }
                    }
                }
            }
        });
        self.for_each_firing(|Firing { transition, fixed }| {
            focus.transitions.insert(*transition);
            for &(variable, colour) in fixed {
                apart.add(Holder::Variable(*transition, variable), colour.values());
            }
        });
    }
}
