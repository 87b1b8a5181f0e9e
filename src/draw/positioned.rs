//! A layout from the file's own coordinates, spread out until every label has room.

use super::figure::{Edge, Figure, Head, Kind};
use super::geometry::{Curve, Point, Rect, along, point};
use super::scene::{Label, PlacedEdge, PlacedNode, Scene, text_size};

/// The lengths of a typical arc that are tried, in pixels.
const SPREADS: [f64; 6] = [165.0, 200.0, 245.0, 300.0, 370.0, 450.0];
/// A picture larger than this has a stray coordinate.
const MAX_EXTENT: f64 = 20_000.0;
/// How far the middle of an arc may stand aside, and where along it its label may be.
const BULGES: [f64; 11] =
    [0.0, 22.0, -22.0, 45.0, -45.0, 70.0, -70.0, 100.0, -100.0, 140.0, -140.0];
const SHARES: [f64; 9] = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82];
const SIDES: [(f64, f64); 8] = [
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.0, -1.0),
    (0.0, 1.0),
    (1.0, -1.0),
    (-1.0, -1.0),
    (1.0, 1.0),
    (-1.0, 1.0),
];

/// `None` if a node has no position, or if some are too close at any scale.
pub(super) fn scene(figure: &Figure) -> Option<Scene> {
    let positions =
        figure.nodes.iter().map(|node| node.position.map(|[x, y]| point(x.into(), y.into())));
    let positions: Vec<_> = positions.collect::<Option<_>>()?;
    let mut lengths: Vec<_> = figure
        .edges
        .iter()
        .map(|edge| (positions[edge.from] - positions[edge.to]).length())
        .collect();
    lengths.sort_by(f64::total_cmp);
    let typical = lengths.get(lengths.len() / 2).copied().unwrap_or(SPREADS[0]);
    SPREADS.into_iter().find_map(|spread| {
        let centres: Vec<_> =
            positions.iter().map(|&at| (at - positions[0]) * (spread / typical)).collect();
        centres
            .iter()
            .all(|centre| centre.length() < MAX_EXTENT)
            .then(|| at_scale(figure, &centres))?
    })
}

fn at_scale(figure: &Figure, centres: &[Point]) -> Option<Scene> {
    let outlines = nudged(
        figure.nodes.iter().zip(centres).map(|(node, &centre)| node.outline(centre)).collect(),
    )?;
    let curves: Vec<_> = figure.edges.iter().map(|edge| curve(figure, edge, &outlines)).collect();
    let mut board = Board {
        taken: outlines.clone(),
        traces: curves.iter().map(|&curve| trace(curve)).collect(),
    };

    let mut edges = Vec::new();
    for (index, (edge, curve)) in figure.edges.iter().zip(curves).enumerate() {
        // On the line if there is room, or else next to it.
        let (size, across) = (text_size(&edge.lines), (curve[3] - curve[0]).unit().normal());
        let aside = point(across.x * (size.x / 2.0 + 4.0), across.y * (size.y / 2.0 + 4.0));
        let label = [0.0, 1.0, -1.0, 2.5, -2.5].into_iter().find_map(|side| {
            let candidates =
                SHARES.map(|share| Label::centred(&edge.lines, along(curve, share) + aside * side));
            board.best(candidates, Some(index))
        })?;
        edges.push(PlacedEdge { curves: vec![curve], label });
    }
    let mut nodes = Vec::new();
    for (node, outline) in figure.nodes.iter().zip(outlines) {
        let label = match node.kind {
            Kind::Transition => Label::centred(&node.lines, outline.centre),
            Kind::Place { .. } => board.best(
                SIDES.map(|(x, y)| Label::beside(&node.lines, outline.centre, point(x, y))),
                None,
            )?,
        };
        nodes.push(PlacedNode { outline, labels: vec![label] });
    }
    Some(Scene { nodes, edges, ..Scene::default() })
}

