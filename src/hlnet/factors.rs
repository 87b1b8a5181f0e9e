//! Transitions taken apart into factors that share neither a variable nor a place.
//!
//! The bindings of a transition are then all combinations of those of its factors. Such a combination
//! is enabled if each of its parts is, and has all their effects.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::totals::Form;
use super::{ArcKind, Labels, Net, PlaceId, Stochastics, Term, Transition, VariableId};

pub(crate) struct Factored {
    /// The same places, and a transition for each factor.
    pub net: Net,
    /// For each real transition, the numbers of its factors.
    pub products: Vec<Range<usize>>,
}

/// What ties arcs and parts of the guard together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link {
    Place(PlaceId),
    Variable(VariableId),
    /// Holds the parts of the guard that have no variable.
    Nothing,
}

impl Net {
    /// Of a net with a place for each total and each capacity.
    pub(crate) fn factored(&self) -> Factored {
        let (mut transitions, mut products) = (Vec::new(), Vec::new());
        for transition in &self.transitions {
            let first = transitions.len();
            transitions.extend(factors(transition));
            products.push(first..transitions.len());
        }
        let net = Self {
            name: self.name.clone(),
            sorts: self.sorts.clone(),
            variables: self.variables.clone(),
            places: self.places.clone(),
            transitions,
            positions: Default::default(),
            capacities: Vec::new(),
            labels: Labels::default(),
            stochastics: Stochastics::Defaults,
            form: Form::Both,
        };
        Factored { net, products }
    }

    /// The bindings of all transitions, guards aside.
    pub(crate) fn most_bindings(&self) -> f64 {
        let size = |variable: VariableId| self[self[variable].sort].size as f64;
        let of = |it: &Transition| it.variables().into_iter().map(size).product::<f64>();
        self.transitions.iter().map(of).sum()
    }
}

fn factors(transition: &Transition) -> Vec<Transition> {
    let conjuncts = match &transition.guard {
        Some(Term::And(conjuncts)) => &conjuncts[..],
        guard => guard.as_slice(),
    };
    let mut components = Components::default();
    for (_, arc) in transition.arcs() {
        components.join(Link::Place(arc.place), &arc.inscription);
    }
    let anchor = |term: &Term| term.variables().next().map_or(Link::Nothing, Link::Variable);
    conjuncts.iter().for_each(|conjunct| components.join(anchor(conjunct), conjunct));

    let (inputs, outputs, inhibitors) = Default::default();
    let blank = Transition {
        id: transition.id.clone(),
        guard: None,
        inputs,
        outputs,
        inhibitors,
        priority: 0,
    };
    let (mut factors, mut numbers) = (vec![blank.clone()], FxHashMap::default());
    let mut number = |link, factors: &mut Vec<Transition>| {
        let next = numbers.len();
        let number = *numbers.entry(components.root(link)).or_insert(next);
        factors.resize(numbers.len(), blank.clone());
        number
    };
    for (kind, arc) in transition.arcs() {
        let at = number(Link::Place(arc.place), &mut factors);
        match kind {
            ArcKind::Input => factors[at].inputs.push(arc.clone()),
            ArcKind::Output => factors[at].outputs.push(arc.clone()),
            ArcKind::Inhibitor => factors[at].inhibitors.push(arc.clone()),
        }
    }
    for conjunct in conjuncts {
        let at = number(anchor(conjunct), &mut factors);
        match &mut factors[at].guard {
            Some(Term::And(earlier)) => earlier.push(conjunct.clone()),
            guard => *guard = Some(Term::And(vec![conjunct.clone()])),
        }
    }
    factors
}

/// Union-find: each link that is not a root has a parent.
#[derive(Default)]
struct Components(FxHashMap<Link, Link>);

impl Components {
    fn root(&self, mut link: Link) -> Link {
        while let Some(&parent) = self.0.get(&link) {
            link = parent;
        }
        link
    }

    fn join(&mut self, link: Link, term: &Term) {
        for variable in term.variables() {
            let (own, other) = (self.root(link), self.root(Link::Variable(variable)));
            if own != other {
                self.0.insert(own, other);
            }
        }
    }
}
