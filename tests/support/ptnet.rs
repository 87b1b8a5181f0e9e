//! A P/T net in memory.

use std::collections::{BTreeMap, BTreeSet};

/// Weights or tokens by place name. None is zero.
pub type Weights = BTreeMap<String, u64>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PtNet {
    /// Every place that the file declares or that an arc touches, with its tokens.
    pub places: BTreeMap<String, u64>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transition {
    pub label: String,
    pub inputs: Weights,
    pub outputs: Weights,
    pub inhibitors: Weights,
    pub priority: u32,
    pub name: String,
}

impl Transition {
    pub fn has_arcs_of(&self, other: &Self) -> bool {
        (&self.label, &self.inputs, &self.outputs, &self.inhibitors)
            == (&other.label, &other.inputs, &other.outputs, &other.inhibitors)
    }

    /// The places of its arcs, of every kind.
    pub fn places(&self) -> impl Iterator<Item = &String> {
        self.inputs.keys().chain(self.outputs.keys()).chain(self.inhibitors.keys())
    }
}

impl PtNet {
    pub fn declare(&mut self, place: &str, tokens: u64) {
        assert!(
            self.places.insert(place.to_owned(), tokens).is_none(),
            "{place} is declared twice"
        );
    }

    pub fn add(&mut self, transition: Transition) {
        for place in transition.places() {
            self.places.entry(place.clone()).or_default();
        }
        self.transitions.push(transition);
    }

    /// What is left when the order and the names of transitions, and empty places, are ignored.
    pub fn canonical(&self) -> Self {
        let mut net = self.clone().with_ranks();
        net.places.retain(|_, tokens| *tokens > 0);
        net.transitions.iter_mut().for_each(|transition| transition.name.clear());
        net.transitions.sort();
        net
    }

    /// With the least priorities that keep their order.
    pub fn with_ranks(mut self) -> Self {
        let used: BTreeSet<_> = self.transitions.iter().map(|t| t.priority).collect();
        for transition in &mut self.transitions {
            transition.priority = used.range(..transition.priority).count() as u32;
        }
        self
    }

    pub fn marking(&self) -> Weights {
        self.places.clone().into_iter().filter(|&(_, tokens)| tokens > 0).collect()
    }

    /// The transitions that can fire now.
    pub fn fireable(&self) -> Vec<usize> {
        let has = |(place, weight): (&String, &u64)| self.places[place] >= *weight;
        let is_enabled = |t: &Transition| t.inputs.iter().all(has) && !t.inhibitors.iter().any(has);
        let highest = self.transitions.iter().filter(|t| is_enabled(t)).map(|t| t.priority).max();
        let can_fire = |t: &Transition| is_enabled(t) && Some(t.priority) == highest;
        (0..self.transitions.len()).filter(|&at| can_fire(&self.transitions[at])).collect()
    }

    pub fn fire(&mut self, transition: usize) {
        let Transition { inputs, outputs, .. } = &self.transitions[transition];
        inputs.iter().for_each(|(place, weight)| *self.places.get_mut(place).unwrap() -= weight);
        outputs.iter().for_each(|(place, weight)| *self.places.get_mut(place).unwrap() += weight);
    }

    pub fn arc_count(&self) -> usize {
        self.transitions.iter().flat_map(Transition::places).count()
    }

    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        let weights = |old: &Weights| {
            let new: Weights = old.iter().map(|(place, &weight)| (rename(place), weight)).collect();
            assert_eq!(new.len(), old.len(), "two places got one name");
            new
        };
        let transition = |t: &Transition| Transition {
            inputs: weights(&t.inputs),
            outputs: weights(&t.outputs),
            inhibitors: weights(&t.inhibitors),
            ..t.clone()
        };
        Self {
            places: weights(&self.places),
            transitions: self.transitions.iter().map(transition).collect(),
        }
    }

    pub fn without_labels(mut self) -> Self {
        self.transitions.iter_mut().for_each(|transition| transition.label.clear());
        self
    }
}

/// The order-independent digest of `tina` output that `expected.tsv` uses, and the number of arcs.
/// It streams, because the nets it is used on do not all fit in memory.
pub fn digest(lines: impl Iterator<Item = String>) -> (String, u64) {
    let (mut sum, mut arcs) = (0u64, 0);
    for line in lines {
        let words: Vec<_> = line.split(' ').collect();
        let mut hash = 0xcbf2_9ce4_8422_2325u64;
        let mut feed = |parts: &[&str]| {
            for byte in parts.iter().flat_map(|part| part.bytes()) {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            }
        };
        match words[..] {
            ["pl", name, tokens] => feed(&["pl ", name, " ", tokens.trim_matches(['(', ')'])]),
            ["tr", _, ":", label, ref sides @ ..] => {
                feed(&["tr ", label.trim_matches(['{', '}'])]);
                for (side, lead) in sides.split(|&word| word == "->").zip(["", " ->"]) {
                    let mut side: Vec<_> =
                        side.iter().map(|arc| arc.split_once('*').unwrap_or((arc, "1"))).collect();
                    side.sort_unstable();
                    arcs += side.len() as u64;
                    feed(&[lead]);
                    side.iter().for_each(|(name, weight)| feed(&[" ", name, "*", weight]));
                }
            }
            ["#" | "net", ..] => continue,
            _ => panic!("unexpected line: {line}"),
        }
        sum = sum
            .wrapping_add((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29));
    }
    (format!("{sum:016x}"), arcs)
}
