//! A TPN script must expand to the unfolded net.

use std::cell::Cell;

use mcc_unfold::hlnet::{Comparison, NetBuilder, SortId, Term};
use mcc_unfold::pnml;

use crate::support::command::{example, on_file, on_text};
use crate::support::corpus::rows;
use crate::support::random::for_tapes;
use crate::support::{literal, read};

#[test]
fn swap_is_one_component() {
    let script = "net {Swap}\npl p0 : {Kept} (2)\npl p1 : {Lent}\ntr t0 : {l-trade} p1 -> p0\ntr t1 : {r-trade} p0 -> p1\n\
                  tr t2 : {h-lend} p0 -> p1\nRING sync 5 /{l-trade},{r-trade} {h-lend}\n";
    assert_eq!(on_file("hlnet", example("swap")), script);
}

#[test]
fn rings_of_the_corpus() {
    let names = ["ring-", "not-a-ring-", "Philosophers-COL-0000", "Swap-COL-P000010"];
    for row in rows(&["cases", "contest", "paper-models"], |row| {
        names.iter().any(|name| row.name.starts_with(name))
    }) {
        let output = on_file("hlnet --sliced --verbose", &row.path);
        let net =
            if row.name.starts_with("not-") { read::tina(&output) } else { read::tpn(&output) };
        assert_eq!(
            net.canonical(),
            read::tina(&on_file("tina", &row.path)).canonical(),
            "{}",
            row.name
        );
    }
}

#[test]
fn random_rings_and_near_rings() {
    let rings = Cell::new(0);
    for_tapes(400, |tape| {
        // Flaws 0 to 8 each spoil the ring in one way.
        let flaw = tape.below(18);
        let copies = if flaw == 0 { 2 } else { 4 + tape.below(3) - usize::from(flaw > 8) };
        let mut net = NetBuilder::new("ring");
        let sort = net.range("R", 1, copies as i64).unwrap();
        let [x, y] = ["x", "y"].map(|name| Term::from(net.variable(name, sort)));
        let places = ["A", "B", "C"].map(|id| net.place(id, sort).unwrap());
        net.marking(places[0], Term::All(sort).times(tape.pick(&[1, 3]))).unwrap();
        for index in 0..1 + tape.below(3) {
            let transition = net.transition(&format!("T{index}")).unwrap();
            let own = tape.pick(&[x.clone(), y.clone(), x.clone().successor().successor()]);
            let sides =
                [own.clone(), tape.pick(&[own.clone().successor(), own.clone().predecessor()])];
            net.input(transition, places[0], sides[0].clone()).unwrap();
            net.output(
                transition,
                places[1],
                tape.pick(&sides).times(2) + tape.pick(&sides) - tape.pick(&sides),
            )
            .unwrap();
            net.output(transition, places[2], tape.pick(&sides)).unwrap();
            match flaw {
                1 => net
                    .guard(transition, own.is(Comparison::NotEqual, Term::Constant(sort, 0)))
                    .unwrap(),
                2 => net.output(transition, places[1], Term::All(sort)).unwrap(),
                3 => net
                    .output(transition, places[1], own.clone().successor() + own.predecessor())
                    .unwrap(),
                7 => net.inhibitor(transition, places[2], own).unwrap(),
                8 if index == 0 => {
                    let urgent = net.transition("urgent").unwrap();
                    net.input(urgent, places[1], own).unwrap();
                    net.priority(urgent, 1);
                }
                4 => net.output(transition, places[2], x.clone() + y.clone()).unwrap(),
                _ => {}
            }
        }
        match flaw {
            5 => net.marking(places[1], Term::Constant(sort, 1)).unwrap(),
            6 => _ = net.place("other", SortId::DOT),
            _ => {}
        }
        let net = net.finish();
        let output = on_text("hlnet --sliced --verbose", pnml::to_string(&net));
        assert_eq!(output.contains("RING"), flaw > 8, "{output}");
        let unfolded = if flaw > 8 { read::tpn(&output) } else { read::tina(&output) };
        assert_eq!(unfolded.canonical(), literal::unfold(&net).unwrap().canonical());
        rings.set(rings.get() + usize::from(output.contains("/{l-")));
    });
    assert!(rings.get() > 100);
}
