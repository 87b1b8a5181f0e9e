//! Every tuning constant of `check`, with its reason. None bears on whether a verdict is right.
//!
//! Work is counted in steps of a few nanoseconds, as in `budget`.

use std::time::Duration;

// The scheduler.

/// The exhaustive searches start alone, since on a small net they settle everything, with the shortest runs.
pub const HEAD_START: u64 = 1 << 21;
/// Rounds double from the shortest, so that an easy answer comes early. The longest bounds how late one is.
pub const SHORTEST_ROUND: u64 = 1 << 18;
pub const LONGEST_ROUND: u64 = 1 << 22;
/// An engine's share of a round, unless it knows that it is doing better or worse.
pub const USUAL_SHARE: u64 = 8;
/// For so many rounds after it has settled something, an engine gets twice its share.
pub const ROUNDS_IN_FAVOUR: u32 = 4;
/// After so many steps without a result, walks and proofs get a quarter of their share.
pub const PATIENCE: u64 = 1 << 26;
/// The least that each engine gets for finding the run of a verdict that is known already.
pub const STEPS_FOR_A_RUN: u64 = 1 << 25;
/// More for a marking that can be reached, whose path everyone expects.
pub const STEPS_FOR_A_PATH: u64 = 1 << 29;
/// Longer than anyone waits, and short enough for the arithmetic of clocks.
pub const FOREVER: Duration = Duration::from_secs(1 << 28);
/// How soon a cancellation is passed on.
pub const POLL: Duration = Duration::from_millis(5);
/// The command waits a sixteenth longer than its limit for work that is slow to stop, and at least this.
#[cfg(feature = "cli")]
pub const LEAST_GRACE: Duration = Duration::from_millis(50);
/// Formulas are gone through by recursion, and may be nested deeply.
pub const STACK_BYTES: usize = 16 << 20;

// Formulas.

/// A binder around a temporal operator is spelled out, and each copy is kept in memory.
pub const MOST_COPIES: u64 = 1 << 16;
/// The parts of one formula that are tried for being constant. Each costs a proof.
pub const MOST_LEMMAS: usize = 256;
/// A condition that stands for a temporal formula is dropped past this many atoms, since each step evaluates it.
pub const MOST_APPROXIMATING_ATOMS: u64 = 1 << 12;
/// A larger condition is not tried for being constant by its form, and a smaller one in only so many cases.
pub const MOST_PROPOSITIONS: u64 = 256;
pub const MOST_SPLITS: u32 = 128;
/// The first attempt at an automaton, which is enough for any formula of the contest. Later ones get more.
pub const TRANSLATION_STEPS: u64 = 1 << 21;
/// Past this, an automaton is too large for its product to be of use.
pub const MOST_TRANSLATION_STEPS: u64 = 1 << 29;

// Exhaustive searches.

/// The least work between two looks at the new states, each of which has a fixed cost.
pub const BATCH: u64 = 20_000;
/// With more new states than this for each that is expanded, a search is unlikely to end.
pub const EXPLOSIVE_BRANCHING: usize = 32;
/// Past so many states, a count that symmetry saves less than that factor leaves most time to the diagrams.
pub const MANY_MARKINGS: usize = 1 << 16;
pub const FEW_IN_AN_ORBIT: usize = 1 << 8;
/// About what a place or a transition takes in a quotient.
pub const QUOTIENT_NODE_BYTES: usize = 400;
/// A cycle of a reduced system may have to be gone round many times before the real marking comes back.
pub const MOST_UNROLLED_STEPS: usize = 1 << 18;

// Symmetry.

/// Finding the symmetries of all sorts.
pub const SYMMETRY_STEPS: u64 = 1 << 24;
/// The colours of all permuted sorts are numbered together.
pub const MOST_PERMUTED: u64 = 1 << 40;
/// A canonical form costs several steps, so it must save at least so many bits of a state.
pub const LEAST_SYMMETRY_BITS: f64 = 4.0;
/// Past this for one marking, a search goes on without symmetry.
pub const CANONICAL_STEPS: u64 = 1 << 24;
/// Each binder that is asked of few values takes a pass over the formula.
pub const MOST_SYMMETRIC_BINDERS: usize = 64;

// The P/T net in memory.

pub const MOST_PLAIN_NODES: u64 = 1 << 23;
/// What an arc costs to make and to keep. A node counts as two.
pub const PLAIN_ARC_STEPS: u64 = 24;
pub const PLAIN_ARC_BYTES: usize = 48;
/// So much of a copy of the net is not taken from the memory of the searches.
pub const UNCOUNTED_BYTES: usize = 1 << 16;
/// No attempt at it gets more.
pub const MOST_UNFOLDING_STEPS: u64 = 1 << 29;
/// Binders are spelled out for it.
pub const MOST_PLAIN_ATOMS: u64 = 1 << 18;
/// Where goals cannot share work, the first turn of each. Later ones are four times as long.
pub const FIRST_TURN: u64 = 1 << 19;
/// The stubborn sets that are tried in one marking.
pub const MOST_SEEDS: usize = 16;

// Decision diagrams.

