//! The report on one screen.

use super::summary::{Statement, Summary};
use crate::cli::args::Common;
use crate::cli::table;
use crate::format::quoting::one_line;
use crate::hlnet::cut_short;

/// What each part may have on one screen.
const MOST_PROBLEMS: usize = 6;
const MOST_FACTS: usize = 10;
const MOST_PLACES: usize = 10;
const MOST_INVARIANTS: usize = 5;
const LONGEST_LINE: usize = 300;
/// A longer property is no help to type.
const LONGEST_PROPERTY: usize = 100;

pub(super) fn text(summary: &Summary<'_>, common: &Common, shows_all: bool) -> String {
    let mut text = format!("{}\n", one_line(&summary.title));
    let mut part = |heading: &str, items: Vec<Vec<String>>, most: usize| {
        let (most, width) = if shows_all { (usize::MAX, usize::MAX) } else { (most, LONGEST_LINE) };
        text += &format!("\n{}\n", one_line(heading));
        for line in items.iter().take(most).flatten() {
            text += &format!("   {}\n", cut_short(&one_line(line), width));
        }
        if items.len() > most {
            text += &format!("   and {} more, which --all shows\n", items.len() - most);
        }
    };
    let heading = if summary.problems.is_empty() { "problems: none found" } else { "problems:" };
    part(heading, summary.problems.iter().map(|it| problem(it, common)).collect(), MOST_PROBLEMS);
    let (unknown, known): (Vec<_>, Vec<_>) =
        summary.facts.iter().partition(|it| it.sentence.starts_with("unknown:"));
    let facts = unknown.iter().chain(&known).map(|it| vec![it.sentence.clone()]).collect();
    part("facts:", facts, MOST_FACTS.max(unknown.len()));

    let has_colours = summary.places.iter().any(|row| !row[2].is_empty());
    let header =
        ["place", "most tokens", if has_colours { "of one colour" } else { "" }].map(str::to_owned);
    let mut rows = table::lines(&[&[header.to_vec()], &summary.places[..]].concat())
        .into_iter()
        .map(|it| vec![it]);
    let header = rows.next().unwrap_or_default().concat();
    part(&format!("   {header}"), rows.collect(), MOST_PLACES);
    if !summary.invariants.is_empty() {
        part(
            "invariants:",
            summary.invariants.iter().map(|it| vec![it.clone()]).collect(),
            MOST_INVARIANTS,
        );
    }
    text
}

fn problem(statement: &Statement<'_>, common: &Common) -> Vec<String> {
    let property = statement.property.filter(|text| text.len() <= LONGEST_PROPERTY);
    let details =
        statement.details.iter().cloned().chain(property.map(|text| command(text, common)));
    [statement.sentence.clone()]
        .into_iter()
        .chain(details.map(|line| format!("   {line}")))
        .collect()
}

/// The command that shows the whole run.
fn command(property: &str, common: &Common) -> String {
    let mut words =
        vec!["mcc".to_owned(), "check".to_owned(), common.input().to_string_lossy().into_owned()];
    words.extend(common.page.iter().flat_map(|page| ["--page".to_owned(), page.clone()]));
    words.extend(
        common.set.iter().flat_map(|(name, value)| ["--set".to_owned(), format!("{name}={value}")]),
    );
    words.extend(common.ignore_priorities.then(|| "--ignore-priorities".to_owned()));
    words.extend(common.ignore_time.then(|| "--ignore-time".to_owned()));
    words.extend(["--formula".to_owned(), property.to_owned()]);
    Vec::from_iter(words.iter().map(|word| for_a_shell(word))).join(" ")
}

fn for_a_shell(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./=".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
