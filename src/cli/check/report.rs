//! The answers, for people, for programs and for the contest.

use std::io::{self, Write};

use crate::check::{Answer, Means, Outcome};
use crate::cli::answers::{self, Figure, Setting, StateSpace, figures, verdict};
use crate::cli::run::Run;
use crate::cli::telling::Detail;
use crate::cli::{json, telling};
use crate::format::quoting::one_line;
use crate::formula::Question;
use crate::formula::claim::Ask;
use crate::hlnet::Net;

/// A proof by many cases has as many invariants. JSON lists them all.
const MOST_INVARIANTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Words,
    Json,
    Contest,
}

pub(super) struct Entry<'r> {
    pub question: &'r Question,
    pub answer: &'r Answer,
    pub run: Option<Run<'r>>,
    pub net: &'r Net,
    pub setting: &'r Setting,
    pub detail: Detail,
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

/// Writes the `entries`, and what ends a report.
pub(super) fn write(
    entries: &[Entry<'_>],
    has_an_answer: bool,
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
            if let Some(entry) = counts.last() {
                write!(out, ",\"state_space\":")?;
                json::write(out, &StateSpace::of(entry.answer)?)?;
            }
            writeln!(out, "}}")
        }
        // What is unknown has no line, and with no line at all the contest wants to be told.
        Style::Contest if !has_an_answer => {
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
                let text = self.question.text(self.net);
                answers::as_json(self.answer, Some(&text), self.setting, self.run.as_ref(), out)
            }
            Style::Contest => self.for_the_contest(out),
        }
    }

    fn is_count(&self) -> bool {
        self.question.ask == Ask::StateSpace
    }

    fn figures_in_words(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.answer.obstacles.first() {
            Some(obstacle) => {
                writeln!(out, "StateSpace: unknown\n   {obstacle}, so these are lower bounds")?
            }
            None => writeln!(out, "StateSpace:")?,
        }
        figures(self.answer, "unbounded")
            .iter()
            .try_for_each(|Figure { name, value, .. }| writeln!(out, "   {name}: {value}"))
    }

    fn for_the_contest(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut techniques: Vec<_> =
            self.answer.means.iter().flat_map(|&it| described(it).1.split(' ')).collect();
        techniques.sort_unstable();
        techniques.dedup();
        let techniques = techniques.join(" ");
        if self.is_count() && self.answer.outcome.is_known() {
            let line = |Figure { in_the_contest: name, value, .. }: &Figure| {
                writeln!(out, "STATE_SPACE {name} {value} TECHNIQUES {techniques}")
            };
            return figures(self.answer, "+inf").iter().try_for_each(line);
        }
        let Some(verdict) = verdict(self.answer, "+inf") else { return Ok(()) };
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
            verdict(self.answer, "unbounded").as_deref().unwrap_or("unknown")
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
        telling::witness(run, witness, self.detail, out)?;
        if !witness.ending.is_empty() {
            let is_of_the_end =
                witness.cycle.is_none() && self.question.ask.is_of_reachable_markings();
            writeln!(out, "{}", if is_of_the_end { "in this marking:" } else { "in this run:" })?;
        }
        witness.ending.iter().try_for_each(|sentence| writeln!(out, "   {}", one_line(sentence)))
    }
}