/// An order that has saturated a share of its levels this much below the best gets so many times less time.
pub const FAR_BEHIND: f64 = 0.3;
pub const LAGGARD_PENALTY: u64 = 6;
/// Between the starts of two orders. It is some times what a start costs.
pub const STEPS_A_NODE_FOR_AN_ORDER: u64 = 1 << 9;
/// Transitions are taken apart for counting if they have more bindings than this, and so many times those of their factors.
pub const MOST_UNFACTORED_BINDINGS: u64 = 1 << 16;
pub const LEAST_FACTORING_GAIN: f64 = 2.0;
/// The rounds of the FORCE heuristic, unless it settles earlier.
pub const FORCE_ROUNDS: usize = 60;
/// Garbage is collected once the nodes take this much, or an eighth of the memory, and twice what was left last time.
pub const LEAST_GARBAGE_BYTES: u64 = 1 << 28;
/// The entries of the cache of operations, at first and at most.
pub const CACHE_ENTRIES: std::ops::RangeInclusive<usize> = 1 << 12..=1 << 25;
/// Operations recurse through the levels.
pub const STACK_BYTES_A_LEVEL: usize = 1 << 11;

// Walks.

/// The patience of the shortest runs. That of the others is a power of two times this.
pub const SHORTEST_RUN: u64 = 64;
/// A run is kept in memory.
pub const LONGEST_RUN: usize = 1 << 20;
/// How often a step is taken back and chosen again, when no edge of the automaton can follow it.
pub const RETRIES: u32 = 12;
/// The transition of such a step loses so many bits of its weight.
pub const RETRY_PENALTY: u32 = 12;
/// Each colour that is picked at random from a larger sort cuts a piece of the marking in two, which
/// makes all later steps slower. So a run picks only so many.
pub const MOST_SCATTERED: u64 = 512;
/// How much further from the goal a transition is taken to be, if it also undoes progress, or if it
/// gives to a place that has enough tokens already.
pub const DETOUR: u32 = 2;

// The state equation.

/// The first attempts at a proof, by classes of colours and on the P/T net. Each later one gets four times as much.
pub const FIRST_PROOF_BY_CLASSES: u64 = 1 << 18;
pub const FIRST_PROOF_BY_UNFOLDING: u64 = 1 << 20;
/// First attempts by classes may take so many slices at once.
pub const PROOF_CREDIT: u64 = 16;
/// The solver wants the numbers in one row within about this ratio.
pub const MOST_SOLVER_RATIO: i128 = 100_000;
/// Less than this is not worth starting a reduction with.
pub const LEAST_FOR_UNFOLDING: u64 = 1 << 21;
/// A larger net is past what the solver does in seconds.
pub const MOST_EQUATION_NODES: u64 = 40_000;
pub const MOST_EQUATION_ARCS: u128 = 400_000;
/// The classes in one place, and the kinds of binding of one transition, grow as a power of the named colours.
pub const MOST_CLASSES: u64 = 1 << 10;
/// Past this many atoms, the rest of a condition is taken to hold.
pub const MOST_GROUND_ATOMS: u64 = 1 << 14;
/// How often, along one line of cases, a fraction of a token is rounded both ways.
pub const MOST_ROUNDINGS: usize = 4;
/// Likewise for traps. A remainder, which splits the case, counts as four.
pub const MOST_CUTS: usize = 16;
/// A proof against a deadlock names up to so many colours of each sort.
pub const MOST_SAMPLED_COLOURS: u64 = 2;
/// Cases are split by recursion.
pub const MOST_NESTED_CASES: usize = 400;

// Evidence.

/// All replays for shortening one run, which is about a fifth of a second.
pub const SHORTENING_STEPS: u64 = 30_000_000;
/// A longer run has more detours than those steps can take out one by one.
pub const LONG_RUN: usize = 1000;
/// The search for a binding that a cycle neglects, which is only a remark.
pub const NEGLECT_STEPS: u64 = 10_000_000;
/// More sentences about a run, or terms of an invariant, are not read by anyone.
pub const MOST_SENTENCES: usize = 12;
pub const MOST_TERMS: usize = 24;

// Other checkers.

/// On a small net they are asked first, and waited for so long, or for a quarter of the time.
#[cfg(feature = "cli")]
pub const CHECKER_HEAD_START: Duration = Duration::from_secs(1);
/// None reads faster, so larger files would only take time from the other engines.
#[cfg(feature = "cli")]
pub const CHECKER_BYTES_A_SECOND: f64 = 30e6;
#[cfg(feature = "cli")]
pub const MOST_CHECKER_BYTES: f64 = 2e9;
/// Each step of the reduction for a checker gets about a tenth of the time.
#[cfg(feature = "cli")]
pub const CHECKER_STEPS_A_SECOND: f64 = 3e7;

// The report.

/// A net with no more markings is gone through once for all findings, in at most a third of the time.
pub const MOST_SURVEYED: usize = 1 << 18;
/// The steps of all runs from that search together. Those of problems are made first.
pub const MOST_REPORTED_STEPS: usize = 1 << 20;
/// The bindings of one transition that are listed, to tell what its guard rules out.
pub const MOST_LISTED_BINDINGS: u64 = 1 << 16;
/// On a larger net, the colours of one node that are asked about one by one.
pub const MOST_ASKED_COLOURS: usize = 64;
/// The share of the time that liveness and reversibility get on a net with no end of markings.
pub const SHARE_WHEN_UNBOUNDED: f64 = 0.025;
