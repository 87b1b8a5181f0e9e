//! Takes an attribute through the three passes, and works out the constants that it names.
//!
//! A constant is read when it is first named, so those that only rates use are read only with the rates.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Expr, Multiset};
use super::lowering::{Lowered, Lowering, Value, Values, times};
use super::parser::Parser;
use super::scope::{Domain, Kind, Scope};
use super::typed::{Integer, Measure, Tokens};
use super::typing::{Mentions, Typed, Typing};
use super::words::{Site, Words};
use crate::hlnet::{self, Parameter, Quantity, SortId, Term, VariableId};
use crate::source::{ErrorKind, ReadError, ReadOptions};
use crate::xml::Element;

#[derive(Default)]
pub(super) struct Expressions<'t> {
    pub scope: Scope<'t>,
    values: Values<'t>,
    declarations: FxHashMap<&'t str, Element<'t>>,
}

/// What a guard, an inscription or a rate comes to.
pub(super) struct Bound<T = Term> {
    pub term: T,
    /// All that were written, whether or not the term still has them.
    pub variables: Vec<VariableId>,
    /// The conditions under which no colour steps off the end.
    pub in_range: Vec<Term>,
}

/// An attribute after its first two passes.
struct Checked<'t, T> {
    site: Site<'t>,
    tree: T,
    mentions: Mentions,
}

/// What stands for tokens. Those of a place without colours are only counted.
enum Amount {
    Counted(Integer),
    Coloured(Tokens),
}

/// The value of a constant, as it is written.
enum Definition {
    Integer(Integer),
    Real(Measure),
    Multiset(Tokens),
}

impl<'t> Expressions<'t> {
    pub fn declare_constant(
        &mut self,
        element: Element<'t>,
        options: &ReadOptions,
    ) -> Result<(), ReadError> {
        let (name, source) = (element.required("name")?, element.source());
        let written =
            element.attribute("consttype").map_or_else(|| element.required("type"), Ok)?;
        let (kind, given) = match (written, Site::of(element, "domain")) {
            ("INTEGER", None) => {
                let given = options.value(name, "an integer", source)?;
                (Kind::Integer, given.map(Term::Number).map(Value::Integer))
            }
            ("INTEGER", Some(_)) => (Kind::Multiset, None),
            ("REAL", None) => {
                (Kind::Real, options.value(name, "a number", source)?.map(Value::Real))
            }
            _ => (Kind::Other, None),
        };
        self.values
            .kept
            .extend(options.kept_templates.iter().position(|it| it == name).map(|at| (name, at)));
        self.scope.constants.insert(name, kind);
        self.declarations.insert(name, element);
        self.values.known.extend(given.map(|value| (name, Ok(value))));
        Ok(())
    }

    pub fn guard(&mut self, site: Site<'t>) -> Result<Bound, ReadError> {
        let expr = self.scalar(site)?;
        let checked = self.check(site, |typing| typing.condition(&expr))?;
        self.bound(checked, |lowering, condition| lowering.condition(condition))
    }

    pub fn inscription(&mut self, site: Site<'t>, domain: &Domain) -> Result<Bound, ReadError> {
        let checked = self.amount(site, domain)?;
        self.bound(checked, lower_amount)
    }

    pub fn marking(&mut self, site: Site<'t>, domain: &Domain) -> Result<Term, ReadError> {
        let checked = self.amount(site, domain)?;
        self.resolve(checked.constants());
        self.closed(&checked, |lowering, amount| {
            let term = lower_amount(lowering, amount)?;
            lowering.refuse_unusable(&term).map(|()| term)
        })
    }

    /// An integer, which may depend on the binding.
    pub fn number(&mut self, site: Site<'t>) -> Result<Bound, ReadError> {
        let expr = self.scalar(site)?;
        let checked = self.check(site, |typing| typing.integer(&expr))?;
        self.bound(checked, |lowering, integer| lowering.integer(integer))
    }

    pub fn rate(&mut self, site: Site<'t>) -> Result<Bound<Quantity>, ReadError> {
        let expr = self.scalar(site)?;
        let checked = self.check(site, |typing| typing.measure(&expr))?;
        self.bound(checked, |lowering, rate| lowering.rate(rate))
    }

    /// `None` unless the constant or template is a number, and has a value.
    pub fn parameter(&mut self, declaration: Element<'t>) -> Option<Parameter> {
        let name = declaration.attribute("name")?;
        self.resolve([name]);
        let value = match self.values.known.get(name)? {
            Ok(Value::Integer(Term::Number(value))) => hlnet::Value::Integer(*value),
            Ok(Value::Real(value)) if value.is_finite() => hlnet::Value::Real(*value),
            _ => return None,
        };
        Some(Parameter { name: name.to_owned(), value })
    }

    /// An integer that must be known without a binding, with the term that has its kept templates.
    pub fn known(&mut self, site: Site<'t>, expr: &Expr) -> Result<(i64, Term), ReadError> {
        let checked = self.check(site, |typing| typing.integer(expr))?;
        self.resolve(checked.constants());
        let mut lowering = Lowering::new(&self.scope, &mut self.values, site);
        let term = lowering.integer(&checked.tree)?;
        lowering.refuse_unusable(&term)?;
        let without_value =
            || site.invalid(expr.span, "this number must be a constant, and cannot be worked out");
        let value = lowering.known(&term, expr.span)?.or_else(|| term.value(None));
        Ok((value.ok_or_else(without_value)?, term))
    }

