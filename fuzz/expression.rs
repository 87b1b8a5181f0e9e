//! Any text, as a guard or on an arc of a GreatSPN project, is read or refused at its place. A net
//! that was read can be written and read again.
#![no_main]

use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::pnml;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let options = ReadOptions::default();
    for (definition, guard, tokens) in
        [(&*text, "True", "&lt;y>"), ("{e}", &text, "&lt;y>"), ("{e}", "True", &text)]
    {
        let project = format!(
            r#"<project><gspn name="fuzz"><nodes>
            <constant name="N" consttype="INTEGER" value="3"/><constant name="R" consttype="REAL" value="2.5"/>
            <constant name="B" consttype="INTEGER" domain="D" value="2&lt;a> - &lt;b>"/>
            <color-class name="C" definition="circular c{{1..N}}"/><color-class name="E" definition="{definition}"/>
            <color-class name="D" definition="{{a, b}} is L + d{{1..2}} is H"/>
            <color-var name="x" domain="C"/><color-var name="y" domain="D"/>
            <place name="P" domain="D"/><transition name="T" type="EXP" guard="{guard}"/>
            </nodes><edges><arc tail="T" head="P" kind="OUTPUT" mult="{tokens}"/></edges></gspn></project>"#
        );
        match input::read("fuzz", project.as_bytes(), &options) {
            Ok(model) => {
                _ = input::read("again", pnml::to_string(&model.net).as_bytes(), &options).unwrap()
            }
            Err(error) => assert!(error.location().is_some()),
        }
    }
});
