//! Finds what a name stands for: by its id, or else by the name that its editor shows.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::syntax::{Name, Problem};
use crate::hlnet::{Net, Node, PlaceId, SortId, SortKind, TransitionId, VariableId};
use crate::source::{ErrorKind, no_such};

/// The most ids that an error lists.
const MOST_LISTED: usize = 8;

/// The things of one kind.
struct Table<'n, T> {
    kind: &'static str,
    by_id: FxHashMap<&'n str, T>,
    by_name: FxHashMap<&'n str, Vec<T>>,
}

pub(crate) struct Names<'n> {
    net: &'n Net,
    places: Table<'n, PlaceId>,
    transitions: Table<'n, TransitionId>,
    sorts: Table<'n, SortId>,
    /// Of the sorts that were asked for so far.
    constants: FxHashMap<SortId, Table<'n, u64>>,
    /// One for each word that is the id of one thing and the name of another.
    pub clashes: Vec<String>,
}

impl<'n, T: Copy + PartialEq> Table<'n, T> {
    fn new(
        kind: &'static str,
        ids: impl Iterator<Item = (&'n str, T)>,
        names: impl Iterator<Item = (&'n str, T)>,
    ) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (name, thing) in names {
            let things = by_name.entry(name).or_default();
            if things.len() <= MOST_LISTED && !things.contains(&thing) {
                things.push(thing);
            }
        }
        Self { kind, by_id: ids.collect(), by_name }
    }

    fn words(&self) -> impl Iterator<Item = &'n str> {
        self.by_id.keys().chain(self.by_name.keys()).copied()
    }

    fn has(&self, word: &str) -> bool {
        self.by_id.contains_key(word) || self.by_name.contains_key(word)
    }

    fn ids(&self, things: &[T]) -> String {
        let own = self.by_id.iter().filter(|(_, thing)| things.contains(thing));
        let mut ids: Vec<_> = own.map(|(id, _)| format!("`{id}`")).collect();
        ids.sort();
        if ids.len() > MOST_LISTED {
            ids[MOST_LISTED] = "another".to_owned();
        }
        ids.join(" or ")
    }

    fn find(&self, word: &str, at: usize, clashes: &mut Vec<String>) -> Result<T, Problem> {
        // An accent may be one character with its letter, or follow it.
        let is_alike = |other: &&str| other.nfc().eq(word.nfc());
        let respelled = (!word.is_ascii() && !self.has(word)).then(|| self.words().find(is_alike));
        let (word, kind) = (respelled.flatten().unwrap_or(word), self.kind);
        let named = self.by_name.get(word).map_or(&[][..], Vec::as_slice);
        let message = match (self.by_id.get(word), named) {
            (Some(&thing), _) => {
                if !named.is_empty() && !named.contains(&thing) {
                    clashes.push(format!(
                        "`{word}` is read as the {kind} with that id. For the {kind} that is drawn as `{word}`, write its id, {}",
                        self.ids(named)
                    ));
                }
                return Ok(thing);
            }
            (None, &[only]) => return Ok(only),
            (None, []) => no_such(kind, word, self.words()),
            (None, _) => {
                format!("more than one {kind} is called `{word}`: use its id, {}", self.ids(named))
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
        Self {
            net,
            places,
            transitions,
            sorts,
            constants: FxHashMap::default(),
            clashes: Vec::new(),
        }
    }

    pub fn is_place(&self, name: &str) -> bool {
        self.places.has(name)
    }

    pub fn is_transition(&self, name: &str) -> bool {
        self.transitions.has(name)
    }

    /// The ids and the names of all places and transitions.
    pub fn of_nodes(&self) -> impl Iterator<Item = &'n str> {
        self.places.words().chain(self.transitions.words())
    }

    pub fn place(&mut self, name: &str, at: usize) -> Result<PlaceId, Problem> {
        self.places.find(name, at, &mut self.clashes)
    }

    pub fn transition(&mut self, name: &Name) -> Result<TransitionId, Problem> {
        self.transitions.find(&name.text, name.at, &mut self.clashes)
    }

    pub fn scalar_sort(&mut self, name: &Name) -> Result<SortId, Problem> {
        match self.net[self.sorts.find(&name.text, name.at, &mut self.clashes)?].components[..] {
            [scalar] => Ok(scalar),
            _ => Err(Problem::invalid(
                name.at,
                format!("`{}` is a product: bind one variable for each component", name.text),
            )),
        }
    }

    pub fn variable(&mut self, name: &Name, among: &[VariableId]) -> Result<VariableId, Problem> {
        let ids = among.iter().map(|&variable| (&*self.net[variable].id, variable));
        let names = among.iter().map(|&variable| (&*self.net[variable].name, variable));
        Table::new("variable of this transition", ids, names).find(
            &name.text,
            name.at,
            &mut self.clashes,
        )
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
            return table.find(name, at, &mut self.clashes).map_err(|problem| Problem {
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
