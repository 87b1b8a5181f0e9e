//! Finds the invariants and the symmetries of a net, as data.
//!
//! `cargo run --example analyses -- examples/swap.pnml`

use std::error::Error;

use mcc_unfold::analysis::{Invariants, Symmetries};
use mcc_unfold::{pnml, unfold::Unfolding};

fn main() -> Result<(), Box<dyn Error>> {
    let net = pnml::read_file(std::env::args().nth(1).unwrap_or("examples/swap.pnml".to_owned()))?;
    let unfolding = Unfolding::new(&net)?;

    let invariants = Invariants::of(&unfolding);
    for family in invariants.families() {
        // A family may have billions, so they come one at a time.
        for invariant in family.invariants(&unfolding).take(10) {
            let terms: Vec<_> = invariant
                .weights
                .iter()
                .map(|(place, weight)| format!("{weight}*p{place}"))
                .collect();
            println!("{} = {}", terms.join(" + "), invariant.value);
        }
    }

    let symmetries = Symmetries::of(&unfolding);
    for permutation in symmetries.of_sorts.iter().flat_map(|symmetry| symmetry.generators()) {
        for place in net.places() {
            let image = permutation.apply(&net, place, 0);
            println!("a symmetry takes colour 0 of {} to colour {image}", net[place].id);
        }
    }

    for shortfall in invariants.shortfall().into_iter().chain(symmetries.shortfall) {
        eprintln!("note: {shortfall}");
    }
    Ok(())
}
