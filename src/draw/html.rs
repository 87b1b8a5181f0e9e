//! The picture as one page that works offline, with a panel to search it and to read its terms.

use std::cmp::Reverse;

use super::figure::{Fact, Figure, Kind};
use super::text::grouped;
use super::{Scene, svg};
use crate::xml::escape;

const STEPPER: &str = r#"
<div id="stepper"><button id="previous">Previous</button><button id="next">Next</button>
<input id="position" type="range" min="0" value="0" aria-label="Step"><span id="cycle" hidden></span>
<p id="step" role="status"></p></div>"#;

const MARKING: &str = "<details open><summary>Marking <small>&larr; &rarr; step, with Shift they pan</small></summary>\
                       <dl id=\"marking\"></dl></details>\n";

pub(super) fn page(figure: &Figure, scene: &Scene) -> String {
    let details = figure.nodes.iter().enumerate().map(|(index, node)| {
        let kind = match node.kind {
            Kind::Transition => "transition",
            Kind::Place { is_stable: true, .. } => "stable place",
            Kind::Place { .. } => "place",
        };
        let (name, facts) = (escape(&node.name), facts(&node.facts));
        format!("<section data-node=\"{index}\" hidden><h2>{name} <small>{kind}</small></h2>{facts}</section>\n")
    });
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main id="canvas" tabindex="0" aria-label="The net. Arrow keys pan, plus and minus zoom, 0 fits.">
{picture}<div id="zoom"><button id="in" aria-label="Zoom in">+</button><button id="out" aria-label="Zoom out">&minus;</button><button id="fit">Fit</button></div>{stepper}
</main>
<aside>
<h1>{title}</h1>
<input id="search" type="search" placeholder="Search by name" aria-label="Search by name" autocomplete="off">
<p id="status" role="status"></p>
{marking}<div id="details" aria-live="polite">
{details}</div>
{transitions}{places}<details open><summary>Sorts</summary>{sorts}</details>
<details open><summary>Variables</summary>{variables}</details>
<p class="keys"><kbd>/</kbd> search, <kbd>Enter</kbd> next match, <kbd>Esc</kbd> clear. On the net: arrows pan, <kbd>+</kbd> <kbd>&minus;</kbd> zoom, <kbd>0</kbd> fit.
A double circle is a stable place, a dashed line only reads, and a line that ends in a circle inhibits.</p>
</aside>
<script>
{script}</script>{stepping}
</body>
</html>
"#,
        title = escape(&figure.title),
        style = include_str!("page.css"),
        stepper = if figure.film.is_some() { STEPPER } else { "" },
        marking = if figure.film.is_some() { MARKING } else { "" },
        stepping = figure.film.as_deref().map(stepping).unwrap_or_default(),
        picture = svg::picture(figure, scene),
        details = details.collect::<String>(),
        transitions = list(figure, "Transitions", true),
        places = list(figure, "Places", false),
        sorts = facts(&figure.sorts),
        variables = facts(&figure.variables),
        script = include_str!("page.js"),
    )
}

fn stepping(film: &str) -> String {
    let script = include_str!("stepper.js");
    format!(
        "\n<script id=\"film\" type=\"application/json\">{film}</script>\n<script>\n{script}</script>"
    )
}

fn facts(facts: &[Fact]) -> String {
    let items = facts
        .iter()
        .map(|(name, text)| format!("<dt>{}</dt><dd>{}</dd>", escape(name), escape(text)));
    format!("<dl>{}</dl>", items.collect::<String>())
}

/// The nodes that unfold to the most come first, each with a bar for its share.
fn list(figure: &Figure, heading: &str, of_transitions: bool) -> String {
    let mut nodes: Vec<_> = figure
        .nodes
        .iter()
        .enumerate()
        .filter(|(_, node)| (node.kind == Kind::Transition) == of_transitions)
        .collect();
    nodes.sort_by_key(|(_, node)| Reverse(node.unfolds_to));
    let total = nodes.iter().filter_map(|(_, node)| node.unfolds_to).reduce(u64::saturating_add);
    let shown = |count: u64| if count == u64::MAX { "?".to_owned() } else { grouped(count) };
    let items = nodes.iter().map(|(index, node)| {
        let share = node.unfolds_to.zip(total).map_or(0.0, |(count, total)| count as f64 / total.max(1) as f64);
        format!(
            "<li><button data-node=\"{index}\" style=\"--share:{:.0}%\"><span>{}</span><span>{}</span></button></li>\n",
            100.0 * share,
            escape(&node.name),
            node.unfolds_to.map(shown).unwrap_or_default()
        )
    });
    let total = total.map(|total| format!(" <small>unfold to {}</small>", shown(total)));
    format!(
        "<details open><summary>{heading}{}</summary><ul>\n{}</ul></details>\n",
        total.unwrap_or_default(),
        items.collect::<String>()
    )
}
