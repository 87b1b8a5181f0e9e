//! Runs a checker without a shell, in a process group of its own, and always ends that group.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::workspace::Workspace;
use crate::cli::interrupt;
use crate::unfold::Cancel;

/// What it may write, to its streams and to files together.
const MAX_OUTPUT: u64 = 64 << 20;
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

pub(super) enum Ending {
    Exited(ExitStatus),
    Stopped,
    Flooded,
}

pub(super) fn run(
    program: &Path,
    arguments: &[&str],
    workspace: &Workspace,
    memory: u64,
    cancel: &Cancel,
) -> io::Result<Ending> {
    let line = format!(
        "'{}' {}\n",
        program.display().to_string().replace('\'', r"'\''"),
        arguments.join(" ")
    );
    fs::write(workspace.folder.join("command.txt"), line)?;
    let stream = |name| File::create(workspace.folder.join(name));
    let mut command = Command::new(program);
    command.args(arguments).current_dir(&workspace.folder).stdin(Stdio::null());
    command.stdout(stream(Workspace::STDOUT)?).stderr(stream(Workspace::STDERR)?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);

    let most_bytes = workspace.bytes() + MAX_OUTPUT;
    let mut child = {
        let mut guest = interrupt::guest();
        let child = command.spawn()?;
        guest.process_group = Some(child.id());
        child
    };
    limit_memory(&child, memory);
    let watchdog = watchdog(&child);
    let ending = watch(&mut child, || workspace.bytes() > most_bytes, cancel);
    interrupt::guest().end_processes();
    for mut process in watchdog.into_iter().chain([child]) {
        _ = process.kill();
        _ = process.wait();
    }
    ending
}

/// A shell in the checker's group, which ends that group when its input closes. So it does even if we are killed.
#[cfg(unix)]
fn watchdog(child: &Child) -> Option<Child> {
    let mut shell = Command::new("/bin/sh");
    shell
        .args(["-c", "read line; kill -s KILL 0"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    std::os::unix::process::CommandExt::process_group(&mut shell, child.id().try_into().ok()?);
    shell.spawn().ok()
}

#[cfg(not(unix))]
fn watchdog(_: &Child) -> Option<Child> {
    None
}

fn watch(child: &mut Child, has_flooded: impl Fn() -> bool, cancel: &Cancel) -> io::Result<Ending> {
    let start = Instant::now();
    loop {
        let status = child.try_wait()?;
        match status {
            _ if has_flooded() => return Ok(Ending::Flooded),
            Some(status) => return Ok(Ending::Exited(status)),
            None if cancel.is_cancelled() => return Ok(Ending::Stopped),
            None => {
                std::thread::sleep((start.elapsed() / 8).clamp(LONGEST_PAUSE / 20, LONGEST_PAUSE))
            }
        }
    }
}

/// Programs reserve far more addresses than they use, so the limit is never a small one.
#[cfg(target_os = "linux")]
fn limit_memory(child: &Child, bytes: u64) {
    use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};
    let Rlimit { current, maximum } = getrlimit(Resource::As);
    let [current, maximum] =
        [current, maximum].map(|own| Some(own.unwrap_or(u64::MAX).min(bytes.max(4 << 30))));
    _ = prlimit(Some(Pid::from_child(child)), Resource::As, Rlimit { current, maximum });
}

#[cfg(not(target_os = "linux"))]
fn limit_memory(_: &Child, _: u64) {}
