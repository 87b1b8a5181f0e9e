//! A ring as a script in TINA's TPN language.

use super::Limits;
use super::tina::{marking, weighted};
use crate::analysis::WeightedArcs;
use crate::analysis::ring::{Member, Reach, Ring};
use crate::format::quoting::braced;
use crate::hlnet::{ByKind, Net, PlaceId};
use crate::unfold::Unfolding;

/// The net as a TPN script, if it is a ring, is not reduced, and has no number too large for TINA.
pub fn ring_script(unfolding: &Unfolding<'_>) -> Option<String> {
    let ring = Ring::of(unfolding)?;
    Limits::TINA.admit(unfolding).is_ok().then(|| script(unfolding.net(), &ring))
}

/// One component, then the `RING` command that copies it and joins the copies.
fn script(net: &Net, ring: &Ring) -> String {
    let mut script = format!("net {}\n", braced(net.name()));
    for (number, &(place, tokens)) in ring.places.iter().enumerate() {
        script += &format!("pl p{number} : {}{}\n", braced(&net[place].id), marking(tokens));
    }
    let name =
        |place: PlaceId| format!("p{}", ring.places.partition_point(|&(other, _)| other < place));
    let (mut pairs, mut locals, mut number) = (String::new(), String::new(), 0);
    for Member { transition, reach, .. } in &ring.transitions {
        let mut declare = |side: &str, ByKind { inputs, outputs, .. }: &WeightedArcs| {
            let label = braced(&format!("{side}-{}", net[*transition].id));
            let (inputs, outputs) = (weighted(inputs, name), weighted(outputs, name));
            script += &format!("tr t{number} : {label}{inputs} ->{outputs}\n");
            number += 1;
            label
        };
        match reach {
            Reach::Shared(left, right) => {
                pairs += &format!(" /{},{}", declare("l", left), declare("r", right))
            }
            Reach::Local(whole) => locals += &format!(" {}", declare("h", whole)),
        }
    }
    format!("{script}RING sync {}{pairs}{locals}\n", ring.copies)
}