    fn scalar(&self, site: Site<'t>) -> Result<Expr, ReadError> {
        let mut words = Words::of(site)?;
        let expr = Parser::new(&mut words, &self.scope).scalar()?;
        words.finish().map(|()| expr)
    }

    fn multiset(&self, site: Site<'t>) -> Result<Multiset, ReadError> {
        let mut words = Words::of(site)?;
        let multiset = Parser::new(&mut words, &self.scope).multiset()?;
        words.finish().map(|()| multiset)
    }

    fn check<T>(
        &self,
        site: Site<'t>,
        typed: impl FnOnce(&mut Typing<'_, 't>) -> Typed<T>,
    ) -> Typed<Checked<'t, T>> {
        let mut typing = Typing::new(&self.scope, site);
        Ok(Checked { site, tree: typed(&mut typing)?, mentions: typing.mentions })
    }

    fn amount(&self, site: Site<'t>, domain: &Domain) -> Typed<Checked<'t, Amount>> {
        if domain.sort == SortId::DOT {
            let expr = self.scalar(site)?;
            return self.check(site, |typing| typing.integer(&expr).map(Amount::Counted));
        }
        let multiset = self.multiset(site)?;
        self.check(site, |typing| {
            typing.tokens(&multiset, Some(&domain.classes)).map(Amount::Coloured)
        })
    }

    fn bound<T, U>(
        &mut self,
        checked: Checked<'t, T>,
        lower: impl FnOnce(&mut Lowering<'_, 't>, &T) -> Lowered<U>,
    ) -> Lowered<Bound<U>> {
        self.resolve(checked.constants());
        let mut lowering = Lowering::new(&self.scope, &mut self.values, checked.site);
        let term = lower(&mut lowering, &checked.tree)?;
        Ok(Bound { term, variables: checked.mentions.variables, in_range: lowering.in_range })
    }

    /// Lowers an attribute for which there is no binding.
    fn closed<T, U>(
        &mut self,
        checked: &Checked<'t, T>,
        lower: impl FnOnce(&mut Lowering<'_, 't>, &T) -> Lowered<U>,
    ) -> Lowered<U> {
        let (site, mut lowering) =
            (checked.site, Lowering::new(&self.scope, &mut self.values, checked.site));
        let value = lower(&mut lowering, &checked.tree)?;
        let first = checked.mentions.variables.first();
        let problem = match first
            .and_then(|first| self.scope.variables.iter().find(|(_, it)| it.0 == *first))
        {
            Some((name, _)) => format!("the variable `{name}` has no value here"),
            None if lowering.in_range.is_empty() => return Ok(value),
            None => "a colour steps off the end of a class that is not circular".to_owned(),
        };
        Err(site.invalid(site.span(site.text), &problem))
    }

    /// Works out each of these constants, after those that it names in turn. One that is
    /// met again on the way is left unknown, and using it is then an error.
    fn resolve(&mut self, names: impl IntoIterator<Item = &'t str>) {
        let (mut pending, mut started) = (Vec::new(), FxHashSet::default());
        pending.extend(names.into_iter().map(|name| (name, None)));
        while let Some((name, definition)) = pending.pop() {
            if let Some(definition) = definition {
                let value = self.closed(&definition, lower_definition);
                self.values.known.insert(name, value);
            } else if !self.values.known.contains_key(name) && started.insert(name) {
                match self.definition(name) {
                    Ok(definition) => {
                        let named: Vec<_> =
                            definition.constants().map(|name| (name, None)).collect();
                        pending.push((name, Some(definition)));
                        pending.extend(named);
                    }
                    Err(error) => _ = self.values.known.insert(name, Err(error)),
                }
            }
        }
    }

    fn definition(&self, name: &'t str) -> Typed<Checked<'t, Definition>> {
        let element = self.declarations[name];
        let site = match Site::of(element, "last-binding") {
            _ if element.name() == "constant" => Site::required(element, "value")?,
            Some(site) => site,
            None => {
                return Err(
                    element.invalid(&format!("it has no value: give one with --set {name}=VALUE"))
                );
            }
        };

        self.check(site, |typing| match self.scope.constants[name] {
            Kind::Integer => typing.integer(&self.scalar(site)?).map(Definition::Integer),
            Kind::Real => typing.measure(&self.scalar(site)?).map(Definition::Real),
            Kind::Multiset => {
                let domain = Site::required(element, "domain")?;
                let classes = &self.scope.domain_named(domain, domain.text)?.classes;
                typing.tokens(&self.multiset(site)?, Some(classes)).map(Definition::Multiset)
            }
            Kind::Other => Err(element.error(
                ErrorKind::Unsupported,
                "only integers, reals and discrete tokens are supported",
            )),
        })
    }
}

impl<'t, T> Checked<'t, T> {
    fn constants(&self) -> impl Iterator<Item = &'t str> {
        self.mentions.constants.iter().map(|&name| self.site.text_at(name))
    }
}

fn lower_amount(lowering: &mut Lowering<'_, '_>, amount: &Amount) -> Lowered<Term> {
    match amount {
        Amount::Counted(count) => Ok(times(lowering.integer(count)?, Term::DOT)),
        Amount::Coloured(tokens) => lowering.multiset(tokens),
    }
}

fn lower_definition(lowering: &mut Lowering<'_, '_>, definition: &Definition) -> Lowered<Value> {
    match definition {
        Definition::Integer(integer) => lowering.integer(integer).map(Value::Integer),
        Definition::Real(real) => lowering.measure(real, |value| value).map(Value::Real),
        Definition::Multiset(tokens) => lowering.products(tokens).map(Value::Multiset),
    }
}
