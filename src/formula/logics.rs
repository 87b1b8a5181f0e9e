//! What can be said in both CTL and LTL.
//!
//! Without `X`, a path that ends in a dead marking and one that repeats it satisfy the same formulas.

use super::claim::{Claim, Junction, Quantifier, Temporal};

/// The junction over which a quantifier distributes.
fn spreads_over(quantifier: Quantifier) -> Junction {
    if quantifier == Quantifier::All { Junction::All } else { Junction::Any }
}

fn has_one_temporal(operands: &[Claim]) -> bool {
    operands.iter().filter(|operand| !operand.is_of_a_marking()).count() <= 1
}

/// A claim of CTL that says what the LTL formula `quantifier path` does, if these rules find one.
pub(crate) fn as_ctl(quantifier: Quantifier, path: &Claim) -> Option<Claim> {
    let inner = |operand| as_ctl(quantifier, operand);
    let is_all = quantifier == Quantifier::All;
    Some(match path {
        _ if path.is_of_a_marking() => path.clone(),
        Claim::Not(operand) => !as_ctl(quantifier.dual(), operand)?,
        Claim::Joined(junction, operands)
            if *junction == spreads_over(quantifier) || has_one_temporal(operands) =>
        {
            Claim::Joined(*junction, operands.iter().map(inner).collect::<Option<_>>()?)
        }
        Claim::Over(junction, domain, body) if *junction == spreads_over(quantifier) => {
            Claim::Over(*junction, *domain, Box::new(inner(body)?))
        }
        Claim::Temporal(Temporal::Next, operand) => {
            const MOST_DOUBLED: u64 = 1 << 12;
            let next = inner(operand).filter(|next| next.atoms() <= MOST_DOUBLED)?;
            let junction = spreads_over(quantifier);
            let dead = if is_all { !Claim::Deadlock } else { Claim::Deadlock };
            let if_dead = Claim::Joined(junction.dual(), vec![dead, next.clone()]);
            Claim::Joined(junction, vec![quantifier.of(Temporal::Next, next), if_dead])
        }
        Claim::Temporal(operator, operand)
            if (*operator == Temporal::Globally) == is_all || operand.is_of_a_marking() =>
        {
            quantifier.of(*operator, inner(operand)?)
        }
        Claim::Until(both)
            if both[0].is_of_a_marking() && (!is_all || both[1].is_of_a_marking()) =>
        {
            Claim::Paths(
                quantifier,
                Box::new(Claim::Until(Box::new([both[0].clone(), inner(&both[1])?]))),
            )
        }
        _ => return None,
    })
}

/// A path formula that says under `quantifier` what a claim of CTL does, if these rules find one.
pub(crate) fn as_ltl(quantifier: Quantifier, claim: &Claim) -> Option<Claim> {
    let inner = |operand| as_ltl(quantifier, operand);
    Some(match claim {
        _ if claim.is_of_a_marking() => claim.clone(),
        Claim::Not(operand) => !as_ltl(quantifier.dual(), operand)?,
        Claim::Joined(junction, operands)
            if *junction == spreads_over(quantifier) || has_one_temporal(operands) =>
        {
            Claim::Joined(*junction, operands.iter().map(inner).collect::<Option<_>>()?)
        }
        Claim::Over(junction, domain, body) if *junction == spreads_over(quantifier) => {
            Claim::Over(*junction, *domain, Box::new(inner(body)?))
        }
        Claim::Paths(own, path) if *own == quantifier && path.is_one_step() => match &**path {
            Claim::Temporal(Temporal::Next, _) => {
                let dead =
                    if quantifier == Quantifier::All { Claim::Deadlock } else { !Claim::Deadlock };
                Claim::Joined(spreads_over(quantifier).dual(), vec![dead, (**path).clone()])
            }
            _ => (**path).clone(),
        },
        _ => return None,
    })
}
