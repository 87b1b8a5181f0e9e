//! Reads unfolded nets in GreatSPN's formats.

use std::collections::BTreeMap;

use super::ptnet::{Transition, Weights};
use super::rate_text;

/// Nodes are in the order of the file.
#[derive(Debug, Default)]
pub struct Stochastic {
    pub constants: BTreeMap<String, f64>,
    pub places: Vec<(String, u64)>,
    pub transitions: Vec<(Transition, Timing)>,
}

#[derive(Clone, Debug)]
pub struct Timing {
    pub kind: String,
    pub rate: String,
    /// Zero is no limit.
    pub servers: u64,
}

pub fn project(text: &str) -> Stochastic {
    let (document, mut net) = (roxmltree::Document::parse(text).unwrap(), Stochastic::default());
    let mut positions = std::collections::BTreeSet::new();
    for node in document.descendants().filter(roxmltree::Node::is_element) {
        let get = |name, default| node.attribute(name).unwrap_or(default);
        let name = get("name", "").to_owned();
        assert!(
            !node.has_attribute("x") || positions.insert([get("x", ""), get("y", "")]),
            "{name} is on another node"
        );
        match node.tag_name().name() {
            "constant" => _ = net.constants.insert(name, get("value", "").parse().unwrap()),
            "place" => net.places.push((name, get("marking", "0").parse().unwrap())),
            "transition" => {
                let (kind, servers) =
                    (get("type", "").to_owned(), get("nservers", "0").parse().unwrap());
                let (rate, priority) = if kind == "IMM" {
                    (get("weight", "1"), get("priority", "1"))
                } else {
                    (get("delay", "1"), "0")
                };
                let transition = Transition {
                    name,
                    priority: priority.parse().unwrap(),
                    ..Transition::default()
                };
                net.transitions.push((transition, Timing { kind, rate: rate.to_owned(), servers }));
            }
            "arc" => {
                let [place, transition] =
                    if get("kind", "") == "OUTPUT" { ["head", "tail"] } else { ["tail", "head"] }
                        .map(|end| get(end, ""));
                let (transition, _) =
                    net.transitions.iter_mut().find(|it| it.0.name == transition).unwrap();
                let side = match get("kind", "") {
                    "INPUT" => &mut transition.inputs,
                    "OUTPUT" => &mut transition.outputs,
                    _ => &mut transition.inhibitors,
                };
                assert!(side.insert(place.to_owned(), get("mult", "1").parse().unwrap()).is_none());
            }
            _ => {}
        }
    }
    net
}

pub fn legacy(net_file: &str, def_file: &str) -> Stochastic {
    let mut lines =
        net_file.lines().skip(2).map(|line| line.split_whitespace().collect::<Vec<_>>());
    let mut next = || lines.next().unwrap();
    let counts: Vec<usize> = next()[1..6].iter().map(|count| count.parse().unwrap()).collect();
    let [integers, places, reals, groups] =
        [0, 1, 2, 4].map(|list| (0..counts[list]).map(|_| next()).collect::<Vec<_>>());
    let definitions: Vec<_> = def_file.strip_suffix("|256\n%\n|\n").unwrap().lines().collect();
    let mut texts: BTreeMap<_, _> = definitions.chunks(2).map(|pair| (pair[0], pair[1])).collect();
    let mut net = Stochastic {
        constants: integers
            .iter()
            .chain(&reals)
            .map(|it| (it[0].to_owned(), it[1].parse().unwrap()))
            .collect(),
        places: places.iter().map(|it| (it[0].to_owned(), it[1].parse().unwrap())).collect(),
        transitions: Vec::new(),
    };
    for position in 1..=counts[3] {
        let head = next();
        let mut arcs = |count: Option<&str>| -> Weights {
            let count = count.unwrap_or_else(|| next()[0]).parse().unwrap();
            let arc = |arc: Vec<&str>| {
                (
                    places[arc[1].parse::<usize>().unwrap() - 1][0].to_owned(),
                    arc[0].parse().unwrap(),
                )
            };
            (0..count).map(|_| arc(next())).collect()
        };
        let (inputs, outputs, inhibitors) = (arcs(Some(head[4])), arcs(None), arcs(None));
        let (kind, priority) = match head[3].parse::<usize>().unwrap() {
            0 => ("EXP", 0),
            127 => ("GEN", 0),
            group => ("IMM", groups[group - 1][3].parse().unwrap()),
        };
        let rate = match head[1].parse::<f64>().unwrap() {
            -510.0 => texts.remove(&*format!("|{position} ")).unwrap().to_owned(),
            index @ ..0.0 => reals[-index as usize - 1][0].to_owned(),
            delay if kind == "GEN" => format!("I[{delay:?}]"),
            _ => head[1].to_owned(),
        };
        let transition = Transition {
            name: head[0].to_owned(),
            inputs,
            outputs,
            inhibitors,
            priority,
            label: String::new(),
        };
        net.transitions.push((
            transition,
            Timing { kind: kind.to_owned(), rate, servers: head[2].parse().unwrap() },
        ));
    }
    assert!(texts.is_empty() && lines.next().is_none());
    net
}

pub fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a.abs().max(b.abs())
}

impl Stochastic {
    /// Rates are compared by value, in several markings.
    pub fn assert_is(&self, other: &Self, context: &str) {
        assert_eq!((&self.places, &self.constants), (&other.places, &other.constants), "{context}");
        assert_eq!(self.transitions.len(), other.transitions.len(), "{context}");
        for ((transition, timing), (expected, its)) in
            self.transitions.iter().zip(&other.transitions)
        {
            assert_eq!(
                (transition, &timing.kind, timing.servers),
                (expected, &its.kind, its.servers),
                "{context}"
            );
            for most in [1, 3, 1000] {
                let tokens = |place: &str| rate_text::digest(place) as i64 % most;
                let [a, b] =
                    [timing, its].map(|it| rate_text::value(&it.rate, &self.constants, &tokens));
                assert!(is_near(a, b), "{context}: {timing:?} is not {its:?}");
            }
        }
    }
}
