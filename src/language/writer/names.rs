//! The names that a text gives to sorts and variables.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parameters;
use super::terms::bare;
use crate::formula::text::is_in_word;
use crate::hlnet::{Net, Series, SortId, SortKind, Term, VariableId};
use crate::language::lines::KEYWORDS;
use crate::language::reader::BUILTINS;

/// Fewer numbered names are listed one by one.
const SHORTEST_RUN: u64 = 3;
const IN_TERMS: [&str; 20] = [
    "true",
    "false",
    "all",
    "none",
    "dot",
    "and",
    "or",
    "not",
    "AND",
    "OR",
    "in",
    "mod",
    "as",
    "of",
    "capacity",
    "cyclic",
    "partition",
    "before",
    "weakly",
    "strongly",
];

pub(super) struct Names<'n> {
    net: &'n Net,
    pub parameters: &'n Parameters,
    /// In an order that keeps the numbers of P/T names, and in which each follows what it is made of.
    pub declared: Vec<SortId>,
    sorts: FxHashMap<SortId, String>,
    stepped: FxHashSet<SortId>,
    constants: FxHashMap<&'n str, usize>,
    series: Vec<&'n Series>,
}

/// Each `++` and `--` that will be written.
fn steps(term: &Term) -> Vec<&Term> {
    let term = bare(term);
    let own = matches!(term, Term::Successor(_) | Term::Predecessor(_)).then_some(term);
    own.into_iter().chain(term.operands().flat_map(steps)).collect()
}

pub(in crate::language) fn quoted(name: &str) -> String {
    let is_word = name.split('.').all(|part| !part.is_empty() && part.chars().all(is_in_word));
    if is_word
        && !name.starts_with(|c: char| c.is_ascii_digit())
        && !IN_TERMS.contains(&name)
        && !KEYWORDS.contains(&name)
    {
        return name.to_owned();
    }
    let escaped = name.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => c.escape_unicode().to_string(),
        _ => c.to_string(),
    });
    format!("\"{}\"", String::from_iter(escaped))
}

/// Names that count up become one series.
pub(super) fn runs<'n>(names: impl Iterator<Item = &'n str>) -> Vec<Series> {
    let mut runs = Vec::<Series>::new();
    for name in names {
        let digits = name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..]
            .trim_start_matches('0');
        let digits = if digits.is_empty() && name.ends_with('0') { "0" } else { digits };
        let (prefix, number) =
            (&name[..name.len() - digits.len()], digits.parse::<u32>().ok().map(u64::from));
        match (runs.last_mut(), number) {
            (Some(Series { prefix: last, numbers: Some(numbers) }), Some(number))
                if last == prefix && numbers.end() + 1 == number =>
            {
                *numbers = *numbers.start()..=number
            }
            (_, Some(number)) => {
                runs.push(Series { prefix: prefix.to_owned(), numbers: Some(number..=number) })
            }
            (_, None) => runs.push(Series { prefix: name.to_owned(), numbers: None }),
        }
    }
    let spelled = |run: Series| match run.len() {
        SHORTEST_RUN.. => vec![run],
        short => (0..short)
            .map(|it| Series { prefix: run.name(it).into_owned(), numbers: None })
            .collect(),
    };
    runs.into_iter().flat_map(spelled).collect()
}

impl<'n> Names<'n> {
    pub fn new(net: &'n Net, parameters: &'n Parameters) -> Self {
        let shown: FxHashSet<_> = net.places().flat_map(|place| net.shape(place)).collect();
        let is_base = |sort: SortId| {
            !matches!(
                net[sort].kind,
                SortKind::Partition(_) | SortKind::Alias(_) | SortKind::Product(_)
            )
        };
        let needs_a_name = |sort: &SortId| {
            net[*sort].name.is_some()
                || net[*sort].components == [*sort] && ![SortId::DOT, SortId::BOOL].contains(sort)
        };
        let mut declared: Vec<_> = net.sorts().filter(needs_a_name).collect();
        declared.sort_by_key(|&sort| {
            (
                !is_base(sort),
                is_base(sort) && net[sort].name.is_none(),
                net[sort].name.is_none() && !shown.contains(&sort),
            )
        });
        let mut taken: FxHashSet<_> = BUILTINS
            .iter()
            .map(|it| it.0.to_owned())
            .chain(parameters.values.iter().map(|it| it.0.clone()))
            .collect();
        taken.insert("bool".to_owned());
        let name = |&sort: &SortId| {
            (
                sort,
                unused(net[sort].name.as_deref().unwrap_or("Sort"), |it| {
                    !taken.insert(it.to_owned())
                }),
            )
        };
        let sorts = declared.iter().map(name).collect();

        let markings = net.places().filter_map(|place| net[place].marking.as_ref());
        let arcs = net
            .transitions()
            .flat_map(|it| net[it].arcs().map(|(_, arc)| &arc.inscription).chain(&net[it].guard));
        let stepped =
            markings.chain(arcs).flat_map(steps).flat_map(|it| net.shape_of(it)).collect();
        let (mut constants, mut series) = (FxHashMap::default(), Vec::new());
        for sort in net.sorts() {
            net.constants(sort)
                .into_iter()
                .flat_map(|it| it.iter())
                .for_each(|it| *constants.entry(it).or_default() += 1);
            if let SortKind::Series(list) = &net[sort].kind {
                series.extend(list);
            }
        }
        Self { net, parameters, declared, sorts, stepped, constants, series }
    }

    /// Whether `++` and `--` are used on it, and can wrap only if it is declared so.
    pub fn is_cyclic(&self, sort: SortId) -> bool {
        matches!(self.net[sort].components[..], [scalar] if self.stepped.contains(&scalar))
    }

    /// Its name, or else what it is.
    pub fn sort(&self, sort: SortId) -> String {
        self.sorts.get(&sort).map_or_else(|| self.definition(sort), |name| quoted(name))
    }

    pub fn definition(&self, sort: SortId) -> String {
        match &self.net[sort].kind {
            SortKind::Alias(other) => self.sort(*other),
            SortKind::Product(parts) => {
                format!("({})", Vec::from_iter(parts.iter().map(|&it| self.sort(it))).join(", "))
            }
            _ => self.net.sort_definition(sort),
        }
    }

    /// How many constants and parameters have this name.
    pub fn uses(&self, name: &str) -> usize {
        let in_series = self.series.iter().filter(|series| series.index_of(name).is_some()).count();
        let is_parameter = self.parameters.values.iter().any(|it| it.0 == name);
        self.constants.get(name).copied().unwrap_or(0) + in_series + usize::from(is_parameter)
    }

    /// Those of one transition. None hides a constant.
    pub fn variables(&self, variables: &[VariableId]) -> BTreeMap<VariableId, String> {
        let mut taken = FxHashSet::default();
        let name = |&it: &VariableId| {
            (
                it,
                quoted(&unused(&self.net[it].name, |name| {
                    self.uses(name) > 0 || !taken.insert(name.to_owned())
                })),
            )
        };
        variables.iter().map(name).collect()
    }
}

fn unused(name: &str, mut is_taken: impl FnMut(&str) -> bool) -> String {
    let names =
        (1..).map(|copy| if copy == 1 { name.to_owned() } else { format!("{name}_{copy}") });
    names.into_iter().find(|it| !is_taken(it)).unwrap_or_default()
}
