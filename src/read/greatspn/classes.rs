//! Colour classes with their static subclasses, and domains, which are their products.

use std::ops::RangeInclusive;

use super::expressions::Expressions;
use super::parser::Parser;
use super::scope::{Class, Domain, Member};
use super::words::{Site, Words, is_name};
use crate::hlnet::{NetBuilder, Series, SortId, repeated_name};
use crate::source::ReadError;
use crate::xml::{Element, Located};

/// The room that the names of numbered colours may take, in one file. Later classes stay series.
const MAX_LISTED_BYTES: u64 = 8 << 20;
const BYTES_PER_NAME: u64 = 16;

/// Declares the classes of a page.
pub(super) struct Classes<'r, 't> {
    builder: &'r mut NetBuilder,
    expressions: &'r mut Expressions<'t>,
    listed_bytes: u64,
}

/// One colour, or a series of them.
struct Colours<'t> {
    prefix: &'t str,
    numbers: Option<RangeInclusive<u64>>,
}

struct Subclass<'t> {
    name: Option<&'t str>,
    colours: Vec<Colours<'t>>,
}

impl Colours<'_> {
    fn series(&self) -> Series {
        Series { prefix: self.prefix.to_owned(), numbers: self.numbers.clone() }
    }
}

impl<'r, 't> Classes<'r, 't> {
    pub fn declare(
        elements: impl Iterator<Item = Element<'t>>,
        builder: &'r mut NetBuilder,
        expressions: &'r mut Expressions<'t>,
    ) -> Result<(), ReadError> {
        let is_product = |element: &Element<'_>| {
            let definition = element.attribute("definition").unwrap_or_default();
            definition.contains('*') && !definition.contains('{')
        };
        let (products, simple): (Vec<_>, Vec<_>) = elements.partition(is_product);
        let mut classes = Self { builder, expressions, listed_bytes: 0 };
        simple.into_iter().try_for_each(|class| classes.simple(class))?;
        products.into_iter().try_for_each(|product| classes.product(product))
    }

    fn simple(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        let name = element.required("name")?;
        let mut words = Words::of(Site::required(element, "definition")?)?;
        let mut is_circular = false;
        while let Some(word) =
            words.take_any(&["ordered", "circular", "unordered", "enum", "agent"])
        {
            is_circular |= matches!(word, "ordered" | "circular");
        }
        let mut subclasses = Vec::new();
        while subclasses.is_empty() || words.take_any(&["+"]).is_some() {
            let colours = self.colours(&mut words)?;
            let name = words.take_any(&["is"]).map(|_| words.name()).transpose()?;
            subclasses.push(Subclass { name, colours });
        }
        words.finish()?;
        let all = subclasses.iter().flat_map(|subclass| &subclass.colours);
        let sort = self.sort(element, all.map(Colours::series).collect())?;
        self.add_names(
            Class { name, sort, size: 0, is_circular, subclasses: Vec::new() },
            &subclasses,
        );
        Ok(())
    }

    /// `{a, b}` or `c{1..N}`. There is at least one.
    fn colours(&mut self, words: &mut Words<'t>) -> Result<Vec<Colours<'t>>, ReadError> {
        let prefix = if is_name(words.peek()) { words.take() } else { "" };
        let (opening, mut list) = (words.here(), Vec::new());
        words.expect("{")?;
        if prefix.is_empty() && matches!(words.upcoming().nth(1), Some("," | "}")) {
            while list.is_empty() || words.take_any(&[","]).is_some() {
                list.push(Colours { prefix: words.name()?, numbers: None });
            }
        } else {
            let first = self.bound(words)?;
            words.expect("..")?;
            let last = self.bound(words)?;
            if first < 0 || first > last {
                return Err(words
                    .site
                    .invalid(opening, &format!("{first}..{last} is no range of colours")));
            }
            list.push(Colours { prefix, numbers: Some(first as u64..=last as u64) });
        }
        words.expect("}").map(|_| list)
    }

    fn bound(&mut self, words: &mut Words<'t>) -> Result<i64, ReadError> {
        let expr = Parser::new(words, &self.expressions.scope).sum()?;
        self.expressions.known(words.site, &expr)
    }

    fn sort(&mut self, element: Element<'t>, list: Vec<Series>) -> Result<SortId, ReadError> {
        if let Some(name) = repeated_name(&list) {
            return Err(element.invalid(&format!("it has the colour `{name}` twice")));
        }
        let size = list.iter().map(Series::len).fold(0, u64::saturating_add);
        let bytes = |series: &Series| series.len() * (series.prefix.len() as u64 + BYTES_PER_NAME);
        let is_listed = size == list.len() as u64
            || size <= Series::MOST_LISTED && {
                self.listed_bytes += list.iter().map(bytes).sum::<u64>();
                self.listed_bytes <= MAX_LISTED_BYTES
            };
        let name = element.required("name")?;
        if !is_listed {
            return self.builder.series(name, list).at(element);
        }
        let names =
            list.iter().flat_map(|series| (0..series.len()).map(|index| series.name(index)));
        self.builder.enumeration(name, names).at(element)
    }

    fn add_names(&mut self, mut class: Class<'t>, subclasses: &[Subclass<'t>]) {
        let (scope, sort) = (&mut self.expressions.scope, class.sort);
        for subclass in subclasses {
            let first = class.size;
            for colours in &subclass.colours {
                match &colours.numbers {
                    Some(numbers) => scope.add_series(colours.prefix, numbers, sort, class.size),
                    None => scope.add_member(colours.prefix, sort, Member::Colour(class.size)),
                }
                class.size += colours.series().len();
            }
            class.subclasses.push(first..=class.size - 1);
            if let Some(name) = subclass.name {
                scope.add_member(name, sort, Member::Subclass(first..=class.size - 1));
            }
        }
        scope.domains.insert(class.name, Domain { sort, classes: vec![sort] });
        scope.classes.insert(sort, class);
    }

    fn product(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        let mut words = Words::of(Site::required(element, "definition")?)?;
        let mut classes = Vec::new();
        while classes.is_empty() || words.take_any(&["*"]).is_some() {
            let name = words.name()?;
            classes.push(self.expressions.scope.class_named(words.site, name)?);
        }
        words.finish()?;
        let name = element.required("name")?;
        let sort = self.builder.product(name, &classes).at(element)?;
        self.expressions.scope.domains.insert(name, Domain { sort, classes });
        Ok(())
    }
}
