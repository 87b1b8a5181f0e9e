//! The names of P/T nodes: a stem from the coloured node, then one word for each component.

mod distinct;
mod spelling;

pub(crate) use spelling::Spelling;

use rustc_hash::FxHashSet;

use super::Unfolding;
use crate::compiled::Ranked;
use crate::hlnet::{PlaceId, Radix, SortId};
use distinct::{Family, is_transition};

/// How P/T nodes are named. Every scheme gives distinct names of letters, digits, `_` and `'`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Naming {
    /// `Busy_1_4` and `t0`: the place's id, then the number of each constant in its colour.
    #[default]
    Structured,
    /// Structured names that are also XML names: no `'`, and no digit in front.
    Xml,
    /// `Busy_pa_2` and `enter_0`: constants and transitions by name.
    Spelled,
    /// This prefix and the place's number, as in `p7`, and `t0`. A prefix that would give places
    /// the names of transitions, such as `t`, is followed by `_`.
    Numbered(&'static str),
}

pub(crate) struct Names {
    /// Whether a place's stem is followed by its number, and not by its colour.
    pub are_numbered: bool,
    pub places: Vec<PlaceName>,
    /// What precedes a P/T transition's number, for each coloured transition. Empty if it is `t`.
    pub transitions: Vec<String>,
    /// Names that no node has, for a place and a transition that a format adds.
    pub spare_place: String,
    pub spare_transition: String,
}

pub(crate) struct PlaceName {
    pub stem: String,
    /// Empty for a numbered place.
    pub parts: Vec<Part>,
}

/// A component of a colour that shows in a name.
#[derive(Clone, PartialEq)]
pub(crate) struct Part {
    pub size: u64,
    pub spelling: Spelling,
}

impl Names {
    pub fn new(unfolding: &Unfolding<'_>, naming: Naming) -> Self {
        let net = unfolding.net();

        if let Naming::Numbered(prefix) = naming {
            let stem = numbered_stem(prefix);
            let places = net.places().map(|_| PlaceName { stem: stem.clone(), parts: Vec::new() });
            return Self {
                are_numbered: true,
                places: places.collect(),
                transitions: Vec::new(),
                spare_place: format!("{stem}{}", unfolding.place_count()),
                spare_transition: format!("t{}", unfolding.transition_count()),
            };
        }
        let spellings = spelling::of_sorts(net, naming);
        let family = |id: &str, parts, colours| {
            let stem = stem(id, naming);
            Family { is_verbatim: stem == id, name: PlaceName { stem, parts }, colours }
        };
        let places = net.places().map(|place| {
            let shown = net.shape(place).iter().filter(|&&sort| sort != SortId::DOT);
            let parts = shown
                .map(|&sort| Part { size: net[sort].size, spelling: spellings[sort.0].clone() });
            family(&net[place].id, parts.collect(), unfolding.stores[place.0].colours.clone())
        });
        // Ids are distinct. So are names that are just their ids, unless one is that of a transition.
        let is_just_its_id = |family: &Family| {
            family.is_verbatim
                && family.name.parts.is_empty()
                && !is_transition(&family.name, unfolding.transition_count())
        };
        if naming != Naming::Spelled && places.clone().all(|family| is_just_its_id(&family)) {
            return Self::with_spares(places.map(|family| family.name).collect(), Vec::new());
        }
        let mut families: Vec<_> = places.collect();
        let mut numbered_transitions = unfolding.transition_count();
        if naming == Naming::Spelled {
            numbered_transitions = 0;
            families.extend(net.transitions().map(|transition| {
                let number =
                    Part { size: unfolding.transition_count(), spelling: Spelling::Numbers(0) };
                family(
                    &net[transition].id,
                    vec![number],
                    Ranked::new(unfolding.transitions_of(transition).into()),
                )
            }));
        }
        distinct::separate(&mut families, numbered_transitions);
        let mut places: Vec<_> = families.into_iter().map(|family| family.name).collect();
        let spelled = places.drain(net.places().count()..);
        let transitions = spelled.map(|name| name.stem + "_").collect();
        places.shrink_to_fit();
        Self::with_spares(places, transitions)
    }

    fn with_spares(places: Vec<PlaceName>, transitions: Vec<String>) -> Self {
        let (spare_place, spare_transition) =
            (unused("nothing", &places), unused("never", &places));
        Self { are_numbered: false, places, transitions, spare_place, spare_transition }
    }

    /// The name of a place that is not numbered.
    pub fn place(&self, place: PlaceId, colour: u64) -> String {
        let PlaceName { stem, parts } = &self.places[place.0];
        let radix = Radix::new(parts.iter().map(|part| part.size));
        let words =
            parts.iter().zip(radix.split(colour)).map(|(part, value)| part.spelling.word(value));
        words.fold(stem.clone(), |name, word| name + "_" + &word)
    }
}

impl Names {
    /// The place and the colour that [`Self::place`] gives this name, whether or not it is kept.
    pub fn places_called(&self, name: &str) -> impl Iterator<Item = (PlaceId, u64)> {
        let read = move |(index, PlaceName { stem, parts }): (usize, &PlaceName)| {
            let (mut rest, mut colour) = (name.strip_prefix(stem)?, 0);
            for part in parts {
                rest = rest.strip_prefix('_')?;
                let value = part.spelling.find(rest, part.size)?;
                rest = rest.strip_prefix(&*part.spelling.word(value))?;
                colour = colour * part.size + value;
            }
            rest.is_empty().then_some((PlaceId(index), colour))
        };
        self.places.iter().enumerate().filter_map(read)
    }
}

/// A word without `_` can only be the name of a place whose whole stem it is.
fn unused(word: &str, places: &[PlaceName]) -> String {
    let taken: FxHashSet<_> =
        places.iter().filter_map(|place| place.stem.strip_prefix(word)).collect();
    let (mut suffix, mut version) = (String::new(), 1);
    while taken.contains(suffix.as_str()) {
        version += 1;
        suffix = version.to_string();
    }
    format!("{word}{suffix}")
}

fn numbered_stem(prefix: &'static str) -> String {
    let mut stem = stem(prefix, Naming::Numbered(prefix));
    if stem.strip_prefix('t').is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit())) {
        stem.push('_');
    }
    stem
}

fn stem(id: &str, naming: Naming) -> String {
    let is_kept = |c: char| c.is_ascii_alphanumeric() || c == '\'' && naming != Naming::Xml;
    let mut stem = String::with_capacity(id.len());
    if naming == Naming::Xml && id.starts_with(|c: char| c.is_ascii_digit()) {
        stem.push('_');
    }
    stem.extend(id.chars().map(|c| if is_kept(c) { c } else { '_' }));
    stem
}
