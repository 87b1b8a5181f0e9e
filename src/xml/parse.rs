//! Checks that a text is XML, and notes where each element stands.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::entities::{Entities, Refusal};
use super::tree::{Node, Text, Tree, is_same, mark};
use crate::source::{ErrorKind, ReadError, Source, Span};

const MAX_DEPTH: usize = 1_000_000;
const MAX_ATTRIBUTES: usize = 256;

struct Parser<'s> {
    tree: Tree<'s>,
    open: Vec<usize>,
    entities: Entities,
    /// Those of the tag that is being read.
    attribute_names: Vec<&'s str>,
    name_indices: FxHashMap<&'s str, u32>,
    last: Last,
}

/// What the parser met last.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    StartTag,
    Text,
    Other,
}

impl<'s> Tree<'s> {
    pub fn parse(source: &'s Source) -> Result<Self, ReadError> {
        let (open, entities, attribute_names, name_indices) = Default::default();
        let mut parser = Parser {
            tree: Self::new(source),
            open,
            entities,
            attribute_names,
            name_indices,
            last: Last::Other,
        };
        let mut reader = Reader::from_str(source.text());
        loop {
            let start = reader.buffer_position() as usize;
            // Most of a file is indentation, which need not become events.
            reader.config_mut().trim_text_start = parser.last != Last::Text;
            match reader.read_event() {
                Ok(Event::Eof) => return parser.finish(),
                Ok(event) => parser.take(event).map_err(|(kind, message)| {
                    let rest = source.text()[start..].trim_ascii_start();
                    source.error(source.text().len() - rest.len(), kind, &message)
                })?,
                Err(error) => {
                    let offset = reader.error_position() as usize;
                    return Err(source.error(offset, ErrorKind::Syntax, &error.to_string()));
                }
            }
        }
    }
}

fn unix_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

fn malformed(message: impl ToString) -> Refusal {
    (ErrorKind::Syntax, message.to_string())
}

fn past_limit(what: &str, most: usize) -> Refusal {
    (ErrorKind::Limit, format!("{what} than the limit of {most}"))
}

impl<'s> Parser<'s> {
    fn take(&mut self, event: Event<'_>) -> Result<(), Refusal> {
        match event {
            Event::Start(tag) => self.start(&tag)?,
            Event::Empty(tag) => self.start(&tag).map(|()| self.end())?,
            Event::End(_) => self.end(),
            Event::Text(text) => self.characters(&unix_line_ends(&text), !text.contains('\r'))?,
            Event::CData(text) => self.characters(&unix_line_ends(&text), false)?,
            Event::GeneralRef(name) => {
                let mut text = String::new();
                self.entities.expand(&format!("&{};", &*name), &mut text)?;
                self.characters(&text, false)?;
            }
            Event::DocType(doctype) => self.entities.declare(&unix_line_ends(&doctype))?,
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::Eof
                if self.last == Last::Text => {}
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::Eof => {
                self.last = Last::Other
            }
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<(), Refusal> {
        if self.open.is_empty() && !self.tree.nodes.is_empty() {
            return Err(malformed("a second root element follows the document"));
        }
        if self.open.len() == MAX_DEPTH {
            return Err(past_limit("elements nest deeper", MAX_DEPTH));
        }
        let (source, name) = (self.tree.source, tag.name().0);
        let (Span { start, end }, tag_end) = (source.span(name), source.span(tag).end);
        let name = self.name_index(&source.text()[start as usize..end as usize]);
        let has_escapes = self.attributes(&source.text()[end as usize..tag_end as usize])?;
        let marks = self.attribute_names.iter().fold(0, |marks, name| marks | mark(name));
        self.open.push(self.tree.nodes.len());
        self.tree.nodes.push(Node {
            start: end,
            name,
            marks,
            has_escapes,
            text: Text::None,
            after_descendants: 0,
        });
        self.last = Last::StartTag;
        Ok(())
    }

    fn name_index(&mut self, name: &'s str) -> u32 {
        let names = &mut self.tree.names;
        *self.name_indices.entry(name).or_insert_with(|| {
            names.push(name.split_once(':').map_or(name, |(_, local)| local));
            names.len() as u32 - 1
        })
    }

    /// Says whether some value is not what is written.
    fn attributes(&mut self, text: &'s str) -> Result<bool, Refusal> {
        let (mut attributes, mut has_escapes) = (Attributes(text), false);
        let is_plain = !text
            .bytes()
            .fold(false, |is_met, byte| is_met | (byte == b'&') | (byte == b':') | (byte < b' '));
        self.attribute_names.clear();
        for (name, value) in &mut attributes {
            if self.attribute_names.iter().any(|other| is_same(other, name)) {
                return Err(malformed(format!("the attribute `{name}` is given twice")));
            }
            if self.attribute_names.len() == MAX_ATTRIBUTES {
                return Err(past_limit("more attributes", MAX_ATTRIBUTES));
            }
            self.attribute_names.push(name);
            if is_plain {
                continue;
            }
            self.tree.has_prefixed_attributes |= name.contains(':') && !name.starts_with("xmlns:");
            if value.bytes().any(|byte| byte == b'&' || byte < b' ') {
                // In a value, XML reads a line end or a tab as a space, unless it is a reference.
                let mut meant = String::new();
                self.entities
                    .expand(&unix_line_ends(value).replace(['\n', '\t'], " "), &mut meant)?;
                self.tree.values.insert(self.tree.source.span(value).start, meant);
                has_escapes = true;
            }
        }
        if attributes.rest().is_empty() {
            Ok(has_escapes)
        } else {
            Err(malformed("an attribute is not `name=\"value\"`"))
        }
    }

    fn end(&mut self) {
        self.last = Last::Other;
        if let Some(node) = self.open.pop() {
            self.tree.nodes[node].after_descendants = self.tree.nodes.len() as u32;
        }
    }

    /// `is_verbatim` says that the source has just this text.
    fn characters(&mut self, text: &str, is_verbatim: bool) -> Result<(), Refusal> {
        let is_blank = text.trim_ascii_start().is_empty();
        let Some(&index) = self.open.last() else {
            return if is_blank {
                Ok(())
            } else {
                Err(malformed("expected XML, found other text"))
            };
        };
        let follows_tag = std::mem::replace(&mut self.last, Last::Text) == Last::StartTag;
        match self.tree.nodes[index].text {
            Text::None if is_blank => {}
            Text::None if is_verbatim && follows_tag => {
                self.tree.nodes[index].text = Text::AfterTag
            }
            _ => self.tree.append_text(index, text),
        }
        Ok(())
    }

    fn finish(self) -> Result<Tree<'s>, ReadError> {
        let message = match self.open.last() {
            None if !self.tree.nodes.is_empty() => return Ok(self.tree),
            None => "the file holds no XML element".to_owned(),
            Some(&node) => format!(
                "the file ends inside `<{}>`: is it cut short?",
                self.tree.element(node).name()
            ),
        };
        Err(self.tree.source.error(usize::MAX, ErrorKind::Syntax, &message))
    }
}
