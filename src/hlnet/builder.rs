//! Builds a net piece by piece, checking each piece.

use rustc_hash::{FxHashMap, FxHashSet};

use super::check::Checker;
use super::nodes::NodeTable;
use super::totals::Form;
use super::{
    Arc, ArcKind, BuildError, Capacity, Comparison, Constants, Labels, MAX_COLOURS, MAX_COMPONENTS,
    Net, Node, Partition, Place, PlaceId, Position, Radix, Series, Sort, SortId, SortKind,
    Stochastics, Term, Transition, TransitionId, Variable, VariableId, repeated_name,
};

/// Builds a [`Net`]. A call that fails leaves the builder as it was.
///
/// Ids belong to the builder that returned them: using one with another builder or net may panic.
///
/// ```
/// use mcc_unfold::hlnet::{NetBuilder, Term};
///
/// let mut net = NetBuilder::new("relay");
/// let runner = net.enumeration("Runner", ["ann", "bob", "cy"])?;
/// let x = net.variable("x", runner);
/// let baton = net.place("Baton", runner)?;
/// net.marking(baton, Term::Constant(runner, 0))?;
/// let pass = net.transition("pass")?;
/// net.input(pass, baton, x)?;
/// net.output(pass, baton, Term::from(x).successor())?;
/// assert_eq!(net.finish().places().count(), 1);
/// # Ok::<(), mcc_unfold::hlnet::BuildError>(())
/// ```
#[derive(Debug)]
pub struct NetBuilder {
    net: Net,
    nodes: NodeTable,

    ranges: FxHashMap<(i64, i64), SortId>,
    /// The constants of all scalar sorts together, which names number one after the other.
    constants: u64,
    listed_bytes: u64,
}

impl NetBuilder {
    /// An empty net with this name.
    pub fn new(name: impl Into<String>) -> Self {
        let built_in = |kind, size, id| Sort {
            name: None,
            kind,
            size,
            components: vec![id],
            radix: Radix::new([size]),
        };
        let net = Net {
            name: name.into(),
            sorts: vec![
                built_in(SortKind::Dot, 1, SortId::DOT),
                built_in(SortKind::Bool, 2, SortId::BOOL),
            ],
            variables: Vec::new(),
            places: Vec::new(),
            transitions: Vec::new(),
            positions: Default::default(),
            capacities: Vec::new(),
            labels: Labels::default(),
            stochastics: Stochastics::Defaults,
            form: Form::Both,
        };
        Self {
            net,
            nodes: NodeTable::default(),
            ranges: FxHashMap::default(),
            constants: 0,
            listed_bytes: 0,
        }
    }

    /// Declares a sort of named constants.
    pub fn enumeration<S: AsRef<str>>(
        &mut self,
        name: &str,
        constants: impl IntoIterator<Item = S>,
    ) -> Result<SortId, BuildError> {
        self.sort(Some(name), SortKind::Enumeration(constants.into_iter().collect()))
    }

    /// Declares a sort of constants that are too many to list.
    pub fn series(
        &mut self,
        name: &str,
        series: impl IntoIterator<Item = Series>,
    ) -> Result<SortId, BuildError> {
        self.sort(Some(name), SortKind::Series(series.into_iter().collect()))
    }

    /// Declares the integers from `first` to `last`. Ranges with equal bounds are the same sort.
    pub fn range(&mut self, name: &str, first: i64, last: i64) -> Result<SortId, BuildError> {
        self.sort(Some(name), SortKind::Range(first, last))
    }

    /// Declares a sort of tuples.
    pub fn product(&mut self, name: &str, parts: &[SortId]) -> Result<SortId, BuildError> {
        self.sort(Some(name), SortKind::Product(parts.to_vec()))
    }

    /// Declares named, disjoint sets of the colours of `of`, which are given by their numbers.
    pub fn partition<S: AsRef<str>>(
        &mut self,
        name: &str,
        of: SortId,
        elements: impl IntoIterator<Item = (S, Vec<u64>)>,
    ) -> Result<SortId, BuildError> {
        let (names, members): (Vec<S>, Vec<Vec<u64>>) = elements.into_iter().unzip();
        let elements: Constants = names.into_iter().collect();
        self.check_size(of)?;
        let mut seen = FxHashSet::default();
        for (element, colours) in elements.iter().zip(&members) {
            if colours.iter().any(|&colour| colour >= self.net[of].size || !seen.insert(colour)) {
                return Err(BuildError::Invalid(format!(
                    "`{element}` holds a colour that is not in `{}` or is in the partition twice",
                    self.net.sort_name(of)
                )));
            }
        }
        self.sort(Some(name), SortKind::Partition(Partition { of, elements, members }))
    }

