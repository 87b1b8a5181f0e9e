//! Arithmetic guards are solved, and give the bindings that trying every value gives.

use std::cell::Cell;
use std::collections::BTreeSet;

use mcc_unfold::pnml;
use mcc_unfold::unfold::{Reduction, UnfoldOptions, Unfolding};

use crate::random_nets::collected;
use crate::support::command::on_text;
use crate::support::equations::{self, ROWS};
use crate::support::ptnet::PtNet;
use crate::support::random::for_tapes;
use crate::support::{guards, literal, read};

#[test]
fn random_guards_agree_with_the_literal_unfolder() {
    let (with_bindings, refused) = (Cell::new(0), Cell::new(0));
    for_tapes(2500, |tape| {
        let net = guards::net(tape);
        let view = || on_text("info --debug", pnml::to_string(&net));
        let (expected, unfolding) = (literal::unfold(&net), Unfolding::new(&net));
        assert_eq!(expected.is_some(), unfolding.is_ok(), "{}", view());
        let (Some(expected), Ok(unfolding)) = (expected, unfolding) else {
            return refused.set(refused.get() + 1);
        };
        assert!(collected(&unfolding).canonical() == expected.canonical(), "{}", view());
        with_bindings.set(with_bindings.get() + u32::from(expected.transitions.len() > 3));

        // Variables without an arc are then hidden. Only a weight of 2 can never be met.
        let mut options = UnfoldOptions::default();
        options.reduce = Some(Reduction::Markings);
        let reduced = collected(&Unfolding::with_options(&net, &options).unwrap());
        let enabled = |net: &PtNet| -> BTreeSet<_> {
            let transitions = net.canonical().transitions.into_iter();
            transitions.filter(|t| t.inputs.values().all(|&weight| weight == 1)).collect()
        };
        assert!(enabled(&reduced) == enabled(&expected), "{}", view());
    });
    assert!(with_bindings.get() >= 500 && refused.get() >= 100, "{with_bindings:?} {refused:?}");
}

/// Trying every value would exceed the limit on steps for each of these.
#[test]
fn large_ranges_are_counted() {
    let expected = [999_998, 4_504_501, 13_970_034, 270_027_001, 1_000_001, 1_000_001, 240];
    for (row, count) in ROWS.iter().zip(expected) {
        let net = equations::net(row, row.last).unwrap();
        assert_eq!(Unfolding::new(&net).unwrap().transition_count(), count, "{}", row.name);
    }
}

/// These are long enough for several chunks, each of which starts with a seek.
#[test]
fn each_line_satisfies_its_guard_and_each_solution_comes_once() {
    let checks: [fn(&[i64]) -> bool; 7] = [
        |v| v[1] == v[0] + 3,
        |v| v[2] == v[0] + v[1],
        |v| v[1] % v[0] == 0,
        |v| 3 * v[0] + 5 * v[1] <= v[2] && v[2] == 1800,
        |v| v[1] == v[0] / 7,
        |v| v[1] == (v[0] + 9) % 1000,
        |v| v[0] * v[1] == 720_720,
    ];
    let sizes = [50_000, 350, 8000, 2000, 50_000, 50_000, 1_000_000];
    // Each from its closed form, or by a plain loop.
    let multiples: usize = (1..=8000).map(|x| 8000 / x).sum();
    let below_the_plane: usize = (0..=600).map(|x| (1800 - 3 * x) / 5 + 1).sum();
    let counts = [49_998, 351 * 352 / 2, multiples, below_the_plane, 50_001, 50_001, 240];
    for (((row, holds), last), count) in ROWS.iter().zip(checks).zip(sizes).zip(counts) {
        let file = pnml::to_string(&equations::net(row, last).unwrap());
        let net = read::tina(&on_text("info -j 3", file));
        let mut seen = BTreeSet::new();
        for transition in &net.transitions {
            let value = |place: &String| place.split_once('_').unwrap().1.parse().unwrap();
            let values: Vec<i64> =
                transition.inputs.keys().chain(transition.outputs.keys()).map(value).collect();
            assert!(holds(&values) && seen.insert(values), "{}: {transition:?}", row.name);
        }
        assert_eq!(seen.len(), count, "{}", row.name);
    }
}
