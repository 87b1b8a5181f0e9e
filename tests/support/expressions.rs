//! Random expressions of GreatSPN's language. Each comes with its meaning, by the definition.
//!
//! `C` is circular with three colours. `D` is `{a} is Low + d{1..3} is High`, and does not wrap.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::random::Tape;

pub const SIZES: [usize; 2] = [3, 4];
pub const COLOURS: [&[&str]; 2] = [&["c1", "c2", "c3"], &["a", "d1", "d2", "d3"]];
pub const VARIABLES: [&str; 2] = ["x", "u"];

/// For each class, the value of its variable, and the component of the token that is being tested.
#[derive(Clone, Copy, Default)]
pub struct Binding {
    pub variables: [usize; 2],
    tested: [usize; 2],
    /// Of the place `Q`, which rates may count.
    pub tokens: i64,
}

impl Binding {
    pub fn of(variables: [usize; 2]) -> Self {
        Self { variables, ..Self::default() }
    }
}

/// The meaning is `None` where there is no value.
pub struct Expression<T> {
    pub text: String,
    meaning: Meaning<T>,
}

type Meaning<T> = Rc<dyn Fn(Binding) -> Option<T>>;

/// Signed weights of the tuples of `C * D`.
pub type Weights = BTreeMap<[usize; 2], i64>;

impl<T> Expression<T> {
    fn new(text: impl Into<String>, meaning: impl Fn(Binding) -> Option<T> + 'static) -> Self {
        Self { text: text.into(), meaning: Rc::new(meaning) }
    }

    pub fn at(&self, binding: Binding) -> Option<T> {
        (self.meaning)(binding)
    }
}

pub struct Generator<'t> {
    tape: &'t mut Tape,
    is_in_filter: bool,
    /// Which variables have been written.
    pub written: [bool; 2],
}

fn compare<T: PartialOrd>(word: &str, a: T, b: T) -> bool {
    match word {
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        _ => a >= b,
    }
}

fn calculate(word: &str, a: i64, b: i64) -> Option<i64> {
    match word {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => a.checked_div(b),
        "Mod" => a.checked_rem(b),
        "Min" => Some(a.min(b)),
        _ => Some(a.max(b)),
    }
}

impl<'t> Generator<'t> {
    pub fn new(tape: &'t mut Tape) -> Self {
        Self { tape, is_in_filter: false, written: [false; 2] }
    }

    fn colour(&mut self, class: usize) -> Expression<usize> {
        let base = match self.tape.below(if self.is_in_filter { 6 } else { 3 }) {
            0 => {
                let colour = self.tape.below(SIZES[class]);
                Expression::new(COLOURS[class][colour], move |_| Some(colour))
            }
            1 | 2 => {
                self.written[class] = true;
                Expression::new(VARIABLES[class], move |at| Some(at.variables[class]))
            }
            _ => Expression::new(["@C", "@[1]"][class], move |at| Some(at.tested[class])),
        };
        if class == 1 || !self.tape.percent(30) {
            return base;
        }
        let (word, shift) = self.tape.pick(&[("++", 1), ("--", 2), ("++++", 2), ("--++", 0)]);
        Expression::new(format!("{}{word}", base.text), move |at| Some((base.at(at)? + shift) % 3))
    }

    /// Chains are long now and then, since those are lowered in another way.
    fn length(&mut self) -> usize {
        if self.tape.percent(6) { 24 } else { self.tape.below(3) }
    }

    pub fn integer(&mut self, depth: usize) -> Expression<i64> {
        match self.tape.below(if depth == 0 { 4 } else { 12 }) {
            0 | 1 => {
                let value = self.tape.pick(&[1, 2, 3, 0, 7]);
                Expression::new(value.to_string(), move |_| Some(value))
            }
            2 | 3 => {
                let class = self.tape.below(2);
                let colour = self.colour(class);
                Expression::new(format!("CN[{}]", colour.text), move |at| {
                    Some(colour.at(at)? as i64 + 1)
                })
            }
            4..=6 => {
                let (words, length) =
                    (self.tape.pick(&[["+", "-"], ["+", "-"], ["*", "/"]]), 1 + self.length());
                let inner = if length > 3 { 0 } else { depth - 1 };
                let mut chain = self.integer(depth - 1);
                for _ in 0..length.min(if words[0] == "*" { 3 } else { length }) {
                    let (word, right) = (self.tape.pick(&words), self.integer(inner));
                    let text = format!("{} {word} {}", chain.text, right.text);
                    chain = Expression::new(text, move |at| {
                        calculate(word, chain.at(at)?, right.at(at)?)
                    });
                }
                Expression { text: format!("({})", chain.text), ..chain }
            }
            7 => {
                let (word, a, b) = (
                    self.tape.pick(&["Mod", "Min", "Max"]),
                    self.integer(depth - 1),
                    self.integer(depth - 1),
                );
                Expression::new(format!("{word}[{}, {}]", a.text, b.text), move |at| {
                    calculate(word, a.at(at)?, b.at(at)?)
                })
            }
            8 | 9 => {
                let (test, a, b) =
                    (self.condition(depth - 1), self.integer(depth - 1), self.integer(depth - 1));
                let text = match self.tape.percent(30) {
                    true => format!("when {} : {} ; ever {} ;", test.text, a.text, b.text),
                    false => format!("If[{}, {}, {}]", test.text, a.text, b.text),
                };
                Expression::new(text, move |at| if test.at(at)? { a.at(at) } else { b.at(at) })
            }
            10 => {
                let (dividend, divisor) =
                    (self.tape.pick(&[7, 6, 1]), self.tape.pick(&[2i64, 3, 4, 0]));
                let (word, up) =
                    self.tape.pick(&[("Floor", 0), ("Ceil", divisor - 1), ("Round", divisor / 2)]);
                Expression::new(format!("{word}[{dividend} / {divisor}]"), move |_| {
                    (dividend + up).checked_div(divisor)
                })
            }
            _ => {
                let tokens = self.sum(depth - 1);
                Expression::new(format!("Card[{}]", tokens.text), move |at| {
                    Some(tokens.at(at)?.values().sum())
                })
            }
        }
    }

