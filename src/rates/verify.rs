//! Makes sure that every binding has a rate, before anything is written.

use fixedbitset::FixedBitSet;

use super::RateError;
use super::law::{Body, Kind, Law, fixed_delay};
use super::scene::{Leaf, Rehearsal, Scene};
use super::span::{DividesByZero, Span};
use crate::budget::Budget;
use crate::compiled::{Machine, Var};
use crate::hlnet::{Readings, TransitionId, Value};
use crate::trace::Binding;
use crate::unfold::{Prepared, UnfoldError, Unfolding};

/// Up to this many cases, each is verified only once.
const MOST_REMEMBERED: u64 = 1 << 24;
/// The steps that one verification counts for.
const STEPS: u64 = 10;
/// The numbers of tokens with which two texts are compared.
const REHEARSED: [i64; 5] = [0, 1, 2, 7, 1009];
const MOST_SERVERS: i64 = i32::MAX as i64;

/// Gives the least rate that is a positive number.
pub(super) fn all_bindings(
    law: &Law,
    transition: TransitionId,
    unfolding: &Unfolding<'_>,
    budget: &mut Budget,
) -> Result<f64, RateError> {
    let (net, mut least) = (unfolding.net(), f64::INFINITY);
    let mut refusal = |machine: &mut Machine| {
        let problem = match one_binding(law, &mut Scene { machine }) {
            Ok(number) => {
                least = if number > 0.0 { number.min(least) } else { least };
                return None;
            }
            Err(problem) => problem,
        };
        let binding = Binding::new(net, transition, &net[transition].variables(), &machine.values);
        let node = net[transition].id.clone();
        let message = match binding.display(net).to_string().strip_prefix(&node) {
            Some(values) if !law.variables.is_empty() => {
                format!("transition `{node}`, with{values}: {problem}")
            }
            _ => format!("transition `{node}`: {problem}"),
        };
        Some(RateError::Unusable { node, message })
    };
    let planned = match &unfolding.prepared[transition.0] {
        Prepared::Single(_) => return refusal(&mut Machine::new(0)).map_or(Ok(least), Err),
        Prepared::Searched(searched) => &searched.planned,
    };
    let variables: Vec<Var> = law.variables.iter().map(|&(variable, _)| variable).collect();
    let Some(bindings) = planned.bindings_over(&variables) else { return Ok(least) };
    let is_remembered = law.cases() <= MOST_REMEMBERED;
    let mut seen = FixedBitSet::with_capacity(if is_remembered { law.cases() as usize } else { 0 });
    let found = planned.find_in_runs(bindings, budget, |machine, run| {
        if variables.iter().any(|&variable| machine.strides[variable] > 0) {
            *run = 1;
        }
        if is_remembered && seen.put(law.case(&machine.values.raw)) {
            return Ok(None);
        }
        let found = refusal(machine);
        machine.pay(STEPS).map(|()| found)
    });
    found
        .map_err(|fault| UnfoldError::in_transition(net, transition, fault))?
        .map_or(Ok(least), Err)
}

/// Its number, or zero if it is text. The error says what is wrong with it.
pub(super) fn one_binding(law: &Law, scene: &mut Scene<'_>) -> Result<f64, String> {
    match law.servers.as_ref().map(|servers| scene.machine.number(servers)) {
        None | Some(Ok(1..=MOST_SERVERS)) => {}
        Some(Ok(servers)) => return Err(format!("it cannot have {servers} servers")),
        Some(Err(fault)) => return Err(format!("in its number of servers, {fault}")),
    }
    let Body::Quantity(readings) = &law.body else { return Ok(0.0) };
    let what = match law.kind {
        Kind::Exponential => "rate",
        Kind::Immediate => "weight",
        Kind::General => "delay",
    };
    let value = readings.plain.value(scene);
    if value == Value::Open {
        match Span::of(&readings.plain, scene) {
            Err(DividesByZero) => return Err(format!("its {what} divides by zero")),
            Ok(span) if span.is_negative() => {
                return Err(format!(
                    "its {what} is negative in every marking where it is not zero"
                ));
            }
            Ok(_) => {}
        }
    }
    let number = match value {
        Value::Open => fixed_delay(scene.chosen(&readings.plain), scene).unwrap_or(0.0),
        _ => value.as_real(),
    };
    if number.is_nan() {
        Err(format!("its {what} is not a number"))
    } else if number.is_infinite() {
        Err(format!("its {what} is infinite"))
    } else if number < 0.0 {
        Err(format!("its {what} is negative: {number}"))
    } else if is_misread(readings, value, scene) {
        Err(format!(
            "GreatSPN reads its {what} otherwise than it looks, since it takes the integers in a row \
             together: write a number like `2.0`, or add parentheses"
        ))
    } else {
        Ok(number)
    }
}

fn is_misread(
    Readings { plain, greedy }: &Readings<Leaf>,
    value: Value,
    scene: &mut Scene<'_>,
) -> bool {
    let Some(greedy) = greedy else { return false };
    if value != Value::Open {
        return !value.is_near(greedy.value(scene));
    }
    REHEARSED.into_iter().any(|tokens| {
        let mut rehearsal = Rehearsal { scene, tokens };
        !plain.value(&mut rehearsal).is_near(greedy.value(&mut rehearsal))
    })
}
