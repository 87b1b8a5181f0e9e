//! Inhibitor arcs and priorities. Random nets cover their meaning: this is about who gets them.

use std::fs;

use mcc_unfold::format::{self, Document, Format, WriteOptions};
use mcc_unfold::input;
use mcc_unfold::pnml::{self, ErrorKind};
use mcc_unfold::unfold::{UnfoldError, Unfolding};

use crate::support::checker::Checker;
use crate::support::command::{failed, mcc, on_text, piped, stdout};
use crate::support::library::{net_in, unfolded};
use crate::support::read;
use crate::support::xml::*;

/// `go` is inhibited by `to`.
fn inhibited(attributes: &str, labels: &str) -> String {
    let arc = format!("<arc source='to' target='go' {attributes}>{labels}</arc></page>");
    mover("", "", X).replace("</page>", &arc)
}

fn by_colour(tokens: &str) -> String {
    inhibited(
        "",
        &format!(
            "<type value='inhibitor'/><hlinscription><structure>{tokens}</structure></hlinscription>"
        ),
    )
}

/// `back` has priority over `go`.
fn with_priorities() -> String {
    let back = "<transition id='back'><priority><text>3</text></priority></transition>";
    let nodes = [back, &arc("to", "back", X), &arc("back", "from", X), "</page>"].concat();
    mover("", "", X).replace("</page>", &nodes)
}

#[test]
fn each_spelling_of_an_inhibitor_has_its_meaning() {
    let first = |file: String| {
        on_text("tina", file).lines().find(|line| line.starts_with("tr t0")).unwrap().to_owned()
    };
    assert_eq!(first(by_colour(&op("successor", &[X]))), "tr t0 : {go} from_1 to_2?-1 -> to_1");
    assert_eq!(first(by_colour(&op("numberof", &[&number(0), X]))), "tr t0 : {go} from_1 -> to_1");

    let two = "<inscription><text>2</text></inscription>";
    let ignored = format!("{two}<hlinscription><structure>{Y}</structure></hlinscription>");
    for file in [
        inhibited("type='inhibitor'", &ignored),
        inhibited("type='tapnInhibitor' weight='2'", ""),
        inhibited("", &format!("<arctype><text>inhibitor</text></arctype>{two}")),
        mover("", "", X)
            .replace("</page>", "<inhibitorArc source='to' target='go' weight='2'/></page>"),
    ] {
        assert!(
            on_text("info --stats", &file).starts_with("7 place(s), 3 transition(s), 12 arc(s)")
        );
        assert_eq!(first(file), "tr t0 : {go} from_1 to_total?-2 -> to_1 to_total");
    }

    let both = by_colour(X).replace("target='go' ", "target='go' type='inhibitor'");
    assert!(failed(piped("tina", both)).contains("marked both"));
}

#[test]
fn our_pnml_reads_back_with_its_inhibitors() {
    let file = by_colour(&op("numberof", &[&number(2), ALL]));
    let again = read::tina(&on_text("tina", on_text("pnml", &file))).without_labels();
    assert_eq!(again.canonical(), read::tina(&on_text("tina", &file)).without_labels().canonical());
}

#[test]
fn a_program_that_does_not_ask_never_gets_them() {
    struct Older;
    impl Format for Older {
        fn lay_out<'a>(&'a self, _: &mut Document<'a>) {}
    }
    for file in [by_colour(X), inhibited("type='inhibitor'", ""), with_priorities()] {
        assert_eq!(pnml::read("file", file.as_bytes()).unwrap_err().kind(), ErrorKind::Unsupported);
        let net = net_in(&file);
        assert!(matches!(Unfolding::new(&net), Err(UnfoldError::Extension { .. })));
        let written = format::write(
            &Older,
            &unfolded(&net, None).unwrap(),
            Vec::new(),
            &WriteOptions::default(),
        );
        assert_eq!(written.unwrap_err().kind(), std::io::ErrorKind::Unsupported);
    }
}

