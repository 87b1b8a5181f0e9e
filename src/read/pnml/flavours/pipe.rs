//! PIPE, with its classes of tokens, its capacities and its levels of priority.

use super::{Counts, Flavour, Limit, has_child, refusal, type_of, typed_role};
use crate::read::arcs::Role;
use crate::read::draft::LeftOut;
use crate::read::labels::{natural, text_of};
use crate::source::ReadError;
use crate::xml::Element;

const EDITOR: &str = "PIPE";
/// The class of a bare number.
const DEFAULT: &str = "Default";

pub(super) struct Pipe;

impl Flavour for Pipe {
    fn editor(&self) -> Option<&'static str> {
        Some(EDITOR)
    }

    /// Its labels have `<value>` for `<text>`. TAPAAL has the same type of net, and attributes for labels.
    fn recognises(&self, net: Element<'_>) -> bool {
        let has_value = |label: Element<'_>| has_child(label, "value") && !has_child(label, "text");
        let is_its_own = |first: Element<'_>| {
            is_class(first)
                || first.children().any(has_value) && first.attribute("initialMarking").is_none()
        };
        let first = || {
            net.children().find(|&it| is_class(it) || matches!(it.name(), "place" | "transition"))
        };
        matches!(type_of(net), "" | "P/T net")
            && net.attribute("active").is_none()
            && first().is_some_and(is_its_own)
    }

    fn labels(&self, parent: &str) -> &'static [&'static str] {
        match parent {
            "net" => &["token", "tokenclass", "labels", "definition", "stategroup"],
            "place" => &["capacity", "tagged"],
            "transition" => &[
                "timed",
                "priority",
                "rate",
                "infiniteServer",
                "numberOfServers",
                "orientation",
                "tagged",
            ],
            "arc" => &["type", "arcpath", "tagged"],
            _ => &[],
        }
    }

    fn review(&self, element: Element<'_>) -> Result<Option<LeftOut>, ReadError> {
        Ok(has_child(element, "rate").then_some(LeftOut::OtherRates))
    }

    fn classes<'t>(&self, net: Element<'t>) -> Result<Option<Vec<&'t str>>, ReadError> {
        net.children()
            .filter(|&it| is_class(it))
            .map(|class| class.required("id"))
            .collect::<Result<_, _>>()
            .map(Some)
    }

    /// `Red,2,Blue,0`, or a bare number.
    fn tokens<'t>(&self, node: Element<'t>) -> Result<Counts<'t>, ReadError> {
        let is_arc = node.name() != "place";
        let text = match text_of(node, if is_arc { "inscription" } else { "initialMarking" })? {
            None if is_arc => "1",
            Some("") if is_arc => {
                return Err(
                    node.invalid("its weight is empty, which PIPE's versions read differently")
                );
            }
            None | Some("") => "0",
            Some(text) if text.contains('#') => {
                return Err(refusal(EDITOR, node, "weights that depend on the marking"));
            }
            Some(text) => text,
        };
        let words: Vec<_> = text.split(',').map(str::trim).collect();
        let mut counts = Counts::new();
        for pair in words.chunks(2) {
            let (class, count) = match (pair, words.len()) {
                (&[class, count], _) if !class.is_empty() => (class, count),
                (&[count], 1) => (DEFAULT, count),
                _ => {
                    return Err(node.invalid(&format!(
                        "expected classes and numbers by turns, found `{text}`"
                    )));
                }
            };
            if counts.iter().any(|&(earlier, _)| earlier == class) {
                return Err(node.invalid(&format!("the class `{class}` stands twice in `{text}`")));
            }
            counts.push((class, natural(node, count)?));
        }
        Ok(counts)
    }

    fn blocks_at_weight_zero(&self) -> bool {
        true
    }

    fn limits<'t>(&self, place: Element<'t>) -> Result<Vec<Limit<'t>>, ReadError> {
        let text = text_of(place, "capacity")?.filter(|text| !text.is_empty());
        Ok(match text.map(|text| natural(place, text)).transpose()? {
            None | Some(0) => Vec::new(),
            Some(most) => vec![Limit { at: place, class: None, most }],
        })
    }

    /// Timed transitions are all on the lowest level, and even an immediate one with 0 is above them.
    fn priority<'t>(
        &self,
        transition: Element<'t>,
    ) -> Result<Option<(u32, Element<'t>)>, ReadError> {
        let level =
            match text_of(transition, "timed")?.unwrap_or("false").to_ascii_lowercase().as_str() {
                "true" => Some(0),
                "false" => {
                    let saved = text_of(transition, "priority")?.unwrap_or("0").parse::<u32>();
                    saved.ok().and_then(|priority| priority.checked_add(1))
                }
                other => return Err(transition.invalid(&format!("`timed` cannot be `{other}`"))),
            };
        let level = level
            .ok_or_else(|| transition.invalid("a priority must be a number from 0 to 2^32 - 2"))?;
        Ok(Some((level, transition)))
    }

    fn role(&self, arc: Element<'_>) -> Result<Option<Role>, ReadError> {
        typed_role(EDITOR, arc, &[("normal", Role::Normal), ("inhibitor", Role::Blocks)])
    }
}

fn is_class(element: Element<'_>) -> bool {
    matches!(element.name(), "token" | "tokenclass")
}
