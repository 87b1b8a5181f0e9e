//! A format for nets whose places start with at most one token. It fails with an error of its own.
//!
//! `cargo run --example failing_format -- examples/swap.pnml`

use std::error::Error;
use std::fmt;

use mcc_unfold::format::{self, Document, Format, WriteOptions};
use mcc_unfold::{pnml, unfold::Unfolding};

/// The names of the marked places.
struct MarkedPlaces;

#[derive(Debug)]
struct TooManyTokens(u64);

impl fmt::Display for TooManyTokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a place starts with {} tokens", self.0)
    }
}

impl Error for TooManyTokens {}

impl Format for MarkedPlaces {
    // What can be told without streaming the net belongs in `Format::admit`, before the first byte.
    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        document.places(document.net().places(), |line, place, tokens| match tokens {
            0 => {}
            1 => _ = line.place(place).text("\n"),
            _ => line.fail(TooManyTokens(tokens)),
        });
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let net = pnml::read_file(std::env::args().nth(1).unwrap_or("examples/swap.pnml".to_owned()))?;
    let unfolding = Unfolding::new(&net)?;
    if let Err(error) =
        format::write(&MarkedPlaces, &unfolding, std::io::stdout(), &WriteOptions::default())
    {
        let own: TooManyTokens = error.downcast()?;
        println!("not written: {own}");
    }
    Ok(())
}
