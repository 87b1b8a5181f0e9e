//! LoLA's paths: a name on each line, and marks around the cycle.

use super::steps::{Steps, lines};
use crate::source::{ReadError, Source};

pub(super) fn printed(source: &Source) -> bool {
    lines(source).any(|line| line.starts_with("===") || line.starts_with("lola:"))
}

pub(super) fn read(steps: &mut Steps<'_>) -> Result<(), ReadError> {
    let mut has_ended = false;
    for line in
        lines(steps.source).filter(|line| !line.starts_with('#') && !line.starts_with("lola:"))
    {
        match line {
            _ if has_ended => {
                return Err(
                    steps.error(line, "the path goes on after its cycle, so it is no single run")
                );
            }
            "===begin of cycle===" => steps.begin_cycle(line)?,
            "===end of cycle===" if steps.cycle.is_some() => has_ended = true,
            _ if line.starts_with("===") => {
                return Err(steps.error(line, "a path has one cycle, which begins and then ends"));
            }
            _ => steps.add_line(line)?,
        }
    }
    Ok(())
}
