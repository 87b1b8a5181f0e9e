//! Colours and tokens, whose position says what sort they must have.

use super::numbers::{arguments, unless_alone};
use super::scope::{Found, Meaning, said_already};
use super::typing::{BUILTINS, Builtin, builtin, counted, is_condition};
use super::{Read, Reader, built};
use crate::formula::text::declarations::Operation;
use crate::formula::text::syntax::{Expr, Form, MAX_DEPTH, Problem};
use crate::hlnet::{Comparison, Operator, SortId, Term, VariableId};
use crate::source::{ErrorKind, no_such};

/// Up to this, `n + 2` is two steps from `n`.
const MOST_STEPS: i64 = 16;
/// What the uses of subsets may copy, in one file.
const MOST_COPIED_TERMS: usize = 1 << 22;

impl Reader<'_> {
    /// A list of items, where there is no binding. Plain tokens are only counted.
    pub(super) fn fixed_tokens(&mut self, items: &[Expr], sort: SortId) -> Read<Term> {
        let (shape, mut terms) = (self.net()[sort].components.clone(), Vec::new());
        self.scope.rule = Default::default();
        for item in items {
            let mut term = match shape == [SortId::DOT]
                && (self.is_number(item)
                    || self.shape(item).is_none() && matches!(item.form, Form::Name(_)))
            {
                true => times(self.number(item)?, Term::DOT, item.at)?,
                false => self.item(item, &shape)?,
            };
            built(self.draft.builder.check(&mut term, sort, true), item.at)?;
            if let Some((_, at)) = self
                .scope
                .rule
                .in_range
                .iter()
                .find(|it| it.0.value(Some((self.net(), &[]))) != Some(1))
            {
                return Err(Problem::invalid(
                    *at,
                    "this steps off the end of a sort that is not cyclic",
                ));
            }
            terms.push(term);
        }
        Ok(unless_alone(Term::Add, terms))
    }

    fn item(&mut self, item: &Expr, shape: &[SortId]) -> Read<Term> {
        let (count, tokens) = counted(item);
        let tokens = self.tokens(tokens, shape)?;
        self.so_many(count, tokens)
    }

    pub(super) fn so_many(&mut self, count: &[Expr], tokens: Term) -> Read<Term> {
        match count.first() {
            Some(first) => times(self.chain(count, Operator::Multiply)?, tokens, first.at),
            None => Ok(tokens),
        }
    }

    /// One colour, or a multiset. The builder checks that it has this shape.
    pub(super) fn tokens(&mut self, expr: &Expr, shape: &[SortId]) -> Read<Term> {
        let Expr { form, at } = expr.unbracketed();
        let each = |term: fn(SortId) -> Term| {
            unless_alone(Term::Tuple, shape.iter().copied().map(term).collect())
        };
        if let (&[range], Some(_)) = (shape, self.net().range_start(shape))
            && self.is_number(expr)
            && self.shape(expr).is_none_or(|own| own != shape)
            && !matches!(form, Form::Steps(..) if self.shape(expr).is_none())
        {
            return self.of_a_number(expr, range);
        }
        Ok(match form {
            _ if is_condition(expr) => self.condition(expr)?,
            Form::Name(name) => self.named(name, shape.first().copied(), *at)?,
            Form::Tuple(entries) => self.tuple(entries, shape)?,
            Form::Steps(colour, steps) => self.stepped(colour, *steps, shape)?,
            Form::Add(operands) => self.sum(operands, shape)?,
            Form::Multiply(_) if !counted(expr.unbracketed()).0.is_empty() => {
                self.item(expr.unbracketed(), shape)?
            }
            Form::Tokens(name, operands) => self.call(name, operands, shape, *at)?,
            Form::OfANet(Operation::All, _) => each(Term::All),
            Form::OfANet(Operation::None | Operation::List, items) if items.is_empty() => {
                each(Term::Empty)
            }
            Form::OfANet(Operation::Dot, _) => Term::DOT,
            Form::OfANet(Operation::List, items) => {
                Term::Add(items.iter().map(|it| self.item(it, shape)).collect::<Read<_>>()?)
            }
            Form::OfANet(Operation::Span, ends) => {
                let ends = [self.tokens(&ends[0], shape)?, self.tokens(&ends[1], shape)?];
                stretch(ends, *at)?
            }
            Form::OfANet(Operation::Numbered, _) => self.numbered(expr.unbracketed(), shape)?,
            Form::OfANet(Operation::Component, number) => {
                match (&number[0].form, self.named_sort(expr)) {
                    (Form::Integer(position), Some(sort)) => {
                        Term::Component(*position as usize - 1, sort)
                    }
                    _ => {
                        return Err(Problem::invalid(
                            *at,
                            "there is no such component: `@1` is the first, inside a filter",
                        ));
                    }
                }
            }
            Form::OfANet(Operation::Filter, operands) => {
                self.filter(&operands[0], &operands[1], shape)?
            }
            _ => {
                let sort = self.net().product_name(shape);
                return Err(Problem::invalid(
                    *at,
                    format!("expected a colour of `{sort}`, found a number"),
                ));
            }
        })
    }

    fn named(&mut self, name: &str, expected: Option<SortId>, at: usize) -> Read<Term> {
        match self.scope.find(name, expected) {
            Some(Found::Variable(position)) => {
                let variable = &mut self.scope.rule.variables[position];
                variable.is_used = true;
                Ok(variable.id.into())
            }
            Some(Found::Constant(sort, colour)) => Ok(Term::Constant(sort, colour)),
            Some(Found::Declared(Meaning::Subset(_, tokens))) => {
                let tokens = tokens.clone();
                self.scope.copied_terms += tokens.walk().count();
                if self.scope.copied_terms > MOST_COPIED_TERMS {
                    let message =
                        format!("the subsets expand past the limit of {MOST_COPIED_TERMS} terms");
                    return Err(Problem::new(at, ErrorKind::Limit, message));
                }
                Ok(tokens)
            }
            Some(Found::Declared(Meaning::Broken)) => Err(said_already(at)),
            Some(Found::Declared(_)) => {
                Err(Problem::invalid(at, format!("expected a colour, but `{name}` is a number")))
            }
            None => Err(self.scope.unknown(name, at)),
        }
    }

    /// An entry that does not show its sort has one component, and the last has all that are left.
    pub(super) fn tuple(&mut self, entries: &[Expr], whole: &[SortId]) -> Read<Term> {
        let (mut rest, mut parts) = (whole, Vec::new());
        for (position, entry) in entries.iter().enumerate() {
            let is_last = position + 1 == entries.len();
            let width = match (self.shape(entry), &entry.unbracketed().form) {
                _ if is_last
                    && matches!(
                        entry.unbracketed().form,
                        Form::OfANet(..) | Form::Add(_) | Form::Multiply(_) | Form::Tuple(_)
                    ) =>
                {
                    rest.len()
                }
                (None, Form::Tokens(..)) if is_last => rest.len(),
                (Some(shape), _) => match self
                    .net()
                    .partition(shape[0])
                    .filter(|_| shape.len() == 1 && rest.first() != shape.first())
                {
                    Some(partition) => self.net()[partition.of].components.len(),
                    None => shape.len(),
                },
                (None, Form::Tuple(inner)) => inner.len(),
                (None, _) => 1,
            };
            if rest.is_empty() || width > rest.len() || is_last && width < rest.len() {
                if let Form::Name(name) = &entry.form {
                    self.named(name, rest.first().copied(), entry.at)?;
                }
                let (sort, count) = (self.net().product_name(whole), whole.len());
                return Err(Problem::invalid(
                    entry.at,
                    format!("a colour of `{sort}` has {count} component(s)"),
                ));
            }
            parts.push(self.tokens(entry, &rest[..width])?);
            rest = &rest[width..];
        }
        Ok(unless_alone(Term::Tuple, parts))
    }

    /// From left to right, and `-` stops at zero.
    fn sum(&mut self, operands: &[Expr], shape: &[SortId]) -> Read<Term> {
        let is_taken = |operand: &Expr| matches!(operand.form, Form::Negative(_));
        let mut sum = self.tokens(&operands[0], shape)?;
        for (runs, run) in operands[1..].chunk_by(|a, b| is_taken(a) == is_taken(b)).enumerate() {
            if runs == MAX_DEPTH {
                return Err(Problem::too_deep(run[0].at));
            }
            let mut terms = vec![sum];
            for operand in run {
                terms.push(self.tokens(
                    if let Form::Negative(inner) = &operand.form { inner } else { operand },
                    shape,
                )?);
            }
            sum = if is_taken(&run[0]) { Term::Subtract(terms) } else { Term::Add(terms) };
        }
        self.not_too_deep(sum, operands[0].at)
    }

    fn call(&mut self, name: &str, operands: &[Expr], shape: &[SortId], at: usize) -> Read<Term> {
        let sort = match (builtin(name), self.scope.declared.get(name)) {
            (Some(Builtin::Without), _) => {
                let [whole, part] = arguments(name, operands, at)?;
                return Ok(Term::Difference(
                    Box::new(self.tokens(whole, shape)?),
                    Box::new(self.tokens(part, shape)?),
                ));
            }
            (Some(_), _) => {
                return Err(Problem::invalid(
                    at,
                    format!("expected a colour, but `{name}` gives a number"),
                ));
            }
            (_, Some(Meaning::Sort(sort))) => *sort,
            (_, Some(Meaning::Broken)) => return Err(said_already(at)),
            _ if name == "bool" => SortId::BOOL,
            _ => {
                let known =
                    self.scope.declared.keys().map(String::as_str).chain(BUILTINS.map(|it| it.0));
                return Err(Problem::new(
                    at,
                    ErrorKind::UnknownId,
                    no_such("function or sort", name, known),
                ));
            }
        };
        let own = self.net()[sort].components.clone();
        // A partition also gives the element that a colour is in.
        if let (Some(of), [colour]) = (self.net().partition(sort).map(|it| it.of), operands) {
            let members = self.net()[of].components.clone();
            let is_element = matches!(&colour.form, Form::Name(it) if self.scope.constants_called(it).iter().any(|it| [it.0] == own[..]));
            if !is_element && self.shape(colour).map_or(self.is_number(colour), |it| it == members)
            {
                return Ok(Term::ElementOf(own[0], Box::new(self.tokens(colour, &members)?)));
            }
        }
        self.tuple(operands, &own)
    }

    fn numbered(&mut self, expr: &Expr, shape: &[SortId]) -> Read<Term> {
        let series = self.series(expr)?;
        let Some(last) = series.len().checked_sub(1) else { return Ok(Term::Empty(shape[0])) };
        let mut end = |index| self.named(&series.name(index), Some(shape[0]), expr.at);
        match [end(0)?, end(last)?] {
            [Term::Constant(_, first), Term::Constant(_, end)] if first + last != end => Err(
                Problem::invalid(expr.at, "these constants do not follow each other in their sort"),
            ),
            ends => stretch(ends, expr.at),
        }
    }

    fn filter(&mut self, tokens: &Expr, condition: &Expr, shape: &[SortId]) -> Read<Term> {
        let tokens = self.tokens(tokens, shape)?;
        let outer = std::mem::replace(&mut self.scope.filtered, shape.to_vec());
        let condition = self.condition(condition);
        self.scope.filtered = outer;
        Ok(Term::Filter(Box::new(tokens), Box::new(condition?)))
    }

    fn stepped(&mut self, expr: &Expr, steps: i64, shape: &[SortId]) -> Read<Term> {
        let (colour, &[sort]) = (self.tokens(expr, shape)?, shape) else {
            return Err(Problem::invalid(expr.at, "a tuple has no next colour"));
        };
        if steps.unsigned_abs() > MAX_DEPTH as u64 {
            return Err(Problem::too_deep(expr.at));
        }
        // Ranges with equal bounds are one sort, though only one of their names may be cyclic.
        let is_cyclic =
            match self.named_sort(expr).filter(|_| !matches!(expr.form, Form::OfANet(..))) {
                Some(named) if self.net()[named].components == shape => {
                    self.scope.cyclic.contains(&named)
                }
                _ => self.scope.cyclic.iter().any(|&it| self.net()[it].components == shape),
            };
        let always_wraps =
            matches!(sort, SortId::DOT | SortId::BOOL) || self.net().partition(sort).is_some();
        let stepped = self.shifted(colour, steps, sort, is_cyclic || always_wraps, expr.at);
        self.not_too_deep(stepped, expr.at)
    }

    fn shifted(&mut self, colour: Term, steps: i64, sort: SortId, wraps: bool, at: usize) -> Term {
        let (size, distance) = (self.net()[sort].size, steps.unsigned_abs());
        if !wraps && steps != 0 {
            let condition = match steps {
                _ if distance >= size => Term::truth(false),
                1.. => colour.clone().is(Comparison::Less, Term::Constant(sort, size - distance)),
                _ => colour.clone().is(Comparison::GreaterOrEqual, Term::Constant(sort, distance)),
            };
            self.scope.rule.in_range.push((condition, at));
        }
        (0..distance).fold(colour, |colour, _| {
            if steps > 0 { colour.successor() } else { colour.predecessor() }
        })
    }

    pub(super) fn colour_of(&self, number: i64, range: SortId) -> Option<u64> {
        let colour =
            u64::try_from(i128::from(number) - i128::from(self.net().range_start(&[range])?)).ok();
        colour.filter(|&colour| colour < self.net()[range].size)
    }

    /// The colour of a range that has this value. In general that takes one more variable, which the guard sets.
    fn of_a_number(&mut self, expr: &Expr, range: SortId) -> Read<Term> {
        let number = self.number(expr)?;
        if let Some(value) = number.value(None) {
            let outside = || {
                Problem::invalid(
                    expr.at,
                    format!(
                        "there is no colour `{value}` in {}",
                        self.net().sort_definition(range)
                    ),
                )
            };
            return self
                .colour_of(value, range)
                .map(|it| Term::Constant(range, it))
                .ok_or_else(outside);
        }
        if let Term::Arithmetic(operator @ (Operator::Plus | Operator::Minus), operands) = &number
            && let [Term::ValueOf(colour), Term::Number(steps @ 0..=MOST_STEPS)] = &operands[..]
            && self.net().shape_of(colour) == [range]
        {
            let steps = if *operator == Operator::Plus { *steps } else { -steps };
            return Ok(self.shifted((**colour).clone(), steps, range, false, expr.at));
        }
        let Some(values) =
            self.scope.rule.values.as_mut().filter(|_| number.free_components().is_empty())
        else {
            return Err(Problem::invalid(
                expr.at,
                "a number that must be worked out can be a colour only on an arc",
            ));
        };
        let sort_of = |variable: VariableId| self.draft.net()[variable].sort;
        if let Some(&(_, known)) = values.iter().find(|it| it.0 == number && sort_of(it.1) == range)
        {
            return Ok(known.into());
        }
        let variable = self.draft.builder.variable(format!("#{}", values.len() + 1), range);
        values.push((number.clone(), variable));
        let condition = Term::ValueOf(Box::new(variable.into())).is(Comparison::Equal, number);
        self.scope.rule.in_range.push((condition, expr.at));
        Ok(variable.into())
    }
}

fn times(count: Term, tokens: Term, at: usize) -> Read<Term> {
    match count {
        Term::Number(negative @ ..0) => {
            Err(Problem::invalid(at, format!("a count of tokens cannot be {negative}")))
        }
        _ => Ok(Term::Times(Box::new(count), Box::new(tokens))),
    }
}

fn stretch(ends: [Term; 2], at: usize) -> Read<Term> {
    match ends {
        [Term::Constant(sort, first), Term::Constant(other, last)] if sort == other => {
            Ok(match first.cmp(&last) {
                std::cmp::Ordering::Less => Term::Stretch(sort, first, last),
                std::cmp::Ordering::Equal => Term::Constant(sort, first),
                std::cmp::Ordering::Greater => Term::Empty(sort),
            })
        }
        _ => Err(Problem::invalid(at, "`..` stands between two constants of one sort")),
    }
}
