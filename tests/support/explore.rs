//! The reachability graph of a P/T net.

use std::collections::{BTreeMap, HashMap};

use super::ptnet::{PtNet, Weights};

pub struct Graph {
    /// The position of each place in a marking.
    pub index: BTreeMap<String, usize>,
    /// The initial one comes first.
    pub markings: Vec<Vec<u32>>,
    /// For each marking, each enabled transition and the marking that it leads to.
    pub edges: Vec<Vec<(usize, usize)>>,
}

impl Graph {
    /// `None` if there are more than `most` markings.
    pub fn of(net: &PtNet, most: usize) -> Option<Self> {
        Self::to_depth(net, most, usize::MAX)
    }

    /// The markings within `depth` firings, and the firings that leave one that is nearer than that.
    pub fn to_depth(net: &PtNet, most: usize, depth: usize) -> Option<Self> {
        let index: BTreeMap<_, _> = net.places.keys().cloned().zip(0..).collect();
        let side = |arcs: &Weights| {
            arcs.iter()
                .map(|(place, &weight)| (index[place], u32::try_from(weight).unwrap()))
                .collect::<Vec<_>>()
        };
        let transitions: Vec<_> = net
            .transitions
            .iter()
            .map(|t| [&t.inputs, &t.outputs, &t.inhibitors].map(side))
            .collect();
        let initial: Vec<_> =
            net.places.values().map(|&tokens| u32::try_from(tokens).unwrap()).collect();
        let mut seen = HashMap::from([(initial.clone(), 0)]);
        let mut graph = Self { index, markings: vec![initial], edges: Vec::new() };
        let mut depths = vec![0];
        while let Some(marking) = graph.markings.get(graph.edges.len()).cloned() {
            let distance = depths[graph.edges.len()];
            let has = |&(place, weight): &(usize, u32)| marking[place] >= weight;
            let is_enabled = |&at: &usize| {
                let [inputs, _, inhibitors] = &transitions[at];
                distance < depth && inputs.iter().all(has) && !inhibitors.iter().any(has)
            };
            let mut fireable: Vec<_> = (0..transitions.len()).filter(is_enabled).collect();
            let highest = fireable.iter().map(|&at| net.transitions[at].priority).max();
            fireable.retain(|&at| Some(net.transitions[at].priority) == highest);

            let mut edges = Vec::new();
            for transition in fireable {
                let ([inputs, outputs, _], mut next) = (&transitions[transition], marking.clone());
                inputs.iter().for_each(|&(place, weight)| next[place] -= weight);
                outputs.iter().for_each(|&(place, weight)| next[place] += weight);
                let target = *seen.entry(next).or_insert_with_key(|next| {
                    graph.markings.push(next.clone());
                    depths.push(distance + 1);
                    graph.markings.len() - 1
                });
                edges.push((transition, target));
            }
            graph.edges.push(edges);
            if graph.markings.len() > most {
                return None;
            }
        }
        Some(graph)
    }

    /// The values of [`Self::COLUMNS`].
    pub fn summary(&self) -> [u64; 4] {
        let tokens = |marking: &Vec<u32>| marking.iter().copied().map(u64::from).sum();
        [
            self.markings.len() as u64,
            self.edges.iter().map(|edges| edges.len() as u64).sum(),
            self.markings.iter().flatten().max().copied().unwrap_or(0).into(),
            self.markings.iter().map(tokens).max().unwrap(),
        ]
    }

    pub const COLUMNS: [&str; 4] = ["states", "edges", "most_in_place", "most_in_marking"];
}
