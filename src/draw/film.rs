//! A replayed path as data for the page's stepper.

use std::sync::Arc;

use serde::Serialize;

use super::figure::Figure;
use super::text::{Line, Role, wrapped};
use crate::firing::{Marking, Ruleset, TokenGame, tokens_text};
use crate::hlnet::{Net, PlaceId, SortId, cut_short};
use crate::trace::Step;

/// How much of a place's tokens is kept for each step.
const MOST_STRETCHES: usize = 40;
const MOST_CHARACTERS: usize = 400;
const LINES: usize = 3;
/// Of a long run, only the steps this near to its start, its cycle's start or its end are kept.
const NEAR: usize = 500;
/// The work for telling what one marking enables.
const ENABLING_STEPS: u64 = 1 << 18;

/// What a run shows.
#[derive(Default, Serialize)]
pub(crate) struct Caption {
    pub title: String,
    pub property: String,
    pub ending: Vec<String>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Course {
    pub steps: usize,
    /// The index of the step at which its cycle starts.
    pub cycle: Option<usize>,
    pub is_closed: bool,
}

#[derive(Serialize)]
pub(crate) struct Film {
    caption: Caption,
    #[serde(flatten)]
    course: Course,
    /// The first gives the initial marking, and each later one a step and what it changes.
    frames: Vec<Frame>,
}

#[derive(Default, Serialize)]
struct Frame {
    /// How many steps have fired.
    step: usize,
    node: Option<usize>,
    name: String,
    binding: String,
    places: Vec<PlaceView>,
    /// The transitions that may fire next.
    enabled: Vec<usize>,
}

#[derive(Serialize)]
struct PlaceView {
    node: usize,
    name: String,
    count: String,
    text: String,
    lines: Vec<String>,
}

pub(crate) struct Camera<'n> {
    net: &'n Net,
    game: TokenGame,
    course: Course,
    keeps_all: bool,
    fired: usize,
    frames: Vec<Frame>,
}

impl<'n> Camera<'n> {
    pub fn new(net: &'n Net, rules: &Arc<Ruleset>, course: Course, keeps_all: bool) -> Self {
        let mut camera = Self {
            net,
            game: TokenGame::new(rules),
            course,
            keeps_all,
            fired: 0,
            frames: Vec::new(),
        };
        let first = camera.frame(net.places(), &rules.initial);
        Self { frames: vec![first], ..camera }
    }

    pub fn add(&mut self, step: &Step, after: &Marking) {
        self.fired += 1;
        let landmarks = [0, self.course.cycle.unwrap_or(0), self.course.steps];
        if !self.keeps_all && landmarks.iter().all(|it| it.abs_diff(self.fired) > NEAR) {
            return;
        }
        let follows_a_gap = self.frames.last().is_some_and(|last| last.step + 1 < self.fired);
        let is_touched = |place| step.taken.iter().chain(&step.given).any(|it| it.place == place);
        let (net, transition) = (self.net, step.binding.transition);
        let frame = self.frame(net.places().filter(|&it| follows_a_gap || is_touched(it)), after);
        let whole = step.binding.display(net).to_string();
        self.frames.push(Frame {
            node: Some(net.places().len() + transition.0),
            name: net.transition_name(transition).to_owned(),
            binding: whole[net[transition].id.len()..].trim_start().to_owned(),
            ..frame
        });
    }

    pub fn finish(self, caption: Caption) -> Film {
        Film { caption, course: self.course, frames: self.frames }
    }

    fn frame(&mut self, changed: impl Iterator<Item = PlaceId>, marking: &Marking) -> Frame {
        let (net, game) = (self.net, &mut self.game);
        game.marking.reset_to(marking);
        game.forget();
        game.machine.work_limit = game.machine.work + ENABLING_STEPS;
        let may_fire =
            |&it: &usize| game.may_fire(game.rules.index_of[it], [].into_iter()) == Ok(true);
        Frame {
            step: self.fired,
            places: changed.map(|place| PlaceView::of(place, marking, net)).collect(),
            enabled: (0..net.transitions().len())
                .filter(may_fire)
                .map(|it| net.places().len() + it)
                .collect(),
            ..Frame::default()
        }
    }
}

impl PlaceView {
    fn of(place: PlaceId, marking: &Marking, net: &Net) -> Self {
        let tokens: Vec<_> = marking.tokens(place).take(MOST_STRETCHES).collect();
        let (is_whole, total) = (tokens.len() < MOST_STRETCHES, marking.total(place));
        let text = cut_short(
            &(tokens_text(net, &tokens) + if is_whole { "" } else { " + ..." }),
            MOST_CHARACTERS,
        );
        let fits = total < 1000;
        let is_counted = fits && net.shape(place) == [SortId::DOT];
        let lines = if total == 0 || is_counted {
            Vec::new()
        } else {
            wrapped(Role::Marking, &text, LINES)
        };
        Self {
            node: place.0,
            name: net.place_name(place).to_owned(),
            count: if fits { total.to_string() } else { "…".to_owned() },
            lines: lines.into_iter().map(|line| line.text).collect(),
            text,
        }
    }
}

impl Figure {
    /// Gives its number.
    pub fn add_film(&mut self, film: Film) -> usize {
        for view in film.frames.iter().flat_map(|frame| &frame.places) {
            self.make_room(view.node, &view.lines);
        }
        self.films.push(film);
        self.films.len() - 1
    }

    /// The lines for a place's tokens are laid out at their widest. The page then fills them in.
    pub(super) fn make_room(&mut self, place: usize, texts: &[String]) {
        let lines = &mut self.nodes[place].lines;
        for (index, text) in texts.iter().enumerate() {
            match lines.iter_mut().filter(|line| line.role == Role::Marking).nth(index) {
                Some(widest) if widest.text.len() < text.len() => widest.text.clone_from(text),
                Some(_) => {}
                None => lines.push(Line { role: Role::Marking, text: text.clone() }),
            }
        }
    }
}
