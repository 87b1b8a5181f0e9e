//! A net that was read is unfolded or refused, and has as many transitions as were counted.

#![no_main]

use mcc_unfold::format::{self, Tina, WriteOptions};
use mcc_unfold::input::{self, Model, ReadOptions};
use mcc_unfold::unfold::{Reduction, UnfoldOptions, Unfolding};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(Model { net, .. }) = input::read("fuzz", bytes, &ReadOptions::default()) else { return };
    for reduce in [None, Some(Reduction::Verdicts)] {
        let mut options = UnfoldOptions::default();
        (options.reduce, options.extensions) = (reduce, true);
        let Ok(unfolding) = Unfolding::with_options(&net, &options) else { return };
        if unfolding.place_count() + unfolding.transition_count() > 5000 {
            return;
        }
        let mut text = Vec::new();
        format::write(&Tina::default(), &unfolding, &mut text, &WriteOptions::default()).unwrap();
        let lines = text.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b"tr "));
        assert_eq!(lines.count() as u64, unfolding.transition_count());
    }
});
