//! From a binding to arcs, for a whole run of bindings at once.
//!
//! A short sum of patterns gives each arc as a colour and a step, and ends the run before a value
//! wraps around or two arcs meet. Any other inscription is evaluated binding by binding.

use std::sync::Arc;

use crate::budget::{Budget, steps};
use crate::compiled::{
    Bag, Cell, Cond, Fault, Flow, Machine, Monomial, Part, RangeSet, Store, Var, Within, wrap,
};
use crate::hlnet::{ArcKind, Digit, PlaceId, Radix};

/// Patterns are compared pairwise for every run, so longer sums take the general path.
const MAX_PATTERNS: usize = 24;

/// One arc of each transition in a run: the `i`-th has it to colour `colour + i * step`.
#[derive(Clone, Copy)]
pub(crate) struct RunArc {
    pub place: PlaceId,
    pub colour: u64,
    pub step: u64,
    pub weight: u64,
}

/// A flow, in the form that gives its arcs fastest.
pub(super) struct Inscription {
    pub kind: ArcKind,
    pub place: PlaceId,
    /// Least significant last.
    pub variables: Vec<Var>,
    form: Form,
}

enum Form {
    Patterns {
        patterns: Vec<Pattern>,
        may_meet: bool,
        /// Arcs of other colours are dropped.
        only: Option<Arc<RangeSet>>,
    },
    General(Bag),
}

/// `weight` tokens of the colour `base` plus the parts.
#[derive(Clone)]
struct Pattern {
    weight: u64,
    base: u64,
    parts: Vec<Addend>,
}

/// `((variable + shift) mod size) * stride`
#[derive(Clone, Copy)]
struct Addend {
    variable: Var,
    shift: u64,
    size: u64,
    stride: u64,
}

impl Inscription {
    pub fn new(flow: &Flow, place: &Store, guard: &[Cond], budget: &mut Budget) -> Self {
        let (bag, only) = match &flow.bag {
            Bag::Only(bag, colours) => (&**bag, Some(Arc::clone(colours))),
            other => (other, None),
        };
        let sum = budget.attempt(steps::PATTERNS, |budget| bag.linear(&place.radix, guard, budget));
        let patterns = sum.and_then(|sum| {
            let patterns = patterns(&sum, &place.radix)?;
            Some(Form::Patterns { patterns, may_meet: Monomial::any_may_meet(&sum, guard), only })
        });
        let mut variables = Vec::new();
        Part::Bag(&flow.bag).visit(&mut |variable| {
            variables.retain(|&earlier| earlier != variable);
            variables.push(variable);
        });
        let form = patterns.unwrap_or_else(|| Form::General(folded(&flow.bag, budget)));
        Self { kind: flow.kind, place: flow.place, variables, form }
    }

    /// The number of arcs, if it is plainly the same under every binding.
    pub fn fixed_count(&self) -> Option<u64> {
        match &self.form {
            Form::Patterns { patterns, may_meet: false, only: None } => Some(patterns.len() as u64),
            Form::Patterns { .. } | Form::General(_) => None,
        }
    }

    /// No arc weighs more, under any binding.
    pub fn weight_bound(&self) -> u64 {
        match &self.form {
            Form::Patterns { patterns, .. } => {
                patterns.iter().map(|pattern| pattern.weight).fold(0, u64::saturating_add)
            }
            Form::General(Bag::Constant(tokens)) => tokens.heaviest(),
            Form::General(bag) => bag.extent(Within::ANY).map_or(u64::MAX, |extent| extent.tokens),
        }
    }

    /// The heaviest arc that [`Self::arcs`] gives. `scratch` may be overwritten.
    pub fn heaviest(
        &self,
        machine: &mut Machine,
        run: &mut u64,
        scratch: &mut Vec<RunArc>,
    ) -> Result<Option<RunArc>, Fault> {
        if let Form::General(bag) = &self.form {
            self.stand_still(machine, run);
            return machine.with(bag, |_, tokens| {
                let heaviest = tokens.stretches().max_by_key(|stretch| stretch.weight);
                Ok(heaviest.map(|it| RunArc {
                    place: self.place,
                    colour: it.start,
                    step: 0,
                    weight: it.weight,
                }))
            });
        }
        scratch.clear();
        self.arcs(machine, run, scratch)?;
        Ok(scratch.iter().copied().max_by_key(|arc| arc.weight))
    }

    /// Into about how many pieces this cuts a run of `moving`.
    pub fn cuts(&self, moving: Var) -> u64 {
        match &self.form {
            _ if !self.variables.contains(&moving) => 0,
            Form::Patterns { patterns, may_meet, .. } => {
                // Each arc that moves may overtake each that does not, which takes two cuts.
                let moves =
                    |pattern: &&Pattern| pattern.parts.iter().any(|part| part.variable == moving);
                let moved = patterns.iter().filter(moves).count();
                u64::from(*may_meet) * 2 * (moved * (patterns.len() - moved)) as u64
            }
            Form::General(_) => u64::MAX,
        }
    }

