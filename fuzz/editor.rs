//! Any nodes, in the frame by which each editor's file is known, are read or refused at their
//! place. A net that was read can be written and read again.
#![no_main]

use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::pnml;

const FRAMES: [&str; 8] = [
    "<pnml><net><token id='Default'/>%</net></pnml>",
    "<pnml><net type='http://ifnml.process-security.de/grammar/v1.0/cpnet'>%</net></pnml>",
    "<pnml><net type='http://ifnml.process-security.de/grammar/v1.0/ptnet'>%</net></pnml>",
    "<pnml><net type='http://www.yasper.org/specs/epnml-1.1'>%</net></pnml>",
    "<pnml><net type='http://www.laas.fr/tina/tpn'>%</net></pnml>",
    "<pnml><module><net type='RefNet'>%</net></module></pnml>",
    "<pnml><net><page id='empty'><net/></page>%</net></pnml>",
    "<document><subnet>%</subnet></document>",
];

libfuzzer_sys::fuzz_target!(|nodes: &str| {
    let options = ReadOptions::default();
    for frame in FRAMES {
        match input::read("fuzz", frame.replace('%', nodes).as_bytes(), &options) {
            Ok(model) => {
                _ = input::read("again", pnml::to_string(&model.net).as_bytes(), &options).unwrap()
            }
            Err(error) => assert!(error.to_string().starts_with("fuzz:")),
        }
    }
});
