//! The picture as one page that works offline, with a panel to search it and to read its terms.

use std::cmp::Reverse;

use super::figure::{Fact, Figure, Kind};
use super::findings::Findings;
use super::text::grouped;
use super::{Scene, svg};
use crate::format::quoting::without_controls;
use crate::xml::escape;

const STEPPER: &str = r#"
<div id="stepper" hidden><button id="previous">Previous</button><button id="next">Next</button>
<input id="position" type="range" min="0" value="0" aria-label="Step"><span id="cycle" hidden></span>
<p id="step" role="status"></p></div>"#;

const PLAYER: &str = r#"<div id="player" hidden><h2 id="caption"></h2><p id="property" class="code"></p>
<div id="choices" class="scrolled"></div>
<details open><summary>Steps <small>&larr; &rarr; step, with Shift they pan</small></summary><ol id="steps" class="scrolled"></ol></details>
<div id="ending"></div>
<details open><summary>Marking</summary><dl id="marking"></dl></details></div>
"#;

fn head(title: &str) -> String {
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{}</style>
</head>"#,
        escape(title),
        include_str!("page.css")
    )
}

pub(super) fn without_picture(figure: &Figure, findings: &Findings, reason: &str) -> String {
    format!(
        "{}\n<body>\n<aside class=\"alone\">\n<h1>{}</h1>\n<p class=\"keys\">No picture: {}.</p>\n{}</aside>\n</body>\n</html>\n",
        head(&figure.title),
        escape(&findings.title),
        escape(reason),
        findings.panel(false)
    )
}

pub(super) fn page(figure: &Figure, scene: &Scene, findings: Option<&Findings>) -> String {
    let can_play = !figure.films.is_empty() || findings.is_some();
    let details = figure.nodes.iter().enumerate().map(|(index, node)| {
        let kind = match node.kind {
            _ if figure.is_graph => "marking",
            Kind::Transition => "transition",
            Kind::Place { is_stable: true, .. } => "stable place",
            Kind::Place { .. } => "place",
        };
        let (name, facts) = (escape(&node.name), facts(&node.facts));
        format!("<section data-node=\"{index}\" hidden><h2>{name} <small>{kind}</small></h2>{facts}</section>\n")
    });
    format!(
        r#"{head}
<body>
<main id="canvas" tabindex="0" aria-label="The net. Arrow keys pan, plus and minus zoom, 0 fits.">
{picture}<div id="zoom"><button id="in" aria-label="Zoom in">+</button><button id="out" aria-label="Zoom out">&minus;</button><button id="fit">Fit</button></div>{stepper}{views}
</main>
<aside>
<h1>{title}</h1>
{player}{findings}<input id="search" type="search" placeholder="Search by name" aria-label="Search by name" autocomplete="off">
<p id="status" role="status"></p>
<div id="details" aria-live="polite">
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
        head = head(&figure.title),
        title = escape(findings.map_or(&figure.title, |it| &it.title)),
        stepper = if can_play { STEPPER } else { "" },
        player = if can_play { PLAYER } else { "" },
        views = findings.map(|it| views(figure, it)).unwrap_or_default(),
        findings = findings.map(|it| it.panel(true)).unwrap_or_default(),
        stepping = if can_play { stepping(figure, findings.is_some()) } else { String::new() },
        picture = svg::picture(figure, scene),
        details = details.collect::<String>(),
        transitions = list(figure, if figure.is_graph { "Markings" } else { "Transitions" }, true),
        places = list(figure, "Places", false),
        sorts = facts(&figure.sorts),
        variables = facts(&figure.variables),
        script = include_str!("page.js"),
    )
}

/// The buttons of a report, and its graph.
fn views(figure: &Figure, findings: &Findings) -> String {
    let button = |id, label, is_there: bool, why_not| match is_there {
        true => format!("<button id=\"{id}\">{label}</button>"),
        false => format!("<button id=\"{id}\" disabled title=\"{why_not}\">{label}</button>"),
    };
    format!(
        "\n<div id=\"graph\" hidden>{}</div>\n<div id=\"views\">{}{}{}</div>",
        findings.graph.as_deref().unwrap_or_default(),
        button("show-net", "Net", true, ""),
        button("play", "Token game", figure.game.is_some(), "The net has too many bindings."),
        button(
            "show-graph",
            "Reachability graph",
            findings.graph.is_some(),
            "The net has too many markings."
        ),
    )
}

fn stepping(figure: &Figure, is_report: bool) -> String {
    let data = serde_json::json!({"films": figure.films, "game": figure.game}).to_string();
    // No name can then end the element that holds it.
    let data = without_controls(data.replace('<', r"\u003c"));
    let start = if is_report {
        concat!(include_str!("game.js"), include_str!("report.js"))
    } else {
        "showFilm(0);\n"
    };
    let stepper = include_str!("stepper.js");
    format!(
        "\n<script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n{stepper}{start}</script>"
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
        "<details open><summary>{heading}{}</summary><ul class=\"nodes\">\n{}</ul></details>\n",
        total.unwrap_or_default(),
        items.collect::<String>()
    )
}
