//! The divisors of a number, from its prime factors.

use crate::compiled::Machine;

/// Enough for any number below 2^48, and for larger ones with small factors.
const MAX_TRIALS: u64 = 1 << 24;

/// In no particular order. `None` if that takes more than `patience` trial divisions.
pub(super) fn divisors(number: u64, patience: u64, machine: &mut Machine) -> Option<Vec<u64>> {
    let (mut rest, mut divisors) = (number, vec![1]);
    let mut prime = 2;
    while rest > 1 {
        if prime > patience.min(MAX_TRIALS) {
            return None;
        }
        machine.work += 1;
        let factor = if prime * prime > rest { rest } else { prime };
        let (coprime, mut power) = (divisors.len(), 1);
        while rest.is_multiple_of(factor) {
            (rest, power) = (rest / factor, power * factor);
            for index in 0..coprime {
                divisors.push(divisors[index] * power);
            }
        }
        prime += 1 + prime % 2;
    }
    machine.work += 16 * divisors.len() as u64;
    Some(divisors)
}
