//! What is not understood is refused, with a message that says where and why.

use mcc_unfold::pnml::{self, ErrorKind};

use crate::support::command::{failed, piped};
use crate::support::random::{self, Style, for_tapes};
use crate::support::xml::*;

#[track_caller]
pub fn assert_refused(file: impl AsRef<[u8]>, words: &[&str]) {
    let error = failed(piped("tina", file));
    let message = error.lines().next().unwrap();
    assert!(
        words.iter().all(|word| message.contains(word)) && error.len() < 1000,
        "expected {words:?} in: {error}"
    );
}

#[test]
fn an_error_shows_the_place_in_a_long_line_and_the_nearest_name() {
    let text = mover(&variable_of("sender", C), "", &variable("sendr"));
    let column = text.lines().nth(1).unwrap().find("<variable refvariable=\"sendr").unwrap() + 1;
    let expected = format!(
        "error: <stdin>:2:{column}: arc `go-to` from `go` to `to`: there is no variable `sendr`; did you mean `sender`?\n  \
         | ...\"to\"><hlinscription><structure><variable refvariable=\"sendr\"/></structure></hlinscription><...\n  \
         | {:34}^\n",
        ""
    );
    assert_eq!(failed(piped("tina", &text)), expected);
    let error = pnml::read("model", text.as_bytes()).unwrap_err();
    assert_eq!(
        (error.kind(), error.location().map(|at| (at.line, at.column))),
        (ErrorKind::UnknownId, Some((2, column)))
    );
}

#[test]
fn what_changes_behaviour_is_refused_by_name() {
    let plain = mover("", "", X);
    let changes = [
        ("</page>", "<inhibitorArc source='go' target='to'/></page>", "from a place"),
        ("<arc ", "<arc type='timed' ", "timed"),
        ("</arc>", "<arctype><text>reset</text></arctype></arc>", "reset"),
        ("<arc ", "<arc inscription='[0,5]' ", "[0,5]"),
        ("</arc>", "<type value='reset'/></arc>", "reset"),
        ("</place>", "<capacity><text>1</text></capacity></place>", "capacity"),
        ("<place ", "<place invariant='&lt;= 3' ", "invariant"),
        ("<transition ", "<transition urgent='true' ", "urgent"),
        ("<transition ", "<transition xmlns:g='urn:g' g:priority='3' ", "g:priority"),
        ("<hlinscription", "<hlinscription g:negated='true' ", "g:negated"),
        ("</page>", "<referencePlace id='r' ref='to' capacity='1'/></page>", "capacity"),
        (
            "</transition>",
            "<condition><text>x > a</text></condition></transition>",
            "no `<structure>`",
        ),
        ("</place>", "<hlinitialMarking/></place>", "a second `<hlinitialMarking>`"),
        ("</pnml>", "<net id='other'/></pnml>", "--page"),
        (C, "<string/>", "string"),
        (C, "<list/>", "list"),
        ("</declarations>", "<arbitrarysort id='s'/></declarations>", "arbitrarysort"),
        (
            "<pnml>",
            "<!DOCTYPE pnml [<!ATTLIST arc type CDATA 'inhibitor'>]><pnml>",
            "default attribute",
        ),
    ];
    for (old, new, word) in changes {
        assert_refused(plain.replacen(old, new, 1), &["<stdin>:", word]);
    }
}

#[test]
fn ill_formed_nets_are_refused() {
    let pair = op("tuple", &[X, Y]);
    assert_refused(mover("", "", &pair), &["`go-to`", "tokens of `C`", "(x, y)"]);
    assert_refused(mover("", X, X), &["`go`", "a condition"]);
    assert_refused(mover("", &op("lessthan", &[&pair, &pair]), X), &["ordered sort"]);
    assert_refused(mover("", "", &op("successor", &[ALL])), &["ordered sort"]);
    assert_refused(mover("", "", &op("successor", &[X, X])), &["takes 1 operand"]);
    assert_refused(mover("", "", &op("numberof", &[&number(2)])), &["no operand"]);
    assert_refused(mover(&operator("f", X), "", &call("f", &[&pair])), &["a colour of `C`"]);
    assert_refused(mover(&operator("unused", &call("unused", &[X])), "", X), &["calls itself"]);
    assert_refused(file("", &place("p", C, X)), &["`p`", "variable `x`"]);
    assert_refused(
        file("", &[place("p", C, ""), transition("p", "")].concat()),
        &["`p` is used twice"],
    );
    assert_refused(
        file("", "<referencePlace id='r' ref='s'/><referencePlace id='s' ref='r'/>"),
        &["circle"],
    );
    assert_refused(
        file(
            "",
            &format!(
                "<place id='p' initialMarking='2'><type><structure>{C}</structure></type></place>"
            ),
        ),
        &["tokens of `C`"],
    );
    assert_refused(file(&named_sort("E", &range(3, 2)), ""), &["`E`", "at least one colour"]);
}

#[test]
fn a_term_without_a_value_is_refused_at_its_transition() {
    let count = op("cardinalityof", &[X, Y]);
    let times = |count: &str| op("scalarproduct", &[count, X]);
    assert_refused(
        mover("", "", &times(&op("div", &[&number(1), &count]))),
        &["<stdin>:2:", "`go`", "divided by zero"],
    );
    assert_refused(mover("", "", &times(&op("subtraction", &[&number(0), &count]))), &["negative"]);
    let most = |colour| op("numberof", &[&number(i64::MAX), colour]);
    assert_refused(mover("", "", &op("add", &[&most(X), Y])), &["`go`", "overflows"]);
    assert_refused(mover("", "", &times(&number("9223372036854775808"))), &["limit"]);
}

#[test]
fn broken_xml_is_refused() {
    let plain = mover("", "", X);
    assert_refused("", &["no XML element"]);
    assert_refused("Dear reader", &["expected XML"]);
    assert_refused("<html/>", &["expected `<pnml>`"]);
    assert_refused(plain.replace("</net></pnml>", ""), &["cut short"]);
    assert_refused(plain.repeat(2), &["second root"]);
    assert_refused(plain.replace("<place ", "<place id='again' "), &["given twice"]);
    assert_refused(b"<pnml>\n<net id='\xe9'/></pnml>", &[":2:10:", "not valid UTF-8"]);
    let external = "<!DOCTYPE pnml [<!ENTITY e SYSTEM 'Cargo.toml'>]>";
    assert_refused(format!("{external}{}", plain.replace("\"go\"", "\"&e;\"")), &["never loaded"]);
}

#[test]
fn damaged_files_never_panic() {
    for_tapes(1500, |tape| {
        let text = pnml::to_string(&random::net(tape, Style::Wild));
        let mut pieces: Vec<_> = text.split_inclusive(['"', '>']).collect();
        let at = |tape: &mut random::Tape| (tape.below(256) * 256 + tape.below(256)) % pieces.len();
        let (target, source) = (at(tape), at(tape));
        pieces[target] = pieces[source];
        match pnml::read("damaged", pieces.concat().as_bytes()) {
            Ok(net) => {
                _ = mcc_unfold::unfold::Unfolding::new(&net).map(|unfolding| {
                    crate::random_nets::text(&mcc_unfold::format::Tina::default(), &unfolding)
                })
            }
            Err(error) => {
                assert!(error.location().is_some() && error.to_string().starts_with("damaged:"))
            }
        }
    });
}