    pub fn condition(&mut self, depth: usize) -> Expression<bool> {
        let (word, class) =
            (self.tape.pick(&["==", "!=", "<", "<=", ">", ">="]), self.tape.below(2));
        match self.tape.below(if depth == 0 { 6 } else { 10 }) {
            0 | 1 => {
                let (a, b) = (self.colour(class), self.colour(class));
                Expression::new(format!("{} {word} {}", a.text, b.text), move |at| {
                    Some(compare(word, a.at(at)?, b.at(at)?))
                })
            }
            2 => {
                // A step off the end makes the comparison false.
                let (a, b) = (self.colour(1), self.colour(1));
                let text = format!("{}++ {word} {}", a.text, b.text);
                Expression::new(text, move |at| {
                    Some(a.at(at)? < 3 && compare(word, a.at(at)? + 1, b.at(at)?))
                })
            }
            3 => {
                let (colour, set, is_in) =
                    (self.colour(class), self.set(class), self.tape.percent(50));
                let text =
                    format!("{} {}in {}", colour.text, if is_in { "" } else { "!" }, set.text);
                Expression::new(text, move |at| {
                    Some(set.at(at)?.contains(&colour.at(at)?) == is_in)
                })
            }
            4..=6 => {
                let (a, b) = (self.integer(depth), self.integer(depth.saturating_sub(1)));
                Expression::new(format!("{} {word} {}", a.text, b.text), move |at| {
                    Some(compare(word, a.at(at)?, b.at(at)?))
                })
            }
            7 => {
                let inner = self.condition(depth - 1);
                Expression::new(format!("!({})", inner.text), move |at| {
                    inner.at(at).map(|truth| !truth)
                })
            }
            _ => {
                let (a, b) = (self.condition(depth - 1), self.condition(depth - 1));
                let (word, deciding) = self.tape.pick(&[
                    ("&&", [false, false]),
                    ("||", [true, true]),
                    ("->", [false, true]),
                ]);
                Expression::new(format!("({} {word} {})", a.text, b.text), move |at| {
                    match [a.at(at), b.at(at)] {
                        [left, right]
                            if left == Some(deciding[0]) || right == Some(deciding[1]) =>
                        {
                            Some(deciding[1])
                        }
                        [left, right] => left.and(right).map(|_| !deciding[1]),
                    }
                })
            }
        }
    }

    /// A rate that GreatSPN reads as it looks. `k` is the constant 0.25.
    pub fn real(&mut self, depth: usize) -> Expression<f64> {
        match self.tape.below(if depth == 0 { 5 } else { 12 }) {
            0 | 1 => {
                let (text, value) = self.tape.pick(&[
                    ("1.5", 1.5),
                    ("k", 0.25),
                    (".5", 0.5),
                    ("3.0e-7", 3e-7),
                    ("0.0", 0.0),
                ]);
                Expression::new(text, move |_| Some(value))
            }
            2 | 3 => {
                let class = self.tape.below(2);
                let colour = self.colour(class);
                Expression::new(format!("(CN[{}] / 2.0)", colour.text), move |at| {
                    Some((colour.at(at)? + 1) as f64 / 2.0)
                })
            }
            4 => Expression::new("(1 + 0.5 * #Q)", |at| Some(1.0 + 0.5 * at.tokens as f64)),
            5..=7 => {
                let (words, [a, b, c]) = (
                    self.tape.pick(&[["+", "*"], ["-", "*"], ["*", "+"], ["/", "+"]]),
                    [(); 3].map(|()| self.real(depth - 1)),
                );
                Expression::new(
                    format!("({} {} {} {} {})", a.text, words[0], b.text, words[1], c.text),
                    move |at| {
                        let (a, b, c) = (a.at(at)?, b.at(at)?, c.at(at)?);
                        Some(match words[0] {
                            "+" => a + b * c,
                            "-" => a - b * c,
                            "*" => a * b + c,
                            _ => a / b + c,
                        })
                    },
                )
            }
            8 => {
                let inner = self.real(depth - 1);
                Expression::new(format!("Sqrt[{}]", inner.text), move |at| {
                    Some(inner.at(at)?.sqrt())
                })
            }
            9 => {
                // Whichever branch is left, this must not become a division of integers.
                let (test, other) = (self.condition(0), self.real(depth - 1));
                Expression::new(
                    format!("(#Q / If[{}, #Q + 1, {}])", test.text, other.text),
                    move |at| {
                        Some(
                            at.tokens as f64
                                / if test.at(at)? {
                                    at.tokens as f64 + 1.0
                                } else {
                                    other.at(at)?
                                },
                        )
                    },
                )
            }
            _ => {
                let (test, a, b) =
                    (self.condition(depth - 1), self.real(depth - 1), self.real(depth - 1));
                let test = match self.tape.percent(30) {
                    true => Expression::new(format!("#Q != 2 && {}", test.text), move |at| {
                        Some(test.at(at)? && at.tokens != 2)
                    }),
                    false => test,
                };
                Expression::new(format!("If[{}, {}, {}]", test.text, a.text, b.text), move |at| {
                    if test.at(at)? { a.at(at) } else { b.at(at) }
                })
            }
        }
    }

