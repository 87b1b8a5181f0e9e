//! The skeleton: the coloured net with its colours forgotten.

use crate::budget::{Budget, steps};
use crate::compiled::{Fault, Flow, MAX_TOKENS, Monomial, NodeFault, Program, Rule};
use crate::hlnet::{Arc, Net, PlaceId, TransitionId};
use crate::search::Bindings;
use crate::unfold::{Planned, UnfoldError};

pub(crate) struct Skeleton {
    /// For each place.
    pub tokens: Vec<u64>,
    /// For each transition, the weights of its inputs and of its outputs.
    pub arcs: Vec<[Vec<(PlaceId, u64)>; 2]>,
}

/// The fewest and the most tokens seen on an arc.
type Spread = (u128, u128);

impl Skeleton {
    pub fn of(net: &Net) -> Result<Self, UnfoldError> {
        let none_stable = vec![false; net.places().count()];
        let program =
            Program::with_stable(net, &none_stable).map_err(|fault| UnfoldError::of(net, fault))?;
        let tokens = net.places().map(|place| {
            let tokens = within_limit(program.places[place.0].marking.cardinality());
            tokens.map_err(|fault| UnfoldError::of(net, NodeFault::Place(place, fault)))
        });
        let mut budget = Budget::new(steps::SEARCH);
        let arcs =
            net.transitions().map(|transition| weights(net, &program, transition, &mut budget));
        Ok(Self {
            tokens: tokens.collect::<Result<_, _>>()?,
            arcs: arcs.collect::<Result<_, _>>()?,
        })
    }
}

fn weights(
    net: &Net,
    program: &Program,
    transition: TransitionId,
    budget: &mut Budget,
) -> Result<[Vec<(PlaceId, u64)>; 2], UnfoldError> {
    let rule = &program.rules[transition.0];
    let failed = |fault| UnfoldError::in_transition(net, transition, fault);
    let mut sides = [Vec::new(), Vec::new()];
    for (index, flow) in rule.flows().enumerate() {
        let is_output = index >= rule.inputs.len();
        let (fewest, most) = spread(flow, rule, program, budget).map_err(failed)?;
        if fewest != most {
            return Err(uneven(net, transition, flow.place, is_output, (fewest, most)));
        }
        if most > 0 {
            sides[usize::from(is_output)].push((flow.place, within_limit(most).map_err(failed)?));
        }
    }
    Ok(sides)
}

/// Stops at the first two bindings that differ. A rule without bindings moves no token.
fn spread(
    flow: &Flow,
    rule: &Rule,
    program: &Program,
    budget: &mut Budget,
) -> Result<Spread, Fault> {
    let sizes = &program.places[flow.place.0].sizes;
    if let Some(sum) = flow.bag.linear(sizes, &rule.guard, budget) {
        let tokens = Monomial::total(&sum, sizes).ok_or(Fault::TooManyTokens)?.max(0) as u128;
        return Ok((tokens, tokens));
    }
    let planned = Planned::checked(rule, &program.places, budget)?;
    let Some(bindings) = planned.bindings_over(&flow.bag.variables()) else { return Ok((0, 0)) };
    let mut seen: Option<Spread> = None;
    let outcome = planned.walk(
        bindings,
        |_: &Bindings<'_>| 1,
        budget,
        |machine, _, _| {
            let tokens = machine.with(&flow.bag, |_, tokens| Ok(tokens.cardinality()))?;
            let (fewest, most) = *seen
                .insert(seen.map_or((tokens, tokens), |(a, b)| (a.min(tokens), b.max(tokens))));
            if fewest != most {
                machine.give_up();
            }
            Ok(1)
        },
    );
    seen.filter(|(fewest, most)| fewest != most)
        .map_or_else(|| outcome.map(|()| seen.unwrap_or_default()), Ok)
}

fn within_limit(tokens: u128) -> Result<u64, Fault> {
    u64::try_from(tokens).ok().filter(|&tokens| tokens <= MAX_TOKENS).ok_or(Fault::TooManyTokens)
}

fn uneven(
    net: &Net,
    transition: TransitionId,
    place: PlaceId,
    is_output: bool,
    (a, b): Spread,
) -> UnfoldError {
    let transition = &net[transition];
    let (arcs, source, target): (&[Arc], _, _) = match is_output {
        true => (&transition.outputs, &transition.id, &net[place].id),
        false => (&transition.inputs, &net[place].id, &transition.id),
    };
    let id = arcs.iter().find(|arc| arc.place == place).and_then(|arc| arc.id.as_ref());
    let message = format!(
        "arc{} from `{source}` to `{target}`: it carries {a} token(s) under one binding and {b} under another, \
         so no skeleton has the same token counts",
        id.map(|id| format!(" `{id}`")).unwrap_or_default()
    );
    UnfoldError::Undefined { node: id.unwrap_or(&transition.id).clone(), message }
}
