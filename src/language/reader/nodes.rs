//! Places and transitions.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::numbers::unless_alone;
use super::scope::{Rule, Variable, said_already};
use super::typing::counted;
use super::{Read, Reader, built};
use crate::formula::text::declarations::{self, Clause, Declaration, Places, Variables, Verb};
use crate::formula::text::is_in_word;
use crate::formula::text::syntax::{Expr, Form, Problem};
use crate::hlnet::{Arc, ArcKind, Capacity, Node, PlaceId, SortId, Term, TransitionId};
use crate::source::{ErrorKind, no_such};

/// The transition whose clauses are being read.
struct Open {
    id: TransitionId,
    offset: usize,
    /// Items add up, so each place gets one arc of each kind.
    flows: BTreeMap<(ArcKind, PlaceId), Vec<Term>>,
    /// Each with its place in the file.
    in_range: Vec<(Term, usize)>,
    has_priority: bool,
}

/// The ids of places whose declaration is wrong.
type Broken<'d> = FxHashSet<&'d str>;

impl Reader<'_> {
    pub(super) fn nodes(&mut self, declarations: &[(usize, Declaration)], properties: &str) {
        let (mut broken, mut offsets) = (Broken::default(), Vec::new());
        for (offset, declaration) in declarations {
            let Declaration::Places(places) = declaration else { continue };
            self.offset = *offset;
            let outcome = self.places(places);
            broken.extend(
                places.nodes.iter().filter(|_| outcome.is_err()).map(|node| node.id.text.as_str()),
            );
            offsets.extend(places.nodes.iter().map(|node| offset + node.id.at));
            self.note(outcome);
        }
        // `Err` stands for a transition whose first line is wrong.
        let mut open = None::<Result<Open, ()>>;
        for (offset, declaration) in declarations {
            if !matches!(declaration, Declaration::Clauses(_)) {
                open.take().into_iter().flatten().for_each(|it| self.close(it));
            }
            self.offset = *offset;
            let clauses = match declaration {
                Declaration::Transition { node, variables, clauses } => {
                    open = Some(
                        self.transition(node, variables).map_err(|problem| self.note(Err(problem))),
                    );
                    clauses
                }
                Declaration::Clauses(clauses) => clauses,
                Declaration::Final(items) => {
                    let outcome = self.final_marking(items, &broken);
                    self.note(outcome);
                    continue;
                }
                _ => continue,
            };
            match &mut open {
                Some(Ok(open)) => {
                    clauses.iter().for_each(|clause| self.clause(clause, open, &broken))
                }
                Some(Err(())) => {}
                None => {
                    self.note(Err(Problem::invalid(0, "this clause must follow a `transition`")))
                }
            }
        }
        open.into_iter().flatten().for_each(|it| self.close(it));
        if broken.is_empty() {
            self.warn_of_idle_places(&offsets, properties);
        }
    }

    fn places(&mut self, Places { nodes, sort, tokens, capacities }: &Places) -> Read<()> {
        let sort = sort.as_ref().map_or(Ok(SortId::DOT), |sort| self.sort(sort, None))?;
        let mut ids = Vec::new();
        for node in nodes {
            let place = built(self.draft.builder.place(&node.id.text, sort), node.id.at)?;
            self.name(Node::Place(place), node);
            ids.push(place);
        }
        if let Some(first) = tokens.first() {
            let marking = self.fixed_tokens(tokens, sort)?;
            ids.iter().try_for_each(|&it| {
                built(self.draft.builder.marking(it, marking.clone()), first.at)
            })?;
        }
        for declarations::Capacity { most: expr, colour, is_tested_first } in capacities {
            let (most, is_tested_first) = (self.constant(expr)?, *is_tested_first);
            let mut colour = colour
                .as_ref()
                .map(|it| self.fixed_tokens(std::slice::from_ref(it), sort))
                .transpose()?;
            colour
                .iter_mut()
                .try_for_each(|it| built(self.draft.builder.check(it, sort, false), expr.at))?;
            for &place in &ids {
                built(
                    self.draft.builder.bound(Capacity {
                        place,
                        colour: colour.clone(),
                        most,
                        is_tested_first,
                    }),
                    expr.at,
                )?;
            }
        }
        Ok(())
    }

    fn name(&mut self, id: Node, node: &declarations::Node) {
        self.draft.name_node(id, || node.drawn_as.as_ref().map(|name| name.text.as_str()));
    }

    fn transition(&mut self, node: &declarations::Node, lists: &[Variables]) -> Read<Open> {
        let id = built(self.draft.builder.transition(&node.id.text), node.id.at)?;
        self.name(Node::Transition(id), node);
        self.scope.rule = Rule { values: Some(Vec::new()), ..Rule::default() };
        for Variables { names, sort } in lists {
            let sort = self.sort(sort, None)?;
            for name in names {
                let (own, scope) = (&mut self.scope.rule.variables, &mut self.scope.all_variables);
                if own.iter().any(|it| it.name.text == name.text) {
                    return Err(Problem::invalid(
                        name.at,
                        format!("the variable `{}` is declared twice", name.text),
                    ));
                }
                // Bindings are ordered as their variables were added, so an earlier one serves only in its turn.
                let (alike, last) = (
                    scope.entry((name.text.clone(), sort)).or_default(),
                    own.last().map(|it| it.id),
                );
                if alike.last().copied() <= last {
                    alike.push(self.draft.builder.variable(&name.text, sort));
                }
                let id = alike[alike.partition_point(|&it| Some(it) <= last)];
                own.push(Variable { name: name.clone(), id, is_used: false });
            }
        }
        Ok(Open {
            id,
            offset: self.offset,
            flows: BTreeMap::new(),
            in_range: Vec::new(),
            has_priority: false,
        })
    }

    fn clause(&mut self, clause: &Clause, open: &mut Open, broken: &Broken<'_>) {
        let outcome = match clause {
            Clause::Arcs(verb, items) => {
                for item in items {
                    let outcome = self.arc(*verb, item, open, broken);
                    self.note(outcome);
                }
                Ok(())
            }
            Clause::If(expr) => self
                .condition(expr)
                .and_then(|it| built(self.draft.builder.guard(open.id, it), expr.at)),
            Clause::Priority(expr) if std::mem::replace(&mut open.has_priority, true) => {
                Err(Problem::invalid(expr.at, "it has a priority already"))
            }
            Clause::Priority(expr) => self.constant(expr).and_then(|level| {
                let level = level
                    .try_into()
                    .map_err(|_| Problem::invalid(expr.at, "a priority is from 0 to 2^32 - 1"))?;
                self.draft.builder.priority(open.id, level);
                Ok(())
            }),
        };
        open.in_range
            .extend(self.scope.rule.in_range.drain(..).map(|(it, at)| (it, self.offset + at)));
        self.note(outcome);
    }

    /// Its place, and its entries.
    fn end<'e>(&self, expr: &'e Expr, broken: &Broken<'_>) -> Read<(PlaceId, &'e [Expr])> {
        let (name, entries) = match &expr.form {
            Form::Name(name) => (name, &[][..]),
            Form::Tokens(name, entries) => (name, &entries[..]),
            _ => {
                return Err(Problem::invalid(
                    expr.at,
                    "expected a place, as in `P`, `2*P` or `P(x)`, with commas between items",
                ));
            }
        };
        match self.draft.builder.node(name) {
            Some(Node::Place(place)) => Ok((place, entries)),
            _ if broken.contains(name.as_str()) => Err(said_already(expr.at)),
            _ => {
                let known = self.net().places().map(|place| self.net()[place].id.as_str());
                Err(Problem::new(expr.at, ErrorKind::UnknownId, no_such("place", name, known)))
            }
        }
    }

    fn total(&mut self, count: &[Expr]) -> Read<i64> {
        count
            .first()
            .map_or(Ok(1), |first| self.constant(&Form::Multiply(count.to_vec()).at(first.at)))
    }

    fn arc(&mut self, verb: Verb, item: &Expr, open: &mut Open, broken: &Broken<'_>) -> Read<()> {
        let (count, end) = counted(item);
        let (place, entries) = self.end(end, broken)?;
        let (sort, shape) = (self.net()[place].sort, self.net().shape(place).to_vec());
        let tokens = match (entries, verb) {
            ([], _) if shape == [SortId::DOT] => Term::DOT,
            ([], Verb::Unless) => {
                let total = self.total(count)?;
                return built(self.draft.builder.total_inhibitor(open.id, place, total), item.at);
            }
            ([], _) => {
                let (id, sort) = (&self.net()[place].id, self.net().sort_name(sort));
                return Err(Problem::invalid(
                    end.at,
                    format!("`{id}` holds colours of `{sort}`: say which, as in `{id}(x)`"),
                ));
            }
            ([first], _) if shape == [SortId::DOT] && self.is_number(first) => {
                return Err(Problem::invalid(
                    first.at,
                    "plain tokens are counted in front, as in `2*P`",
                ));
            }
            _ => self.tuple(entries, &shape)?,
        };
        let mut tokens = self.so_many(count, tokens)?;
        built(
            self.draft.builder.check(&mut tokens, sort, true),
            entries.first().unwrap_or(item).at,
        )?;
        let kinds: &[_] = match verb {
            Verb::Takes => &[ArcKind::Input],
            Verb::Gives => &[ArcKind::Output],
            Verb::Reads => &[ArcKind::Input, ArcKind::Output],
            Verb::Unless => {
                return built(self.draft.builder.inhibitor(open.id, place, tokens), item.at);
            }
        };
        kinds
            .iter()
            .for_each(|&kind| open.flows.entry((kind, place)).or_default().push(tokens.clone()));
        Ok(())
    }

    fn close(&mut self, Open { id, offset, flows, mut in_range, .. }: Open) {
        let guarded: Vec<_> = self.net()[id].guard.iter().flat_map(Term::variables).collect();
        let mut seen = FxHashSet::default();
        in_range.retain(|it| seen.insert(it.0.clone()));
        for (condition, at) in in_range {
            self.offset = at;
            if !condition.variables().any(|variable| guarded.contains(&variable)) {
                let message = "this can leave its sort, and such a binding never fires: guard it with `if`, or for `++` and `--` make the sort `cyclic`";
                self.warn(0, message.to_owned());
            }
            let outcome = built(self.draft.builder.guard(id, condition), 0);
            self.note(outcome);
        }
        self.offset = offset;
        for ((kind, place), terms) in flows {
            let outcome = built(
                self.draft.builder.arc(id, kind, Arc::new(place, unless_alone(Term::Add, terms))),
                0,
            );
            self.note(outcome);
        }
        for Variable { name, .. } in
            std::mem::take(&mut self.scope.rule).variables.into_iter().filter(|it| !it.is_used)
        {
            self.warn(
                name.at,
                format!("nothing uses the variable `{}`, so no binding has it", name.text),
            );
        }
    }

    fn final_marking(&mut self, items: &[Expr], broken: &Broken<'_>) -> Read<()> {
        let mut marking = BTreeMap::<_, i64>::new();
        for item in items {
            let (count, end) = counted(item);
            let ((place, []), tokens @ 0..) = (self.end(end, broken)?, self.total(count)?) else {
                return Err(Problem::invalid(
                    item.at,
                    "a final marking counts all tokens of a place, as in `2*Done`",
                ));
            };
            marking.insert(place, tokens.saturating_add(marking.get(&place).copied().unwrap_or(0)));
        }
        self.draft.builder.labels().final_markings.push(marking);
        Ok(())
    }

    fn warn_of_idle_places(&mut self, offsets: &[usize], properties: &str) {
        let (net, words) =
            (self.draft.net(), FxHashSet::from_iter(properties.split(|c| !is_in_word(c))));
        let mut is_used: Vec<_> =
            net.places().map(|place| words.contains(&*net[place].id)).collect();
        net.transitions()
            .flat_map(|it| net[it].arcs())
            .for_each(|(_, arc)| is_used[arc.place.0] = true);
        let idle = net.places().filter(|place| !is_used[place.0]);
        self.warnings.extend(
            idle.map(|it| (offsets[it.0], format!("nothing uses the place `{}`", net[it].id))),
        );
    }
}
