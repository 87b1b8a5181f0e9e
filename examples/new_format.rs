//! A new output format, JSON. It streams on all cores, in constant memory, like the built-in ones.
//!
//! `cargo run --release --example new_format -- examples/swap.pnml`

use std::error::Error;

use mcc_unfold::format::{self, Arc, Document, Format, Line, WriteOptions};
use mcc_unfold::{pnml, unfold::Unfolding};

struct Json;

impl Format for Json {
    // The names of nodes are letters, digits, `_` and `'`, so they need no escaping.
    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let net = document.net();
        document.text("{\n\"places\": {\n");
        document.separated(",\n", |list| {
            list.places(net.places(), |line, place, tokens| {
                line.text("  \"").place(place).text("\": ").number(tokens);
            });
        });
        document.text("\n},\n\"transitions\": {\n");
        document.separated(",\n", |list| {
            list.transitions(net.transitions(), |line, transition| {
                line.text("  \"").transition(transition.name()).text("\": {\"takes\": {");
                weights(line, transition.inputs());
                line.text("}, \"gives\": {");
                weights(line, transition.outputs());
                line.text("}}");
            });
        });
        document.text("\n}\n}\n");
    }
}

fn weights(line: &mut Line<'_>, arcs: impl Iterator<Item = Arc>) {
    for (index, arc) in arcs.enumerate() {
        line.text(if index == 0 { "\"" } else { ", \"" });
        line.place(arc.place()).text("\": ").number(arc.weight());
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let net = pnml::read_file(std::env::args().nth(1).unwrap_or("examples/swap.pnml".to_owned()))?;
    format::write(&Json, &Unfolding::new(&net)?, std::io::stdout(), &WriteOptions::default())?;
    Ok(())
}
