//! Checks a syntax tree against a net, and gives its meaning.

use super::names::Names;
use super::syntax::{Binder, Call, Expr, Form, MAX_DEPTH, Name, Problem};
use crate::compiled::Var;
use crate::formula::claim::{
    Ask, Claim, FairSets, Firing, Junction, MAX_ATOMS, Quantifier, Strength,
};
use crate::formula::count::{Colour, Count, Domain, Entry, Selection};
use crate::formula::initial::initial;
use crate::hlnet::{Comparison, Net, PlaceId, SortId};
use crate::source::{ErrorKind, no_such};

/// `W` needs its goal twice, so nesting it doubles the formula.
const MOST_DOUBLED: usize = 1 << 16;

type Meant<T> = Result<T, Problem>;

/// How to read a formula with one `A` or `E` in front. In a dead marking, only LTL has a next one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// Our language, where LTL has no `A` or `E` unless brackets follow that.
    Strict,
    CtlIfPossible,
    LtlIfPossible,
}

pub(crate) struct Meaning<'n> {
    net: &'n Net,
    pub names: Names<'n>,
    /// The bound variables, outermost first.
    scope: Vec<(String, SortId)>,
    depth: usize,
}

impl<'n> Meaning<'n> {
    pub fn new(net: &'n Net) -> Self {
        let net = net.drawn();
        Self { net, names: Names::new(net), scope: Vec::new(), depth: 0 }
    }

    pub fn ask(&mut self, expr: &Expr, reading: Reading) -> Meant<Ask> {
        if let Form::Bound(count) = &expr.unbracketed().form {
            return self.count(count).map(Ask::Bound);
        }
        let claim = self.claim(expr)?;
        if claim.atoms() > MAX_ATOMS {
            let message = format!(
                "with its binders spelled out, the property passes the limit of 10^{} atoms",
                MAX_ATOMS.ilog10()
            );
            return Err(Problem::new(expr.at, ErrorKind::Limit, message));
        }
        let is_bracketed = matches!(&expr.unbracketed().form, Form::Paths(_, path) if matches!(path.form, Form::Brackets(_)));
        match claim {
            Claim::Paths(quantifier, path)
                if !path.has_quantifier()
                    && (reading == Reading::LtlIfPossible
                        || (reading != Reading::Strict || is_bracketed) && !path.is_one_step()) =>
            {
                Ok(Ask::Ltl(quantifier, *path))
            }
            _ if claim.is_ctl() => Ok(Ask::Ctl(claim)),
            _ if !claim.has_quantifier() => Ok(Ask::Ltl(Quantifier::All, claim)),
            _ => Err(Problem::new(
                expr.at,
                ErrorKind::Unsupported,
                "this mixes CTL and LTL: put `A` or `E` before each temporal operator, or before none",
            )),
        }
    }

    /// `expr` is a `fireable`, perhaps under `forall`.
    pub fn fair_sets(&mut self, expr: &Expr, strength: Strength) -> Meant<FairSets> {
        let (mut claim, mut binders) = (self.claim(expr)?, 0);
        while let Claim::Over(_, _, body) = claim {
            binders += 1;
            claim = *body;
        }
        let Claim::Fireable(firings) = claim else { unreachable!("the grammar allows no other") };
        let is_bound = |firing: &Firing, binder| {
            firing.fixed.iter().any(|(_, colour)| colour.binder == Some(binder))
        };
        // A binding then says which sets it is in, however many values there are.
        let is_used = |&binder: &usize| firings.iter().any(|firing| is_bound(firing, binder));
        let mut used = (0..binders).filter(is_used);
        if used.any(|binder| !firings.iter().all(|firing| is_bound(firing, binder))) {
            let message =
                "a variable of `forall` must stand in each transition of the line, or in none";
            return Err(Problem::new(expr.at, ErrorKind::Unsupported, message));
        }
        Ok(FairSets { strength, firings })
    }

