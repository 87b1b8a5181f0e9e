//! What a well-typed term stands for.
//!
//! The macros name each class of terms as a pattern. A `match` that uses them in place of `_` stops
//! compiling when a term is added, until that term is put in its class here.

use super::{Net, SortId, Term};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// A condition is a colour too.
    Colour,
    Multiset,
    Number,
}

/// The colours that are neither a tuple nor a condition.
macro_rules! scalar_terms {
    () => {
        Term::Constant(..)
            | Term::Variable(_)
            | Term::Successor(_)
            | Term::Predecessor(_)
            | Term::ElementOf(..)
            | Term::Component(..)
    };
}

macro_rules! condition_terms {
    () => {
        Term::And(_)
            | Term::Or(_)
            | Term::Not(_)
            | Term::Imply(..)
            | Term::Compare(..)
            | Term::Contains(..)
    };
}

/// The multisets that are no tuple.
macro_rules! multiset_terms {
    () => {
        Term::Members(..)
            | Term::All(_)
            | Term::Empty(_)
            | Term::Times(..)
            | Term::Add(_)
            | Term::Subtract(_)
            | Term::Stretch(..)
            | Term::Difference(..)
            | Term::Filter(..)
    };
}

macro_rules! number_terms {
    () => {
        Term::Number(_)
            | Term::ValueOf(_)
            | Term::Cardinality(_)
            | Term::CardinalityOf(..)
            | Term::Arithmetic(..)
            | Term::Function(..)
            | Term::Position(_)
            | Term::If(_)
    };
}

pub(crate) use {condition_terms, multiset_terms, number_terms, scalar_terms};

impl Term {
    pub(crate) fn class(&self) -> Class {
        match self {
            Term::Tuple(parts) if parts.iter().any(|part| part.class() == Class::Multiset) => {
                Class::Multiset
            }
            Term::Tuple(_) | scalar_terms!() | condition_terms!() => Class::Colour,
            multiset_terms!() => Class::Multiset,
            number_terms!() => Class::Number,
        }
    }

    /// Unlike [`Self::class`], this is safe at any depth.
    pub(crate) fn is_number(&self) -> bool {
        matches!(self, number_terms!())
    }
}

impl Net {
    /// The scalar sorts that make up the colours of a checked term. A number has none.
    pub(crate) fn shape_of(&self, term: &Term) -> Vec<SortId> {
        let of_sort = |sort: SortId| self[sort].components.clone();
        match term {
            Term::Constant(sort, _)
            | Term::ElementOf(sort, _)
            | Term::Stretch(sort, ..)
            | Term::Component(_, sort)
            | Term::All(sort)
            | Term::Empty(sort) => of_sort(*sort),
            Term::Variable(variable) => of_sort(self[*variable].sort),
            Term::Members(partition, _) => of_sort(self.partitioned(*partition)),
            Term::Successor(inner)
            | Term::Predecessor(inner)
            | Term::Times(_, inner)
            | Term::Difference(inner, _)
            | Term::Filter(inner, _) => self.shape_of(inner),
            Term::Add(operands) | Term::Subtract(operands) => self.shape_of(&operands[0]),
            Term::Tuple(parts) => parts.iter().flat_map(|part| self.shape_of(part)).collect(),
            condition_terms!() => vec![SortId::BOOL],
            number_terms!() => Vec::new(),
        }
    }
}
