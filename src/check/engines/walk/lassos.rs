//! Walks in the product with a Büchi automaton, for a run that settles a formula of LTL or CTL by itself
//! (Grosu and Smolka 2005, *Monte Carlo Model Checking*).
//!
//! A walk heads for the condition of an edge that leads towards acceptance. A step that no edge can
//! follow is taken back. Markings are told apart by their digests, so a run counts only after a replay.

use rustc_hash::FxHashMap;

use super::strategy::length_of;
use super::walker::Walker;
use crate::buchi::Automaton;
use crate::check::answer::{Means, Progress};
use crate::check::approximate::on_one_run;
use crate::check::engine::{Engine, Report, Slice};
use crate::check::engines::automata::Translation;
use crate::check::evidence::shown;
use crate::check::facts::{Evidence, Finding};
use crate::check::goal::{Goal, Job};
use crate::check::model::Model;
use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::claim::Claim;
use crate::system::Sequence;
use crate::tuning::{MOST_APPROXIMATING_ATOMS, RETRIES, SHORTEST_RUN, USUAL_SHARE};

pub(in crate::check) struct Lassos {
    walker: Walker,
    /// For replays.
    game: TokenGame,
    /// For each goal, the verdicts that one run can show.
    targets: FxHashMap<Goal, Vec<Target>>,
    steps: u64,
}

struct Target {
    /// Of the runs that show the verdict.
    translation: Translation,
    runs: u64,
    work: u64,
}

/// The automaton's side of a run.
struct Observer<'a> {
    automaton: &'a Automaton,
    state: usize,
    /// The position of the edge that the walk heads for, and whether the walk is told of it.
    wanted: usize,
    is_guiding: bool,
    letter: Vec<bool>,
    /// The first position of each digest and state.
    visits: FxHashMap<(u64, usize), usize>,
    /// The promises that have been made by every edge since `accepting` was last moved.
    pending: u64,
    /// A cycle that starts no later than this is accepting, and where the next such stretch has started.
    accepting: Option<usize>,
    stretch: usize,
}

impl Engine for Lassos {
    fn can_decide(&self, job: &Job) -> bool {
        matches!(job.goal, Goal::Ctl(..) | Goal::Ltl(..))
            && self.targets.get(&job.goal).is_none_or(|targets| !targets.is_empty())
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let mut open: Vec<_> = slice.jobs.iter().map(|job| &job.goal).collect();
        self.targets.retain(|goal, targets| targets.is_empty() || open.contains(&goal));
        for &goal in &open {
            let targets = self.targets.entry(goal.clone()).or_insert_with(|| Target::all_of(goal));
            for target in targets.iter_mut() {
                target.translation.update(slice, &mut report.steps);
            }
            targets.retain(|target| {
                target.translation.automaton.as_ref().is_some_and(|it| !it.is_empty())
            });
        }
        self.walker.game.heed(slice.cancel);
        self.game.heed(slice.cancel);
        let mut targets = std::mem::take(&mut self.targets);
        while report.steps < slice.steps && !slice.cancel.is_cancelled() {
            let all = targets
                .iter_mut()
                .flat_map(|(goal, targets)| targets.iter_mut().map(move |it| (goal, it)));
            let Some((goal, target)) =
                all.filter(|(goal, _)| open.contains(goal)).min_by_key(|it| it.1.work)
            else {
                break;
            };
            // A run is never left half done, so it is the turn of this target until the slice is used.
            let (start, share) = (self.work_done(), slice.steps / (2 * slice.jobs.len() as u64));
            while self.work_done() - start <= share
                && open.contains(&goal)
                && !slice.cancel.is_cancelled()
            {
                if let Ok(Some((verdict, run))) = self.run(goal, target) {
                    report.add(goal, Finding::Holds(verdict), Evidence::of(Means::Walk, Some(run)));
                    open.retain(|&other| other != goal);
                }
            }
            target.work += self.work_done() - start;
            report.steps += self.work_done() - start;
        }
        self.targets = targets;
    }

    fn share(&self) -> u64 {
        2 * USUAL_SHARE
    }

    fn tires(&self) -> bool {
        true
    }

    fn add_progress(&self, progress: &mut Progress) {
        progress.steps += self.steps;
    }
}

impl Target {
    fn all_of(goal: &Goal) -> Vec<Self> {
        let paths = match goal {
            Goal::Ltl(path, _) => vec![path.clone()],
            Goal::Ctl(claim, _) if claim.atoms() <= MOST_APPROXIMATING_ATOMS => {
                vec![on_one_run(claim, true), on_one_run(claim, false)]
            }
            _ => Vec::new(),
        };
        paths
            .into_iter()
            .map(|path| Self { translation: Translation::new(path), runs: 0, work: 0 })
            .collect()
    }
}

impl Lassos {
    pub fn new(model: &Model<'_>, seed: u64) -> Self {
        let (walker, game) = (Walker::new(&model.rules, seed), TokenGame::new(&model.rules));
        Self { walker, game, targets: FxHashMap::default(), steps: 0 }
    }

    fn work_done(&self) -> u64 {
        self.walker.game.machine.work + self.game.machine.work
    }

