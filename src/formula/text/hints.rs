//! Recognises what people paste from other tools, and says how it is spelled here.

use super::context::{Language, is_in_word};
use super::grammar;
use super::names::Names;
use super::syntax::Problem;
use crate::source::ErrorKind;

const OPERATORS: [&str; 12] = ["AG", "AF", "AX", "EG", "EF", "EX", "A", "E", "G", "F", "X", "U"];

/// A longer row of words and hyphens is not taken for one name.
const MOST_HYPHENS: usize = 8;

/// Replaces or extends the message if its cause can be told. `comments` are those inside and behind `text`.
pub(crate) fn explained(
    mut problem: Problem,
    text: &str,
    comments: &[&str],
    names: &Names<'_>,
) -> Problem {
    if problem.kind == ErrorKind::Limit {
        return problem;
    }
    if let Some(cause) = cause(text, problem.at, comments, names) {
        problem.message = cause;
    } else if is_cut_off(text) {
        problem.message += "; a property ends with its line, unless a bracket is open";
    }
    problem
}

fn cause(text: &str, at: usize, comments: &[&str], names: &Names<'_>) -> Option<String> {
    let rest = text.get(at..).unwrap_or_default();
    let word = rest.split(|c| !is_in_word(c)).next().unwrap_or_default();
    let is_unknown = |word: &str| !names.is_place(word) && !names.is_transition(word);
    let is_lowercase_operator = |word: &&str| {
        is_unknown(word) && OPERATORS.iter().any(|it| it.to_lowercase() == *word && it.len() > 1)
    };
    let is_prefix =
        |word: &str| OPERATORS[..OPERATORS.len() - 1].contains(&word) && is_unknown(word);
    let has_negation = rest.trim_start_matches(is_in_word).trim_start().starts_with('-')
        && is_prefix(word)
        || text[..at].trim_end_matches([' ', '(']).ends_with('-')
            && (rest.starts_with("[]") || rest.starts_with("<>") || rest.starts_with('('));

    Some(if rest.starts_with(['“', '”', '„', '‘', '’', '«', '`']) {
        "a name goes in straight double quotes, as in `\"At home\"`".to_owned()
    } else if let Some(name) = unquoted_name(text, at, names) {
        format!(
            "the name `{name}` has other characters than letters and digits: write `\"{name}\"`"
        )
    } else if let Some(comment) = comments.iter().find(|it| is_operand(it, names)) {
        format!("{}, and a place's tokens are its name alone", of_a_comment(comment))
    } else if let Some(word) = text.split(|c| !is_in_word(c)).find(is_lowercase_operator) {
        format!("operators are written in capitals: `{}`, not `{word}`", word.to_uppercase())
    } else if names.is_transition(word) && !names.is_place(word) && !text.contains("fair") {
        format!("`{word}` is a transition: write `fireable({word})`")
    } else if word == "dead" && is_unknown(word) {
        "`dead` is TINA's word: write `deadlock`".to_owned()
    } else if has_negation {
        "`-` is a minus here, and not TINA's negation: write `!`".to_owned()
    } else if text[..at].trim_end().ends_with('=') && rest.starts_with('<') {
        "`=<` is no operator: write `<=`".to_owned()
    } else {
        return None;
    })
}

/// What was read in one way, and may have been meant in another.
pub(crate) fn warnings(text: &str, comments: &[&str], names: &Names<'_>) -> Vec<String> {
    let operands = comments.iter().filter(|comment| is_operand(comment, names));
    let mut warnings: Vec<_> = operands.map(|comment| of_a_comment(comment)).collect();
    let unquoted = text.split('"').step_by(2);
    for row in unquoted.flat_map(|part| part.split(|c| !is_in_word(c) && c != '-')) {
        let words: Vec<_> = row.split('-').collect();
        for length in 2..=words.len().min(MOST_HYPHENS) {
            let joined = words.windows(length).map(|words| words.join("-"));
            warnings.extend(joined.filter(|name| names.is_place(name)).map(|name| {
                format!("`{name}` is read as a difference: for the place, write `\"{name}\"`")
            }));
        }
    }
    warnings
}

fn of_a_comment(comment: &str) -> String {
    format!("`{}` is a comment: \"not equal\" is `!=`", comment.trim_end())
}

/// Whether what follows the `#` could go on with a formula, as it would for LoLA or GreatSPN.
fn is_operand(comment: &str, names: &Names<'_>) -> bool {
    let text = comment[1..].trim();
    let first = text.split(|c| !is_in_word(c)).next().unwrap_or_default();
    let closed = text.matches(')').count().saturating_sub(text.matches('(').count());
    let balanced = format!("{}{}", "(".repeat(closed), text.replace('#', ""));
    (first.parse::<u64>().is_ok() || names.is_place(first))
        && grammar::parse(&balanced, Language::Own, &|_| false).is_ok()
}

/// The longest name of a node that needs quotes, and stands without them around `at`.
fn unquoted_name<'n>(text: &str, at: usize, names: &Names<'n>) -> Option<&'n str> {
    let stands_there = |name: &&str| {
        !name.chars().all(|c| is_in_word(c) || c == '.')
            && text.match_indices(name).any(|(start, _)| {
                (start..=start + name.len()).contains(&at) && !text[..start].ends_with('"')
            })
    };
    names.of_nodes().filter(stands_there).max_by_key(|name| (name.len(), *name))
}

/// Whether it starts or ends with an operator that needs an operand on that side.
fn is_cut_off(text: &str) -> bool {
    const BINARY: [char; 7] = ['&', '|', '+', '*', '=', '∧', '∨'];
    text.starts_with(BINARY)
        || text.starts_with("->")
        || text.ends_with(BINARY)
        || text.ends_with("->")
}
