//! Workflow nets, and their soundness (van der Aalst 1998, *The Application of Petri Nets to Workflow Management*).

use std::collections::BTreeMap;

use super::ending::exactly;
use super::examiner::Examiner;
use super::findings::{Finding, Workflow};
use super::query::Query;
use crate::check::{Answer, Outcome};
use crate::formula::claim::{Claim, Junction};
use crate::formula::count::{Count, Selection};
use crate::hlnet::{Net, PlaceId};
use crate::tuning::MOST_ASKED_COLOURS;
use crate::unfold::UnfoldError;

#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub source: PlaceId,
    pub sink: PlaceId,
}

/// The findings from one token.
struct Case {
    option: Finding,
    proper: Finding,
    can_fire: Vec<Finding>,
    /// That it is not bounded, if that is known to make it unsound.
    growth: Option<Finding>,
    started: Option<Net>,
}

impl Ends {
    /// `None` unless every node lies on a path from the one source to the one sink.
    pub fn of(net: &Net) -> Option<Self> {
        let (net, places) = (net.drawn(), net.drawn().places().len());
        let mut later = vec![Vec::new(); places + net.transitions().len()];
        let mut earlier = later.clone();
        for transition in net.transitions() {
            let inputs =
                net[transition].inputs.iter().map(|arc| (arc.place.0, places + transition.0));
            let outputs =
                net[transition].outputs.iter().map(|arc| (places + transition.0, arc.place.0));
            for (from, to) in inputs.chain(outputs) {
                later[from].push(to);
                earlier[to].push(from);
            }
        }
        let start = |before: &[Vec<usize>], after: &[Vec<usize>]| {
            net.places()
                .find(|place| before[place.0].is_empty())
                .filter(|place| reaches_all(place.0, after))
        };
        let ends = Self { source: start(&earlier, &later)?, sink: start(&later, &earlier)? };
        Some(ends).filter(|it| it.source != it.sink)
    }
}

fn reaches_all(start: usize, successors: &[Vec<usize>]) -> bool {
    let (mut is_seen, mut pending) = (vec![false; successors.len()], vec![start]);
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node], true) {
            pending.extend(&successors[node]);
        }
    }
    !is_seen.contains(&false)
}

/// With colours, the token may have any that the source has at first, or any at all if it is empty.
pub(super) fn examine(examiner: &mut Examiner<'_>) -> Result<Option<Workflow>, UnfoldError> {
    let (net, initial) = (examiner.net, examiner.rules.initial.clone());
    let Some(ends @ Ends { source, .. }) = Ends::of(net) else { return Ok(None) };
    if net.drawn_places().all(|place| initial.total(place) == i128::from(place == source)) {
        return Ok(Some(verdict(ends, vec![Case::of(examiner, ends, 0.5)?], true, net)));
    }
    let mut ranges: Vec<_> = initial.tokens(source).map(|tokens| tokens.colours).collect();
    ranges.extend(ranges.is_empty().then(|| 0..net.radix(source).size()));
    let (mut colours, mut cases) = (ranges.into_iter().flatten(), Vec::new());
    let first: Vec<_> = colours.by_ref().take(MOST_ASKED_COLOURS).collect();
    for &colour in &first {
        let started = net.started_from(source, colour);
        let mut own = Examiner::new(started.counted(), examiner.clock)?;
        let case = Case::of(&mut own, ends, 0.5 / first.len() as f64)?;
        cases.push(Case { started: Some(started), ..case });
    }
    Ok(Some(verdict(ends, cases, colours.next().is_none(), net)))
}

impl Case {
    fn of(
        examiner: &mut Examiner<'_>,
        Ends { sink, .. }: Ends,
        share: f64,
    ) -> Result<Self, UnfoldError> {
        let net = examiner.net;
        let is_empty = Claim::AtMost(Count::of(Selection::whole(sink)));
        let is_final = exactly(&BTreeMap::from([(sink, 1)]), net).expect("1 fits");
        let option = Query::AlwaysPossible(!is_empty.clone());
        let proper = Query::Always(Claim::Joined(Junction::Any, vec![is_empty, is_final]));
        let mut queries = vec![option.clone(), proper.clone()];
        queries.extend(net.transitions().map(Query::CanFire));
        let mut missing = queries.len();
        queries.push(Query::StateSpace);
        // What a marking can do, a larger one can do too, and has tokens left at the end.
        let has_growth =
            |answer: &Answer| answer.outcome == Outcome::Unbounded && net.is_monotone();
        let mut found = examiner.ask_until(queries, share, |answer| {
            missing -= usize::from(answer.id != Query::StateSpace.id());
            missing == 0 || answer.outcome == Outcome::Holds(false) && answer.id == proper.id()
        })?;
        Ok(Self {
            option: found.take(&option),
            proper: found.take(&proper),
            can_fire: net.transitions().map(|it| found.take(&Query::CanFire(it))).collect(),
            growth: Some(found.take(&Query::StateSpace)).filter(|it| has_growth(&it.answer)),
            started: None,
        })
    }
}

/// If the cases are not all that there are, only a failure in one of them counts.
fn verdict(
    Ends { source, sink }: Ends,
    mut cases: Vec<Case>,
    are_all: bool,
    net: &Net,
) -> Workflow {
    let rank = |finding: &Finding| (finding.is(true), !finding.is_known());
    let open = Finding {
        text: None,
        answer: Answer::unknown("", vec!["the source has too many colours to try each".to_owned()]),
    };
    let untried = || (!are_all).then_some(&open).into_iter();
    let best = |it: usize| {
        cases.iter().map(|case| &case.can_fire[it]).chain(untried()).max_by_key(|it| rank(it))
    };
    let can_fire: Vec<_> = net.transitions().filter_map(|it| best(it.0)).collect();
    let is_true = |outcome: &Outcome| *outcome == Outcome::Holds(true);
    let no_dead_transitions =
        Finding::all("no_dead_transitions", can_fire.iter().copied(), is_true);
    let dead_transitions = net.transitions().filter(|it| can_fire[it.0].is(false)).collect();

    // Both runs must be of one case, so the worst stands for all. Another may still fail the other condition.
    let has_one_case = cases.len() == 1 && are_all;
    cases.sort_by_key(|case| rank(&case.proper).min(rank(&case.option)));
    let condition = |of: fn(&Case) -> &Finding| {
        let own = of(&cases[0]);
        let mut finding =
            Finding::all(&own.answer.id, cases.iter().map(of).chain(untried()), is_true);
        finding.answer.witness.take_if(|_| !own.is(false));
        Finding { text: own.text.clone().filter(|_| has_one_case), ..finding }
    };
    let (proper_completion, option_to_complete) =
        (condition(|it| &it.proper), condition(|it| &it.option));
    let all = [&proper_completion, &option_to_complete, &no_dead_transitions];
    Workflow {
        source,
        sink,
        sound: Finding::all("sound", all.into_iter().chain(&cases[0].growth), is_true),
        option_to_complete,
        proper_completion,
        no_dead_transitions,
        dead_transitions,
        started: cases.swap_remove(0).started,
    }
}
