//! The run behind a verdict of CTL (Clarke, Grumberg, McMillan and Zhao 1995): a shortest path for the
//! outer operator, continued into the inner ones for as long as one run can show them.

use crate::check::evidence::has_run;
use crate::formula::claim::{Claim, Junction, Temporal};

/// A run under construction, and sets of states to steer it by.
pub(super) trait Tracer {
    type Set;
    type Error;

    /// Where `claim` is sure to have this truth.
    fn set(&mut self, claim: &Claim, truth: bool) -> Result<Self::Set, Self::Error>;

    fn common(&mut self, first: &Self::Set, second: &Self::Set) -> Result<Self::Set, Self::Error>;

    fn ends_in(&self, set: &Self::Set) -> bool;

    /// Takes one step into the set.
    fn step(&mut self, goal: &Self::Set) -> Result<(), Self::Error>;

    /// Goes to the nearest goal, through `allowed` states if some are given. Says whether there is one.
    fn reach(&mut self, allowed: Option<&Self::Set>, goal: &Self::Set)
    -> Result<bool, Self::Error>;

    /// Ends the run in a dead state or a fair cycle, without leaving the set.
    fn stay(&mut self, kept: &Self::Set) -> Result<(), Self::Error>;
}

/// At the end of the run, `claim` is sure to have this `truth`.
pub(super) fn extend<T: Tracer>(
    tracer: &mut T,
    claim: &Claim,
    truth: bool,
) -> Result<(), T::Error> {
    match claim {
        _ if !has_run(claim, truth) => return Ok(()),
        Claim::Not(operand) => return extend(tracer, operand, !truth),
        Claim::Paths(_, path) => return follow(tracer, path, truth),
        _ => {}
    }
    let takes_any =
        matches!(claim, Claim::Joined(junction, _) if junction.when(truth) == Junction::Any);
    let values: &[_] = if matches!(claim, Claim::Same(_)) { &[true, false] } else { &[truth] };
    let mut chosen = None;
    for (operand, &value) in
        claim.operands().iter().flat_map(|operand| values.iter().map(move |it| (operand, it)))
    {
        let set = tracer.set(operand, value)?;
        if tracer.ends_in(&set) {
            if takes_any && operand.is_of_a_marking() {
                return Ok(());
            }
            chosen = chosen.or(has_run(operand, value).then_some((operand, value)));
        }
    }
    chosen.map_or(Ok(()), |(operand, value)| extend(tracer, operand, value))
}

/// Some run from here gives `path` this truth.
fn follow<T: Tracer>(tracer: &mut T, path: &Claim, truth: bool) -> Result<(), T::Error> {
    let (first, last) = (&path.operands()[0], &path.operands()[path.operands().len() - 1]);
    let goal = tracer.set(last, truth)?;
    match (path, truth) {
        (Claim::Temporal(Temporal::Next, _), _) => tracer.step(&goal)?,
        (Claim::Temporal(Temporal::Finally, _), true)
        | (Claim::Temporal(Temporal::Globally, _), false) => {
            tracer.reach(None, &goal)?;
        }
        (Claim::Until(_), true) => {
            let before = tracer.set(first, true)?;
            tracer.reach(Some(&before), &goal)?;
        }
        (Claim::Until(_), false) => {
            let broken = tracer.set(first, false)?;
            let broken = tracer.common(&broken, &goal)?;
            return if tracer.reach(Some(&goal), &broken)? {
                extend(tracer, first, false)
            } else {
                tracer.stay(&goal)
            };
        }
        _ => return tracer.stay(&goal),
    }
    extend(tracer, last, truth)
}
