//! Reads a path of the P/T net, as model checkers print it.

use std::io::Read;

use rustc_hash::FxHashMap;

use super::Lookup;
use crate::source::{ErrorKind, ReadError, Source};
use crate::unfold::{Naming, Unfolding};
use crate::xml::Tree;

/// A sequence of P/T transitions, perhaps with a cycle at its end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// The number of each transition.
    pub steps: Vec<u64>,
    /// The index of the first step of the cycle, which takes all the steps that follow.
    pub cycle: Option<usize>,
}

struct Reader<'s> {
    source: &'s Source,
    numbered: Lookup<'s>,
    spelled: Lookup<'s>,
    path: Path,
}

impl Path {
    /// Reads names separated by white space, or a path of LoLA, TINA or TAPAAL. Errors call the input `name`.
    pub fn read(
        name: &str,
        input: impl Read,
        unfolding: &Unfolding<'_>,
    ) -> Result<Self, ReadError> {
        Self::parse(&Source::read(name, input, 0)?, unfolding)
    }

    pub(crate) fn parse(source: &Source, unfolding: &Unfolding<'_>) -> Result<Self, ReadError> {
        let [numbered, spelled] =
            [Naming::Structured, Naming::Spelled].map(|naming| Lookup::new(unfolding, naming));
        let mut reader = Reader { source, numbered, spelled, path: Self::default() };
        if source.text().contains("<trace") {
            reader.tapaal()?;
        } else if lines(source).any(|line| tina_state(line).is_some()) {
            reader.tina()?;
        } else {
            reader.names()?;
        }
        // A dead marking that repeats is no cycle of firings.
        let Self { steps, cycle } = reader.path;
        Ok(Self { cycle: cycle.filter(|&start| start < steps.len()), steps })
    }
}

impl Reader<'_> {
    /// Also LoLA's paths, and TINA's scenarios with their delays.
    fn names(&mut self) -> Result<(), ReadError> {
        let mut has_ended = false;
        for line in lines(self.source) {
            if line.is_empty() || line.starts_with('#') || line.starts_with("lola:") {
                continue;
            }
            match line {
                _ if has_ended => {
                    return Err(self
                        .error(line, "the path goes on after its cycle, so it is no single run"));
                }
                "===begin of cycle===" if self.path.cycle.is_none() => {
                    self.path.cycle = Some(self.path.steps.len())
                }
                "===end of cycle===" if self.path.cycle.is_some() => has_ended = true,
                _ if line.starts_with("===") => {
                    return Err(
                        self.error(line, "a path has one cycle, which begins and then ends")
                    );
                }
                _ => {
                    let names =
                        line.split_whitespace().filter_map(|word| word.split(['$', '@']).next());
                    names.filter(|name| !name.is_empty()).try_for_each(|name| self.step(name))?;
                }
            }
        }
        Ok(())
    }

    /// A counterexample of `selt`: states, with `-t1->` between them. The last may repeat an earlier one.
    fn tina(&mut self) -> Result<(), ReadError> {
        let (mut states, mut has_ended) = (FxHashMap::default(), false);
        for line in lines(self.source) {
            let arrow = line.strip_prefix('-').and_then(|rest| rest.strip_suffix("->"));
            if has_ended && (arrow.is_some() || tina_state(line).is_some()) {
                return Err(
                    self.error(line, "a second counterexample starts here: give one at a time")
                );
            }
            if let Some(state) = tina_state(line) {
                self.path.cycle = states.insert(state, self.path.steps.len());
                has_ended = self.path.cycle.is_some();
            } else if arrow.is_some_and(|label| label.contains("...")) {
                return Err(
                    self.error(line, "steps are left out here: tell selt `output fullproof;`")
                );
            } else if let Some(label) = arrow.filter(|label| !label.starts_with("L.")) {
                self.step(label.split_whitespace().next().unwrap_or(label))?;
            }
        }
        Ok(())
    }

    /// One `<trace>`, among whatever else the checker printed.
    fn tapaal(&mut self) -> Result<(), ReadError> {
        let text = self.source.text();
        let mut starts = text
            .match_indices("<trace")
            .map(|(at, _)| at)
            .filter(|&at| !text[at..].starts_with("<trace-"));
        let start = starts.next().unwrap_or(0);
        if let Some(second) = starts.next() {
            return Err(
                self.error(&text[second..], "a second trace starts here: give one at a time")
            );
        }
        let end = text.find("</trace>").map_or(text.len(), |at| at + "</trace>".len());
        let part = self.source.only(start..end.max(start));
        let tree = Tree::parse(&part)?;
        for element in tree.root().children() {
            match element.name() {
                "transition" => {
                    let name = element.required("id")?;
                    let number = self
                        .number(name)
                        .map_err(|message| element.point_at(ErrorKind::UnknownId, &message))?;
                    self.path.steps.push(number);
                }
                "loop" if self.path.cycle.is_none() => {
                    self.path.cycle = Some(self.path.steps.len())
                }
                "deadlock" | "delay" | "marking" => {}
                _ => return Err(element.unsupported()),
            }
        }
        Ok(())
    }

    fn step(&mut self, name: &str) -> Result<(), ReadError> {
        let offset = self.source.span(name).start as usize;
        let number = self
            .number(name)
            .map_err(|message| self.source.error(offset, ErrorKind::UnknownId, &message))?;
        self.path.steps.push(number);
        Ok(())
    }

    fn number(&self, name: &str) -> Result<u64, String> {
        self.numbered.transition(name).or_else(|| self.spelled.transition(name)).ok_or_else(|| {
            format!(
                "step {}: there is no transition `{name}`: {}",
                self.path.steps.len() + 1,
                self.numbered.range_of_transitions()
            )
        })
    }

    fn error(&self, at: &str, message: &str) -> ReadError {
        self.source.error(self.source.span(at).start as usize, ErrorKind::Invalid, message)
    }
}

/// Trimmed, whichever way they end.
fn lines(source: &Source) -> impl Iterator<Item = &str> {
    source.text().split(['\n', '\r']).map(str::trim)
}

/// The number in a line like `* [accepting] state 12: p1 p2`.
fn tina_state(line: &str) -> Option<u64> {
    let line =
        line.trim_start_matches(['*', ' ', '\t']).trim_start_matches("[accepting]").trim_start();
    line.strip_prefix("state ")?.split_once(':')?.0.parse().ok()
}
