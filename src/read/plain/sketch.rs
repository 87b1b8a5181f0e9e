//! A P/T net whose nodes and arcs may come in any order, and more than once.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::priorities::{self, Rank};
use crate::hlnet::{BuildError, Node, PlaceId, Position, SortId, Term, TransitionId};
use crate::read::draft::Draft;
use crate::source::{ErrorKind, ReadError, ReadOptions, Source};

pub(super) struct Sketch<'t> {
    source: &'t Source,
    pub draft: Draft,
    places: Nodes<'t>,
    transitions: Nodes<'t>,
    tokens: Vec<i64>,
    arcs: Vec<Arc>,
    pub ranks: Vec<Rank>,
    pub labels: Vec<(Node, Cow<'t, str>)>,
    pub positions: Vec<(Node, Position)>,
}

/// They are numbered as they are first named.
#[derive(Default)]
struct Nodes<'t>(FxHashMap<Cow<'t, str>, u32>);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Takes,
    Gives,
    Tests,
    Inhibits,
}

struct Arc {
    transition: u32,
    place: u32,
    role: Role,
    weight: i64,
}

/// All arcs between a transition and one place.
#[derive(Clone, Copy)]
pub(super) struct Access {
    pub place: PlaceId,
    pub takes: i64,
    pub gives: i64,
    /// It is enabled from so many tokens on, and below so many.
    pub least: i64,
    pub below: Option<i64>,
}

impl<'t> Nodes<'t> {
    fn number(&mut self, name: Cow<'t, str>) -> usize {
        let next = self.0.len() as u32;
        *self.0.entry(name).or_insert(next) as usize
    }

    fn into_names(self) -> Vec<Cow<'t, str>> {
        let mut names = vec![Cow::Borrowed(""); self.0.len()];
        self.0.into_iter().for_each(|(name, number)| names[number as usize] = name);
        names
    }
}

impl Access {
    pub fn none(place: PlaceId) -> Self {
        Self { place, takes: 0, gives: 0, least: 0, below: None }
    }

    /// `None` if the weights add up to too much.
    fn of(arcs: &[Arc]) -> Option<Self> {
        let weights = |role| arcs.iter().filter(move |arc| arc.role == role).map(|arc| arc.weight);
        let [takes, gives] =
            [Role::Takes, Role::Gives].map(|it| weights(it).try_fold(0, i64::checked_add));
        let (place, least) =
            (PlaceId(arcs[0].place as usize), weights(Role::Tests).fold(takes?, i64::max));
        Some(Self {
            place,
            takes: takes?,
            gives: gives?,
            least,
            below: weights(Role::Inhibits).min(),
        })
    }
}

impl<'t> Sketch<'t> {
    pub fn new(source: &'t Source, options: &ReadOptions) -> Self {
        let (places, transitions, tokens, arcs, ranks, labels, positions) = Default::default();
        let draft = Draft::new(source.stem(), options);
        Self { source, draft, places, transitions, tokens, arcs, ranks, labels, positions }
    }

    pub fn place(&mut self, name: Cow<'t, str>) -> PlaceId {
        let number = self.places.number(name);
        self.tokens.resize(self.places.0.len(), 0);
        PlaceId(number)
    }

    pub fn transition(&mut self, name: Cow<'t, str>) -> TransitionId {
        TransitionId(self.transitions.number(name))
    }

    pub fn known_place(&self, name: &str) -> Option<PlaceId> {
        self.places.0.get(name).map(|&number| PlaceId(number as usize))
    }

    pub fn known_transition(&self, name: &str) -> Option<TransitionId> {
        self.transitions.0.get(name).map(|&number| TransitionId(number as usize))
    }

    pub fn place_names(&self) -> impl Iterator<Item = &str> {
        self.places.0.keys().map(|name| &**name)
    }

    pub fn mark(&mut self, place: PlaceId, tokens: i64) -> Result<(), ReadError> {
        self.tokens[place.0] =
            self.tokens[place.0].checked_add(tokens).ok_or_else(|| too_many(self.source))?;
        Ok(())
    }

    pub fn arc(&mut self, transition: TransitionId, place: PlaceId, role: Role, weight: i64) {
        self.arcs.push(Arc {
            transition: transition.0 as u32,
            place: place.0 as u32,
            role,
            weight,
        });
    }

