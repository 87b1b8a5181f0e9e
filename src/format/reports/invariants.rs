//! Place invariants, one on each line, under a comment that gives their family.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::ControlFlow::{Break, Continue};

use rustc_hash::FxHashMap;

use crate::analysis::invariants::{Family, Selector, Summand};
use crate::format::quoting::one_line;
use crate::format::{Document, Extensions, Format};

use crate::compiled::{Ranked, Store};
use crate::hlnet::{Net, Node, PlaceId, SortId, Tuple};
use crate::unfold::Names;

const INDEX_NAMES: [&str; 3] = ["i", "j", "k"];

/// Invariants as `mcc invariants` prints them.
pub struct InvariantList<'f> {
    families: &'f [Family],
    is_expanded: bool,
}

impl<'f> InvariantList<'f> {
    /// Each family, followed by its invariants.
    pub fn new(families: &'f [Family]) -> Self {
        Self { families, is_expanded: true }
    }

    /// Each family alone, in coloured terms.
    pub fn of_families(families: &'f [Family]) -> Self {
        Self { families, is_expanded: false }
    }
}

impl Format for InvariantList<'_> {
    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, places) = (document.net(), &document.unfolding().stores);
        // A place that the net never mentions would be unknown to a reader, and is always empty.
        let listed = self.is_expanded.then(|| document.idle_places().others(document.unfolding()));
        // Without colours a family is its only invariant, so its heading can add only names.
        let is_plain = net.places().all(|place| net.shape(place) == [SortId::DOT]);
        let says_more = move |place: PlaceId, shown: &[Cow<'_, str>]| {
            !is_plain || shown[place.0] != net[place].id
        };
        document.generated(move |out| {
            let (names, shown) = (out.names, shown_names(net));
            for family in self.families {
                let mut own = family.terms.iter().map(|term| term.selector.place);
                if listed.is_none() || own.any(|place| says_more(place, &shown)) {
                    writeln!(out, "# {}", one_line(&heading(family, net, &shown)))?;
                }
                if let Some(listed) = &listed {
                    family
                        .instances()
                        .try_for_each(|at| invariant(out, family, &at, places, listed, names))?;
                }
            }
            Ok(())
        });
        let shown = shown_names(net);
        for place in net
            .places()
            .filter(|place| places[place.0].is_stable && !places[place.0].colours.is_empty())
        {
            if !self.is_expanded || says_more(place, &shown) {
                document
                    .text(format!("# each colour of {} is constant\n", one_line(&shown[place.0])));
            }
            document.places(self.is_expanded.then_some(place), |line, place, tokens| {
                line.place(place).text(" = ").number(tokens).text("\n");
            });
        }
    }
}

/// The name that each place has in its editor, or its id where that name would not tell it from another.
fn shown_names(net: &Net) -> Vec<Cow<'_, str>> {
    let mut uses = FxHashMap::<_, usize>::default();
    for place in net.places() {
        for name in [&*net[place].id].into_iter().chain(net.label(Node::Place(place))) {
            *uses.entry(name).or_default() += 1;
        }
    }
    let shown = |place| match net.label(Node::Place(place)).filter(|name| uses[name] == 1) {
        Some(name) if name.chars().all(|c| c.is_alphanumeric() || c == '_') => name.into(),
        Some(name) => format!("\"{name}\"").into(),
        None => net[place].id.as_str().into(),
    };
    net.places().map(shown).collect()
}

/// Each in the words of its heading.
pub(crate) fn families_in_words(families: &[Family], net: &Net) -> Vec<String> {
    let names = shown_names(net);
    families.iter().map(|family| heading(family, net, &names)).collect()
}

fn heading(family: &Family, net: &Net, names: &[Cow<'_, str>]) -> String {
    let indices = family.indices.iter().zip(INDEX_NAMES);
    let indices: Vec<_> =
        indices.map(|(index, name)| format!("{name} in {}", net.sort_name(index.sort))).collect();
    let mut heading = if indices.is_empty() {
        String::new()
    } else {
        format!("for each {}: ", indices.join(", "))
    };
    let mut terms: Vec<_> = family.terms.iter().collect();
    terms.sort_by_key(|term| term.weight < 0);
    for (position, Summand { selector, weight }) in terms.into_iter().enumerate() {
        heading += &(factor(position == 0, (*weight).into()) + &selected(selector, net, names));
    }
    match family.value {
        Some(value) => format!("{heading} = {value}"),
        None => format!("{heading} is constant"),
    }
}

fn selected(Selector { place, picks }: &Selector, net: &Net, names: &[Cow<'_, str>]) -> String {
    let id = &names[place.0];
    let parts: Vec<_> = picks
        .iter()
        .map(|pick| {
            pick.map_or("*".to_owned(), |pick| {
                INDEX_NAMES[pick.index.index()].to_owned() + &"++".repeat(pick.shift as usize)
            })
        })
        .collect();
    if net[net[*place].sort].size == 1 {
        id.to_string()
    } else {
        format!("{id}({})", parts.join(", "))
    }
}

/// What precedes a place that has this weight.
fn factor(is_first: bool, weight: i128) -> String {
    let sign = match (is_first, weight < 0) {
        (true, false) => "",
        (true, true) => "-",
        (false, false) => " + ",
        (false, true) => " - ",
    };
    if weight.abs() == 1 { sign.to_owned() } else { format!("{sign}{}*", weight.abs()) }
}

/// Positive weights come first, and there is always one. An empty sum gets no line.
fn invariant(
    out: &mut dyn Write,
    family: &Family,
    at: &Tuple<u64>,
    places: &[Store],
    listed: &[Ranked],
    names: &Names,
) -> io::Result<()> {
    let (mut value, mut is_first, mut sign) = (0, true, 1);
    for wants_positive in [true, false] {
        if !wants_positive && family.terms.iter().all(|term| term.weight > 0) {
            break;
        }
        let outcome = family.expand(at, places, listed, |place, colour, weight| {
            if (weight > 0) != wants_positive {
                return Continue(());
            }
            sign = if is_first { weight.signum() } else { sign };
            value += sign * weight * i128::from(places[place.0].marking.weight(colour));
            let term =
                factor(std::mem::take(&mut is_first), sign * weight) + &names.place(place, colour);
            out.write_all(term.as_bytes()).map_or_else(Break, Continue)
        });
        if let Break(error) = outcome {
            return Err(error);
        }
    }
    if is_first { Ok(()) } else { writeln!(out, " = {value}") }
}
