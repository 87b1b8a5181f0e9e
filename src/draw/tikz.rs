//! The picture as a LaTeX document of one page, whose `tikzpicture` can be pasted into a paper.

use super::Scene;
use super::figure::{Figure, Head, Kind};
use super::geometry::{Point, Rect};
use super::scene::{INHIBITOR_RADIUS, Label, RADIUS, TOKEN_RADIUS};

/// At this many points for a pixel, the 8-point typewriter font is as wide as the scene expects.
const PIXEL: f64 = 0.6;
/// TeX and PDF readers refuse a page that is much larger, in points.
const MAX_PAGE: f64 = 12_000.0;

pub(super) fn document(figure: &Figure, scene: &Scene) -> String {
    let size = scene.size() * PIXEL;
    let scale = (MAX_PAGE / size.x.max(size.y)).min(1.0);
    let unit = PIXEL * scale;
    // TeX cannot read a large number, even of small units, so coordinates are given in points.
    let at = |at: Point| {
        format!("({:.2},{:.2})", (at.x - scene.frame[0].x) * unit, (scene.frame[1].y - at.y) * unit)
    };
    let rectangle =
        |rect: Rect| format!("{} rectangle {}", at(rect.top_left()), at(rect.bottom_right()));
    let label = |label: &Label, hides_lines: bool| {
        let backing = (hides_lines && !label.lines.is_empty())
            .then(|| format!("\\fill[white] {};\n", rectangle(label.rect())));
        let lines = label.placed_lines().map(|(line, base)| {
            format!("\\node[{}] at {} {{{}}};\n", line.role.style(), at(base), escaped(&line.text))
        });
        backing.into_iter().chain(lines).collect::<String>()
    };
    let mut tex = format!(
        r"\documentclass{{article}}
\usepackage[paperwidth={:.0}pt, paperheight={:.0}pt, margin=0pt]{{geometry}}
\usepackage{{tikz}}
\pagestyle{{empty}}
\begin{{document}}
\noindent
\begin{{tikzpicture}}[x=1pt, y=1pt,
  every node/.style={{anchor=base, inner sep=0pt, scale={scale:.4}, font=\ttfamily\footnotesize}},
  node-name/.style={{}}, sort/.style={{text=black!65, font=\ttfamily\slshape\footnotesize}},
  marking/.style={{text=green!35!black}}, guard/.style={{text=orange!55!black}},
  inscription/.style={{text=blue!55!black}}, arc/.style={{black!65}}, reads/.style={{arc, dashed}},
  place/.style={{semithick, fill=white}}, stable/.style={{semithick, fill=yellow!35}},
  transition/.style={{semithick, fill=black!6}}]
\useasboundingbox {} rectangle {};
",
        size.x * scale + 2.0,
        size.y * scale + 2.0,
        at(scene.frame[0]),
        at(scene.frame[1])
    );
    for (edge, placed) in figure.edges.iter().zip(&scene.edges) {
        let curves = placed.curves.iter().map(|&[_, a, b, end]| {
            format!("\n  .. controls {} and {} .. {}", at(a), at(b), at(end))
        });
        let style = if edge.head == Head::None { "reads" } else { "arc" };
        tex += &format!(
            "\\draw[{style}] {}{};\n",
            at(placed.curves[0][0]),
            curves.collect::<String>()
        );
        tex += &match edge.head {
            Head::Arrow => {
                format!("\\fill[arc] {} -- cycle;\n", placed.arrowhead().map(at).join(" -- "))
            }
            Head::None => String::new(),
            Head::Circle => format!(
                "\\draw[place] {} circle[radius={:.2}];\n",
                at(placed.circle()),
                INHIBITOR_RADIUS * unit
            ),
        };
    }
    tex.extend(scene.edges.iter().map(|edge| label(&edge.label, true)));
    for (node, placed) in figure.nodes.iter().zip(&scene.nodes) {
        let circle = |command, radius: f64| {
            format!(
                "\\{command} {} circle[radius={:.2}];\n",
                at(placed.outline.centre),
                radius * unit
            )
        };
        tex += &match node.kind {
            Kind::Transition => format!("\\draw[transition] {};\n", rectangle(placed.outline)),
            Kind::Place { is_stable: true, .. } => {
                circle("draw[stable]", RADIUS) + &circle("draw[stable]", RADIUS - 3.5)
            }
            Kind::Place { .. } => circle("draw[place]", RADIUS),
        };
        if let Kind::Place { is_marked: true, .. } = node.kind {
            tex += &circle("fill", TOKEN_RADIUS);
        }
        tex.extend(placed.labels.iter().map(|text| label(text, node.kind != Kind::Transition)));
    }
    tex + "\\end{tikzpicture}\n\\end{document}\n"
}

/// A character that LaTeX's default fonts lack is shown as its code, under every engine.
fn escaped(text: &str) -> String {
    let character = |c: char| match c {
        '\'' => r"{\char13}".to_owned(),
        '`' => r"{\char18}".to_owned(),
        ' ' => r"\ ".to_owned(),
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' => {
            format!(r"{{\char{}}}", u32::from(c))
        }
        '!'..='~' => c.to_string(),
        'À'..='ÿ' if !"ÐðÞþ×÷".contains(c) => c.to_string(),
        _ => format!(r"\scalebox{{0.45}}[1]{{[{:X}]}}", u32::from(c)),
    };
    text.chars().map(character).collect()
}
