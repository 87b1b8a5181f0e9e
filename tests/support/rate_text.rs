//! Evaluates the text of an unfolded rate as C would: it has no colours, and integers divide as such.

use std::collections::BTreeMap;

#[derive(Clone, Copy)]
struct Number {
    value: f64,
    is_integer: bool,
}

struct Reader<'t> {
    rest: &'t str,
    constants: &'t BTreeMap<String, f64>,
    tokens: &'t dyn Fn(&str) -> i64,
}

/// A function that only a consumer knows gets a value that depends on its name and all its operands.
pub fn value(text: &str, constants: &BTreeMap<String, f64>, tokens: &dyn Fn(&str) -> i64) -> f64 {
    if text.starts_with("FN:") {
        return digest(text);
    }
    let mut reader = Reader { rest: text, constants, tokens };
    let value = reader.level(0).value;
    assert_eq!(reader.rest.trim(), "", "in {text}");
    value
}

pub fn digest(text: &str) -> f64 {
    text.bytes().fold(0u32, |digest, byte| (digest * 31 + u32::from(byte)) % 9973).into()
}

fn real(value: f64) -> Number {
    Number { value, is_integer: false }
}

fn integer(value: f64) -> Number {
    Number { value, is_integer: true }
}

/// Loosest first.
const LEVELS: [&[&str]; 6] = [
    &["->"],
    &["||"],
    &["&&"],
    &["==", "!=", "/=", "<=", ">=", "<", ">"],
    &["+", "-"],
    &["*", "/"],
];

fn apply(word: &str, left: Number, right: Number) -> Number {
    let (a, b, is_integer) = (left.value, right.value, left.is_integer && right.is_integer);
    let truth = |holds: bool| f64::from(holds);
    let value = match word {
        "->" => truth(a == 0.0 || b != 0.0),
        "||" => truth(a != 0.0 || b != 0.0),
        "&&" => truth(a != 0.0 && b != 0.0),
        "==" => truth(a == b),
        "!=" | "/=" => truth(a != b),
        "<=" => truth(a <= b),
        ">=" => truth(a >= b),
        "<" => truth(a < b),
        ">" => truth(a > b),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" if is_integer => (a / b).trunc(),
        "/" => a / b,
        "Min" => a.min(b),
        "Max" => a.max(b),
        _ => panic!("{word} is no operator"),
    };
    Number { value, is_integer }
}

impl<'t> Reader<'t> {
    fn take(&mut self, word: &str) -> bool {
        let is_part_of_another = |rest: &&str| {
            word == "/" && rest.starts_with('=') || word == "-" && rest.starts_with('>')
        };
        let rest =
            self.rest.trim_start().strip_prefix(word).filter(|rest| !is_part_of_another(rest));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn until(&mut self, word: &str) -> Number {
        let inside = self.level(0);
        assert!(self.take(word), "expected {word} at {}", self.rest);
        inside
    }

    fn level(&mut self, level: usize) -> Number {
        let Some(words) = LEVELS.get(level) else { return self.atom() };
        let mut left = self.level(level + 1);
        while let Some(word) = words.iter().find(|word| self.take(word)) {
            left = apply(word, left, self.level(level + 1));
        }
        left
    }

    fn word(&mut self) -> &'t str {
        let text = self.rest.trim_start();
        let is_number = text.starts_with(|c: char| c.is_ascii_digit());
        let goes_on = |(at, c): &(usize, char)| {
            c.is_ascii_alphanumeric()
                || "_.".contains(*c)
                || is_number && "+-".contains(*c) && text[..*at].ends_with(['e', 'E'])
        };
        let word;
        (word, self.rest) = text.split_at(text.char_indices().take_while(goes_on).count());
        word
    }

    fn atom(&mut self) -> Number {
        if self.take("(") {
            return self.until(")");
        } else if self.take("-") {
            return apply("-", integer(0.0), self.atom());
        } else if self.take("!") {
            return apply("==", integer(0.0), self.atom());
        } else if self.take("#") {
            return integer((self.tokens)(self.word()) as f64);
        } else if self.take("\"") {
            let quoted;
            (quoted, self.rest) = self.rest.split_once('"').unwrap();
            return real(digest(quoted));
        }
        match self.word() {
            "when" => {
                let (test, then, _, otherwise) =
                    (self.until(":"), self.until(";"), self.word(), self.until(";"));
                called("If", &[test, then, otherwise])
            }
            name if self.take("[") => {
                let mut operands = vec![self.level(0)];
                while self.take(",") {
                    operands.push(self.level(0));
                }
                assert!(self.take("]"), "{}", self.rest);
                called(name, &operands)
            }
            word @ ("True" | "False") => integer(f64::from(word == "True")),
            word => match self.constants.get(word) {
                Some(&value) => real(value),
                None => {
                    Number { value: word.parse().expect(word), is_integer: !word.contains('.') }
                }
            },
        }
    }
}

fn called(name: &str, operands: &[Number]) -> Number {
    match (name, operands) {
        ("If", &[test, then, otherwise]) => {
            let value = if test.value != 0.0 { then.value } else { otherwise.value };
            Number { value, is_integer: then.is_integer && otherwise.is_integer }
        }
        ("Min" | "Max", &[left, right]) => apply(name, left, right),
        ("Sqrt", &[only]) => real(only.value.sqrt()),
        _ => real(
            operands
                .iter()
                .fold(digest(name), |mixed, it| 3.0 * mixed + it.value + f64::from(it.is_integer)),
        ),
    }
}
