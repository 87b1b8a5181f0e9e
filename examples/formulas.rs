//! Unfolds the contest's properties: as data over P/T numbers, and as a file for a checker.
//!
//! `cargo run --example formulas`

use std::error::Error;
use std::io::stdout;

use mcc_unfold::format::{self, Lola, WithFormulas, WriteOptions};
use mcc_unfold::formula::{self, Audience, Token};
use mcc_unfold::{pnml, unfold::Unfolding};

fn main() -> Result<(), Box<dyn Error>> {
    let net = pnml::read_file("examples/swap.pnml")?;
    let unfolding = Unfolding::new(&net)?;
    let sets = [formula::read_file("examples/swap-properties.xml", &net, Audience::Lola)?];

    for property in sets[0].properties() {
        for token in &property.formula {
            match token {
                Token::Tokens(places) => {
                    let numbers: Vec<_> =
                        places.iter().map(|&id| unfolding.places_of(id)).collect();
                    println!("{} counts the places {numbers:?}", property.id);
                }
                Token::Fireable(transitions) => {
                    let numbers: Vec<_> =
                        transitions.iter().map(|&id| unfolding.transitions_of(id)).collect();
                    println!("{} tests the transitions {numbers:?}", property.id);
                }
                _ => {}
            }
        }
    }

    // The net must be written through `WithFormulas` too, which adds any node that they need.
    let lola = Lola::default();
    let together = WithFormulas::new(&lola, &sets);
    format::write(&together, &unfolding, stdout(), &WriteOptions::default())?;
    for formulas in together.formulas() {
        format::write(&formulas, &unfolding, stdout(), &WriteOptions::default())?;
    }
    Ok(())
}
