//! The skeleton: the coloured net with its colours forgotten.
//!
//! Each place holds its number of tokens, and each arc weighs the number that it carries. Every
//! firing of the coloured net is then a firing of the skeleton, with the same token counts. That
//! takes an arc to carry equally many tokens under all bindings, so any other net is refused.
//! Inhibitors and priorities only take firings away, like guards, and are left out like them.

use super::{WeightedArc, WeightedArcs};
use crate::budget::{Budget, steps};
use crate::compiled::{Fault, Flow, MAX_TOKENS, Monomial, NodeFault, Program, Rule, Store};
use crate::hlnet::{ArcKind, Net, TransitionId};
use crate::unfold::{Planned, UnfoldError};

pub(crate) struct Skeleton {
    /// For each place.
    pub tokens: Vec<u64>,
    /// For each transition.
    pub arcs: Vec<WeightedArcs>,
}

/// The number of tokens on an arc.
enum Load {
    Even(u128),
    /// Under two of its bindings.
    Uneven {
        fewer: u128,
        more: u128,
    },
}

impl Skeleton {
    pub fn of(net: &Net) -> Result<Self, UnfoldError> {
        let none_stable = vec![false; net.places().count()];
        let program =
            Program::with_stable(net, &none_stable).map_err(|fault| UnfoldError::of(net, fault))?;

        let mut skeleton = Self { tokens: Vec::new(), arcs: Vec::new() };
        for place in net.places() {
            let tokens = within_limit(program.places[place.0].marking.cardinality())
                .map_err(|fault| UnfoldError::of(net, NodeFault::Place(place, fault)))?;
            skeleton.tokens.push(tokens);
        }
        let mut budget = Budget::new(steps::SEARCH);
        for transition in net.transitions() {
            skeleton.arcs.push(arcs(net, &program, transition, &mut budget)?);
        }
        Ok(skeleton)
    }
}

fn arcs(
    net: &Net,
    program: &Program,
    transition: TransitionId,
    budget: &mut Budget,
) -> Result<WeightedArcs, UnfoldError> {
    let rule = &program.rules[transition.0];
    let failed = |fault| UnfoldError::in_transition(net, transition, fault);
    let mut arcs = WeightedArcs::default();
    for flow in &rule.flows {
        let side = match flow.kind {
            ArcKind::Input => &mut arcs.inputs,
            ArcKind::Output => &mut arcs.outputs,
            ArcKind::Inhibitor => continue,
        };
        match load(flow, rule, &program.places, budget).map_err(failed)? {
            Load::Even(0) => {}
            Load::Even(tokens) => {
                let weight = within_limit(tokens).map_err(failed)?;
                side.push(WeightedArc { place: flow.place, weight });
            }
            Load::Uneven { fewer, more } => return Err(uneven(net, transition, flow, fewer, more)),
        }
    }
    Ok(arcs)
}

fn load(flow: &Flow, rule: &Rule, places: &[Store], budget: &mut Budget) -> Result<Load, Fault> {
    let radix = &places[flow.place.0].radix;
    if let Some(sum) = flow.bag.linear(radix, &rule.guard, budget) {
        let tokens = Monomial::total(&sum, radix).ok_or(Fault::TooManyTokens)?;
        return Ok(Load::Even(tokens.max(0) as u128));
    }

    let planned = Planned::checked(rule, places, budget)?;
    let Some(bindings) = planned.bindings_over(&flow.bag.variables()) else {
        // A rule without bindings moves no token.
        return Ok(Load::Even(0));
    };
    let mut first = None;
    let uneven = planned.find_in_runs(bindings, budget, |machine, run| {
        *run = 1;
        let tokens = machine.with(&flow.bag, |_, tokens| Ok(tokens.cardinality()))?;
        let first = *first.get_or_insert(tokens);
        if tokens == first {
            return Ok(None);
        }
        Ok(Some(Load::Uneven { fewer: first.min(tokens), more: first.max(tokens) }))
    })?;
    Ok(uneven.unwrap_or(Load::Even(first.unwrap_or(0))))
}

fn within_limit(tokens: u128) -> Result<u64, Fault> {
    if tokens > MAX_TOKENS.into() { Err(Fault::TooManyTokens) } else { Ok(tokens as u64) }
}

fn uneven(
    net: &Net,
    transition: TransitionId,
    flow: &Flow,
    fewer: u128,
    more: u128,
) -> UnfoldError {
    let transition = &net[transition];
    let (source, target) = flow.kind.ends(&net[flow.place].id, &transition.id);
    let arc = transition.arcs_of(flow.kind).iter().find(|arc| arc.place == flow.place);
    let id = arc.and_then(|arc| arc.id.as_deref().map(|id| &**id));
    let message = format!(
        "arc{} from `{source}` to `{target}`: it carries {fewer} token(s) under one binding and \
         {more} under another, so no skeleton has the same token counts",
        id.map(|id| format!(" `{id}`")).unwrap_or_default()
    );
    UnfoldError::Undefined { node: id.unwrap_or(&transition.id).to_owned(), message }
}
