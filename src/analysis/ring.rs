//! Recognises a net that is copies of one component, in which only neighbours interact.

use crate::compiled::{Bag, Flow, Machine, Number, Rule, Source};
use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::Unfolding;

pub(crate) struct Ring {
    pub copies: u64,
    /// The places of one copy, with their tokens.
    pub places: Vec<(PlaceId, u64)>,
    pub transitions: Vec<(TransitionId, Reach)>,
}

pub(crate) enum Reach {
    Local(Half),
    /// What it does in one copy, and what it does in the next.
    Shared(Half, Half),
}

#[derive(Default)]
pub(crate) struct Half {
    pub inputs: Vec<(PlaceId, u64)>,
    pub outputs: Vec<(PlaceId, u64)>,
}

impl Ring {
    pub fn of(unfolding: &Unfolding<'_>) -> Option<Self> {
        let (net, program) = (unfolding.net(), &unfolding.program);
        let &[sort] = net.shape(net.places().next()?) else { return None };
        let copies = net[sort].size;
        let mut places = Vec::new();
        for (id, place) in net.places().zip(&program.places) {
            let tokens = place.marking.weight(0);
            (net.shape(id) == [sort] && place.marking.weight_from(0).1 >= copies).then_some(())?;
            places.extend((!place.colours.is_empty()).then_some((id, tokens)));
        }
        let transitions = net.transitions().zip(&program.rules).map(|(id, rule)| {
            let has_one_variable = matches!(rule.variables[..], [only] if only.sort == sort);
            let fires_in_every_copy =
                rule.guard.is_empty() && unfolding.planned[id.0].count() == copies;
            (has_one_variable && fires_in_every_copy).then(|| Some((id, reach(rule, copies)?)))?
        });
        let transitions: Vec<_> = transitions.collect::<Option<_>>()?;
        (copies >= 3 && !transitions.is_empty()).then_some(Self { copies, places, transitions })
    }
}

fn reach(rule: &Rule, copies: u64) -> Option<Reach> {
    let reads = rule.needs.iter().map(|need| &need.flow);
    rule.flows().chain(reads).all(|flow| turns_with_the_variable(&flow.bag)).then_some(())?;
    let (inputs, outputs) =
        (arcs_in_first_binding(&rule.inputs)?, arcs_in_first_binding(&rule.outputs)?);
    let half = |copy| {
        let within = |arcs: &[(u64, PlaceId, u64)]| {
            arcs.iter()
                .filter(|arc| arc.0 == copy)
                .map(|&(_, place, weight)| (place, weight))
                .collect()
        };
        Half { inputs: within(&inputs), outputs: within(&outputs) }
    };
    let mut touched: Vec<_> = inputs.iter().chain(&outputs).map(|arc| arc.0).collect();
    touched.sort_unstable();
    touched.dedup();
    match touched[..] {
        [] => Some(Reach::Local(Half::default())),
        [only] => Some(Reach::Local(half(only))),
        [left, right] if right == left + 1 => Some(Reach::Shared(half(left), half(right))),
        [0, last] if last == copies - 1 => Some(Reach::Shared(half(last), half(0))),
        _ => None,
    }
}

/// Whether the next binding gives the same tokens, each moved to the next copy.
fn turns_with_the_variable(bag: &Bag) -> bool {
    match bag {
        Bag::Token(colour) => colour.iter().all(|part| matches!(part.source, Source::Variable(_))),
        Bag::Constant(tokens) => tokens.colours() == 0,
        Bag::Sum(bags) => bags.iter().all(turns_with_the_variable),
        Bag::Times(count, bag) => {
            matches!(**count, Number::Constant(_)) && turns_with_the_variable(bag)
        }
        Bag::Subtract(first, second) => {
            turns_with_the_variable(first) && turns_with_the_variable(second)
        }
        _ => false,
    }
}

/// Each arc as its copy, place and weight.
fn arcs_in_first_binding(flows: &[Flow]) -> Option<Vec<(u64, PlaceId, u64)>> {
    let mut arcs = Vec::new();
    for flow in flows {
        let tokens = Machine::new(1).evaluate(&flow.bag).ok()?;
        arcs.extend(tokens.tokens().map(|(copy, weight)| (copy, flow.place, weight)));
    }
    Some(arcs)
}
