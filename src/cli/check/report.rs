//! The answers, for people, for programs and for the contest.

use std::io::{self, Write};

use crate::check::{Answer, Means, StateSpace, Verdict};
use crate::cli::run::Run;
use crate::cli::{json, telling};
use crate::format::quoting::one_line;
use crate::formula::Question;

/// A proof by many cases has as many invariants. JSON lists them all.
const MOST_INVARIANTS: usize = 8;

pub(super) struct Report<'r> {
    pub entries: Vec<Entry<'r>>,
    pub space: Option<StateSpace>,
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
        Means::Checker(name) => (name, "EXPLICIT UNFOLDING_TO_PT"),
    }
}

/// The contest's name for each figure, our own, and its value.
fn figures(space: &StateSpace) -> [(&'static str, &'static str, u128); 4] {
    [
        ("STATES", "markings", space.markings.into()),
        ("TRANSITIONS", "firings", space.firings.into()),
        ("MAX_TOKEN_IN_PLACE", "most_of_a_colour", space.most_of_a_colour.into()),
        ("MAX_TOKEN_PER_MARKING", "most_in_a_marking", space.most_in_a_marking),
    ]
}

impl Report<'_> {
    pub fn in_words(&self, out: &mut dyn Write) -> io::Result<()> {
        for (index, entry) in self.entries.iter().enumerate() {
            out.write_all(if index == 0 { b"" } else { b"\n" })?;
            entry.in_words(out)?;
        }
        let Some(space) = &self.space else { return Ok(()) };
        match &space.obstacle {
            Some(obstacle) => {
                writeln!(out, "StateSpace: unknown\n   {obstacle}, so these are lower bounds")?
            }
            None => writeln!(out, "StateSpace:")?,
        }
        figures(space).iter().try_for_each(|(_, name, value)| {
            writeln!(out, "   {}: {value}", name.replace('_', " "))
        })
    }

    pub fn as_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{\"properties\":[")?;
        for (index, entry) in self.entries.iter().enumerate() {
            writeln!(out, "{}", if index == 0 { "" } else { "," })?;
            entry.as_json(out)?;
        }
        write!(out, "\n]")?;
        if let Some(space) = &self.space {
            let figures =
                figures(space).map(|(_, name, value)| format!(r#""{name}":{value}"#)).join(",");
            write!(out, r#","state_space":{{"complete":{},{figures}}}"#, space.obstacle.is_none())?;
        }
        writeln!(out, "}}")
    }

    /// What is unknown has no line, and with no line at all the contest wants to be told.
    pub fn for_the_contest(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut lines = Vec::new();
        for Entry { answer, .. } in &self.entries {
            let Some(verdict) = answer.verdict else { continue };
            let mut techniques: Vec<_> =
                answer.means.iter().flat_map(|&it| described(it).1.split(' ')).collect();
            techniques.sort_unstable();
            techniques.dedup();
            let (id, verdict) = (one_line(&answer.id), verdict.to_string().to_uppercase());
            lines.push(format!("FORMULA {id} {verdict} TECHNIQUES {}", techniques.join(" ")));
        }
        for (name, _, value) in
            self.space.iter().filter(|space| space.obstacle.is_none()).flat_map(figures)
        {
            lines.push(format!("STATE_SPACE {name} {value} TECHNIQUES EXPLICIT"));
        }
        writeln!(
            out,
            "{}",
            if lines.is_empty() { "CANNOT_COMPUTE".to_owned() } else { lines.join("\n") }
        )
    }
}

impl Entry<'_> {
    fn in_words(&self, out: &mut dyn Write) -> io::Result<()> {
        let Answer { id, verdict, means, invariants, witness, obstacles } = self.answer;
        writeln!(
            out,
            "{}: {}",
            one_line(id),
            verdict.map_or("unknown".to_owned(), |it| it.to_string())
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
        let kind =
            if *verdict == Some(Verdict::Holds(true)) { "witness" } else { "counterexample" };
        writeln!(out, "{kind}, in {} step(s):", run.len())?;
        telling::run(run, out)?;
        if !witness.ending.is_empty() {
            writeln!(out, "in this marking:")?;
        }
        witness.ending.iter().try_for_each(|sentence| writeln!(out, "   {}", one_line(sentence)))
    }

    fn as_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Answer { id, verdict, means, invariants, witness, obstacles } = self.answer;
        let list = |texts: &[String]| {
            texts.iter().map(|text| json::string(text)).collect::<Vec<_>>().join(",")
        };
        let means: Vec<_> = means.iter().map(Means::to_string).collect();
        let verdict = verdict.map_or("null".to_owned(), |verdict| verdict.to_string());
        let by = means.first().map_or("null".to_owned(), |first| json::string(first));
        write!(
            out,
            r#"{{"id":{},"verdict":{verdict},"by":{by},"means":[{}],"#,
            json::string(id),
            list(&means)
        )?;
        let ending = witness.as_ref().map_or(&[][..], |witness| &witness.ending);
        write!(
            out,
            r#""invariants":[{}],"obstacles":[{}],"ending":[{}],"trace":"#,
            list(invariants),
            list(obstacles),
            list(ending)
        )?;
        match &self.run {
            Some(run) => json::run(run, out)?,
            None => write!(out, "null")?,
        }
        write!(out, "}}")
    }
}
