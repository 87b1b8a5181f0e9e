//! The text formats of TINA and LoLA, and nets whose time is ignored.

use std::cell::Cell;

use mcc_unfold::format::{Format, Lola, Tina};

use crate::random_nets::text;
use crate::support::command::{failed, on_text, piped};
use crate::support::explore::Graph;
use crate::support::library::{net_in, unfolded};
use crate::support::random::{self, Style, for_tapes};
use crate::support::{literal, read};

fn typed(file: &str) -> String {
    let text = on_text("text -q", file);
    text.split_whitespace().skip(2).collect::<Vec<_>>().join(" ")
}

#[test]
fn what_we_write_reads_back_with_the_same_behaviour() {
    let compared = Cell::new(0);
    for_tapes(1000, |tape| {
        let net = random::net(tape, Style::Tame);
        let Ok(unfolding) = unfolded(&net, None) else { return };
        let formats: [(&dyn Format, read::Reader); 2] =
            [(&Tina::default(), read::tina), (&Lola::default(), read::lola)];
        for (format, oracle) in formats {
            if mcc_unfold::format::Output::new(format, &unfolding).is_err() {
                continue;
            }
            let file = text(format, &unfolding);
            let (written, reread) = (oracle(&file), literal::unfold(&net_in(&file)).expect(&file));
            let summary = |net| Graph::of(net, 300).map(|graph| graph.summary()[..2].to_vec());
            assert_eq!(summary(&reread), summary(&written), "{file}");
            compared.set(compared.get() + u32::from(summary(&written).is_some_and(|it| it[0] > 2)));
        }
    });
    assert!(compared.get() > 100, "{compared:?}");
}

#[test]
fn tinas_declarations_are_merged() {
    assert_eq!(
        typed("pl a (2)\ntr t : label [0,w[ a*2 b?1 c?-2 -> {x y}\npl b (1K) u ->\npr t > u\n"),
        "place a = 2 place b = 1000 place c, \"x y\" \
         transition t takes 2*a reads b unless 2*c gives \"x y\" priority 1 transition u gives b"
    );
}

#[test]
fn tinas_editor_saves_names_with_spaces() {
    assert_eq!(
        typed(
            "p 1 1 {a b} 2 n\r\np 1 2 c 0 n\r\nt 3 3 t 0 w n\r\ne {a b} t ?2 n\r\ne t c 1 n\r\nh demo\r\n"
        ),
        "place \"a b\" = 2 place c transition t reads 2*\"a b\" gives c"
    );
}

#[test]
fn lolas_entries_add_up_and_its_promise_blocks_nothing() {
    assert_eq!(
        typed("PLACE SAFE 1: a, b; { two } MARKING a:1, a;\nTRANSITION t CONSUME a; PRODUCE b:2,;"),
        "place a = 2 place b transition t takes a gives 2*b"
    );
}

#[test]
fn lolas_fairness_holds_for_every_property() {
    let answer = |fairness: &str| {
        let file = format!(
            "PLACE a, b; MARKING a; TRANSITION spin CONSUME a; PRODUCE a; TRANSITION go {fairness} CONSUME a; PRODUCE b;"
        );
        on_text("check -q --formula F(b)", file).lines().next().unwrap().to_owned()
    };
    assert_eq!([answer(""), answer("WEAK FAIR")], ["formula-1: false", "formula-1: true"]);
}

#[test]
fn time_is_ignored_only_on_request_and_only_where_that_adds_behaviour() {
    let timed = "pl a (1)\ntr t [1,2] a -> b\ntr u a -> c\n";
    assert!(failed(piped("tina", timed)).contains("the interval `[1,2]` constrains time"));
    let output = piped("tina --ignore-time", timed);
    assert!(String::from_utf8(output.stderr).unwrap().contains("time is left out"));
    assert_eq!(output.stdout, on_text("tina", timed.replace("[1,2]", "")).into_bytes());
    assert!(
        failed(piped("tina --ignore-time", format!("{timed}pr t > u\n"))).contains("priorities")
    );
    assert!(failed(piped("tina", "tr t a!1 -> b\n")).contains("stopwatch"));
}
