//! The lines of a typed net, as they are written.

use super::syntax::{Expr, Name};

pub(crate) enum Declaration {
    Version(Expr),
    Net(Name),
    Parameter(Parameter),
    Sort(Name, SortDefinition),
    Subset {
        name: Name,
        sort: Expr,
        tokens: Vec<Expr>,
    },
    Places(Places),
    Transition {
        node: Node,
        variables: Vec<Variables>,
        clauses: Vec<Clause>,
    },
    /// More of the transition above.
    Clauses(Vec<Clause>),
    Final(Vec<Expr>),
}

pub(crate) struct Parameter {
    pub name: Name,
    pub value: Expr,
    /// Where the value stands in its line.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "only `mcc text` rewrites a value")
    )]
    pub span: std::ops::Range<usize>,
}

pub(crate) enum SortDefinition {
    Colours { is_cyclic: bool, colours: Expr },
    Partition { of: Expr, elements: Vec<(Name, Expr)> },
}

pub(crate) struct Node {
    pub id: Name,
    pub drawn_as: Option<Name>,
}

pub(crate) struct Places {
    pub nodes: Vec<Node>,
    pub sort: Option<Expr>,
    pub tokens: Vec<Expr>,
    pub capacities: Vec<Capacity>,
}

pub(crate) struct Capacity {
    pub most: Expr,
    pub colour: Option<Expr>,
    pub is_tested_first: bool,
}

pub(crate) struct Variables {
    pub names: Vec<Name>,
    pub sort: Expr,
}

pub(crate) enum Clause {
    Arcs(Verb, Vec<Expr>),
    If(Expr),
    Priority(Expr),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verb {
    Takes,
    Gives,
    Reads,
    Unless,
}

/// What only the terms of a net have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    All,
    None,
    Dot,
    /// `@2`
    Component,
    /// `{a, 2*b}`
    List,
    /// `a..b`
    Span,
    /// `s{1..N}`, of a name and what is in the braces.
    Numbered,
    /// `tokens[condition]`
    Filter,
    In,
    /// Among the factors of a product, one after `/`, and one after `mod`.
    Divisor,
    Modulus,
}
