//! Leapfrog triejoin (Veldhuizen 2014, *Leapfrog Triejoin: A Simple, Worst-Case Optimal Join
//! Algorithm*), of a guard with the marked places, one variable at a time.
//!
//! The guard gives a variable's candidates as ranges. Each pattern that needs a token skips ahead to
//! the next value that the marking has, and they take turns until all agree. No value that is skipped
//! is part of a solution.

use std::ops::Range;

use super::marking::Marking;
use crate::compiled::{Cell, Fault, Flow, Machine, Monomial, PerVar, Store, Var, wrap};
use crate::hlnet::{ArcKind, PlaceId, Radix};
use crate::search::{Candidates, Levels};

/// Tokens of one colour on an input arc or an inhibitor.
#[derive(Clone)]
pub(super) struct Pattern {
    pub kind: ArcKind,
    pub place: PlaceId,
    pub cells: Vec<Cell>,
    pub radix: Radix,
    pub weight: u64,
    /// A place that starts with few colours is likely to stay so, and is a good start for a join.
    pub initial_colours: u64,
}

pub(super) enum Test {
    Pattern(Pattern),
    Whole(Flow),
}

pub(super) struct Join {
    levels: Levels,
    stages: Vec<Stage>,
    /// Those without a variable.
    tests: Vec<Test>,
}

/// The search for one variable.
struct Stage {
    variable: Var,
    /// Patterns whose components before this position are known, and that have the variable there.
    sources: Vec<(Pattern, usize)>,
    /// The guard cannot be solved for the variable, so it is tried only on what the sources have.
    asks_marking_first: bool,
    /// Those that can be decided once the variable has its value.
    tests: Vec<Test>,
}

/// Where a search looks. It keeps its buffers from one search to the next.
#[derive(Default)]
pub(crate) struct Scope {
    /// Only these values of these variables.
    pub windows: Vec<(Var, Range<u64>)>,
    /// And none of these.
    pub gaps: Vec<(Var, Range<u64>)>,
    /// Unless this is empty, each variable starts here, and comes to its lesser values last.
    pub starts: PerVar<u64>,
    candidates: Vec<Candidates>,
}

/// What stays the same during one search.
struct Search<'s, V> {
    join: &'s Join,
    windows: &'s [(Var, Range<u64>)],
    gaps: &'s [(Var, Range<u64>)],
    starts: &'s PerVar<u64>,
    marking: &'s Marking,
    machine: &'s mut Machine,
    accept: &'s mut V,
}

impl Pattern {
    pub fn new(flow: &Flow, tokens: &Monomial, place: &Store) -> Self {
        Self {
            kind: flow.kind,
            place: flow.place,
            cells: tokens.cells.raw.clone(),
            radix: place.radix.clone(),
            weight: tokens.weight as u64,
            initial_colours: place.marking.colours(),
        }
    }

    pub fn first_unbound(&self, is_bound: &PerVar<bool>) -> Option<Var> {
        self.cells.iter().filter_map(|cell| cell.variable()).find(|&variable| !is_bound[variable])
    }

    /// The least colour that starts with its first `width` components.
    pub fn colour(&self, width: usize, values: &PerVar<u64>) -> u64 {
        let value = |(&cell, size): (&Cell, u64)| match cell {
            Cell::Constant(value) => value,
            Cell::Variable { variable, shift } => wrap(values[variable] + shift, size),
            Cell::All => unreachable!("a token has one colour"),
        };
        self.radix.join(self.cells[..width].iter().zip(self.radix.sizes()).map(value))
    }

    /// The least value, from `start` on, of the variable at `position` that the marking may allow.
    fn first_given(
        &self,
        position: usize,
        start: u64,
        marking: &Marking,
        machine: &mut Machine,
    ) -> Option<u64> {
        let (digit, row) = (self.radix.digits()[position], self.colour(position, &machine.values));
        let Cell::Variable { shift, .. } = self.cells[position] else { return Some(start) };
        let mut first_among = |values: Range<u64>| {
            let colours = row + values.start * digit.stride..row + values.end * digit.stride;
            let found = marking.first_with(self.place, colours, self.weight, &mut machine.work)?;
            Some(wrap((found - row) / digit.stride + digit.size - shift, digit.size))
        };
        if start >= digit.size {
            return None;
        }
        let shifted = wrap(start + shift, digit.size);
        if shifted < shift {
            return first_among(shifted..shift);
        }
        first_among(shifted..digit.size).or_else(|| first_among(0..shift))
    }
}

impl Test {
    fn variables(&self) -> Vec<Var> {
        match self {
            Self::Pattern(pattern) => {
                pattern.cells.iter().filter_map(|cell| cell.variable()).collect()
            }
            Self::Whole(flow) => flow.bag.variables(),
        }
    }

    fn passes(&self, marking: &Marking, machine: &mut Machine) -> Result<bool, Fault> {
        machine.work += 2;
        match self {
            Self::Pattern(pattern) => {
                let colour = pattern.colour(pattern.cells.len(), &machine.values);
                let has_weight =
                    marking.count_from(pattern.place, colour).0 >= pattern.weight.into();
                Ok(has_weight == (pattern.kind == ArcKind::Input))
            }
            Self::Whole(Flow { kind, place, bag }) => machine.with(bag, |machine, tokens| {
                Ok(tokens.stretches().all(|it| match kind {
                    ArcKind::Input => {
                        marking.has_all(*place, it.start..it.end, it.weight, &mut machine.work)
                    }
                    _ => marking
                        .first_with(*place, it.start..it.end, it.weight, &mut machine.work)
                        .is_none(),
                }))
            }),
        }
    }
}

