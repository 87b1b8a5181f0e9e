//! The type checker. It also makes two conversions explicit: a partition element that stands for
//! its members, and a colour of a range that stands for its integer.

use super::{
    BuildError, MAX_COLOURS, MAX_COMPONENTS, MAX_TERM_DEPTH, Net, SortId, Term, condition_terms,
    cut_short, multiset_terms, number_terms, scalar_terms,
};

/// One component of a colour's type.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Sort(SortId),
    /// An element of this partition: a colour of it, or its members, as the context decides.
    Element(SortId),
}

enum Type {
    Number,
    Colour(Vec<Slot>),
    Multiset(Vec<Slot>),
}

type Checked<T> = Result<T, BuildError>;

pub(super) struct Checker<'a>(pub &'a Net);

impl Checker<'_> {
    pub fn multiset(&self, term: &mut Term, sort: SortId) -> Checked<()> {
        let expected = &self.0[sort].components;
        // Most arcs of a P/T net.
        if *term == Term::DOT && expected == &[SortId::DOT] {
            return Ok(());
        }
        self.well_formed(term)?;
        closed(term)?;
        let found = self.infer(term)?;
        self.fit(term, &found, expected, || self.0.sort_name(sort).into_owned())
    }

    pub fn colour(&self, term: &mut Term, sort: SortId) -> Checked<()> {
        self.well_formed(term)?;
        closed(term)?;
        self.expect_colour(term, &self.0[sort].components)
    }

    /// Whether `term` is a number, or a colour that may stand for one.
    pub fn is_numeric(&self, term: &mut Term) -> Checked<bool> {
        if term.is_number() {
            return Ok(true);
        }
        self.well_formed(term)?;
        Ok(self.is_integer_colour(&self.infer(term)?))
    }

    /// Checked first and without recursion, so that the rest may recurse and print.
    fn well_formed(&self, root: &Term) -> Checked<()> {
        for (term, depth) in root.walk() {
            if depth > MAX_TERM_DEPTH {
                return Err(BuildError::too_deep());
            }
            let problem = match term {
                Term::Constant(sort, colour) | Term::Members(sort, colour)
                    if self.0[*sort].components.len() != 1 || *colour >= self.0[*sort].size =>
                {
                    format!("`{}` has no constant number {colour}", self.0.sort_name(*sort))
                }
                &Term::Stretch(sort, first, last)
                    if self.0[sort].components.len() != 1
                        || first > last
                        || last >= self.0[sort].size =>
                {
                    format!(
                        "`{}` has no colours numbered {first} to {last}",
                        self.0.sort_name(sort)
                    )
                }
                Term::Members(sort, _) | Term::ElementOf(sort, _)
                    if self.0.partition(*sort).is_none() =>
                {
                    format!("`{}` is not a partition", self.0.sort_name(*sort))
                }
                Term::Tuple(list)
                | Term::Add(list)
                | Term::Subtract(list)
                | Term::And(list)
                | Term::Or(list)
                | Term::Arithmetic(_, list)
                    if list.is_empty() =>
                {
                    "an operator has no operand".to_owned()
                }
                Term::Tuple(_)
                | scalar_terms!()
                | condition_terms!()
                | multiset_terms!()
                | number_terms!() => continue,
            };
            return Err(BuildError::Invalid(problem));
        }
        Ok(())
    }

    fn infer(&self, term: &mut Term) -> Checked<Type> {
        let net = self.0;
        let slots = |sort: SortId| self.bounded(as_slots(&net[sort].components));
        Ok(match term {
            Term::Constant(sort, _) => {
                *sort = net[*sort].components[0];
                let is_element = net.partition(*sort).is_some();
                Type::Colour(vec![if is_element { Slot::Element } else { Slot::Sort }(*sort)])
            }
            Term::Variable(variable) => Type::Colour(slots(net[*variable].sort)?),
            Term::Component(_, sort) => Type::Colour(slots(*sort)?),
            Term::All(sort) | Term::Empty(sort) | Term::Stretch(sort, ..) => {
                Type::Multiset(slots(*sort)?)
            }
            Term::Difference(first, second) => Type::Multiset(self.common(&mut [first, second])?),
            Term::Filter(tokens, condition) => self.filter(tokens, condition)?,
            Term::Members(partition, _) => Type::Multiset(slots(self.0.partitioned(*partition))?),
            Term::Successor(colour) | Term::Predecessor(colour) => match self.infer(colour)? {
                Type::Colour(slots) if slots.len() == 1 => {
                    Type::Colour(as_slots(&as_colours(&slots)))
                }
                found => return Err(self.mismatch(colour, "a colour of an ordered sort", &found)),
            },
            Term::ElementOf(partition, colour) => {
                self.expect_colour(colour, &net[self.0.partitioned(*partition)].components)?;
                Type::Colour(slots(*partition)?)
            }
            Term::Tuple(parts) => self.tuple(parts)?,
            Term::Times(count, tokens) => {
                self.expect_number(count)?;
                Type::Multiset(self.common(&mut [tokens])?)
            }
            Term::Add(operands) | Term::Subtract(operands) => {
                Type::Multiset(self.common(&mut operands.iter_mut().collect::<Vec<_>>())?)
            }
            Term::And(conditions) | Term::Or(conditions) => self.conditions(conditions)?,
            Term::Not(condition) => self.conditions([&mut **condition])?,
            Term::Imply(premise, conclusion) => {
                self.conditions([&mut **premise, &mut **conclusion])?
            }
            Term::Compare(comparison, left, right) => {
                self.comparison(comparison.needs_order(), left, right)?;
                condition()
            }
            Term::Contains(whole, part) => {
                self.settle_as_members(&mut [whole, part])?;
                condition()
            }
            Term::Number(_) => Type::Number,
            Term::Function(_, operand) => self.expect_number(operand).map(|()| Type::Number)?,
            Term::Position(colour) => match self.infer(colour)? {
                Type::Colour(slots) if slots.len() == 1 => Type::Number,
                found => return Err(self.mismatch(colour, "a colour of an ordered sort", &found)),
            },
            Term::If(parts) => {
                let [condition, then, otherwise] = &mut **parts;
                self.conditions([condition])?;
                self.expect_number(then)?;
                self.expect_number(otherwise)?;
                Type::Number
            }
            Term::ValueOf(colour) => match self.infer(colour)? {
                found if self.is_integer_colour(&found) => Type::Number,
                found => return Err(self.mismatch(colour, "a colour of a range", &found)),
            },
            Term::Cardinality(tokens) => {
                self.settle_as_members(&mut [tokens])?;
                Type::Number
            }
            Term::CardinalityOf(tokens, colour) => {
                let found = self.infer(colour)?;
                let Type::Colour(slots) = &found else {
                    return Err(self.mismatch(colour, "a colour", &found));
                };
                let (shape, found) = (as_colours(slots), self.infer(tokens)?);
                self.fit(tokens, &found, &shape, || net.product_name(&shape))?;
                Type::Number
            }
            Term::Arithmetic(_, operands) => {
                operands.iter_mut().try_for_each(|operand| self.expect_number(operand))?;
                Type::Number
            }
        })
    }

    fn tuple(&self, parts: &mut [Term]) -> Checked<Type> {
        let (mut all, mut is_colour) = (Vec::new(), true);
        for part in parts {
            let found = self.infer(part)?;
            is_colour &= matches!(found, Type::Colour(_));
            all.extend(self.slots_of(part, &found)?);
            all = self.bounded(all)?;
        }
        Ok(if is_colour { Type::Colour(all) } else { Type::Multiset(all) })
    }

    fn filter(&self, tokens: &mut Term, condition: &mut Term) -> Checked<Type> {
        self.settle_as_members(&mut [tokens])?;
        self.conditions([&mut *condition])?;
        let shape = self.0.shape_of(tokens);
        for (position, sort) in condition.free_components() {
            if shape.get(position..=position) != Some(&self.0[sort].components) {
                let (whole, part) = (self.0.product_name(&shape), self.0.sort_name(sort));
                return Err(BuildError::Invalid(format!(
                    "`{whole}` has no component {position} of the sort `{part}`"
                )));
            }
        }
        Ok(Type::Multiset(as_slots(&shape)))
    }

    fn conditions<'t>(&self, terms: impl IntoIterator<Item = &'t mut Term>) -> Checked<Type> {
        terms.into_iter().try_for_each(|term| self.expect_colour(term, &[SortId::BOOL]))?;
        Ok(condition())
    }

    fn comparison(&self, ordered: bool, left: &mut Term, right: &mut Term) -> Checked<()> {
        if left.is_number() || right.is_number() {
            return self.expect_number(left).and_then(|()| self.expect_number(right));
        }
        let types = [self.infer(left)?, self.infer(right)?];
        let slots = self.slots_of(left, &types[0])?;
        let are_integers = types.iter().all(|found| self.is_integer_colour(found));
        if are_integers && slots != self.slots_of(right, &types[1])? {
            return self.expect_number(left).and_then(|()| self.expect_number(right));
        }
        let shape = as_colours(&self.agree(slots, right, &types[1])?);
        let both_colours = types.iter().all(|found| matches!(found, Type::Colour(_)));
        for (term, found) in [left, right].into_iter().zip(&types) {
            if ordered && (shape.len() > 1 || !matches!(found, Type::Colour(_))) {
                return Err(self.mismatch(term, "a colour of an ordered sort", found));
            }
            // Read as multisets, `x = element` would quietly be false: it is likely a slip.
            if self.settle(term, &mut &shape[..]) && both_colours {
                return Err(self.mismatch(term, &self.describe_colour(&shape), found));
            }
        }
        Ok(())
    }

    fn expect_number(&self, term: &mut Term) -> Checked<()> {
        match self.infer(term)? {
            Type::Number => {}
            found if self.is_integer_colour(&found) => {
                *term = Term::ValueOf(Box::new(std::mem::replace(term, Term::DOT)));
            }
            found => return Err(self.mismatch(term, "a number", &found)),
        }
        Ok(())
    }

    fn expect_colour(&self, term: &mut Term, shape: &[SortId]) -> Checked<()> {
        match self.infer(term)? {
            Type::Colour(slots) if as_colours(&slots) == shape => Ok(()),
            found => Err(self.mismatch(term, &self.describe_colour(shape), &found)),
        }
    }

    fn fit(
        &self,
        term: &mut Term,
        found: &Type,
        shape: &[SortId],
        sort_name: impl Fn() -> String,
    ) -> Checked<()> {
        let wanted = as_slots(shape);
        let unified = self.slots_of(term, found).ok().and_then(|slots| self.unify(slots, &wanted));
        if unified.is_none() {
            return Err(self.mismatch(term, &format!("tokens of `{}`", sort_name()), found));
        }
        self.settle(term, &mut &shape[..]);
        Ok(())
    }

    /// The type that multisets have in common.
    fn common(&self, operands: &mut [&mut Term]) -> Checked<Vec<Slot>> {
        let mut common: Option<Vec<Slot>> = None;
        for operand in operands {
            let found = self.infer(operand)?;
            common = Some(match common {
                None => self.slots_of(operand, &found)?.to_vec(),
                Some(slots) => self.agree(&slots, operand, &found)?,
            });
        }
        Ok(common.unwrap_or_default())
    }

    /// Types multisets whose context expects no particular sort.
    fn settle_as_members(&self, operands: &mut [&mut Term]) -> Checked<()> {
        let members = |slot| match slot {
            Slot::Sort(sort) => vec![sort],
            Slot::Element(partition) => self.0[self.0.partitioned(partition)].components.clone(),
        };
        let shape: Vec<_> = self.common(operands)?.into_iter().flat_map(members).collect();
        self.bounded(as_slots(&shape))?;
        for operand in operands {
            self.settle(operand, &mut &shape[..]);
        }
        Ok(())
    }

    fn agree(&self, slots: &[Slot], term: &Term, found: &Type) -> Checked<Vec<Slot>> {
        let unified = self.unify(slots, self.slots_of(term, found)?).ok_or_else(|| {
            let sort = self.0.product_name(&as_colours(slots));
            self.mismatch(term, &format!("an operand of `{sort}`"), found)
        })?;
        self.bounded(unified)
    }

    fn unify(&self, left: &[Slot], right: &[Slot]) -> Option<Vec<Slot>> {
        let mut pending = [left, right].map(|side| side.iter().rev().copied().collect::<Vec<_>>());
        let mut unified = Vec::new();
        while let (Some(&a), Some(&b)) = (pending[0].last(), pending[1].last()) {
            let (side, partition) = match (a, b) {
                _ if as_colours(&[a]) == as_colours(&[b]) => {
                    unified.push(if matches!(a, Slot::Sort(_)) { a } else { b });
                    pending.iter_mut().for_each(|side| side.truncate(side.len() - 1));
                    continue;
                }
                (Slot::Element(first), Slot::Element(second)) if second > first => (1, second),
                (Slot::Element(partition), _) => (0, partition),
                (_, Slot::Element(partition)) => (1, partition),
                _ => return None,
            };
            let members = as_slots(&self.0[self.0.partitioned(partition)].components);
            pending[side].pop();
            pending[side].extend(members.into_iter().rev());
        }
        pending.iter().all(Vec::is_empty).then_some(unified)
    }

    /// Consumes the front of `shape`, which `term` is known to fit, and says whether any partition
    /// element turned out to stand for its members.
    fn settle(&self, term: &mut Term, shape: &mut &[SortId]) -> bool {
        let width = |sort: SortId| self.0[sort].components.len();
        let (consumed, changed) = match term {
            Term::Tuple(parts) => {
                return parts.iter_mut().fold(false, |any, part| self.settle(part, shape) | any);
            }
            Term::Times(_, tokens) | Term::Filter(tokens, _) => return self.settle(tokens, shape),
            Term::Difference(first, second) => {
                return self.settle(first, &mut { *shape }) | self.settle(second, shape);
            }
            Term::Add(operands) | Term::Subtract(operands) => {
                let whole = *shape;
                return operands.iter_mut().fold(false, |any, operand| {
                    *shape = whole;
                    self.settle(operand, shape) | any
                });
            }
            &mut Term::Constant(sort, element) if sort != shape[0] => {
                *term = Term::Members(sort, element);
                (width(self.0.partitioned(sort)), true)
            }
            Term::Members(partition, _) => (width(self.0.partitioned(*partition)), false),
            Term::All(sort)
            | Term::Empty(sort)
            | Term::Stretch(sort, ..)
            | Term::Component(_, sort) => (width(*sort), false),
            Term::Variable(variable) => (width(self.0[*variable].sort), false),
            Term::Constant(..)
            | Term::Successor(_)
            | Term::Predecessor(_)
            | Term::ElementOf(..)
            | condition_terms!() => (1, false),
            number_terms!() => (0, false),
        };
        *shape = &shape[consumed..];
        changed
    }

    fn is_integer_colour(&self, found: &Type) -> bool {
        matches!(found, Type::Colour(slots) if self.0.range_start(&as_colours(slots)).is_some())
    }

    fn slots_of<'t>(&self, term: &Term, found: &'t Type) -> Checked<&'t [Slot]> {
        match found {
            Type::Colour(slots) | Type::Multiset(slots) => Ok(slots),
            Type::Number => Err(self.mismatch(term, "a colour or a multiset", found)),
        }
    }

    fn bounded(&self, slots: Vec<Slot>) -> Checked<Vec<Slot>> {
        let shape = as_colours(&slots);
        let size = shape.iter().fold(1, |size, &sort| self.0[sort].size.saturating_mul(size));
        if size > MAX_COLOURS || shape.len() > MAX_COMPONENTS {
            return Err(BuildError::too_large(&self.0.product_name(&shape)));
        }
        Ok(slots)
    }

    fn describe_colour(&self, shape: &[SortId]) -> String {
        match shape {
            [SortId::BOOL] => "a condition".to_owned(),
            _ => format!("a colour of `{}`", self.0.product_name(shape)),
        }
    }

    fn mismatch(&self, term: &Term, expected: &str, found: &Type) -> BuildError {
        BuildError::Mismatch {
            term: cut_short(&self.0.display(term).to_string(), 60),
            expected: expected.to_owned(),
            found: match found {
                Type::Number => "a number".to_owned(),
                Type::Colour(slots) => self.describe_colour(&as_colours(slots)),
                Type::Multiset(slots) => {
                    format!("a multiset of `{}`", self.0.product_name(&as_colours(slots)))
                }
            },
        }
    }
}

