//! Inhibitors that test all colours of a place together.
//!
//! Such a place gets a companion of plain tokens, whose arcs count what its own arcs carry. The
//! inhibitor leads from the companion, so later stages know only one kind.

use super::{Arc, ArcKind, Net, Place, PlaceId, SortId, Term, TransitionId};

/// An arc as its author drew it.
#[derive(Clone, Copy)]
pub(crate) struct DrawnArc<'n> {
    pub kind: ArcKind,
    pub place: PlaceId,
    pub inscription: &'n Term,
    /// Its weight, if it is an inhibitor on the total of `place`.
    pub total: Option<i64>,
}

/// An inhibitor whose place has no companion yet.
#[derive(Debug)]
pub(super) struct TotalInhibitor {
    pub transition: TransitionId,
    pub place: PlaceId,
    pub weight: i64,
}

impl Net {
    /// The places that hold no total. They come before those that do.
    pub fn drawn_places(&self) -> impl Iterator<Item = PlaceId> + Clone + use<> {
        self.places().take(self.places.partition_point(|place| place.total_of.is_none()))
    }

    pub(crate) fn drawn_arcs(
        &self,
        transition: TransitionId,
    ) -> impl Iterator<Item = DrawnArc<'_>> {
        self[transition].arcs().filter_map(|(kind, Arc { place, inscription, .. })| {
            match self[*place].total_of {
                None => Some(DrawnArc { kind, place: *place, inscription, total: None }),
                Some(place) => {
                    Some(DrawnArc { kind, place, inscription, total: Some(weight(inscription)?) })
                }
            }
        })
    }

    /// `is_taken` says whether a drawn node has an id.
    pub(super) fn add_totals(
        &mut self,
        inhibitors: &[TotalInhibitor],
        is_taken: impl Fn(&Self, &str) -> bool,
    ) {
        let mut companions = vec![None; self.places.len()];
        for &TotalInhibitor { transition, place, weight } in inhibitors {
            let companion =
                *companions[place.0].get_or_insert_with(|| self.add_companion(place, &is_taken));
            let arc = Arc { place: companion, inscription: Term::DOT.times(weight), id: None };
            self.transitions[transition.0].inhibitors.push(arc);
        }
        let counting = |arc: &Arc| {
            Some(Arc {
                place: companions[arc.place.0]?,
                inscription: counted(&arc.inscription),
                id: None,
            })
        };
        for transition in &mut self.transitions {
            for arcs in [&mut transition.inputs, &mut transition.outputs] {
                let added: Vec<_> = arcs.iter().filter_map(counting).collect();
                arcs.extend(added);
            }
        }
    }

    fn add_companion(&mut self, place: PlaceId, is_taken: impl Fn(&Self, &str) -> bool) -> PlaceId {
        // Two companions never get one id: without the last `_total` and what follows, it is their place's.
        let mut id = format!("{}_total", self[place].id);
        while is_taken(self, &id) {
            id.push('_');
        }
        let marking = self[place].marking.as_ref().map(counted);
        self.places.push(Place {
            id,
            sort: SortId::DOT,
            marking,
            total_of: Some(place),
            position: None,
        });
        PlaceId(self.places.len() - 1)
    }
}

/// The weight of a companion's inhibitor. Its other arcs have none, since they count tokens.
fn weight(inscription: &Term) -> Option<i64> {
    match inscription.operands().next()? {
        Term::Number(weight) => Some(*weight),
        _ => None,
    }
}

/// As many plain tokens as `tokens` has.
fn counted(tokens: &Term) -> Term {
    Term::Times(Box::new(Term::Cardinality(Box::new(tokens.clone()))), Box::new(Term::DOT))
}
