//! Any bytes are read or refused, and a net that was read can be written and read again.

#![no_main]

use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::pnml;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    match input::read("fuzz", bytes, &options) {
        Ok(model) => {
            _ = input::read("again", pnml::to_string(&model.net).as_bytes(), &options).unwrap()
        }
        Err(error) => assert!(error.to_string().starts_with("fuzz:")),
    }
});
