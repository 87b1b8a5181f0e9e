//! The debug view, the skeleton and SMPT's table.

use mcc_unfold::hlnet::{Comparison, NetBuilder, Term};

use crate::support::command::{example, failed, on_file, on_text, piped};
use crate::support::xml::*;

#[test]
fn terms_are_printed_with_no_needless_brackets() {
    let mut net = NetBuilder::new("n");
    let sort = net.enumeration("C", ["a"]).unwrap();
    let [x, y] = ["x", "y"].map(|name| Term::from(net.variable(name, sort)));
    let net = net.finish();
    let (x, y, all) = (|| x.clone(), || y.clone(), || Term::All(sort));
    let less = || x().is(Comparison::Less, y());
    let cases = [
        (Term::Tuple(vec![x(), y().successor()]).times(2) + all(), "2'(x, y++) + C.all"),
        (all() - x() + y(), "C.all - x + y"),
        (all() + (x() - y()), "C.all + (x - y)"),
        (all() - Term::Add(vec![x() + y()]), "C.all - (x + y)"),
        ((x() + y()).times(3), "3'(x + y)"),
        (
            Term::Or(vec![Term::And(vec![less(), less()]), Term::Not(Box::new(less()))]),
            "x < y and x < y or not x < y",
        ),
        (Term::And(vec![Term::Or(vec![less(), less()]), less()]), "(x < y or x < y) and x < y"),
    ];
    for (term, text) in cases {
        assert_eq!(net.display(&term).to_string(), text);
    }
}

#[test]
fn the_debug_view_shows_the_coloured_net() {
    let view = on_file("hlnet --debug", example("train-stop"));
    assert_eq!(view, on_file("info --debug", example("train-stop")));
    for piece in [
        r"nt n0 1 {net TrainTable-Stop\\nsort Train = \{red, blue\}\\nsort Speed = 0..3",
        "pl {StopTable} : {(stable) (0, 0) + (1, 1) + (2, 3) + (3, 6)} (1)\n",
        "tr {brake} : {v > 0} {Trains} {StopTable} -> {Trains} {StopTable}\n",
        r"nt n2 1 {tr brake\\n  from Trains: (t, v, d)\\n",
    ] {
        assert!(view.contains(piece), "{piece} is not in {view}");
    }
}

#[test]
fn the_skeleton_counts_tokens() {
    let weight = |guard: &str, tokens: &str| {
        on_text("skeleton", mover("", guard, tokens)).lines().last().unwrap().to_owned()
    };
    assert_eq!(weight("", &op("subtract", &[ALL, X])), "tr go from -> to*2");
    assert_eq!(
        weight(&op("inequality", &[X, Y]), &op("subtract", &[ALL, X, Y])),
        "tr go from -> to"
    );
    assert_eq!(weight(&op("equality", &[X, Y]), &op("subtract", &[X, Y])), "tr go from ->");
    assert!(
        on_file("skeleton", example("train-stop"))
            .contains("pl StopTable (4)\ntr accelerate Trains StopTable -> Trains StopTable\n")
    );
    let error = failed(piped("skeleton", mover("", "", &op("subtract", &[ALL, X, Y]))));
    assert!(
        error.contains("<stdin>:2:") && error.contains("arc `go-to` from `go` to `to`"),
        "{error}"
    );
}

#[test]
fn the_table_for_smpt_has_every_node() {
    let extra =
        [place("gone", C, ""), transition("never", "<booleanconstant value='false'/>")].concat();
    let text = mover("", &op("equality", &[X, &call("b", &[])]), X)
        .replace("</page>", &format!("{extra}</page>"));
    let expected = "# net n has 7 places and 2 transitions\nnet {n}\n# pl from p0 p1 p2\n# pl gone p6\n# pl to p3 p4 p5\n\
                    # tr go t0\n# tr never t1\npl p0 (1)\npl p1 (1)\npl p2 (1)\n# inv p3 == 0\n# inv p5 == 0\npl p3\npl p5\n\
                    tr t0 p1 -> p4\npl p6\ntr t1 p6 ->\n";
    assert_eq!(on_text("smpt", text), expected);
}
