//! Commands, flags, file names and exit codes.

use crate::support::command::{example, files_in, mcc, on_file, on_text, stdout};
use crate::support::xml::file;

#[test]
fn outputs_get_the_documented_names() {
    let cases = [
        ("tina -i in/model.pnml", "model.net"),
        ("lola --file=in/model.pnml -q -j 3", "model.net"),
        ("smpt in/model.pnml --out a.b", "a.b.net"),
        ("skeleton in/model.pnml -o a.net", "a.net"),
        ("info in --name", "Swap.net"),
        ("tina in", "in.net"),
        ("hlnet in/model.pnml", "model.tpn"),
        ("hlnet in/model.pnml --debug", "model.net"),
        ("pnml in/model.pnml --sliced", "model-PT.pnml"),
        ("pnml in/model.pnml -o a", "a.pnml"),
        ("pnml in/model.pnml --name", "Swap.pnml"),
    ];
    for (arguments, name) in cases {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("in")).unwrap();
        std::fs::copy(example("swap"), folder.path().join("in/model.pnml")).unwrap();
        assert_eq!(stdout(mcc(arguments).current_dir(&folder)), "");
        assert_eq!(
            files_in(&folder).into_iter().filter(|file| file != "in").collect::<Vec<_>>(),
            [name],
            "{arguments}"
        );
    }
}

#[test]
fn a_net_is_named_by_its_label_before_its_id() {
    let labelled = file("", "").replace("<page", "<name><text> Two words </text></name><page");
    assert!(on_text("tina", labelled).ends_with("net {Two words}\n"));
    assert!(on_text("tina", file("", "")).ends_with("net {n}\n"));
}

#[test]
fn stats_count_the_unfolded_net_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for command in ["info", "hlnet", "hlnet --debug", "tina"] {
        let stats = stdout(mcc(command).arg("--stats").arg(example("swap")).current_dir(&folder));
        let seconds = stats.strip_prefix("10 place(s), 10 transition(s), 30 arc(s), ").unwrap();
        assert!(seconds.strip_suffix("s\n").unwrap().parse::<f64>().is_ok());
    }
    assert!(files_in(&folder).is_empty());
}

#[test]
fn each_command_names_nodes_in_its_own_way() {
    for (command, line) in [
        ("hlnet", "pl p_0 (3)\ntr t0 p_"),
        ("hlnet --verbose", "tr t0 : {step} p_"),
        ("hlnet --sliced", "tr t0 Grid_"),
        ("info", "pl Grid_1_1 (3)\ntr step_0 Grid_"),
    ] {
        assert!(on_file(command, example("diffusion")).contains(line), "{command}");
    }
    assert!(on_file("info", example("train-stop")).contains("pl Trains_blue_0_0 (1)"));
}

#[test]
fn version_help_and_wrong_command_lines() {
    for arguments in ["version", "-v", "--version"] {
        assert_eq!(stdout(&mut mcc(arguments)), format!("mcc {}\n", env!("CARGO_PKG_VERSION")));
    }
    assert!(
        ["help", "-h"].iter().all(|arguments| stdout(&mut mcc(arguments)).contains("skeleton"))
    );
    for arguments in ["", "tina", "unfold x", "tina x --bogus", "tina x -j 0", "tina x -i y"] {
        assert_eq!(mcc(arguments).output().unwrap().status.code(), Some(2), "{arguments}");
    }
    assert_eq!(mcc("tina missing.pnml").output().unwrap().status.code(), Some(1));
}

#[test]
fn a_level_after_a_space_gets_a_hint() {
    for arguments in [
        "tina --reduce markings",
        "tina model.pnml --reduce markings",
        "trace --reduce markings -i a b",
    ] {
        let output = mcc(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(
            String::from_utf8(output.stderr).unwrap().contains("`--reduce=markings`"),
            "{arguments}"
        );
    }
}
