//! A property, or a condition on one marking, in the language of properties.

use super::claim::{Ask, Claim, Firing, Junction, Quantifier, Temporal};
use super::count::{Colour, Count, Entry, Selection};
use crate::compiled;
use crate::hlnet::{Comparison, Net, Node, SortId};

/// A longer list of operands ends in `...`.
const MOST_OPERANDS: usize = 6;

pub(crate) fn condition_text(claim: &Claim, net: &Net) -> String {
    Writer { net, is_exact: false }.claim(claim, true, 0)
}

pub(crate) fn selection_text(selection: &Selection, net: &Net) -> String {
    Writer { net, is_exact: false }.selection(selection)
}

/// In full, and with ids, so that it can be read again.
pub(crate) fn property_text(ask: &Ask, net: &Net) -> String {
    let writer = Writer { net, is_exact: true };
    match ask {
        Ask::Ctl(claim) | Ask::Ltl(Quantifier::All, claim) => writer.claim(claim, true, 0),
        Ask::Ltl(Quantifier::Some, claim) => format!("E({})", writer.claim(claim, true, 0)),
        Ask::Bound(count) if count.is_list() => format!("bound({})", writer.side(count, 1)),
        Ask::Bound(count) => {
            format!("bound({} - ({}))", writer.side(count, 1), writer.side(count, -1))
        }
        Ask::StateSpace => "StateSpace".to_owned(),
    }
}

/// As a property must write it.
pub(crate) fn quoted(name: &str) -> String {
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !matches!(name, "true" | "false" | "deadlock" | "initial");
    if is_word {
        name.to_owned()
    } else {
        format!("\"{}\"", name.replace('\\', r"\\").replace('"', "\\\""))
    }
}

struct Writer<'n> {
    net: &'n Net,
    is_exact: bool,
}

