//! A layout in layers, from top to bottom, in which every label has room of its own.

use std::collections::BTreeMap;

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};

use super::figure::{Edge, Figure, Kind, Node};
use super::geometry::{Point, Rect, point, spline};
use super::scene::{Label, PlacedEdge, PlacedNode, RADIUS, Scene, text_size};

/// The layout crate recurses along the longest path, which bends make much longer.
const STACK_BYTES: usize = 256 << 20;

pub(super) fn scene(figure: &Figure) -> Scene {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| match thread.spawn_scoped(scope, || laid_out(figure)) {
        Ok(running) => running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => laid_out(figure),
    })
}

fn laid_out(figure: &Figure) -> Scene {
    let graph = arranged(figure);
    let centre = |index: usize| {
        let node = graph.node(&index.to_string());
        node.and_then(|node| node.x.zip(node.y)).map_or(Point::default(), |(x, y)| point(x, y))
    };
    let nodes: Vec<_> =
        figure.nodes.iter().enumerate().map(|(index, node)| placed(node, centre(index))).collect();
    let routes = figure.edges.iter().enumerate().map(|(index, edge)| {
        let route =
            graph.edge(&edge.from.to_string(), &edge.to.to_string(), Some(&index.to_string()));
        let route = route.expect("the layout keeps every edge");
        let bends: Vec<_> = route.points[1..route.points.len() - 1]
            .iter()
            .map(|bend| point(bend.x, bend.y))
            .collect();
        let label = route.x.zip(route.y).map_or(bends[0], |(x, y)| point(x, y));
        (bends, Label::centred(&edge.lines, label))
    });
    let routes: Vec<_> = routes.collect();

    let mut layers = Layers::default();
    nodes
        .iter()
        .for_each(|node| layers.add(Rect { centre: node.outline.centre, size: room(node) }));
    routes.iter().for_each(|(_, label)| layers.add(label.rect()));
    let edges = figure.edges.iter().zip(routes).map(|(edge, (bends, label))| PlacedEdge {
        curves: spline(&layers.way(figure, edge, &bends, &nodes)),
        label,
    });
    Scene { edges: edges.collect(), nodes, ..Scene::default() }
}

fn arranged(figure: &Figure) -> Graph<NodeLabel, EdgeLabel> {
    let mut graph =
        Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    // Cycles are broken from the first node on, so marked places end up at the top.
    let mut order: Vec<_> = figure.nodes.iter().enumerate().collect();
    order.sort_by_key(|(_, node)| node.kind != Kind::Place { is_stable: false, is_marked: true });
    for (index, node) in order {
        let Point { x: width, y: height } = room(&placed(node, Point::default()));
        graph
            .set_node(index.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for (index, edge) in figure.edges.iter().enumerate() {
        let Point { x: width, y: height } = text_size(&edge.lines);
        let label = EdgeLabel {
            width,
            height,
            labelpos: dagre::layout::types::LabelPos::Center,
            ..EdgeLabel::default()
        };
        graph.set_edge(
            edge.from.to_string(),
            edge.to.to_string(),
            Some(label),
            Some(&index.to_string()),
        );
    }
    let options =
        LayoutOptions { nodesep: 24.0, edgesep: 16.0, ranksep: 64.0, ..LayoutOptions::default() };
    dagre::layout(&mut graph, Some(options));
    graph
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
fn room(node: &PlacedNode) -> Point {
    node.labels.iter().map(Label::rect).fold(node.outline.size, |room, Rect { centre, size }| {
        point(
            room.x.max(size.x + 2.0 * (centre.x - node.outline.centre.x).abs()),
            room.y.max(size.y),
        )
    })
}

/// The height of each layer, by its middle. An edge crosses a layer upright, so it hits nothing.
#[derive(Default)]
struct Layers(BTreeMap<i64, f64>);

impl Layers {
    fn add(&mut self, rect: Rect) {
        let height = self.0.entry(rect.centre.y.round() as i64).or_default();
        *height = height.max(rect.size.y);
    }

    /// The point above or below `at` where its layer ends, toward `next`.
    fn exit(&self, at: Point, next: Point) -> Point {
        let height = self.0.get(&(at.y.round() as i64)).copied().unwrap_or(0.0);
        at + point(0.0, (height / 2.0 + 4.0).copysign(next.y - at.y))
    }

    fn way(
        &self,
        figure: &Figure,
        edge: &Edge,
        bends: &[Point],
        nodes: &[PlacedNode],
    ) -> Vec<Point> {
        let end = |node: usize, next: Point| {
            let (outline, is_box) =
                (nodes[node].outline, figure.nodes[node].kind == Kind::Transition);
            // Arcs fan out, in the order of where they lead.
            let reach = if is_box { outline.size.x / 2.0 - 4.0 } else { 2.0 * RADIUS };
            let aside = next.x - outline.centre.x;
            let exit = self.exit(outline.centre, next)
                + point(reach * (aside / (1.5 * reach + aside.abs())), 0.0);
            let exit = exit + point(0.0, 6f64.copysign(next.y - exit.y));
            let border = figure.nodes[node].border(outline, exit);
            [border, exit]
        };
        let (from, to) = (nodes[edge.from].outline.centre, nodes[edge.to].outline.centre);
        let through = bends.iter().flat_map(|&bend| [self.exit(bend, from), self.exit(bend, to)]);
        let arrival = end(edge.to, bends[bends.len() - 1]).into_iter().rev();
        end(edge.from, bends[0]).into_iter().chain(through).chain(arrival).collect()
    }
}
