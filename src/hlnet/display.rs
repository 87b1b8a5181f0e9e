//! Terms as people write them: `2'(x, y++) + C.all`.

use std::fmt::{self, Display, Formatter};

use super::{Net, Operator, Term};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Imply,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Times,
    Atom,
}

impl Net {
    /// Prints a term of this net with no needless brackets. With `{:#}`, `1'x` is just `x`.
    pub fn display<'a>(&'a self, term: &'a Term) -> impl Display + 'a {
        Shown { net: self, term, at_least: Binding::Imply }
    }
}

/// `text`, with `...` in place of its end if it has more than `length` characters.
pub(crate) fn cut_short(text: &str, length: usize) -> String {
    if text.chars().nth(length).is_none() {
        return text.to_owned();
    }
    let kept: String = text.chars().take(length - 3).collect();
    format!("{}...", kept.trim_end())
}

/// A term in a position that needs brackets around anything looser than `at_least`.
struct Shown<'a> {
    net: &'a Net,
    term: &'a Term,
    at_least: Binding,
}

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use Binding as B;
        let net = self.net;
        match self.term {
            Term::Tuple(one)
            | Term::Add(one)
            | Term::Subtract(one)
            | Term::And(one)
            | Term::Or(one)
            | Term::Arithmetic(_, one)
                if one.len() == 1 =>
            {
                self.operand(f, &one[0], self.at_least)
            }
            Term::Times(count, tokens) if f.alternate() && **count == Term::Number(1) => {
                self.operand(f, tokens, self.at_least)
            }
            Term::ValueOf(colour) => self.operand(f, colour, self.at_least),
            Term::Constant(sort, colour) | Term::Members(sort, colour) => {
                f.write_str(&net.colour_name(*sort, *colour))
            }
            Term::Variable(variable) => f.write_str(&net[*variable].name),
            Term::Number(number) => write!(f, "{number}"),
            Term::All(sort) | Term::Empty(sort) => {
                let name = net.sort_name(*sort);
                let what = if matches!(self.term, Term::All(_)) { "all" } else { "empty" };
                if net[*sort].name.is_some() || name.chars().all(char::is_alphabetic) {
                    write!(f, "{name}.{what}")
                } else {
                    write!(f, "({name}).{what}")
                }
            }
            Term::Successor(colour) | Term::Predecessor(colour) => {
                self.operand(f, colour, B::Atom)?;
                f.write_str(if matches!(self.term, Term::Successor(_)) { "++" } else { "--" })
            }
            &Term::Stretch(sort, first, last) => {
                write!(f, "{{{}..{}}}", net.colour_name(sort, first), net.colour_name(sort, last))
            }
            Term::Component(position, _) => write!(f, "@{position}"),
            Term::Filter(tokens, condition) => {
                self.operand(f, tokens, B::Atom)?;
                self.condition(f, condition)
            }

            Term::Position(_) => self.call(f, "position"),

            Term::Tuple(_) => self.call(f, ""),
            Term::ElementOf(partition, _) => self.call(f, &net.sort_name(*partition)),
            Term::Cardinality(_) => self.call(f, "card"),
            Term::CardinalityOf(..) => self.call(f, "count"),
            Term::Not(condition) => self.bracketed(f, B::Not, |f| {
                f.write_str("not ")?;
                self.operand(f, condition, B::Not)
            }),
            Term::Times(count, tokens) => match &**count {
                Term::If(parts) if parts[2] == Term::Number(0) => {
                    self.bracketed(f, B::Times, |f| {
                        self.condition(f, &parts[0])?;
                        if parts[1] != Term::Number(1) {
                            self.operand(f, &parts[1], B::Atom)?;
                            f.write_str("'")?;
                        }
                        self.operand(f, tokens, B::Times)
                    })
                }
                _ => self.infix(f, "'", B::Times, [B::Atom, B::Times]),
            },
            // `a + (b - c)` keeps its brackets, because `-` stops at zero.
            Term::Add(_) | Term::Arithmetic(Operator::Plus, _) => {
                self.infix(f, " + ", B::Sum, [B::Sum, B::Product])
            }
            Term::Subtract(_) | Term::Difference(..) | Term::Arithmetic(Operator::Minus, _) => {
                self.infix(f, " - ", B::Sum, [B::Sum, B::Product])
            }
            Term::Arithmetic(operator, _) => match operator.notation().infix {
                Some(symbol) => {
                    self.infix(f, &format!(" {symbol} "), B::Product, [B::Product, B::Times])
                }
                None => self.call(f, operator.notation().element),
            },
            Term::And(_) => self.infix(f, " and ", B::And, [B::And, B::And]),
            Term::Or(_) => self.infix(f, " or ", B::Or, [B::Or, B::Or]),
            Term::Imply(..) => self.infix(f, " => ", B::Imply, [B::Or, B::Imply]),
            Term::Compare(comparison, ..) => {
                self.infix(f, &format!(" {} ", comparison.symbol()), B::Compare, [B::Sum, B::Sum])
            }
            Term::Contains(..) => self.infix(f, " contains ", B::Compare, [B::Sum, B::Sum]),
            other => self.call(f, other.element().unwrap_or_default()),
        }
    }
}

impl Shown<'_> {
    fn operand(&self, f: &mut Formatter<'_>, term: &Term, at_least: Binding) -> fmt::Result {
        Shown { net: self.net, term, at_least }.fmt(f)
    }

    fn bracketed(
        &self,
        f: &mut Formatter<'_>,
        binding: Binding,
        body: impl FnOnce(&mut Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        let (open, close) = if binding < self.at_least { ("(", ")") } else { ("", "") };
        f.write_str(open)?;
        body(f)?;
        f.write_str(close)
    }

    fn list(
        &self,
        f: &mut Formatter<'_>,
        separator: &str,
        [first, later]: [Binding; 2],
    ) -> fmt::Result {
        for (index, operand) in self.term.operands().enumerate() {
            f.write_str(if index == 0 { "" } else { separator })?;
            self.operand(f, operand, if index == 0 { first } else { later })?;
        }
        Ok(())
    }

    fn condition(&self, f: &mut Formatter<'_>, condition: &Term) -> fmt::Result {
        f.write_str("[")?;
        self.operand(f, condition, Binding::Imply)?;
        f.write_str("]")
    }

    fn call(&self, f: &mut Formatter<'_>, name: &str) -> fmt::Result {
        write!(f, "{name}(")?;
        self.list(f, ", ", [Binding::Imply; 2])?;
        f.write_str(")")
    }

    fn infix(
        &self,
        f: &mut Formatter<'_>,
        symbol: &str,
        binding: Binding,
        operands: [Binding; 2],
    ) -> fmt::Result {
        self.bracketed(f, binding, |f| self.list(f, symbol, operands))
    }
}
