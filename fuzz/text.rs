//! Any text, after a start by which each of the text formats is known, is read or refused at its
//! place. A net that was read can be typed and read again.
#![no_main]

use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::language;

const STARTS: [&str; 4] = [
    "sort S = cyclic s{1..3}\nsort N = 0..2\nplace P: S = all\nplace Q: (S, N)\nplace R = 1\n",
    "pl p (1)\ntr t p -> q\n",
    "p 10 10 p 1 n\nt 20 20 t 0 w n\n",
    "PLACE p, q;\nMARKING p: 1;\n",
];

libfuzzer_sys::fuzz_target!(|rest: &str| {
    let options = ReadOptions::default();
    for start in STARTS {
        match input::read("fuzz", [start, rest].concat().as_bytes(), &options) {
            Ok(model) => {
                let typed = language::to_string(&model.net);
                if let Err(error) = input::read("again", typed.as_bytes(), &options) {
                    assert_eq!(error.kind(), input::ErrorKind::Limit, "{typed}\n{error}");
                }
            }
            Err(error) => assert!(error.to_string().starts_with("fuzz:")),
        }
    }
});
