//! A replayed path, for programs. It is written as it is replayed, one step to a line.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::Value;
use serde_json::ser::Formatter;

use super::run::Run;
use crate::firing::Tokens;
use crate::format::quoting::without_controls;
use crate::hlnet::{Net, Node, SortId, SortKind};
use crate::trace::Step;

/// More consecutive colours than this are given by their ends.
const MOST_LISTED: u64 = 1000;

#[derive(Serialize)]
struct StepEntry<'n> {
    transition: &'n str,
    /// If its editor shows another than the id.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'n str>,
    #[serde(serialize_with = "as_object")]
    binding: Vec<(&'n str, Value)>,
    taken: TokenList<'n>,
    given: TokenList<'n>,
}

struct TokenList<'n>(&'n Net, Vec<Tokens>);

#[derive(Serialize)]
struct TokenEntry<'n> {
    place: &'n str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'n str>,
    #[serde(flatten)]
    which: Which,
    count: u128,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Which {
    One { colour: Value },
    Range { first: Value, last: Value },
}

#[derive(Serialize)]
struct Cycle {
    closed: bool,
    start: usize,
}

/// Escapes the control characters that JSON would allow, since a terminal obeys them.
struct WithoutControls;

impl Formatter for WithoutControls {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        out.write_all(without_controls(text.to_owned()).as_bytes())
    }
}

pub(super) fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, WithoutControls))?)
}

/// Writes an object without its closing brace, so that a key with a long value can follow.
pub(super) fn open(out: &mut dyn Write, object: &impl Serialize) -> io::Result<()> {
    let mut bytes = Vec::new();
    write(&mut bytes, object)?;
    out.write_all(bytes.strip_suffix(b"}").unwrap_or(&bytes))
}

pub(super) fn run(run: &Run<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut separator = "";
    writeln!(out, "{{\"steps\":[")?;
    run.replay(|step, _| {
        out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
        write(out, &StepEntry::new(run.net(), step))
    })?;
    write!(out, "\n],\n\"cycle\":")?;
    write(out, &run.cycle.map(|start| Cycle { closed: run.is_closed, start }))?;
    write!(out, ",\n\"marking\":")?;
    let entries = run.marking().flat_map(|tokens| TokenEntry::all_of(run.net(), tokens));
    serde_json::Serializer::with_formatter(&mut *out, WithoutControls).collect_seq(entries)?;
    write!(out, "}}")
}

pub(super) fn as_object<S: Serializer>(
    pairs: &[(impl Serialize, impl Serialize)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

impl<'n> StepEntry<'n> {
    fn new(net: &'n Net, Step { binding, taken, given }: Step) -> Self {
        let node = Node::Transition(binding.transition);
        let mut values: Vec<_> = binding
            .values
            .iter()
            .map(|&(id, value)| (&*net[id].id, colour(net, net[id].sort, value)))
            .collect();
        values.sort_by_key(|&(id, _)| id);
        let (taken, given) = (TokenList(net, taken), TokenList(net, given));
        Self { transition: net.id_of(node), name: net.label(node), binding: values, taken, given }
    }
}

impl Serialize for TokenList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(
            self.1.iter().flat_map(|tokens| TokenEntry::all_of(self.0, tokens.clone())),
        )
    }
}

impl<'n> TokenEntry<'n> {
    fn all_of(
        net: &'n Net,
        Tokens { place, colours, count }: Tokens,
    ) -> impl Iterator<Item = Self> {
        let (node, is_listed) = (Node::Place(place), colours.end - colours.start <= MOST_LISTED);
        let (colour, last) = (move |number| colour(net, net[place].sort, number), colours.end - 1);
        colours.take(if is_listed { usize::MAX } else { 1 }).map(move |number| {
            let which = match is_listed {
                true => Which::One { colour: colour(number) },
                false => Which::Range { first: colour(number), last: colour(last) },
            };
            Self { place: net.id_of(node), name: net.label(node), which, count }
        })
    }
}

/// A tuple is nested as its sort is.
pub(super) fn colour(net: &Net, sort: SortId, mut number: u64) -> Value {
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
        SortKind::Bool | SortKind::Range(..) => {
            net.colour_name(sort, number).parse().unwrap_or_default()
        }
        SortKind::Dot | SortKind::Enumeration(_) | SortKind::Partition(_) | SortKind::Series(_) => {
            net.colour_name(sort, number).into()
        }
    }
}
