//! The P/T net as data for the page's token game, which then needs to know nothing of terms.

use std::time::Duration;

use serde::Serialize;

use super::figure::Figure;
use crate::budget::Cancel;
use crate::check::alarm;
use crate::firing::colour_text;
use crate::hlnet::{Net, SortId};
use crate::system::plain::{Event, PlainNet};
use crate::trace::Binding;
use crate::unfold::{UnfoldOptions, Unfolding};

const MOST_NODES: u64 = 50_000;
const MOST_ARCS: u128 = 200_000;
/// A script counts exactly only up to 2^53, which no number of clicks then reaches.
const MOST_TOKENS: u64 = 1 << 32;
/// What stands for the tokens of a coloured place while the net is laid out.
const ROOM: &str = "xxxxxxxxxxxxxxxx";

#[derive(Serialize)]
pub(super) struct Game {
    /// Those of the coloured places.
    names: Vec<String>,
    places: Vec<Place>,
    moves: Vec<Move>,
}

#[derive(Serialize)]
struct Place {
    /// `None` for one that holds a total or free room.
    node: Option<usize>,
    colour: Option<String>,
    tokens: u64,
}

#[derive(Serialize)]
struct Move {
    node: usize,
    name: String,
    binding: String,
    priority: u32,
    arcs: Vec<Arc>,
}

#[derive(Serialize)]
struct Arc {
    place: u32,
    takes: u64,
    gives: u64,
    /// With more tokens there, it is inhibited.
    most: Option<u64>,
}

impl Game {
    /// `None` if the net is too large.
    fn of(net: &Net) -> Option<Self> {
        let options = UnfoldOptions { extensions: true, ..UnfoldOptions::default() };
        let count = |cancel: &Cancel| Unfolding::with_options(net, &options.with_cancel(cancel));
        let unfolding = alarm::within(Duration::from_secs(2), &Cancel::default(), count).ok()?;
        let nodes = unfolding.place_count().saturating_add(unfolding.transition_count());
        if nodes > MOST_NODES || unfolding.arc_count().ok()? > MOST_ARCS {
            return None;
        }
        let plain = PlainNet::new(&unfolding);
        let places =
            plain.origins.iter().zip(&plain.initial).map(|(&(place, colour), &tokens)| Place {
                node: net.is_drawn(place).then_some(place.0),
                colour: (net.shape(place) != [SortId::DOT])
                    .then(|| colour_text(net, net[place].sort, colour)),
                tokens,
            });
        let weights = plain.events.iter().flat_map(|event| &event.accesses).map(|it| it.gives);
        weights.chain(plain.initial.iter().copied()).all(|it| it <= MOST_TOKENS).then(|| Self {
            names: net.drawn_places().map(|place| net.place_name(place).to_owned()).collect(),
            places: places.collect(),
            moves: plain.events.iter().map(|event| Move::of(event, net)).collect(),
        })
    }
}

impl Move {
    fn of(Event { transition, values, priority, accesses }: &Event, net: &Net) -> Self {
        let binding =
            Binding::new(net, *transition, &net[*transition].variables(), &values.to_vec().into());
        let arcs = accesses.iter().map(|access| Arc {
            place: access.place,
            takes: access.takes,
            gives: access.gives,
            most: access.is_inhibitor().then_some(access.most),
        });
        Self {
            node: net.drawn_places().count() + transition.0,
            name: net.transition_name(*transition).to_owned(),
            binding: binding.display(net).to_string()[net[*transition].id.len()..]
                .trim_start()
                .to_owned(),
            priority: *priority,
            arcs: arcs.collect(),
        }
    }
}

impl Figure {
    /// `net` has a place for each total and each capacity. One that is too large gets no game.
    pub fn add_game(&mut self, net: &Net) {
        self.game = Game::of(net);
        let is_coloured = |&place: &_| net.shape(place) != [SortId::DOT];
        for place in net
            .drawn_places()
            .filter(is_coloured)
            .filter(|_| self.game.is_some())
            .collect::<Vec<_>>()
        {
            self.make_room(place.0, &[ROOM.to_owned()]);
        }
    }
}
