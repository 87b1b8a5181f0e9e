//! An output is whole or absent, and nothing else is lost.

use std::fs;
use std::process::Stdio;

use tempfile::TempDir;

use crate::support::command::{example, failed, files_in, mcc, stdout, succeeded};
use crate::support::xml::*;

/// A folder with an older `out.net`, and `in.pnml`, which unfolds to `side * side` transitions.
fn folder(side: i64) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let (sort, pair) =
        (format!("<productsort>{}</productsort>", range(1, side).repeat(2)), variable("pair"));
    let nodes = [place("p", &sort, ""), transition("go", ""), arc("p", "go", &pair)];
    fs::write(folder.path().join("in.pnml"), file(&variable_of("pair", &sort), &nodes.concat()))
        .unwrap();
    fs::write(folder.path().join("out.net"), "older").unwrap();
    folder
}

#[track_caller]
fn assert_untouched(folder: &TempDir) {
    assert_eq!(files_in(folder), ["in.pnml", "out.net"]);
    assert_eq!(fs::read_to_string(folder.path().join("out.net")).unwrap(), "older");
}

#[test]
fn bad_input_leaves_the_older_output() {
    let folder = folder(0);
    failed(mcc("tina in.pnml -o out").current_dir(&folder).output().unwrap());
    assert_untouched(&folder);
}

#[test]
fn a_net_that_cannot_fit_is_refused_with_its_size() {
    let folder = folder(3_000_000);
    let error = failed(mcc("tina in.pnml -o out").current_dir(&folder).output().unwrap());
    assert!(
        error.contains("would take about 4") && error.contains(" TB, and the disk has"),
        "{error}"
    );
    assert_untouched(&folder);
}

#[test]
fn the_input_is_never_written_over() {
    let folder = folder(2);
    fs::hard_link(folder.path().join("in.pnml"), folder.path().join("link.net")).unwrap();
    let before = fs::read(folder.path().join("in.pnml")).unwrap();
    for arguments in ["pnml in.pnml -o ./in", "tina in.pnml -o link", "pnml - -o in.pnml"] {
        let stdin = fs::File::open(folder.path().join("in.pnml")).unwrap();
        assert!(
            failed(mcc(arguments).current_dir(&folder).stdin(stdin).output().unwrap())
                .contains("it is an input")
        );
    }
    assert_eq!(fs::read(folder.path().join("in.pnml")).unwrap(), before);
}

#[test]
fn the_name_of_a_net_stays_in_the_current_folder() {
    let folder = folder(2);
    fs::create_dir(folder.path().join("work")).unwrap();
    let text =
        fs::read_to_string(example("swap")).unwrap().replace("id=\"Swap\"", "id=\"../up\\a:b\"");
    fs::write(folder.path().join("in.pnml"), text).unwrap();
    stdout(mcc("tina ../in.pnml --name").current_dir(folder.path().join("work")));
    assert_eq!(files_in(folder.path().join("work")), ["_._up_a_b.net"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder(3_000_000);
    let mut child = mcc("tina in.pnml -o -")
        .current_dir(&folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    std::io::Read::read_exact(&mut child.stdout.take().unwrap(), &mut [0; 100]).unwrap();
    succeeded(child.wait_with_output().unwrap());
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;
    use crate::support::command::MCC;

    fn shell(folder: &TempDir, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script, MCC]).current_dir(folder);
        command
    }

    #[test]
    fn a_failed_write_leaves_the_older_output() {
        let folder = folder(1000);
        let error = failed(
            shell(&folder, "ulimit -f 2000; exec \"$0\" tina in.pnml -o out").output().unwrap(),
        );
        assert!(error.contains("cannot write `out.net`"), "{error}");
        assert_untouched(&folder);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_signal_leaves_the_older_output() {
        for signal in [1, 2, 15] {
            let folder = folder(8000);
            let mut child = writing(&folder, "--default-signal");
            stdout(&mut shell(&folder, &format!("kill -{signal} {}", child.id())));
            assert_eq!(child.wait().unwrap().signal(), Some(signal));
            assert_untouched(&folder);
        }
    }

    /// A run that has begun to write. `signals` is an option of GNU `env`.
    #[cfg(target_os = "linux")]
    fn writing(folder: &TempDir, signals: &str) -> std::process::Child {
        let script = format!("exec env {signals} \"$0\" tina in.pnml -o out -j 1");
        let mut child = shell(folder, &script).stderr(Stdio::null()).spawn().unwrap();
        while files_in(folder).len() < 3 {
            assert!(child.try_wait().unwrap().is_none());
        }
        child
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_signal_that_the_caller_ignores_stays_ignored() {
        let folder = folder(4000);
        let mut child = writing(&folder, "--ignore-signal=INT,HUP");
        stdout(&mut shell(&folder, &format!("kill -INT {0}; kill -HUP {0}", child.id())));
        assert!(child.wait().unwrap().success());
        assert!(folder.path().join("out.net").metadata().unwrap().len() > 1 << 20);
    }

    #[test]
    fn an_output_that_cannot_be_put_in_place_leaves_the_others_as_they_were() {
        let folder = folder(2);
        // The pipe holds the run up while a folder takes the name of its second output.
        let script = "echo '<property-set/>' | tee a.xml > b.xml; mkfifo out.b.xml
            \"$0\" tina in.pnml -o out --formulas a.xml --formulas b.xml &
            until [ $(ls -A | grep -c tmp$) = 2 ]; do :; done
            mkdir out.a.xml; cat out.b.xml > /dev/null; wait $!; code=$?; rm -r *.xml; exit $code";
        let error = failed(shell(&folder, script).output().unwrap());
        assert!(error.contains("cannot write `out.a.xml`"), "{error}");
        assert_untouched(&folder);
    }

    #[test]
    fn pipes_and_devices_are_written_in_place() {
        let folder = folder(2);
        let piped = stdout(&mut shell(
            &folder,
            "mkfifo pipe.net; cat pipe.net & \"$0\" tina in.pnml -o pipe; wait",
        ));
        assert!(piped.contains("tr t3"));
        assert!(folder.path().join("pipe.net").metadata().unwrap().file_type().is_fifo());
        assert_eq!(
            stdout(&mut shell(&folder, "\"$0\" tina in.pnml -o /dev/stdout > copy; cat copy")),
            piped
        );
        assert_eq!(stdout(mcc("tina in.pnml -o /dev/null").current_dir(&folder)), "");
    }

    #[test]
    fn a_link_and_the_permissions_of_an_older_output_are_kept() {
        let folder = folder(2);
        let (link, file) = (folder.path().join("link.net"), folder.path().join("out.net"));
        symlink("out.net", &link).unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        stdout(mcc("tina in.pnml -o link").current_dir(&folder));
        assert!(link.is_symlink() && fs::read_to_string(&file).unwrap().contains("tr t3"));
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
}
