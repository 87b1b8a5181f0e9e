//! What the nodes and arcs of TAPAAL's files may have, and which of that is about time.

use crate::read::time::Time;
use crate::source::ReadError;
use crate::xml::Element;

const OF_ANY: [&str; 9] = [
    "id",
    "name",
    "displayName",
    "positionX",
    "positionY",
    "nameOffsetX",
    "nameOffsetY",
    "markingOffsetX",
    "markingOffsetY",
];
const OF_A_PLACE: [&str; 2] = ["initialMarking", "invariant"];
const OF_AN_ARC: [&str; 8] =
    ["source", "target", "transition", "type", "inscription", "weight", "transportID", "tagged"];
/// TAPAAL itself gives `priority`, `timed` and `infiniteServer` no meaning.
const OF_A_TRANSITION: [&str; 6] =
    ["angle", "urgent", "player", "priority", "timed", "infiniteServer"];
/// These say how long a stochastic transition waits, and how ties are broken.
const OF_A_DISTRIBUTION: [&str; 17] = [
    "distribution",
    "distributionName",
    "weight",
    "firingMode",
    "value",
    "rate",
    "a",
    "b",
    "c",
    "p",
    "mean",
    "stddev",
    "shape",
    "scale",
    "logMean",
    "logStddev",
    "randomStart",
];

pub(super) fn check_place(place: Element<'_>, time: &Time) -> Result<(), ReadError> {
    if let Some(ages) = place.child("initialMarkingAge")? {
        time.meet_in("the age of a token", ages)?;
    }
    place.allow(&[
        "type",
        "hlinitialMarking",
        "initialMarking",
        "colorinvariant",
        "initialMarkingAge",
        "name",
        "graphics",
    ])?;
    check(place, time, &[&OF_A_PLACE])
}

pub(super) fn check_transition(transition: Element<'_>, time: &Time) -> Result<(), ReadError> {
    transition.allow(&["condition", "player", "name", "graphics"])?;
    check(transition, time, &[&OF_A_TRANSITION, &OF_A_DISTRIBUTION])
}

pub(super) fn check_arc(arc: Element<'_>, time: &Time) -> Result<(), ReadError> {
    arc.allow(&["arcpath", "hlinscription", "inscription", "colorinterval", "name", "graphics"])?;
    check(arc, time, &[&OF_AN_ARC])
}

fn check(element: Element<'_>, time: &Time, understood: &[&[&str]]) -> Result<(), ReadError> {
    for (name, value) in element.own_attributes() {
        if !OF_ANY.contains(&name) && !understood.iter().any(|names| names.contains(&name)) {
            return Err(element.unsupported_attribute(name, value));
        }
        time.attribute(element, name, value)?;
    }
    for of_a_colour in element.children() {
        let kind = match of_a_colour.name() {
            "colorinvariant" => "invariant",
            "colorinterval" => "inscription",
            _ => continue,
        };
        time.attribute(
            of_a_colour,
            kind,
            of_a_colour.required_child("inscription")?.required("inscription")?,
        )?;
    }
    Ok(())
}
