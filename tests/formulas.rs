//! `--formulas` and `mcc instance`.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::checker::Checker;
use crate::support::command::{example, failed, files_in, mcc, stdout, succeeded};
use crate::support::corpus::rows;
use crate::support::read;
use crate::support::xml::*;

const EXAMINATIONS: [&str; 4] = ["Liveness", "OneSafe", "QuasiLiveness", "StableMarking"];

fn properties(formulas: &[&str]) -> String {
    let property = |(index, formula)| {
        format!("<property><id>f{index}</id><formula>{formula}</formula></property>\n")
    };
    let list: String = formulas.iter().enumerate().map(property).collect();
    format!("<property-set xmlns=\"http://mcc.lip6.fr/\">\n{list}</property-set>")
}

fn tag(name: &str, content: &[&str]) -> String {
    format!("<{name}>{}</{name}>", content.concat())
}

fn tokens(place: &str) -> String {
    tag("tokens-count", &[&tag("place", &[place])])
}

fn fireable(transition: &str) -> String {
    tag("is-fireable", &[&tag("transition", &[transition])])
}

fn integer(value: i64) -> String {
    tag("integer-constant", &[&value.to_string()])
}

fn possibly(formula: &str) -> String {
    tag("exists-path", &[&tag("finally", &[formula])])
}

/// `go` moves `a` and `b` from `from` to `to`, so `to` never has `c`. `never` has no binding, and
/// `nothing` unfolds to no place.
fn folder(formulas: &[&str]) -> TempDir {
    let nodes = [
        place("from", C, ALL),
        place("to", C, ""),
        place("nothing", C, ""),
        transition("go", &op("inequality", &[X, &call("c", &[])])),
        transition("never", &op("inequality", &[X, X])),
        arc("from", "go", X),
        arc("go", "to", X),
    ];
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.pnml"), file("", &nodes.concat())).unwrap();
    fs::write(folder.path().join("CTL.xml"), properties(formulas)).unwrap();
    folder
}

fn text(folder: impl AsRef<Path>, name: &str) -> String {
    fs::read_to_string(folder.as_ref().join(name)).unwrap()
}

#[test]
fn converted_instances_have_the_published_verdicts() {
    let mut checked = 0;
    for row in rows(&["contest"], |row| {
        row.is_at_most("states", 10_000) && row.path.join("verdicts.txt").exists()
    }) {
        let published = text(&row.path, "verdicts.txt");
        let published: HashMap<_, _> =
            published.lines().filter_map(|line| line.split_once(' ')).collect();
        for reduce in ["", "--reduce=markings", "--reduce"] {
            let out = tempfile::tempdir().unwrap();
            stdout(mcc(&format!("instance {reduce} -o")).arg(out.path()).arg(&row.path));
            let checker = Checker::new(&read::pnml(&text(&out, "model.pnml")), 10_000);
            let files = files_in(&out)
                .into_iter()
                .filter(|name| name.ends_with(".xml") && !name.starts_with("LTL"));
            let mut verdicts: Vec<_> =
                files.flat_map(|name| checker.verdicts(&text(&out, &name))).collect();
            assert_eq!(verdicts.len(), 5 * 16 + 4);
            verdicts.push((
                "ReachabilityDeadlock".into(),
                checker.verdicts(&properties(&[&possibly("<deadlock/>")])).remove(0).1,
            ));
            for (id, verdict) in verdicts.iter().filter(|(id, _)| published.contains_key(&**id)) {
                assert_eq!(verdict, published[&**id], "{} {id} {reduce}", row.name);
                checked += 1;
            }
        }
    }
    assert!(checked == 0 || checked > 4000, "only {checked} verdicts were compared");
}

#[test]
fn every_command_names_nodes_that_its_net_has() {
    let twice_to = tag("integer-product", &[&tokens("to"), &integer(2)]);
    let folder = folder(&[
        &tag("place-bound", &[&tag("place", &["to"])]),
        &tag("place-bound", &[&tag("place", &["nothing"])]),
        &possibly(&fireable("never")),
        &possibly(&tag(
            "conjunction",
            &["<deadlock/>", &tag("integer-eq", &[&twice_to, &integer(4)])],
        )),
        &tag(
            "integer-eq",
            &[&tag("integer-sum", &[&tokens("from"), &tokens("nothing")]), &integer(3)],
        ),
        &tag("implication", &[&fireable("go"), "<boolean-constant>false</boolean-constant>"]),
    ]);
    for command in ["tina", "hlnet", "hlnet --sliced", "info", "smpt", "pnml", "tina --reduce"] {
        stdout(
            mcc(&format!("{command} model.pnml -o out --formulas CTL.xml")).current_dir(&folder),
        );
        let net = if command == "pnml" {
            read::pnml(&text(&folder, "out.pnml"))
        } else {
            read::tina(&text(&folder, "out.net"))
        };
        let verdicts = Checker::new(&net, 10).verdicts(&text(&folder, "out.CTL.xml"));
        let verdicts: Vec<_> =
            verdicts.iter().map(|(id, verdict)| format!("{id} {verdict}")).collect();
        assert_eq!(
            verdicts,
            ["f0 2", "f1 0", "f2 FALSE", "f3 TRUE", "f4 TRUE", "f5 FALSE"],
            "{command}"
        );
    }
}

