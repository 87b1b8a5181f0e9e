//! Templates and constants. Each is read when it is first used, so those of rates are never read.

use super::Reader;
use super::lower::Lowering;
use super::multisets::Summand;
use super::syntax::Expr;
use super::text::Site;
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

pub(super) struct Constant<'t> {
    element: Element<'t>,
    pub kind: Kind,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Integer,
    Real,
    Multiset,
    /// Tokens with real weights, or a template for another kind of page.
    Other,
}

enum State {
    Unread,
    Reading,
    Read(Value),
}

#[derive(Clone)]
pub(super) enum Value {
    Integer(i64),
    Real(f64),
    Multiset(Vec<Summand>),
}

impl<'t> Reader<'t> {
    pub(super) fn declare_constant(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        let name = element.required("name")?;
        let written =
            element.attribute("consttype").map_or_else(|| element.required("type"), Ok)?;
        let kind = match (written, Site::of(element, "domain")) {
            ("INTEGER", None) => Kind::Integer,
            ("INTEGER", Some(_)) => Kind::Multiset,
            ("REAL", None) => Kind::Real,
            _ => Kind::Other,
        };
        let given = match kind {
            Kind::Integer => {
                self.options.value(name, "an integer", element.source())?.map(Value::Integer)
            }
            Kind::Real => self.options.value(name, "a number", element.source())?.map(Value::Real),
            Kind::Multiset | Kind::Other => None,
        };
        self.constants.insert(
            name,
            Constant { element, kind, state: given.map_or(State::Unread, State::Read) },
        );
        Ok(())
    }

    /// The names that can be given a value, sorted.
    pub(super) fn settable(&self) -> Vec<&'t str> {
        let numbers =
            self.constants.iter().filter(|(_, it)| matches!(it.kind, Kind::Integer | Kind::Real));
        numbers.map(|(&name, _)| name).collect()
    }

    pub(super) fn kind_of(&self, name: &str) -> Option<Kind> {
        self.constants.get(name).map(|constant| constant.kind)
    }

    fn set_state(&mut self, name: &str, state: State) {
        if let Some(constant) = self.constants.get_mut(name) {
            constant.state = state;
        }
    }

    fn read_constant(&mut self, element: Element<'t>, kind: Kind) -> Result<Value, ReadError> {
        let site = match Site::of(element, "last-binding") {
            _ if element.name() == "constant" => Site::required(element, "value")?,
            Some(site) => site,
            None => {
                let name = element.required("name")?;
                return Err(
                    element.invalid(&format!("it has no value: give one with --set {name}=VALUE"))
                );
            }
        };
        match kind {
            Kind::Integer => {
                self.closed(site, false, |it, expr| it.integer(expr).map(Value::Integer))
            }
            Kind::Real => {
                self.closed(site, false, |it, expr| it.real(expr, |value| value).map(Value::Real))
            }
            Kind::Multiset => {
                let domain = Site::required(element, "domain")?;
                let classes = self.domain_named(domain, domain.text)?.classes.clone();
                self.closed(site, true, |it, expr| {
                    it.summands(expr, Some(&classes)).map(Value::Multiset)
                })
            }
            Kind::Other => Err(element.error(
                ErrorKind::Unsupported,
                "only integers, reals and discrete tokens are supported",
            )),
        }
    }
}

impl<'t> Lowering<'_, 't> {
    /// The value of the template or constant that `name` names, if it names one.
    pub(super) fn constant(&mut self, name: &Expr<'t>) -> Result<Option<Value>, ReadError> {
        let Some(constant) = self.reader.constants.get(name.word) else { return Ok(None) };
        let value = match &constant.state {
            State::Read(value) => value.clone(),
            State::Reading => {
                return Err(self.invalid(name, &format!("`{}` is defined by itself", name.word)));
            }
            State::Unread => {
                let (element, kind) = (constant.element, constant.kind);
                self.reader.set_state(name.word, State::Reading);
                let value = self.reader.read_constant(element, kind)?;
                self.reader.set_state(name.word, State::Read(value.clone()));
                value
            }
        };
        if let Value::Multiset(summands) = &value {
            for summand in summands {
                self.pay_for_copy(name, &summand.count)?;
                self.pay_for_copy(name, &summand.tokens)?;
            }
        }
        Ok(Some(value))
    }
}