    fn nested<T>(
        &mut self,
        at: usize,
        levels: usize,
        inside: impl FnOnce(&mut Self) -> Meant<T>,
    ) -> Meant<T> {
        // One level of text may be several of the tree.
        if self.depth + levels > 4 * MAX_DEPTH {
            return Err(Problem::too_deep(at));
        }
        self.depth += levels;
        let meant = inside(self);
        self.depth -= levels;
        meant
    }

    fn claim(&mut self, expr: &Expr) -> Meant<Claim> {
        let Expr { form, at } = expr.unbracketed();
        self.nested(*at, 1, |this| {
            Ok(match form {
                Form::Truth(truth) => Claim::Truth(*truth),
                Form::Deadlock => Claim::Deadlock,
                Form::Initial => this.initial(*at)?,
                Form::Name(word) if this.is_free(word) && keyword(word).is_some() => {
                    this.claim(&keyword(word).unwrap_or(Form::Any).at(*at))?
                }
                Form::Negative(_) => {
                    let message = "`-` is a minus here, and not TINA's negation: write `!`";
                    return Err(Problem::invalid(*at, message));
                }
                Form::Fireable(calls) => Claim::Fireable(
                    calls.iter().map(|call| this.firing(call)).collect::<Meant<_>>()?,
                ),
                Form::Compare(how, sides) => this.comparison(*how, sides, *at)?,
                Form::Not(operand) => !this.claim(operand)?,
                Form::Joined(junction, operands) => {
                    Claim::Joined(*junction, this.claims(operands)?)
                }
                Form::Implies(operands) => {
                    let mut premises = this.claims(operands)?;
                    let conclusion = premises.pop();
                    Claim::Joined(
                        Junction::Any,
                        premises.into_iter().map(|it| !it).chain(conclusion).collect(),
                    )
                }
                Form::Equivalent(operands) => {
                    let operands =
                        this.nested(*at, operands.len(), |this| this.claims(operands))?;
                    operands
                        .into_iter()
                        .reduce(|a, b| Claim::Same(Box::new([a, b])))
                        .unwrap_or(Claim::Truth(true))
                }
                Form::Binder(binder) if binder.junction.is_some() => {
                    let (domain, body) = this.bound(binder, Self::claim)?;
                    let junctions = binder.variables.iter().filter_map(|_| binder.junction);
                    junctions
                        .fold(body, |body, junction| Claim::Over(junction, domain, Box::new(body)))
                }
                Form::Paths(quantifier, path) => {
                    match (&path.unbracketed().form, this.claim(path)?) {
                        (Form::WeakUntil(_) | Form::Release(_), Claim::Not(until)) => {
                            !Claim::Paths(quantifier.dual(), until)
                        }
                        (_, path) => Claim::Paths(*quantifier, Box::new(path)),
                    }
                }
                Form::WeakUntil(operands) => {
                    let (kept, goal) = (this.claim(&operands[0])?, this.claim(&operands[1])?);
                    let mut parts = 0;
                    goal.visit(|_| parts += 1);
                    if parts > MOST_DOUBLED {
                        return Err(Problem::too_deep(*at));
                    }
                    let neither = Claim::Joined(Junction::All, vec![!kept, !goal.clone()]);
                    !Claim::Until(Box::new([!goal, neither]))
                }
                Form::Release(operands) => !Claim::Until(Box::new([
                    !this.claim(&operands[0])?,
                    !this.claim(&operands[1])?,
                ])),
                Form::Temporal(operator, operand) => {
                    Claim::Temporal(*operator, Box::new(this.claim(operand)?))
                }
                Form::Until(operands) => {
                    Claim::Until(Box::new([this.claim(&operands[0])?, this.claim(&operands[1])?]))
                }
                _ => {
                    let has_token = Claim::comparing(
                        this.count(expr)?,
                        Comparison::GreaterOrEqual,
                        Count::constant(1),
                    );
                    has_token.ok_or_else(|| too_large(*at))?
                }
            })
        })
    }

