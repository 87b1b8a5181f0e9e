//! A replayed path, for people.

use std::io::{self, Write};

use super::run::Run;
use crate::firing::Tokens;
use crate::format::quoting::one_line;
use crate::hlnet::{Net, Node};

pub(super) fn run(run: &Run<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (net, mut index) = (run.net(), 0);
    run.replay(|step, _| {
        if run.cycle == Some(index) {
            writeln!(out, "cycle:")?;
        }
        index += 1;
        let aside = net.aside(Node::Transition(step.binding.transition));
        writeln!(out, "{index}. {}", one_line(&format!("{}{aside}", step.binding.display(net))))?;
        by_place(net, "takes ", step.taken.into_iter(), out)?;
        by_place(net, "gives ", step.given.into_iter(), out)
    })?;
    writeln!(
        out,
        "{}",
        if run.marking().next().is_none() { "marking: empty" } else { "marking:" }
    )?;
    by_place(net, "", run.marking(), out)
}

/// One line for each place.
fn by_place(
    net: &Net,
    verb: &str,
    all: impl Iterator<Item = Tokens>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut all = all.peekable();
    while let Some(first) = all.next() {
        let text = |tokens: &Tokens| one_line(&tokens.display(net).to_string()).into_owned();
        let place = format!("{}{}", net[first.place].id, net.aside(Node::Place(first.place)));
        write!(out, "   {verb}{}: {}", one_line(&place), text(&first))?;
        while let Some(more) = all.next_if(|tokens| tokens.place == first.place) {
            write!(out, " + {}", text(&more))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
