//! TAPAAL's verifypn.

use super::checker::{Call, Checker, Profile};
use super::workspace::Workspace;
use crate::check::Verdict;
use crate::format::{Format, Pnml};
use crate::formula::Audience;

pub(super) struct Verifypn;

const PROFILE: Profile = Profile {
    name: "verifypn",
    programs: &["verifypn", "verifypn64", "verifypn-linux64", "verifypn-osx64", "verifypn-win64"],
    home: "https://github.com/TAPAAL/verifypn",
    net_file: "model.pnml",
    formula_file: "formula.xml",
    audience: Audience::Contest,
    has_sound_ltl: true,
    has_next_without_places: false,
    has_bounds: true,
};

impl Checker for Verifypn {
    fn profile(&self) -> &'static Profile {
        &PROFILE
    }

    fn net_format(&self) -> Box<dyn Format> {
        Box::new(Pnml::default())
    }

    /// Never `-q 0`, with which it has given wrong verdicts. Its reductions can remove every place,
    /// and it then misjudges `X`, so `-r 0` turns them off for such a formula.
    fn arguments(&self, Call { is_ltl, has_next, wants_path }: Call) -> Vec<&'static str> {
        let flags = is_ltl.then_some("-ltl").into_iter().chain(wants_path.then_some("--trace"));
        let flags = flags.chain(has_next.then_some(["-r", "0"]).into_iter().flatten());
        flags.chain(["-n", "-x", "1", PROFILE.net_file, PROFILE.formula_file]).collect()
    }

    fn verdict(&self, workspace: &Workspace) -> Option<Verdict> {
        let printed = workspace.read(Workspace::STDOUT)?;
        let lines = printed.lines().filter_map(|line| line.strip_prefix("FORMULA property "));
        let mut words = lines.map(|rest| rest.split_whitespace().next());
        let first = words.next()??;
        if words.any(|other| other != Some(first)) {
            return None;
        }
        match first {
            "TRUE" | "FALSE" => Some(Verdict::Holds(first == "TRUE")),
            number => number.parse::<u64>().ok().map(|bound| Verdict::Bound(bound.into())),
        }
    }

    fn path(&self, workspace: &Workspace) -> Option<String> {
        workspace.read(Workspace::STDERR).filter(|printed| printed.contains("<trace>"))
    }
}
