//! LoLA 2.0.

use super::checker::{Call, Checker, Profile};
use super::workspace::Workspace;
use crate::check::Verdict;
use crate::format::{self, Format};
use crate::formula::Audience;

pub(super) struct Lola;

const PROFILE: Profile = Profile {
    name: "lola",
    programs: &["lola"],
    home: "https://theo.informatik.uni-rostock.de/theo-forschung/tools/lola/",
    net_file: "model.lola",
    formula_file: "formula.task",
    audience: Audience::Lola,
    // It does not repeat a dead marking, and says "true" of false formulas on other nets too.
    has_sound_ltl: false,
    has_next_without_places: true,
    has_bounds: false,
};

impl Checker for Lola {
    fn profile(&self) -> &'static Profile {
        &PROFILE
    }

    fn net_format(&self) -> Box<dyn Format> {
        Box::new(format::Lola::default())
    }

    /// Without `--nolog` it would report each run to its makers.
    fn arguments(&self, call: Call) -> Vec<&'static str> {
        let always = [PROFILE.net_file, "--formula=formula.task", "--json=result.json", "--nolog"];
        always.into_iter().chain(call.wants_path.then_some("--path=path.txt")).collect()
    }

    /// On stderr, only the last result is that of the whole formula.
    fn verdict(&self, workspace: &Workspace) -> Option<Verdict> {
        let result: serde_json::Value =
            serde_json::from_str(&workspace.read("result.json")?).ok()?;
        result["analysis"]["result"].as_bool().map(Verdict::Holds)
    }

    fn path(&self, workspace: &Workspace) -> Option<String> {
        workspace.read("path.txt").filter(|path| !path.trim().is_empty())
    }
}
