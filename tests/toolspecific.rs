//! What tools keep in `<toolspecific>` is read, refused or noted.

use mcc_unfold::pnml;

use crate::refusals::assert_refused;
use crate::support::command::{on_text, piped};

/// Two transitions with these labels take from one place.
fn rivals(first: &str, second: &str) -> String {
    format!(
        "<pnml><net id='n'><place id='p'><initialMarking><text>1</text></initialMarking></place>\
         <transition id='a'>{first}</transition><transition id='b'>{second}</transition>\
         <arc source='p' target='a'/><arc source='p' target='b'/></net></pnml>"
    )
}

fn stochastic(kind: &str, priority: u32) -> String {
    format!(
        "<toolspecific tool='StochasticPetriNet' version='0.2'><property key='distributionType'>{kind}</property>\
         <property key='priority'>{priority}</property></toolspecific>"
    )
}

#[test]
fn only_an_immediate_transition_has_its_priority() {
    for (first, second, levels) in [
        (stochastic("IMMEDIATE", 1), stochastic("NORMAL", 5), Some("pr t0 > t1")),
        (stochastic("immediate", 1), stochastic("IMMEDIATE", 2), Some("pr t1 > t0")),
        (stochastic("IMMEDIATE", 0), stochastic("UNIFORM", 0), None),
        (stochastic("IMMEDIATE", 3), stochastic("IMMEDIATE", 3), None),
    ] {
        let file = rivals(&first, &second);
        assert_eq!(on_text("tina -q", &file).lines().find(|line| line.starts_with("pr ")), levels);
        assert_eq!(pnml::read("file", file.as_bytes()).is_err(), levels.is_some());
        assert!(piped("tina", file).stderr.starts_with(b"note: distributions and weights"));
    }
}

#[test]
fn a_guard_on_data_is_refused() {
    for content in [
        "<guard>n &gt; 1</guard>",
        "<a><guard><text>n</text></guard></a>",
        "<property key='guard'>n</property>",
        "<b guard='n'/>",
    ] {
        assert_refused(
            rivals(&format!("<toolspecific tool='Any'>{content}</toolspecific>"), ""),
            &["`a`", "data"],
        );
    }
    let with_guard = |guard| {
        rivals("<writeVariable>n</writeVariable>", "")
            .replace("id='a'", &format!("id='a' guard='{guard}'"))
    };
    assert_refused(with_guard("n &gt; 1"), &["`a`", "data"]);
    assert_eq!(on_text("tina", with_guard("true")), on_text("tina", rivals("", "")));
}

#[test]
fn what_is_not_known_to_be_harmless_gets_one_note() {
    let notes =
        |block: &str| String::from_utf8(piped("tina", rivals(block, block)).stderr).unwrap();
    assert_eq!(notes("<toolspecific tool='ProM' version='6.4' activity='$invisible$'/>"), "");
    for (block, tool) in [
        ("<toolspecific tool='Mine'><colour>red</colour></toolspecific>", "`Mine`"),
        ("<name><toolspecific tool='Mine'><guard>true</guard></toolspecific></name>", "`Mine`"),
        ("<toolspecific tool='ProM' capacity='1'/>", "`ProM`"),
        ("<toolspecific tool='WoPeD'><reset>p</reset></toolspecific>", "`WoPeD`"),
    ] {
        let notes = notes(block);
        assert!(notes.lines().count() == 1 && notes.contains(tool), "{notes}");
    }
}
