//! From the elements of a term to a [`Term`]. The builder checks its type afterwards.

use super::{Located, Reader, look_up};
use crate::hlnet::{BuildError, Comparison, Function, MAX_TERM_DEPTH, Operator, SortId, Term};
use crate::source::ReadError;
use crate::xml::Element;

impl<'t> Reader<'t> {
    pub(super) fn term(&mut self, element: Element<'t>, depth: usize) -> Result<Term, ReadError> {
        let element = unwrap_subterms(element)?;
        if depth > MAX_TERM_DEPTH {
            return Err(BuildError::too_deep()).at(element);
        }
        self.count_expanded(element, 1)?;
        if let Some(leaf) = self.leaf(element, depth)? {
            return Ok(leaf);
        }
        let counts = usize::from(element.name() == "cardinality");
        self.expansion.open_cardinalities += counts;
        let mut operands = Vec::new();
        for operand in operands_of(element)? {
            operands.push(self.term(operand, depth + 1)?);
        }
        self.expansion.open_cardinalities -= counts;
        match element.name() {
            "numberof" => self.number_of(element, operands),
            "useroperator" => self.user_operator(element, operands, depth),
            "partitionelementof" => {
                let partition = self.declared_sort(element, "refpartition", 0)?;
                exactly(element, operands).map(|[colour]| Term::ElementOf(partition, colour))
            }
            _ => operation(element, operands),
        }
    }

    /// The count may be left out, so only its type tells it from a token.
    fn number_of(&self, element: Element<'t>, mut operands: Vec<Term>) -> Result<Term, ReadError> {
        let has_count = match &mut operands[..] {
            [] => false,
            [only] => only.is_number(),
            [first, ..] => self.builder.is_numeric(first).at(element)?,
        };
        let count = if has_count { operands.remove(0) } else { Term::Number(1) };
        Ok(Term::Times(Box::new(count), Box::new(joined(Term::Add, operands))))
    }

    fn leaf(&mut self, element: Element<'t>, depth: usize) -> Result<Option<Term>, ReadError> {
        let term = match element.name() {
            "all" => return Ok(Some(Term::All(self.sort(element.only_child()?, None, 0)?))),
            "empty" => return Ok(Some(Term::Empty(self.sort(element.only_child()?, None, 0)?))),
            "nthconstant" | "stretch" | "component" => return self.numbered(element).map(Some),
            "finiteintrangeconstant" => return self.range_constant(element).map(Some),
            "numberconstant" => {
                element.allow(&["positive", "natural", "integer"])?;
                return Ok(Some(Term::Number(element.integer(element.required("value")?)?)));
            }
            "dotconstant" => Term::DOT,
            "booleanconstant" => match element.required("value")? {
                "false" | "0" => Term::Constant(SortId::BOOL, 0),
                "true" | "1" => Term::Constant(SortId::BOOL, 1),
                other => return Err(element.invalid(&format!("`{other}` is not true or false"))),
            },
            "variable" => match self.argument(element, depth)? {
                Some(argument) => argument,
                None => {
                    let variable = look_up(&self.variables, element, "refvariable", "variable")?;
                    self.variables_read.push(variable);
                    Term::Variable(variable)
                }
            },
            _ => return Ok(None),
        };
        element.allow(&[])?;
        Ok(Some(term))
    }

    /// One of our own elements, which name colours and components by their numbers.
    fn numbered(&mut self, element: Element<'t>) -> Result<Term, ReadError> {
        let sort = self.sort(element.only_child()?, None, 0)?;
        Ok(match element.name() {
            "stretch" => Term::Stretch(sort, element.natural("first")?, element.natural("last")?),
            "component" => Term::Component(element.natural("index")? as usize, sort),
            _ => Term::Constant(sort, element.natural("index")?),
        })
    }

    fn range_constant(&mut self, element: Element<'t>) -> Result<Term, ReadError> {
        let value = element.integer(element.required("value")?)?;
        let sort = self.sort(element.only_child()?, None, 0)?;
        let net = self.builder.net();
        let Some(first) = net.range_start(&net[sort].components) else {
            return Err(element.invalid("`<finiteintrangeconstant>` needs a `<finiteintrange>`"));
        };
        if value < first || value.abs_diff(first) >= net[sort].size {
            return Err(
                element.invalid(&format!("{value} is outside {}", net.sort_definition(sort)))
            );
        }
        Ok(Term::Constant(sort, value.abs_diff(first)))
    }
}

