//! From words to the syntax tree. Of all names, it needs to know only those of multisets.

use super::ast::{Expr, Form, Multiset, Sign, Summand, Tuple};
use super::scope::{Kind, Scope};
use super::words::{Subject, Words, is_literal, is_name};
use crate::hlnet::{Comparison, Connective, External, MAX_TERM_DEPTH, Operation, Operator};
use crate::source::{ErrorKind, ReadError};

/// Loosest first.
const CONNECTIVES: [(&str, Connective); 4] = [
    ("<->", Connective::Equivalent),
    ("->", Connective::Implies),
    ("||", Connective::Or),
    ("&&", Connective::And),
];
const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::LessOrEqual),
    (">", Comparison::Greater),
    (">=", Comparison::GreaterOrEqual),
];
const SUMS: [(&str, Operator); 2] = [("+", Operator::Plus), ("-", Operator::Minus)];
const PRODUCTS: [(&str, Operator); 2] = [("*", Operator::Multiply), ("/", Operator::Quotient)];
const SIGNS: [(&str, Sign); 2] = [("+", Sign::Plus), ("-", Sign::Minus)];
const STEPS: [(&str, Sign); 2] = [("++", Sign::Plus), ("--", Sign::Minus)];

const EXTERNALS: [(&str, External); 12] = [
    ("FromList", External::Table(1)),
    ("FromTable", External::Table(2)),
    ("FromTimeTable", External::Table(1)),
    ("Call", External::Call),
    ("FBA", External::Flux),
    ("I", External::Distribution(1)),
    ("R", External::Distribution(2)),
    ("Uniform", External::Distribution(2)),
    ("Triangular", External::Distribution(2)),
    ("Erlang", External::Distribution(2)),
    ("TruncatedExp", External::Distribution(2)),
    ("Pareto", External::Distribution(2)),
];

type Parsed<T = Expr> = Result<T, ReadError>;

pub(super) struct Parser<'t, 'p> {
    words: &'p mut Words<'t>,
    scope: &'p Scope<'t>,
    nesting: usize,
}

impl<'t, 'p> Parser<'t, 'p> {
    pub fn new(words: &'p mut Words<'t>, scope: &'p Scope<'t>) -> Self {
        Self { words, scope, nesting: 0 }
    }

    /// A condition, a number or a colour.
    pub fn scalar(&mut self) -> Parsed {
        self.nested(|this| this.connected(0))
    }

    pub fn sum(&mut self) -> Parsed {
        self.chain(&SUMS, Self::product)
    }

    pub fn multiset(&mut self) -> Parsed<Multiset> {
        self.nested(|this| {
            let (span, mut summands) = (this.words.here(), vec![(Sign::Plus, this.summand()?)]);
            while let Some(sign) = this.take_one(&SIGNS) {
                summands.push((sign, this.summand()?));
            }
            Ok(Multiset { summands, span })
        })
    }

    fn connected(&mut self, level: usize) -> Parsed {
        let Some(&(word, connective)) = CONNECTIVES.get(level) else { return self.comparison() };
        let first = self.connected(level + 1)?;
        if self.words.peek() != word {
            return Ok(first);
        }
        let (span, mut operands) = (self.words.here(), vec![first]);
        while self.words.take_any(&[word]).is_some() {
            operands.push(self.connected(level + 1)?);
        }
        Ok(Expr { form: Form::Connected(connective, operands), span })
    }

    fn comparison(&mut self) -> Parsed {
        let span = self.words.here();
        if self.words.take_any(&["!"]).is_some() {
            return Ok(Expr { form: Form::Not(Box::new(self.nested(Self::comparison)?)), span });
        }
        let (left, span) = (self.sum()?, self.words.here());
        let form = if let Some(how) = self.take_one(&COMPARISONS) {
            Form::Compare(how, Box::new([left, self.sum()?]))
        } else if let Some(is_negated) = self.take_one(&[("in", false), ("!in", true)]) {
            Form::In { operands: Box::new([left, self.sum()?]), is_negated }
        } else {
            return Ok(left);
        };
        Ok(Expr { form, span })
    }

