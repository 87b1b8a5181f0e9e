//! From the elements of a term to a [`Term`]. The builder checks its type afterwards.

use super::Terms;
use crate::hlnet::{BuildError, MAX_TERM_DEPTH, SortId, Term};
use crate::read::references::look_up;
use crate::source::ReadError;
use crate::xml::{Element, Located};

impl<'t> Terms<'t> {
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
                filled(element, Term::ElementOf(partition, Box::new(Term::DOT)), operands)
            }
            "tuple" => Ok(joined(Term::Tuple, operands)),
            _ => operation(element, operands),
        }
    }

    /// The count may be left out, so only its type tells it from a token.
    fn number_of(&self, element: Element<'t>, mut operands: Vec<Term>) -> Result<Term, ReadError> {
        let has_count = match &mut operands[..] {
            [] => false,
            [only] => only.is_number(),
            [first, ..] => self.draft.builder.is_numeric(first).at(element)?,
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
        let net = self.draft.net();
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
    let term = Term::blank(element.name(), operands.len()).ok_or_else(|| element.unsupported())?;
    if matches!(term, Term::Arithmetic(..)) && operands.len() < 2 {
        return Err(element.invalid(&format!("`<{}>` needs two operands", element.name())));
    }
    filled(element, term, operands)
}

fn filled(element: Element<'_>, mut term: Term, operands: Vec<Term>) -> Result<Term, ReadError> {
    let (name, taken, given) = (element.name(), term.operands().count(), operands.len());
    if given != taken {
        return Err(element.invalid(&format!("`<{name}>` takes {taken} operand(s), not {given}")));
    }
    term.operands_mut().zip(operands).for_each(|(blank, operand)| *blank = operand);
    Ok(term)
}

/// `operator` applied to `operands`, or the operand itself if it is alone.
fn joined(operator: fn(Vec<Term>) -> Term, operands: Vec<Term>) -> Term {
    <[Term; 1]>::try_from(operands).map_or_else(operator, |[only]| only)
}
