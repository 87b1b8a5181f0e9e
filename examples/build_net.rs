//! Builds a net in code, and writes its unfolding in TINA's format.
//!
//! `cargo run --example build_net`

use std::error::Error;

use mcc_unfold::format::{self, Tina, WriteOptions};
use mcc_unfold::hlnet::{NetBuilder, Term};
use mcc_unfold::unfold::Unfolding;

fn main() -> Result<(), Box<dyn Error>> {
    let mut net = NetBuilder::new("Dinner");
    let seat = net.enumeration("Seat", ["ada", "bob", "cy"])?;
    let x = Term::from(net.variable("x", seat));
    let both_forks = x.clone() + x.clone().successor();

    let (forks, eating) = (net.place("Forks", seat)?, net.place("Eating", seat)?);
    net.marking(forks, Term::All(seat))?;
    let (start, stop) = (net.transition("start")?, net.transition("stop")?);
    net.input(start, forks, both_forks.clone())?;
    net.output(start, eating, x.clone())?;
    net.input(stop, eating, x)?;
    net.output(stop, forks, both_forks)?;

    let net = net.finish();
    format::write(
        &Tina::default(),
        &Unfolding::new(&net)?,
        std::io::stdout(),
        &WriteOptions::default(),
    )?;
    Ok(())
}
