//! A flat index of a file's elements. Nothing here recurses, so depth costs no stack.
//!
//! Names, attributes and text stay in the source, and are read from there when they are asked for.
//! Only what XML spells otherwise than it means is copied.

use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use crate::source::{ErrorKind, ReadError, Source};

/// Nodes are stored in document order, so a node's descendants follow it.
pub(super) struct Node {
    /// Where its attributes start, just after its name.
    pub start: u32,
    pub after_descendants: u32,
    /// The index of its name among the tree's.
    pub name: u32,
    /// The [`mark`]s of its attributes together. Asking for one that it lacks seldom reads the source.
    pub marks: u16,
    /// Whether the value of some attribute is among the tree's.
    pub has_escapes: bool,
    pub text: Text,
}

/// Where the character data of an element is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Text {
    None,
    AfterTag,
    Copied,
}

pub(crate) struct Tree<'s> {
    pub(super) source: &'s Source,
    pub(super) nodes: Vec<Node>,
    /// The distinct names of elements, without their prefixes.
    pub(super) names: Vec<&'s str>,
    /// The values of attributes that have references or line ends in them, by where they start.
    pub(super) values: FxHashMap<u32, String>,
    texts: FxHashMap<usize, String>,
    pub(super) has_prefixed_attributes: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'t> {
    tree: &'t Tree<'t>,
    index: usize,
}

/// One of sixteen bits. The attributes that a plain P/T net has, or is asked for, mostly get their own.
#[inline]
pub(super) fn mark(attribute: &str) -> u16 {
    let first = attribute.bytes().next().unwrap_or(0);
    1 << ((usize::from(first) + 3 * attribute.len()) % 16)
}

/// Names are too short to be worth a call of `memcmp`.
#[inline]
pub(super) fn is_same(left: &str, right: &str) -> bool {
    left.len() == right.len() && left.bytes().zip(right.bytes()).all(|(left, right)| left == right)
}

impl<'s> Tree<'s> {
    pub(super) fn new(source: &'s Source) -> Self {
        let (nodes, names, values, texts) = Default::default();
        Self { source, nodes, names, values, texts, has_prefixed_attributes: false }
    }

    pub fn root(&self) -> Element<'_> {
        self.element(0)
    }

    pub(super) fn element(&self, index: usize) -> Element<'_> {
        Element { tree: self, index }
    }

    pub(super) fn append_text(&mut self, index: usize, text: &str) {
        if self.nodes[index].text == Text::AfterTag {
            self.texts.insert(index, self.element(index).text_after_tag().to_owned());
        }
        self.nodes[index].text = Text::Copied;
        self.texts.entry(index).or_default().push_str(text);
    }
}

impl<'t> Element<'t> {
    /// The name without its namespace prefix.
    #[inline]
    pub fn name(self) -> &'t str {
        self.tree.names[self.node().name as usize]
    }

    /// The character data directly inside, trimmed.
    pub fn text(self) -> &'t str {
        match self.node().text {
            Text::None => "",
            Text::AfterTag => self.text_after_tag().trim(),
            Text::Copied => self.tree.texts[&self.index].trim(),
        }
    }

    fn text_after_tag(self) -> &'t str {
        let mut attributes = self.written_attributes();
        attributes.by_ref().for_each(drop);
        let text = &attributes.rest()[">".len()..];
        text.split(['<', '&']).next().unwrap_or(text)
    }

    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'t str> {
        if self.node().marks & mark(name) == 0 {
            return None;
        }
        self.written_attributes()
            .find(|&(other, _)| is_same(other, name))
            .map(|(_, value)| self.meaning(value))
    }

    pub fn attributes(self) -> impl Iterator<Item = (&'t str, &'t str)> {
        self.written_attributes().map(move |(name, value)| (name, self.meaning(value)))
    }

    #[inline]
    fn written_attributes(self) -> Attributes<'t> {
        Attributes(&self.source().text()[self.node().start as usize..])
    }

    #[inline]
    fn meaning(self, written: &'t str) -> &'t str {
        let copied = self
            .node()
            .has_escapes
            .then(|| self.tree.values.get(&self.source().span(written).start));
        copied.flatten().map_or(written, String::as_str).trim_ascii()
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
        self.source().error(self.offset(), kind, message)
    }

    /// Where it starts in the source.
    pub fn offset(self) -> usize {
        self.source().text()[..self.node().start as usize].rfind('<').unwrap_or(0)
    }

    /// Where the value of an attribute starts in the source, past its quote.
    pub(super) fn value_start(self, name: &str) -> Option<usize> {
        let (_, value) = self.written_attributes().find(|&(other, _)| other == name)?;
        Some(self.source().span(value).start as usize)
    }

    pub fn source(self) -> &'t Source {
        self.tree.source
    }

    fn node(self) -> &'t Node {
        &self.tree.nodes[self.index]
    }

    fn end(self) -> usize {
        self.node().after_descendants as usize
    }
}