    fn simple_set(&mut self, class: usize) -> Expression<BTreeSet<usize>> {
        match self.tape.below(6) {
            0..=2 => {
                let colour = self.colour(class);
                Expression::new(colour.text.clone(), move |at| Some([colour.at(at)?].into()))
            }
            3 if class == 1 => Expression::new("High", |_| Some((1..4).collect())),
            4 if class == 1 => {
                let colour = self.colour(class);
                let members = |colour| if colour == 0 { 0..1 } else { 1..4 };
                Expression::new(format!("Subclass[{}]", colour.text), move |at| {
                    Some(members(colour.at(at)?).collect())
                })
            }
            _ => Expression::new(["C", "D"][class], move |_| Some((0..SIZES[class]).collect())),
        }
    }

    fn set(&mut self, class: usize) -> Expression<BTreeSet<usize>> {
        let mut set = self.simple_set(class);
        for _ in 0..if self.tape.percent(30) { self.length() } else { 0 } {
            let (word, other) = (self.tape.pick(&["+", "-"]), self.simple_set(class));
            set = Expression::new(format!("{} {word} {}", set.text, other.text), move |at| {
                let (left, right) = (set.at(at)?, other.at(at)?);
                Some(if word == "+" { &left | &right } else { &left - &right })
            });
        }
        set
    }

    fn tuple(&mut self, depth: usize) -> Expression<Weights> {
        let count = self.tape.percent(40).then(|| self.integer(depth));
        let guard = self.tape.percent(25).then(|| self.condition(depth));
        let parts = [self.set(0), self.set(1)];
        let outer = std::mem::replace(&mut self.is_in_filter, true);
        let filter = self.tape.percent(40).then(|| self.condition(depth));
        self.is_in_filter = outer;
        let bracketed = |test: &Option<Expression<bool>>| {
            test.as_ref().map_or(String::new(), |it| format!("[{}]", it.text))
        };
        let count_text = count.as_ref().map_or(String::new(), |count| format!("({})", count.text));
        let text = format!(
            "{count_text}{}<{}, {}>{}",
            bracketed(&guard),
            parts[0].text,
            parts[1].text,
            bracketed(&filter)
        );
        Expression::new(text, move |at| {
            let mut weights = Weights::new();
            let is_there = guard.as_ref().map_or(Some(true), |guard| guard.at(at))?;
            let count =
                if is_there { count.as_ref().map_or(Some(1), |count| count.at(at))? } else { 0 };
            for first in parts[0].at(at)?.into_iter().filter(|_| count != 0) {
                for second in parts[1].at(at)? {
                    let tested = [first, second];
                    if filter
                        .as_ref()
                        .map_or(Some(true), |filter| filter.at(Binding { tested, ..at }))?
                    {
                        weights.insert(tested, count);
                    }
                }
            }
            Some(weights)
        })
    }

    /// It has at least two tuples, so a negative count only subtracts.
    pub fn sum(&mut self, depth: usize) -> Expression<Weights> {
        let mut sum = self.tuple(depth);
        for _ in 0..1 + self.tape.below(2) {
            let (sign, other) = (if self.tape.percent(20) { -1 } else { 1 }, self.tuple(depth));
            let text = format!("{} {} {}", sum.text, if sign < 0 { "-" } else { "+" }, other.text);
            sum = Expression::new(text, move |at| {
                let mut weights = sum.at(at)?;
                for (tuple, weight) in other.at(at)? {
                    *weights.entry(tuple).or_default() += sign * weight;
                }
                Some(weights)
            });
        }
        sum
    }
}
