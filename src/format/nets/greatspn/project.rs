//! A project of GreatSPN's editor.

use std::borrow::Cow;

use super::memo::{Memo, Written};
use super::nodes::{Nodes, Position};
use crate::format::{Document, Extensions, Format, FormatError, Limits, Line, Naming, Transition};
use crate::hlnet::{ArcKind, Value};
use crate::rates::{Dialect, Kind, Outcome, Rates};
use crate::unfold::Unfolding;
use crate::xml::escape;

const CLOSING: [&str; 3] = [" x=\"", "\" y=\"", "\"/>\n"];

/// A GreatSPN project (`.PNPRO`) of one page, with rates. It takes only [`Rates::unfolding`].
pub struct Project<'r> {
    rates: &'r Rates<'r>,
    nodes: Nodes<'r>,
    memo: Memo<'r>,
}

impl<'r> Project<'r> {
    /// The format for the unfolding of these rates.
    pub fn new(rates: &'r Rates<'r>) -> Self {
        Self { rates, nodes: Nodes::new(rates), memo: Memo::new(rates, Dialect::Editor) }
    }

    fn constants(&self, document: &mut Document<'_>) {
        for (index, parameter) in document.net().parameters().iter().enumerate() {
            let kind =
                if matches!(parameter.value, Value::Integer(_)) { "INTEGER" } else { "REAL" };
            let (name, value) =
                (&self.rates.names.parameters[index].stem, Dialect::Editor.value(parameter.value));
            let Position { x, y, .. } = self.nodes.of_parameter(index);
            document.text(format!("<constant name=\"{name}\" consttype=\"{kind}\" value=\"{value}\" x=\"{x}\" y=\"{y}\"/>\n"));
        }
    }

    fn transition(&self, line: &mut Line<'_>, transition: Transition<'_>) {
        let origin = transition.name().origin();
        let kind = self.rates.laws[origin.0].kind;
        self.nodes.transition_name(line.text("<transition name=\""), transition);
        match kind {
            Kind::Exponential => line.text("\" type=\"EXP\" delay=\""),
            Kind::General => line.text("\" type=\"GEN\" delay=\""),
            Kind::Immediate => {
                let priority = self.nodes.unfolding.net()[origin].priority;
                line.text("\" type=\"IMM\" priority=\"")
                    .number(priority.into())
                    .text("\" weight=\"")
            }
        };
        let make = |outcome: Outcome, servers| Written {
            text: escaped(outcome.into_text(&self.rates.names, Dialect::Editor)),
            servers,
        };
        self.memo.with(line, transition, make, |line, written| {
            line.text(&written.text).text("\"");
            if let Some(servers) = super::servers(kind, transition, written.servers) {
                line.text(" nservers=\"").number(servers).text("\"");
            }
        });
        self.nodes.of_transition(transition.name()).write(line, CLOSING);
    }

    fn arcs(&self, line: &mut Line<'_>, transition: Transition<'_>) {
        for kind in ArcKind::ALL {
            let [opening, between] = match kind {
                ArcKind::Input => ["<arc kind=\"INPUT\" tail=\"", "\" head=\""],
                ArcKind::Output => ["<arc kind=\"OUTPUT\" head=\"", "\" tail=\""],
                ArcKind::Inhibitor => ["<arc kind=\"INHIBITOR\" tail=\"", "\" head=\""],
            };
            for arc in transition.arcs(kind) {
                self.nodes.place_name(line.text(opening), arc.place());
                self.nodes.transition_name(line.text(between), transition);
                if arc.weight() > 1 {
                    line.text("\" mult=\"").number(arc.weight());
                }
                line.text("\"/>\n");
            }
        }
    }
}

fn escaped(text: String) -> String {
    match escape(&text) {
        Cow::Borrowed(_) => text,
        Cow::Owned(escaped) => escaped,
    }
}

impl Format for Project<'_> {
    fn naming(&self) -> Naming {
        super::UNUSED_NAMING
    }

    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        super::admit(self.rates, unfolding)?;
        Limits::GREATSPN.admit(unfolding)
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, name) = (document.net(), escape(document.net().name()));
        document.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        document.text(format!(
            "<project name=\"{name}\" version=\"121\">\n<gspn name=\"{name}\">\n<nodes>\n"
        ));
        self.constants(document);
        document.places(net.places(), |line, place, tokens| {
            self.nodes.place_name(line.text("<place name=\""), place);
            if tokens > 0 {
                line.text("\" marking=\"").number(tokens);
            }
            self.nodes.of_place(place).write(line.text("\""), CLOSING);
        });
        document
            .transitions(net.transitions(), |line, transition| self.transition(line, transition));
        document.text("</nodes>\n<edges>\n");
        document.transitions(net.transitions(), |line, transition| self.arcs(line, transition));
        document.text("</edges>\n</gspn>\n</project>\n");
    }
}
