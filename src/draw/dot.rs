//! The net for Graphviz, which does its own layout.

use super::figure::{Figure, Head, Kind};
use super::text::Line;
use crate::format::quoting::one_line;
use crate::hlnet::cut_short;

pub(super) fn graph(figure: &Figure) -> String {
    let mut dot =
        format!("digraph \"{}\" {{\n", escaped(&cut_short(&one_line(&figure.title), 200)));
    dot += "  nodesep=0.9;\n  ranksep=0.7;\n  edge [fontname=monospace, fontsize=10];\n";
    dot += "  node [fontname=monospace, fontsize=10, label=\"\", width=0.4, style=filled, fillcolor=white];\n";
    for (index, node) in figure.nodes.iter().enumerate() {
        let attributes = match node.kind {
            Kind::Transition => r##"shape=box, fillcolor="#eef1f5", label"##,
            Kind::Place { is_stable: true, .. } => {
                r##"shape=doublecircle, fillcolor="#ffe9a8", xlabel"##
            }
            Kind::Place { .. } => "shape=circle, xlabel",
        };
        dot += &format!("  n{index} [{attributes}=\"{}\"];\n", label(&node.lines));
    }
    for edge in &figure.edges {
        let style = match edge.head {
            Head::Arrow => "",
            Head::None => "dir=none, style=dashed, ",
            Head::Circle => "arrowhead=odot, ",
        };
        dot += &format!(
            "  n{} -> n{} [{style}label=\"{}\"];\n",
            edge.from,
            edge.to,
            label(&edge.lines)
        );
    }
    dot + "}\n"
}

fn label(lines: &[Line]) -> String {
    lines.iter().map(|line| escaped(&line.text)).collect::<Vec<_>>().join(r"\n")
}

/// Graphviz expands HTML entities even in plain strings.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