    pub fn finish(mut self) -> Result<Draft, ReadError> {
        let (source, count) = (self.source, self.transitions.0.len());
        self.draft.time.review(!self.ranks.is_empty())?;
        self.arcs.sort_unstable_by_key(|arc| (arc.transition, arc.place));
        let names = self
            .add_nodes()
            .map_err(|it| source.error_of_file(ErrorKind::Invalid, &it.to_string()))?;
        let accesses = |transition: usize| {
            let first = self.arcs.partition_point(|arc| (arc.transition as usize) < transition);
            let own = self.arcs[first..]
                .chunk_by(|a, b| (a.transition, a.place) == (b.transition, b.place));
            let own = own.take_while(|arcs| arcs[0].transition as usize == transition);
            own.map(Access::of).collect::<Option<Vec<_>>>().ok_or_else(|| too_many(source))
        };
        let order = priorities::Order::of(&self.ranks, count, source)?;
        for (number, id) in (0..count).map(TransitionId).enumerate() {
            let mut own = accesses(number)?;
            for (rival, at) in order.rivals(number)? {
                if !priorities::yield_to(&accesses(rival)?, &mut own) {
                    return Err(priorities::unsayable([&names[rival], &names[number]], at, source));
                }
            }
            self.draft.builder.priority(id, order.level(number));
            own.iter()
                .try_for_each(|it| add(it, id, &mut self.draft).ok_or_else(|| too_many(source)))?;
        }
        Ok(self.draft)
    }

    /// A transition may have the name of a place. Its id then gets a `_`. Gives the names of the transitions.
    fn add_nodes(&mut self) -> Result<Vec<Cow<'t, str>>, BuildError> {
        let (places, draft) = (std::mem::take(&mut self.places).into_names(), &mut self.draft);
        draft.builder.reserve(places.len(), self.transitions.0.len());
        for (name, &tokens) in places.iter().zip(&self.tokens) {
            let place = draft.builder.place(name, SortId::DOT)?;
            if tokens > 0 {
                draft.builder.marking(place, Term::DOT.times(tokens))?;
            }
        }
        let mut renamed = FxHashMap::default();
        for name in places.iter().filter(|&name| self.transitions.0.contains_key(name)) {
            let is_taken = |id: &String| {
                draft.builder.node(id).is_some() || self.transitions.0.contains_key(&**id)
            };
            let mut ids = (0..)
                .map(|copy| if copy == 0 { format!("{name}_") } else { format!("{name}_{copy}") });
            renamed.extend(ids.find(|id| !is_taken(id)).map(|id| (name, id)));
        }
        let names = std::mem::take(&mut self.transitions).into_names();
        for name in &names {
            let transition =
                draft.builder.transition(renamed.get(name).map_or(&**name, String::as_str))?;
            draft.name_node(Node::Transition(transition), || Some(name));
        }
        // Many nodes may have one label, so it is only a further name.
        let labels = self.labels.drain(..).map(|(node, label)| (label.into_owned(), node));
        draft.builder.labels().aliases.extend(labels);
        self.positions
            .iter()
            .for_each(|&(node, position)| draft.builder.position(node, Some(position)));
        Ok(names)
    }
}

/// What it needs beyond what it takes is taken and given back.
fn add(access: &Access, transition: TransitionId, draft: &mut Draft) -> Option<()> {
    let tokens = |count| if count == 1 { Term::DOT } else { Term::DOT.times(count) };
    let (builder, &Access { place, least, below, .. }) = (&mut draft.builder, access);
    // An inhibitor from zero tokens on always blocks, which takes two arcs to say.
    let (least, below) = if below == Some(0) { (least.max(1), Some(1)) } else { (least, below) };
    let given = (least - access.takes).checked_add(access.gives)?;
    if least > 0 {
        builder.input(transition, place, tokens(least)).ok()?;
    }
    if given > 0 {
        builder.output(transition, place, tokens(given)).ok()?;
    }
    below.map_or(Some(()), |weight| builder.inhibitor(transition, place, tokens(weight)).ok())
}

fn too_many(source: &Source) -> ReadError {
    source.error_of_file(ErrorKind::Limit, "tokens or weights add up past the limit of 2^63 - 1")
}
