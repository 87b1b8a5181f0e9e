//! The answers, for people, for programs and for the contest.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::value::RawValue;

use crate::check::{Answer, Census, Means, Outcome};
use crate::cli::run::Run;
use crate::cli::{json, telling};
use crate::format::quoting::one_line;
use crate::formula::Question;
use crate::formula::claim::Ask;

/// A proof by many cases has as many invariants. JSON lists them all.
const MOST_INVARIANTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Words,
    Json,
    Contest,
}

/// A property in JSON, but for its trace.
#[derive(Serialize)]
struct Property<'p> {
    id: &'p str,
    verdict: Box<RawValue>,
    by: Option<String>,
    means: Vec<String>,
    invariants: &'p [String],
    obstacles: &'p [String],
    ending: &'p [String],
}

/// Its numbers may have any length.
#[derive(Serialize)]
struct StateSpace {
    complete: bool,
    markings: Box<RawValue>,
    firings: Box<RawValue>,
    most_of_a_colour: Box<RawValue>,
    most_in_a_marking: Box<RawValue>,
}

pub(super) struct Entry<'r> {
    pub question: &'r Question,
    pub answer: &'r Answer,
    pub run: Option<Run<'r>>,
}

/// How a means reads after "by", and which of the contest's techniques it is.
fn described(means: Means) -> (&'static str, &'static str) {
    match means {
        Means::InitialMarking => ("the initial marking", "INITIAL_STATE"),
        Means::Rewriting => ("the laws of logic", "QUERY_REDUCTION"),
        Means::Skeleton => ("counting the tokens in places", "STATE_EQUATION"),
        Means::NamedColours => {
            ("counting the tokens of the colours that it names", "STATE_EQUATION")
        }
        Means::Symmetry => ("symmetry", "SYMMETRIES"),
        Means::LiveColours => ("the colours that never arrive", "TOPOLOGICAL"),
        Means::StateEquation => {
            ("the state equation of the reduced net", "STATE_EQUATION UNFOLDING_TO_PT")
        }
        Means::Walk => ("a walk", "RANDOM_WALK"),
        Means::Explorer => ("the explorer", "EXPLICIT"),
        Means::Slicing => ("leaving out what cannot influence it", "STRUCTURAL_REDUCTION"),
        Means::Merging => ("merging colours that behave alike", "ABSTRACTIONS"),
        Means::Automaton => ("a search with its automaton", "EXPLICIT BUCHI_AUTOMATA"),
        Means::Orbits => ("one marking for each symmetry", "SYMMETRIES"),
        Means::StubbornSets => ("one order of independent steps", "STUBBORN_SETS UNFOLDING_TO_PT"),
        Means::Coverability => ("coverability", "EXPLICIT UNFOLDING_TO_PT"),
        Means::Diagrams => ("decision diagrams", "DECISION_DIAGRAMS UNFOLDING_TO_PT"),
        Means::Factoring => ("transitions taken apart", "DECISION_DIAGRAMS"),
        Means::Termination => ("the end of every run", "TOPOLOGICAL"),
        Means::Ranking => ("a way back from every marking", "TOPOLOGICAL"),
        Means::Checker(name) => (name, "EXPLICIT UNFOLDING_TO_PT"),
    }
}

