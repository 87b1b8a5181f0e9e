//! A flat tree of elements. Nothing here recurses, so depth costs no stack.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::entities::{Entities, Refusal};
use crate::source::{ErrorKind, ReadError, Source, Span};

const MAX_DEPTH: usize = 1_000_000;
const MAX_ATTRIBUTES: usize = 256;

/// Nodes are stored in document order, so a node's descendants follow it.
struct Node {
    local_name: Span,
    text: Span,
    first_attribute: u32,
    after_descendants: u32,
}

pub(crate) struct Tree<'s> {
    source: &'s Source,
    nodes: Vec<Node>,
    attributes: Vec<(Span, Span)>,
    /// Character data, and attribute values that had references in them. Its spans start at the
    /// end of the source.
    extra: String,
    has_prefixed_attributes: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'t> {
    tree: &'t Tree<'t>,
    index: usize,
}

impl<'s> Tree<'s> {
    pub fn parse(source: &'s Source) -> Result<Self, ReadError> {
        let tree = Self {
            source,
            nodes: Vec::new(),
            attributes: Vec::new(),
            extra: String::new(),
            has_prefixed_attributes: false,
        };
        let mut parser =
            Parser { tree, open: Vec::new(), entities: Entities::default(), is_in_text: false };
        let mut reader = Reader::from_str(source.text());
        loop {
            let start = reader.buffer_position() as usize;
            // Most of a file is indentation, which need not become events.
            reader.config_mut().trim_text_start = !parser.is_in_text;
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

    pub fn root(&self) -> Element<'_> {
        Element { tree: self, index: 0 }
    }

    #[inline]
    fn text(&self, Span { start, end }: Span) -> &str {
        let (source, start, end) = (self.source.text(), start as usize, end as usize);
        match start.checked_sub(source.len()) {
            None => &source[start..end],
            Some(start) => &self.extra[start..end - source.len()],
        }
    }

    /// Whether a piece of the source is `name`. Most are told apart by their length alone.
    #[inline]
    fn is(&self, Span { start, end }: Span, name: &str) -> bool {
        (end - start) as usize == name.len()
            && self.source.text().as_bytes()[start as usize..]
                .iter()
                .zip(name.bytes())
                .all(|(&a, b)| a == b)
    }

    fn end_of_extra(&self) -> u32 {
        (self.source.text().len() + self.extra.len()) as u32
    }
}

struct Parser<'s> {
    tree: Tree<'s>,
    open: Vec<usize>,
    entities: Entities,

    /// Whether there has been character data since the last tag.
    is_in_text: bool,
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

impl<'s> Parser<'s> {
    fn take(&mut self, event: Event<'_>) -> Result<(), Refusal> {
        match event {
            Event::Start(tag) => self.start(&tag)?,
            Event::Empty(tag) => {
                self.start(&tag)?;
                self.end();
            }
            Event::End(_) => self.end(),
            Event::Text(text) => self.characters(&unix_line_ends(&text))?,
            Event::CData(text) => self.characters(&unix_line_ends(&text))?,
            Event::GeneralRef(name) => {
                let mut text = String::new();
                self.entities.expand(&format!("&{};", &*name), &mut text)?;
                self.characters(&text)?;
            }
            Event::DocType(doctype) => self.entities.declare(&unix_line_ends(&doctype))?,
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::Eof => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<(), Refusal> {
        let tree = &mut self.tree;
        if self.open.is_empty() && !tree.nodes.is_empty() {
            return Err(malformed("a second root element follows the document"));
        }
        if self.open.len() == MAX_DEPTH {
            let message = format!("elements nest deeper than the limit of {MAX_DEPTH}");
            return Err((ErrorKind::Limit, message));
        }
        let first = tree.attributes.len();
        for attribute in tag.attributes().with_checks(false) {
            let attribute =
                attribute.map_err(|_| malformed("an attribute is not `name=\"value\"`"))?;
            let name = attribute.key.0;
            if tree.attributes[first..].iter().any(|&(other, _)| tree.is(other, name)) {
                return Err(malformed(format!("the attribute `{name}` is given twice")));
            }
            if tree.attributes.len() - first == MAX_ATTRIBUTES {
                let message = format!("more attributes than the limit of {MAX_ATTRIBUTES}");
                return Err((ErrorKind::Limit, message));
            }
            tree.has_prefixed_attributes |=
                name.bytes().any(|byte| byte == b':') && !name.starts_with("xmlns:");
            let value = if attribute.value.bytes().any(|byte| byte == b'&' || byte < b' ') {
                // In a value, XML reads a line end or a tab as a space, unless it is a reference.
                let value = unix_line_ends(&attribute.value).replace(['\n', '\t'], " ");
                let start = tree.end_of_extra();
                self.entities.expand(&value, &mut tree.extra)?;
                Span { start, end: tree.end_of_extra() }
            } else {
                tree.source.span(&attribute.value)
            };
            tree.attributes.push((tree.source.span(name), value));
        }
        let name = tag.name().0;
        let prefix = name.bytes().position(|byte| byte == b':').map_or(0, |colon| colon + 1);
        self.is_in_text = false;
        self.open.push(tree.nodes.len());
        tree.nodes.push(Node {
            local_name: tree.source.span(&name[prefix..]),
            text: Span::default(),
            first_attribute: first as u32,
            after_descendants: 0,
        });
        Ok(())
    }

    fn end(&mut self) {
        self.is_in_text = false;
        if let Some(node) = self.open.pop() {
            self.tree.nodes[node].after_descendants = self.tree.nodes.len() as u32;
        }
    }

    fn characters(&mut self, text: &str) -> Result<(), Refusal> {
        let is_blank = text.trim_ascii_start().is_empty();
        let Some(&node) = self.open.last() else {
            return if is_blank {
                Ok(())
            } else {
                Err(malformed("expected XML, found other text"))
            };
        };
        self.is_in_text = true;
        let end = self.tree.end_of_extra();
        let span = &mut self.tree.nodes[node].text;
        if span.start == span.end && !is_blank {
            *span = Span { start: end, end };
        }
        // Only mixed content fails this test, and no label is read from mixed content.
        if span.end == end {
            span.end += text.len() as u32;
            self.tree.extra.push_str(text);
        }
        Ok(())
    }

    fn finish(self) -> Result<Tree<'s>, ReadError> {
        let message = match self.open.last() {
            None if !self.tree.nodes.is_empty() => return Ok(self.tree),
            None => "the file holds no XML element".to_owned(),
            Some(&node) => {
                let name = self.tree.text(self.tree.nodes[node].local_name);
                format!("the file ends inside `<{name}>`: is it cut short?")
            }
        };
        Err(self.tree.source.error(usize::MAX, ErrorKind::Syntax, &message))
    }
}

impl<'t> Element<'t> {
    /// The name without its namespace prefix.
    pub fn name(self) -> &'t str {
        self.tree.text(self.node().local_name)
    }

