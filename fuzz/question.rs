//! Any text is a list of properties or a located error, and what is read can be written.

#![no_main]

use mcc_unfold::format::{self, Tina, WithFormulas, WriteOptions};
use mcc_unfold::formula::{Audience, PropertySet, Question};
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::unfold::{Reduction, UnfoldOptions};

const NET: &[u8] = include_bytes!("../examples/diners.PNPRO");

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let model = input::read("net", NET, &ReadOptions::default()).unwrap();
    let Ok(questions) = Question::read("text", text, &model.net) else { return };
    let options = UnfoldOptions::default().with_reduction(Reduction::Verdicts);
    let unfolding = model.unfold(&options.with_questions(&model.net, &questions)).unwrap();
    let audiences = [Audience::Contest, Audience::Lola, Audience::Selt, Audience::Muse];
    let sets = audiences.map(|audience| PropertySet::new(questions.clone(), audience));
    let (net, sets) = (Tina::default(), Vec::from_iter(sets.into_iter().flatten()));
    for formulas in WithFormulas::new(&net, &sets).formulas() {
        format::write(&formulas, &unfolding, std::io::sink(), &WriteOptions::default()).unwrap();
    }
});
