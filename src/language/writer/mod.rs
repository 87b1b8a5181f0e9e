//! A net in our language, as a person would have typed it.

mod names;
mod terms;

use std::collections::BTreeMap;

use crate::hlnet::{
    Arc, Capacity, Net, Node, OpenSeries, PlaceId, Series, SortId, SortKind, Strength, Term,
    TransitionId, VariableId,
};
pub(super) use names::quoted;
use names::{Names, runs};
use terms::Terms;

const WIDTH: usize = 100;

/// The templates that the net has as [parameters](Term::parameter).
#[derive(Default)]
pub(super) struct Parameters {
    pub values: Vec<(String, i64)>,
    /// Whether the constant at the end of a series that depends on them is written as that end.
    pub names_ends: bool,
}

struct Writer<'w> {
    net: &'w Net,
    names: &'w Names<'w>,
    text: String,
}

pub(super) fn text(net: &Net, parameters: &Parameters) -> String {
    let net = net.drawn();
    let mut writer = Writer { net, names: &Names::new(net, parameters), text: String::new() };
    let is_plain = !net.name().is_empty()
        && net.name().chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    writer.line(&format!(
        "net {}",
        if is_plain { net.name().to_owned() } else { quoted(net.name()) }
    ));
    parameters
        .values
        .iter()
        .for_each(|(name, value)| writer.line(&format!("param {} = {value}", quoted(name))));
    writer.names.declared.iter().for_each(|&sort| writer.sort(sort));
    writer.places();
    net.transitions().for_each(|transition| writer.transition(transition));
    writer.assumptions();
    writer.text
}