    /// The character data directly inside, trimmed.
    pub fn text(self) -> &'t str {
        self.tree.text(self.node().text).trim()
    }

    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'t str> {
        let found = self.attribute_spans().iter().find(|&&(other, _)| self.tree.is(other, name));
        found.map(|&(_, value)| self.tree.text(value).trim_ascii())
    }

    pub fn attributes(self) -> impl Iterator<Item = (&'t str, &'t str)> {
        let (tree, spans) = (self.tree, self.attribute_spans());
        spans.iter().map(|&(name, value)| (tree.text(name), tree.text(value).trim_ascii()))
    }

    /// Few files have any, which saves looking for them.
    pub fn file_has_prefixed_attributes(self) -> bool {
        self.tree.has_prefixed_attributes
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let inside = move |index| (index < self.end()).then_some(Self { tree: self.tree, index });
        std::iter::successors(inside(self.index + 1), move |child| inside(child.end()))
    }

    /// This element and all inside it, in the order of the file.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index..self.end()).map(move |index| Self { tree: self.tree, index })
    }

    /// The number of elements in it, with itself.
    pub fn size(self) -> usize {
        self.end() - self.index
    }

    /// This element and those around it, innermost first. It scans the file: keep it for errors.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        let before = (0..=self.index).rev().map(move |index| Self { tree: self.tree, index });
        before.filter(move |candidate| candidate.end() > self.index)
    }

    /// An error that points at this element.
    pub fn point_at(self, kind: ErrorKind, message: &str) -> ReadError {
        let source = self.tree.source;
        let offset = source.text()[..self.node().local_name.start as usize].rfind('<');
        source.error(offset.unwrap_or(0), kind, message)
    }

    /// Where the value of an attribute starts in the source, past its quote.
    pub(super) fn value_start(self, name: &str) -> Option<usize> {
        let (name, _) =
            self.attribute_spans().iter().find(|&&(other, _)| self.tree.is(other, name))?;
        let rest = &self.source().text()[name.end as usize..];
        Some(name.end as usize + rest.find(['"', '\''])? + 1)
    }

    pub fn source(self) -> &'t Source {
        self.tree.source
    }

    fn attribute_spans(self) -> &'t [(Span, Span)] {
        let next = self.tree.nodes.get(self.index + 1);
        let end = next.map_or(self.tree.attributes.len(), |next| next.first_attribute as usize);
        &self.tree.attributes[self.node().first_attribute as usize..end]
    }

    fn node(self) -> &'t Node {
        &self.tree.nodes[self.index]
    }

    fn end(self) -> usize {
        self.node().after_descendants as usize
    }
}
