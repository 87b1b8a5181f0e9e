//! The declarations and terms of PNML's symmetric nets. Each file adds its own methods to [`Terms`].

mod declarations;
mod operators;
mod symbols;
mod terms;

use rustc_hash::FxHashMap;

use super::draft::{Draft, LeftOut};
use super::labels::{count, label};
use crate::hlnet::{PlaceId, SortId, Term, TransitionId, VariableId};
use crate::source::ReadError;
use crate::xml::{Element, Located};

/// The net so far, and the ids that its declarations gave a meaning.
pub(super) struct Terms<'t> {
    pub draft: Draft,
    sorts: FxHashMap<&'t str, declarations::SortState<'t>>,
    symbols: symbols::Symbols<'t>,
    variables: FxHashMap<&'t str, VariableId>,
    expansion: operators::Expansion<'t>,
    /// The variables met in the last label, including any that an operator then ignored.
    pub variables_read: Vec<VariableId>,
}

impl<'t> Terms<'t> {
    pub fn new(draft: Draft, declarations: &[Element<'t>]) -> Result<Self, ReadError> {
        let (sorts, symbols, variables, expansion, variables_read) = Default::default();
        let mut terms = Self { draft, sorts, symbols, variables, expansion, variables_read };
        terms.declarations(declarations).map(|()| terms)
    }

    /// Adds a place of the sort that its label `type` gives.
    pub fn place(&mut self, element: Element<'t>, id: &str) -> Result<PlaceId, ReadError> {
        let sort =
            label(element, "type")?.map_or(Ok(SortId::DOT), |sort| self.sort(sort, None, 0))?;
        self.draft.builder.place(id, sort).at(element)
    }

    pub fn marking(&mut self, place: PlaceId, term: Element<'t>) -> Result<(), ReadError> {
        let marking = self.term(term, 0)?;
        self.draft.builder.marking(place, marking).at(term)
    }

    /// Adds the condition of `element`, and notes whether it has a player.
    pub fn guard(
        &mut self,
        element: Element<'t>,
        transition: TransitionId,
    ) -> Result<(), ReadError> {
        if count(element, "player", "player")?.is_some_and(|player| player != 0) {
            self.draft.leave_out(LeftOut::Players);
        }
        let Some(condition) = label(element, "condition")? else { return Ok(()) };
        let guard = self.term_of(transition, condition)?;
        self.draft.builder.guard(transition, guard).at(condition)
    }

    /// Reads a guard or an inscription. A variable that is only written as an argument that an
    /// operator ignores still belongs to the binding, so the guard is made to mention it.
    pub fn term_of(
        &mut self,
        transition: TransitionId,
        element: Element<'t>,
    ) -> Result<Term, ReadError> {
        self.variables_read.clear();
        let term = self.term(element, 0)?;
        self.draft.builder.keep_variables(transition, &self.variables_read, &term).at(element)?;
        Ok(term)
    }
}
