//! What the names of a typed net stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Read, Reader};
use crate::formula::text::syntax::{Name, Problem};
use crate::hlnet::{Series, SortId, Term, VariableId};
use crate::source::{ErrorKind, no_such};

#[derive(Default)]
pub(super) struct Scope {
    /// Parameters, sorts and subsets.
    pub declared: FxHashMap<String, Meaning>,
    /// By prefix, each with its sort and its first colour.
    pub constants: FxHashMap<String, Vec<(Series, SortId, u64)>>,
    pub cyclic: FxHashSet<SortId>,
    /// The variables so far that have each name and sort.
    pub all_variables: FxHashMap<(String, SortId), Vec<VariableId>>,
    pub rule: Rule,
    /// The components of the token that a filter tests.
    pub filtered: Vec<SortId>,
    pub copied_terms: usize,
}

/// What belongs to the transition at hand.
#[derive(Default)]
pub(super) struct Rule {
    pub variables: Vec<Variable>,
    /// The conditions under which no colour leaves its sort, each with its position.
    pub in_range: Vec<(Term, usize)>,
    /// Variables that stand for the value of a number. `None` where there can be no such.
    pub values: Option<Vec<(Term, VariableId)>>,
}

pub(super) struct Variable {
    pub name: Name,
    pub id: VariableId,
    pub is_used: bool,
}

pub(super) enum Meaning {
    Parameter(i64),
    Sort(SortId),
    Subset(SortId, Term),
    /// Its declaration is wrong, which has been said.
    Broken,
}

/// What a name in a term stands for.
pub(super) enum Found<'f> {
    Variable(usize),
    Declared(&'f Meaning),
    Constant(SortId, u64),
}

pub(super) fn said_already(at: usize) -> Problem {
    Problem::invalid(at, "")
}

impl Reader<'_> {
    pub(super) fn declare(
        &mut self,
        name: &Name,
        meaning: impl FnOnce(&mut Self) -> Read<Meaning>,
    ) -> Read<()> {
        if self.scope.declared.contains_key(&name.text) {
            return Err(Problem::invalid(name.at, format!("`{}` is declared twice", name.text)));
        }
        let (meaning, outcome) = match meaning(self) {
            Ok(meaning) => (meaning, Ok(())),
            Err(problem) => (Meaning::Broken, Err(problem)),
        };
        self.scope.declared.insert(name.text.clone(), meaning);
        outcome
    }
}

impl Scope {
    /// A variable goes first, then a constant of the `expected` sort, then what is declared, and then any
    /// other constant that only one sort has.
    pub fn find(&self, name: &str, expected: Option<SortId>) -> Option<Found<'_>> {
        if let Some(at) = self.rule.variables.iter().position(|it| it.name.text == name) {
            return Some(Found::Variable(at));
        }
        let constants = self.constants_called(name);
        let constant = |&(sort, colour): &(SortId, u64)| Found::Constant(sort, colour);
        let declared = self.declared.get(name).filter(|it| !matches!(it, Meaning::Sort(_)));
        let own = constants.iter().find(|it| Some(it.0) == expected).map(constant);
        own.or(declared.map(Found::Declared))
            .or(constants.first().filter(|_| constants.len() == 1).map(constant))
    }

    pub fn constants_called(&self, name: &str) -> Vec<(SortId, u64)> {
        let digits = name.bytes().rev().take(20).take_while(u8::is_ascii_digit).count();
        let series =
            (0..=digits).filter_map(|it| self.constants.get(&name[..name.len() - it])).flatten();
        series
            .filter_map(|(series, sort, first)| Some((*sort, first + series.index_of(name)?)))
            .collect()
    }

    pub fn unknown(&self, name: &str, at: usize) -> Problem {
        if self.constants_called(name).len() > 1 {
            return Problem::invalid(
                at,
                format!("several sorts have a `{name}`: say which, as in `Sort({name})`"),
            );
        }
        if let Some(Meaning::Sort(_)) = self.declared.get(name) {
            return Problem::invalid(
                at,
                format!("`{name}` is a sort: its colours are `all`, or `{name}(all)`"),
            );
        }
        // A constant of a sort that could not be declared is not worth another error.
        if self.declared.values().any(|it| matches!(it, Meaning::Broken)) {
            return said_already(at);
        }
        let ends = self
            .constants
            .values()
            .flatten()
            .flat_map(|it| [it.0.name(0), it.0.name(it.0.len() - 1)]);
        let ends: Vec<_> = ends.collect();
        let variables = self.rule.variables.iter().map(|it| it.name.text.as_str());
        let known = variables
            .chain(self.declared.keys().map(String::as_str))
            .chain(ends.iter().map(|it| &**it));
        let message = no_such("variable, constant or parameter", name, known.chain(["all"]));
        Problem::new(at, ErrorKind::UnknownId, message)
    }
}
