//! Each means of `check` on its own, held to an oracle that shares no code with it.

use std::cell::RefCell;
use std::collections::BTreeMap;

use mcc_unfold::check::{
    self, Answer, CheckOptions, Event, Invariant, Means, Outcome, Relation, Using, Verdict, Witness,
};
use mcc_unfold::formula::Question;
use mcc_unfold::hlnet::Net;
use mcc_unfold::input::{self, ReadOptions};

use crate::support::game::Game;
use crate::support::literal;
use crate::support::oracle::Oracle;
use crate::support::properties::{Generator, Property};
use crate::support::protocols;
use crate::support::random::{self, Style, Tape, for_tapes};

/// How often each means took part, and how often there was no answer.
#[derive(Debug, Default)]
struct Tally {
    means: BTreeMap<Means, u32>,
    unknown: u32,
    remainders: u32,
    /// Proofs with an invariant of the form that a trap has.
    traps: u32,
    witnesses: u32,
    cycles: u32,
}

fn any_net(tape: &mut Tape) -> Net {
    match tape.below(20) {
        0..=13 => random::net(tape, Style::Tame),
        14..=16 => random::net(tape, Style::Wild),
        _ => protocols::net(tape),
    }
}

/// A conflict between engines would be a bug, even if it gives no verdict.
pub fn answers(net: &Net, text: &str, options: &CheckOptions) -> Vec<Answer> {
    let observe =
        |event: Event<'_>| assert!(!matches!(event, Event::Conflict(_)), "{event:?} on {text}");
    check::answers_with(net, &questions(net, text), options, observe).unwrap()
}

fn questions(net: &Net, text: &str) -> Vec<Question> {
    Question::read("text", text.as_bytes(), net).unwrap_or_else(|error| panic!("{error}"))
}

/// The witness must be a run, and end where the verdict says.
pub fn hold_to(oracle: &Oracle<'_>, property: &Property, answer: &Answer) {
    let Some(verdict) = answer.verdict else { return assert!(!answer.obstacles.is_empty()) };
    assert_eq!(
        verdict.to_string().to_uppercase(),
        oracle.verdict(property),
        "{property}: {answer:?}"
    );
    let states = answer.witness.as_ref().map(|witness| oracle.run(&witness.steps));
    if let Some(start) = answer.witness.as_ref().and_then(|witness| witness.cycle) {
        assert_eq!(
            states.as_ref().map(|states| states[start]),
            states.as_ref().unwrap().last().copied()
        );
    }
    if let (Property::Temporal("G" | "F" | "X" | "AF", _), Verdict::Holds(false))
    | (Property::Temporal("EG", _), Verdict::Holds(true)) = (property, verdict)
        && let Some(witness) = &answer.witness
    {
        hold_run_to(oracle, property, witness);
    }
    if let Property::Temporal(operator @ ("EF" | "AG"), condition) = property
        && verdict == Verdict::Holds(*operator == "EF")
        && condition.is_of_a_marking()
    {
        let last = *states.expect("it has a witness").last().unwrap();
        assert_eq!(oracle.values(condition, &[])[last] != 0, *operator == "EF", "{property}");
    }
}

/// The run must be fair and show the verdict. One that is open may go on in any way.
fn hold_run_to(oracle: &Oracle<'_>, property: &Property, witness: &Witness) {
    let (mut states, graph) = (oracle.run(&witness.steps), oracle.graph());
    if let Some(start) = witness.cycle {
        let fired: Vec<_> =
            witness.steps[start..].iter().map(|step| oracle.transition_of(step)).collect();
        for set in oracle
            .fairness
            .iter()
            .filter(|set| !fired.iter().any(|it| set.transitions.contains(it)))
        {
            let mut enabled = states[start..].iter().map(|&state| set.is_enabled(graph, state));
            assert!(
                if set.is_strong { !enabled.any(|it| it) } else { !enabled.all(|it| it) },
                "{property}: unfair"
            );
        }
    }
    let back = witness.cycle.unwrap_or_else(|| {
        let open = states.len() - 1;
        loop {
            let last = states[states.len() - 1];
            states.push(graph.edges[last].last().map_or(last, |edge| edge.1));
            if let Some(earlier) =
                states[open..states.len() - 1].iter().position(|it| Some(it) == states.last())
            {
                break open + earlier;
            }
        }
    });
    states.pop();
    match property {
        Property::Temporal(operator @ ("AF" | "EG"), operand) => {
            let values = oracle.values(operand, &[]);
            assert!(
                states.iter().all(|&state| (values[state] != 0) == (*operator == "EG")),
                "{property}"
            );
        }
        _ => assert_eq!(oracle.on_lasso(property, &states, back)[0], 0, "{property}: {witness:?}"),
    }
}