    /// Declares a variable.
    pub fn variable(&mut self, name: impl Into<String>, sort: SortId) -> VariableId {
        let name = name.into();
        self.net.variables.push(Variable { id: name.clone(), name, sort });
        VariableId(self.net.variables.len() - 1)
    }

    /// Adds an unmarked place.
    pub fn place(&mut self, id: &str, sort: SortId) -> Result<PlaceId, BuildError> {
        self.check_size(sort)?;
        let id = self.claim(id, Node::Place(PlaceId(self.net.places.len())))?;
        self.net.places.push(Place { id, sort, marking: None, total_of: None });
        Ok(PlaceId(self.net.places.len() - 1))
    }

    /// Sets the initial marking of a place.
    pub fn marking(&mut self, place: PlaceId, mut marking: Term) -> Result<(), BuildError> {
        Checker(&self.net).multiset(&mut marking, self.net[place].sort)?;
        if let Some(variable) = marking.variables().next() {
            let name = &self.net[variable].name;
            return Err(BuildError::Invalid(format!("a marking cannot use the variable `{name}`")));
        }
        self.net.places[place.0].marking = Some(marking);
        Ok(())
    }

    /// Adds a transition without guard or arcs.
    pub fn transition(&mut self, id: &str) -> Result<TransitionId, BuildError> {
        let id = self.claim(id, Node::Transition(TransitionId(self.net.transitions.len())))?;
        self.net.transitions.push(Transition {
            id,
            guard: None,
            inputs: Vec::new(),
            outputs: Vec::new(),
            inhibitors: Vec::new(),
            priority: 0,
        });
        Ok(TransitionId(self.net.transitions.len() - 1))
    }

    /// Adds a condition to the guard of a transition.
    pub fn guard(
        &mut self,
        transition: TransitionId,
        mut condition: Term,
    ) -> Result<(), BuildError> {
        Checker(&self.net).colour(&mut condition, SortId::BOOL)?;
        let guard = &mut self.net.transitions[transition.0].guard;
        match guard {
            None => *guard = Some(condition),
            Some(Term::And(conjuncts)) => conjuncts.push(condition),
            Some(first) => *first = Term::And(vec![first.clone(), condition]),
        }
        Ok(())
    }

    /// Adds an arc by which `transition` takes `tokens` from `place`.
    pub fn input(
        &mut self,
        transition: TransitionId,
        place: PlaceId,
        tokens: impl Into<Term>,
    ) -> Result<(), BuildError> {
        self.arc(transition, ArcKind::Input, Arc::new(place, tokens.into()))
    }

    /// Adds an arc by which `transition` gives `tokens` to `place`.
    pub fn output(
        &mut self,
        transition: TransitionId,
        place: PlaceId,
        tokens: impl Into<Term>,
    ) -> Result<(), BuildError> {
        self.arc(transition, ArcKind::Output, Arc::new(place, tokens.into()))
    }

    /// Adds an arc that blocks a binding while `place` has at least `tokens` of any one colour in them.
    pub fn inhibitor(
        &mut self,
        transition: TransitionId,
        place: PlaceId,
        tokens: impl Into<Term>,
    ) -> Result<(), BuildError> {
        self.arc(transition, ArcKind::Inhibitor, Arc::new(place, tokens.into()))
    }

    /// Adds an arc that blocks `transition` while `place` has at least `weight` tokens, all colours
    /// together. For a coloured place, the net gets [one more place](Place::total_of).
    pub fn total_inhibitor(
        &mut self,
        transition: TransitionId,
        place: PlaceId,
        weight: i64,
    ) -> Result<(), BuildError> {
        if weight < 1 {
            return Err(BuildError::Invalid(format!(
                "an inhibitor on a total cannot weigh {weight}"
            )));
        }
        if self.net.shape(place) == [SortId::DOT] {
            return self.inhibitor(transition, place, Term::DOT.times(weight));
        }
        let arc = Arc { is_on_total: true, ..Arc::new(place, Term::DOT.times(weight)) };
        self.net.transitions[transition.0].inhibitors.push(arc);
        self.net.form = Form::Drawn { counted: Default::default() };
        Ok(())
    }

