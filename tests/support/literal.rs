//! The definition of unfolding, word for word: try every binding, evaluate every term.
//! It shares no evaluation code with the engine.

use std::collections::{BTreeMap, BTreeSet};

use mcc_unfold::hlnet::{
    Arc, Comparison, Function, Net, Operator, PlaceId, SortId, SortKind, Term, TransitionId,
    VariableId,
};

use super::ptnet::{PtNet, Transition, Weights};

/// Each component as its scalar sort and its value.
pub type Colour = Vec<(SortId, u64)>;
type Multiset = BTreeMap<Colour, u64>;

/// The unfolding with structured names, or `None` if some term has no value.
pub fn unfold(net: &Net) -> Option<PtNet> {
    let literal = Literal { net, binding: BTreeMap::new(), tested: Colour::new() };
    let (mut unfolded, mut stable) = (PtNet::default(), BTreeMap::new());
    for place in net.places() {
        let marking = net[place]
            .marking
            .as_ref()
            .map_or(Some(Multiset::new()), |term| literal.multiset(term))?;
        let is_stable = stable_places(net).contains(&place);
        for colour in literal.colours(net[place].sort) {
            let tokens = marking.get(&colour).copied().unwrap_or(0);
            if tokens > 0 || !is_stable {
                unfolded.declare(&literal.name(place, &colour), tokens);
            }
        }
        stable.extend(is_stable.then_some((place, marking)));
    }
    for transition in net.transitions() {
        for binding in literal.bindings(transition) {
            if let Some(fired) =
                (Literal { net, binding, tested: Colour::new() }).transition(transition, &stable)?
            {
                unfolded.add(fired);
            }
        }
    }
    Some(unfolded.with_ranks())
}

/// Each with its tokens.
type Places = Vec<(String, u64)>;

/// The places and transitions of the unfolding in which nothing is stable, with GreatSPN's names and order.
pub fn unfold_as_greatspn(net: &Net) -> Option<(Places, Vec<Transition>)> {
    let literal = Literal { net, binding: BTreeMap::new(), tested: Colour::new() };
    let words = |colour: &Colour| {
        let word = |&(sort, value): &(SortId, u64)| match &net[sort].kind {
            SortKind::Enumeration(names) => format!("_{}", names.get(value).unwrap()),
            SortKind::Partition(partition) => {
                format!("_{}", partition.elements.get(value).unwrap())
            }
            SortKind::Series(list) => {
                format!("_{}{}", list[0].prefix, list[0].numbers.as_ref().unwrap().start() + value)
            }
            SortKind::Range(first, _) => format!("_{}", first + value as i64).replace('-', "m"),
            SortKind::Bool => format!("_{}", value == 1),
            _ => String::new(),
        };
        colour.iter().map(word).collect::<String>()
    };
    let (mut places, mut long_names, mut transitions) = (Vec::new(), BTreeMap::new(), Vec::new());
    for place in net.places() {
        let marking = net[place]
            .marking
            .as_ref()
            .map_or(Some(Multiset::new()), |term| literal.multiset(term))?;
        for colour in literal.colours(net[place].sort) {
            let name = net[place].id.clone() + &words(&colour);
            long_names.insert(literal.name(place, &colour), name.clone());
            places.push((name, marking.get(&colour).copied().unwrap_or(0)));
        }
    }
    let renamed = |arcs: Weights| {
        arcs.into_iter().map(|(place, weight)| (long_names[&place].clone(), weight)).collect()
    };
    for transition in net.transitions() {
        let by_name = |binding: &BTreeMap<VariableId, Colour>| -> BTreeMap<_, _> {
            binding
                .iter()
                .map(|(&variable, colour)| (&net[variable].name, colour.clone()))
                .collect()
        };
        let mut bindings = literal.bindings(transition);
        bindings.sort_by_cached_key(by_name);
        for binding in bindings {
            let values: String = by_name(&binding)
                .iter()
                .map(|(name, colour)| format!("_{name}{}", words(colour)))
                .collect();
            let fired = Literal { net, binding, tested: Colour::new() }
                .transition(transition, &BTreeMap::new())?;
            transitions.extend(fired.map(|fired| Transition {
                name: fired.label + &values,
                label: String::new(),
                inputs: renamed(fired.inputs),
                outputs: renamed(fired.outputs),
                inhibitors: renamed(fired.inhibitors),
                priority: fired.priority,
            }));
        }
    }
    Some((places, transitions))
}

