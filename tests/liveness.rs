//! LTL and CTL with and without fairness, on nets with cycles, and the runs that show their verdicts.

use std::cell::RefCell;
use std::collections::BTreeMap;

use mcc_unfold::check::{CheckOptions, Using, Verdict};
use mcc_unfold::formula::Strength;
use mcc_unfold::hlnet::Net;
use mcc_unfold::input::{self, ReadOptions};

use crate::check::{answers, hold_to};
use crate::check_command::DINERS;
use crate::support::command::{mcc, stdout};
use crate::support::fair::FairSet;
use crate::support::oracle::Oracle;
use crate::support::properties::{Generator, Property};
use crate::support::protocols;
use crate::support::random::{Tape, for_tapes};

pub const LOCK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/mutex.PNPRO");

/// Sets of bindings: as lines without their strength, or none for each single binding.
struct Assumption {
    lines: Option<Vec<String>>,
    sets: Vec<Vec<usize>>,
}

fn assumption(tape: &mut Tape, net: &Net, oracle: &Oracle<'_>) -> Assumption {
    let all = 0..oracle.bindings.len();
    if tape.percent(40) {
        return Assumption { lines: None, sets: all.map(|it| vec![it]).collect() };
    }
    let (mut lines, mut sets) = (Vec::new(), Vec::new());
    for id in net.transitions() {
        let (name, own) = (&net[id].id, all.clone().filter(|&it| oracle.bindings[it].0 == id));
        match tape.below(5) {
            0 => {}
            1 => {
                lines.push(name.clone());
                sets.push(own.collect());
            }
            _ => {
                lines.push(format!("forall s in C: {name}(x=s)"));
                let mut by_process = BTreeMap::<_, Vec<_>>::new();
                own.for_each(|it| {
                    by_process.entry(oracle.bindings[it].1.values().next()).or_default().push(it)
                });
                sets.extend(by_process.into_values());
            }
        }
    }
    Assumption { lines: Some(lines), sets }
}

#[derive(Debug, Default)]
struct Tally {
    answered: u32,
    cycles: u32,
    changed_by_weak: u32,
    changed_only_by_strong: u32,
}

fn tally(
    cases: u32,
    using: Using,
    steps: Option<u64>,
    ask: fn(&mut Generator<'_>) -> [Property; 3],
) -> Tally {
    let tally = RefCell::new(Tally::default());
    for_tapes(cases, |tape| {
        let (net, tally) = (protocols::net(tape), &mut *tally.borrow_mut());
        let Some(mut oracle) = Oracle::new(&net, 120) else { return };
        let (assumption, properties) =
            (assumption(tape, &net, &oracle), ask(&mut Generator::new(tape, &net)));
        let [none, weak, strong] =
            [None, Some(Strength::Weak), Some(Strength::Strong)].map(|strength| {
                let is_strong = strength == Some(Strength::Strong);
                let sets = assumption.sets.iter().filter(|_| strength.is_some());
                oracle.fairness =
                    sets.map(|it| FairSet { is_strong, transitions: it.clone() }).collect();
                let word = if is_strong { "strongly" } else { "weakly" };
                let lines = assumption.lines.iter().flatten().filter(|_| strength.is_some());
                let lines = lines.map(|line| format!("{word} fair: {line}"));
                let text = Vec::from_iter(lines.chain(properties.iter().map(Property::to_string)))
                    .join("\n");
                let mut options = CheckOptions::default().with_only(using);
                (options.steps, options.fairness) =
                    (steps, strength.filter(|_| assumption.lines.is_none()));
                let answers = answers(&net, &text, &options);
                for (property, answer) in properties.iter().zip(&answers) {
                    hold_to(&oracle, property, answer);
                    let needs_run =
                        matches!(property, Property::Temporal("G" | "F" | "X" | "AF" | "AG", _))
                            && answer.verdict == Some(Verdict::Holds(false));
                    assert!(steps.is_some() || answer.verdict.is_some(), "{text}: {answer:?}");
                    assert!(
                        steps.is_some() || !needs_run || answer.witness.is_some(),
                        "{text}: {answer:?}"
                    );
                    tally.answered += u32::from(answer.verdict.is_some());
                    tally.cycles +=
                        u32::from(answer.witness.as_ref().is_some_and(|it| it.cycle.is_some()));
                }
                Vec::from_iter(answers.iter().map(|answer| answer.verdict))
            });
        for index in 0..properties.len() {
            tally.changed_by_weak += u32::from(none[index] != weak[index]);
            tally.changed_only_by_strong +=
                u32::from(none[index] == weak[index] && weak[index] != strong[index]);
        }
    });
    tally.into_inner()
}

fn linear(generator: &mut Generator<'_>) -> [Property; 3] {
    [generator.ltl(), generator.liveness(true), generator.liveness(true)]
}

fn branching(generator: &mut Generator<'_>) -> [Property; 3] {
    [generator.ctl(), generator.liveness(false), generator.liveness(false)]
}

#[test]
fn the_searches_decide_ltl_and_ctl_under_fairness() {
    for ask in [linear, branching] {
        let tally = tally(900, Using::Explorer, None, ask);
        assert!(
            tally.cycles > 300 && tally.changed_by_weak > 30 && tally.changed_only_by_strong > 5,
            "{tally:?}"
        );
    }
}

#[test]
fn walks_find_only_fair_lassos() {
    for ask in [linear, branching] {
        let tally = tally(200, Using::Walks, Some(50_000), ask);
        assert!(tally.cycles > 50, "{tally:?}");
    }
}

#[test]
fn all_means_together_keep_fair_runs() {
    for ask in [linear, branching] {
        assert!(tally(150, Using::Everything, None, ask).answered > 500);
        assert!(tally(150, Using::Quotient, None, ask).answered > 500);
    }
}

#[test]
fn no_process_starves_only_under_strong_fairness() {
    let net = input::read_file(LOCK, &ReadOptions::default().with_value("N", 6)).unwrap().net;
    let verdict = |lines: &str| {
        let text = format!("{lines}\nforall s in Proc: G(Wants(s) -> F Inside(s))");
        answers(&net, &text, &CheckOptions::default())[0].verdict
    };
    assert_eq!(verdict(""), Some(Verdict::Holds(false)));
    assert_eq!(
        verdict("weakly fair: leave\nweakly fair: forall s in Proc: enter(x=s)"),
        Some(Verdict::Holds(false))
    );
    assert_eq!(
        verdict("weakly fair: leave\nstrongly fair: forall s in Proc: enter(x=s)"),
        Some(Verdict::Holds(true))
    );
}

#[test]
fn a_run_says_what_never_comes_and_who_waits() {
    let told =
        |file: &str, formula: &str| stdout(mcc("check --set N=2 --formula").args([formula, file]));
    for formula in [
        "forall s in Proc: G(Wants(s) -> F Inside(s))",
        "forall s in Proc: AG(Wants(s) -> AF Inside(s))",
    ] {
        let words = told(LOCK, formula);
        for sentence in [
            "counterexample, in 4 step(s)",
            "the value that decides it is p1 of Proc",
            "`Inside(p1)` never holds from step 1 on",
            "enter x=p1 is enabled again and again and never fires, so strong fairness might change the answer",
        ] {
            assert!(words.contains(sentence), "{words}");
        }
    }
    assert!(told(DINERS, "AG EF Eating").contains("after step 2, `Eating` is out of reach"));
}
