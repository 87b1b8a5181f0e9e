//! Renders any stretch of any section. Each thread has its own renderer.

use std::ops::Range;

use super::items::{Place, Transition, TransitionName};
use super::line::Line;
use super::section::{Content, Section};
use super::stencils::Stencils;
use crate::hlnet::{ByKind, TransitionId};
use crate::unfold::{Runs, Unfolding};

pub(super) struct Renderer<'d> {
    unfolding: &'d Unfolding<'d>,
    pub line: Line<'d>,
    /// Kept from one chunk to the next, because seeking forward is cheaper than starting over.
    runs: Option<(TransitionId, Runs<'d>)>,
}

impl<'d> Renderer<'d> {
    pub fn new(unfolding: &'d Unfolding<'d>, stencils: &'d Stencils) -> Self {
        Self { unfolding, line: Line::new(unfolding, stencils), runs: None }
    }

    pub fn render(&mut self, section: &Section<'_>, mut items: Range<u64>) {
        if items.start == 0 && section.opens_list && !section.separator.is_empty() {
            self.render_all(&section.content, "", 0..1);
            items.start = 1;
        }
        if !items.is_empty() {
            self.render_all(&section.content, section.separator, items);
        }
    }

    fn render_all(
        &mut self,
        content: &Content<'_>,
        separator: &str,
        Range { mut start, end }: Range<u64>,
    ) {
        let (unfolding, line) = (self.unfolding, &mut self.line);
        let name = |origin, index| TransitionName {
            origin,
            number: unfolding.transitions_of(origin).start + index,
        };
        match content {
            Content::Text(text) => line.text.push(text),
            Content::Generated(_) => {}
            Content::Places(origin, colours, render) => {
                while start < end {
                    let members = colours.members_from(start);
                    let (tokens, change) =
                        unfolding.stores[origin.0].marking.weight_from(members.start);
                    let run = (members.end.min(change) - members.start).min(end - start);
                    let place = Place { origin: *origin, colour: members.start, step: 1 };
                    start += line.items(run, |line| render(line.text(separator), place, tokens));
                }
            }
            Content::Names(origin, render) => {
                while start < end {
                    start += line.items(end - start, |line| {
                        render(line.text(separator), name(*origin, start))
                    });
                }
            }
            Content::Singles(first, render) => {
                let mut arcs = ByKind::default();
                for index in start..end {
                    let origin = TransitionId(first.0 + index as usize);
                    unfolding.prepared[origin.0].single_arcs(&mut arcs);
                    let transition = Transition {
                        name: name(origin, 0),
                        arcs: &arcs,
                        values: &[],
                        strides: &[],
                    };
                    line.items(1, |line| render(line.text(separator), transition));
                }
            }
            Content::Transitions(origin, render) => {
                self.runs.take_if(|(current, _)| current != origin);
                let (_, runs) = self
                    .runs
                    .get_or_insert_with(|| (*origin, Runs::new(&unfolding.prepared[origin.0])));
                runs.seek(start);
                while start < end {
                    let (run, machine) = runs.current_with_binding();
                    let transition = Transition {
                        name: name(*origin, start),
                        arcs: &run.arcs,
                        values: &machine.values.raw,
                        strides: &machine.strides.raw,
                    };
                    let written = line.items(run.len.min(end - start), |line| {
                        render(line.text(separator), transition)
                    });
                    runs.advance(written);
                    start += written;
                }
            }
        }
    }
}
