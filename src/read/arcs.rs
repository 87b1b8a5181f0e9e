//! The kinds of arc that editors draw, and which way each may lead.

use crate::hlnet::{Arc, ArcKind, NetBuilder, Node, PlaceId, Term, TransitionId};
use crate::source::{ErrorKind, ReadError};
use crate::xml::{Element, Located};

/// What an arc's type says that it does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Normal,
    /// GreatSPN's inhibitor.
    TestsEachColour,
    /// That of TAPAAL and ProM.
    TestsTotal,
    /// Any token blocks, whatever the arc weighs and whichever way it is saved.
    Blocks,
    /// It takes its tokens and gives them back, whichever way it is saved.
    Both,
    /// It needs its tokens and takes none. Beside a plain arc, the larger need counts.
    Needs,
}

impl Role {
    pub fn inhibits(self) -> bool {
        matches!(self, Self::TestsEachColour | Self::TestsTotal | Self::Blocks)
    }

    /// The role that `word` names, in a tool whose inhibitors have the role `inhibitor`.
    pub fn named(word: &str, inhibitor: Self, at: Element<'_>) -> Result<Self, ReadError> {
        match word {
            "normal" => Ok(Self::Normal),
            "inhibitor" | "tapnInhibitor" => Ok(inhibitor),
            other => Err(Self::unsupported(other, at)),
        }
    }

    pub fn unsupported(word: &str, at: Element<'_>) -> ReadError {
        at.error(ErrorKind::Unsupported, &format!("`{word}` arcs are not supported"))
    }
}

/// An arc whose ends are known.
#[derive(Clone, Copy)]
pub(super) struct Link<'t> {
    pub element: Element<'t>,
    pub transition: TransitionId,
    pub place: PlaceId,
    kind: ArcKind,
}

impl<'t> Link<'t> {
    /// The direction is taken from the ends.
    pub fn new(
        element: Element<'t>,
        source: Node,
        target: Node,
        role: Role,
    ) -> Result<Self, ReadError> {
        let (transition, place, kind) = match (source, target, role) {
            (Node::Transition(transition), Node::Place(place), Role::Both) => {
                (transition, place, ArcKind::Input)
            }
            (Node::Transition(transition), Node::Place(place), Role::Blocks) => {
                (transition, place, ArcKind::Inhibitor)
            }
            (Node::Place(from), Node::Transition(to), _) if !role.inhibits() => {
                (to, from, ArcKind::Input)
            }
            (Node::Place(from), Node::Transition(to), _) => (to, from, ArcKind::Inhibitor),
            (Node::Transition(from), Node::Place(to), Role::Normal) => (from, to, ArcKind::Output),
            (.., Role::Normal | Role::Both) => {
                return Err(element.invalid("an arc must join a place and a transition"));
            }
            (.., Role::Needs) => {
                return Err(element.invalid("a test arc must lead from a place to a transition"));
            }
            _ => {
                return Err(
                    element.invalid("an inhibitor arc must lead from a place to a transition")
                );
            }
        };
        Ok(Self { element, transition, place, kind })
    }

    pub fn is_input(self) -> bool {
        self.kind == ArcKind::Input
    }

    /// For an input arc: takes these tokens, and gives them back.
    pub fn borrow(self, tokens: Term, builder: &mut NetBuilder) -> Result<(), ReadError> {
        self.carry(tokens.clone(), builder)?;
        Self { kind: ArcKind::Output, ..self }.carry(tokens, builder)
    }

    pub fn carry(self, inscription: Term, builder: &mut NetBuilder) -> Result<(), ReadError> {
        builder.arc(self.transition, self.kind, Arc::new(self.place, inscription)).at(self.element)
    }

    /// Like [`Self::carry`] for a term that has its own element, and that a later error may name by `id`.
    pub fn carry_term(
        self,
        inscription: Term,
        at: Element<'_>,
        id: Option<&str>,
        builder: &mut NetBuilder,
    ) -> Result<(), ReadError> {
        let arc = Arc { id: id.map(|id| Box::new(id.into())), ..Arc::new(self.place, inscription) };
        builder.arc(self.transition, self.kind, arc).at(at)
    }

    pub fn test_total(self, weight: i64, builder: &mut NetBuilder) -> Result<(), ReadError> {
        builder.total_inhibitor(self.transition, self.place, weight).at(self.element)
    }
}
