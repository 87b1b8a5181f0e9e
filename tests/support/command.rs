//! Runs the `mcc` binary.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

pub const MCC: &str = env!("CARGO_BIN_EXE_mcc");

pub fn example(name: &str) -> String {
    format!("{}/examples/{name}.pnml", env!("CARGO_MANIFEST_DIR"))
}

/// `arguments` are separated by spaces.
pub fn mcc(arguments: &str) -> Command {
    let mut command = Command::new(MCC);
    command.args(arguments.split_whitespace());
    command
}

/// The stdout of a command that must succeed in silence.
pub fn stdout(command: &mut Command) -> String {
    succeeded(command.output().unwrap())
}

pub fn succeeded(output: Output) -> String {
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && stderr.is_empty(), "{}: {stderr}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

/// The stderr of a command that must fail with exit code 1 and an empty stdout.
pub fn failed(output: Output) -> String {
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0), "{stderr}");
    stderr
}

/// What a command writes for the net in `file`.
pub fn on_file(arguments: &str, file: impl AsRef<Path>) -> String {
    stdout(mcc(arguments).args(["-o", "-", "-i"]).arg(file.as_ref()))
}

pub fn piped(arguments: &str, input: impl AsRef<[u8]>) -> Output {
    let mut command = mcc(arguments);
    command.arg("-");
    with_input(command, input)
}

pub fn with_input(mut command: Command, input: impl AsRef<[u8]>) -> Output {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    child.wait_with_output().unwrap()
}

/// What a command writes for this PNML.
pub fn on_text(arguments: &str, pnml: impl AsRef<[u8]>) -> String {
    succeeded(piped(arguments, pnml))
}

pub fn files_in(folder: impl AsRef<Path>) -> Vec<String> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Whether something that a test needs is there. `.ci/run` must have it. Elsewhere the test says that it
/// was skipped, past the harness, which hides what passing tests print.
pub fn is_available(what: &str, is_there: bool) -> bool {
    if !is_there {
        assert!(
            std::env::var_os("MCC_TEST_ALL").is_none(),
            "{what} is missing, and MCC_TEST_ALL is set"
        );
        let thread = std::thread::current();
        let line = format!("SKIPPED {}: {what} is missing\n", thread.name().unwrap_or("a test"));
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
    is_there
}

pub fn is_installed(program: &str) -> bool {
    is_available(program, is_on_path(program))
}

/// For a peer, which no machine is required to have.
pub fn is_on_path(program: &str) -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders).any(|folder| folder.join(program).is_file())
}
