//! `mcc symmetries`, checked on the unfolded net.

use std::cell::RefCell;
use std::collections::BTreeMap;

use mcc_unfold::pnml;

use crate::support::command::{on_file, on_text};
use crate::support::corpus::{root, rows};
use crate::support::library::net_in;
use crate::support::ptnet::PtNet;
use crate::support::random::{self, Style, for_tapes};
use crate::support::xml::*;
use crate::support::{literal, read};

/// Checks that each generator maps the net onto itself, and returns how many there are.
fn checked(generators: &str, net: &PtNet) -> usize {
    for line in generators.lines() {
        let mut image = BTreeMap::new();
        for cycle in line.strip_prefix('(').unwrap().strip_suffix(')').unwrap().split(")(") {
            let places: Vec<_> = cycle.split(' ').collect();
            for (&place, &next) in places.iter().zip(places.iter().cycle().skip(1)) {
                assert!(
                    place != next
                        && net.places.contains_key(place)
                        && image.insert(place, next).is_none(),
                    "{line}"
                );
            }
        }
        let moved = net.renamed(|place| image.get(place).unwrap_or(&place).to_string());
        assert!(moved.canonical() == net.canonical(), "{line}");
    }
    generators.lines().count()
}

#[test]
fn generators_map_the_instances_onto_themselves() {
    let is_small = |row: &crate::support::corpus::Row| {
        row.is_at_most("states", 60_000) || row.is_at_most("arcs", 3000)
    };
    let small = rows(&["contest", "cases", "other-tools"], is_small);
    let check = |path| {
        checked(&on_file("symmetries --generators", path), &read::tina(&on_file("tina", path)))
    };
    assert!(small.iter().map(|row| check(&row.path)).sum::<usize>() >= small.len());
}

#[test]
fn generators_map_random_nets_onto_themselves() {
    let reached = RefCell::new(BTreeMap::<_, u32>::new());
    for style in [Style::Wild, Style::Tame] {
        for_tapes(700, |tape| {
            let file = pnml::to_string(&random::net(tape, style));
            let Some(net) = literal::unfold(&net_in(&file)) else {
                return;
            };
            if checked(&on_text("symmetries --generators", &file), &net) > 0
                && !net.transitions.is_empty()
            {
                let kind =
                    on_text("symmetries", &file).split_whitespace().nth(1).unwrap().to_owned();
                *reached.borrow_mut().entry(kind).or_default() += 1;
            }
        });
    }
    assert!(
        reached.borrow().len() == 4 && reached.borrow().values().all(|&count| count >= 5),
        "{reached:?}"
    );
}

#[test]
fn the_contests_models_have_their_known_symmetries() {
    let Some(root) = root() else { return };
    for (instance, expected) in [
        ("Philosophers-COL-000005", "philo: rotations\n"),
        ("Philosophers-COL-100000", "philo: rotations\n"),
        ("SharedMemory-COL-100000", "pclass: all\n"),
        ("DatabaseWithMutex-COL-40", "site: all\nfile: all\n"),
        ("CSRepetitions-COL-10", "clclass: all\nsrclass: all\n"),
    ] {
        assert_eq!(on_file("symmetries", root.join("contest").join(instance)), expected);
    }
}

/// Transitions this large are judged by how they are written, and the small ones above by value.
#[test]
fn large_transitions_are_judged_by_their_terms() {
    let (sort, [m, n]) = (range(1, 400), ["m", "n"].map(variable));
    let constant = |value| {
        format!(r#"<finiteintrangeconstant value="{value}">{sort}</finiteintrangeconstant>"#)
    };
    let spelled_out: Vec<_> = (1..=400).map(constant).collect();
    let all = format!("<all>{sort}</all>");
    for (guard, given, expected) in [
        (op("inequality", &[&m, &n]), n.clone(), "all"),
        (String::new(), op("successor", &[&n]), "rotations"),
        (op("inequality", &[&m, &op("successor", &[&n])]), n.clone(), "rotations"),
        (op("lessthanorequal", &[&m, &n]), n.clone(), "none"),
        (op("greaterthan", &[&m, &constant(2)]), n.clone(), "within classes {1, 2} {3..400}"),
        (
            String::new(),
            op("add", &[&n, &constant(1), &constant(400)]),
            "within classes {1, 400} {2..399}",
        ),
        (
            String::new(),
            op("add", &[&op("successor", &[&n]), &constant(1), &constant(201)]),
            "rotations by 200",
        ),
        (String::new(), op("add", &spelled_out.iter().map(|c| &**c).collect::<Vec<_>>()), "all"),
    ] {
        let nodes = [
            place("p", &sort, &all),
            place("q", &sort, ""),
            transition("t", &guard),
            arc("p", "t", &op("add", &[&m, &n])),
            arc("t", "q", &given),
        ];
        let declarations =
            [named_sort("N", &sort), variable_of("m", &sort), variable_of("n", &sort)];
        let report = on_text("symmetries", file(&declarations.concat(), &nodes.concat()));
        assert_eq!(report, format!("C: all\nN: {expected}\n"));
    }
}