    /// Lets `place` hold at most `most` tokens after any firing, all colours together. The net gets
    /// [one more place](Net::room_of).
    pub fn capacity(&mut self, place: PlaceId, most: i64) -> Result<(), BuildError> {
        self.bound(Capacity { place, colour: None, most, is_tested_first: false })
    }

    pub(crate) fn bound(&mut self, capacity: Capacity) -> Result<(), BuildError> {
        if capacity.most < 0 {
            return Err(BuildError::Invalid(format!("a capacity cannot be {}", capacity.most)));
        }
        self.net.capacities.push(capacity);
        self.net.form = Form::Drawn { counted: Default::default() };
        Ok(())
    }

    /// Sets the [priority](Transition::priority) of a transition.
    pub fn priority(&mut self, transition: TransitionId, priority: u32) {
        self.net.transitions[transition.0].priority = priority;
    }

    /// The net.
    pub fn finish(self) -> Net {
        self.net.into_counted()
    }

    pub(crate) fn rename(&mut self, name: &str) {
        name.clone_into(&mut self.net.name);
    }

    /// A short list becomes a plain enumeration, which every reader of PNML knows.
    pub(crate) fn numbered(
        &mut self,
        name: Option<&str>,
        list: Vec<Series>,
    ) -> Result<SortId, BuildError> {
        /// The room that the names of numbered colours may take, in one net. Later sorts stay series.
        const MAX_LISTED_BYTES: u64 = 8 << 20;
        const BYTES_PER_NAME: u64 = 16;
        if let Some(name) = repeated_name(&list) {
            return Err(BuildError::Invalid(format!("it has the colour `{name}` twice")));
        }
        let size = list.iter().map(Series::len).fold(0, u64::saturating_add);
        let bytes = |series: &Series| series.len() * (series.prefix.len() as u64 + BYTES_PER_NAME);
        let is_listed = size == list.len() as u64
            || size <= Series::MOST_LISTED && {
                self.listed_bytes += list.iter().map(bytes).sum::<u64>();
                self.listed_bytes <= MAX_LISTED_BYTES
            };
        if !is_listed {
            return self.sort(name, SortKind::Series(list));
        }
        let names =
            list.iter().flat_map(|series| (0..series.len()).map(|index| series.name(index)));
        self.sort(name, SortKind::Enumeration(names.collect()))
    }

    pub(crate) fn drawn(self) -> Net {
        self.net
    }

    pub(crate) fn net(&self) -> &Net {
        &self.net
    }

    pub(crate) fn identify_variable(&mut self, variable: VariableId, id: &str) {
        id.clone_into(&mut self.net.variables[variable.0].id);
    }

    /// Keeps in the binding the variables that were `written` but are not in `term`, which lost them.
    pub(crate) fn keep_variables(
        &mut self,
        transition: TransitionId,
        written: &[VariableId],
        term: &Term,
    ) -> Result<(), BuildError> {
        let mut kept: FxHashSet<_> = term.variables().collect();
        for &variable in written {
            if kept.insert(variable) {
                self.guard(transition, Term::Variable(variable).is(Comparison::Equal, variable))?;
            }
        }
        Ok(())
    }

    pub(crate) fn node(&self, id: &str) -> Option<Node> {
        self.nodes.get(&self.net, id)
    }

    pub(crate) fn reserve(&mut self, places: usize, transitions: usize) {
        self.net.places.reserve_exact(places);
        self.net.transitions.reserve_exact(transitions);
        self.nodes.reserve(places + transitions);
    }

