//! Parses GreatSPN's expressions. Types come later, but for telling multisets from numbers.

use super::text::{Words, is_literal, is_name};
use crate::hlnet::{BuildError, MAX_TERM_DEPTH};
use crate::source::{ErrorKind, ReadError};

pub(super) struct Expr<'t> {
    pub form: Form<'t>,
    /// The literal, the name or the operator. Errors point at it.
    pub word: &'t str,
    pub operands: Vec<Expr<'t>>,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form<'t> {
    Literal,
    Name,
    /// `@C[1]`: the component with this index, among those of this class.
    Component {
        class: Option<&'t str>,
        index: usize,
    },
    Prefix,
    Postfix,
    /// One operator between two or more operands, from left to right.
    Infix,
    /// `Min[a, b]`, and also `when a : b ; ever c ;`
    Call,
    Parentheses,
    /// `<a, b>`
    Tuple,
    /// A number, and then a tuple.
    Times,
    /// A condition, and then a tuple with its number.
    Guarded,
    /// A tuple, and then a condition.
    Filtered,
}

/// The infix operators of conditions, loosest first.
const CONNECTIVES: [&str; 4] = ["<->", "->", "||", "&&"];
const COMPARISONS: [&str; 8] = ["==", "!=", "<", "<=", ">", ">=", "in", "!in"];

pub(super) type Parsed<'t> = Result<Expr<'t>, ReadError>;

pub(super) struct Parser<'t, 'p> {
    pub words: Words<'t>,
    is_multiset: &'p dyn Fn(&str) -> bool,
    nesting: usize,
}

impl<'t> Expr<'t> {
    /// This expression and all those inside it.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.any(test))
    }
}

impl<'t, 'p> Parser<'t, 'p> {
    /// `is_multiset` says whether a name is that of a constant with colours.
    pub fn new(words: Words<'t>, is_multiset: &'p dyn Fn(&str) -> bool) -> Self {
        Self { words, is_multiset, nesting: 0 }
    }

