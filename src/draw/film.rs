//! A replayed path as data for the page's stepper.

use serde_json::{Value, json};

use super::figure::{Figure, Kind};
use super::text::{Line, Role, wrapped};
use crate::firing::{Marking, tokens_text};
use crate::format::quoting::without_controls;
use crate::hlnet::{Net, PlaceId, SortId, cut_short};
use crate::trace::Step;

/// How much of a place's tokens is kept for each step.
const MOST_STRETCHES: usize = 40;
const MOST_CHARACTERS: usize = 400;
const LINES: usize = 3;

pub(crate) struct Film {
    /// As JSON. The first gives the initial marking, and each later one a step and what it changes.
    frames: Vec<String>,
    /// For each place, lines as wide as the widest that it shows.
    room: Vec<Vec<Line>>,
}

impl Film {
    pub fn new(net: &Net, start: &Marking) -> Self {
        let mut film =
            Self { frames: Vec::new(), room: net.places().map(|_| Vec::new()).collect() };
        let places: Vec<_> = net.places().map(|place| film.view(net, place, start)).collect();
        film.frames.push(json!({"places": places}).to_string());
        film
    }

    pub fn add(&mut self, net: &Net, step: &Step, after: &Marking) {
        let mut touched: Vec<_> =
            step.taken.iter().chain(&step.given).map(|tokens| tokens.place).collect();
        touched.sort_unstable();
        touched.dedup();
        let places: Vec<_> =
            touched.into_iter().map(|place| self.view(net, place, after)).collect();
        let (transition, whole) = (step.binding.transition, step.binding.display(net).to_string());
        let binding = whole[net[transition].id.len()..].trim_start();
        let node = self.room.len() + transition.0;
        self.frames.push(
            json!({"node": node, "name": net.transition_name(transition), "binding": binding, "places": places})
                .to_string(),
        );
    }

    fn view(&mut self, net: &Net, place: PlaceId, marking: &Marking) -> Value {
        let tokens: Vec<_> = marking.tokens(place).take(MOST_STRETCHES).collect();
        let is_whole = tokens.len() < MOST_STRETCHES;
        let text = cut_short(
            &(tokens_text(net, &tokens) + if is_whole { "" } else { " + ..." }),
            MOST_CHARACTERS,
        );
        let total = tokens
            .iter()
            .map(|it| it.count.saturating_mul((it.colours.end - it.colours.start).into()))
            .fold(0, u128::saturating_add);
        let fits = is_whole && total < 1000;
        let is_counted = fits && net.shape(place) == [SortId::DOT];
        let lines = if total == 0 || is_counted {
            Vec::new()
        } else {
            wrapped(Role::Marking, &text, LINES)
        };

        let room = &mut self.room[place.0];
        for (index, line) in lines.iter().enumerate() {
            match room.get_mut(index) {
                Some(widest) if widest.text.len() < line.text.len() => widest.clone_from(line),
                Some(_) => {}
                None => room.push(line.clone()),
            }
        }
        let count = if fits { total.to_string() } else { "…".to_owned() };
        let lines: Vec<_> = lines.into_iter().map(|line| line.text).collect();
        json!({"node": place.0, "name": net.place_name(place), "count": count, "text": text, "lines": lines})
    }
}

impl Figure {
    /// `cycle` is the index of the step at which the path's cycle starts.
    pub fn with_film(mut self, film: Film, cycle: Option<usize>, is_closed: bool) -> Self {
        let places = self.nodes.iter_mut().filter(|node| node.kind != Kind::Transition);
        for (node, room) in places.zip(film.room) {
            node.lines.retain(|line| line.role != Role::Marking);
            node.lines.extend(room);
        }
        let data = format!(
            "{{\"cycle\":{},\"isClosed\":{is_closed},\"frames\":[\n{}]}}",
            json!(cycle),
            film.frames.join(",\n")
        );
        // No name can then end the element that holds it.
        let data = data.replace('<', r"\u003c");
        Self { film: Some(without_controls(data)), ..self }
    }
}
