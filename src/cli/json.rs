//! A replayed path, for programs.

use std::io::{self, Write};

use super::run::Run;
use crate::firing::Tokens;
use crate::format::quoting::without_controls;
use crate::hlnet::{Net, Node, SortId, SortKind, VariableId};
use crate::trace::Step;

/// More consecutive colours than this are given by their ends.
const MOST_LISTED: u64 = 1000;

/// One step to a line.
pub(super) fn run(run: &Run<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut separator = "";
    writeln!(out, "{{\"steps\":[")?;
    run.replay(|next, _| {
        out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
        step(run.net(), next, out)
    })?;
    let cycle = run.cycle.map(|start| format!(r#"{{"closed":{},"start":{start}}}"#, run.is_closed));
    write!(out, "\n],\n\"cycle\":{},\n\"marking\":", cycle.as_deref().unwrap_or("null"))?;
    tokens(run.net(), run.marking(), out)?;
    write!(out, "}}")
}

fn step(
    net: &Net,
    Step { mut binding, taken, given }: Step,
    out: &mut dyn Write,
) -> io::Result<()> {
    binding.values.sort_by_key(|&(variable, _)| &net[variable].id);
    let value = |&(id, value): &(VariableId, u64)| {
        format!("{}:{}", string(&net[id].id), colour(net, net[id].sort, value))
    };
    let values: Vec<_> = binding.values.iter().map(value).collect();
    write!(
        out,
        r#"{{"transition":{},"binding":{{{}}},"taken":"#,
        identity(net, Node::Transition(binding.transition)),
        values.join(",")
    )?;
    tokens(net, taken.into_iter(), out)?;
    write!(out, r#","given":"#)?;
    tokens(net, given.into_iter(), out)?;
    write!(out, "}}")
}

fn tokens(net: &Net, all: impl Iterator<Item = Tokens>, out: &mut dyn Write) -> io::Result<()> {
    let mut separator = "";
    write!(out, "[")?;
    for Tokens { place, colours, count } in all {
        let (id, colour) =
            (identity(net, Node::Place(place)), |number| colour(net, net[place].sort, number));
        let mut item = |which: std::fmt::Arguments<'_>| {
            write!(
                out,
                r#"{}{{"place":{id},{which},"count":{count}}}"#,
                std::mem::replace(&mut separator, ",")
            )
        };
        if colours.end - colours.start > MOST_LISTED {
            item(format_args!(
                r#""first":{},"last":{}"#,
                colour(colours.start),
                colour(colours.end - 1)
            ))?;
        } else {
            colours
                .into_iter()
                .try_for_each(|number| item(format_args!(r#""colour":{}"#, colour(number))))?;
        }
    }
    write!(out, "]")
}

/// Its id, and then the key `name` if its editor shows another.
fn identity(net: &Net, node: Node) -> String {
    let name = net.label(node).map(|name| format!(r#","name":{}"#, string(name)));
    string(net.id_of(node)) + &name.unwrap_or_default()
}

/// A tuple is nested as its sort is.
fn colour(net: &Net, sort: SortId, mut number: u64) -> String {
    match &net[sort].kind {
        SortKind::Alias(other) => colour(net, *other, number),
        SortKind::Product(parts) => {
            let mut values = Vec::new();
            for &part in parts.iter().rev() {
                values.push(colour(net, part, number % net[part].size));
                number /= net[part].size;
            }
            values.reverse();
            format!("[{}]", values.join(","))
        }
        SortKind::Bool | SortKind::Range(..) => net.colour_name(sort, number).into_owned(),
        SortKind::Dot | SortKind::Enumeration(_) | SortKind::Partition(_) | SortKind::Series(_) => {
            string(&net.colour_name(sort, number))
        }
    }
}

pub(super) fn string(text: &str) -> String {
    without_controls(serde_json::Value::from(text).to_string())
}
