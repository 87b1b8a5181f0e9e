//! Replaces binders by a few of their values, in a claim that is to be refuted.
//!
//! If the colours of a sort are alike, a marking with a witness of `exists` can be permuted into one
//! whose witness is among the first values. `forall` is only weakened by leaving values out.

use std::collections::BTreeMap;

use super::relaxed::Likeness;
use crate::formula::claim::{Claim, Junction};
use crate::formula::count::Domain;
use crate::tuning::MOST_GROUND_ATOMS;

/// For each sort, the values below this one may no longer be permuted.
type Fixed = BTreeMap<Domain, u64>;

pub(super) struct Grounding<'g> {
    likeness: &'g dyn Fn(Domain) -> Likeness,
    atoms: u64,
    /// Whether a value was left out because it is like another.
    pub uses_symmetry: bool,
}

impl<'g> Grounding<'g> {
    pub fn new(likeness: &'g dyn Fn(Domain) -> Likeness) -> Self {
        Self { likeness, atoms: 0, uses_symmetry: false }
    }

    /// Claims without binders. If `claim` can hold, so can one of them.
    pub fn cases(&mut self, claim: &Claim) -> Vec<Claim> {
        match self.weakened(claim, true, &mut Fixed::new()) {
            Claim::Joined(Junction::Any, cases) => cases,
            Claim::Truth(false) => Vec::new(),
            only => vec![only],
        }
    }

    fn weakened(&mut self, claim: &Claim, wanted: bool, fixed: &mut Fixed) -> Claim {
        self.atoms += 1;
        match claim {
            _ if self.atoms > MOST_GROUND_ATOMS => Claim::Truth(true),
            Claim::Not(operand) => self.weakened(operand, !wanted, fixed),
            Claim::Colours(how, left, right) => {
                Claim::Truth(how.holds(left.shift, right.shift) == wanted)
            }
            Claim::Joined(junction, operands) => {
                self.joined(junction.when(wanted), operands.iter().cloned(), wanted, fixed)
            }
            Claim::Same(both) => {
                let case = |first: bool| {
                    Claim::Joined(
                        Junction::All,
                        vec![both[0].clone().being(first), both[1].clone().being(first == wanted)],
                    )
                };
                self.joined(Junction::Any, [true, false].into_iter().map(case), true, fixed)
            }
            Claim::Over(junction, domain @ Domain { size, .. }, body) => {
                let junction = junction.when(wanted);
                let used = fixed.entry(*domain).or_default();
                *used = match ((self.likeness)(*domain), junction) {
                    (Likeness::None, _) => *size,
                    (_, _) if *used == 0 => 1,
                    (_, Junction::All) => *used,
                    (Likeness::Permutations, Junction::Any) => (*used + 1).min(*size),
                    (Likeness::Rotations, Junction::Any) => *size,
                };
                self.uses_symmetry |= junction == Junction::Any && *used < *size;
                if *used > MOST_GROUND_ATOMS {
                    return Claim::Truth(true);
                }
                self.joined(junction, (0..*used).map(|value| body.at(value)), wanted, fixed)
            }
            atom => atom.clone().being(wanted),
        }
    }

    /// One permutation must serve all operands of a conjunction. Each case of a disjunction may have its own.
    fn joined(
        &mut self,
        junction: Junction,
        operands: impl Iterator<Item = Claim>,
        wanted: bool,
        fixed: &mut Fixed,
    ) -> Claim {
        let before = fixed.clone();
        let weakened = operands.map(|operand| {
            let mut own = if junction == Junction::All { fixed.clone() } else { before.clone() };
            let claim = self.weakened(&operand, wanted, &mut own);
            for (domain, used) in own {
                fixed.entry(domain).and_modify(|it| *it = used.max(*it)).or_insert(used);
            }
            claim
        });
        Claim::joined(junction, weakened)
    }
}
