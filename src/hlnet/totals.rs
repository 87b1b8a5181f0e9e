//! Inhibitors that test all colours of a place together.
//!
//! In the net as it was drawn, such an inhibitor is an arc like any other. To be unfolded, its place
//! gets a companion of plain tokens, whose arcs count what its own arcs carry. The inhibitor then
//! leads from the companion, so the later stages know only one kind.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::{Arc, Net, Place, PlaceId, SortId, Term};

/// Which of its two forms a net is in, with the other one.
#[derive(Clone, Debug)]
pub(super) enum Form {
    /// It has no inhibitor on a total, so they are the same.
    Both,
    Drawn {
        counted: OnceLock<Box<Net>>,
    },
    Counted {
        drawn: Box<Net>,
    },
}

impl Net {
    /// The net as it was drawn: an inhibitor on a total is [an arc](Arc::total), and has no place of its own.
    pub fn drawn(&self) -> &Self {
        match &self.form {
            Form::Counted { drawn } => drawn,
            Form::Both | Form::Drawn { .. } => self,
        }
    }

    /// The places that hold no total. They come before those that do.
    pub fn drawn_places(&self) -> impl Iterator<Item = PlaceId> + Clone + use<> {
        self.drawn().places()
    }

    /// The net with a place for each total. Its other nodes have the same ids.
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
        let taken: FxHashSet<_> = self.node_ids().collect();
        let (mut net, mut companions) = (self.clone(), vec![None; self.places.len()]);
        for arc in net
            .transitions
            .iter_mut()
            .flat_map(|it| &mut it.inhibitors)
            .filter(|arc| arc.is_on_total)
        {
            let companion = *companions[arc.place.0].get_or_insert_with(|| {
                net.places.push(self.companion(arc.place, &taken));
                PlaceId(net.places.len() - 1)
            });
            (arc.place, arc.is_on_total) = (companion, false);
        }
        let counting =
            |arc: &Arc| Some(Arc::new(companions[arc.place.0]?, counted(&arc.inscription)));
        for transition in &mut net.transitions {
            for arcs in [&mut transition.inputs, &mut transition.outputs] {
                let added: Vec<_> = arcs.iter().filter_map(counting).collect();
                arcs.extend(added);
            }
        }
        Self { form: Form::Counted { drawn: Box::new(self) }, ..net }
    }

    fn companion(&self, place: PlaceId, taken: &FxHashSet<&str>) -> Place {
        // Two companions never get one id: without the last `_total` and what follows, it is their place's.
        let mut id = format!("{}_total", self[place].id);
        while taken.contains(&*id) {
            id.push('_');
        }
        Place {
            id,
            sort: SortId::DOT,
            marking: self[place].marking.as_ref().map(counted),
            total_of: Some(place),
        }
    }

    /// The drawn place that `place` is, or whose total it holds.
    pub(crate) fn drawn_as(&self, place: PlaceId) -> &Place {
        &self[self[place].total_of.unwrap_or(place)]
    }
}

/// As many plain tokens as `tokens` has.
fn counted(tokens: &Term) -> Term {
    Term::Times(Box::new(Term::Cardinality(Box::new(tokens.clone()))), Box::new(Term::DOT))
}
