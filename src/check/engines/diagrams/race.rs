//! Several orders of the levels compete, and the first to finish saturation stays.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::assignment::Assignment;
use super::fibre::{Fibre, Outcome};
use crate::budget::Cancel;
use crate::check::model::Model;
use crate::mdd::{Halt, Recipe};
use crate::system::plain::PlainNet;
use crate::tuning::{FAR_BEHIND, FIRST_TURN, LAGGARD_PENALTY, STEPS_A_NODE_FOR_AN_ORDER};

pub(super) struct Race {
    pub net: Arc<PlainNet>,
    products: Option<Vec<Range<usize>>>,
    /// Those that have not been started, the next one last.
    recipes: Vec<Recipe>,
    /// The digests of the orders that have been.
    started: FxHashSet<u64>,
    runners: Vec<Runner>,
    /// The steps since the last start.
    recent: u64,
    /// Why the last order has ended.
    halt: Halt,
}

struct Runner {
    fibre: Fibre,
    share: u64,
}

impl Race {
    pub fn new(net: Arc<PlainNet>, products: Option<Vec<Range<usize>>>, model: &Model<'_>) -> Self {
        let recipes = Recipe::all(model.net, &net).into_iter().rev().collect();
        let (started, runners) = Default::default();
        Self { net, products, recipes, started, runners, recent: 0, halt: Halt::Memory }
    }

    pub fn is_won(&self) -> bool {
        self.runners.iter().any(|runner| runner.fibre.is_saturated())
    }

    /// Why, if all orders have ended.
    pub fn failure(&self) -> Option<Halt> {
        (self.runners.is_empty() && self.recipes.is_empty()).then_some(self.halt)
    }

    /// Lets one order work, for at most about so many steps.
    pub fn turn(
        &mut self,
        open: &[Assignment],
        steps: u64,
        cancel: &Cancel,
        model: &Model<'_>,
    ) -> Outcome {
        let preparation = self.start_another(model);
        let Some(at) = self.next() else { return Outcome::default() };
        let steps = steps.min(FIRST_TURN.max(self.runners[at].fibre.work / 8));
        let mut outcome = self.runners[at].fibre.resume(open, steps, cancel);
        self.recent += outcome.steps;
        outcome.steps += preparation;
        if let Some(halt) = outcome.halt {
            self.halt = halt;
            self.runners.remove(at);
        } else if self.runners[at].fibre.is_saturated() {
            self.runners = vec![self.runners.swap_remove(at)];
            self.recipes.clear();
        }
        outcome
    }

    /// A start costs more on a larger net, so there the others get further before it. Gives its steps.
    fn start_another(&mut self, model: &Model<'_>) -> u64 {
        let nodes = (self.net.initial.len() + self.net.events.len()) as u64;
        let is_due = self.runners.is_empty() || self.recent >= STEPS_A_NODE_FOR_AN_ORDER * nodes;
        let Some(recipe) = self.recipes.pop_if(|_| is_due) else { return 0 };
        let (order, steps) = recipe.order(&self.net);
        if self.started.insert(FxBuildHasher.hash_one(&order)) {
            let fibre = Fibre::start(order, &self.net, self.products.clone(), model);
            self.runners.extend(fibre.map(|fibre| Runner { fibre, share: recipe.share() }));
            self.recent = 0;
        }
        steps
    }

    /// The markings found so far say nothing of who will win: a good order finds most of them at its very end.
    fn next(&self) -> Option<usize> {
        let best = self.runners.iter().map(|runner| runner.fibre.progress).fold(0.0, f64::max);
        let load = |Runner { fibre, share }: &Runner| {
            let penalty = if fibre.progress + FAR_BEHIND < best { LAGGARD_PENALTY } else { 1 };
            fibre.work * penalty / share
        };
        (0..self.runners.len()).min_by_key(|&at| load(&self.runners[at]))
    }
}
