//! Finds what a name stands for: by its id, or else by the name that its editor shows.

use rustc_hash::FxHashMap;

use super::syntax::{Name, Problem};
use crate::hlnet::{Net, Node, PlaceId, SortId, SortKind, TransitionId, VariableId};
use crate::source::{ErrorKind, no_such};

/// The things of one kind.
struct Table<'n, T> {
    kind: &'static str,
    by_id: FxHashMap<&'n str, T>,
    /// `None` where several have the name.
    by_name: FxHashMap<&'n str, Option<T>>,
}

pub(super) struct Names<'n> {
    net: &'n Net,
    places: Table<'n, PlaceId>,
    transitions: Table<'n, TransitionId>,
    sorts: Table<'n, SortId>,
    /// Of the sorts that were asked for so far.
    constants: FxHashMap<SortId, Table<'n, u64>>,
}

impl<'n, T: Copy + PartialEq> Table<'n, T> {
    fn new(
        kind: &'static str,
        ids: impl Iterator<Item = (&'n str, T)>,
        names: impl Iterator<Item = (&'n str, T)>,
    ) -> Self {
        let mut by_name = FxHashMap::default();
        for (name, thing) in names {
            by_name.entry(name).or_insert(Some(thing)).take_if(|earlier| *earlier != thing);
        }
        Self { kind, by_id: ids.collect(), by_name }
    }

    fn find(&self, name: &str, at: usize) -> Result<T, Problem> {
        let message = match (self.by_id.get(name), self.by_name.get(name)) {
            (Some(&thing), _) | (None, Some(&Some(thing))) => return Ok(thing),
            (None, Some(None)) => {
                format!("more than one {} is called `{name}`: use its id", self.kind)
            }
            (None, None) => {
                no_such(self.kind, name, self.by_id.keys().chain(self.by_name.keys()).copied())
            }
        };
        Err(Problem::new(at, ErrorKind::UnknownId, message))
    }
}

impl<'n> Names<'n> {
    pub fn new(net: &'n Net) -> Self {
        let labels = net.labels.nodes.iter().map(|(&node, name)| (name.as_str(), node));
        let names =
            labels.chain(net.labels.aliases.iter().map(|(name, node)| (name.as_str(), *node)));
        let places = Table::new(
            "place",
            net.places().map(|place| (&*net[place].id, place)),
            names.clone().filter_map(|(name, node)| match node {
                Node::Place(place) => Some((name, place)),
                Node::Transition(_) => None,
            }),
        );
        let transitions = Table::new(
            "transition",
            net.transitions().map(|transition| (&*net[transition].id, transition)),
            names.filter_map(|(name, node)| match node {
                Node::Place(_) => None,
                Node::Transition(transition) => Some((name, transition)),
            }),
        );
        let declared = net.sorts().filter_map(|sort| Some((net[sort].name.as_deref()?, sort)));
        let sorts = Table::new(
            "sort",
            [("bool", SortId::BOOL)].into_iter().chain(declared),
            net.labels.sorts.iter().map(|(sort, name)| (name.as_str(), *sort)),
        );
        Self { net, places, transitions, sorts, constants: FxHashMap::default() }
    }

    pub fn is_place(&self, name: &str) -> bool {
        self.places.by_id.contains_key(name) || self.places.by_name.contains_key(name)
    }

    pub fn place(&self, name: &str, at: usize) -> Result<PlaceId, Problem> {
        self.places.find(name, at)
    }

    pub fn transition(&self, name: &Name) -> Result<TransitionId, Problem> {
        self.transitions.find(&name.text, name.at)
    }

    pub fn scalar_sort(&self, name: &Name) -> Result<SortId, Problem> {
        match self.net[self.sorts.find(&name.text, name.at)?].components[..] {
            [scalar] => Ok(scalar),
            _ => Err(Problem::invalid(
                name.at,
                format!("`{}` is a product: bind one variable for each component", name.text),
            )),
        }
    }

    pub fn variable(&self, name: &Name, among: &[VariableId]) -> Result<VariableId, Problem> {
        let ids = among.iter().map(|&variable| (&*self.net[variable].id, variable));
        let names = among.iter().map(|&variable| (&*self.net[variable].name, variable));
        Table::new("variable of this transition", ids, names).find(&name.text, name.at)
    }

    /// The number of a colour of a scalar sort.
    pub fn colour(&mut self, sort: SortId, name: &str, at: usize) -> Result<u64, Problem> {
        let net = self.net;
        if let Some(ids) = net.constants(sort) {
            let names =
                net.labels.constants.get(&sort).into_iter().flat_map(|names| names.iter().zip(0..));
            let table = self
                .constants
                .entry(sort)
                .or_insert_with(|| Table::new("colour", ids.iter().zip(0..), names));
            return table.find(name, at).map_err(|problem| Problem {
                message: format!("in `{}`, {}", net.sort_name(sort), problem.message),
                ..problem
            });
        }
        let found = match &net[sort].kind {
            SortKind::Range(first, last) => name
                .parse()
                .ok()
                .filter(|value| (first..=last).contains(&value))
                .map(|value: i64| value.abs_diff(*first)),
            SortKind::Series(list) => {
                let mut first = 0;
                list.iter().find_map(|series| {
                    first += series.len();
                    Some(first - series.len() + series.index_of(name)?)
                })
            }
            _ => (0..net[sort].size).find(|&colour| net.colour_name(sort, colour) == name),
        };
        let message = || format!("there is no colour `{name}` in {}", net.sort_definition(sort));
        found.ok_or_else(|| Problem::new(at, ErrorKind::UnknownId, message()))
    }
}
