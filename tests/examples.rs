//! The models in `examples/`.

use mcc_unfold::pnml;

use crate::support::command::{example, on_file, on_text};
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
