//! The picture in SVG. The page holds the same one.

use super::Scene;
use super::figure::{Figure, Head, Kind, Mark, Node};
use super::geometry::Point;
use super::scene::{
    FONT_SIZE, INHIBITOR_RADIUS, Label, PlacedEdge, PlacedNode, RADIUS, TOKEN_RADIUS,
};
use crate::xml::escape;

pub(super) fn picture(figure: &Figure, scene: &Scene) -> String {
    let (Point { x, y }, Point { x: width, y: height }) = (scene.frame[0], scene.size());
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" class="net" width="{width:.0}" height="{height:.0}" viewBox="{x:.0} {y:.0} {width:.0} {height:.0}" font-size="{FONT_SIZE}">
<title>{}</title>
<style>
{}</style>
<rect class="paper" x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}"/>
"#,
        escape(&figure.title),
        include_str!("picture.css")
    );
    // All lines come first, so that none is drawn over a label.
    for part in [line, |edge: &PlacedEdge, _| label(&edge.label, true)] {
        for (edge, placed) in figure.edges.iter().zip(&scene.edges) {
            let (class, content) = (
                if edge.head == Head::None { "edge reads" } else { "edge" },
                part(placed, edge.head),
            );
            if !content.is_empty() {
                svg += &format!(
                    "<g class=\"{class}\" data-from=\"{}\" data-to=\"{}\">{content}</g>\n",
                    edge.from, edge.to
                );
            }
        }
    }
    svg.extend(
        figure
            .nodes
            .iter()
            .zip(&scene.nodes)
            .enumerate()
            .map(|(index, (shown, placed))| node(index, shown, placed)),
    );
    svg + "</svg>\n"
}

fn pair(Point { x, y }: Point) -> String {
    format!("{x:.1},{y:.1}")
}

fn line(edge: &PlacedEdge, head: Head) -> String {
    let curves: String = edge
        .curves
        .iter()
        .map(|&[_, a, b, end]| format!("C{} {} {}", pair(a), pair(b), pair(end)))
        .collect();
    let head = match head {
        Head::Arrow => {
            format!(r#"<polygon class="head" points="{}"/>"#, edge.arrowhead().map(pair).join(" "))
        }
        Head::None => String::new(),
        Head::Circle => {
            let Point { x, y } = edge.circle();
            format!(r#"<circle class="outline" cx="{x:.1}" cy="{y:.1}" r="{INHIBITOR_RADIUS}"/>"#)
        }
    };
    format!(r#"<path class="line" d="M{}{curves}"/>{head}"#, pair(edge.curves[0][0]))
}

fn node(index: usize, node: &Node, PlacedNode { outline, labels }: &PlacedNode) -> String {
    let Point { x, y } = outline.centre;
    let circle = |class, radius| {
        format!(r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#)
    };
    let (class, shape) = match node.kind {
        Kind::Transition => ("transition", rectangle("outline", outline.top_left(), outline.size)),
        Kind::Place { is_stable, is_marked } => {
            let circles = [
                (true, "outline", RADIUS),
                (is_stable, "outline", RADIUS - 3.5),
                (is_marked, "token", TOKEN_RADIUS),
            ];
            let shown = circles
                .into_iter()
                .filter(|circle| circle.0)
                .map(|(_, class, radius)| circle(class, radius));
            (if is_stable { "place stable" } else { "place" }, shown.collect())
        }
    };
    let labels: String =
        labels.iter().map(|text| label(text, node.kind != Kind::Transition)).collect();
    let mark = match node.mark {
        Some(Mark::Fault) => " fault",
        Some(Mark::Doubt) => " doubt",
        None => "",
    };
    format!("<g class=\"node {class}{mark}\" data-node=\"{index}\">{shape}{labels}</g>\n")
}

fn rectangle(class: &str, Point { x, y }: Point, size: Point) -> String {
    format!(
        r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}"/>"#,
        size.x, size.y
    )
}

fn label(label: &Label, hides_lines: bool) -> String {
    let rect = label.rect();
    let backing = (hides_lines && !label.lines.is_empty())
        .then(|| rectangle("paper", rect.top_left(), rect.size));
    let lines = label.placed_lines().map(|(line, Point { x, y })| {
        let class = line.role.style();
        format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{}</text>"#, escape(&line.text))
    });
    backing.into_iter().chain(lines).collect()
}
