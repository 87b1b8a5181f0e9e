//! A net with only what the standard's symmetric nets have, in the forms that other tools read.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::hlnet::{
    Arc, ArcKind, Class, Comparison, Net, NetBuilder, SortId, SortKind, Term, TransitionId,
    VariableId, cut_short,
};

/// Constants and tokens that the net does not list are spelled out, up to so many at a time.
const MOST_LISTED: u64 = 1 << 22;
/// So is a condition on numbers, by the values of its variables.
const MOST_CASES: u64 = 1 << 12;

/// What a symmetric net of PNML cannot say.
#[derive(Clone, Debug, thiserror::Error)]
#[error("a symmetric net in PNML cannot have {what}")]
#[non_exhaustive]
pub struct Unsayable {
    /// The id of the node that has it. Empty for a sort.
    pub node: String,
    /// What it is, such as "an inhibitor arc".
    pub what: String,
}

/// No tokens. It is left out of the file, since TAPAAL cannot read a count of 0.
const NOTHING: Term = Term::Add(Vec::new());

type Said<T> = Result<T, String>;

struct Standard<'n> {
    net: &'n Net,
    builder: NetBuilder,
    ids: FxHashSet<String>,
}

/// Its sorts and variables have the same numbers.
pub(super) fn standard(net: &Net) -> Result<Net, Unsayable> {
    let net = net.without_capacities();
    let mut own = Standard {
        net,
        builder: NetBuilder::new(""),
        ids: FxHashSet::from_iter(["page.0".to_owned()]),
    };
    let of = |node: &str| {
        let node = node.to_owned();
        move |what| Unsayable { node, what }
    };
    // Nodes come first, so that they keep their ids.
    let places: Vec<_> = net.places().map(|it| own.id(&net[it].id)).collect();
    let transitions: Vec<_> = net.transitions().map(|it| own.id(&net[it].id)).collect();
    net.sorts().skip(2).try_for_each(|sort| own.sort(sort)).map_err(of(""))?;
    for variable in net.variables() {
        let id = own.id(&net[variable].name);
        own.builder.variable(id, net[variable].sort);
    }
    // TAPAAL needs a name for the sort of every place.
    let name = own.id("dot");
    let dot = own.builder.sort(Some(&name), SortKind::Alias(SortId::DOT));
    let dot = dot.map_err(|it| it.to_string()).map_err(of(""))?;
    for (place, id) in net.places().zip(places) {
        let sort = if net[place].sort == SortId::DOT { dot } else { net[place].sort };
        own.place(&id, sort, net[place].marking.as_ref()).map_err(of(&net.drawn_as(place).id))?;
    }
    for (transition, id) in net.transitions().zip(transitions) {
        own.transition(transition, &id).map_err(of(&net[transition].id))?;
    }
    let name = own.id(net.name());
    own.builder.rename(&name);
    Ok(own.builder.finish())
}

