//! A net that was read is unfolded or refused, and has as many transitions as were counted.

#![no_main]

use mcc_unfold::format::{self, Smpt, WriteOptions};
use mcc_unfold::pnml;
use mcc_unfold::unfold::{Reduction, UnfoldOptions, Unfolding};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(net) = pnml::read("fuzz", bytes) else { return };
    for reduce in [None, Some(Reduction::Verdicts)] {
        let mut options = UnfoldOptions::default();
        options.reduce = reduce;
        let Ok(unfolding) = Unfolding::with_options(&net, &options) else { return };
        if unfolding.place_count() + unfolding.transition_count() > 5000 {
            return;
        }
        let mut text = Vec::new();
        format::write(&Smpt::default(), &unfolding, &mut text, &WriteOptions::default()).unwrap();
        let lines = text.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b"tr "));
        assert_eq!(lines.count() as u64, unfolding.transition_count());
    }
});
