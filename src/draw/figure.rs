//! What a picture shows: nodes and edges with their texts, but no positions yet.

use std::collections::BTreeMap;

use super::film::Film;
use super::game::Game;
use super::text::{Line, Role, grouped, name_line, wrapped};
use super::{MAX_ARCS, MAX_NODES, TooLarge};
use crate::compiled::stable_places;
use crate::hlnet::{self, Arc, ArcKind, ByKind, Net, PlaceId, Position, SortId, Term};
use crate::unfold::Unfolding;

/// The most lines for each kind of term.
const MARKING_LINES: usize = 2;
const GUARD_LINES: usize = 5;
const INSCRIPTION_LINES: usize = 2;

pub(crate) struct Figure {
    pub(super) title: String,
    /// The places, then the transitions.
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) sorts: Vec<Fact>,
    pub(super) variables: Vec<Fact>,
    /// Whether its nodes are markings, in the order in which they were found.
    pub(super) is_graph: bool,
    /// What its page can play.
    pub(super) films: Vec<Film>,
    pub(super) game: Option<Game>,
}

/// A name, and a text that is never cut.
pub(super) type Fact = (String, String);

pub(super) struct Node {
    pub kind: Kind,
    pub name: String,
    /// The name comes first.
    pub lines: Vec<Line>,
    pub facts: Vec<Fact>,
    pub position: Option<Position>,
    pub unfolds_to: Option<u64>,
    pub mark: Option<Mark>,
}

/// How a node stands out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Fault,
    Doubt,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Place { is_stable: bool, is_marked: bool },
    Transition,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub head: Head,
    pub lines: Vec<Line>,
}

/// How an edge ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Arrow,
    /// It stands for two arcs with one inscription, which only read.
    None,
    /// It is an inhibitor.
    Circle,
}

/// For each place, by its node, the text of each kind of arc that a transition has with it.
type Inscriptions = BTreeMap<usize, ByKind<Option<String>>>;

/// The arcs that one edge stands for.
struct Link {
    kind: ArcKind,
    head: Head,
    text: String,
}

impl Figure {
    pub fn coloured(net: &Net) -> Self {
        let shown = |term: &Term| format!("{:#}", net.display(term));
        let is_plain = |place: PlaceId| net.shape(place) == [SortId::DOT];
        let tokens = |place: PlaceId, term: &Term| {
            let text = shown(term);
            plain_count(&text).filter(|_| is_plain(place)).unwrap_or(&text).to_owned()
        };
        let mut capacities = BTreeMap::<_, Vec<_>>::new();
        for hlnet::Capacity { place, colour, most, .. } in net.capacities() {
            let colour = colour.as_ref().map(|colour| format!(" {}", shown(colour)));
            capacities
                .entry(*place)
                .or_default()
                .push(format!("{most}{}", colour.unwrap_or_default()));
        }
        let has_colours = !net.places().all(is_plain);
        let mut figure = Self::of(net);
        for (place, is_stable) in net.places().zip(stable_places(net)) {
            let marking = net[place].marking.as_ref().map(|term| tokens(place, term));
            let mut node = Node::new(
                Kind::Place { is_stable, is_marked: marking.is_some() },
                net.place_name(place),
            );
            node.show_id(&net[place].id);
            node.show(
                "sort",
                Role::Sort,
                has_colours.then(|| net.sort_name(net[place].sort).into()),
                1,
            );
            node.show("marking", Role::Marking, marking, MARKING_LINES);
            node.show(
                "capacity",
                Role::Sort,
                capacities.remove(&place).map(|all| format!("at most {}", all.join(", "))),
                MARKING_LINES,
            );
            figure.nodes.push(Node { position: net.position(hlnet::Node::Place(place)), ..node });
        }
        let has_priorities = net.has_priorities();
        for id in net.transitions() {
            let transition = &net[id];
            let mut node = Node::new(Kind::Transition, net.transition_name(id));
            node.show_id(&transition.id);
            node.show("guard", Role::Guard, transition.guard.as_ref().map(shown), GUARD_LINES);
            node.show_priority(has_priorities, transition.priority);
            let mut inscriptions = Inscriptions::new();
            for (kind, &Arc { place, .. }) in transition.arcs() {
                let parallel = transition.arcs_of(kind).iter().filter(|arc| arc.place == place);
                let alone = |arc: &Arc| match arc.total() {
                    Some(weight) => format!("{weight} in all"),
                    None => tokens(place, &arc.inscription),
                };
                inscriptions.entry(place.0).or_default()[kind].get_or_insert_with(|| match kind {
                    ArcKind::Inhibitor => parallel.map(alone).collect::<Vec<_>>().join(" or "),
                    ArcKind::Input | ArcKind::Output => tokens(
                        place,
                        &Term::Add(parallel.map(|arc| arc.inscription.clone()).collect()),
                    ),
                });
            }
            let is_obvious = |place: usize, text: &str| is_plain(PlaceId(place)) && text == "1";
            figure.add_transition(
                Node { position: net.position(hlnet::Node::Transition(id)), ..node },
                inscriptions,
                is_obvious,
            );
        }
        figure
    }

