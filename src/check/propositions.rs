//! What follows from the boolean form of a condition alone, whatever its atoms mean.

use rustc_hash::FxHashMap;

use crate::formula::claim::{Claim, Junction};
use crate::tuning::{MOST_PROPOSITIONS, MOST_SPLITS};

/// The same junction, but each operand that is a literal is assumed in the others. It is a constant if
/// the cases of its atoms show that.
pub(super) fn reduced(junction: Junction, mut operands: Vec<Claim>) -> Claim {
    if operands.iter().map(Claim::atoms).fold(0, u64::saturating_add) > MOST_PROPOSITIONS {
        return Claim::joined(junction, operands);
    }
    for at in 0..operands.len() {
        let (atom, is_positive) = match &operands[at] {
            Claim::Not(atom) => ((**atom).clone(), false),
            atom => (atom.clone(), true),
        };
        for other in (0..operands.len()).filter(|&other| other != at) {
            // Unless this operand is neutral, the others do not matter.
            operands[other] = assuming(&operands[other], &atom, is_positive == junction.neutral());
        }
    }
    let (claim, mut splits) = (Claim::joined(junction, operands), MOST_SPLITS);
    constant(&claim, &mut splits).map_or(claim, Claim::Truth)
}

/// Binders and temporal operators are not entered: the atom means something else there.
fn assuming(claim: &Claim, atom: &Claim, truth: bool) -> Claim {
    match claim {
        _ if claim == atom => Claim::Truth(truth),
        Claim::Not(operand) => !assuming(operand, atom, truth),
        Claim::Joined(junction, operands) => {
            Claim::joined(*junction, operands.iter().map(|it| assuming(it, atom, truth)))
        }
        _ => claim.clone(),
    }
}

/// By Shannon expansion. Without an atom that stands both ways, only a constant is constant.
fn constant(claim: &Claim, splits: &mut u32) -> Option<bool> {
    if let Claim::Truth(truth) = claim {
        return Some(*truth);
    }
    *splits = splits.checked_sub(1)?;
    let atom = mixed_atom(claim, true, &mut FxHashMap::default())?;
    let first = constant(&assuming(claim, atom, true), splits)?;
    constant(&assuming(claim, atom, false), splits).filter(|&second| second == first)
}

fn mixed_atom<'c>(
    claim: &'c Claim,
    is_positive: bool,
    seen: &mut FxHashMap<&'c Claim, bool>,
) -> Option<&'c Claim> {
    match claim {
        Claim::Not(operand) => mixed_atom(operand, !is_positive, seen),
        Claim::Joined(_, operands) => {
            operands.iter().find_map(|it| mixed_atom(it, is_positive, seen))
        }
        atom => (*seen.entry(atom).or_insert(is_positive) != is_positive).then_some(atom),
    }
}
