//! `--set N=2..8`: the same properties for each value of a parameter.

use std::io::{self, Write};

use crate::check::{Answer, Outcome};
use crate::cli::answers::{Setting, verdict};
use crate::cli::args::Common;
use crate::cli::failure::Failure;
use crate::cli::table;

/// The net is read and checked for each.
const MOST_SETTINGS: i128 = 1000;

/// The combinations of all ranges, the least first. Without a range there is one, which is empty.
pub(super) fn settings(common: &Common) -> Result<Vec<Setting>, Failure> {
    let mut settings = vec![Setting::new()];
    for (position, (name, value)) in common.set.iter().enumerate() {
        let is_overridden = common.set[position + 1..].iter().any(|later| later.0 == *name);
        let Some((first, last)) = range(value).filter(|_| !is_overridden) else { continue };
        let count = (i128::from(last) - i128::from(first) + 1) * settings.len() as i128;
        if !(1..=MOST_SETTINGS).contains(&count) {
            return Err(Failure::Usage(format!(
                "`{name}={value}` must count upwards, and all ranges together may have {MOST_SETTINGS} values"
            )));
        }
        let extended = |earlier: &Setting| {
            Vec::from_iter((first..=last).map(|it| [&earlier[..], &[(name.clone(), it)]].concat()))
        };
        settings = settings.iter().flat_map(extended).collect();
    }
    Ok(settings)
}

fn range(text: &str) -> Option<(i64, i64)> {
    let (first, last) = text.split_once("..")?;
    Some((first.trim().parse().ok()?, last.trim().parse().ok()?))
}

pub(super) fn with_setting(common: &Common, setting: &Setting) -> Common {
    let mut common = common.clone();
    common.set.extend(setting.iter().map(|(name, value)| (name.clone(), value.to_string())));
    common
}

pub(super) fn words(setting: &Setting) -> String {
    Vec::from_iter(setting.iter().map(|(name, value)| format!("{name}={value}"))).join(" ")
}

/// A row for each setting, and a column for each property.
pub(super) fn write_table(rows: &[(&Setting, &[Answer])], out: &mut dyn Write) -> io::Result<()> {
    let cell = |answer: &Answer| match &answer.outcome {
        Outcome::Counted(census) => census.markings.to_string(),
        _ => verdict(answer, "unbounded").unwrap_or("unknown".to_owned()),
    };
    let (setting, answers) = rows[0];
    let names = setting.iter().map(|it| it.0.clone()).chain(answers.iter().map(|it| it.id.clone()));
    let mut lines = vec![Vec::from_iter(names)];
    for (setting, answers) in rows {
        lines.push(
            setting.iter().map(|it| it.1.to_string()).chain(answers.iter().map(cell)).collect(),
        );
    }
    table::lines(&lines).iter().try_for_each(|line| writeln!(out, "{line}"))
}

/// The first row in which the property at this position is false, and a sentence about that.
pub(super) fn first_failure(
    rows: &[(&Setting, &[Answer])],
    number: usize,
) -> Option<(usize, String)> {
    let outcome = |row: usize| rows[row].1.get(number).map(|answer| &answer.outcome);
    let row = (0..rows.len()).find(|&row| outcome(row) == Some(&Outcome::Holds(false)))?;
    let is_sure = (0..row).all(|earlier| outcome(earlier).is_some_and(Outcome::is_known));
    let doubt = if is_sure { "" } else { ", unless it does where it is unknown" };
    Some((
        row,
        format!("`{}` first fails at {}{doubt}", rows[row].1[number].id, words(rows[row].0)),
    ))
}
