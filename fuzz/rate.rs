//! Any text, as a rate or a distribution, is read or refused at its place. A project that was
//! written for it can be read again.
#![no_main]

use mcc_unfold::format::{self, Project, WriteOptions};
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::rates::Rates;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let options = ReadOptions::default().with_rates();
    for kind in ["EXP", "GEN"] {
        let project = format!(
            r#"<project><gspn name="fuzz"><nodes>
            <constant name="N" consttype="INTEGER" value="3"/><constant name="k" consttype="REAL" value="2.5"/>
            <color-class name="C" definition="circular c{{1..N}}"/><color-var name="y" domain="C"/>
            <place name="P" domain="C"/><place name="Q"/><transition name="T" type="{kind}" delay="{text}"/>
            </nodes><edges/></gspn></project>"#
        );
        let model = match input::read("fuzz", project.as_bytes(), &options) {
            Ok(model) => model,
            Err(error) => return assert!(error.location().is_some()),
        };
        if let Ok(rates) = Rates::new(&model.net) {
            let (mut written, how) = (Vec::new(), WriteOptions::default());
            format::write(&Project::new(&rates), rates.unfolding(), &mut written, &how).unwrap();
            input::read("again", &written[..], &ReadOptions::default()).unwrap();
        }
    }
});