    fn initial(&self, at: usize) -> Meant<Claim> {
        let too_large = "the initial marking is too large to be listed";
        initial(self.net, self.scope.len()).ok_or(Problem::new(at, ErrorKind::Limit, too_large))
    }

    /// Whether no place and no bound variable has this name.
    fn is_free(&self, name: &str) -> bool {
        !self.names.is_place(name) && self.binder_of(name).is_none()
    }

    fn template(&self, name: &str) -> Option<i64> {
        self.net.labels.integers.get(name).copied().filter(|_| self.is_free(name))
    }

    fn claims(&mut self, operands: &[Expr]) -> Meant<Vec<Claim>> {
        operands.iter().map(|operand| self.claim(operand)).collect()
    }

    /// The binder's sort, and what its body means with its variables in scope.
    fn bound<T>(
        &mut self,
        binder: &Binder,
        body: fn(&mut Self, &Expr) -> Meant<T>,
    ) -> Meant<(Domain, T)> {
        let (sort, outer) = (self.names.scalar_sort(&binder.sort)?, self.scope.len());
        self.scope.extend(binder.variables.iter().map(|variable| (variable.text.clone(), sort)));
        let meant =
            self.nested(binder.sort.at, binder.variables.len(), |this| body(this, &binder.body));
        self.scope.truncate(outer);
        Ok((Domain::of(sort, self.net), meant?))
    }

    fn comparison(
        &mut self,
        how: Comparison,
        [left, right]: &[Expr; 2],
        at: usize,
    ) -> Meant<Claim> {
        if let Some(sort) = self
            .sort_of(left)
            .or_else(|| self.sort_of(right))
            .or_else(|| self.common_sort(left, right))
        {
            return Ok(Claim::Colours(how, self.colour(left, sort)?, self.colour(right, sort)?));
        }
        let (left, right) = (self.count(left)?, self.count(right)?);
        Claim::comparing(left, how, right).ok_or_else(|| too_large(at))
    }

    /// The sort of a bound variable, however often it is stepped.
    fn sort_of(&self, expr: &Expr) -> Option<SortId> {
        match &expr.unbracketed().form {
            Form::Name(name) => Some(self.scope[self.binder_of(name)?].1),
            Form::Steps(colour, _) => self.sort_of(colour),
            _ => None,
        }
    }

    /// A sort that has both, if they are constants and no counts.
    fn common_sort(&mut self, left: &Expr, right: &Expr) -> Option<SortId> {
        let is_constant = |side: &Expr| match &side.unbracketed().form {
            Form::Name(name) => !self.names.is_place(name),
            form => matches!(form, Form::Steps(..) | Form::Truth(_)),
        };
        if !is_constant(left) || !is_constant(right) {
            return None;
        }
        let net = self.net;
        let mut scalars = net.sorts().filter(|&sort| net[sort].components == [sort]);
        scalars.find(|&sort| self.colour(left, sort).is_ok() && self.colour(right, sort).is_ok())
    }

    fn binder_of(&self, name: &str) -> Option<usize> {
        self.scope.iter().rposition(|(variable, _)| variable == name)
    }

