//! Spells out the binders that stand around temporal operators.

use rustc_hash::FxHashMap;

use super::model::Model;
use crate::formula::claim::{Ask, Claim, Junction, Quantifier, Temporal};
use crate::formula::count::Colour;
use crate::system::{Fairness, Group};
use crate::tuning::{MOST_COPIES, MOST_SYMMETRIC_BINDERS};

/// For each copy of a binder's body, the value that it is for.
pub(super) type Instances = FxHashMap<Claim, Colour>;

/// Which binders at some position could stand in front of the whole question with the same meaning.
#[derive(Clone, Copy)]
struct Movable {
    forall: bool,
    exists: bool,
}

/// Replaces one binder by a value of each orbit. The initial marking is symmetric, so in front of the
/// question the values of an orbit all give one verdict.
struct Representatives<'r> {
    /// What is left of the symmetries. `None` once a binder has been replaced.
    group: Option<Group>,
    instances: &'r mut Instances,
}

/// `None` if there would be too many copies. The flag says whether symmetry has left values out.
pub(super) fn grounded(
    ask: &Ask,
    fairness: &Fairness,
    model: &Model<'_>,
    instances: &mut Instances,
) -> Option<(Ask, bool)> {
    let (mut claim, movable) = match ask {
        Ask::Ctl(claim) => (claim.clone(), Movable { forall: true, exists: true }),
        Ask::Ltl(quantifier, path) => (path.clone(), Movable::only(*quantifier == Quantifier::All)),
        Ask::Bound(_) | Ask::StateSpace => return Some((ask.clone(), false)),
    };
    let mut replaced = 0;
    while copies(&claim) > 0 && replaced < MOST_SYMMETRIC_BINDERS {
        let mut group = model.symmetries().clone();
        group.keep(&Ask::Ctl(claim.clone()), model.net);
        group.keep_fairness(fairness);
        let mut representatives = Representatives { group: Some(group), instances };
        claim = representatives.in_claim(&claim, movable);
        if representatives.group.is_some() {
            break;
        }
        replaced += 1;
    }
    let claim = (copies(&claim) <= MOST_COPIES).then(|| ground(&claim, instances))?;
    Some((
        if let Ask::Ltl(quantifier, _) = ask {
            Ask::Ltl(*quantifier, claim)
        } else {
            Ask::Ctl(claim)
        },
        replaced > 0,
    ))
}

impl Movable {
    fn only(is_forall: bool) -> Self {
        Self { forall: is_forall, exists: !is_forall }
    }

    fn inside(self, claim: &Claim) -> Self {
        let passes = match claim {
            Claim::Not(_) => return Self { forall: self.exists, exists: self.forall },
            Claim::Joined(..) | Claim::Temporal(Temporal::Next, _) => return self,
            Claim::Paths(quantifier, _) => Self::only(*quantifier == Quantifier::All),
            Claim::Temporal(operator, _) => Self::only(*operator == Temporal::Globally),
            _ => Self { forall: false, exists: false },
        };
        Self { forall: self.forall && passes.forall, exists: self.exists && passes.exists }
    }
}

impl Representatives<'_> {
    fn in_claim(&mut self, claim: &Claim, movable: Movable) -> Claim {
        let Some(group) = self.group.as_ref().filter(|_| !claim.is_of_a_marking()) else {
            return claim.clone();
        };
        let Claim::Over(junction, domain, body) = claim else {
            return claim.map(|operand| self.in_claim(operand, movable.inside(claim)));
        };
        let values = group.representatives(*domain);
        let is_movable = if *junction == Junction::All { movable.forall } else { movable.exists };
        if !is_movable || values.len() >= domain.size.min(MOST_COPIES) {
            return claim.clone();
        }
        self.group = None;
        let instance = |value| {
            self.instances.entry(body.at(value)).or_insert(Colour::constant(value, *domain));
            body.at(value)
        };
        Claim::Joined(*junction, values.values().map(instance).collect())
    }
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
