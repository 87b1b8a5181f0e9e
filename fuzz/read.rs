//! Any bytes are read or refused, and a net that was read can be written and read again.

#![no_main]

use mcc_unfold::pnml;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match pnml::read("fuzz", bytes) {
    Ok(net) => _ = pnml::read("again", pnml::to_string(&net).as_bytes()).unwrap(),
    Err(error) => assert!(error.to_string().starts_with("fuzz:")),
});