    fn colour(&mut self, expr: &Expr, sort: SortId) -> Meant<Colour> {
        let (Expr { form, at }, domain) = (expr.unbracketed(), Domain::of(sort, self.net));
        let name = match form {
            Form::Steps(colour, steps) => {
                return Ok(self.nested(*at, 1, |this| this.colour(colour, sort))?.stepped(*steps));
            }
            Form::Name(name) => name.clone(),
            Form::Integer(value) => value.to_string(),
            Form::Truth(truth) => truth.to_string(),
            _ => {
                return Err(Problem::invalid(
                    *at,
                    format!("expected a colour of `{}`", self.net.sort_name(sort)),
                ));
            }
        };
        match self.binder_of(&name) {
            None => {
                let colour = self.names.colour(sort, &name, *at).or_else(|unknown| {
                    let value = self.template(&name).ok_or(unknown)?;
                    self.names.colour(sort, &value.to_string(), *at)
                });
                Ok(Colour::constant(colour?, domain))
            }
            Some(binder) if self.scope[binder].1 == sort => {
                Ok(Colour { binder: Some(binder), shift: 0, domain })
            }
            Some(binder) => {
                let [found, expected] =
                    [self.scope[binder].1, sort].map(|it| self.net.sort_name(it));
                Err(Problem::invalid(
                    *at,
                    format!("expected a colour of `{expected}`, and `{name}` is one of `{found}`"),
                ))
            }
        }
    }

    /// One for each of `shape`. It is `None` where any colour will do.
    fn colours(
        &mut self,
        entries: &[Expr],
        shape: &[SortId],
        of: &str,
        at: usize,
    ) -> Meant<Vec<Option<Colour>>> {
        let (mut flat, mut pending) = (Vec::new(), Vec::from_iter(entries.iter().rev()));
        while let Some(entry) = pending.pop() {
            match &entry.form {
                Form::Tuple(parts) => pending.extend(parts.iter().rev()),
                _ => flat.push(entry),
            }
        }
        if flat.len() != shape.len() {
            let (sort, width) = (self.net.product_name(shape), shape.len());
            return Err(Problem::invalid(
                at,
                format!(
                    "`{of}` is of `{sort}`, so it takes {width} colour(s), and has {}",
                    flat.len()
                ),
            ));
        }
        let colour = |(entry, &sort): (&Expr, &SortId)| match entry.form {
            Form::Any => Ok(None),
            _ => Ok(Some(self.colour(entry, sort)?).filter(|colour| colour.domain.size > 1)),
        };
        flat.into_iter().zip(shape).map(colour).collect()
    }

    fn count(&mut self, expr: &Expr) -> Meant<Count> {
        let &Expr { ref form, at } = expr.unbracketed();
        let count = self.nested(at, 1, |this| {
            Ok(match form {
                Form::Integer(value) => Some(Count::constant(*value)),
                Form::Parameter(name) => Some(Count::constant(this.parameter(name, at)?)),
                Form::Name(name) if this.binder_of(name).is_some() => {
                    let hint = "a place named like an operator goes in double quotes";
                    return Err(Problem::invalid(
                        at,
                        format!("expected a count, found the colour `{name}` ({hint})"),
                    ));
                }
                Form::Name(name) if this.template(name).is_some() => {
                    this.template(name).map(Count::constant)
                }
                Form::Name(name) => Some(Count::of(Selection::whole(this.names.place(name, at)?))),
                Form::Plain(name) => Some(Count::of(Selection::whole(this.plain_place(name, at)?))),
                Form::Tokens(name, entries) => {
                    let place = this.names.place(name, at)?;
                    let colours = this.colours(entries, this.net.shape(place), name, at)?;
                    Some(Count::of(Selection::new(
                        place,
                        colours.into_iter().map(|it| it.map_or(Entry::Any, Entry::Is)).collect(),
                    )))
                }
                Form::Negative(operand) => this.count(operand)?.times(-1),
                Form::Add(operands) => {
                    this.counts(operands)?.into_iter().try_fold(Count::constant(0), Count::plus)
                }
                Form::Multiply(factors) => {
                    let (constants, mut others): (Vec<_>, Vec<_>) =
                        this.counts(factors)?.into_iter().partition(|it| it.terms.is_empty());
                    if others.len() > 1 {
                        return Err(Problem::new(
                            at,
                            ErrorKind::Unsupported,
                            "a count can only be multiplied by an integer",
                        ));
                    }
                    constants
                        .iter()
                        .try_fold(others.pop().unwrap_or(Count::constant(1)), |count, factor| {
                            count.times(factor.constant)
                        })
                }
                Form::Binder(binder) if binder.junction.is_none() => {
                    let (domain, body) = this.bound(binder, Self::count)?;
                    let mut binders = this.scope.len()..this.scope.len() + binder.variables.len();
                    binders.try_fold(body, |body, binder| body.summed(binder, domain.size))
                }
                Form::Bound(_) => {
                    return Err(Problem::new(
                        at,
                        ErrorKind::Unsupported,
                        "a bound can only be a whole property",
                    ));
                }
                Form::Steps(..) | Form::Any | Form::Tuple(_) => {
                    return Err(Problem::invalid(at, "expected a count, found a colour"));
                }
                _ => return Err(Problem::invalid(at, "expected a count, found a condition")),
            })
        })?;
        count.ok_or_else(|| too_large(at))
    }

