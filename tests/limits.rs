//! Past a limit there is a refusal, and never a crash or a hang.

use crate::refusals::assert_refused;
use crate::support::command::{failed, mcc, on_text, succeeded};
use crate::support::xml::*;

fn nested(name: &str, depth: usize, inner: &str) -> String {
    format!("{}{inner}{}", format!("<{name}>").repeat(depth), format!("</{name}>").repeat(depth))
}

#[test]
fn nesting() {
    let deepest = mover("", "", &nested("successor", 255, X));
    assert!(on_text("tina", &deepest).ends_with("from_3 -> to_3\n"));
    // A test thread has a smaller stack than the command.
    assert!(
        mcc_unfold::unfold::Unfolding::new(
            &mcc_unfold::pnml::read("deep", deepest.as_bytes()).unwrap()
        )
        .is_ok()
    );
    assert_refused(mover("", "", &nested("successor", 100_000, X)), &["limit of 256 levels"]);
    assert_refused(
        file(&named_sort("P", &nested("productsort", 100_000, C)), ""),
        &["limit of 256 levels"],
    );
    assert!(
        on_text("tina", file("", &nested("page", 100_000, &place("p", C, ALL))))
            .contains("pl p_3 (1)")
    );
    assert_refused(file("", &nested("page", 1_000_000, "")), &["limit of 1000000"]);
}

#[test]
fn expansion_of_entities() {
    for seed in ["", "laugh"] {
        let level = |n: usize| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10));
        let levels: String = (0..15).map(level).collect();
        assert_refused(
            format!("<!DOCTYPE p [<!ENTITY e0 '{seed}'>{levels}]><pnml><net id='&e15;'/></pnml>"),
            &["limit"],
        );
    }
    assert_refused("<!DOCTYPE p [<!ENTITY e '&e;'>]><pnml>&e;</pnml>", &["limit"]);
}

#[test]
fn expansion_of_operators() {
    let u = variable("u");
    let doubling = |n: usize| {
        operator(&format!("f{}", n + 1), &op("add", &[&*call(&format!("f{n}"), &[&u]); 2]))
    };
    let operators = operator("f0", &u) + &(0..60).map(doubling).collect::<String>();
    assert_refused(mover(&operators, "", &call("f60", &[X])), &["limit of 1000000 terms"]);
    let composing = |n: usize| {
        operator(&format!("f{}", n + 1), &call(&format!("f{n}"), &[&call(&format!("f{n}"), &[&u])]))
    };
    let operators =
        operator("f0", &op("successor", &[&u])) + &(0..30).map(composing).collect::<String>();
    assert_refused(mover(&operators, "", X), &["limit of 256 levels"]);
}

#[test]
fn numbers_of_places_and_arcs() {
    let power = |n| format!("<productsort>{}</productsort>", range(1, 100_000).repeat(n));
    let full = |n| place("vast", &power(n), &format!("<all>{}</all>", power(n)));
    assert_refused(file("", &full(4)), &["`vast`", "too large"]);
    assert_refused(file("", &full(3)), &["`vast`", "10^13 places"]);
    assert!(on_text("info --stats", file("", &full(2))).starts_with("10000000000 place(s)"));
    let sweep =
        [full(2), transition("go", ""), arc("vast", "go", &format!("<all>{}</all>", power(2)))];
    assert_refused(file("", &sweep.concat()), &["`go`", "limit"]);
}

#[test]
fn numbers_of_transitions_and_of_search_steps() {
    let names: Vec<_> = (0..10).map(|index| format!("v{index}")).collect();
    let declarations: String =
        names.iter().map(|name| variable_of(name, &range(1, 1000))).collect();
    let guard = |comparison, offset: usize| {
        let pair = |index: usize| {
            op(comparison, &[&variable(&names[index]), &variable(&names[(index + offset) % 10])])
        };
        op(
            "and",
            &(0..10).map(pair).collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>(),
        )
    };
    assert_refused(mover(&declarations, &guard("equality", 0), X), &["`go`", "10^13 transitions"]);
    assert_refused(
        mover(&declarations, &guard("inequality", 1), X),
        &["`go`", "limit on search steps"],
    );
    assert!(
        on_text("info --stats", mover(&declarations, &guard("equality", 1), X))
            .contains(" 3000 transition(s)")
    );
}

#[test]
fn analyses_that_name_no_node_pass_the_limit_on_nodes() {
    let diners = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/diners.PNPRO");
    let huge =
        |command| mcc(command).args([diners, "--set", "N=1000000000000000"]).output().unwrap();
    assert_eq!(succeeded(huge("symmetries")), "Seat: rotations\n");
    assert!(
        succeeded(huge("invariants --families"))
            .contains("Thinking(i) + Waiting(i) + Eating(i) = 1")
    );
    for command in ["invariants", "symmetries --generators"] {
        assert!(failed(huge(command)).contains("10^13 places"));
    }
}

#[test]
fn size_of_the_input() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((1 << 30) + 1).unwrap();
    assert!(
        failed(mcc("tina -o -").arg(sparse.path()).output().unwrap()).contains("limit of 1 GiB")
    );
}
