//! Where a P/T node comes from.

use std::ops::Range;
use std::sync::Arc;

use super::seeker::Seeker;
use super::{Binding, Rules};
use crate::compiled::{Multiset, RangeSet, Ranked};
use crate::firing::{colour_text, stretch_words};
use crate::hlnet::{Capacity, Net, PlaceId, SortId};
use crate::unfold::{UnfoldError, Unfolding};

/// Answers where the nodes of one P/T net come from.
pub struct Origins<'u> {
    rules: Rules<'u>,
    seeker: Seeker<'u>,
}

/// What a P/T place stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceOrigin {
    /// The coloured place.
    pub place: PlaceId,
    /// Its colour, as a number in the sort of that place. Of merged colours, it is the least.
    pub colour: u64,
    class: Class,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Class {
    /// The values of each component.
    Product(Vec<RangeSet>),
    /// All the colours that have tokens here.
    Marked(Arc<Multiset>),
}

impl<'u> Origins<'u> {
    /// Nothing is searched for until it is asked.
    pub fn new(unfolding: &'u Unfolding<'u>) -> Self {
        Self { rules: Rules::of(unfolding), seeker: Seeker::new(unfolding) }
    }

    /// `None` if no P/T place has this number.
    pub fn place(&self, number: u64) -> Option<PlaceOrigin> {
        let unfolding = self.seeker.unfolding;
        let (place, colour) =
            (number < unfolding.place_count()).then(|| unfolding.place_at(number))?;
        let (original, kept) = (self.rules.store(place), &unfolding.stores[place.0]);
        let is_collapsed = original.is_stable && kept.colours.len() != original.colours.len();
        let class = if is_collapsed {
            Class::Marked(Arc::clone(&original.marking))
        } else {
            Class::Product(self.rules.class(place, colour))
        };
        Some(PlaceOrigin { place, colour, class })
    }

    /// The binding that a P/T transition stands for. In a reduced net, it is one of those.
    pub fn transition(&mut self, number: u64) -> Result<Option<Binding>, UnfoldError> {
        let Some((transition, mut values)) = self.seeker.seek(number) else { return Ok(None) };
        self.rules.complete(transition, &mut values)?;
        Ok(Some(self.rules.binding(transition, &values)))
    }
}

impl PlaceOrigin {
    /// Whether the P/T place holds the tokens of this colour.
    pub fn holds(&self, net: &Net, colour: u64) -> bool {
        match &self.class {
            Class::Product(sets) => sets
                .iter()
                .zip(net.radix(self.place).split(colour))
                .all(|(set, value)| set.contains(value)),
            Class::Marked(tokens) => tokens.weight(colour) > 0,
        }
    }

    /// Prints it like `Busy (pa,2)`, or with a class like `Busy ({pa, pb},2)`.
    pub fn display(&self, net: &Net) -> impl std::fmt::Display {
        let (id, shape) = (&net[self.place].id, net.shape(self.place));
        if let Some(counted) = net[self.place].total_of {
            return format!("{} (the total of all colours)", net[counted].id);
        }
        if let Some(Capacity { place, colour, .. }) = net.room_of(self.place) {
            let colour = colour.as_ref().map(|colour| format!(" for {}", net.display(colour)));
            return format!("{} (the free room{})", net[*place].id, colour.unwrap_or_default());
        }
        match &self.class {
            _ if shape == [SortId::DOT] => id.clone(),
            Class::Marked(tokens) => {
                format!(
                    "{id} {}",
                    set_text(net, net[self.place].sort, &Ranked::marked(tokens).ranges().collect())
                )
            }
            Class::Product(sets) if shape.len() == 1 => {
                format!("{id} {}", set_text(net, shape[0], &sets[0]))
            }
            Class::Product(sets) => {
                let components: Vec<_> =
                    shape.iter().zip(sets).map(|(&sort, set)| set_text(net, sort, set)).collect();
                format!("{id} ({})", components.join(","))
            }
        }
    }
}

fn set_text(net: &Net, sort: SortId, colours: &RangeSet) -> String {
    if colours.len() == 1 {
        return colour_text(net, sort, colours.hull().start);
    }
    let words = colours.ranges().flat_map(|range: Range<u64>| stretch_words(net, sort, range));
    format!("{{{}}}", words.collect::<Vec<_>>().join(", "))
}