/// The P/T transition of a binding, whose colours are given by their numbers. `None` if it is no binding.
pub fn fired(
    net: &Net,
    transition: TransitionId,
    values: &[(VariableId, u64)],
) -> Option<Transition> {
    let mut literal = Literal { net, binding: BTreeMap::new(), tested: Colour::new() };
    let marking =
        |place: PlaceId| net[place].marking.as_ref().map(|term| literal.multiset(term).unwrap());
    let stable = stable_places(net)
        .into_iter()
        .map(|place| (place, marking(place).unwrap_or_default()))
        .collect();
    for &(variable, colour) in values {
        literal
            .binding
            .insert(variable, literal.colours(net[variable].sort).remove(colour as usize));
    }
    literal.transition(transition, &stable)?
}

/// The value of each variable, component by component, in each transition of [`unfold`].
pub fn bindings(net: &Net) -> Vec<(TransitionId, BTreeMap<VariableId, Colour>)> {
    let literal = Literal { net, binding: BTreeMap::new(), tested: Colour::new() };
    let number = |colour: &Colour| {
        colour.iter().fold(0, |number, &(sort, value)| number * net[sort].size + value)
    };
    let mut all = Vec::new();
    for transition in net.transitions() {
        for binding in literal.bindings(transition) {
            let values: Vec<_> =
                binding.iter().map(|(&variable, colour)| (variable, number(colour))).collect();
            all.extend(fired(net, transition, &values).map(|_| (transition, binding)));
        }
    }
    all
}

pub fn variables(net: &Net, transition: TransitionId) -> BTreeSet<VariableId> {
    let transition = &net[transition];
    let arcs = transition
        .inputs
        .iter()
        .chain(&transition.outputs)
        .chain(&transition.inhibitors)
        .map(|arc| &arc.inscription);
    let terms = arcs.chain(&transition.guard).flat_map(subterms);
    terms.filter_map(|term| if let Term::Variable(id) = term { Some(*id) } else { None }).collect()
}

/// The colours of a sort, in order.
pub fn colours(net: &Net, sort: SortId) -> Vec<Colour> {
    Literal { net, binding: BTreeMap::new(), tested: Colour::new() }.colours(sort)
}

pub fn place_name(net: &Net, place: PlaceId, colour: u64) -> String {
    let literal = Literal { net, binding: BTreeMap::new(), tested: Colour::new() };
    literal.name(place, &literal.colours(net[place].sort)[colour as usize])
}

pub fn stable_places(net: &Net) -> Vec<PlaceId> {
    let is_stable = |&place: &PlaceId| {
        net.transitions().all(|t| written(&net[t].inputs, place) == written(&net[t].outputs, place))
    };
    net.places().filter(is_stable).collect()
}

fn written(arcs: &[Arc], place: PlaceId) -> Vec<&Term> {
    let mut terms: Vec<_> =
        arcs.iter().filter(|arc| arc.place == place).map(|arc| &arc.inscription).collect();
    terms.sort();
    terms
}

/// `term` and everything inside it.
pub fn subterms(term: &Term) -> Vec<&Term> {
    use Term::*;
    let operands: Vec<&Term> = match term {
        Successor(a)
        | Predecessor(a)
        | ElementOf(_, a)
        | Not(a)
        | ValueOf(a)
        | Function(_, a)
        | Position(a)
        | Cardinality(a) => {
            vec![a]
        }
        Times(a, b)
        | Imply(a, b)
        | Compare(_, a, b)
        | Contains(a, b)
        | Difference(a, b)
        | Filter(a, b)
        | CardinalityOf(a, b) => {
            vec![a, b]
        }
        Tuple(all) | Add(all) | Subtract(all) | And(all) | Or(all) | Arithmetic(_, all) => {
            all.iter().collect()
        }
        If(parts) => parts.iter().collect(),
        _ => Vec::new(),
    };
    [term].into_iter().chain(operands.into_iter().flat_map(subterms)).collect()
}