impl Standard<'_> {
    /// A name of XML that nothing else has. Those of arcs have a dot.
    fn id(&mut self, name: &str) -> String {
        let plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
        let stem = if plain.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            plain
        } else {
            format!("_{plain}")
        };
        let ids = (1..).map(|copy| if copy == 1 { stem.clone() } else { format!("{stem}_{copy}") });
        ids.into_iter().find(|id| self.ids.insert(id.clone())).unwrap_or_default()
    }

    fn sort(&mut self, sort: SortId) -> Said<()> {
        let (net, name) = (self.net, self.id(self.net[sort].name.as_deref().unwrap_or("Sort")));
        let mut constants = || match net[sort].size {
            size @ ..=MOST_LISTED => {
                Ok((0..size).map(|it| self.id(&net.colour_name(sort, it))).collect())
            }
            _ => Err(format!("a sort of more than {MOST_LISTED} constants, as `{name}` is")),
        };
        let kind = match net[sort].kind.clone() {
            SortKind::Enumeration(_) | SortKind::Series(_) => SortKind::Enumeration(constants()?),
            SortKind::Partition(mut partition) => {
                partition.elements = constants()?;
                SortKind::Partition(partition)
            }
            other => other,
        };
        self.builder.sort(Some(&name), kind).map(drop).map_err(|it| it.to_string())
    }

    fn place(&mut self, id: &str, sort: SortId, marking: Option<&Term>) -> Said<()> {
        let place = self.builder.place(id, sort).map_err(|it| it.to_string())?;
        match self.tokens(marking.unwrap_or(&NOTHING))? {
            tokens if tokens == NOTHING => Ok(()),
            tokens => self.builder.marking(place, tokens).map_err(|it| it.to_string()),
        }
    }

    fn transition(&mut self, transition: TransitionId, id: &str) -> Said<()> {
        let own = &self.net[transition];
        if !own.inhibitors.is_empty() {
            return Err("an inhibitor arc".to_owned());
        } else if own.priority > 0 && self.net.has_priorities() {
            return Err("a priority".to_owned());
        }
        self.builder.transition(id).map_err(|it| it.to_string())?;
        let mut written = Vec::new();
        for arcs in [&own.inputs, &own.outputs] {
            let mut places: Vec<_> = arcs.iter().map(|arc| arc.place).collect();
            places.sort_unstable();
            places.dedup();
            let sum = |place| {
                Term::Add(
                    arcs.iter()
                        .filter(|it| it.place == place)
                        .map(|it| it.inscription.clone())
                        .collect(),
                )
            };
            let arcs = places.into_iter().map(|it| Ok(Arc::new(it, self.tokens(&sum(it))?)));
            let mut arcs = arcs.collect::<Said<Vec<_>>>()?;
            arcs.retain(|arc| arc.inscription != NOTHING);
            written.push(arcs);
        }
        let guard = own.guard.as_ref().map(|it| self.condition(it)).transpose()?;
        let guard = guard.map(|it| negation_normal_form(it, true)).and_then(|it| match it {
            _ if it == Term::truth(true) => None,
            _ if it == Term::truth(false) => Some(Term::DOT.is(Comparison::NotEqual, Term::DOT)),
            _ => Some(it),
        });
        let rest = Term::And(
            written
                .iter()
                .flatten()
                .map(|arc| arc.inscription.clone())
                .chain(guard.clone())
                .collect(),
        );
        let mut outcome = guard.map_or(Ok(()), |guard| self.builder.guard(transition, guard));
        for (kind, arcs) in ArcKind::ALL.into_iter().zip(written) {
            outcome = outcome.and_then(|()| {
                arcs.into_iter().try_for_each(|arc| self.builder.arc(transition, kind, arc))
            });
        }
        outcome
            .and_then(|()| self.builder.keep_variables(transition, &own.variables(), &rest))
            .map_err(|it| it.to_string())
    }

    /// Sums and differences of counted tuples.
    fn tokens(&self, term: &Term) -> Said<Term> {
        self.product(1, &mut Vec::new(), &[term])
    }

    /// `count` times the tuples that start with the parts that are `done`, and go on with the `rest`.
    fn product(&self, count: i64, done: &mut Vec<Term>, rest: &[&Term]) -> Said<Term> {
        if count == 0 {
            return Ok(NOTHING);
        }
        let Some((&first, rest)) = rest.split_first() else {
            return Ok(if let [only] = &done[..] {
                only.clone()
            } else {
                Term::Tuple(done.clone())
            }
            .times(count));
        };
        let mut with = |count, parts: &[&Term]| self.product(count, done, &[parts, rest].concat());
        let mut each = |parts: &[Term]| {
            parts.iter().map(|part| with(count, &[part])).collect::<Said<Vec<_>>>()
        };
        match first {
            Term::Add(parts) => each(parts).map(sum),
            Term::Subtract(parts) => Ok(each(parts)?.into_iter().reduce(less).unwrap_or(NOTHING)),
            // Where it has a value, it is the same.
            Term::Difference(whole, part) => {
                Ok(less(with(count, &[whole])?, with(count, &[part])?))
            }
            &Term::Stretch(sort, first, last) if last - first < MOST_LISTED => {
                each(&Vec::from_iter((first..=last).map(|it| Term::Constant(sort, it)))).map(sum)
            }
            &Term::Members(partition, element) => each(&self.members(partition, element)).map(sum),
            Term::Empty(_) => Ok(NOTHING),
            Term::Tuple(parts) => with(count, &Vec::from_iter(parts)),
            Term::Times(own, tokens) => {
                let own =
                    self.number(own).and_then(|it| it.checked_mul(count)).filter(|&it| it >= 0);
                with(own.ok_or("a count that depends on the binding")?, &[tokens])
            }
            Term::Filter(..) | Term::Stretch(..) => {
                Err("a filter on tokens, or so many tokens".to_owned())
            }
            &Term::All(sort) if self.net[sort].components.len() > 1 => with(
                count,
                &Vec::from_iter(&Vec::from_iter(
                    self.net[sort].components.iter().map(|&it| Term::All(it)),
                )),
            ),
            Term::All(SortId::DOT) => with(count, &[&Term::DOT]),
            part => {
                done.push(if part.class() == Class::Colour {
                    self.condition(part)?
                } else {
                    part.clone()
                });
                let product = self.product(count, done, rest);
                done.pop();
                product
            }
        }
    }

    fn members(&self, partition: SortId, element: u64) -> Vec<Term> {
        let Some(partition) = self.net.partition(partition) else { return Vec::new() };
        let sort = &self.net[partition.of];
        let colour = |&it: &u64| {
            Term::Tuple(
                sort.components
                    .iter()
                    .zip(sort.radix.split(it))
                    .map(|(&sort, it)| Term::Constant(sort, it))
                    .collect(),
            )
        };
        let members = &partition.members[element as usize];
        if members.is_empty() {
            vec![Term::Empty(partition.of)]
        } else {
            members.iter().map(colour).collect()
        }
    }

    /// Its value, if that is the same for every binding.
    fn number(&self, term: &Term) -> Option<i64> {
        match term {
            Term::Cardinality(tokens) => self.size(tokens),
            _ => term.value(Some((self.net, &[]))),
        }
    }

    fn size(&self, tokens: &Term) -> Option<i64> {
        let mut sizes = tokens.operands().map(|it| self.size(it));
        match tokens {
            _ if tokens.class() == Class::Colour => Some(1),
            Term::All(sort) => self.net[*sort].size.try_into().ok(),
            Term::Times(count, tokens) => self.number(count)?.checked_mul(self.size(tokens)?),
            Term::Add(_) => sizes.try_fold(0i64, |sum, it| sum.checked_add(it?)),
            Term::Tuple(_) => sizes.try_fold(1i64, |product, it| product.checked_mul(it?)),
            _ => None,
        }
    }

    /// Any colour, with only comparisons of colours in it.
    fn condition(&self, term: &Term) -> Said<Term> {
        match term {
            Term::Tuple(one) | Term::And(one) | Term::Or(one) if one.len() == 1 => {
                self.condition(&one[0])
            }
            Term::And(all) | Term::Or(all) => {
                let parts = all.iter().map(|it| self.condition(it)).collect::<Said<Vec<_>>>()?;
                Ok(in_pairs(
                    if matches!(term, Term::And(_)) { Term::And } else { Term::Or },
                    &parts,
                ))
            }
            Term::Imply(premise, conclusion) => {
                self.condition(&Term::Or(vec![Term::Not(premise.clone()), (**conclusion).clone()]))
            }
            Term::Compare(_, left, _) if left.is_number() => self.by_cases(term),
            Term::Contains(all, one) if one.class() == Class::Colour => {
                let tokens = summands(self.tokens(all)?);
                let is_one = |token: &Term| match token {
                    Term::Times(count, colour)
                        if **count != Term::Number(0) && colour.class() == Class::Colour =>
                    {
                        Ok((**one).clone().is(Comparison::Equal, (**colour).clone()))
                    }
                    _ => Err("a test of a multiset that is no plain list".to_owned()),
                };
                self.condition(&Term::Or(tokens.iter().map(is_one).collect::<Said<_>>()?))
            }
            _ if term.operands().any(|it| it.class() != Class::Colour) => {
                Err("a comparison of multisets".to_owned())
            }
            _ => {
                let mut copy = term.clone();
                for operand in copy.operands_mut() {
                    *operand = self.condition(operand)?;
                }
                Ok(copy)
            }
        }
    }

    fn by_cases(&self, comparison: &Term) -> Said<Term> {
        let unsayable = || {
            format!(
                "the arithmetic in `{}`",
                cut_short(&self.net.display(comparison).to_string(), 60)
            )
        };
        let mut cases: Vec<Vec<(VariableId, u64)>> = vec![Vec::new()];
        for variable in BTreeSet::from_iter(comparison.variables()) {
            let size = self.net[self.net[variable].sort].size;
            if size.saturating_mul(cases.len() as u64) > MOST_CASES {
                return Err(unsayable());
            }
            cases = cases
                .iter()
                .flat_map(|case| (0..size).map(move |it| [&case[..], &[(variable, it)]].concat()))
                .collect();
        }
        let mut true_cases = Vec::new();
        for case in &cases {
            if comparison.value(Some((self.net, case))).ok_or_else(unsayable)? == 1 {
                let is = |&(it, value): &(VariableId, u64)| {
                    Term::from(it).is(Comparison::Equal, Term::Constant(self.net[it].sort, value))
                };
                true_cases.push(if case.is_empty() {
                    Term::truth(true)
                } else {
                    in_pairs(Term::And, &Vec::from_iter(case.iter().map(is)))
                });
            }
        }
        Ok(match comparison.variables().next() {
            Some(variable) if true_cases.is_empty() => {
                Term::from(variable).is(Comparison::NotEqual, variable)
            }
            None if true_cases.is_empty() => Term::truth(false),
            _ => in_pairs(Term::Or, &true_cases),
        })
    }
}