#[test]
fn a_model_unfolds_with_them_and_keeps_a_total_as_an_arc() {
    let file = inhibited("type='inhibitor' weight='2'", "");
    let model = input::read("file", file.as_bytes(), &Default::default()).unwrap();
    let unfolding = model.unfold(&Default::default()).unwrap();
    assert!(unfolding.transitions().all(|transition| transition.inhibitors.len() == 1));
    let (drawn, go) = (model.net.drawn(), model.net.transitions().next().unwrap());
    let arc = &drawn[go].inhibitors[0];
    assert_eq!((drawn.places().count(), &*drawn[arc.place].id, arc.total()), (2, "to", Some(2)));
    // A program that knows only one kind of inhibitor finds the place that it needs.
    assert_eq!(model.net[model.net[go].inhibitors[0].place].total_of, Some(arc.place));
    assert_eq!(unfolded(drawn, None).unwrap().place_count(), unfolding.place_count());
}

#[test]
fn a_format_that_cannot_say_them_names_the_node_and_a_command() {
    for command in ["lola", "smpt"] {
        let error = failed(piped(command, by_colour(X)));
        assert!(
            error.contains("<stdin>:2:") && error.contains("`go`") && error.contains("`mcc tina`"),
            "{error}"
        );
    }
    for command in ["lola", "smpt", "pnml"] {
        let error = failed(piped(command, with_priorities()));
        assert!(error.contains("`back`") && error.contains("--ignore-priorities"), "{error}");
        on_text(&format!("{command} --ignore-priorities"), with_priorities());
    }
    assert!(on_text("tina", with_priorities()).ends_with("pr t3 t4 t5 > t0 t1 t2\n"));
}

#[test]
fn an_inhibitor_on_a_stable_place_is_a_condition() {
    let table = place("table", C, &call("b", &[]));
    let file = by_colour(X)
        .replace("source='to'", "source='table'")
        .replace("</page>", &(table + "</page>"));
    let net = read::lola(&on_text("lola", file));
    assert_eq!(
        net.transitions.iter().flat_map(|t| t.inputs.keys()).collect::<Vec<_>>(),
        ["p0", "p2"]
    );
}

#[test]
fn views_show_them_and_tables_leave_the_total_out() {
    let total = inhibited("type='inhibitor' weight='2'", "");
    assert!(on_text("info --debug", &total).contains("tr {go} {from} {to}?-1 -> {to}\n"));
    assert!(on_text("info --debug", with_priorities()).ends_with("pr {back} > {go}\n"));
    assert!(on_text("draw --format dot", &total).contains("arrowhead=odot, label=\"2 in all\""));
    assert!(on_text("draw --format svg", with_priorities()).contains(">priority 3<"));
    assert!(on_text("skeleton", &total).ends_with("pl from (3)\npl to\ntr go from -> to\n"));
    assert!(!on_text("pnml --properties", &total).contains("<name>to_total"));
}

/// The verdicts of `formulas`, by a checker that is given the net with its priorities or without.
fn verdicts(file: &str, flags: &str, formulas: &[&str], heeds_priorities: bool) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let property =
        |formula: &&str| format!("<property><id>p</id><formula>{formula}</formula></property>");
    let properties: String = formulas.iter().map(property).collect();
    fs::write(folder.path().join("f.xml"), format!("<property-set>{properties}</property-set>"))
        .unwrap();
    fs::write(folder.path().join("n.pnml"), file).unwrap();
    stdout(mcc(&format!("tina n.pnml --formulas f.xml {flags}")).current_dir(&folder));
    let text = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let mut net = read::tina(&text("n.net"));
    if !heeds_priorities {
        net.transitions.iter_mut().for_each(|transition| transition.priority = 0);
    }
    Checker::new(&net, 100)
        .verdicts(&text("n.f.xml"))
        .into_iter()
        .map(|verdict| verdict.1)
        .collect()
}

#[test]
fn formulas_heed_priorities_and_count_no_total() {
    let go = "<is-fireable><transition>go</transition></is-fireable>";
    let next_go = format!("<exists-path><next>{go}</next></exists-path>");
    let bound = "<place-bound><place>to</place></place-bound>";
    for flags in ["", "--reduce=markings", "--reduce"] {
        for heeds in [true, false] {
            assert_eq!(
                verdicts(&with_priorities(), flags, &[go, &next_go], heeds),
                ["TRUE", "FALSE"]
            );
        }
        assert_eq!(
            verdicts(&inhibited("type='inhibitor' weight='2'", ""), flags, &[bound], true),
            ["2"]
        );
    }
}
