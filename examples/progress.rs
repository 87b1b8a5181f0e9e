//! Follows the writing of a net of three billion transitions, and cancels it.
//!
//! `cargo run --release --example progress`

use std::error::Error;

use mcc_unfold::format::{Output, Tina, WriteOptions};
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::unfold::{Cancel, UnfoldOptions, Unfolding};

fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let mut reading = ReadOptions::default();
    reading.values.insert("N".to_owned(), "1000000000".to_owned());
    let net = input::read_file("examples/diners.PNPRO", &reading)?.net;

    // Any thread may hold a clone, and stop the planning or the writing with it.
    let cancel = Cancel::default();
    let mut planning = UnfoldOptions::default();
    planning.cancel = cancel.clone();
    let unfolding = Unfolding::with_options(&net, &planning)?;

    let format = Tina::default();
    let output = Output::new(&format, &unfolding)?;
    let mut writing = WriteOptions::default();
    writing.cancel = cancel.clone();
    let outcome = output.write(std::io::sink(), &writing, |progress| {
        if progress.bytes > 10_000_000 {
            println!("{} of about {} bytes are enough", progress.bytes, output.expected_bytes());
            cancel.cancel();
        }
    });
    match outcome {
        Err(error) if cancel.is_cancelled() => println!("{error}"),
        other => other?,
    }
    Ok(())
}