impl Join {
    pub fn new(levels: Levels, order: &[Var], tests: impl Iterator<Item = Test>) -> Self {
        let stages = order.iter().map(|&variable| Stage {
            variable,
            sources: Vec::new(),
            asks_marking_first: false,
            tests: Vec::new(),
        });
        let mut join = Self { levels, stages: stages.collect(), tests: Vec::new() };
        let depth_of = |variable: Var| order.iter().position(|&other| other == variable);
        for test in tests {
            let last = test.variables().into_iter().filter_map(depth_of).max();
            let mut is_decided = false;
            if let Test::Pattern(pattern @ Pattern { kind: ArcKind::Input, .. }) = &test {
                let mut known_from = None;
                for (position, cell) in pattern.cells.iter().enumerate() {
                    let depth = cell.variable().and_then(depth_of);
                    if let Some(depth) = depth.filter(|_| depth > known_from) {
                        join.stages[depth].sources.push((pattern.clone(), position));
                        join.stages[depth].asks_marking_first = join.levels.tries_values(depth);
                        known_from = Some(depth);
                        // A source of its last component has found the whole token, so no test is left.
                        is_decided = position + 1 == pattern.cells.len();
                    }
                }
            }
            match last {
                _ if is_decided => {}
                Some(depth) => join.stages[depth].tests.push(test),
                None => join.tests.push(test),
            }
        }
        join
    }

    /// Offers each solution within the scope to `accept`, and says whether it accepted one.
    pub fn find(
        &self,
        Scope { windows, gaps, starts, candidates }: &mut Scope,
        marking: &Marking,
        machine: &mut Machine,
        accept: &mut impl FnMut(&mut Machine) -> bool,
    ) -> Result<bool, Fault> {
        if candidates.len() < self.stages.len() {
            candidates.resize_with(self.stages.len(), Candidates::default);
        }
        let mut search = Search { join: self, windows, gaps, starts, marking, machine, accept };
        let is_found =
            search.passes(&self.tests)? && search.from(0, &mut candidates[..self.stages.len()])?;
        // A level that runs out of steps just has fewer candidates.
        machine.pay(1).map(|()| is_found)
    }
}

impl<V: FnMut(&mut Machine) -> bool> Search<'_, V> {
    fn from(&mut self, depth: usize, candidates: &mut [Candidates]) -> Result<bool, Fault> {
        let Some((own, later)) = candidates.split_first_mut() else {
            return Ok((self.accept)(self.machine));
        };
        let stage = &self.join.stages[depth];

        let window = self.windows.iter().find(|(variable, _)| *variable == stage.variable);
        let window = window.map_or(0..u64::MAX, |(_, window)| window.clone());
        if !stage.asks_marking_first {
            self.join.levels.fill(depth, window.clone(), own, self.machine);
        }
        let start = self
            .starts
            .get(stage.variable)
            .map_or(window.start, |&it| it.clamp(window.start, window.end));
        for mut left in [start..window.end, window.start..start] {
            while !left.is_empty()
                && let Some(value) = self.agreed(depth, own, left.clone())?
            {
                if let Some((_, gap)) =
                    self.gaps.iter().find(|it| it.0 == stage.variable && it.1.contains(&value))
                {
                    left.start = gap.end;
                    continue;
                }
                self.machine.values[stage.variable] = value;
                if self.passes(&stage.tests)? && self.from(depth + 1, later)? {
                    return Ok(true);
                }
                left.start = value + 1;
            }
        }
        Ok(false)
    }

    /// The least value in `window` that is a candidate, and that every source has.
    fn agreed(
        &mut self,
        depth: usize,
        own: &mut Candidates,
        mut window: Range<u64>,
    ) -> Result<Option<u64>, Fault> {
        let stage = &self.join.stages[depth];
        loop {
            self.machine.pay(2)?;
            let proposed = window.start;
            for (pattern, position) in &stage.sources {
                match pattern.first_given(*position, window.start, self.marking, self.machine) {
                    Some(given) => window.start = given,
                    None => return Ok(None),
                }
            }
            let given = window.start;
            if stage.asks_marking_first {
                self.join.levels.fill(depth, given..given + 1, own, self.machine);
            }
            window.start = match own.first_from(given) {
                Some(candidate) => candidate,
                None if stage.asks_marking_first => given + 1,
                None => return Ok(None),
            };
            if window.is_empty() {
                return Ok(None);
            }
            if window.start == proposed || window.start == given && stage.sources.len() <= 1 {
                return Ok(Some(window.start));
            }
        }
    }

    fn passes(&mut self, tests: &[Test]) -> Result<bool, Fault> {
        for test in tests {
            // Every binding has a value, so values that give an arc none are no part of a binding.
            if test.passes(self.marking, self.machine) != Ok(true) {
                return self.machine.pay(0).map(|()| false);
            }
        }
        Ok(true)
    }
}
