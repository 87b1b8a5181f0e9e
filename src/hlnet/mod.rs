//! The typed coloured net.
//!
//! A [`Net`] comes from [`crate::input`], from [`crate::pnml`] or from a [`NetBuilder`]. All check every term, so a
//! net that exists is well typed.

mod arc;
mod arithmetic;
mod builder;
mod capacity;
mod check;
mod comparison;
mod display;
mod elements;
mod error;
mod factors;
mod labels;
mod nodes;
mod quantity;
mod radix;
mod series;
mod sort;
mod term;
mod timing;
mod totals;
mod value;

pub(crate) use arc::ByKind;
pub use arc::{Arc, ArcKind};
pub(crate) use arithmetic::NoValue;
pub use arithmetic::{Function, Operator};
pub use builder::NetBuilder;
pub use capacity::Capacity;
pub use comparison::Comparison;
pub(crate) use display::cut_short;
pub use error::BuildError;
pub(crate) use factors::Factored;
pub use labels::Strength;
pub(crate) use labels::{Labels, OpenSeries};
pub(crate) use nodes::Node;
pub use quantity::{Atom, Connective, External, Operation, Quantity, RealFunction, Rounding};
pub(crate) use quantity::{Readings, Surroundings, Value};
pub(crate) use radix::{Component, Digit, Radix, Tuple};
pub use series::Series;
pub(crate) use series::repeated_name;
pub use sort::{Constants, Partition, Sort, SortKind};
pub use term::Term;
pub(crate) use term::{Class, condition_terms, multiset_terms, number_terms, scalar_terms};
pub use timing::Timing;
pub(crate) use timing::{Parameter, Stochastics};

use std::ops::Index;

use totals::Form;

/// The deepest nesting of a term. Chains of one associative operator count as one level.
pub(crate) const MAX_TERM_DEPTH: usize = 256;
/// The most colours in one sort.
pub(crate) const MAX_COLOURS: u64 = 1 << 62;
/// The most components in one sort, nested products flattened.
pub(crate) const MAX_COMPONENTS: usize = 64;

/// Where an editor put a node: how far to the right, and how far down.
pub(crate) type Position = [f32; 2];

macro_rules! ids {
    ($($id:ident: $item:ident in $field:ident, $doc:literal;)*) => {$(
        #[doc = concat!("Refers to one of the ", $doc, " of a [`Net`], as in `net[id]`.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub(crate) usize);

        impl Index<$id> for Net {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl Net {
            #[doc = concat!("The ", $doc, ", in the order in which they were added.")]
            pub fn $field(&self) -> impl ExactSizeIterator<Item = $id> + Clone + use<> {
                (0..self.$field.len()).map($id)
            }
        }
    )*};
}

ids! {
    SortId: Sort in sorts, "sorts";
    VariableId: Variable in variables, "variables";
    PlaceId: Place in places, "places";
    TransitionId: Transition in transitions, "transitions";
}

impl SortId {
    /// The sort of plain tokens, which every net has.
    pub const DOT: Self = Self(0);
    /// The sort of conditions, which every net has. `false` comes before `true`.
    pub const BOOL: Self = Self(1);
}

/// A well-typed symmetric net.
#[derive(Clone, Debug)]
pub struct Net {
    name: String,
    sorts: Vec<Sort>,
    variables: Vec<Variable>,
    places: Vec<Place>,
    transitions: Vec<Transition>,
    /// Where an editor put each place and each transition. Each list ends with the last that it put.
    positions: [Vec<Option<Position>>; 2],
    capacities: Vec<Capacity>,
    pub(crate) labels: Labels,
    pub(crate) stochastics: Stochastics,
    form: Form,
}

impl Net {
    /// The net's name: in PNML, its `name` label, or else its `id`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Gives all transitions one priority.
    pub fn ignore_priorities(&mut self) {
        for transition in &mut self.transitions {
            transition.priority = 0;
        }
        match &mut self.form {
            Form::Both => {}
            Form::Drawn { counted } => _ = counted.take(),
            Form::Counted { drawn } => drawn.ignore_priorities(),
        }
    }

    /// The net with one token, of this colour, and no other.
    pub(crate) fn started_from(&self, place: PlaceId, colour: u64) -> Self {
        let mut net = self.drawn().clone();
        let values = self.shape(place).iter().zip(self.radix(place).split(colour));
        let mut parts: Vec<_> = values.map(|(&sort, value)| Term::Constant(sort, value)).collect();
        net.places.iter_mut().for_each(|place| place.marking = None);
        net.places[place.0].marking =
            Some(if parts.len() == 1 { parts.remove(0) } else { Term::Tuple(parts) });
        if let Form::Drawn { counted } = &mut net.form {
            counted.take();
        }
        net
    }

    /// Whether some transition has a greater priority than another.
    pub fn has_priorities(&self) -> bool {
        self.transitions.windows(2).any(|pair| pair[0].priority != pair[1].priority)
    }

    /// Whether more tokens never disable a binding. Of a net with a place for each capacity, those count too.
    pub(crate) fn is_monotone(&self) -> bool {
        !self.has_priorities() && self.transitions.iter().all(|it| it.inhibitors.is_empty())
    }

    /// The scalar sorts that make up a colour of `place`.
    pub(crate) fn shape(&self, place: PlaceId) -> &[SortId] {
        &self[self[place].sort].components
    }

    /// How the colours of `place` are numbered.
    pub(crate) fn radix(&self, place: PlaceId) -> &Radix {
        &self[self[place].sort].radix
    }
}

/// A variable that guards and inscriptions may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// What its file knows it by.
    pub id: String,
    /// The name under which it is printed.
    pub name: String,
    /// The sort over which it ranges.
    pub sort: SortId,
}

/// A coloured place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    /// Unique among places and transitions.
    pub id: String,
    /// The sort of its tokens.
    pub sort: SortId,
    /// The initial marking, a term without variables.
    pub marking: Option<Term>,
    /// Set if [`NetBuilder::total_inhibitor`] added it, to hold the number of tokens in that place.
    pub total_of: Option<PlaceId>,
}

/// A coloured transition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transition {
    /// Unique among places and transitions.
    pub id: String,
    /// The condition that a binding must satisfy.
    pub guard: Option<Term>,
    /// The arcs that take tokens.
    pub inputs: Vec<Arc>,
    /// The arcs that give tokens.
    pub outputs: Vec<Arc>,
    /// The arcs that block a binding. Of two from one place, the smaller weight of a colour counts.
    pub inhibitors: Vec<Arc>,
    /// It may fire only if no transition with a greater one is enabled. The default is 0.
    pub priority: u32,
}

impl Transition {
    pub(crate) fn arcs_of(&self, kind: ArcKind) -> &[Arc] {
        match kind {
            ArcKind::Input => &self.inputs,
            ArcKind::Output => &self.outputs,
            ArcKind::Inhibitor => &self.inhibitors,
        }
    }

    /// All its arcs, kind by kind.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (ArcKind, &Arc)> {
        ArcKind::ALL
            .into_iter()
            .flat_map(|kind| self.arcs_of(kind).iter().map(move |arc| (kind, arc)))
    }

    /// The variables that a binding gives values to, in order of declaration.
    pub(crate) fn variables(&self) -> Vec<VariableId> {
        let terms = self.arcs().map(|(_, arc)| &arc.inscription).chain(&self.guard);
        let mut variables: Vec<_> = terms.flat_map(Term::variables).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}
