//! GreatSPN's language, one corner at a time.

use crate::refusals::assert_refused;
use crate::support::command::{failed, on_text, piped};

/// `go` gives `tokens` to `P` of the `domain`. `C` is circular, and `D` has two subclasses.
fn project(domain: &str, guard: &str, tokens: &str) -> String {
    let [guard, tokens] =
        [guard, tokens].map(|text| text.replace('&', "&amp;").replace('<', "&lt;"));
    format!(
        r#"<project name="p" version="121"><gspn name="g"><nodes>
<template name="N" type="INTEGER" last-binding="3"/><template name="speed" type="REAL"/>
<constant name="M" consttype="INTEGER" value="N - 1"/><constant name="half" consttype="REAL" value="1/2"/>
<constant name="B" consttype="INTEGER" domain="C" value="2&lt;c1> - &lt;c2>"/>
<color-class name="C" definition="circular c{{1..N}}"/><color-class name="CD" definition="C * D"/>
<color-class name="D" definition="{{a}} is Low + d{{7..M + 6}} is High"/>
<color-var name="x" domain="C"/><color-var name="u" domain="D"/><color-var name="v" domain="D"/>
<place name="P" domain="{domain}"/><transition name="go" type="EXP" guard="{guard}"/></nodes><edges>
<arc tail="go" head="P" kind="OUTPUT" mult="{tokens}"/></edges></gspn></project>"#
    )
}

/// What each binding gives, sorted, without `P_`.
fn outputs(domain: &str, guard: &str, tokens: &str) -> String {
    let net = on_text("info", project(domain, guard, tokens));
    let sorted = |arcs: &str| {
        let mut arcs: Vec<_> = arcs.split_whitespace().map(|arc| arc.replace("P_", "")).collect();
        arcs.sort();
        arcs.join(" ")
    };
    let mut bindings: Vec<_> =
        net.lines().filter_map(|line| Some(sorted(line.split_once("->")?.1))).collect();
    bindings.sort();
    bindings.join(" | ")
}

#[test]
fn integers() {
    for (number, value) in [
        ("10 + (0-7) / 2", 7),
        ("10 + Mod[0-7, 3]", 9),
        ("2 + 3 * 4 - 5 - 1", 8),
        ("10 + (-2 * 3)", 4),
        ("Abs[-2] + Min[1, 5] * Max[1, 5] + Pow[2, 3] + Factorial[3] + Binomial[4, 2]", 27),
        ("Binomial[4, 0] + Binomial[4, 4] + Binomial[2, 3]", 2),
        ("If[N > M, 2, 1 / 0] + when False : 1 ; ever 5 ;", 7),
        ("Card[2<C, High> - <c1, a>] + Card[B] + CN[d8]", 15),
        ("Ceil[N / 2] + Floor[half * 5] + Round[half] + Ceil[(N) / 2]", 6),
    ] {
        assert_eq!(outputs("", "", number), format!("P*{value}"), "{number}");
    }
}

#[test]
fn multisets() {
    for (domain, guard, tokens, expected) in [
        ("C", "x == c1", "<x + c1 + c2> + <All - x + x>", "c1*2 c2*2 c3"),
        ("C", "x == c3", "<x> - 2<x++> + 3<c1>", "c1 c3"),
        ("C", "", "B + (CN[x] - 2)<c1> + (<c2> + <c3>)", "c1 c3 | c1*2 c3 | c1*3 c3"),
        ("C", "", "[x != c1]<x> + (6 / (CN[x] - 1))[x > c1]<c1>", " | c1*3 c3 | c1*6 c2"),
        ("D", "", "<Subclass[u]>", "a | d7 d8 | d7 d8"),
        ("CD", "u in Low", "<All, All>[@C != c2 && @[1] > u++]", "c1_d8 c3_d8"),
    ] {
        assert_eq!(outputs(domain, guard, tokens), expected, "{tokens}");
    }
}

#[test]
fn conditions_and_steps_off_the_end() {
    for (guard, tokens, expected) in [
        ("", "<u++>", "d7 | d8"),
        ("", "<u++-->", "a | d7"),
        ("", "[u < d8]<u++> + <a>", "a | a d7 | a d8"),
        ("u++ != a", "<u>", "a | d7"),
        ("!(u++ == a)", "<u>", "a | d7 | d8"),
        ("CN[u++] > 2 || True", "<u>", "a | d7"),
        ("!u == a && u != d7 || u == a", "<u>", "a | d8"),
        ("u !in High -> False", "<u>", "d7 | d8"),
        ("u in Low <-> CN[u] > 2.5", "<u>", "d7"),
        ("v in Subclass[u] && u != v", "<u> + 2<v>", "d7 d8*2 | d7*2 d8"),
        ("x in All", "<a>", "a | a | a"),
    ] {
        assert_eq!(outputs("D", guard, tokens), expected, "{guard} {tokens}");
    }
}