fn tally(
    cases: u32,
    using: Using,
    steps: Option<u64>,
    ask: fn(&mut Generator<'_>) -> Vec<Property>,
) -> Tally {
    tally_on(any_net, cases, using, steps, ask)
}

fn tally_on(
    net: fn(&mut Tape) -> Net,
    cases: u32,
    using: Using,
    steps: Option<u64>,
    ask: fn(&mut Generator<'_>) -> Vec<Property>,
) -> Tally {
    let tally = RefCell::new(Tally::default());
    for_tapes(cases, |tape| {
        let net = net(tape);
        let Some(oracle) = Oracle::new(&net, 300) else { return };
        let properties = ask(&mut Generator::new(tape, &net));
        let text: Vec<_> = properties.iter().map(Property::to_string).collect();
        let mut options = CheckOptions::default().with_only(using);
        (options.steps, options.jobs) = (steps, std::num::NonZeroUsize::new(1));
        let answers = answers(&net, &text.join("\n"), &options);
        for (property, answer) in properties.iter().zip(answers) {
            hold_to(&oracle, property, &answer);
            let mut tally = tally.borrow_mut();
            answer.means.iter().for_each(|&means| *tally.means.entry(means).or_default() += 1);
            tally.remainders += u32::from(
                answer.proof.iter().any(|it| matches!(it.relation, Relation::Congruent(_))),
            );
            let is_trap = |it: &Invariant| {
                (it.relation, it.value) == (Relation::AtLeast, 1)
                    && it.terms.iter().all(|it| it.weight == 1)
            };
            tally.traps += u32::from(
                answer.means.contains(&Means::StateEquation) && answer.proof.iter().any(is_trap),
            );
            tally.unknown += u32::from(answer.verdict.is_none());
            tally.witnesses +=
                u32::from(answer.witness.as_ref().is_some_and(|it| !it.steps.is_empty()));
            tally.cycles += u32::from(answer.witness.is_some_and(|it| it.cycle.is_some()));
        }
    });
    tally.into_inner()
}

impl Tally {
    fn has_fired(&self, means: &[Means], least: u32) {
        for means in means {
            assert!(
                self.means.get(means).is_some_and(|&count| count >= least),
                "{means}: {self:?}"
            );
        }
    }
}

fn without_ltl(generator: &mut Generator<'_>) -> Vec<Property> {
    let mut properties = vec![generator.any_bound(), generator.ctl(), generator.ctl()];
    properties.extend((0..4).map(|_| generator.reachability()));
    properties
}

fn of_every_kind(generator: &mut Generator<'_>) -> Vec<Property> {
    [without_ltl(generator), vec![generator.ltl(), generator.ltl()]].concat()
}

#[test]
fn the_explorer_decides_everything() {
    let tally = tally(2500, Using::Explorer, None, of_every_kind);
    assert!(tally.unknown == 0 && tally.witnesses > 100, "{tally:?}");
    tally.has_fired(&[Means::Explorer], 1000);
    tally.has_fired(&[Means::Automaton], 100);
}

#[test]
fn slicing_and_merging_keep_verdicts_and_witnesses() {
    for ask in [
        |it| vec![it.reachability()],
        |it| vec![it.ctl()],
        |it| vec![it.any_bound()],
        |it| vec![it.ltl()],
    ] as [fn(&mut Generator<'_>) -> _; 4]
    {
        let tally = tally(2000, Using::Quotient, None, ask);
        assert_eq!(tally.unknown, 0);
        tally.has_fired(&[Means::Slicing, Means::Merging], 10);
    }
}

#[test]
fn symmetry_keeps_verdicts_and_witnesses() {
    for ask in [|it| vec![it.reachability()], |it| vec![it.ctl()], |it| vec![it.ltl()]]
        as [fn(&mut Generator<'_>) -> _; 3]
    {
        let tally = tally_on(protocols::net, 700, Using::Quotient, None, ask);
        assert!(tally.unknown == 0 && tally.witnesses > 20, "{tally:?}");
        tally.has_fired(&[Means::Orbits], 20);
    }
}

#[test]
fn stubborn_sets_keep_verdicts_and_witnesses() {
    let ask = |it: &mut Generator<'_>| {
        vec![it.reachability(), it.recoverability(), it.liveness(true), it.ltl()]
    };
    for net in [protocols::net, any_net] {
        tally_on(net, 1200, Using::StubbornSets, None, ask).has_fired(&[Means::StubbornSets], 300);
    }
}

#[test]
fn the_coverability_tree_is_right_on_bounded_nets() {
    let ask = |it: &mut Generator<'_>| {
        vec![it.reachability(), it.reachability(), it.bound(), it.any_bound()]
    };
    tally(1500, Using::Coverability, None, ask).has_fired(&[Means::Coverability], 500);
}

#[test]
fn decision_diagrams_are_right() {
    for net in [protocols::net, any_net] {
        let tally = tally_on(net, 600, Using::Diagrams, None, of_every_kind);
        assert!(tally.witnesses > 50, "{tally:?}");
        tally.has_fired(&[Means::Diagrams], 500);
    }
}

#[test]
fn proofs_against_deadlocks_are_right() {
    let ask = |it: &mut Generator<'_>| {
        vec![Property::Temporal("EF", Box::new(Property::Deadlock)), it.reachability()]
    };
    let tally = tally_on(protocols::net, 1000, Using::Proofs, Some(1 << 25), ask);
    tally.has_fired(&[Means::NamedColours, Means::Symmetry], 5);
    assert!(tally.traps > 0, "{tally:?}");
}

#[test]
fn a_way_back_by_ranking_is_right() {
    let (mut options, fired) = (CheckOptions::default(), RefCell::new(0));
    // With no memory, only proofs and walks are left.
    (options.memory, options.steps) = (Some(0), Some(3 << 20));
    for_tapes(500, |tape| {
        let net = if tape.percent(70) { protocols::net(tape) } else { any_net(tape) };
        let Some(oracle) = Oracle::new(&net, 300) else { return };
        let property = Generator::new(tape, &net).recoverability();
        let answer = answers(&net, &property.to_string(), &options).remove(0);
        hold_to(&oracle, &property, &answer);
        *fired.borrow_mut() += u32::from(answer.means.contains(&Means::Ranking));
    });
    assert!(*fired.borrow() > 20, "{fired:?}");
}

#[test]
fn the_initial_marking_and_rewriting_are_right() {
    tally(3000, Using::Nothing, None, of_every_kind)
        .has_fired(&[Means::InitialMarking, Means::Rewriting], 100);
}

#[test]
fn the_laws_for_nets_whose_runs_end_are_right() {
    let ask = |it: &mut Generator<'_>| {
        let at = |operator, operand| Property::Temporal(operator, Box::new(operand));
        let mut properties =
            vec![it.ctl(), it.ltl(), at("F", at("G", it.ltl())), at("G", at("F", it.ltl()))];
        for outer in ["EF", "AF", "EG", "AG"] {
            properties.extend(["EF", "AF", "EG", "AG"].map(|inner| at(outer, at(inner, it.ctl()))));
        }
        properties
    };
    let tally = tally(1200, Using::Explorer, None, ask);
    assert_eq!(tally.unknown, 0);
    tally.has_fired(&[Means::Termination], 100);
}

#[test]
fn a_contradiction_needs_no_search() {
    let net = input::read_file("examples/diners.PNPRO", &ReadOptions::default()).unwrap().net;
    let (a, b) = ("fireable(putDown)", "Eating >= 2");
    let text = format!(
        "EF(({a} || {b}) && (!{a} || {b}) && ({a} || !({b})) && (!{a} || !({b})))\nEF({a} && (!{a} || {b}))"
    );
    let answers = answers(&net, &text, &CheckOptions::default().with_only(Using::Nothing));
    assert_eq!([answers[0].verdict, answers[1].verdict], [Some(Verdict::Holds(false)), None]);
}

#[test]
fn every_kind_of_proof_is_right() {
    let proofs = [
        Means::Skeleton,
        Means::NamedColours,
        Means::Symmetry,
        Means::LiveColours,
        Means::StateEquation,
    ];
    let tally = tally(3000, Using::Proofs, Some(1 << 25), of_every_kind);
    tally.has_fired(&proofs, 5);
    assert!(tally.remainders > 0, "{tally:?}");
}

#[test]
fn walks_find_only_real_witnesses() {
    let tally = tally(1500, Using::Walks, Some(16_000), of_every_kind);
    assert!(tally.witnesses > 100 && tally.cycles > 5, "{tally:?}");
    tally.has_fired(&[Means::Walk], 100);
}

#[test]
fn the_portfolio_decides_everything() {
    assert_eq!(tally(800, Using::Everything, None, of_every_kind).unknown, 0);
}

/// With memory for only a few markings, the answers must come from proofs, walks and quotients.
#[test]
fn the_default_answers_whatever_one_of_its_parts_answers() {
    let needed = RefCell::new(BTreeMap::<_, u32>::new());
    for_tapes(120, |tape| {
        let net = any_net(tape);
        let Some(oracle) = Oracle::new(&net, 300).filter(|it| it.graph().markings.len() > 8) else {
            return;
        };
        for property in of_every_kind(&mut Generator::new(tape, &net)) {
            let answer = |using, steps| {
                let mut options = CheckOptions::default().with_only(using);
                (options.steps, options.memory) = (Some(steps), Some(400));
                answers(&net, &property.to_string(), &options).remove(0)
            };
            let parts =
                [(Using::Proofs, 1 << 23), (Using::Walks, 1 << 16), (Using::Quotient, 1 << 22)];
            if let Some((part, _)) =
                parts.into_iter().find(|&(using, steps)| answer(using, steps).verdict.is_some())
            {
                let by_default = answer(Using::Everything, 1 << 28);
                assert!(by_default.verdict.is_some(), "{part:?} answers {property}");
                hold_to(&oracle, &property, &by_default);
                *needed.borrow_mut().entry(format!("{part:?}")).or_default() += 1;
            }
        }
    });
    assert_eq!(needed.borrow().len(), 3, "{needed:?}");
}

#[test]
fn the_state_space_has_the_size_of_the_oracles() {
    let (with_orbits, with_factors) = (RefCell::new(0), RefCell::new(0));
    for_tapes(1500, |tape| {
        let net = if tape.percent(50) { protocols::net(tape) } else { any_net(tape) };
        let Some(oracle) = Oracle::new(&net, 1500) else { return };
        let graph = oracle.graph();
        let firings: usize = graph.edges.iter().map(Vec::len).sum();
        let [explored, others @ ..] =
            [Using::Explorer, Using::Quotient, Using::Diagrams].map(|using| {
                check::answers(
                    &net,
                    &[Question::state_space()],
                    &CheckOptions::default().with_only(using),
                )
                .unwrap()
                .remove(0)
            });
        let Outcome::Counted(census) = &explored.outcome else { panic!("{explored:?}") };
        assert_eq!(
            (&census.markings, &census.firings),
            (&graph.markings.len().into(), &firings.into())
        );
        assert_eq!(others[0].outcome, explored.outcome);
        assert!(
            others[1].outcome == explored.outcome
                || net.has_priorities() && !others[1].outcome.is_known()
        );
        *with_orbits.borrow_mut() += u32::from(others[0].means.contains(&Means::Orbits));
        *with_factors.borrow_mut() += u32::from(others[1].means.contains(&Means::Factoring));
    });
    assert!(*with_factors.borrow() > 30, "{with_factors:?}");
    assert!(with_orbits.into_inner() > 300);
}

/// The oracle sees only the first markings of a net that has no end, which still refute a bound that is too low.
#[test]
fn an_unbounded_count_has_a_cycle_that_raises_it() {
    let found = RefCell::new([0; 3]);
    for_tapes(3500, |tape| {
        let net = random::net(tape, Style::Tame);
        let Some(unfolded) = literal::unfold(&net).filter(|_| Oracle::new(&net, 300).is_none())
        else {
            return;
        };
        let place = tape.pick(&net.drawn().places().collect::<Vec<_>>());
        let (mut options, id) =
            (CheckOptions::default().with_only(Using::Coverability), &net[place].id);
        options.steps = Some(1 << 23);
        let (answer, found) =
            (answers(&net, &format!("bound({id})"), &options).remove(0), &mut *found.borrow_mut());
        let colours = 0..literal::colours(&net, net[place].sort).len() as u64;
        let names: Vec<_> =
            colours.map(|colour| literal::place_name(&net, place, colour as _)).collect();
        let mut game = Game::new(&unfolded);
        match (answer.outcome, answer.witness) {
            (
                Outcome::Unbounded,
                Some(Witness { steps, cycle: Some(start), is_closed: false, .. }),
            ) => {
                let bindings = literal::bindings(&net);
                let numbers: Vec<_> = steps
                    .iter()
                    .map(|step| literal::position_among(&bindings, &net, step))
                    .collect();
                numbers[..start].iter().for_each(|&number| game.fire(number));
                for _ in 0..20 {
                    let before = game.total(&names);
                    numbers[start..].iter().for_each(|&number| game.fire(number));
                    assert!(game.total(&names) > before);
                }
                found[0] += 1;
            }
            (Outcome::Unbounded, None) => found[1] += 1,
            (Outcome::Bound(bound), None) => {
                for _ in 0..60 {
                    assert!(i128::from(game.total(&names)) <= bound);
                    let enabled = game.enabled();
                    enabled
                        .get(tape.below(enabled.len()))
                        .into_iter()
                        .for_each(|&number| game.fire(number));
                }
                found[2] += 1;
            }
            other => assert_eq!(other, (Outcome::Unknown, None)),
        }
    });
    assert!(found.borrow()[0] > 30 && found.borrow()[2] > 30, "{found:?}");
}

fn diners(seats: u32, text: &str, options: &CheckOptions) -> Answer {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/diners.PNPRO");
    let net = input::read_file(file, &ReadOptions::default().with_value("N", seats)).unwrap().net;
    check::answers(&net, &questions(&net, text), options).unwrap().remove(0)
}

#[test]
fn a_proof_shows_its_invariant_however_large_the_sort() {
    let answer = diners(
        10_000_000,
        "AG forall x in Seat: !(Eating(x) && Eating(x++))",
        &CheckOptions::default(),
    );
    assert_eq!(answer.verdict, Some(Verdict::Holds(true)));
    assert_eq!(answer.invariants, ["Waiting(s2) + Eating(s1) + Eating(s2) + Forks(s2) == 1"]);
    assert_eq!(
        diners(2000, "bound(Eating)", &CheckOptions::default()).verdict,
        Some(Verdict::Bound(1000))
    );
}

#[test]
fn a_walk_repeats_from_its_seed_and_is_shortened() {
    let witness = |seed, jobs| {
        let mut options = CheckOptions::default().with_only(Using::Walks);
        (options.seed, options.jobs) = (seed, std::num::NonZeroUsize::new(jobs));
        diners(300, "EF(Eating >= 20 && Eating(s77))", &options).witness.unwrap().steps
    };
    assert_eq!((witness(1, 1).len(), witness(1, 1)), (40, witness(1, 2)));
    assert!((2..6).any(|seed| witness(seed, 1) != witness(1, 1)));
    assert_eq!(
        diners(20_000, "EF deadlock", &CheckOptions::default()).witness.unwrap().steps.len(),
        20_000
    );
}

#[test]
fn a_cancelled_check_is_an_error() {
    let (net, options) =
        (crate::support::library::net_in(crate::questions::BALLOT), CheckOptions::default());
    options.cancel.cancel();
    assert!(check::answers(&net, &questions(&net, "EF deadlock"), &options).is_err());
}
