//! The report for programs. Each finding is an object like a property of `check`.

use std::io::{self, Write};
use std::ops::Range;

use serde::Serialize;
use serde_json::{Value, json};

use super::Subject;
use crate::cli::answers::{self, Setting, StateSpace};
use crate::cli::json::{self, colour};
use crate::cli::run::Replayer;
use crate::hlnet::{Net, Node, SortId};
use crate::report::{Finding, PlaceFindings, TransitionFindings, Values, Workflow};
use crate::trace::Binding;

/// An object that is written key by key.
struct Object<'o> {
    out: &'o mut dyn Write,
    replayer: &'o Replayer<'o>,
    separator: &'static str,
}

impl<'o> Object<'o> {
    fn new(out: &'o mut dyn Write, replayer: &'o Replayer<'o>) -> Self {
        Self { out, replayer, separator: "{" }
    }

    fn key(&mut self, key: &str) -> io::Result<&mut dyn Write> {
        write!(self.out, "{}\"{key}\":", std::mem::replace(&mut self.separator, ",\n"))?;
        Ok(self.out)
    }

    fn value(&mut self, key: &str, value: &impl Serialize) -> io::Result<()> {
        json::write(self.key(key)?, value)
    }

    fn finding(&mut self, key: &str, Finding { text, answer }: &Finding) -> io::Result<()> {
        let run = self.replayer.run(answer).map_err(|error| io::Error::other(error.to_string()))?;
        answers::as_json(answer, text.as_deref(), &Setting::new(), run.as_ref(), self.key(key)?)
    }

    fn node(&mut self, node: Node, net: &Net) -> io::Result<()> {
        self.value("id", &net.id_of(node))?;
        self.value("name", &net.name_of(node))
    }

    fn list<T>(
        &mut self,
        key: &str,
        items: &[T],
        write: impl Fn(Object<'_>, &T) -> io::Result<()>,
    ) -> io::Result<()> {
        write!(self.key(key)?, "[")?;
        for (index, item) in items.iter().enumerate() {
            writeln!(self.out, "{}", if index == 0 { "" } else { "," })?;
            write(Object::new(self.out, self.replayer), item)?;
        }
        write!(self.out, "]")
    }

    fn end(self) -> io::Result<()> {
        write!(self.out, "}}")
    }
}

pub(super) fn write(subject: &Subject<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (Subject { net, report, .. }, mut object) = (subject, Object::new(out, &subject.replayer));
    object.finding("bounded", &report.bounded)?;
    object.finding("deadlock", &report.deadlock)?;
    match &report.stuck {
        Some(stuck) => object.finding("stuck", stuck)?,
        None => object.value("stuck", &Value::Null)?,
    }
    object.finding("reversible", &report.reversible)?;
    object.finding("terminates", &report.terminates)?;
    object.list("places", &report.places, |object, it| place(object, it, net))?;
    object.list("transitions", &report.transitions, |object, it| transition(object, it, net))?;
    match &report.workflow {
        Some(found) => {
            workflow(Object::new(object.key("workflow")?, &subject.from_the_source), found, net)?
        }
        None => object.value("workflow", &Value::Null)?,
    }
    object.value("invariants", &report.invariants)?;
    object.value("state_space", &StateSpace::of(&report.state_space.answer)?)?;
    object.end()?;
    writeln!(out)
}

fn place(mut object: Object<'_>, found: &PlaceFindings, net: &Net) -> io::Result<()> {
    object.node(Node::Place(found.place), net)?;
    object.finding("bound", &found.bound)?;
    object.finding("bound_per_colour", &found.bound_per_colour)?;
    object.value("never_holds", &ranges(&found.never_holds, net[found.place].sort, net))?;
    object.end()
}

fn transition(mut object: Object<'_>, found: &TransitionFindings, net: &Net) -> io::Result<()> {
    let by_variable = |all: &[Values]| {
        let entry =
            |it: &Values| (&net[it.variable].id, ranges(&it.colours, net[it.variable].sort, net));
        Value::from_iter(all.iter().map(entry))
    };
    let binding = |binding: &Binding| {
        Value::from_iter(
            binding
                .values
                .iter()
                .map(|&(it, value)| (&net[it].id, colour(net, net[it].sort, value))),
        )
    };
    object.node(Node::Transition(found.transition), net)?;
    object.finding("can_fire", &found.can_fire)?;
    object.finding("live", &found.live)?;
    object.value("never_with", &by_variable(&found.never_with))?;
    object.value("not_live_with", &by_variable(&found.not_live_with))?;
    object.value("dead_bindings", &Value::from_iter(found.dead_bindings.iter().map(binding)))?;
    object.end()
}

fn workflow(mut object: Object<'_>, found: &Workflow, net: &Net) -> io::Result<()> {
    object.value("source", &net[found.source].id)?;
    object.value("sink", &net[found.sink].id)?;
    object.finding("sound", &found.sound)?;
    object.finding("option_to_complete", &found.option_to_complete)?;
    object.finding("proper_completion", &found.proper_completion)?;
    object.finding("no_dead_transitions", &found.no_dead_transitions)?;
    object.value(
        "dead_transitions",
        &Vec::from_iter(found.dead_transitions.iter().map(|&it| &net[it].id)),
    )?;
    object.end()
}

fn ranges(colours: &[Range<u64>], sort: SortId, net: &Net) -> Value {
    let ends = |it: &Range<u64>| json!({"first": colour(net, sort, it.start), "last": colour(net, sort, it.end - 1)});
    colours.iter().map(ends).collect()
}
