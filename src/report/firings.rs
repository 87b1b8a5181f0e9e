//! The findings about transitions, and about the values that they fire with.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::examiner::{Examiner, Found};
use super::findings::{TransitionFindings, Values};
use super::query::{Query, possibly};
use super::structure::Structure;
use super::survey::Survey;
use crate::check::Outcome;
use crate::compiled::{self, RangeSet};
use crate::formula::Question;
use crate::formula::claim::{Ask, Claim, Firing};
use crate::formula::count::{Colour, Domain};
use crate::hlnet::{Net, TransitionId, VariableId};
use crate::trace::Binding;
use crate::tuning::MOST_ASKED_COLOURS;
use crate::unfold::UnfoldError;

type ValueSets = BTreeMap<VariableId, RangeSet>;

pub(super) fn of_transitions(
    examiner: &mut Examiner<'_>,
    found: &mut Found,
    structure: &Structure<'_>,
) -> Result<Vec<TransitionFindings>, UnfoldError> {
    let findings = |transition| TransitionFindings {
        transition,
        can_fire: found.take(&Query::CanFire(transition)),
        live: found.take(&Query::Live(transition)),
        never_with: Vec::new(),
        not_live_with: Vec::new(),
        dead_bindings: Vec::new(),
    };
    let mut all: Vec<_> = examiner.net.transitions().map(findings).collect();
    match &examiner.survey {
        Some(survey) => from_the_graph(survey, examiner.net, structure, &mut all),
        None => by_asking(examiner, structure, &mut all)?,
    }
    Ok(all)
}

fn from_the_graph(
    survey: &Survey,
    net: &Net,
    structure: &Structure<'_>,
    all: &mut [TransitionFindings],
) {
    let mut fired = vec![Vec::new(); all.len()];
    survey.graph.bindings.iter().for_each(|binding| fired[binding.transition.0].push(binding));
    // For each value, in how many terminal components its transition fires with it.
    let mut lasting = FxHashMap::<_, usize>::default();
    for terminal in &survey.terminals {
        let bindings = terminal.bindings.iter().map(|&it| &survey.graph.bindings[it as usize]);
        let values = bindings.flat_map(|it| it.values.iter().map(|&value| (it.transition, value)));
        FxHashSet::from_iter(values)
            .into_iter()
            .for_each(|value| *lasting.entry(value).or_default() += 1);
    }
    for (findings, fired) in all.iter_mut().zip(fired) {
        let (transition, used) = (findings.transition, values_of(fired.iter().copied()));
        if used.is_empty() {
            continue;
        }
        let bindings = structure.bindings(transition);
        let allowed = allowed_values(bindings.as_deref(), transition, net);
        findings.never_with =
            listed(allowed.iter().map(|(it, values)| (*it, values.without(&used[it]))));
        let fired: FxHashSet<_> = fired.iter().map(|binding| &binding.values).collect();
        findings.dead_bindings = bindings.unwrap_or_default();
        findings.dead_bindings.retain(|Binding { values, .. }| {
            !fired.contains(values)
                && values.iter().all(|(variable, it)| used[variable].contains(*it))
        });
        if findings.live.is(true) {
            let dying = |(&variable, values): (&VariableId, &RangeSet)| {
                let dies = |&it: &u64| {
                    lasting.get(&(transition, (variable, it))) != Some(&survey.terminals.len())
                };
                (variable, values.values().filter(dies).map(|it| it..it + 1).collect())
            };
            findings.not_live_with = listed(used.iter().map(dying));
        }
    }
}

/// One value stands for all that are symmetric to it.
fn by_asking(
    examiner: &mut Examiner<'_>,
    structure: &Structure<'_>,
    all: &mut [TransitionFindings],
) -> Result<(), UnfoldError> {
    let (net, mut asked, mut questions) = (examiner.net, Vec::new(), Vec::new());
    for transition in all.iter().filter(|it| it.can_fire.is(true)).map(|it| it.transition) {
        for split in compiled::variables_by_name(net, transition) {
            let [(sort, Some(scalar))] = split.components[..] else { continue };
            let domain = Domain::of(sort, net);
            let values = examiner.symmetries().representatives(domain);
            if !(2..=MOST_ASKED_COLOURS as u64).contains(&values.len()) {
                continue;
            }
            for colour in values.values().map(|value| Colour::constant(value, domain)) {
                let firing = Firing { transition, fixed: vec![(scalar, colour)] };
                questions.push(Question::of(
                    "can_fire",
                    Ask::Ctl(possibly(Claim::Fireable(vec![firing]))),
                ));
                asked.push((transition, split.variable, colour));
            }
        }
    }
    let mut never = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for ((transition, variable, colour), answer) in
        asked.into_iter().zip(examiner.check(&questions, 0.5)?)
    {
        if answer.outcome == Outcome::Holds(false) {
            let orbit = examiner.symmetries().orbit(colour);
            never
                .entry(transition)
                .or_default()
                .entry(variable)
                .or_default()
                .extend(orbit.ranges());
        }
    }
    for (transition, values) in never {
        let allowed = allowed_values(structure.bindings(transition).as_deref(), transition, net);
        let kept = |(variable, ranges): (_, Vec<_>)| {
            (variable, allowed[&variable].intersection(&RangeSet::from_iter(ranges)))
        };
        all[transition.0].never_with = listed(values.into_iter().map(kept));
    }
    Ok(())
}

fn values_of<'b>(bindings: impl Iterator<Item = &'b Binding>) -> ValueSets {
    let mut values = BTreeMap::<_, Vec<_>>::new();
    for &(variable, value) in bindings.flat_map(|binding| &binding.values) {
        values.entry(variable).or_default().push(value..value + 1);
    }
    values.into_iter().map(|(variable, ranges)| (variable, ranges.into_iter().collect())).collect()
}

/// Those of the `bindings`, or all if these are not known.
fn allowed_values(bindings: Option<&[Binding]>, transition: TransitionId, net: &Net) -> ValueSets {
    let whole = |variable: VariableId| (variable, (0..net[net[variable].sort].size).into());
    match bindings {
        Some(bindings) => values_of(bindings.iter()),
        None => net[transition].variables().into_iter().map(whole).collect(),
    }
}

fn listed(sets: impl Iterator<Item = (VariableId, RangeSet)>) -> Vec<Values> {
    let sets = sets.filter(|(_, values)| !values.is_empty());
    sets.map(|(variable, values)| Values { variable, colours: values.ranges().collect() }).collect()
}