#[test]
fn lola_gets_its_own_syntax() {
    let until =
        tag("until", &[&tag("before", &[&fireable("go")]), &tag("reach", &[&fireable("never")])]);
    let folder = folder(&[
        &tag("all-paths", &[&until]),
        &tag("place-bound", &[&tag("place", &["nothing"])]),
        &possibly(&tag(
            "integer-le",
            &[&tag("integer-product", &[&tokens("to"), &integer(2)]), &tokens("nothing")],
        )),
    ]);
    stdout(mcc("lola model.pnml --formulas CTL.xml").current_dir(&folder));
    assert_eq!(files_in(&folder), ["CTL.xml", "model.CTL.formulas", "model.net", "model.pnml"]);
    assert_eq!(
        text(&folder, "model.CTL.formulas"),
        "f0\tALLPATH (((FIREABLE(t0) OR FIREABLE(t1)) UNTIL FIREABLE(t2)))\nf1\tMAX(p6)\n\
         f2\tEXPATH (EVENTUALLY (((2 * (p3 + p4 + p5)) <= (p6))))\n"
    );
    assert!(text(&folder, "model.net").starts_with("PLACE p0, p1, p2, p3, p4, p5, p6;"));
    assert!(text(&folder, "model.net").ends_with("TRANSITION t2\n  CONSUME p6: 1;\n  PRODUCE;\n"));
}

#[test]
fn lola_gets_no_constant_truth_and_deadlock_only_where_it_takes_it() {
    let folder = folder(&[
        &possibly("<deadlock/>"),
        &tag("all-paths", &[&tag("finally", &["<deadlock/>"])]),
        "<false/>",
        &tag("integer-le", &[&integer(1), &integer(2)]),
    ]);
    stdout(mcc("lola model.pnml --formulas CTL.xml").current_dir(&folder));
    assert_eq!(
        text(&folder, "model.CTL.formulas"),
        "f0\tEXPATH (EVENTUALLY (DEADLOCK))\nf1\tALLPATH (EVENTUALLY (NOT ((FIREABLE(t0) OR FIREABLE(t1)))))\n\
         f2\t(1 <= (p6))\nf3\t(1 <= 2 + (p6))\n"
    );
}

#[test]
fn only_the_contests_own_elements_are_added() {
    const OWN: &str = "property-set property id description formula all-paths exists-path globally finally \
        negation conjunction disjunction is-fireable transition integer-le integer-constant tokens-count place-bound place";
    let bound = tag("place-bound", &[&tag("place", &["nothing"])]);
    let (dead_nodes, no_nodes) =
        (folder(&[&bound, &fireable("never"), "<true/>"]), folder(&["<false/>"]));
    fs::write(no_nodes.path().join("model.pnml"), file("", "")).unwrap();
    for folder in [dead_nodes, no_nodes] {
        stdout(mcc("instance . -o out").current_dir(&folder));
        let out = folder.path().join("out");
        let checker = Checker::new(&read::pnml(&text(&out, "model.pnml")), 10);
        for name in files_in(&out).iter().filter(|name| name.ends_with(".xml")) {
            let xml = text(&out, name);
            let document = roxmltree::Document::parse(&xml).unwrap();
            for element in document.descendants().filter(|node| node.is_element()) {
                assert!(OWN.split_whitespace().any(|own| element.has_tag_name(own)), "{xml}");
                let is_whole = element.parent().unwrap().has_tag_name("formula");
                assert!(!(is_whole && element.has_tag_name("integer-constant")), "{xml}");
            }
            assert!(!checker.verdicts(&xml).is_empty());
        }
    }
}

#[test]
fn one_examination_is_written_alone() {
    let folder = folder(&["<fairness/>"]);
    fs::write(folder.path().join("CTLFireability.xml"), properties(&[&fireable("go")])).unwrap();
    let run = |arguments: &str| {
        mcc(&format!("instance . {arguments}")).current_dir(&folder).output().unwrap()
    };
    for (index, (names, files)) in [
        ("StateSpace", ""),
        ("ReachabilityDeadlock", ""),
        ("CTLFireability", "CTLFireability.xml "),
        ("OneSafe --examination CTLFireability", "CTLFireability.xml OneSafe.xml "),
    ]
    .into_iter()
    .enumerate()
    {
        succeeded(run(&format!("-o {index} --examination {names}")));
        let out = folder.path().join(index.to_string());
        assert_eq!(files_in(&out).join(" "), format!("{files}iscolored model.pnml"));
        assert_eq!(read::pnml(&text(&out, "model.pnml")).transitions.len(), 2);
    }
    let unknown = run("--examination Deadlock");
    assert_eq!(unknown.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&unknown.stderr)
            .contains("StateSpace, ReachabilityDeadlock, UpperBounds")
    );
    assert!(failed(run("--examination UpperBounds")).contains("has no `UpperBounds.xml`"));
}