    pub fn unfolded(unfolding: &Unfolding<'_>) -> Result<Self, TooLarge> {
        let (net, nodes) =
            (unfolding.net(), unfolding.place_count() + unfolding.transition_count());
        TooLarge::check(nodes.into(), "nodes once unfolded", MAX_NODES)?;
        TooLarge::check(
            unfolding.arc_count().unwrap_or(u128::MAX),
            "arcs once unfolded",
            MAX_ARCS,
        )?;
        let mut figure = Self::of(net);
        for place in unfolding.places() {
            let is_stable = unfolding.stores[place.origin.0].is_stable;
            let mut node =
                Node::new(Kind::Place { is_stable, is_marked: place.tokens > 0 }, &place.name);
            node.show(
                "marking",
                Role::Marking,
                (place.tokens > 0).then(|| place.tokens.to_string()),
                1,
            );
            node.facts.push(("coloured place".into(), net.place_name(place.origin).to_owned()));
            figure.nodes.push(node);
        }
        let has_priorities = !unfolding.priority_levels().is_empty();
        for (number, transition) in unfolding.transitions().enumerate() {
            let mut node = Node::new(Kind::Transition, &format!("t{number}"));
            node.show(
                "coloured transition",
                Role::Sort,
                Some(net.transition_name(transition.origin).to_owned()),
                1,
            );
            node.show_priority(has_priorities, transition.priority);
            let mut weights = Inscriptions::new();
            for kind in ArcKind::ALL {
                for arc in transition.arcs_of(kind) {
                    weights.entry(arc.place as usize).or_default()[kind] =
                        Some(arc.weight.to_string());
                }
            }
            figure.add_transition(node, weights, |_, weight| weight == "1");
        }
        Ok(figure)
    }

    /// Records how many P/T nodes each node becomes.
    pub fn set_sizes(&mut self, sizes: Vec<Option<u64>>) {
        for (node, size) in self.nodes.iter_mut().zip(sizes) {
            let kind = if node.kind == Kind::Transition { "transition" } else { "place" };
            let words = match size {
                None => format!("more {kind}s than can be counted, or a term has no value"),
                Some(1) => format!("1 {kind}"),
                Some(count) => format!("{} {kind}s", grouped(count)),
            };
            node.facts.insert(0, ("unfolds to".into(), words));
            node.unfolds_to = size.or(Some(u64::MAX));
        }
    }

    pub(super) fn of(net: &Net) -> Self {
        let sorts = net
            .sorts()
            .filter_map(|sort| Some((net[sort].name.clone()?, net.sort_definition(sort))));
        let variables =
            net.variables().map(|id| (net[id].name.clone(), net.sort_name(net[id].sort).into()));
        let (sorts, variables) = (sorts.collect(), variables.collect());
        Self {
            title: net.name().to_owned(),
            nodes: Vec::new(),
            edges: Vec::new(),
            sorts,
            variables,
            is_graph: false,
            films: Vec::new(),
            game: None,
        }
    }

    fn add_transition(
        &mut self,
        mut node: Node,
        inscriptions: Inscriptions,
        is_obvious: impl Fn(usize, &str) -> bool,
    ) {
        let transition = self.nodes.len();
        for (place, texts) in inscriptions {
            for Link { kind, head, text } in links(texts) {
                let (from, to) = kind.ends(place, transition);
                let (verb, converse) = match kind {
                    ArcKind::Inhibitor => ("inhibited by", "inhibits"),
                    ArcKind::Input if head == Head::None => ("reads", "read by"),
                    ArcKind::Input => ("from", "to"),
                    ArcKind::Output => ("to", "from"),
                };
                let lines = if is_obvious(place, &text) {
                    Vec::new()
                } else {
                    wrapped(Role::Inscription, &text, INSCRIPTION_LINES)
                };
                self.edges.push(Edge { from, to, head, lines });
                node.facts.push((format!("{verb} {}", self.nodes[place].name), text.clone()));
                self.nodes[place].facts.push((format!("{converse} {}", node.name), text));
            }
        }
        self.nodes.push(node);
    }
}

impl Node {
    pub fn new(kind: Kind, name: &str) -> Self {
        let lines = vec![name_line(name)];
        Self {
            kind,
            name: name.to_owned(),
            lines,
            facts: Vec::new(),
            position: None,
            unfolds_to: None,
            mark: None,
        }
    }

    fn show_id(&mut self, id: &str) {
        self.facts.extend((id != self.name).then(|| ("id".into(), id.to_owned())));
    }

    fn show_priority(&mut self, has_priorities: bool, priority: u32) {
        if has_priorities && priority > 0 {
            self.lines.extend(wrapped(Role::Sort, &format!("priority {priority}"), 1));
            self.facts.push(("priority".to_owned(), priority.to_string()));
        }
    }

    fn show(&mut self, what: &str, role: Role, text: Option<String>, most_lines: usize) {
        if let Some(text) = text {
            self.lines.extend(wrapped(role, &text, most_lines));
            self.facts.push((what.to_owned(), text));
        }
    }
}

/// An input and an output with the same text are one link.
fn links(mut texts: ByKind<Option<String>>) -> Vec<Link> {
    let is_read = texts.inputs == texts.outputs;
    if is_read {
        texts.outputs = None;
    }
    let link = |kind| {
        let head = match kind {
            ArcKind::Input if is_read => Head::None,
            ArcKind::Input | ArcKind::Output => Head::Arrow,
            ArcKind::Inhibitor => Head::Circle,
        };
        Some(Link { kind, head, text: texts[kind].take()? })
    };
    ArcKind::ALL.into_iter().filter_map(link).collect()
}

/// Plain tokens are shown as their number.
fn plain_count(tokens: &str) -> Option<&str> {
    let count = if tokens == "dot" { "1" } else { tokens.strip_suffix("'dot")? };
    count.bytes().all(|byte| byte.is_ascii_digit()).then_some(count)
}