#[test]
fn what_is_not_understood_is_refused() {
    for (guard, tokens, words) in [
        ("", "#P", "`#P` depends on the marking"),
        ("", "(-1 + 2)<x>", "parentheses"),
        ("", "<c4>", "no colour, variable or constant `c4`"),
        ("", "<u>", "expected a colour of `C`"),
        ("", "<x, x>", "2 component(s)"),
        ("", "<x> - <c1>", "negative"),
        ("", "1.5<x>", "expected an integer"),
        ("", "Ceil[speed]<x>", "--set speed=VALUE"),
        ("", "Ceil[1.0 * (N / 2)]<x>", "divided exactly"),
        ("", "<@>", "filter"),
        ("x", "<x>", "expected a condition"),
        ("x == c1 == c2", "<x>", "found `==`"),
        (&"(".repeat(5000), "<x>", "limit"),
        (&format!("{}1 > 0", "CN[x] * 2 / ".repeat(5000)), "<x>", "limit"),
    ] {
        assert_refused(project("C", guard, tokens), &[words]);
    }
    let plain = project("C", "", "<x>");
    for (old, new, words) in [
        ("type=\"EXP\"", "type=\"CONT\"", "continuous"),
        ("type=\"EXP\"", "type=\"IMM\" priority=\"CN[x]\"", "priority that depends on the binding"),
        ("<place ", "<place capacity=\"1\" ", "capacity"),
        ("</nodes>", "<clock name=\"t\"/></nodes>", "clock"),
        ("N - 1", "M", "defined by itself"),
        ("name=\"v\"", "name=\"P\"", "used twice"),
    ] {
        assert_refused(plain.replace(old, new), &[words]);
    }
}

#[test]
fn constants_cannot_expand_without_end() {
    let doubling = |level: usize| {
        format!(
            r#"<constant name="B{level}" consttype="INTEGER" domain="C" value="B{0} + B{0}"/>"#,
            level - 1
        )
    };
    let constants: String = (1..60).map(doubling).collect();
    assert_refused(
        project("C", "", "B59")
            .replace("name=\"B\"", "name=\"B0\"")
            .replace("</nodes>", &(constants + "</nodes>")),
        &["limit"],
    );
}

#[test]
fn an_error_points_at_its_word_and_names_the_node() {
    let file = project("C", "", "<x> + 2<c1 + cc2>");
    let column = file.lines().last().unwrap().find("cc2").unwrap() + 1;
    let expected = format!(
        "<stdin>:9:{column}: arc from `go` to `P`: there is no colour, variable or constant `cc2`"
    );
    assert_refused(file, &[&expected]);
}

#[test]
fn pages_and_values_are_chosen_by_name() {
    let one = project("C", "", "<x>");
    let two = one.replace(
        "</project>",
        r#"<gspn name="empty"><nodes/><edges/></gspn><algebra name="both"/></project>"#,
    );
    assert!(on_text("info --stats --page g --set N=5", &two).starts_with("5 place(s)"));
    for (flags, file, words) in [
        ("", &two, "--page takes `g`, `empty`"),
        ("--page h", &two, "no page `h`"),
        ("--page both", &two, "made from other pages"),
        ("--set n=4", &one, "did you mean `N`?"),
        ("--set N=four", &one, "must be an integer"),
        ("", &one.replace("last-binding=\"3\"", ""), "--set N=VALUE"),
    ] {
        let error = failed(piped(&format!("tina {flags}"), file));
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn rates_are_left_out_with_one_note() {
    let file = project("C", "", "<x>")
        .replace("type=\"EXP\"", "type=\"EXP\" delay=\"speed * CN[u]\" nservers=\"1\"");
    let output = piped("info --stats", file);
    assert!(output.stdout.starts_with(b"3 place(s), 3 transition(s)"));
    assert_eq!(
        output.stderr,
        b"note: rates and weights are left out: they do not change what can fire; `mcc greatspn` keeps them\n"
    );
}

#[test]
fn a_class_of_any_size_stays_a_range() {
    let file = project("C", "x == c999999999", "<x++>");
    assert!(on_text("info --set N=1000000000", &file).ends_with("tr go_0 -> P_c1000000000\n"));
}
