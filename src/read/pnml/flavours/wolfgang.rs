//! Wolfgang's plain and coloured nets.

use super::{Counts, Flavour, Limit, has_child, refusal, type_of};
use crate::read::draft::LeftOut;
use crate::read::labels::{natural, text_of};
use crate::source::ReadError;
use crate::xml::Element;

const EDITOR: &str = "Wolfgang";
const GRAMMARS: &str = "http://ifnml.process-security.de/";
/// The colour that a number counts.
const BLACK: &str = "black";

pub(super) struct Wolfgang;

impl Flavour for Wolfgang {
    fn editor(&self) -> Option<&'static str> {
        Some(EDITOR)
    }

    fn recognises(&self, net: Element<'_>) -> bool {
        type_of(net).starts_with(GRAMMARS)
    }

    fn labels(&self, parent: &str) -> &'static [&'static str] {
        match parent {
            "net" => &["tokencolors"],
            "place" => &["capacity", "capacities"],
            "transition" => &["silent"],
            _ => &[],
        }
    }

    fn review(&self, element: Element<'_>) -> Result<Option<LeftOut>, ReadError> {
        match type_of(element).rsplit('/').next().unwrap_or_default() {
            _ if element.name() != "net" => Ok(None),
            // A workflow net is a coloured net of a certain shape.
            "ptnet" | "cpnet" | "cwnet" => Ok(None),
            "rtpnet" => Err(refusal(EDITOR, element, "nets with time")),
            other => Err(refusal(EDITOR, element, &format!("nets of the type `{other}`"))),
        }
    }

    /// `tokencolors` only says how to paint them.
    fn classes<'t>(&self, _: Element<'t>) -> Result<Option<Vec<&'t str>>, ReadError> {
        Ok(Some(vec![BLACK]))
    }

    fn tokens<'t>(&self, node: Element<'t>) -> Result<Counts<'t>, ReadError> {
        let is_arc = node.name() != "place";
        let Some(label) = node.child(if is_arc { "inscription" } else { "initialMarking" })? else {
            return Ok(vec![(BLACK, is_arc.into())]);
        };
        label.allow(&["text", "colors", "graphics", "toolspecific"])?;
        let black = match label.child("text")? {
            Some(text) => natural(text, text.only_text()?)?,
            None => (is_arc && !has_child(label, "colors")).into(),
        };
        let mut counts = vec![(BLACK, black)];
        if let Some(colours) = label.child("colors")? {
            colours.allow(&["color"])?;
            for colour in colours.children() {
                counts.push((name_in(colour)?, 1));
            }
        }
        Ok(counts)
    }

    /// That of a plain net is tested after the firing, and that of a colour before it.
    fn limits<'t>(&self, place: Element<'t>) -> Result<Vec<Limit<'t>>, ReadError> {
        let limit = |at, class: Option<_>| match text_of(at, "capacity")?
            .map(|text| at.integer(text))
            .transpose()?
        {
            Some(most @ 1..) => Ok(Limit { at, class, most }),
            _ => Err(at.invalid("Wolfgang needs a capacity of at least 1")),
        };
        let mut limits = Vec::new();
        if let Some(total) = place.child("capacity")? {
            if !place.ancestors().any(|net| type_of(net).ends_with("/ptnet")) {
                return Err(total.unsupported());
            }
            limits.push(limit(place, None)?);
        }
        if let Some(list) = place.child("capacities")? {
            list.allow(&["colorcapacity"])?;
            for one in list.children() {
                one.allow(&["color", "capacity"])?;
                limits.push(limit(one, Some(name_in(one.required_child("color")?)?))?);
            }
        }
        Ok(limits)
    }
}

fn name_in(colour: Element<'_>) -> Result<&str, ReadError> {
    Some(colour.only_text()?)
        .filter(|name| !name.is_empty())
        .ok_or_else(|| colour.invalid("a colour needs a name"))
}
