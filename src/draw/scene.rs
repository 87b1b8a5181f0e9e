//! Where everything stands. Text is set in a fixed-width font, so its size is known in advance.

use unicode_width::UnicodeWidthStr;

use super::figure::{Kind, Node};
use super::geometry::{Curve, Point, Rect, point};
use super::text::Line;

pub(super) const RADIUS: f64 = 15.0;
pub(super) const TOKEN_RADIUS: f64 = 3.5;
pub(super) const INHIBITOR_RADIUS: f64 = 4.0;
pub(super) const FONT_SIZE: f64 = 12.0;
const CHARACTER_WIDTH: f64 = 0.61 * FONT_SIZE;
const LINE_HEIGHT: f64 = 15.0;
const MARGIN: f64 = 12.0;

/// Its nodes and edges are those of a figure, in the same order.
#[derive(Default)]
pub(super) struct Scene {
    pub nodes: Vec<PlacedNode>,
    pub edges: Vec<PlacedEdge>,
    /// Encloses everything.
    pub frame: [Point; 2],
}

pub(super) struct PlacedNode {
    pub outline: Rect,
    pub labels: Vec<Label>,
}

pub(super) struct PlacedEdge {
    pub curves: Vec<Curve>,
    pub label: Label,
}

pub(super) struct Label {
    pub lines: Vec<Line>,
    pub centre: Point,
    /// -1 if the lines are flush left, 0 if they are centred, 1 if they are flush right.
    pub flush: f64,
}

fn width(line: &Line) -> f64 {
    line.text.width() as f64 * CHARACTER_WIDTH
}

pub(super) fn text_size(lines: &[Line]) -> Point {
    point(lines.iter().map(width).fold(0.0, f64::max), lines.len() as f64 * LINE_HEIGHT)
}

impl Label {
    pub fn centred(lines: &[Line], centre: Point) -> Self {
        Self { lines: lines.to_vec(), centre, flush: 0.0 }
    }

    /// Next to a place's circle, on the `side` whose coordinates are -1, 0 or 1.
    pub fn beside(lines: &[Line], circle: Point, side: Point) -> Self {
        let (size, gap) = (text_size(lines), (RADIUS + 5.0) / side.length());
        let centre = circle + point(side.x * (gap + size.x / 2.0), side.y * (gap + size.y / 2.0));
        Self { lines: lines.to_vec(), centre, flush: -side.x }
    }

    pub fn rect(&self) -> Rect {
        Rect { centre: self.centre, size: text_size(&self.lines) }
    }

    /// Each line with the middle of its baseline.
    pub fn placed_lines(&self) -> impl Iterator<Item = (&Line, Point)> {
        let size = text_size(&self.lines);
        self.lines.iter().enumerate().map(move |(index, line)| {
            let down = (index as f64 + 0.76) * LINE_HEIGHT - size.y / 2.0;
            (line, self.centre + point(self.flush * (size.x - width(line)) / 2.0, down))
        })
    }
}

impl Node {
    /// A place's text stands beside it, and a transition's inside.
    pub(super) fn outline(&self, centre: Point) -> Rect {
        let size = match self.kind {
            Kind::Place { .. } => point(RADIUS, RADIUS) * 2.0,
            Kind::Transition => text_size(&self.lines) + point(20.0, 12.0),
        };
        Rect { centre, size }
    }

    /// Where the way from the centre of its `outline` to `target` leaves it.
    pub(super) fn border(&self, outline: Rect, target: Point) -> Point {
        let way = (target - outline.centre).unit();
        let reach = match self.kind {
            Kind::Place { .. } => RADIUS,
            Kind::Transition => {
                (outline.size.x / way.x.abs()).min(outline.size.y / way.y.abs()) / 2.0
            }
        };
        outline.centre + way * reach
    }
}

impl PlacedEdge {
    /// The centre of the circle that ends an inhibitor.
    pub fn circle(&self) -> Point {
        let [_, _, before, tip] = self.curves[self.curves.len() - 1];
        tip + (before - tip).unit() * INHIBITOR_RADIUS
    }

    pub fn arrowhead(&self) -> [Point; 3] {
        let [_, _, before, tip] = self.curves[self.curves.len() - 1];
        let back = (before - tip).unit();
        [tip, tip + back * 8.0 + back.normal() * 3.0, tip + back * 8.0 - back.normal() * 3.0]
    }
}

impl Scene {
    pub fn framed(mut self) -> Self {
        let labels = self
            .nodes
            .iter()
            .flat_map(|node| &node.labels)
            .chain(self.edges.iter().map(|edge| &edge.label));
        let rects = labels.map(Label::rect).chain(self.nodes.iter().map(|node| node.outline));
        let corners = rects.flat_map(|rect| [rect.top_left(), rect.bottom_right()]);
        let points =
            corners.chain(self.edges.iter().flat_map(|edge| edge.curves.iter().flatten().copied()));
        let widen = |[low, high]: [Point; 2], [at, _]: [Point; 2]| {
            [point(low.x.min(at.x), low.y.min(at.y)), point(high.x.max(at.x), high.y.max(at.y))]
        };
        let [low, high] = points.map(|at| [at; 2]).reduce(widen).unwrap_or_default();
        self.frame = [low - point(MARGIN, MARGIN), high + point(MARGIN, MARGIN)];
        self
    }

    pub fn size(&self) -> Point {
        self.frame[1] - self.frame[0]
    }
}
