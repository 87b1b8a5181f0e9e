//! The labels of PNML, which TAPAAL's files have too.

use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

/// What the label of `node` with this name holds, if the label is there and not blank.
pub(super) fn label<'t>(node: Element<'t>, name: &str) -> Result<Option<Element<'t>>, ReadError> {
    node.child(name)?.map_or(Ok(None), structure)
}

fn structure(label: Element<'_>) -> Result<Option<Element<'_>>, ReadError> {
    label.allow(&["structure", "text", "graphics", "toolspecific"])?;
    match label.child("structure")? {
        Some(structure) if structure.children().next().is_some() => {
            structure.only_child().map(Some)
        }
        _ if label.children().chain([label]).all(|part| part.text().is_empty()) => Ok(None),
        _ => {
            let message = format!("`<{}>` has text but no `<structure>`", label.name());
            Err(label.error(ErrorKind::Unsupported, &message))
        }
    }
}

pub(super) fn declarations_in(label: Element<'_>) -> Result<Vec<Element<'_>>, ReadError> {
    match structure(label)? {
        Some(list) if list.name() != "declarations" => Err(list.unsupported()),
        list => Ok(list.iter().flat_map(|list| list.children()).collect()),
    }
}

/// The number in a label of a P/T net, or else in TAPAAL's attribute for it.
pub(super) fn count(
    node: Element<'_>,
    name: &str,
    attribute: &str,
) -> Result<Option<i64>, ReadError> {
    let (holder, text) = match (node.child(name)?, node.attribute(attribute)) {
        (Some(label), _) => {
            label.allow(&["text", "value", "graphics", "toolspecific"])?;
            match label.child("text")?.or(label.child("value")?) {
                Some(holder) => (holder, holder.only_text()?),
                None if label.text().is_empty() => return Ok(None),
                None => (label, label.text()),
            }
        }
        (None, Some(text)) => (node, text),
        (None, None) => return Ok(None),
    };
    natural(holder, text).map(Some)
}

/// An attribute of another namespace may change the meaning of any element that has one.
pub(super) fn refuse_foreign_attributes(root: Element<'_>) -> Result<(), ReadError> {
    if !root.file_has_prefixed_attributes() {
        return Ok(());
    }
    let mut pending = vec![root];
    while let Some(element) = pending.pop() {
        refuse_own_foreign_attributes(element)?;
        let has_meaning =
            |child: &Element<'_>| !matches!(child.name(), "name" | "graphics" | "toolspecific");
        pending.extend(element.children().filter(has_meaning));
    }
    Ok(())
}

pub(super) fn refuse_own_foreign_attributes(element: Element<'_>) -> Result<(), ReadError> {
    match element.own_attributes().find(|(name, _)| name.contains(':')) {
        Some((name, value)) => Err(element.unsupported_attribute(name, value)),
        None => Ok(()),
    }
}

/// The name that an editor shows beside a node.
pub(super) fn shown_name(node: Element<'_>) -> Option<&str> {
    let Some(label) = node.children().find(|child| child.name() == "name") else {
        return node.attribute("name");
    };
    let holder = label.children().find(|part| matches!(part.name(), "text" | "value"));
    Some(holder.unwrap_or(label).text())
}

/// What a label says: in its attribute `value`, in a `<text>` or a `<value>`, or by itself.
pub(super) fn text_of<'t>(node: Element<'t>, name: &str) -> Result<Option<&'t str>, ReadError> {
    let Some(label) = node.child(name)? else { return Ok(None) };
    let holder = label.child("text")?.or(label.child("value")?).unwrap_or(label);
    Ok(Some(label.attribute("value").unwrap_or(holder.text())))
}

/// A number of tokens.
pub(super) fn natural(at: Element<'_>, text: &str) -> Result<i64, ReadError> {
    not_negative(at, at.integer(text)?)
}

pub(super) fn not_negative(at: Element<'_>, count: i64) -> Result<i64, ReadError> {
    if count < 0 {
        return Err(at.invalid(&format!("a number of tokens cannot be {count}")));
    }
    Ok(count)
}