    fn run(&mut self, goal: &Goal, target: &mut Target) -> Result<Option<(bool, Sequence)>, Fault> {
        let Some(automaton) = &target.translation.automaton else { return Ok(None) };
        target.runs += 1;
        let patience = length_of(target.runs, SHORTEST_RUN) as usize;
        if self.walker.rng.u32(..4) == 0 {
            let cube = self.walker.rng.choice(automaton.cubes());
            return self.free_run(goal, cube.map(|cube| automaton.claim(&cube)), patience);
        }
        let mut observer = Observer::new(automaton, &mut self.walker);
        // A candidate takes a replay, so the run must have grown by a share in between.
        let (mut next_candidate, mut retries) = (0, 0);
        loop {
            let (length, walker) = (self.walker.run.len(), &mut self.walker);
            let Some(edge) = observer.choose(walker)? else {
                if length == 0 || retries == RETRIES {
                    return Ok(None);
                }
                retries += 1;
                walker.undo()?;
                walker.step()?;
                continue;
            };
            retries = 0;
            let cycle = observer.visit(walker.game.digest, length);
            observer.take(edge, walker);
            let is_settled = automaton.states[observer.state].is_universal;
            if (cycle.is_some() || is_settled) && length >= next_candidate {
                next_candidate = length + length / 4;
                if let Some(found) = self.confirmed(goal, cycle)? {
                    return Ok(Some(found));
                }
            }
            if self.walker.is_stuck(patience) {
                return Ok(None);
            }
            self.steps += 1;
            if !self.walker.step()? {
                return self.confirmed(goal, None);
            }
        }
    }

    /// Heads for the condition of any edge, and is judged only at its end. A run that follows the automaton
    /// may take an easy edge too early, and never come near a rare condition behind it.
    fn free_run(
        &mut self,
        goal: &Goal,
        aim: Option<Claim>,
        patience: usize,
    ) -> Result<Option<(bool, Sequence)>, Fault> {
        let walker = &mut self.walker;
        walker.restart(aim);
        while !walker.is_stuck(patience) && walker.step()? {
            self.steps += 1;
        }
        self.confirmed(goal, None)
    }

    fn confirmed(
        &mut self,
        goal: &Goal,
        cycle: Option<usize>,
    ) -> Result<Option<(bool, Sequence)>, Fault> {
        let mut run = self.walker.run.clone();
        run.cycle = cycle;
        let verdict = shown(goal, &run, &mut self.game)?.ok().flatten();
        Ok(verdict.map(|verdict| (verdict, run)))
    }
}

impl<'a> Observer<'a> {
    /// Starts a new run of the walker.
    fn new(automaton: &'a Automaton, walker: &mut Walker) -> Self {
        let mut observer = Self {
            automaton,
            state: 0,
            wanted: 0,
            is_guiding: walker.rng.u32(..3) > 0,
            letter: Vec::new(),
            visits: FxHashMap::default(),
            pending: u64::MAX,
            accepting: None,
            stretch: 0,
        };
        walker.restart(None);
        observer.aim(walker);
        observer
    }

    /// The lower, the more an edge does for acceptance.
    fn cost(&self, position: usize) -> u32 {
        let edge = &self.automaton.states[self.state].edges[position];
        let distance = self.automaton.states[edge.target as usize].distance;
        if distance > 0 {
            u64::BITS + distance
        } else {
            (edge.promises & self.pending).count_ones()
        }
    }

    /// One of the best among these edges, and now and then any.
    fn best(&self, positions: impl Iterator<Item = usize>, walker: &mut Walker) -> Option<usize> {
        let is_careful = walker.rng.u32(..8) > 0;
        positions.min_by_key(|&it| (if is_careful { self.cost(it) } else { 0 }, walker.rng.u32(..)))
    }

    fn aim(&mut self, walker: &mut Walker) {
        let edges = &self.automaton.states[self.state].edges;
        self.wanted = self.best(0..edges.len(), walker).unwrap_or(0);
        let edge = &edges[self.wanted];
        // To find a cycle, a walk that is where it wants to be must keep its ways.
        let leads_on = edge.target as usize != self.state
            || edges.iter().any(|it| it.promises != edge.promises);
        walker.aim_at((self.is_guiding && leads_on).then(|| self.automaton.claim(&edge.cube)));
    }

    /// An edge that can read the walker's marking.
    fn choose(&mut self, walker: &mut Walker) -> Result<Option<usize>, Fault> {
        self.letter.clear();
        for atom in &self.automaton.atoms {
            self.letter.push(walker.game.holds(atom)?);
        }
        let edges = &self.automaton.states[self.state].edges;
        walker.game.machine.work += 12 + edges.len() as u64;
        let is_open = |&position: &usize| edges[position].cube.holds_in(&self.letter);
        Ok(Some(self.wanted)
            .filter(is_open)
            .or_else(|| self.best((0..edges.len()).filter(is_open), walker)))
    }

    /// The start of an accepting cycle that closes at this position.
    fn visit(&mut self, digest: u64, position: usize) -> Option<usize> {
        let first = *self.visits.entry((digest, self.state)).or_insert(position);
        Some(first).filter(|&first| first < position && Some(first) <= self.accepting)
    }

    fn take(&mut self, position: usize, walker: &mut Walker) {
        let (edge, before) =
            (&self.automaton.states[self.state].edges[position], (self.state, self.pending));
        let [from, to] =
            [self.state, edge.target as usize].map(|state| self.automaton.states[state].distance);
        if to < from {
            walker.last_progress = walker.run.len();
        }
        (self.state, self.pending) = (edge.target as usize, self.pending & edge.promises);
        if self.pending == 0 {
            (self.accepting, self.stretch, self.pending) =
                (Some(self.stretch), walker.run.len() + 1, u64::MAX);
        }
        if (self.state, self.pending) != before {
            self.aim(walker);
        }
    }
}
