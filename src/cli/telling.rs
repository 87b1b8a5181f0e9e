//! A replayed path, for people.

use std::io::{self, Write};

use super::folding::{Fold, Folder};
use super::run::Run;
use crate::check::Witness;
use crate::firing::Tokens;
use crate::format::quoting::one_line;
use crate::hlnet::{Net, Node, TransitionId};

/// What a brief run shows: steps with their tokens, or else folds; ranges of colours in a place; and places.
const MOST_STEPS: usize = 20;
const MOST_FOLDS: usize = 20;
const MOST_STRETCHES: usize = 12;
const MOST_PLACES: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Whole,
    Brief,
}

pub(super) fn run(run: &Run<'_>, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (net, mut index) = (run.net(), 0);
    run.replay(|step, _| {
        if run.cycle == Some(index) {
            writeln!(out, "cycle:")?;
        }
        index += 1;
        let aside = net.aside(Node::Transition(step.binding.transition));
        writeln!(out, "{index}. {}", one_line(&format!("{}{aside}", step.binding.display(net))))?;
        by_place(net, "takes ", step.taken.into_iter(), detail, out)?;
        by_place(net, "gives ", step.given.into_iter(), detail, out)
    })?;
    last_marking(run, detail, out)
}

pub(super) fn witness(
    replayed: &Run<'_>,
    witness: &Witness,
    detail: Detail,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (net, steps) = (replayed.net(), &witness.steps);
    if detail == Detail::Whole || steps.len() <= MOST_STEPS {
        return run(replayed, detail, out);
    }
    let name = |transition: TransitionId| {
        format!("{}{}", net[transition].id, net.aside(Node::Transition(transition)))
    };
    let (folder, start) =
        (Folder { net, steps, name: &name }, witness.cycle.unwrap_or(steps.len()));
    for (heading, part) in [("", 0..start), ("cycle:\n", start..steps.len())] {
        out.write_all(if part.is_empty() { b"" } else { heading.as_bytes() })?;
        for Fold { steps, text } in folder.folds(part, MOST_FOLDS) {
            let first =
                if steps.len() > 1 { format!("{}-", steps.start + 1) } else { String::new() };
            writeln!(out, "{first}{}. {}", steps.end, one_line(&text))?;
        }
    }
    writeln!(out, "   (--whole-run shows each step)")?;
    last_marking(replayed, detail, out)
}

fn last_marking(run: &Run<'_>, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{}",
        if run.marking().next().is_none() { "marking: empty" } else { "marking:" }
    )?;
    by_place(run.net(), "", run.marking(), detail, out)
}

/// One line for each place.
fn by_place(
    net: &Net,
    verb: &str,
    all: impl Iterator<Item = Tokens>,
    detail: Detail,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (mut all, mut places) = (all.peekable(), 0);
    let limit = |most| if detail == Detail::Whole { usize::MAX } else { most };
    while let Some(place) = all.peek().map(|tokens| tokens.place) {
        let own = std::iter::from_fn(|| all.next_if(|tokens| tokens.place == place));
        let (name, tokens) = (net.aside(Node::Place(place)), sum(own, limit(MOST_STRETCHES), net));
        places += 1;
        if places <= limit(MOST_PLACES) {
            writeln!(out, "   {verb}{}", one_line(&format!("{}{name}: {tokens}", net[place].id)))?;
        }
    }
    match places.saturating_sub(limit(MOST_PLACES)) {
        0 => Ok(()),
        more => writeln!(out, "   and {more} more place(s)"),
    }
}

/// The tokens of one place. Past `most` ranges of colours they are only counted.
pub(super) fn sum(all: impl Iterator<Item = Tokens>, most: usize, net: &Net) -> String {
    let (mut words, mut total, mut is_whole) = (Vec::new(), 0u128, true);
    for tokens in all {
        let colours = tokens.colours.end - tokens.colours.start;
        total = total.saturating_add(tokens.count.saturating_mul(colours.into()));
        is_whole = words.len() < most;
        words.extend(is_whole.then(|| tokens.display(net).to_string()));
    }
    words.extend((!is_whole).then(|| format!("... ({total} tokens in all)")));
    words.join(" + ")
}