/// Pushes apart the nodes that touch, if they are few. A file's own shapes are smaller than ours.
fn nudged(mut outlines: Vec<Rect>) -> Option<Vec<Rect>> {
    const ROOM: f64 = 24.0;
    const ROUNDS: usize = 40;
    let pairs: Vec<_> = (0..outlines.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    for _ in 0..ROUNDS {
        let touching: Vec<_> =
            pairs.iter().filter(|&&(a, b)| outlines[a].grown(ROOM).meets(outlines[b])).collect();
        if touching.is_empty() {
            return Some(outlines);
        }
        (touching.len() <= outlines.len() / 8).then_some(())?;
        for &(a, b) in touching {
            let push = (outlines[a].centre - outlines[b].centre).unit() * (ROOM / 2.0);
            (outlines[a].centre, outlines[b].centre) =
                (outlines[a].centre + push, outlines[b].centre - push);
        }
    }
    None
}

/// The straightest curve that passes through the fewest other nodes.
fn curve(figure: &Figure, edge: &Edge, outlines: &[Rect]) -> Curve {
    let (from, to) = (outlines[edge.from], outlines[edge.to]);
    let bulging = |bulge: f64| {
        let control = from.centre.toward(to.centre, 0.5)
            + (to.centre - from.centre).unit().normal() * (2.0 * bulge);
        let (start, end) = (
            figure.nodes[edge.from].border(from, control),
            figure.nodes[edge.to].border(to, control),
        );
        let control = if bulge == 0.0 { start.toward(end, 0.5) } else { control };
        [start, start.toward(control, 2.0 / 3.0), end.toward(control, 2.0 / 3.0), end]
    };
    let hits = |curve: &Curve| {
        let (trace, others) = (
            trace(*curve),
            (0..outlines.len()).filter(|&node| node != edge.from && node != edge.to),
        );
        others.filter(|&node| crosses(&trace, outlines[node].grown(6.0))).count()
    };
    // Two opposite arcs each bend to their own right.
    let has_opposite =
        figure.edges.iter().any(|other| (other.from, other.to) == (edge.to, edge.from));
    // An inhibitor beside an input bends away from it.
    let is_beside =
        |other: &Edge| other.head != Head::Circle && [other.from, other.to] == [edge.from, edge.to];
    let is_second = edge.head == Head::Circle && figure.edges.iter().any(is_beside);
    let is_allowed = |&bulge: &f64| match (is_second, has_opposite) {
        (true, true) => bulge > BULGES[3],
        (true, false) => bulge < 0.0,
        (false, true) => bulge > 0.0,
        (false, false) => true,
    };
    let candidates = BULGES.into_iter().filter(is_allowed).map(bulging);
    candidates.min_by_key(hits).unwrap_or_else(|| bulging(0.0))
}

fn trace(curve: Curve) -> Vec<Point> {
    let steps = ((curve[3] - curve[0]).length() / 10.0).clamp(4.0, 100.0) as u32;
    (0..=steps).map(|step| along(curve, f64::from(step) / f64::from(steps))).collect()
}

fn crosses(trace: &[Point], rect: Rect) -> bool {
    trace.iter().any(|&at| rect.contains(at))
}

/// What is in the way of a label.
struct Board {
    taken: Vec<Rect>,
    traces: Vec<Vec<Point>>,
}

impl Board {
    /// Takes the first of the free candidates that the fewest edges cross, its `own` aside.
    fn best(
        &mut self,
        candidates: impl IntoIterator<Item = Label>,
        own: Option<usize>,
    ) -> Option<Label> {
        let is_free = |label: &Label| {
            label.lines.is_empty()
                || self.taken.iter().all(|rect| !rect.meets(label.rect().grown(2.0)))
        };
        let best = candidates.into_iter().filter(is_free).min_by_key(|label| {
            let (rect, others) =
                (label.rect().grown(3.0), (0..self.traces.len()).filter(|&edge| Some(edge) != own));
            others.filter(|&edge| crosses(&self.traces[edge], rect)).count()
        })?;
        self.taken.extend((!best.lines.is_empty()).then(|| best.rect()));
        Some(best)
    }
}
