//! The programs that read our output get nothing that they would misread.

use crate::support::command::{failed, on_text, piped};
use crate::support::read;
use crate::support::xml::*;

fn times(count: u64, tokens: &str) -> String {
    op("numberof", &[&number(count), tokens])
}

#[test]
fn lola_is_refused_numbers_that_it_would_wrap() {
    assert!(on_text("lola", mover("", "", &times(65_535, X))).contains(": 65535;"));
    let apart = op("add", &[&times(65_535, X), Y]);
    assert!(on_text("lola", mover("", &op("inequality", &[X, Y]), &apart)).contains(": 65535"));
    for heavy in [times(65_536, X), apart, op("subtract", &[&times(65_537, ALL), X])] {
        let error = failed(piped("lola", mover("", "", &heavy)));
        assert!(error.contains("transition `go`: an arc at `to` weighs 6553"), "{error}");
    }
    let marked = |tokens| file("", &place("p", C, &times(tokens, ALL)));
    assert!(on_text("lola -q", marked(u32::MAX.into())).contains("p0: 4294967295"));
    assert!(
        failed(piped("lola", marked(1 << 32))).contains("place `p`: it starts with 4294967296")
    );
}

#[test]
fn tina_is_refused_numbers_that_it_would_not_read() {
    const MOST: u64 = (1 << 31) - 1;
    let marked = |tokens| file("", &place("p", "", &times(tokens, "<dotconstant/>")));
    for command in ["tina", "hlnet", "smpt", "skeleton"] {
        assert!(on_text(command, marked(MOST)).contains("(2147483647)"));
        assert!(on_text(command, mover("", "", &times(MOST, X))).contains("*2147483647"));
        assert!(
            failed(piped(command, marked(MOST + 1)))
                .contains("place `p`: it starts with 2147483648")
        );
        let error = failed(piped(command, mover("", "", &times(MOST + 1, X))));
        assert!(error.contains("transition `go`: an arc at `to` weighs 2147483648"), "{error}");
    }
    // This one is for people, and only says that TINA will not take it.
    let output = piped("info", marked(MOST + 1));
    assert!(
        output.stdout.ends_with(b"(2147483648)\n") && output.stderr.starts_with(b"note: place `p`")
    );
}

#[test]
fn tinas_keywords_go_in_braces() {
    let nodes = [
        place("pl", "", "<dotconstant/>"),
        place("Net", "", ""),
        transition("TR", ""),
        arc("pl", "TR", ""),
        arc("TR", "Net", ""),
    ];
    let net = file("", &nodes.concat());
    assert!(on_text("tina", &net).ends_with("pl {pl} (1)\ntr t0 : {TR} {pl} -> {Net}\n"));
    assert!(on_text("skeleton", &net).ends_with("pl {pl} (1)\npl {Net}\ntr {TR} {pl} -> {Net}\n"));
    assert!(read::pnml(&on_text("pnml", &net)).places.contains_key("pl"));
}

#[test]
fn units_are_for_ordinary_nets_and_have_ids_of_their_own() {
    let net = |weight| {
        let tokens = times(weight, "<dotconstant/>");
        let nodes = [
            place("u1", "", "<dotconstant/>"),
            place("q", "", ""),
            transition("t", ""),
            arc("u1", "t", &tokens),
            arc("t", "q", &tokens),
        ];
        file("", &nodes.concat())
    };
    assert!(on_text("pnml --nupn", net(1)).contains("<unit id=\"unit.1\"><places>u1 q</places>"));
    let output = piped("pnml --nupn", net(2));
    assert!(!String::from_utf8_lossy(&output.stdout).contains("nupn"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("`t` has the weight 2"));
}