    /// A condition, a number or a colour.
    pub fn scalar(&mut self) -> Parsed<'t> {
        self.nested(|this| this.connected(0))
    }

    pub fn multiset(&mut self) -> Parsed<'t> {
        self.nested(|this| this.chain(&["+", "-"], Self::summand))
    }

    fn connected(&mut self, level: usize) -> Parsed<'t> {
        match CONNECTIVES.get(level) {
            Some(connective) => self.chain(&[connective], |this| this.connected(level + 1)),
            None => self.comparison(),
        }
    }

    fn comparison(&mut self) -> Parsed<'t> {
        if let Some(not) = self.words.take_any(&["!"]) {
            let operand = self.nested(Self::comparison)?;
            return self.node(Form::Prefix, not, vec![operand]);
        }
        let left = self.sum()?;
        let Some(operator) = self.words.take_any(&COMPARISONS) else { return Ok(left) };
        let right = self.sum()?;
        self.node(Form::Infix, operator, vec![left, right])
    }

    pub fn sum(&mut self) -> Parsed<'t> {
        self.chain(&["+", "-"], Self::product)
    }

    fn product(&mut self) -> Parsed<'t> {
        if self.words.peek() == "-" {
            return self.negation(Self::product, &["+", "-"]);
        }
        self.chain(&["*", "/"], Self::factor)
    }

    fn factor(&mut self) -> Parsed<'t> {
        if self.words.peek() == "-" {
            return self.negation(Self::factor, &["+", "-", "*", "/"]);
        }
        let mut factor = self.atom()?;
        while let Some(step) = self.words.take_any(&["++", "--"]) {
            factor = self.node(Form::Postfix, step, vec![factor])?;
        }
        Ok(factor)
    }

    /// GreatSPN negates all that follows, which is seldom what was meant.
    fn negation(&mut self, operand: fn(&mut Self) -> Parsed<'t>, swallowed: &[&str]) -> Parsed<'t> {
        let minus = self.words.take();
        let operand = self.nested(operand)?;
        if swallowed.contains(&self.words.peek()) {
            let message = "GreatSPN applies this minus to all that follows, so that `-1 + 2` is -3: add parentheses";
            return Err(self.words.site.error(minus, ErrorKind::Unsupported, message));
        }
        self.node(Form::Prefix, minus, vec![operand])
    }

    fn atom(&mut self) -> Parsed<'t> {
        match self.words.peek() {
            "(" => self.parentheses(Self::scalar),
            "@" => self.component(),
            "when" => self.when(),
            word if word.starts_with('#') => {
                let message =
                    format!("`{word}` depends on the marking, which a P/T net cannot say");
                Err(self.words.site.error(word, ErrorKind::Unsupported, &message))
            }
            word if is_literal(word) => self.leaf(Form::Literal),
            word if super::numbers::FUNCTIONS.contains(&word) => self.call(),
            word if is_name(word) => self.leaf(Form::Name),
            _ => Err(self.words.unexpected("a number, a colour or a name")),
        }
    }

    fn component(&mut self) -> Parsed<'t> {
        let at = self.words.take();
        let is_class = is_name(self.words.peek()) && self.words.peek() != "in";
        let class = is_class.then(|| self.words.take());
        let mut index = 0;
        if self.words.take_any(&["["]).is_some() {
            index = self.words.peek().parse().map_err(|_| self.words.unexpected("an index"))?;
            self.words.take();
            self.words.expect("]")?;
        }
        self.node(Form::Component { class, index }, at, Vec::new())
    }

    fn when(&mut self) -> Parsed<'t> {
        let when = self.words.take();
        let mut operands = Vec::new();
        for after in [&[":"][..], &[";", "ever"], &[";"]] {
            operands.push(self.scalar()?);
            for word in after {
                self.words.expect(word)?;
            }
        }
        self.node(Form::Call, when, operands)
    }

    fn call(&mut self) -> Parsed<'t> {
        let function = self.words.take();
        self.words.expect("[")?;
        let operands =
            self.list(if function == "Card" { Self::multiset } else { Self::scalar }, "]")?;
        self.node(Form::Call, function, operands)
    }

    fn summand(&mut self) -> Parsed<'t> {
        if self.words.peek() == "(" && self.encloses_multiset() {
            return self.parentheses(Self::multiset);
        }
        if (self.is_multiset)(self.words.peek()) {
            return self.leaf(Form::Name);
        }
        let count = if matches!(self.words.peek(), "<" | "[") { None } else { Some(self.sum()?) };
        let guard = self.bracketed_condition()?;
        let opening = self.words.expect("<")?;
        let parts = self.list(Self::sum, ">")?;

        let mut summand = self.node(Form::Tuple, opening, parts)?;
        if let Some(filter) = self.bracketed_condition()? {
            summand = self.node(Form::Filtered, opening, vec![summand, filter])?;
        }
        if let Some(count) = count {
            summand = self.node(Form::Times, opening, vec![count, summand])?;
        }
        match guard {
            Some(guard) => self.node(Form::Guarded, opening, vec![guard, summand]),
            None => Ok(summand),
        }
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
                _ if brackets == 0 && (word == "<" || (self.is_multiset)(word)) => return true,
                _ => {}
            }
        }
        false
    }

    fn bracketed_condition(&mut self) -> Result<Option<Expr<'t>>, ReadError> {
        if self.words.take_any(&["["]).is_none() {
            return Ok(None);
        }
        let condition = self.scalar()?;
        self.words.expect("]")?;
        Ok(Some(condition))
    }

    fn parentheses(&mut self, inside: fn(&mut Self) -> Parsed<'t>) -> Parsed<'t> {
        let opening = self.words.take();
        let inside = inside(self)?;
        self.words.expect(")")?;
        self.node(Form::Parentheses, opening, vec![inside])
    }

    fn list(
        &mut self,
        item: fn(&mut Self) -> Parsed<'t>,
        closing: &str,
    ) -> Result<Vec<Expr<'t>>, ReadError> {
        let mut items = vec![item(self)?];
        while self.words.take_any(&[","]).is_some() {
            items.push(item(self)?);
        }
        self.words.expect(closing)?;
        Ok(items)
    }

    /// Repeats of one operator are one level, so a long sum is not deep.
    fn chain(
        &mut self,
        operators: &[&str],
        operand: impl Fn(&mut Self) -> Parsed<'t>,
    ) -> Parsed<'t> {
        let mut chain = operand(self)?;
        while let Some(operator) = self.words.take_any(operators) {
            let mut operands = vec![chain, operand(self)?];
            while !operator.ends_with("->") && self.words.take_any(&[operator]).is_some() {
                operands.push(operand(self)?);
            }
            chain = self.node(Form::Infix, operator, operands)?;
        }
        Ok(chain)
    }

    fn leaf(&mut self, form: Form<'t>) -> Parsed<'t> {
        let word = self.words.take();
        self.node(form, word, Vec::new())
    }

    fn node(&self, form: Form<'t>, word: &'t str, operands: Vec<Expr<'t>>) -> Parsed<'t> {
        let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        if depth > MAX_TERM_DEPTH {
            return Err(self.too_deep(word));
        }
        Ok(Expr { form, word, operands, depth })
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<'t>) -> Parsed<'t> {
        if self.nesting == MAX_TERM_DEPTH {
            return Err(self.too_deep(self.words.peek()));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    fn too_deep(&self, word: &str) -> ReadError {
        self.words.site.error(word, ErrorKind::Limit, &BuildError::too_deep().to_string())
    }
}