/// Also without `true` and `false` inside. TAPAAL reads neither, and misreads a `not` within a `not`.
fn negation_normal_form(condition: Term, holds: bool) -> Term {
    let is_conjunction = matches!(condition, Term::And(_)) == holds;
    match condition {
        Term::Not(inner) => negation_normal_form(*inner, !holds),
        Term::And(all) | Term::Or(all) => {
            let mut parts =
                Vec::from_iter(all.into_iter().map(|it| negation_normal_form(it, holds)));
            parts.retain(|it| *it != Term::truth(is_conjunction));
            if parts.is_empty() {
                Term::truth(is_conjunction)
            } else if parts.contains(&Term::truth(!is_conjunction)) {
                Term::truth(!is_conjunction)
            } else {
                in_pairs(if is_conjunction { Term::And } else { Term::Or }, &parts)
            }
        }
        Term::Constant(SortId::BOOL, value) => Term::truth((value == 1) == holds),
        atom if holds => atom,
        atom => Term::Not(Box::new(atom)),
    }
}

fn summands(term: Term) -> Vec<Term> {
    if let Term::Add(inner) = term { inner } else { vec![term] }
}

fn less(whole: Term, part: Term) -> Term {
    if whole == NOTHING || part == NOTHING { whole } else { Term::Subtract(vec![whole, part]) }
}

/// One flat sum.
fn sum(parts: Vec<Term>) -> Term {
    let mut all: Vec<_> = parts.into_iter().flat_map(summands).collect();
    if all.len() == 1 { all.remove(0) } else { Term::Add(all) }
}

/// Some readers look at only two operands.
fn in_pairs(operator: fn(Vec<Term>) -> Term, parts: &[Term]) -> Term {
    match parts {
        [only] => only.clone(),
        _ => operator(
            parts.chunks(parts.len().div_ceil(2)).map(|half| in_pairs(operator, half)).collect(),
        ),
    }
}
