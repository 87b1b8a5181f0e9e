//! Places, transitions and arcs.

use super::expressions::{Bound, Expressions};
use super::scope::Domain;
use super::words::Site;
use crate::hlnet::{NetBuilder, Node, Position, SortId, Term, TransitionId};
use crate::read::arcs::{Link, Role};
use crate::read::references::References;
use crate::source::{ErrorKind, ReadError};
use crate::xml::{Element, Located};

pub(super) struct Nodes<'b, 't> {
    pub builder: &'b mut NetBuilder,
    pub expressions: Expressions<'t>,
}

impl<'t> Nodes<'_, 't> {
    pub(super) fn place(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        let sort = match Site::of(element, "domain") {
            Some(domain) => self.expressions.scope.domain_named(domain, domain.text)?.sort,
            None => SortId::DOT,
        };
        let place = self.builder.place(element.required("name")?, sort).at(element)?;
        self.builder.position(Node::Place(place), centre(element, 1.0));
        let Some(site) = Site::of(element, "marking") else { return Ok(()) };
        let marking = self.expressions.marking(site, &self.domain(sort))?;
        if marking == Term::DOT.times(0) {
            return Ok(());
        }
        self.builder.marking(place, marking).at(element)
    }

    pub(super) fn transition(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        let transition = self.builder.transition(element.required("name")?).at(element)?;
        self.builder.position(Node::Transition(transition), centre(element, 0.5));
        let priority = match element.required("type")? {
            "IMM" => Site::of(element, "priority").map_or(Ok(1), |site| self.priority(site))?,
            "EXP" | "GEN" => 0,
            other => return Err(element.unsupported_attribute("type", other)),
        };
        self.builder.priority(transition, priority);

        let Some(site) = Site::of(element, "guard") else { return Ok(()) };
        let guard = self.expressions.guard(site)?;
        match self.bind(transition, guard, element)? {
            always if always == Term::truth(true) => Ok(()),
            guard => self.builder.guard(transition, guard).at(element),
        }
    }

    fn priority(&mut self, site: Site<'t>) -> Result<u32, ReadError> {
        let (kind, problem) = match self.expressions.number(site)?.term {
            Term::Number(priority) => match priority.try_into() {
                Ok(priority) => return Ok(priority),
                Err(_) => (ErrorKind::Invalid, format!("a priority cannot be {priority}")),
            },
            _ => (
                ErrorKind::Unsupported,
                "a priority that depends on the binding is not supported".to_owned(),
            ),
        };
        Err(site.error(site.span(site.text), kind, &problem))
    }

    pub(super) fn arc(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        // Old files say `type` and `multiplicity`.
        let role = match element.required(spelling(element, "kind", "type")?)? {
            "INPUT" | "OUTPUT" | "INPUT_OR_OUTPUT" => Role::Normal,
            "INHIBITOR" => Role::TestsEachColour,
            other => return Err(Role::unsupported(other, element)),
        };
        let end = |attribute| References::default().node(element, attribute, self.builder);
        let link = Link::new(element, end("tail")?, end("head")?, role)?;
        let (sort, attribute) =
            (self.builder.net()[link.place].sort, spelling(element, "mult", "multiplicity")?);
        let inscription = if sort == SortId::DOT && element.attribute(attribute).is_none() {
            Term::DOT
        } else {
            let site = Site::required(element, attribute)?;
            let tokens = self.expressions.inscription(site, &self.domain(sort))?;
            self.bind(link.transition, tokens, element)?
        };
        link.carry(inscription, self.builder)
    }

    fn domain(&self, sort: SortId) -> Domain {
        Domain { sort, classes: self.builder.net()[sort].components.clone() }
    }

    /// Gives `transition` the variables and the conditions that go with a term.
    fn bind(
        &mut self,
        transition: TransitionId,
        bound: Bound,
        element: Element<'t>,
    ) -> Result<Term, ReadError> {
        for condition in bound.in_range {
            self.builder.guard(transition, condition).at(element)?;
        }
        self.builder.keep_variables(transition, &bound.variables, &bound.term).at(element)?;
        Ok(bound.term)
    }
}

/// Which of its two names an attribute has.
fn spelling(
    element: Element<'_>,
    new: &'static str,
    old: &'static str,
) -> Result<&'static str, ReadError> {
    match (element.attribute(new), element.attribute(old)) {
        (Some(_), Some(_)) => Err(element.invalid(&format!("it has both `{new}` and `{old}`"))),
        (None, Some(_)) => Ok(old),
        (_, None) => Ok(new),
    }
}

/// The file gives the top left corner, in units of half a place.
fn centre(node: Element<'_>, half_width: f32) -> Option<Position> {
    let [x, y] = node.position("x", "y")?;
    Some([x + half_width, y + 1.0])
}