fn closed(term: &Term) -> Checked<()> {
    match term.free_components().first() {
        Some(_) => Err(BuildError::Invalid(
            "a component can only be named in the condition of a filter".to_owned(),
        )),
        None => Ok(()),
    }
}

fn condition() -> Type {
    Type::Colour(vec![Slot::Sort(SortId::BOOL)])
}

fn as_slots(shape: &[SortId]) -> Vec<Slot> {
    shape.iter().copied().map(Slot::Sort).collect()
}

/// The shape that results when every partition element is taken as a colour.
fn as_colours(slots: &[Slot]) -> Vec<SortId> {
    slots.iter().map(|&(Slot::Sort(sort) | Slot::Element(sort))| sort).collect()
}

impl Net {
    /// The scalar sorts that make up the colours of a checked term. A number has none.
    pub(crate) fn shape_of(&self, term: &Term) -> Vec<SortId> {
        let of_sort = |sort: SortId| self[sort].components.clone();
        match term {
            Term::Constant(sort, _)
            | Term::ElementOf(sort, _)
            | Term::Stretch(sort, ..)
            | Term::Component(_, sort)
            | Term::All(sort)
            | Term::Empty(sort) => of_sort(*sort),
            Term::Variable(variable) => of_sort(self[*variable].sort),
            Term::Members(partition, _) => of_sort(self.partitioned(*partition)),
            Term::Successor(inner)
            | Term::Predecessor(inner)
            | Term::Times(_, inner)
            | Term::Difference(inner, _)
            | Term::Filter(inner, _) => self.shape_of(inner),
            Term::Add(operands) | Term::Subtract(operands) => self.shape_of(&operands[0]),
            Term::Tuple(parts) => parts.iter().flat_map(|part| self.shape_of(part)).collect(),
            condition_terms!() => vec![SortId::BOOL],
            number_terms!() => Vec::new(),
        }
    }
}
