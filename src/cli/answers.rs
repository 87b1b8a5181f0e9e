//! What `check` and `report` write alike of an answer.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::value::RawValue;

use super::json;
use super::run::Run;
use crate::check::{Answer, Census, Means, Outcome};

const UNBOUNDED_IN_JSON: &str = "\"unbounded\"";

/// The values of parameters that an answer is for.
pub(super) type Setting = Vec<(String, i64)>;

/// A property in JSON, but for its trace.
#[derive(Serialize)]
struct Property<'p> {
    id: &'p str,
    text: Option<&'p str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty", serialize_with = "json::as_object")]
    set: &'p [(String, i64)],
    verdict: Box<RawValue>,
    by: Option<String>,
    means: Vec<String>,
    invariants: &'p [String],
    obstacles: &'p [String],
    ending: &'p [String],
}

/// Its numbers may have any length.
#[derive(Serialize)]
pub(super) struct StateSpace {
    complete: bool,
    markings: Box<RawValue>,
    firings: Box<RawValue>,
    most_of_a_colour: Box<RawValue>,
    most_in_a_marking: Box<RawValue>,
}

/// One of the four of a state space.
pub(super) struct Figure {
    pub in_the_contest: &'static str,
    pub name: &'static str,
    pub value: String,
}

/// `None` if it is unknown.
pub(super) fn verdict(answer: &Answer, unbounded: &str) -> Option<String> {
    let is_unbounded = answer.outcome == Outcome::Unbounded;
    answer.verdict.map(|it| it.to_string()).or(is_unbounded.then(|| unbounded.to_owned()))
}

pub(super) fn figures(answer: &Answer, unbounded: &str) -> [Figure; 4] {
    let none = Census::default();
    let census = match &answer.outcome {
        Outcome::Counted(census) | Outcome::PartlyCounted(census) => census,
        _ => &none,
    };
    let figure = |in_the_contest, name, value: &dyn ToString| Figure {
        in_the_contest,
        name,
        value: verdict(answer, unbounded).unwrap_or_else(|| value.to_string()),
    };
    [
        figure("STATES", "markings", &census.markings),
        figure("TRANSITIONS", "firings", &census.firings),
        figure("MAX_TOKEN_IN_PLACE", "most of a colour", &census.most_of_a_colour),
        figure("MAX_TOKEN_PER_MARKING", "most in a marking", &census.most_in_a_marking),
    ]
}

impl StateSpace {
    pub fn of(answer: &Answer) -> io::Result<Self> {
        let [markings, firings, most_of_a_colour, most_in_a_marking] =
            figures(answer, UNBOUNDED_IN_JSON).map(|figure| RawValue::from_string(figure.value));
        Ok(Self {
            complete: answer.outcome.is_known(),
            markings: markings?,
            firings: firings?,
            most_of_a_colour: most_of_a_colour?,
            most_in_a_marking: most_in_a_marking?,
        })
    }
}

pub(super) fn as_json(
    answer: &Answer,
    text: Option<&str>,
    set: &Setting,
    run: Option<&Run<'_>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Answer { id, means, invariants, witness, obstacles, .. } = answer;
    let property = Property {
        id,
        text,
        set,
        verdict: RawValue::from_string(
            verdict(answer, UNBOUNDED_IN_JSON).unwrap_or("null".to_owned()),
        )?,
        by: means.first().map(Means::to_string),
        means: means.iter().map(Means::to_string).collect(),
        invariants,
        obstacles,
        ending: witness.as_ref().map_or(&[], |witness| &witness.ending),
    };
    json::open(out, &property)?;
    write!(out, ",\"trace\":")?;
    match run {
        Some(run) => json::run(run, out)?,
        None => write!(out, "null")?,
    }
    write!(out, "}}")
}
