//! What a file says beside the net: the names that its editor shows, and what serves its properties.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Constants, Net, Node, PlaceId, Series, SortId, Term, TransitionId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    pub nodes: FxHashMap<Node, String>,
    /// Further names that are never shown, such as TAPAAL's `Component.Node`.
    pub aliases: Vec<(String, Node)>,
    pub sorts: Vec<(SortId, String)>,
    /// One for each colour of an enumeration or a partition.
    pub constants: FxHashMap<SortId, Constants>,
    /// The editor's templates and constants that are integers, which a property may name.
    pub integers: BTreeMap<String, i64>,
    /// The sorts whose size depends on a kept template.
    pub open_series: FxHashMap<SortId, Vec<OpenSeries>>,
    /// What the net itself assumes, for every property.
    pub fairness: Vec<(TransitionId, Strength)>,
    /// The text of a typed net, with blanks for all but its properties. Empty if it has none.
    pub properties: String,
    /// The markings in which a run is complete, each as the tokens in its marked places.
    pub final_markings: Vec<BTreeMap<PlaceId, i64>>,
}

/// A series, with its first and last number as terms.
pub(crate) type OpenSeries = (Series, Option<[Term; 2]>);

/// When a set of bindings must fire again and again in a fair run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strength {
    /// If from some point on it is always enabled.
    Weak,
    /// If it is enabled again and again.
    Strong,
}

impl Net {
    /// The name that the place has in its editor, or else its id. Two places may have the same.
    pub fn place_name(&self, place: PlaceId) -> &str {
        self.name_of(Node::Place(place))
    }

    /// Like [`Self::place_name`].
    pub fn transition_name(&self, transition: TransitionId) -> &str {
        self.name_of(Node::Transition(transition))
    }

    pub(crate) fn name_of(&self, node: Node) -> &str {
        self.label(node).unwrap_or(self.id_of(node))
    }

    /// Its name, if that is not its id.
    pub(crate) fn label(&self, node: Node) -> Option<&str> {
        self.labels.nodes.get(&node).map(String::as_str)
    }

    /// Its name in quotes after a space, or nothing. It follows the id in text for people.
    #[cfg(feature = "cli")]
    pub(crate) fn aside(&self, node: Node) -> String {
        self.label(node).map_or_else(String::new, |name| format!(" \"{name}\""))
    }
}
