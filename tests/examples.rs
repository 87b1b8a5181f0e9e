//! The models in `examples/`.

use mcc_unfold::pnml;

use crate::support::command::{example, on_file, on_text};
use crate::support::ptnet::{PtNet, Transition};
use crate::support::xml::*;
use crate::support::{literal, models, read};

#[test]
fn the_files_are_what_the_generator_makes_and_unfold_by_the_definition() {
    for ((name, build), size) in models::ALL.into_iter().zip([4, 5, 3, 2, 2]) {
        let net = build(size).unwrap();
        assert_eq!(
            std::fs::read_to_string(example(name)).unwrap().replace('\r', ""),
            pnml::to_string(&net),
            "{name}"
        );
        assert_eq!(
            read::tina(&on_file("tina", example(name))).canonical(),
            literal::unfold(&net).unwrap().canonical()
        );
    }
}

#[test]
fn a_large_grid_has_the_moves_of_a_king() {
    let side = 300u64;
    let moves = 4 * (side - 1) * (2 * side - 1);
    let stats = on_text("info --stats", pnml::to_string(&models::ALL[0].1(side as u32).unwrap()));
    assert!(
        stats.starts_with(&format!(
            "{} place(s), {moves} transition(s), {} arc(s), ",
            side * side,
            2 * moves
        )),
        "{stats}"
    );
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    for ((_, build), size) in models::ALL.into_iter().zip([120, 40_000, 40, 20, 25]) {
        let file = pnml::to_string(&build(size).unwrap());
        for command in ["tina", "lola", "pnml --properties", "smpt", "info"] {
            let [one, eight] = [1, 8].map(|jobs| on_text(&format!("{command} -j {jobs}"), &file));
            assert!(
                one.len() > 1 << 20 && one == eight,
                "{command}, size {size}: {} bytes",
                one.len()
            );
        }
    }
}

/// Transitions without variables share sections and chunks, and a few others stand between them.
#[test]
fn a_net_of_many_nodes_passes_through() {
    const PLACES: usize = 30_000;
    let (mut nodes, mut expected) = (place("wide", C, ALL), PtNet::default());
    (1..=3).for_each(|colour| expected.declare(&format!("wide_{colour}"), 1));
    for at in 0..PLACES {
        let (from, to, label) =
            (format!("p{at}"), format!("p{}", (at + 1) % PLACES), format!("go{at}"));
        nodes += &format!(
            "<place id='{from}'><initialMarking><text>{}</text></initialMarking></place><transition id='{label}'/>\
             <arc source='{from}' target='{label}'/><arc source='{label}' target='{to}' weight='2'/>",
            at % 3
        );
        expected.places.insert(from.clone(), at as u64 % 3);
        let (inputs, outputs) = ([(from, 1)].into(), [(to, 2)].into());
        let plain = Transition { label: label.clone(), inputs, outputs, ..Transition::default() };
        if at % 7001 > 0 {
            expected.add(plain);
            continue;
        }
        nodes += &arc("wide", &label, X);
        for colour in 1..=3 {
            let mut coloured = plain.clone();
            coloured.inputs.insert(format!("wide_{colour}"), 1);
            expected.add(coloured);
        }
    }
    let file = file("", &nodes);
    assert_eq!(read::tina(&on_text("tina -j 3", &file)).canonical(), expected.canonical());
    assert_eq!(
        read::pnml(&on_text("pnml --properties -j 3", &file)).canonical(),
        expected.canonical()
    );
}
