//! When and how often transitions fire, in a stochastic net.

use super::{Atom, Net, Quantity, Term, TransitionId};

/// How a binding of a transition competes with the others that are enabled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Timing {
    /// It fires after a delay that is exponentially distributed.
    Exponential {
        /// The rate of one server.
        rate: Quantity,
        /// An integer: how many firings can be under way at once. `None` is no limit.
        servers: Option<Term>,
    },
    /// It fires at once. Chances are in proportion to this weight.
    Immediate(Quantity),
    /// The density of its delay.
    General(Quantity),
    /// A function of the user's own, whose text starts with `FN:`.
    Custom(String),
}

/// A constant or a template, which solvers let their users change.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameter {
    pub name: String,
    pub value: super::Value,
}

/// What a net says beyond what can fire.
#[derive(Clone, Debug, Default)]
pub(crate) enum Stochastics {
    #[default]
    Defaults,
    /// The file has them, and they were not asked for.
    Unread,
    Read {
        timings: Vec<Timing>,
        parameters: Vec<Parameter>,
    },
}

impl Quantity {
    /// The default of rates and weights.
    pub(crate) const ONE: Self = Self::Leaf(Atom::Real(1.0));
}

impl Net {
    /// The rate or weight of a transition, if the net was read
    /// [with its rates](crate::input::ReadOptions::with_rates) and has any.
    pub fn timing(&self, transition: TransitionId) -> Option<&Timing> {
        match &self.stochastics {
            Stochastics::Read { timings, .. } => Some(&timings[transition.0]),
            Stochastics::Defaults | Stochastics::Unread => None,
        }
    }

    /// Only an immediate transition can have a priority.
    pub(crate) fn default_timing(&self, transition: TransitionId) -> Timing {
        match self[transition].priority {
            0 => Timing::Exponential { rate: Quantity::ONE, servers: None },
            _ => Timing::Immediate(Quantity::ONE),
        }
    }

    pub(crate) fn parameters(&self) -> &[Parameter] {
        match &self.stochastics {
            Stochastics::Read { parameters, .. } => parameters,
            Stochastics::Defaults | Stochastics::Unread => &[],
        }
    }
}
