//! Colour classes with their static subclasses, and domains, which are their products.

use std::ops::RangeInclusive;

use super::expressions::Expressions;
use super::parser::Parser;
use super::scope::{Class, Domain, Member};
use super::words::{Site, Words, is_name};
use crate::hlnet::{NetBuilder, Series, Term};
use crate::source::ReadError;
use crate::xml::{Element, Located};

/// Declares the classes of a page.
pub(super) struct Classes<'r, 't> {
    builder: &'r mut NetBuilder,
    expressions: &'r mut Expressions<'t>,
}

/// One colour, or a series of them.
struct Colours<'t> {
    prefix: &'t str,
    numbers: Option<RangeInclusive<u64>>,
    /// The first and the last number, as terms.
    ends: Option<[Term; 2]>,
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
        let mut classes = Self { builder, expressions };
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
        let sort = self
            .builder
            .numbered(Some(name), all.clone().map(Colours::series).collect())
            .at(element)?;
        if all
            .clone()
            .flat_map(|it| it.ends.iter().flatten())
            .any(|end| !matches!(end, Term::Number(_)))
        {
            let list = all.map(|colours| (colours.series(), colours.ends.clone())).collect();
            self.builder.labels().open_series.insert(sort, list);
        }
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
                list.push(Colours { prefix: words.name()?, numbers: None, ends: None });
            }
        } else {
            let (first, start) = self.bound(words)?;
            words.expect("..")?;
            let (last, end) = self.bound(words)?;
            if first < 0 || first > last {
                return Err(words
                    .site
                    .invalid(opening, &format!("{first}..{last} is no range of colours")));
            }
            list.push(Colours {
                prefix,
                numbers: Some(first as u64..=last as u64),
                ends: Some([start, end]),
            });
        }
        words.expect("}").map(|_| list)
    }

    fn bound(&mut self, words: &mut Words<'t>) -> Result<(i64, Term), ReadError> {
        let expr = Parser::new(words, &self.expressions.scope).sum()?;
        self.expressions.known(words.site, &expr)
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
