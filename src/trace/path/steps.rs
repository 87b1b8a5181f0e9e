//! What the readers of all checkers' paths share.

use crate::source::{ErrorKind, ReadError, Source};
use crate::trace::Lookup;
use crate::unfold::{Naming, Unfolding};

/// The steps that have been read so far.
pub(super) struct Steps<'s> {
    pub source: &'s Source,
    numbered: Lookup<'s>,
    spelled: Lookup<'s>,
    pub numbers: Vec<u64>,
    pub cycle: Option<usize>,
}

impl<'s> Steps<'s> {
    pub fn new(source: &'s Source, unfolding: &'s Unfolding<'s>) -> Self {
        let [numbered, spelled] =
            [Naming::Structured, Naming::Spelled].map(|naming| Lookup::new(unfolding, naming));
        Self { source, numbered, spelled, numbers: Vec::new(), cycle: None }
    }

    /// Adds the transition that a piece of the source names.
    pub fn add(&mut self, name: &str) -> Result<(), ReadError> {
        let offset = self.source.span(name).start as usize;
        self.add_named(name)
            .map_err(|message| self.source.error(offset, ErrorKind::UnknownId, &message))
    }

    pub fn add_named(&mut self, name: &str) -> Result<(), String> {
        let Some(number) = self.numbered.transition(name).or_else(|| self.spelled.transition(name))
        else {
            let (step, range) = (self.numbers.len() + 1, self.numbered.range_of_transitions());
            return Err(format!("step {step}: there is no transition `{name}`: {range}"));
        };
        self.numbers.push(number);
        Ok(())
    }

    /// Adds the names on a line, without the delays of TINA's scenarios.
    pub fn add_line(&mut self, line: &str) -> Result<(), ReadError> {
        let names = line.split_whitespace().filter_map(|word| word.split(['$', '@']).next());
        names.filter(|name| !name.is_empty()).try_for_each(|name| self.add(name))
    }

    pub fn begin_cycle(&mut self, at: &str) -> Result<(), ReadError> {
        match self.cycle.replace(self.numbers.len()) {
            None => Ok(()),
            Some(_) => Err(self.error(at, "a path has one cycle, and a second starts here")),
        }
    }

    pub fn error(&self, at: &str, message: &str) -> ReadError {
        self.source.error(self.source.span(at).start as usize, ErrorKind::Invalid, message)
    }

    pub fn second_path(&self, at: &str) -> ReadError {
        self.error(at, "a second path starts here: give one at a time")
    }

    /// `advice` says how to ask the checker for a path.
    pub fn no_path(&self, verdict: &str, advice: &str) -> ReadError {
        self.error(verdict, &format!("this is the verdict `{verdict}` with no path: {advice}"))
    }
}

/// Those that are not blank, trimmed, whichever way they end.
pub(super) fn lines(source: &Source) -> impl Iterator<Item = &str> {
    source.text().split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty())
}
