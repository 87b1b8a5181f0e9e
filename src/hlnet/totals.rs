//! Inhibitors that test all colours of a place together.
//!
//! In the net as it was drawn, such an inhibitor is an arc like any other. To be unfolded, its place
//! gets a companion of plain tokens, whose arcs count what its own arcs carry. The inhibitor then
//! leads from the companion, so the later stages know only one kind. Capacities get their places here too.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arc, Net, Place, PlaceId, SortId, Term};

/// Which of its two forms a net is in, with the other one.
#[derive(Clone, Debug)]
pub(super) enum Form {
    /// It has no inhibitor on a total and no capacity, so they are the same.
    Both,
    Drawn {
        counted: OnceLock<Box<Net>>,
    },
    Counted {
        drawn: Box<Net>,
    },
}

impl Net {
    /// The net as it was drawn: an inhibitor on a total is [an arc](Arc::total), and has no place of its own. Nor has a capacity.
    pub fn drawn(&self) -> &Self {
        match &self.form {
            Form::Counted { drawn } => drawn,
            Form::Both | Form::Drawn { .. } => self,
        }
    }

    /// The places that hold neither a total nor free room. They come before those that do.
    pub fn drawn_places(&self) -> impl Iterator<Item = PlaceId> + Clone + use<> {
        self.drawn().places()
    }

    /// The net with a place for each total and each capacity. Its other nodes have the same ids.
    pub(crate) fn counted(&self) -> &Self {
        match &self.form {
            Form::Drawn { counted } => {
                counted.get_or_init(|| Box::new(self.clone().into_counted()))
            }
            Form::Both | Form::Counted { .. } => self,
        }
    }

    pub(crate) fn into_counted(self) -> Self {
        if !matches!(self.form, Form::Drawn { .. }) {
            return self;
        }
        let mut taken: FxHashSet<_> = self.node_ids().map(str::to_owned).collect();
        let (mut net, mut companions) = (self.clone(), vec![None; self.places.len()]);
        for arc in net
            .transitions
            .iter_mut()
            .flat_map(|it| &mut it.inhibitors)
            .filter(|arc| arc.is_on_total)
        {
            let companion = *companions[arc.place.0].get_or_insert_with(|| {
                net.places.push(self.companion(arc.place, &mut taken));
                PlaceId(net.places.len() - 1)
            });
            (arc.place, arc.is_on_total) = (companion, false);
        }
        let counting =
            |arc: &Arc| Some(Arc::new(companions[arc.place.0]?, counted(&arc.inscription, None)));
        for transition in &mut net.transitions {
            for arcs in [&mut transition.inputs, &mut transition.outputs] {
                let added: Vec<_> = arcs.iter().filter_map(counting).collect();
                arcs.extend(added);
            }
        }
        let mut touching = FxHashMap::<PlaceId, Vec<_>>::default();
        for capacity in &self.capacities {
            let bounded = &self[capacity.place];
            let (id, marking) = (
                unused(format!("{}_room", bounded.id), &mut taken),
                capacity.initial_room(bounded.marking.as_ref()),
            );
            touching.entry(capacity.place).or_default().push((capacity, PlaceId(net.places.len())));
            net.places.push(Place {
                id,
                sort: SortId::DOT,
                marking: Some(marking),
                total_of: None,
            });
        }
        for transition in &mut net.transitions {
            let neighbours: BTreeSet<_> = transition.arcs().map(|(_, arc)| arc.place).collect();
            for (capacity, room) in
                neighbours.iter().filter_map(|place| touching.get(place)).flatten()
            {
                capacity.link(*room, transition);
            }
        }
        Self { form: Form::Counted { drawn: Box::new(self) }, ..net }
    }

    fn companion(&self, place: PlaceId, taken: &mut FxHashSet<String>) -> Place {
        Place {
            id: unused(format!("{}_total", self[place].id), taken),
            sort: SortId::DOT,
            marking: self[place].marking.as_ref().map(|tokens| counted(tokens, None)),
            total_of: Some(place),
        }
    }

    /// The drawn place that `place` is, or whose total or free room it holds.
    pub(crate) fn drawn_id(&self, place: PlaceId) -> PlaceId {
        self[place].total_of.or(self.room_of(place).map(|capacity| capacity.place)).unwrap_or(place)
    }

    pub(crate) fn drawn_as(&self, place: PlaceId) -> &Place {
        &self[self.drawn_id(place)]
    }

    pub(crate) fn is_drawn(&self, place: PlaceId) -> bool {
        place.0 < self.drawn().places.len()
    }
}

fn unused(mut id: String, taken: &mut FxHashSet<String>) -> String {
    while !taken.insert(id.clone()) {
        id.push('_');
    }
    id
}

/// As many plain tokens as `tokens` has: in all, or of one colour.
pub(super) fn counted(tokens: &Term, colour: Option<&Term>) -> Term {
    let tokens = Box::new(tokens.clone());
    let count = match colour {
        Some(colour) => Term::CardinalityOf(tokens, Box::new(colour.clone())),
        None => Term::Cardinality(tokens),
    };
    Term::Times(Box::new(count), Box::new(Term::DOT))
}
