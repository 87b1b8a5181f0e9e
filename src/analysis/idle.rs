//! Finds the P/T places that are unmarked and that no arc touches.
//!
//! It starts from the unmarked colours, and removes what each arc can carry.

use crate::budget::{Budget, Shortfall, steps};
use crate::compiled::{RangeSet, Ranked, Store};
use crate::unfold::Unfolding;

pub(crate) struct IdlePlaces {
    /// For each coloured place, or `None` if they are too costly to find.
    pub colours: Vec<Option<RangeSet>>,
    pub shortfall: Option<Shortfall>,
}

impl IdlePlaces {
    pub fn of(unfolding: &Unfolding<'_>) -> Self {
        let places = &unfolding.stores;
        let unmarked = |place: &Store| match place.is_stable {
            true => Some(RangeSet::default()),
            false => Some(place.colours.to_set()?.without(&place.marking.at_least(1)?)),
        };
        let (mut is_exact, mut left): (Vec<_>, Vec<_>) =
            places.iter().map(unmarked).map(|set| (set.is_some(), set.unwrap_or_default())).unzip();
        let is_listed = is_exact.clone();
        let mut budget = Budget::new(steps::IDLE_PLACES);
        for prepared in &unfolding.prepared {
            for place in prepared.neighbours() {
                if left[place.0].is_empty() {
                    continue;
                }
                match budget
                    .share(steps::IDLE_PLACES_OF_ONE, |budget| prepared.touched(place, budget))
                {
                    Ok(touched) => {
                        budget.spend(2 * left[place.0].ranges().len() as u64);
                        left[place.0] = left[place.0].without(&touched);
                    }
                    Err(_) => is_exact[place.0] = false,
                }
            }
        }
        let known = |(place, colours): (usize, RangeSet)| {
            (is_exact[place] || is_listed[place] && colours.is_empty()).then_some(colours)
        };
        let colours: Vec<_> = left.into_iter().enumerate().map(known).collect();
        Self { shortfall: colours.contains(&None).then_some(Shortfall::IdlePlaces), colours }
    }

    /// For each coloured place, the colours that a TINA net mentions, or all if that is not known.
    pub fn others(self, unfolding: &Unfolding<'_>) -> Vec<Ranked> {
        let places = unfolding.stores.iter().zip(self.colours);
        let others =
            |(place, idle): (&Store, Option<RangeSet>)| match place.colours.to_set().zip(idle) {
                Some((all, idle)) => Ranked::new(all.without(&idle)),
                None => place.colours.clone(),
            };
        places.map(others).collect()
    }
}
