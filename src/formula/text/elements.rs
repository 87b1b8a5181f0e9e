//! The contest's XML as a syntax tree, with TAPAAL's way to name a colour.

use super::syntax::{Call, Expr, Form, MAX_DEPTH, Name, Problem};
use crate::formula::Operator;
use crate::formula::claim::{Junction, Quantifier, Temporal};
use crate::formula::xml::{Part, part, unwrapped};
use crate::hlnet::Comparison;
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

/// What a `<formula>` holds.
pub(crate) fn formula(wrapper: Element<'_>) -> Result<Expr, ReadError> {
    expr(unwrapped(wrapper)?, 1)
}

fn expr(element: Element<'_>, depth: usize) -> Result<Expr, ReadError> {
    if depth > MAX_DEPTH {
        return Err(element.error(ErrorKind::Limit, &Problem::too_deep(0).message));
    }
    let sum =
        |places: Vec<_>| places.into_iter().map(tokens).collect::<Result<_, _>>().map(Form::Add);
    let form = match part(element)? {
        Part::Operator(operator, operands) => {
            let operands = operands.into_iter().map(|operand| expr(operand, depth + 1));
            let unsupported =
                || element.error(ErrorKind::Unsupported, "a count cannot be divided here");
            applied(operator, operands.collect::<Result<_, _>>()?).ok_or_else(unsupported)?
        }
        Part::Truth(truth) => Form::Truth(truth),
        Part::Deadlock => Form::Deadlock,
        Part::Integer(value) => Form::Integer(value),
        Part::Fireable(list) => {
            Form::Fireable(list.into_iter().map(call).collect::<Result<_, _>>()?)
        }
        Part::Tokens(places) => sum(places)?,
        Part::Bound(places) => Form::Bound(Box::new(sum(places)?.at(element.offset()))),
    };
    Ok(form.at(element.offset()))
}

/// The operands are as many as the operator takes.
fn applied(operator: &Operator, mut all: Vec<Expr>) -> Option<Form> {
    let only = |mut all: Vec<Expr>| Box::new(all.remove(0));
    let both = |all: Vec<Expr>| all.into_boxed_slice().try_into().ok();
    Some(match operator.name {
        "all-paths" => Form::Paths(Quantifier::All, only(all)),
        "exists-path" => Form::Paths(Quantifier::Some, only(all)),
        "globally" => Form::Temporal(Temporal::Globally, only(all)),
        "finally" => Form::Temporal(Temporal::Finally, only(all)),
        "next" => Form::Temporal(Temporal::Next, only(all)),
        "until" => Form::Until(both(all)?),
        "negation" => Form::Not(only(all)),
        "conjunction" => Form::Joined(Junction::All, all),
        "disjunction" => Form::Joined(Junction::Any, all),
        "implication" => Form::Implies(all),
        "equivalence" => Form::Equivalent(all),
        // `a xor b` is `a <-> !b`.
        "exclusive-disjunction" => {
            let first = all.remove(0);
            Form::Equivalent([first].into_iter().chain(all.into_iter().map(|it| !it)).collect())
        }
        "integer-le" => Form::Compare(Comparison::LessOrEqual, both(all)?),
        "integer-lt" => Form::Compare(Comparison::Less, both(all)?),
        "integer-eq" => Form::Compare(Comparison::Equal, both(all)?),
        "integer-ne" => Form::Compare(Comparison::NotEqual, both(all)?),
        "integer-ge" => Form::Compare(Comparison::GreaterOrEqual, both(all)?),
        "integer-gt" => Form::Compare(Comparison::Greater, both(all)?),
        "integer-sum" => Form::Add(all),
        "integer-difference" => {
            let first = all.remove(0);
            Form::Add([first].into_iter().chain(all.into_iter().map(|it| -it)).collect())
        }
        "integer-product" => Form::Multiply(all),
        _ => return None,
    })
}

fn call(transition: Element<'_>) -> Result<Call, ReadError> {
    let name = Name { text: transition.only_text()?.to_owned(), at: transition.offset() };
    Ok(Call { transition: name, values: Vec::new() })
}

fn tokens(place: Element<'_>) -> Result<Expr, ReadError> {
    place.allow(&["color-expression"])?;
    let name = place.text().to_owned();
    let Some(expression) = place.child("color-expression")? else {
        return Ok(Form::Name(name).at(place.offset()));
    };
    let colour = expression.only_child()?;
    let parts = if colour.name() == "tuple" { colour.children().collect() } else { vec![colour] };
    let entry = |part: Element<'_>| match part.name() {
        "color" => Ok(Form::Name(part.required("id")?.to_owned()).at(part.offset())),
        _ => Err(part.unsupported()),
    };
    Ok(Form::Tokens(name, parts.into_iter().map(entry).collect::<Result<_, _>>()?)
        .at(place.offset()))
}