/// One false operand makes a conjunction false, even if another has no value.
fn conjunction(operands: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let operands: Vec<_> = operands.into_iter().collect();
    if operands.contains(&Some(false)) {
        Some(false)
    } else {
        (!operands.contains(&None)).then_some(true)
    }
}

fn not(truth: Option<bool>) -> Option<bool> {
    truth.map(|truth| !truth)
}

fn contains(whole: &Multiset, part: &Multiset) -> bool {
    part.iter().all(|(colour, tokens)| whole.get(colour) >= Some(tokens))
}

fn product(left: &Multiset, right: &Multiset) -> Multiset {
    left.iter()
        .flat_map(|(a, m)| right.iter().map(move |(b, n)| ([&a[..], b].concat(), m * n)))
        .collect()
}

struct Literal<'n> {
    net: &'n Net,
    binding: BTreeMap<VariableId, Colour>,
    /// The token that a filter is testing.
    tested: Colour,
}

impl Literal<'_> {
    /// The scalar sort of each component.
    fn shape(&self, sort: SortId) -> Vec<SortId> {
        let same_range = |first, last| {
            let is_same = |&other: &SortId| matches!(self.net[other].kind, SortKind::Range(a, b) if (a, b) == (first, last));
            self.net.sorts().find(is_same).unwrap()
        };
        match &self.net[sort].kind {
            SortKind::Alias(other) => self.shape(*other),
            SortKind::Product(parts) => parts.iter().flat_map(|&part| self.shape(part)).collect(),
            SortKind::Dot => vec![SortId::DOT],
            SortKind::Bool => vec![SortId::BOOL],
            SortKind::Range(first, last) => vec![same_range(*first, *last)],
            _ => vec![sort],
        }
    }

    fn colours(&self, sort: SortId) -> Vec<Colour> {
        self.shape(sort).into_iter().fold(vec![Colour::new()], |starts, scalar| {
            let longer = |start: Colour| {
                (0..self.net[scalar].size)
                    .map(move |value| [&start[..], &[(scalar, value)]].concat())
            };
            starts.into_iter().flat_map(longer).collect()
        })
    }

    fn all(&self, sort: SortId) -> Multiset {
        self.colours(sort).into_iter().map(|colour| (colour, 1)).collect()
    }

    /// Named scalar sorts are numbered first, then a built-in `bool`, then partitions.
    fn name(&self, place: PlaceId, colour: &Colour) -> String {
        let net = self.net;
        let is_own = |sort: SortId| match net[sort].kind {
            SortKind::Enumeration(_) | SortKind::Series(_) | SortKind::Range(..) => {
                self.shape(sort) == [sort]
            }
            _ => false,
        };
        let is_shown = |sort| net.places().any(|place| self.shape(net[place].sort).contains(&sort));
        let bool_if_shown = [SortId::BOOL].into_iter().filter(|&sort| is_shown(sort));
        let partitions =
            net.sorts().filter(|&sort| matches!(net[sort].kind, SortKind::Partition(_)));
        let order: Vec<_> = net
            .sorts()
            .filter(|&sort| is_own(sort))
            .chain(bool_if_shown)
            .chain(partitions)
            .collect();
        let word = |&(sort, value): &(SortId, u64)| {
            let before: u64 = order
                .iter()
                .take_while(|&&other| other != sort)
                .map(|&other| net[other].size)
                .sum();
            format!("_{}", before + value + 1)
        };
        net[place].id.clone()
            + &colour.iter().filter(|part| part.0 != SortId::DOT).map(word).collect::<String>()
    }

    fn bindings(&self, transition: TransitionId) -> Vec<BTreeMap<VariableId, Colour>> {
        let variables = variables(self.net, transition);
        variables.into_iter().fold(vec![BTreeMap::new()], |partial, variable| {
            let colours = self.colours(self.net[variable].sort);
            let extend = |binding: &BTreeMap<_, _>, colour: &Colour| {
                binding.clone().into_iter().chain([(variable, colour.clone())]).collect()
            };
            partial
                .iter()
                .flat_map(|binding| colours.iter().map(move |colour| extend(binding, colour)))
                .collect()
        })
    }

    fn transition(
        &self,
        id: TransitionId,
        stable: &BTreeMap<PlaceId, Multiset>,
    ) -> Option<Option<Transition>> {
        let transition = &self.net[id];
        let tokens = |arcs, place| {
            let mut sum = Multiset::new();
            for term in written(arcs, place) {
                for (colour, tokens) in self.multiset(term)? {
                    *sum.entry(colour).or_default() += tokens;
                }
            }
            Some(sum)
        };
        let reads = stable
            .iter()
            .map(|(&place, marking)| Some(contains(marking, &tokens(&transition.inputs, place)?)));
        let thresholds = |place| {
            let mut least = Multiset::new();
            for term in written(&transition.inhibitors, place) {
                for (colour, weight) in self.multiset(term)? {
                    least
                        .entry(colour)
                        .and_modify(|other| *other = weight.min(*other))
                        .or_insert(weight);
                }
            }
            Some(least)
        };
        let is_free = stable.iter().map(|(&place, marking)| {
            Some(
                thresholds(place)?
                    .iter()
                    .all(|(colour, weight)| marking.get(colour) < Some(weight)),
            )
        });
        if !conjunction(
            reads.chain(is_free).chain(transition.guard.iter().map(|guard| self.truth(guard))),
        )? {
            return Some(None);
        }
        let side = |tokens: &dyn Fn(PlaceId) -> Option<Multiset>| {
            let mut weights = Weights::new();
            for place in self.net.places().filter(|place| !stable.contains_key(place)) {
                weights.extend(
                    tokens(place)?
                        .iter()
                        .map(|(colour, &weight)| (self.name(place, colour), weight)),
                );
            }
            Some(weights)
        };
        Some(Some(Transition {
            label: transition.id.clone(),
            inputs: side(&|place| tokens(&transition.inputs, place))?,
            outputs: side(&|place| tokens(&transition.outputs, place))?,
            inhibitors: side(&thresholds)?,
            priority: transition.priority,
            name: String::new(),
        }))
    }

    fn multiset(&self, term: &Term) -> Option<Multiset> {
        let each = |terms: &[Term]| {
            terms.iter().map(|term| self.multiset(term)).collect::<Option<Vec<_>>>()
        };
        let mut result = Multiset::new();
        match term {
            Term::All(sort) => result = self.all(*sort),
            Term::Empty(_) => {}
            Term::Stretch(sort, first, last) => {
                result = self.all(*sort);
                result.retain(|colour, _| (*first..=*last).contains(&colour[0].1));
            }
            Term::Difference(first, second) => {
                result = self.multiset(first)?;
                for (colour, tokens) in self.multiset(second)? {
                    let left = result.get_mut(&colour)?;
                    *left = left.checked_sub(tokens)?;
                }
            }
            Term::Filter(tokens, condition) => {
                for (colour, tokens) in self.multiset(tokens)? {
                    let inner = Literal {
                        net: self.net,
                        binding: self.binding.clone(),
                        tested: colour.clone(),
                    };
                    result.insert(colour, if inner.truth(condition)? { tokens } else { 0 });
                }
            }
            Term::Members(sort, element) => {
                result.extend(self.members(*sort, *element).into_iter().map(|colour| (colour, 1)))
            }
            Term::Tuple(parts) => {
                result = each(parts)?.into_iter().reduce(|a, b| product(&a, &b))?
            }
            Term::Times(count, tokens) => {
                let count = u64::try_from(self.number(count)?).ok()?;
                if count == 0 {
                    return Some(result);
                }
                result.extend(
                    self.multiset(tokens)?
                        .into_iter()
                        .map(|(colour, tokens)| (colour, tokens * count)),
                );
            }
            Term::Add(operands) => {
                each(operands)?
                    .into_iter()
                    .flatten()
                    .for_each(|(colour, tokens)| *result.entry(colour).or_default() += tokens);
            }
            Term::Subtract(operands) => {
                result = self.multiset(&operands[0])?;
                for (colour, tokens) in each(&operands[1..])?.into_iter().flatten() {
                    result.entry(colour).and_modify(|left| *left = left.saturating_sub(tokens));
                }
            }
            _ => result.extend([(self.colour(term).into_iter().collect::<Option<_>>()?, 1)]),
        }
        result.retain(|_, tokens| *tokens > 0);
        Some(result)
    }

    fn members(&self, partition: SortId, element: u64) -> Vec<Colour> {
        let SortKind::Partition(partition) = &self.net[partition].kind else {
            panic!("not a partition")
        };
        let colours = self.colours(partition.of);
        partition.members[element as usize]
            .iter()
            .map(|&member| colours[member as usize].clone())
            .collect()
    }

    /// Each component has a value or not on its own.
    fn colour(&self, term: &Term) -> Vec<Option<(SortId, u64)>> {
        let shifted = |inner, by: i64| {
            let shift = |(sort, value): (SortId, u64)| {
                (sort, (value as i64 + by).rem_euclid(self.net[sort].size as i64) as u64)
            };
            vec![self.colour(inner)[0].map(shift)]
        };
        match term {
            Term::Constant(sort, value) => vec![Some((self.shape(*sort)[0], *value))],
            Term::Variable(variable) => self.binding[variable].iter().copied().map(Some).collect(),
            Term::Component(position, _) => vec![Some(self.tested[*position])],
            Term::Successor(inner) => shifted(inner, 1),
            Term::Predecessor(inner) => shifted(inner, -1),
            Term::Tuple(parts) => parts.iter().flat_map(|part| self.colour(part)).collect(),
            Term::ElementOf(sort, inner) => {
                let colour: Option<Colour> = self.colour(inner).into_iter().collect();
                let holds = |&element: &u64| {
                    colour
                        .as_ref()
                        .is_some_and(|colour| self.members(*sort, element).contains(colour))
                };
                vec![(0..self.net[*sort].size).find(holds).map(|element| (*sort, element))]
            }
            _ => vec![self.truth(term).map(|truth| (SortId::BOOL, truth.into()))],
        }
    }

    fn truth(&self, term: &Term) -> Option<bool> {
        match term {
            Term::And(parts) => conjunction(parts.iter().map(|part| self.truth(part))),
            Term::Or(parts) => not(conjunction(parts.iter().map(|part| not(self.truth(part))))),
            Term::Not(part) => not(self.truth(part)),
            Term::Imply(premise, conclusion) => {
                not(conjunction([self.truth(premise), not(self.truth(conclusion))]))
            }
            Term::Contains(whole, part) => {
                Some(contains(&self.multiset(whole)?, &self.multiset(part)?))
            }
            Term::Compare(Comparison::Equal, a, b) => self.equal(a, b),
            Term::Compare(Comparison::NotEqual, a, b) => not(self.equal(a, b)),
            Term::Compare(comparison, a, b) => {
                let rank = |term| {
                    if is_number(term) {
                        self.number(term)
                    } else {
                        Some(self.colour(term)[0]?.1 as i64)
                    }
                };
                let (a, b) = (rank(a)?, rank(b)?);
                Some(match comparison {
                    Comparison::Less => a < b,
                    Comparison::LessOrEqual => a <= b,
                    Comparison::Greater => a > b,
                    _ => a >= b,
                })
            }
            _ => Some(self.colour(term)[0]?.1 == 1),
        }
    }

    fn equal(&self, a: &Term, b: &Term) -> Option<bool> {
        if is_number(a) {
            Some(self.number(a)? == self.number(b)?)
        } else if is_multiset(a) || is_multiset(b) {
            Some(self.multiset(a)? == self.multiset(b)?)
        } else {
            conjunction(self.colour(a).into_iter().zip(self.colour(b)).map(|(a, b)| Some(a? == b?)))
        }
    }

    fn number(&self, term: &Term) -> Option<i64> {
        match term {
            Term::Number(number) => Some(*number),
            Term::ValueOf(colour) => {
                let (sort, value) = self.colour(colour)[0]?;
                let SortKind::Range(first, _) = self.net[sort].kind else { panic!("not a range") };
                Some(first + value as i64)
            }
            Term::Cardinality(tokens) => Some(self.multiset(tokens)?.values().sum::<u64>() as i64),
            Term::CardinalityOf(tokens, colour) => {
                let colour: Colour = self.colour(colour).into_iter().collect::<Option<_>>()?;
                Some(self.multiset(tokens)?.get(&colour).copied().unwrap_or(0) as i64)
            }
            Term::Arithmetic(operator, operands) => {
                let first = self.number(&operands[0])?;
                operands[1..].iter().try_fold(first, |a, b| apply(*operator, a, self.number(b)?))
            }
            Term::Position(colour) => Some(self.colour(colour)[0]?.1 as i64 + 1),
            Term::If(parts) => self.number(&parts[if self.truth(&parts[0])? { 1 } else { 2 }]),
            Term::Function(Function::Abs, operand) => self.number(operand)?.checked_abs(),
            Term::Function(Function::Factorial, operand) => {
                let operand = self.number(operand).filter(|operand| (0..=20).contains(operand))?;
                Some((1..=operand).product())
            }
            other => panic!("not a number: {other:?}"),
        }
    }
}

