//! Sorts, partitions and subsets.

use super::scope::{Meaning, said_already};
use super::{Read, Reader, built};
use crate::formula::text::declarations::{Declaration, Operation, SortDefinition};
use crate::formula::text::syntax::{Expr, Form, Name, Problem};
use crate::hlnet::{Series, SortId, SortKind, Term};
use crate::source::{ErrorKind, no_such};

/// Each member of a partition is listed.
const MOST_MEMBERS: u64 = 1 << 22;

impl Reader<'_> {
    pub(super) fn sorts(&mut self, declarations: &[(usize, Declaration)]) {
        for (offset, declaration) in declarations {
            self.offset = *offset;
            let outcome = match declaration {
                Declaration::Sort(name, it) => {
                    self.declare(name, |reader| reader.defined(name, it).map(Meaning::Sort))
                }
                Declaration::Subset { name, sort, tokens } => self.declare(name, |reader| {
                    let sort = reader.sort(sort, None)?;
                    Ok(Meaning::Subset(sort, reader.fixed_tokens(tokens, sort)?))
                }),
                _ => continue,
            };
            self.note(outcome);
        }
    }

    fn defined(&mut self, name: &Name, definition: &SortDefinition) -> Read<SortId> {
        let (of, elements) = match definition {
            SortDefinition::Partition { of, elements } => (self.sort(of, None)?, elements),
            SortDefinition::Colours { is_cyclic, colours } => {
                let sort = self.sort(colours, Some(&name.text))?;
                let is_scalar = self.net()[sort].components.len() == 1;
                if *is_cyclic && !is_scalar {
                    return Err(Problem::invalid(
                        colours.at,
                        "a product of sorts cannot be cyclic",
                    ));
                }
                let is_inherited = matches!(self.net()[sort].kind, SortKind::Alias(it) if self.scope.cyclic.contains(&it));
                self.scope.cyclic.extend((*is_cyclic || is_inherited).then_some(sort));
                return Ok(sort);
            }
        };
        let mut members = Vec::new();
        for (element, expr) in elements {
            let tokens = self.fixed_tokens(std::slice::from_ref(expr), of)?;
            let unlisted = || {
                Problem::invalid(
                    expr.at,
                    format!("an element must list its colours, up to {MOST_MEMBERS}"),
                )
            };
            members.push((&element.text, self.members(&tokens).ok_or_else(unlisted)?));
        }
        let sort = built(self.draft.builder.partition(&name.text, of, members), name.at)?;
        let list =
            elements.iter().map(|it| Series { prefix: it.0.text.clone(), numbers: None }).collect();
        self.add_constants(sort, list, name.at).map(|()| sort)
    }

    fn members(&self, tokens: &Term) -> Option<Vec<u64>> {
        let size = |term: &Term| {
            self.net().shape_of(term).iter().map(|&it| self.net()[it].size).product::<u64>()
        };
        let listed = |colours: std::ops::Range<u64>| {
            (colours.end - colours.start <= MOST_MEMBERS).then(|| colours.collect())
        };
        match tokens {
            Term::Constant(_, colour) => Some(vec![*colour]),
            Term::Empty(_) => Some(Vec::new()),
            Term::Stretch(_, first, last) => listed(*first..last + 1),
            Term::All(_) => listed(0..size(tokens)),
            Term::Add(parts) => parts.iter().try_fold(Vec::new(), |mut all, part| {
                all.extend(self.members(part)?);
                (all.len() as u64 <= MOST_MEMBERS).then_some(all)
            }),
            Term::Tuple(parts) => parts.iter().try_fold(vec![0], |starts, part| {
                let (own, size) = (self.members(part)?, size(part));
                let all =
                    starts.iter().flat_map(|start| own.iter().map(move |it| start * size + it));
                ((starts.len() * own.len()) as u64 <= MOST_MEMBERS).then(|| all.collect())
            }),
            _ => None,
        }
    }

    /// With a `name` it is a new sort.
    pub(super) fn sort(&mut self, expr: &Expr, name: Option<&str>) -> Read<SortId> {
        let Expr { form, at } = expr.unbracketed();
        let kind = match form {
            Form::Name(word) => match (self.scope.declared.get(word), name) {
                (Some(Meaning::Sort(sort)), None) => return Ok(*sort),
                (Some(Meaning::Sort(sort)), _) => SortKind::Alias(*sort),
                (Some(Meaning::Broken), _) => return Err(said_already(*at)),
                (None, None) if word == "bool" => return Ok(SortId::BOOL),
                (None, _) if word == "bool" => SortKind::Bool,
                _ => {
                    let sorts =
                        self.scope.declared.iter().filter(|it| matches!(it.1, Meaning::Sort(_)));
                    let message =
                        no_such("sort", word, sorts.map(|it| it.0.as_str()).chain(["bool"]));
                    return Err(Problem::new(*at, ErrorKind::UnknownId, message));
                }
            },
            Form::OfANet(Operation::Dot, _) if name.is_none() => return Ok(SortId::DOT),
            Form::OfANet(Operation::Dot, _) => SortKind::Dot,
            Form::Tuple(parts) => {
                SortKind::Product(parts.iter().map(|it| self.sort(it, None)).collect::<Read<_>>()?)
            }
            Form::OfANet(Operation::Span, ends) => {
                SortKind::Range(self.constant(&ends[0])?, self.constant(&ends[1])?)
            }
            Form::OfANet(Operation::List, items) if name.is_some() => {
                return self.enumeration(items, name, *at);
            }
            Form::OfANet(Operation::Numbered, _) if name.is_some() => {
                return self.enumeration(std::slice::from_ref(expr.unbracketed()), name, *at);
            }
            Form::OfANet(Operation::List | Operation::Numbered, _) => {
                return Err(Problem::invalid(
                    *at,
                    "constants need a sort with a name, as in `sort Vote = {yes, no}`",
                ));
            }
            _ => {
                return Err(Problem::invalid(
                    *at,
                    "expected a sort, such as `{a, b}`, `s{1..N}`, `0..3` or `(A, B)`",
                ));
            }
        };
        built(self.draft.builder.sort(name, kind), *at)
    }

    fn enumeration(&mut self, items: &[Expr], name: Option<&str>, at: usize) -> Read<SortId> {
        let list: Vec<_> = items.iter().map(|item| self.series(item)).collect::<Read<_>>()?;
        let sort = built(self.draft.builder.numbered(name, list.clone()), at)?;
        self.add_constants(sort, list, at).map(|()| sort)
    }

    /// One constant, or `s{1..N}`, or `s{N}`.
    pub(super) fn series(&mut self, item: &Expr) -> Read<Series> {
        let (prefix, inside) = match &item.form {
            Form::Name(word) => return Ok(Series { prefix: word.clone(), numbers: None }),
            Form::OfANet(Operation::Numbered, parts) => match &parts[0].form {
                Form::Name(prefix) => (prefix.clone(), &parts[1]),
                _ => unreachable!("the grammar has a name there"),
            },
            _ => {
                return Err(Problem::invalid(
                    item.at,
                    "expected the name of a constant; integers are a range, as in `1..3`",
                ));
            }
        };
        let [first, last] = match &inside.form {
            Form::OfANet(Operation::Span, ends) => {
                [self.constant(&ends[0])?, self.constant(&ends[1])?]
            }
            _ => [self.constant(inside)?; 2],
        };
        if first < 0 || last < first - 1 {
            return Err(Problem::invalid(
                inside.at,
                format!("constants cannot be numbered from {first} to {last}"),
            ));
        }
        // It may be empty.
        let numbers = if last < first {
            std::ops::RangeInclusive::new(1, 0)
        } else {
            first as u64..=last as u64
        };
        Ok(Series { prefix, numbers: Some(numbers) })
    }

    fn add_constants(&mut self, sort: SortId, list: Vec<Series>, at: usize) -> Read<()> {
        if let Some(name) = crate::hlnet::repeated_name(&list) {
            return Err(Problem::invalid(at, format!("it has `{name}` twice")));
        }
        let mut first = 0;
        for series in list.into_iter().filter(|series| series.len() > 0) {
            let next = first + series.len();
            self.scope
                .constants
                .entry(series.prefix.clone())
                .or_default()
                .push((series, sort, first));
            first = next;
        }
        Ok(())
    }
}