impl<'w> Writer<'w> {
    fn terms(&self, variables: &[VariableId]) -> Terms<'w> {
        Terms { net: self.net, names: self.names, variables: self.names.variables(variables) }
    }

    fn line(&mut self, line: &str) {
        self.text += line;
        self.text.push('\n');
    }

    /// A line goes on after a comma.
    fn list(&mut self, start: &str, items: &[String], end: &str) {
        let (mut line, indent) = (start.to_owned(), if start.starts_with(' ') { 8 } else { 4 });
        for (position, item) in items.iter().enumerate() {
            if position > 0 && line.len() + item.len() + 2 > WIDTH {
                self.line(&format!("{line},"));
                line = " ".repeat(indent);
            } else if position > 0 {
                line += ", ";
            }
            line += item;
        }
        self.line(&(line + end));
    }

    fn sort(&mut self, sort: SortId) {
        let (net, terms) = (self.net, self.terms(&[]));
        let cyclic = if self.names.is_cyclic(sort) { "cyclic " } else { "" };
        let start = format!("sort {} = {cyclic}", self.names.sort(sort));
        let list: Vec<OpenSeries> = match (&net[sort].kind, net.labels.open_series.get(&sort)) {
            (_, Some(list)) => list.clone(),
            (SortKind::Enumeration(names), _) => {
                runs(names.iter()).into_iter().map(|it| (it, None)).collect()
            }
            (SortKind::Series(list), _) => list.iter().map(|it| (it.clone(), None)).collect(),
            (SortKind::Partition(partition), _) => {
                let element = |(name, members): (&str, &Vec<u64>)| {
                    let colours = terms.colours(partition.of, members);
                    format!("{} = {{{}}}", quoted(name), colours.join(", "))
                };
                let elements: Vec<_> =
                    partition.elements.iter().zip(&partition.members).map(element).collect();
                let start = format!(
                    "sort {} = partition {} {{",
                    self.names.sort(sort),
                    self.names.sort(partition.of)
                );
                return self.list(&start, &elements, "}");
            }
            _ => return self.line(&(start + &self.names.definition(sort))),
        };
        match (&list[..], Vec::from_iter(list.iter().map(|it| terms.series(it)))) {
            ([(Series { numbers: Some(_), .. }, _)], items) => self.list(&start, &items, ""),
            (_, items) => self.list(&(start + "{"), &items, "}"),
        }
    }

    fn node(&self, node: Node) -> String {
        let label = self.net.label(node).map(|name| format!(" as {}", quoted(name)));
        quoted(self.net.id_of(node)) + &label.unwrap_or_default()
    }

    /// Neighbours that differ only in their names share a line.
    fn places(&mut self) {
        let (net, terms, mut capacities) =
            (self.net, self.terms(&[]), BTreeMap::<_, String>::new());
        for Capacity { place, colour, most, is_tested_first } in net.capacities() {
            let colour = colour
                .as_ref()
                .map(|it| format!(" of {}", terms.tokens(it, true)))
                .unwrap_or_default();
            let when = if *is_tested_first { " before taking" } else { "" };
            *capacities.entry(*place).or_default() += &format!(" capacity {most}{colour}{when}");
        }
        let rest = |place: PlaceId| {
            let sort = (net[place].sort != SortId::DOT)
                .then(|| format!(": {}", self.names.sort(net[place].sort)));
            let tokens = net[place].marking.as_ref().map(|it| terms.marking(it, net.shape(place)));
            (
                sort.unwrap_or_default(),
                tokens.unwrap_or_default(),
                capacities.get(&place).map_or("", String::as_str),
            )
        };
        let all: Vec<_> =
            net.places().map(|place| (self.node(Node::Place(place)), rest(place))).collect();
        self.text.push('\n');
        for alike in all.chunk_by(|a, b| a.1 == b.1 && a.1.1.len() <= 1) {
            let (names, (sort, tokens, capacity)) =
                (Vec::from_iter(alike.iter().map(|it| it.0.clone())), &alike[0].1);
            match &tokens[..] {
                [] => self.list("place ", &names, &format!("{sort}{capacity}")),
                [only] => self.list("place ", &names, &format!("{sort} = {only}{capacity}")),
                _ => self.list(&format!("place {}{sort} = ", names[0]), tokens, capacity),
            }
        }
    }

    fn transition(&mut self, id: TransitionId) {
        let (net, transition, variables) = (self.net, &self.net[id], self.net[id].variables());
        let (terms, start) =
            (self.terms(&variables), format!("\ntransition {}", self.node(Node::Transition(id))));
        let declared = variables.chunk_by(|&a, &b| net[a].sort == net[b].sort).map(|alike| {
            let names = Vec::from_iter(alike.iter().map(|it| terms.variables[it].as_str()));
            format!("{}: {}", names.join(", "), self.names.sort(net[alike[0]].sort))
        });
        match Vec::from_iter(declared) {
            none if none.is_empty() => self.line(&start),
            declared => self.list(&(start + "("), &declared, ")"),
        }
        let [taken, mut given] =
            [&transition.inputs, &transition.outputs].map(|arcs| by_place(arcs));
        let items =
            |place, all: &[&Term]| Vec::from_iter(all.iter().flat_map(|it| terms.arc(place, it)));
        let [mut takes, mut reads, mut gives] = [(); 3].map(|()| BTreeMap::new());
        for (place, own) in taken {
            let (text, back) = (items(place, &own), given.get(&place));
            if back == Some(&own) {
                given.remove(&place);
                reads.insert(place, text);
                continue;
            }
            // A place is stable only if its terms are the same as written, so different ones must stay so.
            if let Some(back) = back.filter(|back| items(place, back) == text) {
                gives.insert(place, back.iter().map(|it| terms.in_braces(place, it)).collect());
                given.remove(&place);
            }
            takes.insert(place, text);
        }
        gives.extend(given.into_iter().map(|(place, own)| (place, items(place, &own))));
        let [takes, reads, gives] =
            [takes, reads, gives].map(|it| it.into_values().flatten().collect());
        let unless = transition.inhibitors.iter().map(|arc| terms.inhibitor(arc)).collect();
        let clauses: [(_, Vec<_>); 4] =
            [("takes", takes), ("reads", reads), ("unless", unless), ("gives", gives)];
        transition
            .guard
            .iter()
            .for_each(|guard| self.line(&format!("    if {}", terms.guard(guard))));
        for (verb, items) in clauses.iter().filter(|it| !it.1.is_empty()) {
            self.list(&format!("    {verb} "), items, "");
        }
        if transition.priority > 0 && net.has_priorities() {
            self.line(&format!("    priority {}", transition.priority));
        }
    }

    fn assumptions(&mut self) {
        let (net, labels) = (self.net, &self.net.labels);
        if !labels.final_markings.is_empty() || !labels.fairness.is_empty() {
            self.text.push('\n');
        }
        for marking in &labels.final_markings {
            let item = |(&place, &tokens): (&PlaceId, &i64)| match tokens {
                1 => quoted(&net[place].id),
                _ => format!("{tokens}*{}", quoted(&net[place].id)),
            };
            self.list("final ", &Vec::from_iter(marking.iter().map(item)), "");
        }
        for &(transition, strength) in &labels.fairness {
            let adverb = if strength == Strength::Weak { "weakly" } else { "strongly" };
            self.line(&format!("{adverb} fair: {}", quoted(&net[transition].id)));
        }
    }
}

/// The terms of each place, in order.
fn by_place(arcs: &[Arc]) -> BTreeMap<PlaceId, Vec<&Term>> {
    let mut terms = BTreeMap::<_, Vec<_>>::new();
    arcs.iter().for_each(|arc| terms.entry(arc.place).or_default().push(&arc.inscription));
    terms.values_mut().for_each(|own| own.sort_unstable());
    terms
}
