//! The files of TAPAAL's editor, and of ProM.

use crate::refusals::assert_refused;
use crate::support::command::{failed, on_text, piped};

const FILE: &str = r#"<pnml>
<shared-place name="pool" initialMarking="4" invariant="&lt; inf"/>
<shared-transition name="meet" urgent="false"/><shared-transition name="unused"/>
<constant name="K" value="2"/>
<net id="A" active="true" type="P/T net">
  <place id="1" name="pool" initialMarking="4"/><place id="2" name="P" initialMarking="0"/>
  <transition id="3" name="meet" priority="1" timed="false"/><labels>A note</labels>
  <arc source="1" target="3" type="timed" inscription="[0,inf)" weight="K"><arcpath id="0"/></arc>
  <arc source="3" target="2" type="normal" inscription="1"/>
</net>
<net id="B" active="true" type="P/T net">
  <place id="P" initialMarking="1"/><place id="done" initialMarking="0"/><transition id="meet"/>
  <arc source="P" target="meet" type="transport" inscription="[0,inf):1"/>
  <arc source="meet" target="done" type="transport" inscription="[0,inf):1"/>
  <arc source="done" target="meet" type="tapnInhibitor" inscription="[0,inf)" weight="3"/>
</net>
<net id="C" active="false"><transition id="unused" urgent="true"/></net>
<query name="q"/><k-bound bound="3"/><feature isTimed="false"/>
</pnml>"#;

#[test]
fn components_share_some_nodes_and_keep_the_others() {
    let expected = "# net A has 4 places and 1 transitions\nnet {A}\npl B_P (1)\npl pool (4)\n\
                    tr t0 : {meet} pool*2 B_P done?-3 -> A_P done\n";
    assert_eq!(on_text("tina", FILE), expected);
    assert_eq!(on_text("tina --set K=3", FILE), expected.replace("*2", "*3"));
    assert!(failed(piped("tina --set k=3", FILE)).contains("did you mean `K`?"));
    assert!(failed(piped("tina --page A", FILE)).contains("GreatSPN"));
}

#[test]
fn time_is_refused() {
    for (old, new) in [
        ("&lt; inf", "&lt;= 5"),
        ("urgent=\"false\"", "urgent=\"true\""),
        ("[0,inf)\" weight=\"K", "[1,inf)\" weight=\"K"),
        ("[0,inf):1", "[0,4]:1"),
        ("[0,inf)\" weight=\"3", "(0,inf)\" weight=\"3"),
        (
            "<arcpath id=\"0\"/>",
            "<colorinterval><inscription inscription=\"[2,3]\"/></colorinterval>",
        ),
    ] {
        assert_refused(FILE.replace(old, new), &["time"]);
    }
    assert_refused(FILE.replace("weight=\"K\"", "weight=\"L\""), &["no constant `L`"]);
    assert_refused(FILE.replace("<labels>", "<reset/><labels>"), &["reset"]);
}

#[test]
fn players_are_left_out_with_a_note() {
    let output = piped("tina", FILE.replace("timed=\"false\"", "player=\"1\""));
    assert_eq!(output.stdout, on_text("tina", FILE).into_bytes());
    assert!(output.stderr.starts_with(b"note: the players"));
}

#[test]
fn final_markings_are_no_nodes() {
    let file = "<pnml><net id='n'><place id='p'/><transition id='t' invisible='true'/>\
        <arc source='t' target='p'><arctype><text>normal</text></arctype></arc>\
        <finalmarkings><marking><place idref='p'><text>1</text></place></marking></finalmarkings></net></pnml>";
    assert!(on_text("tina", file).ends_with("net {n}\ntr t0 : {t} -> p\n"));
}
