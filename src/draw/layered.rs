//! A layout in layers, from top to bottom, in which every label has room of its own.

use std::collections::BTreeMap;

use dagre::graph::Graph;
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, Ranker};

use super::figure::{Figure, Kind, Node};
use super::geometry::{Point, Rect, point, spline};
use super::layers::Layers;
use super::scene::{Label, PlacedEdge, PlacedNode, RADIUS, Scene, text_size};
use super::squeeze::{Item, squeeze};
use super::{TooLarge, flow};

/// The layout takes time for each level that each arc crosses.
const MAX_CROSSED: u64 = 10_000;
/// The layout crate recurses along the longest path, which bends make much longer.
const STACK_BYTES: usize = 256 << 20;
/// How far apart two opposite arcs run, and how far apart their labels stand.
const LANE: f64 = 9.0;
const LABEL_GAP: f64 = 14.0;

/// The edges between an upper and a lower node. They are laid out as one, so that nothing
/// comes between them.
struct Bundle {
    ends: [usize; 2],
    edges: Vec<usize>,
    /// From the centre of the upper node to that of the lower.
    points: Vec<Point>,
    /// Which of the points holds the labels.
    labelled: usize,
}

pub(super) fn scene(figure: &Figure) -> Result<Scene, TooLarge> {
    let levels = flow::levels(figure);
    let crossed =
        figure.edges.iter().map(|edge| u128::from(levels[edge.from].abs_diff(levels[edge.to])));
    TooLarge::check(crossed.sum(), "levels for its arcs to cross, all added up", MAX_CROSSED)?;
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let (mut centres, mut bundles) = std::thread::scope(|scope| {
        match thread.spawn_scoped(scope, || arranged(figure, &levels)) {
            Ok(running) => running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => arranged(figure, &levels),
        }
    });
    narrow(figure, &mut centres, &mut bundles);

    let mut layers = Layers::default();
    figure.nodes.iter().zip(&centres).for_each(|(node, &centre)| layers.hold(centre, room(node).y));
    for bundle in &bundles {
        layers.pass(&bundle.points);
        layers.hold(bundle.points[bundle.labelled], 1.6 * labels_size(figure, &bundle.edges).y);
    }
    layers.stack();
    let nodes = figure
        .nodes
        .iter()
        .zip(&centres)
        .map(|(node, &centre)| placed(node, layers.place(centre, 0.0)));
    let lanes =
        bundles.iter().flat_map(|bundle| bundle.edges.iter().map(move |&edge| (edge, bundle)));
    let edges = lanes
        .collect::<BTreeMap<_, _>>()
        .into_iter()
        .map(|(edge, bundle)| routed(figure, edge, bundle, &layers));
    Ok(Scene { nodes: nodes.collect(), edges: edges.collect(), ..Scene::default() })
}

fn narrow(figure: &Figure, centres: &mut [Point], bundles: &mut [Bundle]) {
    let nodes = figure.nodes.iter().zip(&mut *centres);
    let mut items: Vec<_> =
        nodes.map(|(node, centre)| Item { centre, width: room(node).x }).collect();
    for Bundle { edges, points, labelled, .. } in &mut *bundles {
        let last = points.len() - 1;
        for (index, centre) in points.iter_mut().enumerate().take(last).skip(1) {
            let lanes = LANE * (edges.len() - 1) as f64;
            items.push(Item {
                centre,
                width: if index == *labelled { labels_size(figure, edges).x } else { lanes },
            });
        }
    }
    squeeze(items);
    for Bundle { ends: [upper, lower], points, .. } in bundles {
        let last = points.len() - 1;
        (points[0], points[last]) = (centres[*upper], centres[*lower]);
    }
}

