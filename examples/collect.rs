//! Collects a small net in memory, reduced, and counts its reachable markings.
//!
//! `cargo run --example collect -- examples/swap.pnml`

use std::collections::HashSet;
use std::error::Error;

use mcc_unfold::pnml;
use mcc_unfold::unfold::{PtTransition, Reduction, UnfoldOptions, Unfolding};

const MAX_MARKINGS: usize = 1_000_000;

fn main() -> Result<(), Box<dyn Error>> {
    let net = pnml::read_file(std::env::args().nth(1).unwrap_or("examples/swap.pnml".to_owned()))?;
    let mut options = UnfoldOptions::default();
    options.reduce = Some(Reduction::Markings);
    let unfolding = Unfolding::with_options(&net, &options)?;
    // The counts are known before any node is made.
    if unfolding.place_count() + unfolding.transition_count() > 10_000 {
        return Err("the net is too large for this example".into());
    }
    let initial: Vec<u64> = unfolding.places().map(|place| place.tokens).collect();
    let transitions: Vec<PtTransition> = unfolding.transitions().collect();

    let (mut seen, mut pending) = (HashSet::from([initial.clone()]), vec![initial]);
    while let Some(marking) = pending.pop() {
        let successors = transitions.iter().filter_map(|transition| fired(transition, &marking));
        pending.extend(successors.filter(|next| seen.insert(next.clone())));
        if seen.len() > MAX_MARKINGS {
            return Err("the net has too many markings for this example".into());
        }
    }
    println!("{} transitions reach {} markings", transitions.len(), seen.len());
    Ok(())
}

fn fired(transition: &PtTransition, marking: &[u64]) -> Option<Vec<u64>> {
    let mut next = marking.to_vec();
    for arc in &transition.inputs {
        next[arc.place as usize] = next[arc.place as usize].checked_sub(arc.weight)?;
    }
    transition.outputs.iter().for_each(|arc| next[arc.place as usize] += arc.weight);
    Some(next)
}
