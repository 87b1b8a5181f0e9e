//! The net for Graphviz, which does its own layout.

use super::figure::{Figure, Kind, Line};
use crate::format::quoting::one_line;
use crate::hlnet::cut_short;

pub(super) fn graph(figure: &Figure) -> String {
    let mut dot =
        format!("digraph \"{}\" {{\n", escaped(&cut_short(&one_line(&figure.title), 200)));
    dot += "  node [fontname=monospace, fontsize=10];\n  edge [fontname=monospace, fontsize=10];\n";
    for (index, node) in figure.nodes.iter().enumerate() {
        let shape = match node.kind {
            Kind::Transition => r##"shape=box, style=filled, fillcolor="#eef1f5""##,
            Kind::Place { is_stable: true, .. } => {
                r##"shape=doublecircle, margin=0, style=filled, fillcolor="#ffe9a8""##
            }
            Kind::Place { .. } => "shape=circle, margin=0",
        };
        dot += &format!("  n{index} [{shape}, label=\"{}\"];\n", label(&node.lines));
    }
    for edge in &figure.edges {
        let style = if edge.only_reads { "dir=none, style=dashed, " } else { "" };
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