fn unwrap_subterms(mut element: Element<'_>) -> Result<Element<'_>, ReadError> {
    while element.name() == "subterm" {
        element = element.only_child()?;
    }
    Ok(element)
}

/// The operands of `operator`. Editors write long sums as thousands of nested pairs, so chains of
/// one operator are flattened here, without recursion.
fn operands_of(operator: Element<'_>) -> Result<Vec<Element<'_>>, ReadError> {
    match operator.name() {
        "add" | "and" | "or" => regrouped(operator),
        "addition" | "mult" => along_one_branch(operator, 2),
        "subtract" | "subtraction" => along_one_branch(operator, 1),
        _ => operator.children().map(unwrap_subterms).collect(),
    }
}

fn continues(operator: Element<'_>, operand: Element<'_>) -> bool {
    operand.name() == operator.name() && operand.children().next().is_some()
}

/// For an operator whose grouping never matters.
fn regrouped(operator: Element<'_>) -> Result<Vec<Element<'_>>, ReadError> {
    let (mut operands, mut open) = (Vec::new(), vec![operator.children()]);
    while let Some(children) = open.last_mut() {
        match children.next().map(unwrap_subterms).transpose()? {
            None => _ = open.pop(),
            Some(child) if continues(operator, child) => open.push(child.children()),
            Some(child) => operands.push(child),
        }
    }
    Ok(operands)
}

/// Regrouping integers could overflow. But `a + (b + c)` meets the same values on its way as
/// `b + c + a`, so the chain may go on in any of the first `exchangeable` operands. The largest is
/// taken, which leaves the others shallow.
fn along_one_branch(
    mut operator: Element<'_>,
    exchangeable: usize,
) -> Result<Vec<Element<'_>>, ReadError> {
    let mut last_first = Vec::new();
    loop {
        let mut operands =
            operator.children().map(unwrap_subterms).collect::<Result<Vec<_>, _>>()?;
        let chains =
            (0..operands.len().min(exchangeable)).filter(|&at| continues(operator, operands[at]));
        let inner =
            chains.rev().max_by_key(|&at| operands[at].size()).map(|at| operands.remove(at));
        last_first.extend(operands.into_iter().rev());
        match inner {
            Some(inner) => operator = inner,
            None => return Ok(last_first.into_iter().rev().collect()),
        }
    }
}

fn operation(element: Element<'_>, operands: Vec<Term>) -> Result<Term, ReadError> {
    let compare = |how, operands| exactly(element, operands).map(|[a, b]| Term::Compare(how, a, b));
    let arithmetic = |operator, operands: Vec<Term>| match operands.len() {
        0 | 1 => Err(element.invalid(&format!("`<{}>` needs two operands", element.name()))),
        _ => Ok(Term::Arithmetic(operator, operands)),
    };
    match element.name() {
        "scalarproduct" => exactly(element, operands).map(|[count, of]| Term::Times(count, of)),
        "tuple" => Ok(joined(Term::Tuple, operands)),
        "add" => Ok(Term::Add(operands)),
        "subtract" => Ok(Term::Subtract(operands)),
        "successor" => exactly(element, operands).map(|[colour]| Term::Successor(colour)),
        "predecessor" => exactly(element, operands).map(|[colour]| Term::Predecessor(colour)),
        "and" => Ok(Term::And(operands)),
        "or" => Ok(Term::Or(operands)),
        "not" => exactly(element, operands).map(|[condition]| Term::Not(condition)),
        "imply" => exactly(element, operands).map(|[a, b]| Term::Imply(a, b)),
        "equality" | "eq" => compare(Comparison::Equal, operands),
        "inequality" | "neq" => compare(Comparison::NotEqual, operands),
        "lessthan" | "lt" | "ltp" => compare(Comparison::Less, operands),
        "lessthanorequal" | "leq" => compare(Comparison::LessOrEqual, operands),
        "greaterthan" | "gt" | "gtp" => compare(Comparison::Greater, operands),
        "greaterthanorequal" | "geq" => compare(Comparison::GreaterOrEqual, operands),
        "contains" => exactly(element, operands).map(|[whole, part]| Term::Contains(whole, part)),
        "cardinality" => exactly(element, operands).map(|[tokens]| Term::Cardinality(tokens)),
        "cardinalityof" => exactly(element, operands).map(|[a, b]| Term::CardinalityOf(a, b)),
        "addition" => arithmetic(Operator::Plus, operands),
        "subtraction" => arithmetic(Operator::Minus, operands),
        "mult" => arithmetic(Operator::Multiply, operands),
        "div" => arithmetic(Operator::Divide, operands),
        "mod" => arithmetic(Operator::Modulo, operands),
        // The rest are our own, for what GreatSPN's nets have and the standard lacks.
        "quotient" => arithmetic(Operator::Quotient, operands),
        "remainder" => arithmetic(Operator::Remainder, operands),
        "min" => arithmetic(Operator::Min, operands),
        "max" => arithmetic(Operator::Max, operands),
        "power" => arithmetic(Operator::Power, operands),
        "binomial" => arithmetic(Operator::Binomial, operands),
        "abs" => exactly(element, operands).map(|[number]| Term::Function(Function::Abs, number)),
        "factorial" => {
            exactly(element, operands).map(|[number]| Term::Function(Function::Factorial, number))
        }
        "colourposition" => exactly(element, operands).map(|[colour]| Term::Position(colour)),
        "if" => exactly(element, operands).map(|parts| Term::If(Box::new(parts.map(|part| *part)))),
        "difference" => exactly(element, operands).map(|[a, b]| Term::Difference(a, b)),
        "filter" => exactly(element, operands).map(|[tokens, by]| Term::Filter(tokens, by)),
        _ => Err(element.unsupported()),
    }
}

/// `operator` applied to `operands`, or the operand itself if it is alone.
fn joined(operator: fn(Vec<Term>) -> Term, operands: Vec<Term>) -> Term {
    <[Term; 1]>::try_from(operands).map_or_else(operator, |[only]| only)
}

fn exactly<const N: usize>(
    element: Element<'_>,
    operands: Vec<Term>,
) -> Result<[Box<Term>; N], ReadError> {
    <[Term; N]>::try_from(operands).map(|operands| operands.map(Box::new)).map_err(|operands| {
        let (name, given) = (element.name(), operands.len());
        element.invalid(&format!("`<{name}>` takes {N} operand(s), not {given}"))
    })
}