    fn product(&mut self) -> Parsed {
        if self.words.peek() == "-" {
            return self.negation(Self::product, &["+", "-"]);
        }
        self.chain(&PRODUCTS, Self::factor)
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let first = operand(self)?;
        let (mut span, mut rest) = (first.span, Vec::<(Operator, Expr)>::new());
        loop {
            let here = self.words.here();
            let Some(operator) = self.take_one(operators) else { break };
            if rest.last().is_none_or(|last| last.0 != operator) {
                span = here;
            }
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            Expr { form: Form::Chain(Box::new(first), rest), span }
        })
    }

    fn factor(&mut self) -> Parsed {
        if self.words.peek() == "-" {
            return self.negation(Self::factor, &["+", "-", "*", "/"]);
        }
        let (atom, span) = (self.atom()?, self.words.here());
        let steps: Vec<_> = std::iter::from_fn(|| self.take_one(&STEPS)).collect();
        match steps.len() {
            0 => Ok(atom),
            1..MAX_TERM_DEPTH => Ok(Expr { form: Form::Steps(Box::new(atom), steps), span }),
            _ => Err(self.words.site.too_deep(span)),
        }
    }

    /// GreatSPN negates all that follows, which is seldom what was meant.
    fn negation(&mut self, operand: fn(&mut Self) -> Parsed, swallowed: &[&str]) -> Parsed {
        let span = self.words.here();
        self.words.take();
        let operand = self.nested(operand)?;
        if swallowed.contains(&self.words.peek()) {
            let message = "GreatSPN applies this minus to all that follows, so that `-1 + 2` is -3: add parentheses";
            return Err(self.words.site.error(span, ErrorKind::Unsupported, message));
        }
        Ok(Expr { form: Form::Negation(Box::new(operand)), span })
    }

    fn atom(&mut self) -> Parsed {
        let (word, span) = (self.words.peek(), self.words.here());
        if word.starts_with('#') {
            return self.tokens(false);
        }
        if word.starts_with('"') {
            self.words.take();
            return Ok(Expr { form: Form::Quoted, span });
        }
        if !matches!(word, "(" | "@") && !is_literal(word) && !is_name(word) {
            return Err(self.words.unexpected("a number, a colour or a name"));
        }
        let form = match self.words.take() {
            "(" => Form::Parentheses(Box::new(self.until(")", Self::scalar)?)),
            "@" => self.component()?,
            "when" => self.when()?,
            "Card" => {
                self.words.expect("[")?;
                if self.words.peek().starts_with('#') {
                    return self.until("]", |this| this.tokens(true));
                }
                Form::Cardinality(self.until("]", Self::multiset)?)
            }
            "CN" => Form::Position(self.bracketed()?),
            "Subclass" => Form::Subclass(self.bracketed()?),
            _ if is_literal(word) && word.contains('.') => Form::Real,
            _ if is_literal(word) => Form::Integer,
            _ => match Operation::named(word).or_else(|| self.external(word)) {
                Some(operation) => {
                    self.words.expect("[")?;
                    Form::Call(operation, self.list(Self::scalar, "]")?)
                }
                None => Form::Name,
            },
        };
        Ok(Expr { form, span })
    }

    fn bracketed(&mut self) -> Parsed<Box<Expr>> {
        self.words.expect("[")?;
        self.until("]", Self::scalar).map(Box::new)
    }

    fn tokens(&mut self, is_total: bool) -> Parsed {
        let (span, word) = (self.words.here(), self.words.take());
        let message = if self.words.site.subject == Subject::Net {
            format!("`{word}` depends on the marking, which a P/T net cannot say")
        } else if self.words.peek() == "[" {
            format!(
                "GreatSPN has no way to count one colour of `{word}`: `Card[{word}]` counts all"
            )
        } else {
            return Ok(Expr { form: Form::Tokens { is_total }, span });
        };
        Err(self.words.site.error(span, ErrorKind::Unsupported, &message))
    }

    /// Anywhere else, these words are plain names.
    fn external(&self, word: &str) -> Option<Operation> {
        let &(name, kind) = EXTERNALS.iter().find(|(name, _)| *name == word)?;
        let is_allowed = match self.words.site.subject {
            Subject::Net => false,
            Subject::Rate => !matches!(kind, External::Distribution(_)),
            Subject::Density => true,
        };
        (is_allowed && self.words.peek() == "[").then_some(Operation::External(kind, name))
    }

    fn component(&mut self) -> Parsed<Form> {
        let is_class = is_name(self.words.peek()) && self.words.peek() != "in";
        let class = is_class.then(|| self.words.site.span(self.words.take()));
        let mut index = 0;
        if self.words.take_any(&["["]).is_some() {
            index = self.words.peek().parse().map_err(|_| self.words.unexpected("an index"))?;
            self.words.take();
            self.words.expect("]")?;
        }
        Ok(Form::Component { class, index })
    }

    fn when(&mut self) -> Parsed<Form> {
        let (condition, then) = (self.until(":", Self::scalar)?, self.until(";", Self::scalar)?);
        self.words.expect("ever")?;
        Ok(Form::Call(Operation::If, vec![condition, then, self.until(";", Self::scalar)?]))
    }

    fn summand(&mut self) -> Parsed<Summand> {
        if self.words.peek() == "(" && self.encloses_multiset() {
            self.words.take();
            return self.until(")", Self::multiset).map(Summand::Parentheses);
        }
        if self.is_multiset(self.words.peek()) {
            return Ok(Summand::Constant(self.words.site.span(self.words.take())));
        }
        let count = if matches!(self.words.peek(), "<" | "[") { None } else { Some(self.sum()?) };
        let (guard, span) = (self.bracketed_condition()?, self.words.here());
        self.words.expect("<")?;
        let (parts, filter) = (self.list(Self::sum, ">")?, self.bracketed_condition()?);
        Ok(Summand::Tuple(Box::new(Tuple { count, guard, parts, filter, span })))
    }

    /// Whether the parentheses that come next hold tokens, and not the number of a tuple.
    fn encloses_multiset(&self) -> bool {
        let (mut parentheses, mut brackets) = (0, 0);
        for word in self.words.upcoming() {
            match word {
                "(" => parentheses += 1,
                ")" if parentheses == 1 => break,
                ")" => parentheses -= 1,
                "[" | "when" => brackets += 1,
                "]" | ":" => brackets -= 1,
                _ if brackets == 0 && (word == "<" || self.is_multiset(word)) => return true,
                _ => {}
            }
        }
        false
    }

    fn is_multiset(&self, name: &str) -> bool {
        self.scope.constants.get(name) == Some(&Kind::Multiset)
    }

    fn bracketed_condition(&mut self) -> Parsed<Option<Expr>> {
        self.words.take_any(&["["]).map(|_| self.until("]", Self::scalar)).transpose()
    }

    fn until<T>(&mut self, closing: &str, inside: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let inside = inside(self)?;
        self.words.expect(closing).map(|_| inside)
    }

    fn list(&mut self, item: fn(&mut Self) -> Parsed, closing: &str) -> Parsed<Vec<Expr>> {
        let mut items = vec![item(self)?];
        while self.words.take_any(&[","]).is_some() {
            items.push(item(self)?);
        }
        self.words.expect(closing).map(|_| items)
    }

    /// Takes the next word if it is in the table, and gives its meaning.
    fn take_one<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        let &(_, meaning) = table.iter().find(|(word, _)| *word == self.words.peek())?;
        self.words.take();
        Some(meaning)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_TERM_DEPTH {
            return Err(self.words.site.too_deep(self.words.here()));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }
}
