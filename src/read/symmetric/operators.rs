//! `useroperator`: a constant, or a call of a named operator, which is expanded where it stands.

use std::rc::Rc;

use super::Terms;
use super::symbols::Symbol;
use crate::hlnet::{BuildError, MAX_TERM_DEPTH, Net, SortId, Term};
use crate::read::references::{define, taken};
use crate::source::{ErrorKind, ReadError};
use crate::xml::{Element, Located};

/// The most terms that calls may expand to, in one file.
const MAX_EXPANDED_TERMS: usize = 1_000_000;

struct Definition<'t> {
    id: &'t str,
    parameters: Vec<Parameter<'t>>,
    body: Element<'t>,
}

struct Parameter<'t> {
    id: &'t str,
    sort: SortId,
    is_multiset: bool,
}

#[derive(Default)]
pub(super) struct Expansion<'t> {
    definitions: Vec<Rc<Definition<'t>>>,
    /// The calls under way, innermost last, with their arguments.
    calls: Vec<(Rc<Definition<'t>>, Vec<Term>)>,
    terms: usize,
    /// How many `cardinality` elements are around the term that is being read.
    pub open_cardinalities: usize,
}

impl<'t> Terms<'t> {
    pub(super) fn declare_operators(&mut self, operators: &[Element<'t>]) -> Result<(), ReadError> {
        for (&operator, index) in operators.iter().zip(0..) {
            operator.allow(&["parameter", "def"])?;
            let id = operator.required("id")?;
            if self.symbols.get(self.draft.net(), id).is_some() {
                return taken(operator);
            }
            self.symbols.operators.insert(id, index);
            let parameters = self.parameters(operator)?;
            let body = operator.required_child("def")?.only_child()?;
            self.expansion.definitions.push(Rc::new(Definition { id, parameters, body }));
        }
        // An operator that nothing calls must make sense too.
        for definition in self.expansion.definitions.clone() {
            let samples = definition.parameters.iter().map(|p| self.any_colour(p.sort)).collect();
            self.expand(definition, samples, 0)?;
        }
        Ok(())
    }

    fn parameters(&mut self, operator: Element<'t>) -> Result<Vec<Parameter<'t>>, ReadError> {
        let (mut parameters, mut ids) = (Vec::new(), Default::default());
        let Some(list) = operator.child("parameter")? else { return Ok(parameters) };
        list.allow(&["variabledecl"])?;
        for declaration in list.children() {
            let sort = declaration.only_child()?;
            let is_multiset = sort.name() == "multisetsort";
            let sort = self.sort(if is_multiset { sort.only_child()? } else { sort }, None, 0)?;
            parameters.push(Parameter {
                id: define(&mut ids, declaration, ())?,
                sort,
                is_multiset,
            });
        }
        Ok(parameters)
    }

    pub(super) fn user_operator(
        &mut self,
        call: Element<'t>,
        mut arguments: Vec<Term>,
        depth: usize,
    ) -> Result<Term, ReadError> {
        let id = call.required("declaration")?;
        let net = self.draft.net();
        let symbol = match self.symbols.get(net, id) {
            Some(symbol) => symbol,
            // TAPAAL's way to write the plain token.
            None if id == "dot" => Symbol::Constant(SortId::DOT, 0),
            None => return Err(call.unknown("constant or operator", id, self.symbols.ids(net))),
        };
        let arity = match symbol {
            Symbol::Constant(..) => 0,
            Symbol::Operator(index) => self.expansion.definitions[index].parameters.len(),
        };
        if arguments.len() != arity {
            let given = arguments.len();
            return Err(call.invalid(&format!("`{id}` takes {arity} argument(s), not {given}")));
        }
        let definition = match symbol {
            Symbol::Constant(sort, colour) => return Ok(Term::Constant(sort, colour)),
            Symbol::Operator(index) => Rc::clone(&self.expansion.definitions[index]),
        };
        if self.expansion.calls.iter().any(|(caller, _)| caller.id == id) {
            return Err(call.invalid(&format!("the operator `{id}` calls itself")));
        }
        for (argument, parameter) in arguments.iter_mut().zip(&definition.parameters) {
            self.draft.builder.check(argument, parameter.sort, parameter.is_multiset).at(call)?;
        }
        self.expand(definition, arguments, depth)
    }

    fn expand(
        &mut self,
        definition: Rc<Definition<'t>>,
        arguments: Vec<Term>,
        depth: usize,
    ) -> Result<Term, ReadError> {
        let body = definition.body;
        self.expansion.calls.push((definition, arguments));
        let term = self.term(body, depth + 1);
        self.expansion.calls.pop();
        term
    }

    fn any_colour(&self, sort: SortId) -> Term {
        let components = &self.draft.net()[sort].components;
        Term::Tuple(components.iter().map(|&component| Term::Constant(component, 0)).collect())
    }

    /// The argument for the parameter that `variable` names, if it names one.
    pub(super) fn argument(
        &mut self,
        variable: Element<'t>,
        depth: usize,
    ) -> Result<Option<Term>, ReadError> {
        let id = variable.required("refvariable")?;
        let Some((definition, arguments)) = self.expansion.calls.last() else { return Ok(None) };
        let Some(index) = definition.parameters.iter().position(|parameter| parameter.id == id)
        else {
            return Ok(None);
        };
        let argument = self.as_declared(arguments[index].clone(), &definition.parameters[index]);
        if argument.walk().any(|(_, below)| depth + below > MAX_TERM_DEPTH) {
            return Err(BuildError::too_deep()).at(variable);
        }
        self.count_expanded(variable, argument.walk().count())?;
        Ok(Some(argument))
    }

    /// Keeps the body from giving an argument another role than its parameter declares: a token of
    /// a range could be taken for a count, and an element of a partition for its members.
    fn as_declared(&self, mut argument: Term, parameter: &Parameter<'_>) -> Term {
        let net = self.draft.net();
        let shape = &net[parameter.sort].components;
        let has_partition = shape.iter().any(|&sort| net.partition(sort).is_some());
        if parameter.is_multiset && (has_partition || net.range_start(shape).is_some()) {
            argument + Term::Empty(parameter.sort)
        } else if has_partition && self.expansion.open_cardinalities > 0 {
            elements_as_colours(net, &mut argument);
            argument
        } else {
            argument
        }
    }

    pub(super) fn count_expanded(
        &mut self,
        at: Element<'t>,
        terms: usize,
    ) -> Result<(), ReadError> {
        if !self.expansion.calls.is_empty() {
            self.expansion.terms += terms;
        }
        if self.expansion.terms > MAX_EXPANDED_TERMS {
            let message =
                format!("named operators expand past the limit of {MAX_EXPANDED_TERMS} terms");
            return Err(at.error(ErrorKind::Limit, &message));
        }
        Ok(())
    }
}

/// Writes each element of a partition in `colour` as only a colour can be written.
fn elements_as_colours(net: &Net, colour: &mut Term) {
    match *colour {
        Term::Constant(sort, _) if net.partition(sort).is_some() => {
            *colour = colour.clone().successor().predecessor()
        }
        Term::Tuple(_) => colour.operands_mut().for_each(|part| elements_as_colours(net, part)),
        _ => {}
    }
}
