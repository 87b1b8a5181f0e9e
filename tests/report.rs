//! The findings of the report, held to the oracle: from its own search, and from the engines of `check`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use mcc_unfold::check::{CheckOptions, Outcome, Using};
use mcc_unfold::hlnet::Net;
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::report::{Finding, Report, TransitionFindings};

use crate::support::explore::Graph;
use crate::support::oracle::Oracle;
use crate::support::random::{self, Style, for_tapes};
use crate::support::workflows::Workflow;
use crate::support::{literal, protocols};

#[derive(Debug, Default)]
struct Seen(RefCell<BTreeMap<&'static str, u32>>);

impl Seen {
    fn note(&self, what: &'static str, is_seen: bool) {
        *self.0.borrow_mut().entry(what).or_default() += u32::from(is_seen);
    }

    fn all_often(&self) {
        assert!(self.0.borrow().values().all(|&count| count >= 3), "{self:?}");
    }
}

fn report(net: &Net, using: Using) -> Report {
    let mut options = CheckOptions::default().with_only(using);
    (options.jobs, options.steps) = (std::num::NonZeroUsize::new(1), Some(1 << 24));
    Report::of(net, &options).unwrap()
}

/// For each marking, whether it leads to one that is wanted.
fn leads_to(graph: &Graph, is_wanted: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut leads: Vec<_> = (0..graph.markings.len()).map(is_wanted).collect();
    loop {
        let next =
            |state: usize| leads[state] || graph.edges[state].iter().any(|edge| leads[edge.1]);
        let more: Vec<_> = (0..leads.len()).map(next).collect();
        if more == leads {
            return leads;
        }
        leads = more;
    }
}

/// The verdict is `truth` if some marking `shows` it, and then the run ends in one.
fn hold(finding: &Finding, truth: bool, shows: &[bool], oracle: &Oracle<'_>) {
    assert!(finding.is(shows.contains(&true) == truth), "{finding:?}");
    assert_eq!(finding.answer.witness.is_some(), finding.is(truth), "{finding:?}");
    if let Some(witness) = &finding.answer.witness {
        assert!(shows[*oracle.run(&witness.steps).last().unwrap()], "{finding:?}");
    }
}

fn not(values: Vec<bool>) -> Vec<bool> {
    values.into_iter().map(|it| !it).collect()
}

fn hold_behaviour(report: &Report, oracle: &Oracle<'_>, seen: &Seen) {
    let graph = oracle.graph();
    let Outcome::Counted(census) = &report.state_space.answer.outcome else { panic!("{report:?}") };
    assert_eq!(census.markings, graph.markings.len().into());
    assert_eq!(census.firings, graph.summary()[1].into());
    assert!(report.bounded.is(true));
    hold(&report.deadlock, true, &Vec::from_iter(graph.edges.iter().map(Vec::is_empty)), oracle);
    hold(&report.reversible, false, &not(leads_to(graph, |state| state == 0)), oracle);
    let mut ends = vec![false; graph.edges.len()];
    for _ in 0..ends.len() {
        ends = graph.edges.iter().map(|edges| edges.iter().all(|edge| ends[edge.1])).collect();
    }
    assert!(report.terminates.is(ends[0]));
    if let Some(witness) = &report.terminates.answer.witness {
        let states = oracle.run(&witness.steps);
        assert!(
            !witness.steps.is_empty() && Some(&states[witness.cycle.unwrap()]) == states.last()
        );
    }
    seen.note("a cycle", report.terminates.answer.witness.is_some());
    seen.note("reversible", report.reversible.is(true) && graph.edges.len() > 1);
}

fn hold_places(report: &Report, net: &Net, graph: &Graph, seen: &Seen) {
    for found in report.places.iter().filter(|it| !literal::stable_places(net).contains(&it.place))
    {
        let column = |colour| graph.index[&literal::place_name(net, found.place, colour)];
        let columns: Vec<_> = (0..net[net[found.place].sort].size).map(column).collect();
        let most = |columns: &[usize]| {
            let sum = |marking: &Vec<u32>| columns.iter().map(|&it| i128::from(marking[it])).sum();
            graph.markings.iter().map(sum).max().unwrap()
        };
        assert_eq!(found.bound.answer.outcome, Outcome::Bound(most(&columns)));
        let of_one = columns.iter().map(|&it| most(&[it])).max().unwrap();
        let outcome = &found.bound_per_colour.answer.outcome;
        assert!(
            *outcome == Outcome::Bound(of_one) || !outcome.is_known() && columns.len() > 64,
            "{found:?}"
        );
        assert!(
            found
                .never_holds
                .iter()
                .cloned()
                .flatten()
                .all(|it| most(&[columns[it as usize]]) == 0)
        );
        seen.note("two bounds", 1 < of_one && of_one < most(&columns));
    }
}

fn hold_transition(
    found: &TransitionFindings,
    is_complete: bool,
    net: &Net,
    oracle: &Oracle<'_>,
    seen: &Seen,
) {
    let graph = oracle.graph();
    let own = || oracle.bindings.iter().enumerate().filter(|it| it.1.0 == found.transition);
    let enabling = |numbers: &BTreeSet<usize>| {
        Vec::from_iter(
            graph.edges.iter().map(|edges| edges.iter().any(|edge| numbers.contains(&edge.0))),
        )
    };
    let lost = |enabled: &[bool]| not(leads_to(graph, |state| enabled[state]));
    let enabled = enabling(&own().map(|it| it.0).collect());
    hold(&found.can_fire, true, &enabled, oracle);
    hold(&found.live, false, &lost(&enabled), oracle);
    for variable in
        literal::variables(net, found.transition).into_iter().filter(|_| found.can_fire.is(true))
    {
        for (colour, value) in
            literal::colours(net, net[variable].sort).into_iter().zip(0..).take(40)
        {
            let numbers: BTreeSet<_> =
                own().filter(|it| it.1.1[&variable] == colour).map(|it| it.0).collect();
            let enabled = enabling(&numbers);
            let [is_never, is_dying] = [&found.never_with, &found.not_live_with].map(|all| {
                all.iter().any(|it| {
                    it.variable == variable && it.colours.iter().any(|it| it.contains(&value))
                })
            });
            let never = !numbers.is_empty() && !enabled.contains(&true);
            let dies =
                found.live.is(true) && enabled.contains(&true) && lost(&enabled).contains(&true);
            assert!(
                is_never == never && is_dying == dies || !is_complete && !is_dying && !is_never,
                "{found:?}"
            );
            seen.note("a value that never fires", is_never);
            seen.note("a value that dies", dies);
        }
    }
    for binding in &found.dead_bindings {
        assert!(!enabling(&[oracle.transition_of(binding)].into()).contains(&true));
    }
}

#[test]
fn the_findings_are_those_of_the_oracle() {
    for (using, cases) in [(Using::Everything, 1200), (Using::Quotient, 400)] {
        let seen = Seen::default();
        for_tapes(cases, |tape| {
            let net = if tape.percent(50) {
                protocols::net(tape)
            } else {
                random::net(tape, Style::Tame)
            };
            let Some(oracle) = Oracle::new(&net, 150) else { return };
            let report = report(&net, using);
            hold_behaviour(&report, &oracle, &seen);
            hold_places(&report, &net, oracle.graph(), &seen);
            for found in &report.transitions {
                hold_transition(found, using == Using::Everything, &net, &oracle, &seen);
            }
        });
        seen.0
            .borrow_mut()
            .retain(|&what, _| using == Using::Everything || what != "a value that dies");
        seen.all_often();
    }
}

#[test]
fn soundness_is_that_of_the_definition() {
    let seen = Seen::default();
    for_tapes(250, |tape| {
        let flow = Workflow::random(tape.below(7), tape.below(3), &mut |bound| tape.below(bound));
        let read = |tokens| {
            input::read("flow", flow.pnml(tokens).as_bytes(), &ReadOptions::default()).unwrap().net
        };
        let (net, started) = (read(tape.pick(&[1, 1, 0])), read(1));
        let Some(oracle) = Oracle::new(&started, 2000) else {
            seen.note("unbounded", true);
            return assert!(report(&net, Using::Everything).workflow.unwrap().sound.is(false));
        };
        let (graph, sink) = (oracle.graph(), oracle.graph().index["p1"]);
        let is_final = |state: usize| {
            graph.markings[state][sink] == 1 && graph.markings[state].iter().sum::<u32>() == 1
        };
        let improper = Vec::from_iter(
            (0..graph.edges.len()).map(|it| graph.markings[it][sink] > 0 && !is_final(it)),
        );
        let fired: BTreeSet<_> = graph.edges.iter().flatten().map(|edge| edge.0).collect();
        let is_sound =
            !leads_to(graph, is_final).contains(&false) && fired.len() == flow.transitions.len();

        let by_engines = report(&net, Using::Quotient).workflow.unwrap();
        let found = report(&net, Using::Everything).workflow.unwrap();
        assert!(found.sound.is(is_sound) && by_engines.sound.is(is_sound), "{found:?}");
        assert_eq!([&*net[found.source].id, &*net[found.sink].id], ["p0", "p1"]);
        hold(&found.proper_completion, false, &improper, &oracle);
        hold(
            &found.option_to_complete,
            false,
            &not(leads_to(graph, |it| graph.markings[it][sink] > 0)),
            &oracle,
        );
        assert_eq!(found.dead_transitions.len(), flow.transitions.len() - fired.len());
        seen.note("sound", is_sound);
        seen.note("improper", found.proper_completion.is(false));
        seen.note("no option", found.option_to_complete.is(false));
        seen.note("dead", found.no_dead_transitions.is(false));
        seen.note("unmarked", found.started.is_some());
    });
    seen.all_often();
}
