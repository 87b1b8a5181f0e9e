//! The skeleton as a TINA net.

use super::Limits;
use super::tina::{header, is_keyword, marking, weighted};
use crate::analysis::skeleton::Skeleton;
use crate::format::quoting::{braced, one_word};
use crate::hlnet::{ByKind, Net, PlaceId};
use crate::unfold::UnfoldError;

/// The TINA net with one node for each coloured node, which only counts tokens.
pub fn skeleton(net: &Net) -> Result<String, UnfoldError> {
    let net = net.drawn();
    let skeleton = Skeleton::of(net)?;
    refuse_large_numbers(&skeleton, net)?;
    let mut text =
        header(&one_word(net.name()), skeleton.tokens.len() as u64, skeleton.arcs.len() as u64);
    if net.has_priorities() || net.transitions().any(|id| !net[id].inhibitors.is_empty()) {
        text +=
            "# without inhibitor arcs and priorities, so it allows more than the coloured net\n";
    }
    if !net.capacities().is_empty() {
        text += "# without capacities, so it allows more than the coloured net\n";
    }
    let place_name = |place: PlaceId| name(&net[place].id);
    for (place, &tokens) in net.places().zip(&skeleton.tokens) {
        text += &format!("pl {}{}\n", place_name(place), marking(tokens));
    }
    for (transition, ByKind { inputs, outputs, .. }) in net.transitions().zip(&skeleton.arcs) {
        let (inputs, outputs) = (weighted(inputs, place_name), weighted(outputs, place_name));
        text += &format!("tr {}{inputs} ->{outputs}\n", name(&net[transition].id));
    }
    Ok(text)
}

fn refuse_large_numbers(skeleton: &Skeleton, net: &Net) -> Result<(), UnfoldError> {
    let refuse = |kind: &str, node: &str, problem: Option<String>| match problem {
        Some(problem) => Err(UnfoldError::Limit {
            node: node.to_owned(),
            message: format!("{kind} `{node}`: {problem}"),
        }),
        None => Ok(()),
    };
    for (place, &tokens) in net.places().zip(&skeleton.tokens) {
        refuse("place", &net[place].id, Limits::TINA.of_marking(tokens))?;
    }
    for (transition, ByKind { inputs, outputs, .. }) in net.transitions().zip(&skeleton.arcs) {
        for arc in inputs.iter().chain(outputs) {
            refuse(
                "transition",
                &net[transition].id,
                Limits::TINA.of_weight(&net[arc.place].id, arc.weight),
            )?;
        }
    }
    Ok(())
}

/// SMPT looks nodes up by their coloured ids, so these are kept, in braces if need be.
fn name(id: &str) -> String {
    let is_plain = id.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'');
    if is_plain && !is_keyword(id) { id.to_owned() } else { braced(&one_word(id)) }
}
