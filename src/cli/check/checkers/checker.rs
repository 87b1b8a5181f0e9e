//! What has to be known of a checker to run it.

use super::workspace::Workspace;
use crate::check::Verdict;
use crate::format::Format;
use crate::formula::Audience;

pub(super) trait Checker: Sync {
    fn profile(&self) -> &'static Profile;

    fn net_format(&self) -> Box<dyn Format>;

    /// It runs in the folder of its files, and no name from the model is among these.
    fn arguments(&self, call: Call) -> Vec<&'static str>;

    /// What it left in that folder. Its streams are in `stdout.txt` and `stderr.txt`.
    fn verdict(&self, workspace: &Workspace) -> Option<Verdict>;
    fn path(&self, workspace: &Workspace) -> Option<String>;
}

pub(super) struct Profile {
    pub name: &'static str,
    /// What its program may be called on the PATH.
    pub programs: &'static [&'static str],
    pub home: &'static str,
    pub net_file: &'static str,
    pub formula_file: &'static str,
    pub audience: Audience,
    /// Whether its verdict on LTL counts without a run.
    pub has_sound_ltl: bool,
    /// Whether it gets `X` right on a net without places.
    pub has_next_without_places: bool,
    pub has_bounds: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub is_ltl: bool,
    pub has_next: bool,
    pub wants_path: bool,
}
