//! Pages of GreatSPN's own models, at sizes that keep its unfolder busy.

use std::{fs, io};

use roxmltree::{Document, Node};

use super::process::medians;
use super::report::{against, heading, megabytes, row};
use super::setup::Setup;

struct Page {
    project: &'static str,
    name: &'static str,
    parameter: &'static str,
    values: &'static [u32],
}

const PAGES: [Page; 5] = [
    Page { project: "n-queens", name: "nqueens", parameter: "n", values: &[9, 11] },
    Page { project: "n-queens", name: "nqueens-seq", parameter: "n", values: &[9, 11] },
    Page { project: "CPN", name: "ErathostenesParametric", parameter: "n", values: &[2000] },
    Page { project: "CPN", name: "Goose", parameter: "M", values: &[20, 100] },
    Page { project: "CPN", name: "Philosophers", parameter: "N", values: &[10_000] },
];

pub fn pages(setup: &Setup) -> io::Result<()> {
    heading(
        "GreatSPN's models: `tina`, to a file",
        &["Page", "MB", "mcc, s", "MiB", "GreatSPN, s", "times", "Its MiB"],
    );
    let model = setup.scratch_file("page.PNPRO");
    for page in &PAGES {
        let project = setup.options.corpus.join(format!("greatspn/models/{}.PNPRO", page.project));
        let project = fs::read_to_string(project)?;
        for &value in page.values {
            let alone = page
                .alone(&project, value)
                .ok_or_else(|| io::Error::other(format!("the corpus has no page {}", page.name)))?;
            fs::write(&model, alone)?;
            let [ours] = medians([&|| setup.ours("tina", &model)])?;
            let peer = setup.greatspn()?;
            let mut cells = vec![megabytes(ours.bytes), ours.time(), ours.mebibytes()];
            cells.extend(against(&peer, &ours));
            cells.push(peer.map(|run| run.mebibytes()).unwrap_or_default());
            row(&format!("{}, {}={value}", page.name, page.parameter), &cells);
        }
    }
    Ok(())
}

impl Page {
    /// GreatSPN's command reads only a project's first page, and sets no parameter.
    fn alone(&self, project: &str, value: u32) -> Option<String> {
        let document = Document::parse(project).ok()?;
        let is_called = |node: &Node<'_, '_>, name| node.attribute("name") == Some(name);
        let page = document.root_element().children().find(|node| is_called(node, self.name))?;
        let parameter = page.descendants().find(|node| is_called(node, self.parameter))?.range();
        let before = &project[page.range().start..parameter.start];
        let after = &project[parameter.end..page.range().end];
        let constant = format!(
            r#"<constant consttype="INTEGER" name="{}" value="{value}" x="1" y="1"/>"#,
            self.parameter
        );
        Some(format!(r#"<project name="page" version="121">{before}{constant}{after}</project>"#))
    }
}
