//! The P/T net of a stochastic net, with a rate or a weight for each binding.
//!
//! ```
//! use mcc_unfold::format::{self, Project, WriteOptions};
//! use mcc_unfold::input::{self, ReadOptions};
//! use mcc_unfold::rates::Rates;
//! use mcc_unfold::trace::Origins;
//!
//! let model = input::read_file("examples/repair.PNPRO", &ReadOptions::default().with_rates())?;
//! let rates = Rates::new(&model.net)?;
//! let binding = Origins::new(rates.unfolding()).transition(2)?.expect("it has a third transition");
//! assert_eq!(binding.display(&model.net).to_string(), "fail m=m3");
//! assert_eq!(rates.get(&binding).and_then(|rate| rate.value), Some(0.75));
//!
//! format::write(&Project::new(&rates), rates.unfolding(), std::io::sink(), &WriteOptions::default())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clashes;
mod error;
mod law;
mod names;
mod pattern;
mod scene;
mod span;
mod text;
mod verify;
mod words;

pub use error::RateError;

pub(crate) use law::{Kind, Law, Outcome};
pub(crate) use names::LongNames;
pub(crate) use scene::Scene;
pub(crate) use text::Dialect;
pub(crate) use words::Words;

use crate::budget::{Budget, steps};
use crate::hlnet::{Net, Stochastics};
use crate::trace::Binding;
use crate::unfold::Unfolding;

/// Its source prints a rate with six decimals.
const LOST_IN_EPIMOD: f64 = 5e-7;

/// An unfolding that keeps what rates need, and whose rates have all been checked.
///
/// Each binding is a transition and each colour a place, in GreatSPN's order. Nothing is pruned.
pub struct Rates<'n> {
    unfolding: Unfolding<'n>,
    pub(crate) names: LongNames,
    /// One for each coloured transition.
    pub(crate) laws: Vec<Law>,
}

/// The rate, weight or distribution of one binding.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rate {
    /// `None` if only the net's consumer can evaluate it.
    pub value: Option<f64>,
    /// As GreatSPN reads it: a number, a constant, or an expression without colours.
    pub text: String,
    /// How many firings can be under way at once. `None` is no limit.
    pub servers: Option<u64>,
}

impl<'n> Rates<'n> {
    /// Unfolds a net. Without rates of its own, it gets GreatSPN's defaults: all are 1, and a
    /// transition with a priority is immediate.
    pub fn new(net: &'n Net) -> Result<Self, RateError> {
        if matches!(net.stochastics, Stochastics::Unread) {
            return Err(RateError::Unread);
        }
        let unfolding = Unfolding::literal(net)?;
        let (net, mut budget) = (unfolding.net(), Budget::new(steps::SEARCH));
        let (mut laws, mut names) = (Vec::new(), LongNames::new(&unfolding));
        for transition in net.transitions() {
            let law = Law::new(net, transition, &mut budget);
            let least = verify::all_bindings(&law, transition, &unfolding, &mut budget)?;
            if least <= LOST_IN_EPIMOD {
                names.notes.push(format!(
                    "transition `{}` has the rate {least}, which epimod rounds to 0: use a longer unit of time",
                    net[transition].id
                ));
            }
            laws.push(law);
        }
        Ok(Self { names, unfolding, laws })
    }

    /// The P/T net.
    pub fn unfolding(&self) -> &Unfolding<'n> {
        &self.unfolding
    }

    /// `None` if it has no usable rate, which can only be if its guard does not hold.
    pub fn get(&self, binding: &Binding) -> Option<Rate> {
        let (law, values) =
            (&self.laws[binding.transition.0], binding.scalars(self.unfolding.net()));
        Scene::at(&values.raw, |scene| {
            verify::one_binding(law, scene).ok()?;
            let outcome = law.outcome(scene, &self.names, Dialect::Editor);
            let servers = law.servers(scene);
            Some(Rate {
                value: outcome.value(),
                text: outcome.into_text(&self.names, Dialect::Editor),
                servers,
            })
        })
    }

    /// One sentence for each coloured node that cannot have the names that GreatSPN would give it,
    /// since they would not all be distinct, and for each transition with a rate too small for epimod.
    pub fn notes(&self) -> &[String] {
        &self.names.notes
    }
}
