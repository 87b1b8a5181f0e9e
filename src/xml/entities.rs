//! Character references and the entities that a `DOCTYPE` declares. Nothing external is loaded.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::BytesRef;
use rustc_hash::FxHashMap;

use crate::source::ErrorKind;

/// The most text that declared entities may expand to, in one file.
const MAX_EXPANSION: usize = 16 << 20;
const MAX_NESTING: usize = 32;
/// What a reference counts for by itself, so that empty entities cannot multiply for ever.
const REFERENCE_COST: usize = 16;

pub(super) type Refusal = (ErrorKind, String);

#[derive(Default)]
pub(super) struct Entities {
    /// An external entity has no value.
    declared: FxHashMap<String, Option<String>>,
    expanded: usize,
}

impl Entities {
    pub fn declare(&mut self, doctype: &str) -> Result<(), Refusal> {
        let mut rest = doctype;
        while let Some((_, markup)) = rest.split_once("<!") {
            if let Some(comment) = markup.strip_prefix("--") {
                rest = comment.split_once("-->").map_or("", |(_, after)| after);
                continue;
            }
            let declaration;
            (declaration, rest) = markup.split_at(end_of_declaration(markup));
            if declaration.starts_with("ATTLIST") && declaration.contains(['"', '\'']) {
                let message = "default attribute values in a DOCTYPE are not supported";
                return Err((ErrorKind::Unsupported, message.to_owned()));
            }
            let entity = declaration.strip_prefix("ENTITY").map(str::trim);
            if let Some((name, value)) =
                entity.and_then(|text| text.split_once(char::is_whitespace))
            {
                let value = value.trim_start();
                let unquoted = ['"', '\''].map(|q| value.strip_prefix(q)?.strip_suffix(q));
                let value = unquoted[0].or(unquoted[1]).map(str::to_owned);
                self.declared.entry(name.to_owned()).or_insert(value);
            }
        }
        Ok(())
    }

    /// Appends `text` to `out`, with its references replaced.
    pub fn expand(&mut self, text: &str, out: &mut String) -> Result<(), Refusal> {
        expand(&self.declared, &mut self.expanded, text, 0, out)
    }
}

fn end_of_declaration(markup: &str) -> usize {
    let mut quote = None;
    let end = markup.find(|c| {
        match quote {
            None if c == '"' || c == '\'' => quote = Some(c),
            Some(open) if c == open => quote = None,
            _ => {}
        }
        quote.is_none() && c == '>'
    });
    end.unwrap_or(markup.len())
}

fn expand(
    declared: &FxHashMap<String, Option<String>>,
    expanded: &mut usize,
    mut text: &str,
    depth: usize,
    out: &mut String,
) -> Result<(), Refusal> {
    while let Some((plain, reference)) = text.split_once('&') {
        out.push_str(plain);
        let Some((name, rest)) = reference.split_once(';') else {
            return Err((ErrorKind::Syntax, "a `&` must be written `&amp;`".to_owned()));
        };
        text = rest;
        if let Some(predefined) = resolve_xml_entity(name) {
            out.push_str(predefined);
            continue;
        }
        if let Ok(Some(character)) = BytesRef::new(name).resolve_char_ref() {
            out.push(character);
            continue;
        }
        let (kind, problem) = match declared.get(name) {
            None => (ErrorKind::Syntax, "is not declared".to_owned()),
            Some(None) => (ErrorKind::Unsupported, "is external, and is never loaded".to_owned()),
            Some(Some(value))
                if ["<", "&#60;", "&#x3c;", "&#x3C;"].iter().any(|m| value.contains(m)) =>
            {
                (ErrorKind::Unsupported, "holds markup, which is not supported".to_owned())
            }
            Some(Some(_)) if depth >= MAX_NESTING || *expanded > MAX_EXPANSION => {
                let limit = format!("{} MiB or {MAX_NESTING} levels", MAX_EXPANSION >> 20);
                (ErrorKind::Limit, format!("expands past the limit of {limit}"))
            }
            Some(Some(value)) => {
                *expanded += value.len() + REFERENCE_COST;
                expand(declared, expanded, value, depth + 1, out)?;
                continue;
            }
        };
        return Err((kind, format!("the entity `&{name};` {problem}")));
    }
    out.push_str(text);
    Ok(())
}
