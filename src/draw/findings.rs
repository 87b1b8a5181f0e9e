//! The panel of a report.

use super::figure::{Figure, Mark};
use super::html;
use super::text::{Role, wrapped};
use crate::xml::escape;

pub(crate) struct Findings {
    pub title: String,
    pub problems: Vec<Entry>,
    pub facts: Vec<Entry>,
    /// The rows of a table.
    pub places: Vec<Vec<String>>,
    pub invariants: Vec<String>,
    /// The reachability graph, in SVG.
    pub graph: Option<String>,
}

pub(crate) struct Entry {
    pub sentence: String,
    pub details: Vec<String>,
    pub target: Option<Target>,
}

/// What a click shows, by its number.
pub(crate) enum Target {
    Film(usize),
    Node(usize),
}

impl Figure {
    /// The line stands at the node in the picture, and the fact in its panel.
    pub fn note(
        &mut self,
        node: usize,
        line: Option<&str>,
        mark: Option<Mark>,
        (what, text): (&str, String),
    ) {
        let node = &mut self.nodes[node];
        node.lines.extend(line.into_iter().flat_map(|line| wrapped(Role::Finding, line, 1)));
        node.mark = node.mark.or(mark);
        node.facts.push((what.to_owned(), text));
    }

    /// A net that is too large to draw still gets its findings.
    pub fn into_report(self, findings: Findings) -> String {
        match self.scene() {
            Ok(scene) => html::page(&self, &scene, Some(&findings)),
            Err(error) => html::without_picture(&self, &findings, &error.to_string()),
        }
    }
}

impl Findings {
    pub(super) fn panel(&self, has_picture: bool) -> String {
        let entries = |all: &[Entry], class| {
            String::from_iter(all.iter().map(|it| it.item(class, has_picture)))
        };
        let problems = match &self.problems[..] {
            [] => "<p class=\"finding\">None found.</p>\n".to_owned(),
            all => entries(all, "finding problem"),
        };
        let cells = |row: &Vec<String>| {
            String::from_iter(row.iter().map(|cell| format!("<td>{}</td>", escape(cell))))
        };
        let rows: String =
            self.places.iter().map(|row| format!("<tr>{}</tr>\n", cells(row))).collect();
        let invariants: String = self
            .invariants
            .iter()
            .map(|it| format!("<p class=\"code\">{}</p>\n", escape(it)))
            .collect();
        let per_colour =
            if self.places.iter().any(|row| !row[2].is_empty()) { "of one colour" } else { "" };
        format!(
            "<div id=\"findings\"><h2>Problems</h2>\n{problems}<h2>Facts</h2>\n{}</div>\n\
             <details open><summary>Bounds</summary><div class=\"scrolled\"><table>\
             <tr><th>place</th><th>most tokens</th><th>{per_colour}</th></tr>\n{rows}</table></div></details>\n\
             <details open><summary>Invariants</summary><div class=\"scrolled\">{invariants}</div></details>\n",
            entries(&self.facts, "finding"),
        )
    }
}

impl Entry {
    fn item(&self, class: &str, has_picture: bool) -> String {
        let details: String =
            self.details.iter().map(|line| format!("<small>{}</small>", escape(line))).collect();
        let words = with_code(&self.sentence);
        match self.target.as_ref().filter(|_| has_picture) {
            Some(Target::Film(film)) => format!(
                "<button class=\"{class}\" data-film=\"{film}\">{words}{details}</button>\n"
            ),
            Some(Target::Node(node)) => {
                format!("<button class=\"{class}\" data-about=\"{node}\">{words}</button>\n")
            }
            None => format!("<p class=\"{class}\">{words}{details}</p>\n"),
        }
    }
}

/// What stands between backticks is set as code.
fn with_code(sentence: &str) -> String {
    let piece = |(index, text): (usize, &str)| match index % 2 {
        0 => escape(text).into_owned(),
        _ => format!("<code>{}</code>", escape(text)),
    };
    sentence.split('`').enumerate().map(piece).collect()
}
