//! Random properties that name colours, as trees and as text.

use std::fmt::{self, Display, Formatter};

use mcc_unfold::hlnet::{Net, PlaceId, SortId, SortKind, TransitionId, VariableId};

use super::literal;
use super::random::Tape;

#[derive(Clone, Debug)]
pub enum Property {
    Truth(bool),
    Deadlock,
    Fireable(Vec<Call>),
    Counts(&'static str, Count, Count),
    Colours(&'static str, Entry, Entry),
    Not(Box<Property>),
    /// `&&`, `||`, `->` or `<->`
    Binary(&'static str, Box<[Property; 2]>),
    /// `forall` or `exists`
    Binder(&'static str, Binder, Box<Property>),
    /// `AG`, `EX` and so on, or `G`, `F` and `X`.
    Temporal(&'static str, Box<Property>),
    /// After `A`, `E` or nothing.
    Until(&'static str, Box<[Property; 2]>),
    Bound(Count),
}

#[derive(Clone, Debug)]
pub enum Count {
    Integer(i64),
    /// With no entry, the whole place.
    Tokens(PlaceId, String, Vec<Option<Entry>>),
    /// The first, plus so many times the second.
    Plus(Box<Count>, i64, Box<Count>),
    Sum(Binder, Box<Count>),
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub depth: usize,
    pub size: u64,
    sort: String,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// A binder's depth, or else a constant.
    pub base: Result<usize, u64>,
    pub steps: i64,
    pub size: u64,
    text: String,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub transition: TransitionId,
    pub values: Vec<(VariableId, Vec<Option<Entry>>)>,
    text: String,
}

pub struct Generator<'g> {
    tape: &'g mut Tape,
    net: &'g Net,
    scope: Vec<SortId>,
    /// Whether no atom names a colour.
    pub is_colourless: bool,
}

const COMPARISONS: [&str; 6] = ["<=", ">=", "==", "!=", "<", ">"];

impl<'g> Generator<'g> {
    pub fn new(tape: &'g mut Tape, net: &'g Net) -> Self {
        let is_colourless = tape.percent(25);
        Self { tape, net: net.drawn(), scope: Vec::new(), is_colourless }
    }

    pub fn reachability(&mut self) -> Property {
        Property::Temporal(self.tape.pick(&["EF", "AG"]), Box::new(self.formula(2, &[])))
    }

    pub fn ctl(&mut self) -> Property {
        self.formula(3, &["EF", "AG", "EX", "AX", "EG", "AF", "E", "A"])
    }

    /// It has few temporal operators, and no binder around one.
    pub fn ltl(&mut self) -> Property {
        let operator = self.tape.pick(&["G", "F", "X"]);
        Property::Temporal(operator, Box::new(self.formula(2, &["G", "F", "X", ""])))
    }

    /// Something must happen in the end, which is where fairness matters.
    pub fn liveness(&mut self, is_linear: bool) -> Property {
        let [always, finally] = if is_linear { ["G", "F"] } else { ["AG", "AF"] };
        let goal = Property::Temporal(finally, Box::new(self.atom()));
        match self.tape.below(3) {
            0 => goal,
            1 => Property::Temporal(always, Box::new(goal)),
            _ => Property::Temporal(
                always,
                Box::new(Property::Binary("->", Box::new([self.atom(), goal]))),
            ),
        }
    }

    /// Some marking can always be reached again.
    pub fn recoverability(&mut self) -> Property {
        Property::Temporal("AG", Box::new(Property::Temporal("EF", Box::new(self.formula(1, &[])))))
    }

    pub fn bound(&mut self) -> Property {
        Property::Bound(self.tokens())
    }

    pub fn any_bound(&mut self) -> Property {
        Property::Bound(self.count(2))
    }

    fn formula(&mut self, depth: usize, temporal: &[&'static str]) -> Property {
        let operand = |this: &mut Self| this.formula(depth - 1, temporal);
        match self.tape.below(8) {
            _ if depth == 0 => self.atom(),
            0..=2 if !temporal.is_empty() => match self.tape.pick(temporal) {
                paths @ ("A" | "E" | "") => {
                    Property::Until(paths, Box::new([operand(self), operand(self)]))
                }
                operator => Property::Temporal(operator, Box::new(operand(self))),
            },
            3 => Property::Not(Box::new(operand(self))),
            4 | 5 => Property::Binary(
                self.tape.pick(&["&&", "||", "->", "<->"]),
                Box::new([operand(self), operand(self)]),
            ),
            6 if !self.is_colourless => {
                let inner = if temporal.contains(&"G") { &[] } else { temporal };
                let (binder, body) = self.binding(|this| this.formula(depth - 1, inner));
                Property::Binder(self.tape.pick(&["forall", "exists"]), binder, Box::new(body))
            }
            _ => self.atom(),
        }
    }

    fn binding<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (Binder, T) {
        let net = self.net;
        let is_scalar =
            |sort: &SortId| net[*sort].name.is_some() && literal::colours(net, *sort)[0].len() == 1;
        let sort = self.tape.pick(&net.sorts().filter(is_scalar).collect::<Vec<_>>());
        let binder = Binder {
            depth: self.scope.len(),
            size: net[sort].size,
            sort: net.sort_name(sort).into(),
        };
        self.scope.push(literal::colours(net, sort)[0][0].0);
        let body = body(self);
        self.scope.pop();
        (binder, body)
    }

    fn atom(&mut self) -> Property {
        match self.tape.below(12) {
            0..=2 => Property::Counts(
                self.tape.pick(&COMPARISONS),
                self.tokens(),
                Count::Integer(self.tape.below(3) as i64),
            ),
            3..=5 => Property::Counts(self.tape.pick(&COMPARISONS), self.count(2), self.count(1)),
            6 => Property::Deadlock,
            7 if !self.scope.is_empty() => {
                let depth = self.tape.below(self.scope.len());
                let sort = self.scope[depth];
                let variable = Entry {
                    base: Ok(depth),
                    steps: 0,
                    size: self.net[sort].size,
                    text: format!("b{depth}"),
                };
                Property::Colours(self.tape.pick(&COMPARISONS), variable, self.entry(sort))
            }
            8 if self.tape.percent(30) => Property::Truth(self.tape.percent(50)),
            _ => Property::Fireable((0..=self.tape.below(2)).map(|_| self.call()).collect()),
        }
    }

    fn call(&mut self) -> Call {
        let net = self.net;
        let transition = self.tape.pick(&net.transitions().collect::<Vec<_>>());
        let (mut values, mut texts) = (Vec::new(), Vec::new());
        for variable in literal::variables(net, transition) {
            if !self.is_colourless && self.tape.percent(50) {
                let entries = self.entries(net[variable].sort);
                texts.push(format!("{}=({})", net[variable].id, list(&entries)));
                values.push((variable, entries));
            }
        }
        let arguments =
            if texts.is_empty() { String::new() } else { format!("({})", texts.join(", ")) };
        Call { transition, values, text: format!("{}{arguments}", net[transition].id) }
    }

    fn count(&mut self, depth: usize) -> Count {
        match self.tape.below(6) {
            0 if depth > 0 => Count::Plus(
                Box::new(self.count(depth - 1)),
                self.tape.pick(&[1, -1, 2, -3]),
                Box::new(self.count(depth - 1)),
            ),
            1 if depth > 0 && !self.is_colourless => {
                let (binder, body) = self.binding(|this| this.count(depth - 1));
                Count::Sum(binder, Box::new(body))
            }
            2 => Count::Integer(self.tape.below(6) as i64 - 1),
            _ => self.tokens(),
        }
    }

    fn tokens(&mut self) -> Count {
        let place = self.tape.pick(&self.net.places().collect::<Vec<_>>());
        let is_whole = self.is_colourless || self.tape.percent(25);
        let entries = if is_whole { Vec::new() } else { self.entries(self.net[place].sort) };
        Count::Tokens(place, self.net[place].id.clone(), entries)
    }

    fn entries(&mut self, sort: SortId) -> Vec<Option<Entry>> {
        let shape = literal::colours(self.net, sort).remove(0);
        shape
            .into_iter()
            .map(|(scalar, _)| self.tape.percent(75).then(|| self.entry(scalar)))
            .collect()
    }

    fn entry(&mut self, sort: SortId) -> Entry {
        let depths: Vec<_> =
            (0..self.scope.len()).filter(|&depth| self.scope[depth] == sort).collect();
        let (size, steps) = (self.net[sort].size, self.tape.pick(&[0, 0, 1, -1, 2]));
        if !depths.is_empty() && self.tape.percent(80) {
            let depth = self.tape.pick(&depths);
            return Entry { base: Ok(depth), steps, size, text: format!("b{depth}") };
        }
        let value = self.tape.below(size as usize) as u64;
        let text = match &self.net[sort].kind {
            SortKind::Enumeration(names) => names.get(value).unwrap().to_owned(),
            SortKind::Partition(partition) => partition.elements.get(value).unwrap().to_owned(),
            SortKind::Series(series) => format!("{}{value}", series[0].prefix),
            SortKind::Range(first, _) => (first + value as i64).to_string(),
            SortKind::Bool => (value == 1).to_string(),
            _ => "dot".to_owned(),
        };
        Entry { base: Err(value), steps, size, text }
    }
}

fn list(entries: &[Option<Entry>]) -> String {
    let texts = entries.iter().map(|entry| entry.as_ref().map_or("_".to_owned(), Entry::to_string));
    texts.collect::<Vec<_>>().join(", ")
}

impl Display for Entry {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let step = if self.steps < 0 { "--" } else { "++" };
        write!(f, "{}{}", self.text, step.repeat(self.steps.unsigned_abs() as usize))
    }
}

impl Display for Count {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(f, "{value}"),
            Self::Tokens(_, id, entries) if entries.is_empty() => write!(f, "{id}"),
            Self::Tokens(_, id, entries) => write!(f, "{id}({})", list(entries)),
            Self::Plus(first, 1, second) => write!(f, "{first} + {second}"),
            Self::Plus(first, -1, second) => write!(f, "{first} - ({second})"),
            Self::Plus(first, factor, second) => write!(f, "{first} + {factor} * ({second})"),
            Self::Sum(Binder { depth, sort, .. }, body) => {
                write!(f, "(sum b{depth} in {sort}: {body})")
            }
        }
    }
}

impl Display for Property {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truth(truth) => write!(f, "{truth}"),
            Self::Deadlock => write!(f, "deadlock"),
            Self::Fireable(calls) => write!(
                f,
                "fireable({})",
                calls.iter().map(|it| &*it.text).collect::<Vec<_>>().join(", ")
            ),
            Self::Counts(how, left, right) => write!(f, "{left} {how} {right}"),
            Self::Colours(how, left, right) => write!(f, "{left} {how} {right}"),
            Self::Not(operand) => write!(f, "!({operand})"),
            Self::Binary(symbol, both) => write!(f, "({} {symbol} {})", both[0], both[1]),
            Self::Binder(word, Binder { depth, sort, .. }, body) => {
                write!(f, "({word} b{depth} in {sort}: {body})")
            }
            Self::Temporal(operator, operand) => write!(f, "{operator}({operand})"),
            Self::Until(paths, both) => write!(f, "{paths}({} U {})", both[0], both[1]),
            Self::Bound(count) => write!(f, "bound({count})"),
        }
    }
}

impl Property {
    pub fn is_of_a_marking(&self) -> bool {
        match self {
            Self::Temporal(..) | Self::Until(..) | Self::Bound(_) => false,
            Self::Not(operand) | Self::Binder(_, _, operand) => operand.is_of_a_marking(),
            Self::Binary(_, both) => both.iter().all(Self::is_of_a_marking),
            _ => true,
        }
    }
}
