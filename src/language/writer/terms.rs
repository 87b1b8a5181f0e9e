//! Terms in our language.

use std::collections::BTreeMap;

use super::names::{Names, quoted};
use crate::hlnet::{
    Arc, Class, Comparison, Net, OpenSeries, Operator, PlaceId, SortId, Term, VariableId,
};
use crate::language::reader::{BUILTINS, Builtin};

/// So many consecutive colours are written by their ends.
const SHORTEST_SPAN: usize = 4;

pub(super) struct Terms<'t> {
    pub net: &'t Net,
    pub names: &'t Names<'t>,
    pub variables: BTreeMap<VariableId, String>,
}

/// How tightly a text binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Implication,
    Or,
    And,
    Comparison,
    Span,
    Sum,
    Product,
    Step,
    Atom,
}

struct Text(String, Level);

impl Text {
    fn at(self, least: Level) -> String {
        if self.1 < least { format!("({})", self.0) } else { self.0 }
    }
}

/// Without the operators that have one operand and do nothing, and without a step that is taken back.
pub(super) fn bare(term: &Term) -> &Term {
    match term {
        Term::Tuple(one)
        | Term::Add(one)
        | Term::Subtract(one)
        | Term::And(one)
        | Term::Or(one)
        | Term::Arithmetic(_, one)
            if one.len() == 1 =>
        {
            bare(&one[0])
        }
        Term::Times(count, tokens) if **count == Term::Number(1) => bare(tokens),
        Term::Successor(inner) | Term::Predecessor(inner) => match (term, bare(inner)) {
            (Term::Successor(_), Term::Predecessor(same))
            | (Term::Predecessor(_), Term::Successor(same)) => bare(same),
            _ => term,
        },
        _ => term,
    }
}

/// Whether a reader sees its sort without help.
fn is_anchored(term: &Term) -> bool {
    match bare(term) {
        Term::Successor(inner) | Term::Predecessor(inner) => is_anchored(inner),
        other => matches!(other, Term::Variable(_) | Term::Component(..)),
    }
}

fn summands(term: &Term) -> Vec<&Term> {
    match bare(term) {
        Term::Add(operands) => operands.iter().flat_map(summands).collect(),
        other => vec![other],
    }
}

