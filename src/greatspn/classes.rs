//! Colour classes with their static subclasses, and domains, which are their products.

use std::ops::RangeInclusive;

use super::Reader;
use super::syntax::Parser;
use super::text::{Site, Words, is_name};
use crate::hlnet::{Series, SortId, Term};
use crate::source::{ErrorKind, ReadError};
use crate::xml::{Element, Located};

/// Up to this size a class is a plain enumeration, which every reader of PNML knows.
const MOST_LISTED: u64 = 10_000;

pub(super) struct Class<'t> {
    pub name: &'t str,
    pub sort: SortId,
    pub size: u64,
    /// Whether `++` and `--` wrap around.
    pub is_circular: bool,
    pub subclasses: Vec<Subclass<'t>>,
    /// Each series of two or more colours, with the number of its first.
    long_series: Vec<(Series, u64)>,
}

#[derive(Clone)]
pub(super) struct Subclass<'t> {
    name: Option<&'t str>,
    pub colours: RangeInclusive<u64>,
}

/// A class, or a product of classes.
#[derive(Clone)]
pub(super) struct Domain {
    pub sort: SortId,
    pub classes: Vec<SortId>,
}

/// What a name stands for inside a class.
#[derive(Clone)]
pub(super) enum Member {
    Colour(SortId, u64),
    Subclass(SortId, RangeInclusive<u64>),
}

impl Member {
    fn class(&self) -> SortId {
        let (Self::Colour(class, _) | Self::Subclass(class, _)) = self;
        *class
    }
}

pub(super) fn is_product(element: Element<'_>) -> bool {
    let definition = element.attribute("definition").unwrap_or_default();
    definition.contains('*') && !definition.contains('{')
}

/// One token of each of these colours.
pub(super) fn stretch(class: SortId, colours: &RangeInclusive<u64>) -> Term {
    match (*colours.start(), *colours.end()) {
        (first, last) if first == last => Term::Constant(class, first),
        (first, last) => Term::Stretch(class, first, last),
    }
}

impl<'t> Reader<'t> {
    pub(super) fn declare_class(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        let name = element.required("name")?;
        let mut parser =
            Parser::new(Words::of(Site::required(element, "definition")?)?, &|_| false);
        let mut is_circular = false;
        while let Some(word) =
            parser.words.take_any(&["ordered", "circular", "unordered", "enum", "agent"])
        {
            is_circular |= matches!(word, "ordered" | "circular");
        }
        let (mut all_series, mut subclasses, mut size) = (Vec::new(), Vec::new(), 0u64);
        loop {
            let first = size;
            for series in self.subclass(&mut parser)? {
                let next = size.saturating_add(series.len());
                all_series.push((series, std::mem::replace(&mut size, next)));
            }
            let name = parser.words.take_any(&["is"]).map(|_| parser.words.name()).transpose()?;
            subclasses.push(Subclass { name, colours: first..=size - 1 });
            if parser.words.take_any(&["+"]).is_none() {
                break parser.words.finish()?;
            }
        }

        let list = all_series.iter().map(|(series, _)| series);
        let sort = if size <= MOST_LISTED || size == all_series.len() as u64 {
            let names = list.flat_map(|series| (0..series.len()).map(|index| series.name(index)));
            self.builder.enumeration(name, names)
        } else {
            self.builder.series(name, list.cloned())
        };
        let sort = sort.at(element)?;
        self.add_class(Class {
            name,
            sort,
            size,
            is_circular,
            subclasses,
            long_series: all_series,
        });
        Ok(())
    }

    /// Its colours: `{a, b}` or `c{1..N}`. There is at least one.
    fn subclass(&mut self, parser: &mut Parser<'t, '_>) -> Result<Vec<Series>, ReadError> {
        let site = parser.words.site;
        let prefix = if is_name(parser.words.peek()) { parser.words.take() } else { "" };
        let opening = parser.words.expect("{")?;
        let is_list =
            prefix.is_empty() && matches!(parser.words.upcoming().nth(1), Some("," | "}"));
        let mut list = Vec::new();
        if is_list {
            while list.is_empty() || parser.words.take_any(&[","]).is_some() {
                list.push(Series { prefix: parser.words.name()?.to_owned(), numbers: None });
            }
        } else {
            let first = parser.sum()?;
            parser.words.expect("..")?;
            let [first, last] =
                [first, parser.sum()?].map(|bound| self.lower(site, |it| it.integer(&bound)));
            let (first, last) = (first?.value, last?.value);
            if first < 0 || first > last {
                let message = format!("{first}..{last} is no range of colours");
                return Err(site.error(opening, ErrorKind::Invalid, &message));
            }
            list.push(Series {
                prefix: prefix.to_owned(),
                numbers: Some(first as u64..=last as u64),
            });
        }
        parser.words.expect("}")?;
        Ok(list)
    }

    fn add_class(&mut self, mut class: Class<'t>) {
        let mut add =
            |name: &str, member| self.members.entry(name.to_owned()).or_default().push(member);
        for subclass in &class.subclasses {
            if let Some(name) = subclass.name {
                add(name, Member::Subclass(class.sort, subclass.colours.clone()));
            }
        }
        for (series, colour) in class.long_series.extract_if(.., |(series, _)| series.len() == 1) {
            add(&series.name(0), Member::Colour(class.sort, colour));
        }
        self.domains.insert(class.name, Domain { sort: class.sort, classes: vec![class.sort] });
        self.classes.insert(class.sort, class);
    }

    pub(super) fn declare_product(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        let mut words = Words::of(Site::required(element, "definition")?)?;
        let mut classes = Vec::new();
        while classes.is_empty() || words.take_any(&["*"]).is_some() {
            let name = words.name()?;
            classes.push(self.class_named(words.site, name)?);
        }
        words.finish()?;
        let name = element.required("name")?;
        let sort = self.builder.product(name, &classes).at(element)?;
        self.domains.insert(name, Domain { sort, classes });
        Ok(())
    }

    /// `name` must be a slice of the site's text.
    pub(super) fn domain_named(&self, site: Site<'_>, name: &str) -> Result<&Domain, ReadError> {
        self.domains.get(name).ok_or_else(|| {
            let message =
                crate::source::no_such("colour class", name, self.domains.keys().copied());
            site.error(name, ErrorKind::UnknownId, &message)
        })
    }

    pub(super) fn class_named(&self, site: Site<'_>, name: &str) -> Result<SortId, ReadError> {
        match self.domain_named(site, name)?.classes[..] {
            [class] => Ok(class),
            _ => Err(site.error(
                name,
                ErrorKind::Invalid,
                &format!("`{name}` is a product, not a simple class"),
            )),
        }
    }

    /// Two classes may use one name. The `expected` class decides, or else the first.
    pub(super) fn member(&self, name: &str, expected: Option<SortId>) -> Option<Member> {
        let mut found = self.members.get(name).cloned().unwrap_or_default();
        for class in self.classes.values() {
            for (series, first) in &class.long_series {
                found.extend(
                    series.find(name).map(|index| Member::Colour(class.sort, first + index)),
                );
            }
        }
        found.into_iter().min_by_key(|member| (Some(member.class()) != expected, member.class()))
    }
}
