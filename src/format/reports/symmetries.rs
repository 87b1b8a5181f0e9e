//! The symmetries of each sort in words, or their generators as cycles of P/T places.

use std::io::{self, Write};

use crate::analysis::{Permutation, Symmetry};
use crate::format::quoting::one_line;
use crate::format::{Document, Extensions, Format};
use crate::unfold::Names;

use crate::compiled::{RangeSet, Ranked};
use crate::hlnet::Net;

/// One line for each sort, such as `Site: rotations`.
pub fn symmetries_in_words(net: &Net, symmetries: &[Symmetry]) -> String {
    let mut report = String::new();
    for symmetry in symmetries {
        // Equal ranges are one sort, under each of their names.
        let same = net.sorts().filter(|&sort| net[sort].components == [symmetry.sort]);
        let mut names: Vec<_> = same.filter_map(|sort| net[sort].name.clone()).collect();
        if names.is_empty() {
            names.push(net.sort_definition(symmetry.sort));
        }
        for name in names {
            report += &(one_line(&format!("{name}: {}", in_words(net, symmetry))) + "\n");
        }
    }
    report
}

fn in_words(net: &Net, symmetry: &Symmetry) -> String {
    let classes: Vec<_> =
        symmetry.classes.iter().map(|class| colours(net, symmetry, class)).collect();
    let classes = (!classes.is_empty()).then(|| format!("within classes {}", classes.join(" ")));
    let rotations = symmetry.rotation.map(|step| match step {
        1 => "rotations".to_owned(),
        _ => format!("rotations by {step}"),
    });
    match (classes, rotations) {
        _ if symmetry.is_full() => "all".to_owned(),
        (Some(classes), Some(rotations)) => format!("{classes}, and {rotations}"),
        (Some(only), None) | (None, Some(only)) => only,
        (None, None) => "none".to_owned(),
    }
}

fn colours(net: &Net, symmetry: &Symmetry, class: &RangeSet) -> String {
    const SPELLED_OUT: u64 = 8;
    let name = |colour| net.colour_name(symmetry.sort, colour).into_owned();
    let stretches = class.ranges().flat_map(|range| match range.end - range.start {
        ..=SPELLED_OUT => range.map(name).collect(),
        _ => vec![format!("{}..{}", name(range.start), name(range.end - 1))],
    });
    format!("{{{}}}", stretches.collect::<Vec<_>>().join(", "))
}

/// One permutation on each line. One that moves no place of the net gets none.
pub struct Generators<'s>(pub &'s [Symmetry]);

impl Format for Generators<'_> {
    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, listed) = (document.net(), document.idle_places().others(document.unfolding()));
        document.generated(move |out| {
            let names = out.names;
            let mut permutations = self.0.iter().flat_map(Symmetry::generators);
            permutations.try_for_each(|permutation| cycles(out, &permutation, net, &listed, names))
        });
    }
}

fn cycles(
    out: &mut dyn Write,
    permutation: &Permutation,
    net: &Net,
    listed: &[Ranked],
    names: &Names,
) -> io::Result<()> {
    let mut line_end = "";
    for place in net.places().filter(|&place| net.shape(place).contains(&permutation.sort())) {
        for first in listed[place.0].values() {
            let Some(cycle) = permutation.cycle(net, place, first) else { continue };
            let mut before = "(";
            for colour in cycle {
                write!(out, "{before}{}", names.place(place, colour))?;
                before = " ";
            }
            out.write_all(b")")?;
            line_end = "\n";
        }
    }
    out.write_all(line_end.as_bytes())
}