impl Terms<'_> {
    /// The items of a list of arcs.
    pub fn arc(&self, place: PlaceId, term: &Term) -> Vec<String> {
        summands(term).into_iter().map(|it| self.one_arc(place, it)).collect()
    }

    fn one_arc(&self, place: PlaceId, term: &Term) -> String {
        let id = quoted(&self.net[place].id);
        match bare(term) {
            // Two counts in a row would be read as one.
            Term::Times(count, tokens) if matches!(bare(tokens), Term::Times(..)) => {
                format!("{}*{id}({})", self.count(count), self.tokens(tokens, true))
            }
            Term::Times(count, tokens) => {
                format!("{}*{}", self.count(count), self.one_arc(place, tokens))
            }
            Term::Constant(SortId::DOT, _) => id,
            Term::Tuple(parts) if !self.is_everything(term) => {
                format!("{id}({})", self.entries(parts, true))
            }
            other => format!("{id}({})", self.tokens(other, true)),
        }
    }

    pub fn in_braces(&self, place: PlaceId, term: &Term) -> String {
        format!("{}({{{{{}}}}})", quoted(&self.net[place].id), self.items(term, true).join(", "))
    }

    pub fn inhibitor(&self, arc: &Arc) -> String {
        match arc.total() {
            Some(total) => self.one_arc(arc.place, &Term::DOT.times(total)),
            None => self.one_arc(arc.place, &arc.inscription),
        }
    }

    pub fn marking(&self, term: &Term, shape: &[SortId]) -> Vec<String> {
        let colour =
            |term: &Term| if let Term::Constant(_, colour) = *term { Some(colour) } else { None };
        match (
            bare(term),
            shape,
            summands(term).into_iter().map(colour).collect::<Option<Vec<_>>>(),
        ) {
            (_, [SortId::DOT], Some(dots)) => vec![dots.len().to_string()],
            (Term::Times(count, tokens), ..) if *bare(tokens) == Term::DOT => {
                vec![self.number(count).0]
            }
            (_, &[sort], Some(colours)) if !self.net.labels.open_series.contains_key(&sort) => {
                self.colours(sort, &colours)
            }
            _ => self.items(term, true),
        }
    }

    /// One token of each.
    pub fn colours(&self, sort: SortId, colours: &[u64]) -> Vec<String> {
        let (shape, radix) = (&self.net[sort].components, &self.net[sort].radix);
        if colours.iter().copied().eq(0..self.net[sort].size) {
            return vec!["all".to_owned()];
        }
        let one = |&colour: &u64| {
            let parts =
                shape.iter().zip(radix.split(colour)).map(|(&sort, it)| Term::Constant(sort, it));
            self.tokens(&Term::Tuple(parts.collect()), true)
        };
        let run = |run: &[u64]| match run {
            [first, .., last] if run.len() >= SHORTEST_SPAN && shape.len() == 1 => {
                vec![format!("{}..{}", one(first), one(last))]
            }
            _ => run.iter().map(one).collect(),
        };
        colours.chunk_by(|a, b| a + 1 == *b).flat_map(run).collect()
    }

    pub fn series(&self, (series, ends): &OpenSeries) -> String {
        let own = series
            .numbers
            .as_ref()
            .map(|it| [*it.start(), *it.end()].map(|it| Term::Number(it as i64)));
        match ends.as_ref().or(own.as_ref()) {
            Some([first, last]) => format!(
                "{}{{{}..{}}}",
                quoted(&series.prefix),
                self.number(first).0,
                self.number(last).0
            ),
            None => quoted(&series.prefix),
        }
    }

    pub fn guard(&self, term: &Term) -> String {
        self.text(term, true).0
    }

    /// `is_known` says whether its position tells its sort.
    pub fn tokens(&self, term: &Term, is_known: bool) -> String {
        self.text(term, is_known).0
    }

    fn items(&self, term: &Term, is_known: bool) -> Vec<String> {
        summands(term).into_iter().map(|it| self.item(it, is_known)).collect()
    }

    fn item(&self, term: &Term, is_known: bool) -> String {
        match bare(term) {
            Term::Empty(SortId::DOT) if !is_known => "0*dot".to_owned(),
            Term::Times(count, tokens) => {
                format!("{}*{}", self.count(count), self.text(tokens, is_known).at(Level::Step))
            }
            other => self.text(other, is_known).at(Level::Span),
        }
    }

    fn count(&self, count: &Term) -> String {
        match bare(count) {
            // A negative count in digits is refused, even where it is never used.
            Term::ValueOf(colour) => self.text(colour, false).at(Level::Step),
            other => self.number(other).at(Level::Step),
        }
    }

    fn entries(&self, parts: &[Term], is_known: bool) -> String {
        // Only the last entry can stand for several components without naming their sorts.
        let entry = |part: &Term| self.tokens(part, is_known && self.net.shape_of(part).len() == 1);
        Vec::from_iter(parts.iter().map(entry)).join(", ")
    }

    fn is_everything(&self, term: &Term) -> bool {
        match bare(term) {
            Term::Tuple(parts) => parts.iter().all(|part| self.is_everything(part)),
            other => matches!(other, Term::All(_)),
        }
    }

    fn cast(&self, sort: SortId, text: String, is_known: bool) -> Text {
        Text(
            if is_known { text } else { format!("{}({text})", self.names.sort(sort)) },
            Level::Atom,
        )
    }

    /// `all` or `none`, of these components.
    fn whole(&self, word: &str, term: &Term, is_known: bool) -> Text {
        let part = |&sort: &SortId| match sort {
            SortId::DOT if word == "all" => "dot".to_owned(),
            SortId::DOT => "{0*dot}".to_owned(),
            _ => self.cast(sort, word.to_owned(), false).0,
        };
        let shape = self.net.shape_of(term);
        let parts = Vec::from_iter(shape.iter().map(part)).join(", ");
        Text(
            if is_known {
                word.to_owned()
            } else if shape.len() == 1 {
                parts
            } else {
                format!("({parts})")
            },
            Level::Atom,
        )
    }

    fn constant(&self, sort: SortId, colour: u64, is_known: bool) -> Text {
        let name = self.net.colour_name(sort, colour);
        if let Some(end) = self.open_end(sort, colour).filter(|_| self.names.parameters.names_ends)
        {
            return self.cast(sort, end, is_known);
        }
        match self.net[sort].components[0] {
            SortId::DOT | SortId::BOOL => Text(name.into_owned(), Level::Atom),
            range if self.net.range_start(&[range]).is_some() => {
                self.cast(range, name.into_owned(), is_known)
            }
            scalar => self.cast(scalar, quoted(&name), is_known || self.names.uses(&name) == 1),
        }
    }

    /// The colour as the last of a series whose length depends on a parameter.
    fn open_end(&self, sort: SortId, colour: u64) -> Option<String> {
        let mut end = 0;
        self.net.labels.open_series.get(&sort)?.iter().find_map(|(series, ends)| {
            end += series.len();
            let last = ends
                .as_ref()
                .map(|it| &it[1])
                .filter(|it| colour + 1 == end && !matches!(it, Term::Number(_)))?;
            Some(format!("{}{{{}}}", quoted(&series.prefix), self.number(last).0))
        })
    }

    fn call(&self, builtin: Builtin, arguments: impl IntoIterator<Item = String>) -> Text {
        let name = BUILTINS.iter().find(|it| it.1 == builtin).map_or("", |it| it.0);
        Text(format!("{name}({})", Vec::from_iter(arguments).join(", ")), Level::Atom)
    }

    /// Two of one sort, with no position to tell it.
    fn pair(&self, left: &Term, right: &Term) -> [String; 2] {
        let one = |own: &Term, other| {
            let is_element = own.walk().any(|it| matches!(it.0, Term::Members(..)));
            self.text(own, is_anchored(other) && !is_element).at(Level::Sum)
        };
        [one(left, right), one(right, left)]
    }

    fn infix(&self, operands: &[Term], symbol: &str, level: Level, inner: Level) -> Text {
        Text(
            Vec::from_iter(operands.iter().map(|it| self.text(it, true).at(inner))).join(symbol),
            level,
        )
    }

    /// On integers `-` is arithmetic, unless an operand is plainly a multiset.
    fn operand(&self, term: &Term, is_known: bool) -> String {
        let is_number = bare(term).class() == Class::Colour
            && self.net.range_start(&self.net.shape_of(term)).is_some();
        let text = self.text(term, is_known);
        if is_number { format!("{{{}}}", text.0) } else { text.at(Level::Step) }
    }

    fn text(&self, term: &Term, is_known: bool) -> Text {
        match bare(term) {
            number if number.is_number() => self.number(number),
            Term::Constant(sort, colour) => self.constant(*sort, *colour, is_known),
            Term::Members(partition, element) => self.constant(*partition, *element, false),
            Term::Variable(variable) => Text(self.variables[variable].clone(), Level::Atom),
            Term::Component(position, _) => Text(format!("@{}", position + 1), Level::Atom),
            Term::Successor(colour) => self.stepped(colour, "++", is_known),
            Term::Predecessor(colour) => self.stepped(colour, "--", is_known),
            everything if self.is_everything(everything) => self.whole("all", everything, is_known),
            empty @ Term::Empty(_) => self.whole("none", empty, is_known),
            Term::Tuple(parts) => Text(format!("({})", self.entries(parts, is_known)), Level::Atom),
            Term::ElementOf(partition, colour) => {
                self.cast(*partition, self.tokens(colour, false), false)
            }
            &Term::Stretch(sort, first, last)
                if first == last && self.open_end(sort, last).is_none() =>
            {
                self.constant(sort, first, is_known)
            }
            &Term::Stretch(sort, first, last) => {
                let [first, own] = [first, last].map(|it| self.constant(sort, it, is_known).0);
                Text(format!("{first}..{}", self.open_end(sort, last).unwrap_or(own)), Level::Span)
            }
            sum @ (Term::Add(_) | Term::Times(..)) => {
                Text(format!("{{{}}}", self.items(sum, is_known).join(", ")), Level::Atom)
            }
            Term::Subtract(all) => Text(
                Vec::from_iter(all.iter().map(|it| self.operand(it, is_known))).join(" - "),
                Level::Sum,
            ),
            Term::Difference(whole, part) => {
                self.call(Builtin::Without, [whole, part].map(|it| self.tokens(it, is_known)))
            }
            Term::Filter(tokens, condition) => Text(
                format!(
                    "{}[{}]",
                    self.text(tokens, is_known).at(Level::Atom),
                    self.guard(condition)
                ),
                Level::Step,
            ),
            other => self.condition(other),
        }
    }

    fn stepped(&self, colour: &Term, steps: &str, is_known: bool) -> Text {
        Text(self.text(colour, is_known).at(Level::Step) + steps, Level::Step)
    }

    fn condition(&self, term: &Term) -> Text {
        match term {
            Term::And(all) => self.infix(all, " && ", Level::And, Level::Comparison),
            Term::Or(all) => self.infix(all, " || ", Level::Or, Level::And),
            Term::Imply(premise, conclusion) => {
                let [premise, conclusion] =
                    [premise, conclusion].map(|it| self.text(it, true).at(Level::Or));
                Text(format!("{premise} -> {conclusion}"), Level::Implication)
            }
            Term::Not(operand) => {
                Text(format!("!{}", self.text(operand, true).at(Level::Atom)), Level::Comparison)
            }
            Term::Contains(whole, part) => self.call(Builtin::Contains, self.pair(whole, part)),
            Term::Compare(how, left, right) => {
                let ([left, right], symbol) = (
                    self.pair(left, right),
                    if *how == Comparison::Equal { "==" } else { how.symbol() },
                );
                Text(format!("{left} {symbol} {right}"), Level::Comparison)
            }
            _ => unreachable!("every other term is a colour, tokens or a number"),
        }
    }

    fn number(&self, term: &Term) -> Text {
        let (term, parameters) = (bare(term), &self.names.parameters.values);
        if let Some(number) = term.as_parameter(parameters.len()) {
            return Text(quoted(&parameters[number].0), Level::Atom);
        }
        let operands = || term.operands().map(|it| self.number(it).0);
        let infix = |symbol: &str, level, later| {
            let texts = term
                .operands()
                .enumerate()
                .map(|(at, it)| self.number(it).at(if at == 0 { level } else { later }));
            Text(Vec::from_iter(texts).join(symbol), level)
        };
        match term {
            Term::Number(value) => {
                Text(value.to_string(), if *value < 0 { Level::Sum } else { Level::Atom })
            }
            Term::Arithmetic(Operator::Plus, _) => infix(" + ", Level::Sum, Level::Product),
            Term::Arithmetic(Operator::Minus, _) => infix(" - ", Level::Sum, Level::Product),
            Term::Arithmetic(Operator::Multiply, _) => infix(" * ", Level::Product, Level::Step),
            Term::Arithmetic(Operator::Divide, _) => infix(" / ", Level::Product, Level::Step),
            Term::Arithmetic(Operator::Modulo, _) => infix(" mod ", Level::Product, Level::Step),
            Term::Arithmetic(operator, _) => self.call(Builtin::Binary(*operator), operands()),
            Term::Function(function, _) => self.call(Builtin::Unary(*function), operands()),
            Term::If(parts) => self.call(
                Builtin::Choose,
                [self.guard(&parts[0]), self.number(&parts[1]).0, self.number(&parts[2]).0],
            ),
            Term::Position(colour) => self.call(Builtin::Position, [self.tokens(colour, false)]),
            Term::Cardinality(tokens) => self.call(Builtin::Card, [self.tokens(tokens, false)]),
            Term::CardinalityOf(tokens, colour) => {
                self.call(Builtin::Count, self.pair(tokens, colour))
            }
            Term::ValueOf(colour) => self.text(colour, matches!(bare(colour), Term::Constant(..))),
            colour => self.text(colour, false),
        }
    }
}