/// The centre of each node, and the way of each bundle, from the layout crate.
fn arranged(figure: &Figure, levels: &[i32]) -> (Vec<Point>, Vec<Bundle>) {
    let mut bundles = BTreeMap::<_, Vec<_>>::new();
    for (index, edge) in figure.edges.iter().enumerate() {
        let ends = if levels[edge.from] < levels[edge.to] {
            [edge.from, edge.to]
        } else {
            [edge.to, edge.from]
        };
        bundles.entry(ends).or_default().push(index);
    }
    let mut graph = Graph::new();
    for (index, node) in figure.nodes.iter().enumerate() {
        let Point { x: width, y: height } = room(node);
        graph
            .set_node(index.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for (&[upper, lower], edges) in &bundles {
        let Point { x: width, y: height } = labels_size(figure, edges);
        let minlen = levels[lower] - levels[upper];
        let label =
            EdgeLabel { width, height, minlen, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        graph.set_edge(upper.to_string(), lower.to_string(), Some(label), None);
    }
    dagre::layout(
        &mut graph,
        Some(LayoutOptions {
            ranker: Ranker::TightTree,
            nodesep: 26.0,
            edgesep: 22.0,
            ..LayoutOptions::default()
        }),
    );

    let centre = |index: usize| {
        let node = graph.node(&index.to_string()).and_then(|node| node.x.zip(node.y));
        node.map(|(x, y)| point(x, y)).expect("the layout places every node")
    };
    let bundle = |(ends @ [upper, lower], edges): ([usize; 2], _)| {
        let route = graph
            .edge(&upper.to_string(), &lower.to_string(), None)
            .expect("the layout keeps every edge");
        let bends =
            route.points[1..route.points.len() - 1].iter().map(|bend| point(bend.x, bend.y));
        let points: Vec<_> =
            [centre(upper)].into_iter().chain(bends).chain([centre(lower)]).collect();
        let labelled = points.iter().position(|bend| Some(bend.y) == route.y).unwrap_or(1);
        Bundle { ends, edges, points, labelled }
    };
    ((0..figure.nodes.len()).map(centre).collect(), bundles.into_iter().map(bundle).collect())
}

/// A place has its name on the left and the rest on the right, so arcs are free above and below.
fn placed(node: &Node, centre: Point) -> PlacedNode {
    let labels = match (node.kind, node.lines.split_at(1)) {
        (Kind::Transition, _) => vec![Label::centred(&node.lines, centre)],
        (_, (name, rest)) => vec![
            Label::beside(name, centre, point(-1.0, 0.0)),
            Label::beside(rest, centre, point(1.0, 0.0)),
        ],
    };
    PlacedNode { outline: node.outline(centre), labels }
}

/// The size of a box around the node's centre that holds its labels too.
fn room(node: &Node) -> Point {
    let PlacedNode { outline, labels } = placed(node, Point::default());
    let widened = |room: Point, Rect { centre, size }| {
        point(room.x.max(size.x + 2.0 * centre.x.abs()), room.y.max(size.y))
    };
    labels.iter().map(Label::rect).fold(outline.size, widened)
}

fn labels_size(figure: &Figure, edges: &[usize]) -> Point {
    let sizes = edges.iter().map(|&edge| text_size(&figure.edges[edge].lines));
    sizes.reduce(|a, b| point(a.x + LABEL_GAP + b.x, a.y.max(b.y))).unwrap_or_default()
}

/// An edge crosses each layer upright, so it hits nothing there.
fn routed(figure: &Figure, index: usize, bundle: &Bundle, layers: &Layers) -> PlacedEdge {
    let (edge, mut points) = (&figure.edges[index], bundle.points.clone());
    let goes_down = edge.from == bundle.ends[0];
    // From left to right, those that go down come first.
    let mut lanes = bundle.edges.clone();
    lanes.sort_by_key(|&edge| figure.edges[edge].from != bundle.ends[0]);
    let lane = lanes.iter().position(|&edge| edge == index).unwrap_or(0);
    let side = lane as f64 - (lanes.len() - 1) as f64 / 2.0;
    let label_aside = labels_size(figure, &lanes[..=lane]).x
        - (text_size(&edge.lines).x + labels_size(figure, &lanes).x) / 2.0;
    let last = points.len() - 1;
    for (position, bend) in points.iter_mut().enumerate().take(last).skip(1) {
        bend.x += if position == bundle.labelled { label_aside } else { side * LANE };
    }
    let end = |node: &Node, centre: Point, next: Point, downward: f64| {
        let outline = node.outline(layers.place(centre, 0.0));
        // Arcs fan out, in the order of where they lead.
        let reach = if node.kind == Kind::Transition { outline.size.x / 2.0 } else { 1.6 * RADIUS };
        let aside = reach * (next.x - centre.x) / (reach + (next.x - centre.x).abs());
        let exit =
            layers.place(centre, downward) + point(aside + side * LANE / 2.0, 8.0 * downward);
        [node.border(outline, exit), exit]
    };
    let [upper, lower] = bundle.ends.map(|node| &figure.nodes[node]);
    let through =
        points[1..last].iter().flat_map(|&bend| [-1.0, 1.0].map(|side| layers.place(bend, side)));
    let arrival = end(lower, points[last], points[last - 1], -1.0).into_iter().rev();
    let mut way: Vec<_> =
        end(upper, points[0], points[1], 1.0).into_iter().chain(through).chain(arrival).collect();
    if !goes_down {
        way.reverse();
    }
    PlacedEdge {
        curves: spline(&way),
        label: Label::centred(&edge.lines, layers.place(points[bundle.labelled], 0.0)),
    }
}
