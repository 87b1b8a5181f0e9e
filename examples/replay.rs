//! Reads an editor's file, finds the binding of a P/T transition, and replays a path of a reduced net.
//!
//! `cargo run --example replay`

use std::error::Error;

use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::trace::{Origins, Path, Replay};
use mcc_unfold::unfold::{Reduction, UnfoldOptions, Unfolding};

fn main() -> Result<(), Box<dyn Error>> {
    let mut reading = ReadOptions::default();
    reading.values.insert("N".to_owned(), "4".to_owned());
    let net = input::read_file("examples/diners.PNPRO", &reading)?.net;

    let mut options = UnfoldOptions::default();
    // A replay heeds inhibitor arcs and priorities.
    options.extensions = true;
    options.reduce = Some(Reduction::Verdicts);
    let unfolding = Unfolding::with_options(&net, &options)?;

    if let Some(binding) = Origins::new(&unfolding).transition(7)? {
        println!("t7 is {}", binding.display(&net));
    }

    let path = Path::read("the checker's answer", "t0 t1 t4".as_bytes(), &unfolding)?;
    let mut replay = Replay::new(&unfolding);
    for number in path.steps {
        match replay.fire(number) {
            Ok(step) => println!("{} fires", step.binding.display(&net)),
            Err(error) => println!("{error}"),
        }
    }
    for tokens in replay.marking() {
        println!("{} has {}", net[tokens.place].id, tokens.display(&net));
    }
    Ok(())
}