#[test]
fn a_bad_formula_is_located_and_nothing_is_written() {
    let square =
        tag("integer-le", &[&tag("integer-product", &[&tokens("to"), &tokens("to")]), &integer(1)]);
    for (command, formula, expected) in [
        ("tina", &*possibly(&fireable("goo")), "there is no transition `goo`; did you mean `go`?"),
        ("tina", &tag("integer-le", &[&tokens("go"), &integer(1)]), "there is no place `go`"),
        ("tina", "<fairness/>", "`<fairness>` is not supported"),
        ("tina", &tag("negation", &[&integer(1)]), "expected a condition"),
        ("tina", &tag("negation", &["<true/><true/>"]), "takes exactly 1"),
        ("tina", &tag("negation", &["<true/>or not"]), "cannot hold the text"),
        ("tina", &tag("until", &[&tag("before", &["<true/>"])]), "needs a `<reach>`"),
        ("tina", "<is-fireable/>", "needs a `<transition>`"),
        ("tina", "<deadlock bound=\"2\"/>", "the attribute `bound`"),
        ("tina", &tag("integer-constant", &["99999999999999999999"]), "past the limit"),
        ("tina", &tag("integer-difference", &[&integer(1)]), "at least 2"),
        ("lola", &tag("integer-le", &[&tokens("to"), &integer(1 << 31)]), "at most 2147483647"),
        (
            "lola",
            &tag("integer-le", &[&tokens("to"), &tag("integer-product", &[&*integer(1 << 16); 2])]),
            "at most 2147483647",
        ),
        ("lola", &square, "LoLA has no syntax for a product"),
    ] {
        let folder = folder(&[formula]);
        let error = failed(
            mcc(&format!("{command} model.pnml --formulas CTL.xml"))
                .current_dir(&folder)
                .output()
                .unwrap(),
        );
        assert!(
            error.contains("CTL.xml:2:")
                && error.contains("property `f0`")
                && error.contains(expected),
            "{error}"
        );
        failed(
            mcc(&format!("{command} model.pnml --formulas CTL.xml --stats"))
                .current_dir(&folder)
                .output()
                .unwrap(),
        );
        assert_eq!(files_in(&folder), ["CTL.xml", "model.pnml"]);
    }
}

#[test]
fn a_deep_formula_needs_no_stack() {
    let depth = 200_000;
    let folder =
        folder(&[&format!("{}<true/>{}", "<negation>".repeat(depth), "</negation>".repeat(depth))]);
    stdout(mcc("lola model.pnml --formulas CTL.xml").current_dir(&folder));
    assert_eq!(
        text(&folder, "model.CTL.formulas"),
        format!("f0\t{}((p6) <= 0){}\n", "NOT (".repeat(depth), ")".repeat(depth))
    );
}

#[test]
fn formulas_need_a_net_in_a_file_that_is_no_ring() {
    let folder = folder(&["<deadlock/>"]);
    let status = |command: &str| {
        mcc(command).arg(example("swap")).current_dir(&folder).output().unwrap().status.code()
    };
    assert_eq!(status("tina -o - --formulas CTL.xml"), Some(2));
    assert_eq!(status("tina -o twice --formulas CTL.xml --formulas ./CTL.xml"), Some(1));
    assert_eq!(status("hlnet --formulas CTL.xml"), Some(0));
    assert_eq!(files_in(&folder), ["CTL.xml", "model.pnml", "swap.CTL.xml", "swap.net"]);
}

#[test]
fn an_instance_is_a_whole_folder() {
    let folder = folder(&["<deadlock/>"]);
    fs::write(folder.path().join("About.xml"), "<toolspecific/>").unwrap();
    let output = mcc("instance . -o new/out").current_dir(&folder).output().unwrap();
    assert!(
        output.status.success()
            && String::from_utf8_lossy(&output.stderr).contains("About.xml` holds no formulas")
    );
    // A second conversion must not ask the examinations of the unfolded places.
    stdout(mcc("instance new/out -o again").current_dir(&folder));
    for out in ["new/out", "again"].map(|name| folder.path().join(name)) {
        assert_eq!(
            files_in(&out).join(" "),
            "CTL.xml Liveness.xml OneSafe.xml QuasiLiveness.xml StableMarking.xml iscolored model.pnml"
        );
        assert_eq!(text(&out, "iscolored"), "FALSE\n");
        let checker = Checker::new(&read::pnml(&text(&out, "model.pnml")), 10);
        for (name, verdict) in EXAMINATIONS.into_iter().zip(["FALSE", "FALSE", "FALSE", "TRUE"]) {
            assert_eq!(
                checker.verdicts(&text(&out, &format!("{name}.xml"))),
                [(name.into(), verdict.into())]
            );
        }
    }
}

#[test]
fn a_failed_instance_leaves_nothing() {
    let good = folder(&["<deadlock/>"]);
    assert!(
        failed(mcc("instance . -o .").current_dir(&good).output().unwrap())
            .contains("it is an input")
    );
    let bad = folder(&["<fairness/>"]);
    failed(mcc("instance . -o out").current_dir(&bad).output().unwrap());
    assert_eq!([files_in(&good), files_in(&bad)], [["CTL.xml", "model.pnml"]; 2]);
}
