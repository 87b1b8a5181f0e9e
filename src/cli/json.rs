//! A replayed path, for programs.

use serde_json::{Map, Value, json};

use super::trace::Run;
use crate::hlnet::{Net, SortId, SortKind};
use crate::trace::{Step, Tokens};

/// More consecutive colours than this are given by their ends.
const MOST_LISTED: u64 = 1000;

pub(super) fn step(net: &Net, step: &Step) -> String {
    let values = step.binding.values.iter();
    let binding: Map<_, _> =
        values.map(|&(id, value)| (net[id].id.clone(), colour(net, net[id].sort, value))).collect();
    format!(
        r#"{{"transition":{},"binding":{},"taken":{},"given":{}}}"#,
        json!(net[step.binding.transition].id),
        Value::Object(binding),
        tokens(net, &step.taken),
        tokens(net, &step.given)
    )
}

/// One step to a line.
pub(super) fn run(net: &Net, steps: &[String], run: &Run) -> String {
    let cycle = run.path.cycle.map(|start| json!({"start": start, "closed": run.is_closed}));
    format!(
        "{{\"steps\":[\n{}\n],\n\"cycle\":{},\n\"marking\":{}}}\n",
        steps.join(",\n"),
        json!(cycle),
        tokens(net, &run.marking)
    )
}

fn tokens(net: &Net, all: &[Tokens]) -> String {
    let mut items = Vec::new();
    for Tokens { place, colours, count } in all {
        let (id, colour) = (json!(net[*place].id), |number| colour(net, net[*place].sort, number));
        if colours.end - colours.start > MOST_LISTED {
            let (first, last) = (colour(colours.start), colour(colours.end - 1));
            items
                .push(format!(r#"{{"place":{id},"first":{first},"last":{last},"count":{count}}}"#));
            continue;
        }
        for number in colours.clone() {
            items.push(format!(r#"{{"place":{id},"colour":{},"count":{count}}}"#, colour(number)));
        }
    }
    format!("[{}]", items.join(","))
}

/// A tuple is nested as its sort is.
fn colour(net: &Net, sort: SortId, mut number: u64) -> Value {
    match &net[sort].kind {
        SortKind::Alias(other) => colour(net, *other, number),
        SortKind::Product(parts) => {
            let mut values = Vec::new();
            for &part in parts.iter().rev() {
                values.push(colour(net, part, number % net[part].size));
                number /= net[part].size;
            }
            values.into_iter().rev().collect()
        }
        SortKind::Bool => json!(number == 1),
        SortKind::Range(first, _) => json!(first.saturating_add_unsigned(number)),
        SortKind::Dot | SortKind::Enumeration(_) | SortKind::Partition(_) | SortKind::Series(_) => {
            json!(net.colour_name(sort, number))
        }
    }
}