/// A result that does not fit in 64 bits is no value.
fn apply(operator: Operator, a: i64, b: i64) -> Option<i64> {
    let (a, b) = (i128::from(a), i128::from(b));
    let rounded_down = || Some(a.checked_div(b)? - i128::from(a % b != 0 && (a < 0) != (b < 0)));
    let result = match operator {
        Operator::Plus => a + b,
        Operator::Minus => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => rounded_down()?,
        Operator::Modulo => a - b * rounded_down()?,
        Operator::Quotient => a.checked_div(b)?,
        Operator::Remainder => a.checked_rem(b)?,
        Operator::Min => a.min(b),
        Operator::Max => a.max(b),
        Operator::Power => {
            // Past 200, only whether the exponent is even matters.
            let power =
                a.checked_pow(if b.abs() > 200 { 200 + b.abs() % 2 } else { b.abs() } as u32);
            if b < 0 { 1i128.checked_div(power.unwrap_or(i128::MAX))? } else { power? }
        }
        Operator::Binomial if b < 0 || b > a => 0,
        Operator::Binomial => {
            let ways = |ways: i128, chosen| Some(ways.checked_mul(a + 1 - chosen)? / chosen);
            (1..=b.min(a - b)).try_fold(1, ways)?
        }
        other => panic!("{other:?} has no meaning here"),
    };
    result.try_into().ok()
}

fn is_number(term: &Term) -> bool {
    use Term::*;
    matches!(
        term,
        Function(..)
            | Position(_)
            | If(_)
            | Number(_)
            | ValueOf(_)
            | Cardinality(_)
            | CardinalityOf(..)
            | Arithmetic(..)
    )
}

fn is_multiset(term: &Term) -> bool {
    use Term::*;
    matches!(term, All(_) | Empty(_) | Members(..) | Times(..) | Add(_) | Subtract(_))
        || matches!(term, Stretch(..) | Difference(..) | Filter(..))
        || matches!(term, Tuple(parts) if parts.iter().any(is_multiset))
}

/// The position of a step among these [`bindings`].
pub fn position_among(
    bindings: &[(TransitionId, BTreeMap<VariableId, Colour>)],
    net: &Net,
    step: &mcc_unfold::trace::Binding,
) -> usize {
    let colour = |&(variable, number): &(VariableId, u64)| {
        (variable, colours(net, net[variable].sort).remove(number as usize))
    };
    let binding = (step.transition, step.values.iter().map(colour).collect());
    bindings.iter().position(|it| *it == binding).expect("the step is a binding")
}
