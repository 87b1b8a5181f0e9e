//! `.ndr`, which TINA's editor saves: one node or edge on each line.

use std::borrow::Cow;

use super::priorities::Rank;
use super::scanner::Scanner;
use super::sketch::{Role, Sketch};
use super::tina::{THOUSANDS, braced, input_role};
use crate::hlnet::{Node, Position};
use crate::source::{ErrorKind, ReadError, Source, no_such};

struct Field<'t> {
    text: Cow<'t, str>,
    /// At its start.
    words: Scanner<'t>,
}

pub(super) fn recognises(source: &Source) -> bool {
    let mut lines = source.text().split(['\n', '\r']).map(str::trim_start);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    match Vec::from_iter(first.split_whitespace().take(3))[..] {
        ["p" | "t" | "n", x, y] => x.parse::<f32>().is_ok() && y.parse::<f32>().is_ok(),
        ["h", _, ..] => true,
        _ => false,
    }
}

pub(super) fn read<'t>(source: &'t Source, sketch: &mut Sketch<'t>) -> Result<(), ReadError> {
    let (mut words, mut edges) = (Scanner::new(source), Vec::new());
    while let Some(fields) = line(&mut words)? {
        match (&*fields[0].text, &fields[1..]) {
            ("p", [x, y, name, tokens, _, label @ ..]) if matches!(label.len(), 0 | 2) => {
                let place = sketch.place(name.text.clone());
                sketch.mark(place, tokens.words.clone().number(THOUSANDS)?)?;
                add_node(Node::Place(place), position(x, y)?, label, sketch);
            }
            ("t", [x, y, name, earliest, latest, _, label @ ..]) if label.is_empty() => {
                transition(name, position(x, y)?, [earliest, latest], label, sketch)?
            }
            ("t", [x, y, name, _, earliest, latest, _, label @ ..])
                if matches!(label.len(), 0 | 2) =>
            {
                transition(name, position(x, y)?, [earliest, latest], label, sketch)?
            }
            ("e", rest) if matches!(rest.len(), 4 | 8) => edges.push(fields),
            ("h", [name, ..]) => sketch.draft.builder.rename(&name.text),
            ("n", _) => {}
            ("p" | "t" | "e" | "h", _) => {
                return Err(fields[0]
                    .words
                    .error(ErrorKind::Syntax, "this line has the wrong number of fields"));
            }
            _ => return Err(fields[0].words.expected("`p`, `t`, `e`, `n` or `h`")),
        }
    }
    edges.iter().try_for_each(|fields| edge(fields, sketch))
}

/// The fields of the next line that has any.
fn line<'t>(words: &mut Scanner<'t>) -> Result<Option<Vec<Field<'t>>>, ReadError> {
    let mut fields = Vec::new();
    loop {
        let is_new_line = words.skip_blanks().contains(['\n', '\r']);
        if words.rest.is_empty() || is_new_line && !fields.is_empty() {
            return Ok(Some(fields).filter(|it| !it.is_empty()));
        }
        let start = words.clone();
        if fields.is_empty() && words.rest.starts_with('#') {
            words.take_line();
        } else if words.rest.starts_with('{') {
            fields.push(Field { text: braced(words)?, words: start });
        } else {
            fields.push(Field {
                text: words.take_while(|c| !c.is_whitespace()).into(),
                words: start,
            });
        }
    }
}

fn position(x: &Field<'_>, y: &Field<'_>) -> Result<Position, ReadError> {
    let coordinate = |field: &Field<'_>| {
        field
            .text
            .parse()
            .ok()
            .filter(|it: &f32| it.abs() < 1e9)
            .ok_or_else(|| field.words.expected("a coordinate"))
    };
    Ok([coordinate(x)?, coordinate(y)?])
}

fn add_node<'t>(node: Node, position: Position, label: &[Field<'t>], sketch: &mut Sketch<'t>) {
    sketch.positions.push((node, position));
    sketch.labels.extend(label.first().map(|label| (node, label.text.clone())));
}

fn transition<'t>(
    name: &Field<'t>,
    position: Position,
    [earliest, latest]: [&Field<'t>; 2],
    label: &[Field<'t>],
    sketch: &mut Sketch<'t>,
) -> Result<(), ReadError> {
    if earliest.text != "0" || latest.text != "w" {
        let what = format!("the interval from {} to {}", earliest.text, latest.text);
        sketch.draft.time.meet(&what, earliest.words.offset(), earliest.words.source)?;
    }
    let transition = sketch.transition(name.text.clone());
    add_node(Node::Transition(transition), position, label, sketch);
    Ok(())
}

/// A curved one has two more fields after each end.
fn edge<'t>(fields: &[Field<'t>], sketch: &mut Sketch<'t>) -> Result<(), ReadError> {
    let (from, to) = (&fields[1], &fields[if fields.len() == 5 { 2 } else { 4 }]);
    let mut weight = fields[fields.len() - 2].words.clone();
    let nodes =
        |end: &Field<'_>| match (sketch.known_place(&end.text), sketch.known_transition(&end.text))
        {
            (None, None) => Err(end
                .words
                .error(ErrorKind::UnknownId, &no_such("node", &end.text, sketch.place_names()))),
            (Some(place), None) => Ok(Node::Place(place)),
            (None, Some(transition)) => Ok(Node::Transition(transition)),
            _ => {
                Err(end.words.error(ErrorKind::Invalid, "a place and a transition have this name"))
            }
        };
    match (nodes(from)?, nodes(to)?) {
        (Node::Place(place), Node::Transition(transition)) => {
            let (role, weight) = (input_role(&mut weight, sketch)?, weight.number(THOUSANDS)?);
            role.into_iter().for_each(|role| sketch.arc(transition, place, role, weight));
        }
        (Node::Transition(transition), Node::Place(place)) => {
            sketch.arc(transition, place, Role::Gives, weight.number(THOUSANDS)?)
        }
        (Node::Transition(higher), Node::Transition(lower)) => sketch.ranks.push(Rank {
            higher: vec![higher],
            lower: vec![lower],
            at: from.words.offset(),
        }),
        _ => return Err(from.words.error(ErrorKind::Invalid, "an edge cannot join two places")),
    }
    Ok(())
}
