//! Spells out the binders that stand around temporal operators.

use rustc_hash::FxHashMap;

use crate::formula::claim::Claim;
use crate::formula::count::Colour;
use crate::tuning::MOST_COPIES;

/// For each copy of a binder's body, the value that it is for.
pub(super) type Instances = FxHashMap<Claim, Colour>;

/// `None` if there would be too many copies.
pub(super) fn grounded(claim: &Claim, instances: &mut Instances) -> Option<Claim> {
    (copies(claim) <= MOST_COPIES).then(|| ground(claim, instances))
}

fn copies(claim: &Claim) -> u64 {
    let inside = || claim.operands().iter().map(copies).fold(0, u64::saturating_add);
    match claim {
        _ if claim.is_of_a_marking() => 0,
        Claim::Over(_, domain, _) => inside().saturating_add(1).saturating_mul(domain.size),
        _ => inside(),
    }
}

fn ground(claim: &Claim, instances: &mut Instances) -> Claim {
    match claim {
        _ if claim.is_of_a_marking() => claim.clone(),
        Claim::Over(junction, domain, body) => {
            let instance = |value| {
                let instance = ground(&body.at(value), instances);
                instances.entry(instance.clone()).or_insert(Colour::constant(value, *domain));
                instance
            };
            Claim::Joined(*junction, (0..domain.size).map(instance).collect())
        }
        _ => claim.map(|operand| ground(operand, instances)),
    }
}