    fn counts(&mut self, operands: &[Expr]) -> Meant<Vec<Count>> {
        operands.iter().map(|operand| self.count(operand)).collect()
    }

    fn parameter(&self, name: &str, at: usize) -> Meant<i64> {
        let integers = &self.net.labels.integers;
        let unknown = || no_such("integer constant", name, integers.keys().map(String::as_str));
        integers.get(name).copied().ok_or_else(|| Problem::new(at, ErrorKind::UnknownId, unknown()))
    }

    fn plain_place(&mut self, name: &str, at: usize) -> Meant<PlaceId> {
        let place = self.names.place(name, at)?;
        if self.net.shape(place) != [SortId::DOT] {
            return Err(Problem::invalid(
                at,
                format!("`#{name}` is a multiset: its total is `Card[#{name}]`"),
            ));
        }
        Ok(place)
    }

    fn firing(&mut self, Call { transition, values }: &Call) -> Meant<Firing> {
        let (net, transition) = (self.net, self.names.transition(transition)?);
        let (variables, mut fixed, mut given) =
            (net[transition].variables(), Vec::new(), Vec::new());
        for (name @ Name { text, at }, value) in values {
            let variable = self.names.variable(name, &variables)?;
            if given.contains(&variable) {
                return Err(Problem::invalid(*at, format!("`{text}` has two values")));
            }
            given.push(variable);
            if matches!(value.form, Form::Any) {
                continue;
            }
            // A rule has a variable for each component that has a choice of colours.
            let has_choice = |sort: &&SortId| net[**sort].size > 1;
            let earlier = variables.iter().take_while(|&&other| other != variable);
            let first = earlier
                .flat_map(|&other| &net[net[other].sort].components)
                .filter(has_choice)
                .count();
            let shape = &net[net[variable].sort].components;
            let colours = self.colours(std::slice::from_ref(value), shape, text, *at)?;
            let chosen =
                shape.iter().zip(colours).filter(|(sort, _)| has_choice(sort)).zip(first..);
            fixed
                .extend(chosen.filter_map(|((_, colour), index)| Some((Var::new(index), colour?))));
        }
        if fixed
            .iter()
            .try_fold(1u64, |tuples, (_, colour)| tuples.checked_mul(colour.domain.size))
            .is_none()
        {
            return Err(Problem::new(
                values[0].0.at,
                ErrorKind::Limit,
                "these variables have over 2^64 values together",
            ));
        }
        fixed.sort_by_key(|(variable, _)| *variable);
        Ok(Firing { transition, fixed })
    }
}

fn too_large(at: usize) -> Problem {
    Problem::new(at, ErrorKind::Limit, "a number here does not fit 64 bits")
}

/// The atoms that give way to a place of the same name.
fn keyword(word: &str) -> Option<Form> {
    Some(match word {
        "initial" | "INITIAL" => Form::Initial,
        "TRUE" | "True" => Form::Truth(true),
        "FALSE" | "False" => Form::Truth(false),
        "DEADLOCK" | "Deadlock" => Form::Deadlock,
        _ => return None,
    })
}
