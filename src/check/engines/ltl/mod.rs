//! LTL by the emptiness of a product with a Büchi automaton (Vardi and Wolper 1986).
//!
//! The goals share one graph of markings, so each marking is expanded once for all of them.

mod couvreur;
mod lasso;
mod product;

use rustc_hash::FxHashMap;

use super::automata::Translation;
use super::exploration::{Exploration, Runs, Turn};
use crate::check::answer::{Means, Progress};
use crate::check::engine::{Engine, Report, Slice};
use crate::check::evidence::shown;
use crate::check::facts::{Evidence, Finding};
use crate::check::goal::{Goal, Job};
use crate::check::model::Model;
use crate::firing::TokenGame;
use crate::formula::claim::Claim;
use crate::system::Stop;
use couvreur::{Found, Search};

pub(super) struct Emptiness<'m> {
    exploration: Exploration<'m>,
    checks: FxHashMap<Goal, Check>,
}

pub(super) struct Check {
    translation: Translation,
    search: Option<Search>,
    /// Whether the verdict has been given with a lasso, or none is to be had.
    is_over: bool,
}

impl<'m> Emptiness<'m> {
    pub fn new(model: &'m Model<'m>, runs: Runs) -> Self {
        Self { exploration: Exploration::new(model, runs), checks: FxHashMap::default() }
    }
}

impl Engine for Emptiness<'_> {
    fn can_decide(&self, job: &Job) -> bool {
        matches!(job.goal, Goal::Ltl(..))
            && self.exploration.takes(&job.goal)
            && self
                .checks
                .get(&job.goal)
                .is_none_or(|it| !it.is_over && !it.translation.is_too_large())
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let is_open = |goal: &Goal| slice.jobs.iter().any(|job| job.goal == *goal);
        self.checks.retain(|goal, check| {
            is_open(goal) || check.is_over || check.translation.is_too_large()
        });
        let searched = self.exploration.take_turn(slice, |mut turn| {
            if turn.is_fresh {
                self.checks.values_mut().for_each(|check| check.search = None);
            }
            let outcome = turn.jobs.iter().enumerate().try_for_each(|(position, job)| {
                let Goal::Ltl(path, _) = &job.goal else { return Ok(()) };
                let check = self.checks.entry(job.goal.clone()).or_insert_with(|| Check::new(path));
                let steps = turn.end.saturating_sub(turn.graph.work())
                    / (turn.jobs.len() - position) as u64;
                check.go_on(&job.goal, &mut turn, steps.max(slice.steps / 64), slice, report)
            });
            if outcome.is_err() && !slice.cancel.is_cancelled() {
                self.checks.values_mut().for_each(|check| check.search = None);
            }
            outcome
        });
        report.steps += searched;
    }

    fn share(&self) -> u64 {
        self.exploration.share()
    }

    fn lemmas(&self) -> Vec<Claim> {
        let open = self.checks.values().filter(|check| !check.is_over);
        open.flat_map(|check| check.translation.lemmas()).collect()
    }

    fn obstacle(&self, goal: &Goal) -> Option<String> {
        let is_too_large =
            self.checks.get(goal).is_some_and(|check| check.translation.is_too_large());
        let too_large =
            is_too_large.then(|| "the automaton of the formula is too large".to_owned());
        too_large.or_else(|| self.exploration.obstacle(goal))
    }

    fn add_progress(&self, progress: &mut Progress) {
        progress.markings += self.exploration.markings();
    }
}

impl Check {
    pub fn new(path: &Claim) -> Self {
        Self { translation: Translation::new(path.clone()), search: None, is_over: false }
    }

    pub fn go_on(
        &mut self,
        goal: &Goal,
        turn: &mut Turn<'_, '_>,
        steps: u64,
        slice: &Slice<'_>,
        report: &mut Report,
    ) -> Result<(), Stop> {
        if self.translation.update(slice, &mut report.steps) {
            self.search = None;
        }
        let Some(automaton) = &self.translation.automaton else { return Ok(()) };
        let search = self.search.get_or_insert_with(|| Search::new(automaton, &slice.model.memory));
        let end = turn.graph.work() + steps;
        let Some(found) = search.go_on(turn.graph, end)? else { return Ok(()) };
        let is_inhabited = !matches!(found, Found::Nothing);
        let run = match &found {
            Found::Nothing => None,
            Found::Lasso(walk) => turn.graph.sequence(walk)?,
            // The steps may not show by themselves that every continuation will do. A lasso then has to.
            Found::Prefix(walk) => turn.graph.sequence(walk)?.filter(|run| {
                matches!(
                    shown(goal, run, &mut TokenGame::new(&slice.model.rules)),
                    Ok(Ok(Some(true)))
                )
            }),
        };
        if run.is_some() || !matches!(found, Found::Prefix(_)) {
            (self.is_over, self.search) = (true, None);
        }
        let mut evidence = Evidence { run, ..turn.evidence(Means::Automaton) };
        if !is_inhabited {
            evidence.include(&self.translation.used);
        }
        report.add(goal, Finding::Holds(is_inhabited), evidence);
        Ok(())
    }
}
