//! The test data: our own in `tests/models`, and that in `../shared`, which is not in the repository.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::command::{is_available, mcc};

/// One row of an `expected.tsv`.
pub struct Row {
    pub name: String,
    /// The file, or the folder of a contest instance.
    pub path: PathBuf,
    /// That of the table.
    pub folder: PathBuf,
    cells: HashMap<String, String>,
}

impl Row {
    pub fn text(&self, column: &str) -> Option<&str> {
        self.cells.get(column).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn number(&self, column: &str) -> Option<u64> {
        self.text(column).map(|cell| cell.parse().unwrap())
    }

    /// `mcc ARGUMENTS` on this net, writing to stdout.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = mcc(arguments);
        command.args(["-q", "-o", "-"]).arg(&self.path);
        command.args(self.text("page").map(|page| format!("--page={page}")));
        command.args(
            self.text("set")
                .iter()
                .flat_map(|all| all.split(' '))
                .map(|one| format!("--set={one}")),
        );
        command
    }

    pub fn is_at_most(&self, column: &str, most: u64) -> bool {
        self.number(column).is_some_and(|number| number <= most)
    }
}

pub fn root() -> Option<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    is_available("the corpus in ../shared", root.join("contest/expected.tsv").is_file())
        .then_some(root)
}

/// The rows of these folders that `keep` accepts. Empty only if the corpus is missing.
pub fn rows(folders: &[&str], keep: impl Fn(&Row) -> bool) -> Vec<Row> {
    let Some(root) = root() else { return Vec::new() };
    let mut rows: Vec<_> = folders.iter().flat_map(|folder| table(&root.join(folder))).collect();
    rows.retain(keep);
    assert!(!rows.is_empty(), "no row of {folders:?} was selected");
    rows
}

pub fn own_rows() -> Vec<Row> {
    table(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/models"))
}

fn table(folder: &Path) -> Vec<Row> {
    let text = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut lines =
        text.lines().map(|line| line.split('\t').map(str::to_owned).collect::<Vec<_>>());
    let columns = lines.next().unwrap();
    let row = |cells: Vec<String>| Row {
        name: cells[0].clone(),
        path: folder.join(&cells[0]),
        folder: folder.to_owned(),
        cells: columns.iter().cloned().zip(cells).collect(),
    };
    lines.map(row).collect()
}
