//! `mcc text`: a file in our language, with its properties and its templates.

use super::lines::{Content, Line, lines};
use super::writer::{self, Parameters, quoted};
use crate::formula::claim::Ask;
use crate::formula::display::property_text;
use crate::formula::text::declarations::Declaration;
use crate::formula::{Question, Stored};
use crate::hlnet::Net;
use crate::input;
use crate::source::{ErrorKind, ReadError, ReadOptions, Source};

/// Each template is tried on its own, with several readings of the file.
const MOST_TEMPLATES: usize = 32;

pub(crate) struct Converted {
    pub text: String,
    pub notes: Vec<String>,
}

struct Conversion<'c> {
    source: &'c Source,
    options: &'c ReadOptions,
    ignores_priorities: bool,
    /// The ids of the properties that are written.
    ids: Vec<String>,
}

/// `net` and `stored` are what the source gave under these options.
pub(crate) fn convert(
    source: &Source,
    options: &ReadOptions,
    net: &Net,
    stored: &[Question],
    ignores_priorities: bool,
) -> Result<Converted, ReadError> {
    let is_typed = super::recognises(source);
    if is_typed && !ignores_priorities {
        return Ok(Converted { text: with_values(source, options, net), notes: Vec::new() });
    }
    let plain = writer::text(net, &Parameters::default());
    let again = super::read(&Source::of_text("the text", plain.clone()), &ReadOptions::default())
        .map_err(|error| {
        source.error_of_file(
            ErrorKind::Unsupported,
            &format!("the net cannot be written as text: {}", error.message()),
        )
    })?;
    let mut notes = losses(net);
    if is_typed {
        let properties =
            net.drawn().labels.properties.lines().map(str::trim).filter(|it| !it.is_empty());
        let integers = net
            .drawn()
            .labels
            .integers
            .iter()
            .map(|(name, it)| format!("param {} = {it}\n", quoted(name)));
        let text = plain
            + "\n"
            + &String::from_iter(integers.chain(properties.map(|it| format!("{it}\n"))));
        notes.push("comments are left out, and parameters no longer change the net".to_owned());
        return Ok(Converted { text, notes });
    }
    let (kept, lost): (Vec<_>, Vec<_>) =
        stored.iter().partition(|it| can_be_said(it, net, &again.net));
    notes.extend(
        lost.iter()
            .map(|it| format!("the query `{}` is left out: the language cannot say it", it.id)),
    );
    let ids = kept.iter().map(|it| it.id.clone()).collect();
    let conversion = Conversion { source, options, ignores_priorities, ids };
    let mut text = plain + &properties(kept.into_iter(), net);
    let mut parameters = Parameters::default();
    for (position, (name, &value)) in net.drawn().labels.integers.iter().enumerate() {
        parameters.values.push((name.clone(), value));
        let with_it = [false, true].into_iter().filter(|_| position < MOST_TEMPLATES).find_map(
            |names_ends| {
                parameters.names_ends = names_ends;
                conversion.with_parameters(&parameters)
            },
        );
        match with_it {
            Some(better) => text = better,
            None => {
                parameters.values.pop();
                notes.push(format!(
                    "`{name}` is fixed at {value}: it cannot be kept as a parameter"
                ));
            }
        }
    }
    Ok(Converted { text, notes })
}

/// A typed net stays as it is, comments and all, but for the values that were set.
fn with_values(source: &Source, options: &ReadOptions, net: &Net) -> String {
    let (own, mut text, mut copied, mut is_named) = (source.text(), String::new(), 0, false);
    for Line { span: line, content } in lines(own) {
        match content {
            Content::Declaration(Declaration::Net(_)) => is_named = true,
            Content::Declaration(Declaration::Parameter(it))
                if options.values.contains_key(&it.name.text) =>
            {
                text += &own[copied..line.start + it.span.start];
                text += options.values[&it.name.text].trim().trim_start_matches('+');
                copied = line.start + it.span.end;
            }
            _ => {}
        }
    }
    let name = if is_named { String::new() } else { format!("net {}\n", quoted(net.name())) };
    (name + &text + &own[copied..]).replace("\r\n", "\n")
}

fn losses(net: &Net) -> Vec<String> {
    let (net, mut notes) = (net.drawn(), Vec::new());
    if net.places().any(|place| net.position(crate::hlnet::Node::Place(place)).is_some()) {
        notes.push("the layout is left out".to_owned());
    }
    let differs = |(sort, names): (&_, &crate::hlnet::Constants)| {
        net.constants(*sort).is_some_and(|ids| ids.iter().ne(names.iter()))
    };
    if net.labels.constants.iter().any(differs) {
        notes.push(
            "constants go by their ids, and the names that the editor shows for them are left out"
                .to_owned(),
        );
    }
    if !net.labels.aliases.is_empty() {
        notes.push("labels and further names of nodes are left out".to_owned());
    }
    if !net.labels.fairness.is_empty() {
        notes.push("its fairness now holds only for properties in the same file".to_owned());
    }
    notes
}

fn line(question: &Question, net: &Net) -> String {
    let is_plain = question.id.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    let id = if is_plain { question.id.clone() } else { quoted(&question.id) };
    format!("{id}: {}\n", property_text(&question.ask, net.drawn()))
}

fn properties<'q>(questions: impl Iterator<Item = &'q Question>, net: &Net) -> String {
    let text: String = questions.map(|it| line(it, net)).collect();
    if text.is_empty() { text } else { format!("\n{text}") }
}

/// CTL and LTL differ in what `X` means at a dead marking.
fn can_be_said(question: &Question, net: &Net, typed: &Net) -> bool {
    let is_linear = |ask: &Ask| matches!(ask, Ask::Ltl(..));
    let has_next = question.ask.claim().is_some_and(|claim| claim.has_next());
    let again = Question::read("text", line(question, net).as_bytes(), typed);
    again.is_ok_and(|again| !has_next || is_linear(&again[0].ask) == is_linear(&question.ask))
}

impl Conversion<'_> {
    /// The terms then have the templates themselves. What still depends on their values does so through the sizes of
    /// classes, so the text is taken only if it is the same at other values.
    fn with_parameters(&self, parameters: &Parameters) -> Option<String> {
        let text = self.text_at(parameters, None)?;
        for (name, value) in &parameters.values {
            let others = [1, 2, value.saturating_abs().saturating_add(7)]
                .into_iter()
                .map(|more| value.checked_add(more));
            let mut texts = others.map(|other| self.text_at(parameters, Some((name, other?))));
            if !texts.all(|other| other.as_ref() == Some(&text)) {
                return None;
            }
        }
        super::read(&Source::of_text("the text", text.clone()), &ReadOptions::default())
            .ok()
            .map(|_| text)
    }

    fn text_at(&self, parameters: &Parameters, other: Option<(&String, i64)>) -> Option<String> {
        let mut options = self.options.clone();
        options.kept_templates = parameters.values.iter().map(|it| it.0.clone()).collect();
        options.values.extend(other.map(|(name, value)| (name.clone(), value.to_string())));
        let mut net = input::as_drawn(self.source, &options).ok()?.net;
        if self.ignores_priorities {
            net.ignore_priorities();
        }
        let stored = Stored::parse(self.source, &options, &options, &net).ok()?.questions;
        let kept = stored.iter().filter(|question| self.ids.contains(&question.id));
        Some(writer::text(&net, parameters) + &properties(kept, &net))
    }
}
