//! Names stay distinct, and stay text, in every format.

use std::collections::BTreeSet;

use mcc_unfold::format::{Naming, Tina};
use mcc_unfold::hlnet::{Net, NetBuilder, SortId, Term};
use mcc_unfold::unfold::Unfolding;

use crate::random_nets::text;
use crate::support::command::on_text;
use crate::support::random::{Tape, for_tapes};
use crate::support::read;
use crate::support::xml::*;

pub const HOSTILE_IDS: [&str; 8] = [
    "a} -> {b",
    "line&#10;tr t9",
    "back\\",
    "&lt;/script>&amp;&quot;--&gt;",
    "入口",
    "出口",
    "9 lives'",
    "$%#_^~",
];

/// Each hostile id, after `p` as a place and after `t` as a transition that takes from it.
pub fn hostile_net() -> String {
    let node = |id: &&str| {
        [place(&format!("{id}p"), C, ALL), transition(id, ""), arc(&format!("{id}p"), id, X)]
            .concat()
    };
    file("", &HOSTILE_IDS.iter().map(node).collect::<String>())
        .replace("<net id=\"n\"", "<net id=\"../x}&#10;pl y &lt;\"")
}

#[test]
fn no_id_breaks_out() {
    for command in
        ["tina", "info", "smpt", "hlnet --sliced --verbose --jobs 1", "lola", "pnml --properties"]
    {
        let not_a_ring = hostile_net().replace("</page>", "<place id='idle'/></page>");
        let output = on_text(command, not_a_ring);
        let net = read::FORMATS
            .iter()
            .find(|format| command.starts_with(format.0))
            .map_or(read::tina as read::Reader, |format| format.1)(&output);
        // SMPT's table needs a spare place for `idle`.
        let places = if command == "smpt" { 25 } else { 24 };
        assert_eq!((net.places.len(), net.transitions.len()), (places, 24), "{output}");
    }
    assert_eq!(read::tpn(&on_text("hlnet", hostile_net())).transitions.len(), 24);
    assert_eq!(read::tina(&on_text("skeleton", hostile_net())).transitions.len(), 8);
    let labels: BTreeSet<_> = read::tina(&on_text("tina", hostile_net()))
        .transitions
        .into_iter()
        .map(|t| t.label)
        .collect();
    assert!(
        ["a} -> {b", "line%0Atr t9", "back\\", "入口"].iter().all(|label| labels.contains(*label)),
        "{labels:?}"
    );
    let debug = on_text("info --debug", hostile_net());
    assert_eq!(
        debug.lines().map(|line| read::words(line).remove(0)).filter(|word| word == "tr").count(),
        8
    );
    let table = on_text("smpt", hostile_net());
    assert!(
        table
            .lines()
            .filter(|line| line.starts_with("# pl"))
            .all(|line| line.split_whitespace().count() == 6)
    );
}

#[test]
fn only_colliding_names_change() {
    let dots = ["p_1", "p_4", "q-1", "q_1", "q.1", "t0", "t9"]
        .map(|id| place(id, "", "<dotconstant/>"))
        .concat();
    let net = read::tina(&on_text(
        "tina",
        file("", &[dots, place("p", C, ALL), transition("go", "")].concat()),
    ));
    let names: Vec<_> = net.places.keys().map(String::as_str).collect();
    assert_eq!(
        names,
        ["p_1", "p_1_v2", "p_2", "p_3", "p_4", "q_1", "q_1_v2", "q_1_v3", "t0_v2", "t9"]
    );
}

#[test]
fn a_version_does_not_make_one_word_the_start_of_another() {
    let mut net = NetBuilder::new("names");
    let first = net.enumeration("A", ["a-x", "a.x", "a_x'2_b"]).unwrap();
    let second = net.enumeration("B", ["b_c", "c"]).unwrap();
    let pairs = net.product("AB", &[first, second]).unwrap();
    let place = net.place("P", pairs).unwrap();
    net.marking(place, Term::All(pairs)).unwrap();
    assert_distinct_names(&net.finish());
}

fn assert_distinct_names(net: &Net) {
    let unfolding = Unfolding::new(net).unwrap();
    let numbered = ["p", "t", "t1", "", "t-"].map(Naming::Numbered);
    for naming in [Naming::Structured, Naming::Xml, Naming::Spelled].into_iter().chain(numbered) {
        let mut format = Tina::default();
        format.naming = naming;
        // The reader refuses a name that two nodes have.
        let read = read::tina(&text(&format, &unfolding));
        assert_eq!(read.places.len() as u64, unfolding.place_count());
    }
}

/// Ids are made of pieces of each other, and of what the naming schemes add to them.
#[test]
fn random_ids_give_distinct_names() {
    const PIECES: [&str; 14] =
        ["t", "_1", "_", "1", "-", "'", "_v2", "0", "_3", "t_", "'2", "'2_", ".", "m1"];
    for_tapes(6000, |tape| {
        let mut used = vec![String::new()];
        let mut word = |tape: &mut Tape| {
            let mut word = tape.pick(&used);
            if tape.percent(30) {
                word = word.replace(['-', '.', '_'], tape.pick(&["-", ".", "_", "'"]));
            } else {
                (0..1 + tape.below(2)).for_each(|_| word += tape.pick(&PIECES));
            }
            used.push(word.clone());
            word
        };
        let mut net = NetBuilder::new("names");
        let words = net.enumeration("W", [(); 4].map(|()| word(tape))).unwrap();
        let others = net.enumeration("V", [(); 3].map(|()| word(tape))).unwrap();
        let range = net.range("R", tape.pick(&[0, -1]), 1).unwrap();
        let mut sorts = vec![SortId::DOT, words, range];
        for parts in [[words, words], [words, range], [words, others], [range, others]] {
            sorts.push(net.product("P", &parts).unwrap());
        }
        for _ in 0..12 {
            let id = format!("{}{}", tape.pick(&["t", "t_", ""]), word(tape));
            let sort = tape.pick(&sorts);
            if tape.percent(25) {
                _ = net.transition(&id);
            } else if let Ok(place) = net.place(&id, sort) {
                net.marking(place, Term::All(sort)).unwrap();
            }
        }
        assert_distinct_names(&net.finish());
    });
}