/// Writes the `entries`, and what ends a report on all `answers`.
pub(super) fn write(
    entries: &[Entry<'_>],
    answers: &[Answer],
    style: Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (counts, properties): (Vec<_>, Vec<_>) =
        entries.iter().partition(|it| style == Style::Json && it.is_count());
    if style == Style::Json {
        write!(out, "{{\"properties\":[")?;
    }
    for (index, entry) in properties.iter().enumerate() {
        entry.write(style, index == 0, out)?;
    }
    match style {
        Style::Json => {
            write!(out, "\n]")?;
            if let Some(entry) = counts.first() {
                write!(out, ",\"state_space\":")?;
                json::write(out, &entry.state_space()?)?;
            }
            writeln!(out, "}}")
        }
        // What is unknown has no line, and with no line at all the contest wants to be told.
        Style::Contest if !answers.iter().any(|it| it.outcome.is_known()) => {
            writeln!(out, "CANNOT_COMPUTE")
        }
        Style::Contest | Style::Words => Ok(()),
    }
}

impl Entry<'_> {
    pub fn write(&self, style: Style, is_first: bool, out: &mut dyn Write) -> io::Result<()> {
        match style {
            Style::Words => {
                out.write_all(if is_first { b"" } else { b"\n" })?;
                if self.is_count() { self.figures_in_words(out) } else { self.in_words(out) }
            }
            Style::Json => {
                writeln!(out, "{}", if is_first { "" } else { "," })?;
                self.as_json(out)
            }
            Style::Contest => self.for_the_contest(out),
        }
    }

    fn is_count(&self) -> bool {
        self.question.ask == Ask::StateSpace
    }

    /// `None` if it is unknown.
    fn verdict(&self, unbounded: &str) -> Option<String> {
        let is_unbounded = self.answer.outcome == Outcome::Unbounded;
        self.answer.verdict.map(|it| it.to_string()).or(is_unbounded.then(|| unbounded.to_owned()))
    }

    /// The contest's name for each figure, our own, and its value.
    fn figures(&self, unbounded: &str) -> [(&'static str, &'static str, String); 4] {
        let none = Census::default();
        let census = match &self.answer.outcome {
            Outcome::Counted(census) | Outcome::PartlyCounted(census) => census,
            _ => &none,
        };
        let value =
            |figure: &dyn ToString| self.verdict(unbounded).unwrap_or_else(|| figure.to_string());
        [
            ("STATES", "markings", value(&census.markings)),
            ("TRANSITIONS", "firings", value(&census.firings)),
            ("MAX_TOKEN_IN_PLACE", "most of a colour", value(&census.most_of_a_colour)),
            ("MAX_TOKEN_PER_MARKING", "most in a marking", value(&census.most_in_a_marking)),
        ]
    }

    fn figures_in_words(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.answer.obstacles.first() {
            Some(obstacle) => {
                writeln!(out, "StateSpace: unknown\n   {obstacle}, so these are lower bounds")?
            }
            None => writeln!(out, "StateSpace:")?,
        }
        self.figures("unbounded")
            .iter()
            .try_for_each(|(_, name, value)| writeln!(out, "   {name}: {value}"))
    }

    fn state_space(&self) -> io::Result<StateSpace> {
        let [markings, firings, most_of_a_colour, most_in_a_marking] =
            self.figures("\"unbounded\"").map(|(.., value)| RawValue::from_string(value));
        Ok(StateSpace {
            complete: self.answer.outcome.is_known(),
            markings: markings?,
            firings: firings?,
            most_of_a_colour: most_of_a_colour?,
            most_in_a_marking: most_in_a_marking?,
        })
    }

    fn for_the_contest(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut techniques: Vec<_> =
            self.answer.means.iter().flat_map(|&it| described(it).1.split(' ')).collect();
        techniques.sort_unstable();
        techniques.dedup();
        let techniques = techniques.join(" ");
        if self.is_count() && self.answer.outcome.is_known() {
            let line = |(name, _, value): &(_, _, _)| {
                writeln!(out, "STATE_SPACE {name} {value} TECHNIQUES {techniques}")
            };
            return self.figures("+inf").iter().try_for_each(line);
        }
        let Some(verdict) = self.verdict("+inf") else { return Ok(()) };
        let verdict = if self.answer.verdict.is_some() { verdict.to_uppercase() } else { verdict };
        let id = one_line(&self.answer.id).replace(char::is_whitespace, "_");
        writeln!(
            out,
            "FORMULA {} {verdict} TECHNIQUES {techniques}",
            if id.is_empty() { "_" } else { &id }
        )
    }

    fn in_words(&self, out: &mut dyn Write) -> io::Result<()> {
        let Answer { id, outcome, means, invariants, witness, obstacles, .. } = self.answer;
        writeln!(
            out,
            "{}: {}",
            one_line(id),
            self.verdict("unbounded").as_deref().unwrap_or("unknown")
        )?;
        let mut lines = Vec::from_iter(self.question.description().map(str::to_owned));
        if let [first, others @ ..] = &Vec::from_iter(means.iter().map(|&it| described(it).0))[..] {
            let help = if others.is_empty() {
                String::new()
            } else {
                format!(", with {}", others.join(" and "))
            };
            lines.push(format!("decided by {first}{help}"));
        }
        lines.extend(
            invariants
                .iter()
                .take(MOST_INVARIANTS)
                .map(|invariant| format!("invariant: {invariant}")),
        );
        let unshown = invariants.len().saturating_sub(MOST_INVARIANTS);
        lines.extend((unshown > 0).then(|| format!("and {unshown} more invariant(s)")));
        lines
            .iter()
            .chain(obstacles)
            .try_for_each(|line| writeln!(out, "   {}", one_line(line)))?;

        let (Some(run), Some(witness)) = (&self.run, witness) else { return Ok(()) };
        let kind = if *outcome == Outcome::Holds(false) { "counterexample" } else { "witness" };
        writeln!(out, "{kind}, in {} step(s):", run.len())?;
        telling::run(run, out)?;
        if !witness.ending.is_empty() {
            let is_of_the_end =
                witness.cycle.is_none() && self.question.ask.is_of_reachable_markings();
            writeln!(out, "{}", if is_of_the_end { "in this marking:" } else { "in this run:" })?;
        }
        witness.ending.iter().try_for_each(|sentence| writeln!(out, "   {}", one_line(sentence)))
    }

    fn as_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Answer { id, means, invariants, witness, obstacles, .. } = self.answer;
        let property = Property {
            id,
            verdict: RawValue::from_string(
                self.verdict("\"unbounded\"").unwrap_or("null".to_owned()),
            )?,
            by: means.first().map(Means::to_string),
            means: means.iter().map(Means::to_string).collect(),
            invariants,
            obstacles,
            ending: witness.as_ref().map_or(&[], |witness| &witness.ending),
        };
        json::open(out, &property)?;
        write!(out, ",\"trace\":")?;
        match &self.run {
            Some(run) => json::run(run, out)?,
            None => write!(out, "null")?,
        }
        write!(out, "}}")
    }
}
