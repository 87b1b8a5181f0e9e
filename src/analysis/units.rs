//! Groups the P/T places into units that never hold more than one token together.
//!
//! The places of an invariant with positive weights and a sum of at most 1 are such a unit, and so
//! is any part of them. Each place goes to the first unit that has it.

use std::cmp::Reverse;
use std::ops::ControlFlow::{self, Break, Continue};

use fixedbitset::FixedBitSet;

use super::idle::IdlePlaces;
use super::invariants::{Family, Invariants};
use crate::budget::{Budget, Shortfall, steps};
use crate::compiled::RangeSet;
use crate::hlnet::{ArcKind, PlaceId};
use crate::unfold::{Names, Naming, Unfolding};

/// Each place takes one bit while it is given a unit.
const MAX_PLACES: u64 = 1 << 28;

/// Why a net could not be proved to hold at most one token in each place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct NotProvedSafe(pub(crate) String);

pub(crate) struct Units {
    families: Vec<Family>,
    /// For each coloured place, the colours that have neither tokens nor arcs.
    idle: Vec<RangeSet>,
    pub count: u64,
}

/// A place, and the number of its unit. Units are numbered from 1 and come one after the other.
pub(crate) type Visit<'a, B> = &'a mut dyn FnMut(u64, PlaceId, u64) -> ControlFlow<B>;

impl Units {
    pub fn of(unfolding: &Unfolding<'_>) -> Result<Self, NotProvedSafe> {
        refuse_unless_ordinary(unfolding).map_err(NotProvedSafe)?;
        let places = &unfolding.stores;
        let Invariants { mut families, implied, shortfall } = Invariants::of(unfolding);
        families.extend(implied);
        families.retain(|family| family.value.is_none_or(|value| value <= 1));
        // Invariants that overlap one another leave ragged units, and long ones leave the fewest.
        families.sort_by_cached_key(|family| {
            let instances = family.radix().size();
            let overlaps = family
                .terms
                .windows(2)
                .any(|pair| pair[0].selector.place == pair[1].selector.place);
            (overlaps, Reverse(family.length(places) / instances))
        });
        let mut budget =
            Budget::new(steps::UNITS + steps::UNITS_PER_PLACE * unfolding.place_count());
        families.retain(|family| {
            budget.afford(family.length(places).saturating_mul(4 + family.terms.len() as u64 / 4))
        });
        let idle = IdlePlaces::of(unfolding);
        let shortfall = shortfall.or(budget.shortfall(Shortfall::Invariants)).or(idle.shortfall);
        let idle = idle.colours.into_iter().map(Option::unwrap_or_default).collect();
        let (mut units, mut count) = (Self { families, idle, count: 0 }, 0);
        let mut taken = FixedBitSet::with_capacity(unfolding.place_count() as usize);
        _ = units.assign::<()>(unfolding, &mut taken, &mut |unit, _, _| {
            count = unit;
            Continue(())
        });
        units.count = count;
        let Some(missing) = taken.zeroes().next().map(|number| number as u64) else {
            return Ok(units);
        };
        let (place, colour) = unfolding.place_at(missing);
        let name = Names::new(unfolding, Naming::Xml).place(place, colour);
        let cut = shortfall.map(|shortfall| format!("; {shortfall}")).unwrap_or_default();
        Err(NotProvedSafe(format!("no invariant whose sum is 1 was found for `{name}`{cut}")))
    }

    /// Calls `visit` with every place.
    pub fn for_each<B>(&self, unfolding: &Unfolding<'_>, visit: Visit<'_, B>) -> ControlFlow<B> {
        self.assign(
            unfolding,
            &mut FixedBitSet::with_capacity(unfolding.place_count() as usize),
            visit,
        )
    }

    /// Each place goes to the first set that has it and holds at most one token.
    fn assign<B>(
        &self,
        unfolding: &Unfolding<'_>,
        taken: &mut FixedBitSet,
        visit: Visit<'_, B>,
    ) -> ControlFlow<B> {
        let (net, places) = (unfolding.net(), &unfolding.stores);
        let kept: Vec<_> = places.iter().map(|place| place.colours.clone()).collect();
        let mut unit = 0;
        let mut take = |is_first: &mut bool, place, colour| {
            if taken.put(unfolding.number_of(place, colour).0 as usize) {
                return Continue(());
            }
            unit += u64::from(std::mem::take(is_first));
            visit(unit, place, colour)
        };
        for family in &self.families {
            for at in family.instances() {
                let mut tokens = 0;
                let is_safe = family.expand(&at, places, &kept, |place, colour, weight| {
                    tokens += weight * i128::from(places[place.0].marking.weight(colour));
                    if weight > 0 && tokens <= 1 { Continue(()) } else { Break(()) }
                });
                if is_safe.is_continue() {
                    let mut is_first = true;
                    family.expand(&at, places, &kept, |place, colour, _| {
                        take(&mut is_first, place, colour)
                    })?;
                }
            }
        }
        let mut is_first = true;
        for place in net.places() {
            self.idle[place.0]
                .values()
                .try_for_each(|colour| take(&mut is_first, place, colour))?;
        }
        for place in net.places().filter(|place| places[place.0].is_stable) {
            kept[place.0].values().try_for_each(|colour| take(&mut true, place, colour))?;
        }
        Continue(())
    }
}

/// Turns down at once what no invariant could prove.
fn refuse_unless_ordinary(unfolding: &Unfolding<'_>) -> Result<(), String> {
    let net = unfolding.net();
    match unfolding.place_count() {
        0 => return Err("it has no place".to_owned()),
        1..=MAX_PLACES => {}
        _ => return Err(format!("it has more places than the limit of {MAX_PLACES}")),
    }
    for place in net.places() {
        if let Some(crowded) =
            unfolding.stores[place.0].marking.stretches().find(|it| it.weight > 1)
        {
            let name = Names::new(unfolding, Naming::Xml).place(place, crowded.start);
            return Err(format!("`{name}` starts with more than one token"));
        }
    }
    if let Some(arc) =
        unfolding.arc_heavier_than(1, &ArcKind::ALL).map_err(|error| error.to_string())?
    {
        let (transition, weight) = (&net[arc.transition].id, arc.weight);
        return Err(format!(
            "an arc of `{transition}` has the weight {weight}, and units are for nets whose weights are all 1"
        ));
    }
    Ok(())
}