impl Writer<'_> {
    fn listed(&self, texts: impl Iterator<Item = String>, separator: &str) -> String {
        let most = if self.is_exact { usize::MAX - 1 } else { MOST_OPERANDS };
        let mut texts: Vec<_> = texts.take(most + 1).collect();
        if let Some(last) = texts.get_mut(most) {
            "...".clone_into(last);
        }
        texts.join(separator)
    }

    fn name(&self, node: Node) -> String {
        if self.is_exact { quoted(self.net.id_of(node)) } else { self.net.name_of(node).to_owned() }
    }

    /// `claim` if `truth`, and else its negation. `binders` stand around it.
    fn claim(&self, claim: &Claim, truth: bool, binders: usize) -> String {
        let not = if truth { "" } else { "!" };
        let operand = |operand: &Claim, truth| match self.claim(operand, truth, binders) {
            text if text.contains(['&', '|', ':']) || text.contains("<->") => format!("({text})"),
            text => text,
        };
        match claim {
            Claim::Truth(value) => (*value == truth).to_string(),
            Claim::Deadlock => format!("{not}deadlock"),
            Claim::Fireable(firings) => {
                format!(
                    "{not}fireable({})",
                    self.listed(firings.iter().map(|it| self.firing(it)), ", ")
                )
            }
            Claim::AtMost(count) => self.comparison(count, if truth { "<=" } else { ">" }),
            Claim::Colours(how, left, right) => {
                format!("{not}({} {} {})", self.colour(*left), symbol(*how), self.colour(*right))
            }
            Claim::Not(inner) => self.claim(inner, !truth, binders),
            Claim::Joined(junction, operands) => match &operands[..] {
                [] => (junction.neutral() == truth).to_string(),
                [Claim::AtMost(count), Claim::AtMost(opposite)]
                    if *junction == Junction::All
                        && count.clone().times(-1).as_ref() == Some(opposite) =>
                {
                    self.comparison(count, if truth { "==" } else { "!=" })
                }
                _ => {
                    let separator =
                        if junction.when(truth) == Junction::All { " && " } else { " || " };
                    self.listed(operands.iter().map(|it| operand(it, truth)), separator)
                }
            },
            Claim::Same(both) => {
                format!("{} <-> {}", operand(&both[0], true), operand(&both[1], truth))
            }
            Claim::Over(junction, domain, body) => format!(
                "{} x{} in {}: {}",
                if junction.when(truth) == Junction::All { "forall" } else { "exists" },
                binders + 1,
                self.net.sort_name(domain.sort),
                self.claim(body, truth, binders + 1)
            ),
            Claim::Paths(quantifier, path) => {
                let letter = if *quantifier == Quantifier::All { 'A' } else { 'E' };
                format!("{not}{letter}{}", self.claim(path, true, binders))
            }
            Claim::Temporal(operator, inner) => {
                let letter = match operator {
                    Temporal::Next => 'X',
                    Temporal::Finally => 'F',
                    Temporal::Globally => 'G',
                };
                format!("{not}{letter}({})", self.claim(inner, true, binders))
            }
            Claim::Until(both) => {
                format!("{not}({} U {})", operand(&both[0], true), operand(&both[1], true))
            }
        }
    }

    /// The terms that have this sign, without it.
    fn side(&self, Count { terms, constant }: &Count, sign: i64) -> String {
        let term = |(factor, selection): &(i64, Selection)| match factor.abs() {
            1 => self.selection(selection),
            factor => format!("{factor} * {}", self.selection(selection)),
        };
        let own = terms.iter().filter(move |it| it.0.signum() == sign).map(term);
        let number = (constant.signum() == sign).then(|| constant.abs().to_string());
        Some(self.listed(own.chain(number), " + "))
            .filter(|it| !it.is_empty())
            .unwrap_or("0".to_owned())
    }

    /// `count how 0`, with no negative term, and with the tokens on the left.
    fn comparison(&self, count: &Count, how: &str) -> String {
        let (terms, side) = (&count.terms, |sign| self.side(count, sign));
        let has_tokens_on_the_left = terms.iter().any(|term| term.0 > 0);
        let (left, right) =
            if has_tokens_on_the_left { (side(1), side(-1)) } else { (side(-1), side(1)) };
        match (has_tokens_on_the_left, how, &*right) {
            (false, "<=", "1") | (true, ">", "0") if terms.len() == 1 => left,
            (false, ">", "1") => format!("{left} == 0"),
            (false, "<=", _) => format!("{left} >= {right}"),
            (false, ">", _) => format!("{left} < {right}"),
            _ => format!("{left} {how} {right}"),
        }
    }

    fn selection(&self, selection: &Selection) -> String {
        let (name, shape) =
            (self.name(Node::Place(selection.place)), self.net.shape(selection.place));
        let word = |position: usize| match selection.entries.get(position) {
            Some(Entry::Is(colour)) => self.colour(*colour),
            Some(Entry::Follows { position, shift }) => format!("#{}+{shift}", position + 1),
            Some(Entry::Any) | None => "_".to_owned(),
        };
        if selection.is_whole() {
            return name;
        }
        format!("{name}({})", Vec::from_iter((0..shape.len()).map(word)).join(", "))
    }

    fn firing(&self, Firing { transition, fixed }: &Firing) -> String {
        let name = self.name(Node::Transition(*transition));
        let value = |&(_, own): &(SortId, Option<compiled::Var>)| {
            fixed.iter().find(|it| Some(it.0) == own).map(|it| self.colour(it.1))
        };
        let mut values = Vec::new();
        for split in compiled::variables_by_name(self.net, *transition) {
            let words: Vec<_> = split.components.iter().map(value).collect();
            if words.iter().any(Option::is_some) {
                let words = Vec::from_iter(words.iter().map(|it| it.as_deref().unwrap_or("_")));
                let value = if let [only] = words[..] {
                    only.to_owned()
                } else {
                    format!("({})", words.join(", "))
                };
                values.push(format!("{}={value}", self.net[split.variable].name));
            }
        }
        if values.is_empty() { name } else { format!("{name}({})", values.join(", ")) }
    }

    fn colour(&self, Colour { binder, shift, domain }: Colour) -> String {
        let Some(binder) = binder else {
            return self.net.colour_name(domain.sort, shift).into_owned();
        };
        let (step, count) =
            if shift <= domain.size / 2 { ("++", shift) } else { ("--", domain.size - shift) };
        format!("x{}{}", binder + 1, step.repeat(count as usize))
    }
}

fn symbol(how: Comparison) -> &'static str {
    match how {
        Comparison::Equal => "==",
        Comparison::NotEqual => "!=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}