    pub(crate) fn sort(
        &mut self,
        name: Option<&str>,
        kind: SortKind,
    ) -> Result<SortId, BuildError> {
        let id = SortId(self.net.sorts.len());
        let empty = || Err(BuildError::Invalid("a sort needs at least one colour".to_owned()));
        let (size, components) = match &kind {
            SortKind::Dot => (1, vec![SortId::DOT]),
            SortKind::Bool => (2, vec![SortId::BOOL]),
            SortKind::Alias(other) => (self.net[*other].size, self.net[*other].components.clone()),
            SortKind::Enumeration(names)
            | SortKind::Partition(Partition { elements: names, .. }) => (names.count(), vec![id]),
            SortKind::Series(list) => {
                if let Some(name) = repeated_name(list) {
                    return Err(BuildError::DuplicateId(name));
                }
                (list.iter().map(Series::len).fold(0, u64::saturating_add), vec![id])
            }
            SortKind::Range(first, last) if first > last => return empty(),
            SortKind::Range(first, last) => {
                let same = self.ranges.get(&(*first, *last)).copied().unwrap_or(id);
                if same != id && name.is_none() {
                    return Ok(same);
                }
                (first.abs_diff(*last).saturating_add(1), vec![same])
            }
            SortKind::Product(parts) => {
                let parts = parts.iter().map(|&part| &self.net[part]);
                let size = parts.clone().fold(1, |size, part| part.size.saturating_mul(size));
                let components = parts.flat_map(|part| &part.components).copied();
                (size, components.take(MAX_COMPONENTS + 1).collect())
            }
        };
        if size == 0 || components.is_empty() {
            return empty();
        }
        let constants = self.constants.saturating_add(if components == [id] { size } else { 0 });
        if components.len() > MAX_COMPONENTS || constants > MAX_COLOURS {
            return Err(BuildError::too_large(name.unwrap_or("(unnamed)")));
        }
        if let SortKind::Range(first, last) = kind {
            self.ranges.insert((first, last), components[0]);
        }
        self.constants = constants;
        let size_of =
            |&component: &SortId| if component == id { size } else { self.net[component].size };
        let radix = Radix::new(components.iter().map(size_of));
        self.net.sorts.push(Sort { name: name.map(str::to_owned), kind, size, components, radix });
        Ok(id)
    }

    pub(crate) fn arc(
        &mut self,
        transition: TransitionId,
        kind: ArcKind,
        mut arc: Arc,
    ) -> Result<(), BuildError> {
        Checker(&self.net).multiset(&mut arc.inscription, self.net[arc.place].sort)?;
        let transition = &mut self.net.transitions[transition.0];
        let arcs = match kind {
            ArcKind::Input => &mut transition.inputs,
            ArcKind::Output => &mut transition.outputs,
            ArcKind::Inhibitor => &mut transition.inhibitors,
        };
        // A vector would start with room for four, and most transitions have fewer.
        if arcs.len() < 3 {
            arcs.reserve_exact(1);
        }
        arcs.push(arc);
        Ok(())
    }

    /// Checks a term that is not yet part of the net.
    pub(crate) fn check(
        &self,
        term: &mut Term,
        sort: SortId,
        multiset: bool,
    ) -> Result<(), BuildError> {
        let checker = Checker(&self.net);
        if multiset { checker.multiset(term, sort) } else { checker.colour(term, sort) }
    }

    /// Whether a term that is not yet part of the net may stand where a number is expected.
    pub(crate) fn is_numeric(&self, term: &mut Term) -> Result<bool, BuildError> {
        Checker(&self.net).is_numeric(term)
    }

    pub(crate) fn position(&mut self, node: Node, position: Option<Position>) {
        let (list, index) = match node {
            Node::Place(place) => (&mut self.net.positions[0], place.0),
            Node::Transition(transition) => (&mut self.net.positions[1], transition.0),
        };
        if position.is_some() {
            list.resize(list.len().max(index + 1), None);
            list[index] = position;
        }
    }

    pub(crate) fn labels(&mut self) -> &mut Labels {
        &mut self.net.labels
    }

    pub(crate) fn stochastics(&mut self, stochastics: Stochastics) {
        self.net.stochastics = stochastics;
    }

    fn check_size(&self, sort: SortId) -> Result<(), BuildError> {
        if self.net[sort].size > MAX_COLOURS {
            return Err(BuildError::too_large(&self.net.sort_name(sort)));
        }
        Ok(())
    }

    fn claim(&mut self, id: &str, node: Node) -> Result<String, BuildError> {
        if id.is_empty() {
            return Err(BuildError::Invalid("a node needs an id".to_owned()));
        }
        if !self.nodes.insert(&self.net, id, node) {
            return Err(BuildError::DuplicateId(id.to_owned()));
        }
        Ok(id.to_owned())
    }
}