    /// Appends the arcs under the machine's binding. `run` shrinks to the number of bindings, with
    /// the machine's strides, for which they hold.
    #[inline]
    pub fn arcs(
        &self,
        machine: &mut Machine,
        run: &mut u64,
        arcs: &mut Vec<RunArc>,
    ) -> Result<(), Fault> {
        let place = self.place;
        match &self.form {
            Form::Patterns { patterns, may_meet, only } => {
                let first = arcs.len();
                for pattern in patterns {
                    let arc = pattern.arc(place, machine, run);
                    if only.as_ref().is_some_and(|colours| !is_kept(arc, colours, run)) {
                        continue;
                    }
                    if !(*may_meet && merge(arc, &mut arcs[first..], run)) {
                        arcs.push(arc);
                    }
                }
                Ok(())
            }
            Form::General(bag) => machine.with(bag, |machine, tokens| {
                self.stand_still(machine, run);
                arcs.extend(tokens.tokens().map(|(colour, weight)| RunArc {
                    place,
                    colour,
                    step: 0,
                    weight,
                }));
                Ok(())
            }),
        }
    }

    /// The number of arcs that [`Self::arcs`] gives. `scratch` may be overwritten.
    pub fn count(
        &self,
        machine: &mut Machine,
        run: &mut u64,
        scratch: &mut Vec<RunArc>,
    ) -> Result<u64, Fault> {
        if let Form::General(bag) = &self.form {
            self.stand_still(machine, run);
            return machine.with(bag, |_, tokens| Ok(tokens.colours()));
        }
        scratch.clear();
        self.arcs(machine, run, scratch).map(|()| scratch.len() as u64)
    }

    fn stand_still(&self, machine: &Machine, run: &mut u64) {
        if self.variables.iter().any(|&variable| machine.strides[variable] > 0) {
            *run = 1;
        }
    }
}

impl Pattern {
    fn arc(&self, place: PlaceId, machine: &Machine, run: &mut u64) -> RunArc {
        let mut arc = RunArc { place, colour: self.base, step: 0, weight: self.weight };
        for part in &self.parts {
            let value = wrap(machine.values[part.variable] + part.shift, part.size);
            arc.colour += value * part.stride;
            let stride = machine.strides[part.variable];
            if stride > 0 {
                let room = part.size - value;
                arc.step += stride * part.stride;
                *run = (*run).min(if stride == 1 { room } else { room.div_ceil(stride) });
            }
        }
        arc
    }
}

fn folded(bag: &Bag, budget: &mut Budget) -> Bag {
    let folded = bag.clone().folded(budget);
    if let Bag::Constant(tokens) = &folded {
        budget.spend(8 * tokens.entries());
    }
    folded
}

/// Whether `arc` is of one of `colours`. Ends the run where that may change.
fn is_kept(arc: RunArc, colours: &RangeSet, run: &mut u64) -> bool {
    let (is_kept, change) = colours.membership_from(arc.colour);
    if arc.step > 0 {
        *run = (change - arc.colour).div_ceil(arc.step).min(*run);
    }
    is_kept
}

/// Adds `arc` to an earlier one of the same colour, if there is one. Ends the run where two arcs
/// would part or meet.
fn merge(arc: RunArc, earlier: &mut [RunArc], run: &mut u64) -> bool {
    for other in earlier {
        if other.colour == arc.colour {
            other.weight += arc.weight;
            *run = if other.step == arc.step { *run } else { 1 };
            return true;
        }
        if other.step != arc.step {
            let (behind, ahead) =
                if other.colour < arc.colour { (&*other, &arc) } else { (&arc, &*other) };
            let (gap, gain) =
                (ahead.colour - behind.colour, behind.step.saturating_sub(ahead.step));
            if gain == 1 {
                *run = gap.min(*run);
            } else if gain.saturating_mul(*run) > gap && gap % gain == 0 {
                *run = gap / gain;
            }
        }
    }
    false
}

/// `None` if a weight is negative, or if there would be too many.
fn patterns(sum: &[Monomial], radix: &Radix) -> Option<Vec<Pattern>> {
    let mut all = Vec::new();
    for monomial in sum {
        let weight = u64::try_from(monomial.weight).ok()?;
        let mut patterns = vec![Pattern { weight, base: 0, parts: Vec::new() }];
        for (&cell, &digit) in monomial.cells.iter().zip(radix.digits()).rev() {
            patterns = with_cell(patterns, cell, digit)?;
        }
        all.extend(patterns);
        if all.len() > MAX_PATTERNS {
            return None;
        }
    }
    Some(all)
}

fn with_cell(mut patterns: Vec<Pattern>, cell: Cell, digit: Digit) -> Option<Vec<Pattern>> {
    let Digit { size, stride } = digit;
    match cell {
        Cell::Constant(value) => {
            patterns.iter_mut().for_each(|pattern| pattern.base += value * stride);
        }
        Cell::Variable { variable, shift } => {
            let part = Addend { variable, shift, size, stride };
            patterns.iter_mut().for_each(|pattern| pattern.parts.push(part));
        }
        Cell::All if size.saturating_mul(patterns.len() as u64) > MAX_PATTERNS as u64 => {
            return None;
        }
        Cell::All => {
            let without = std::mem::take(&mut patterns);
            for value in 0..size {
                patterns.extend(with_cell(without.clone(), Cell::Constant(value), digit)?);
            }
        }
    }
    Some(patterns)
}
