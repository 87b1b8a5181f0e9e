//! The editors' files in the corpus, against their published rows.

use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::pnml;

use crate::support::command::{failed, on_text, stdout};
use crate::support::corpus::rows;
use crate::support::explore::Graph;
use crate::support::read;

const FOLDERS: [&str; 3] = ["editors", "greatspn", "dialects"];

#[test]
fn every_row_has_its_states_plain_and_reduced() {
    for row in rows(&FOLDERS, |row| row.text("states").is_some()) {
        let counts = |arguments| {
            let net = read::tina(&stdout(&mut row.command(arguments)));
            let graph =
                Graph::to_depth(&net, 100_000, row.number("depth").unwrap() as usize).unwrap();
            graph.summary().map(Some)
        };
        let (plain, reduced) = (counts("tina"), counts("tina --reduce=markings"));
        let (states, edges) = (row.number("states"), row.number("edges"));
        assert_eq!(
            [plain[0], plain[1], reduced[0]],
            [states, edges, states],
            "{} {:?}",
            row.name,
            row.text("page")
        );
    }
}

#[test]
fn bad_files_are_refused_by_name() {
    for row in rows(&FOLDERS, |row| row.text("refusal_names").is_some()) {
        let error = failed(row.command("tina").output().unwrap());
        let message = error.lines().next().unwrap().rsplit_once(&row.name).unwrap().1;
        assert!(message.contains(row.text("refusal_names").unwrap()), "{error}");
    }
}

#[test]
fn every_net_is_the_same_through_pnml() {
    for row in rows(&FOLDERS, |row| row.text("states").is_some()) {
        let mut options = ReadOptions::default();
        options.page = row.text("page").map(str::to_owned);
        options.values.extend(
            row.text("set")
                .and_then(|it| it.split_once('='))
                .map(|(name, value)| (name.into(), value.into())),
        );
        let file = pnml::to_string(&input::read_file(&row.path, &options).unwrap().net);
        let [direct, through] = [stdout(&mut row.command("tina")), on_text("tina", file)];
        assert!(
            read::tina(&direct).canonical() == read::tina(&through).canonical(),
            "{}",
            row.name
        );
    }
}
