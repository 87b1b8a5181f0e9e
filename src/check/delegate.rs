//! Hands a question to another checker, and believes no path without firing it.

use std::time::Duration;

use super::brief::{Evidence, Finding, Record};
use super::course;
use super::motion::{Runner, Trail};
use super::simplify::goal_of;
use super::task::Task;
use super::{CheckOptions, Means, Verdict, memory};
use crate::budget::Cancel;
use crate::formula::Question;
use crate::formula::claim::{Ask, Claim, Quantifier};
use crate::hlnet::Net;
use crate::trace::Binding;

pub(crate) trait Delegate: Sync {
    fn name(&self) -> &'static str;

    /// It must end soon after `cancel` is used.
    fn ask(&self, request: &Request, cancel: &Cancel) -> Result<Reply, NoReply>;
}

/// Why there is no verdict.
pub(crate) enum NoReply {
    /// The checker cannot take this net or question, or cannot vouch for its answer.
    Unable(String),
    Failed(String),
}

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Request {
    /// The position of the question among those that were asked.
    pub number: usize,
    pub question: Question,
    /// The verdict that a path can show, if one is wanted.
    pub path_for: Option<bool>,
    pub time: Duration,
    pub memory: u64,
}

pub(crate) struct Reply {
    pub verdict: Verdict,
    pub steps: Option<Vec<Binding>>,
    /// The index of the step from which on the rest can be repeated, but for colours that were merged.
    pub cycle: Option<usize>,
}

/// What a reply comes to.
pub(super) struct Outcome {
    pub findings: Vec<Finding>,
    /// Whether a path was wanted for its verdict, and is missing.
    pub lacks_path: bool,
}

/// `EF goal`, if `ask` is that or its negation.
fn reachability(ask: &Ask) -> Option<&Claim> {
    let claim = match ask {
        Ask::Ctl(Claim::Not(claim)) => claim,
        Ask::Ctl(claim) => claim,
        Ask::Ltl(..) | Ask::Bound(_) => return None,
    };
    goal_of(claim).map(|_| claim)
}

impl Request {
    pub(super) fn new(number: usize, task: &Task, time: Duration, options: &CheckOptions) -> Self {
        let (ask, path_for) = match (reachability(&task.ask), &task.ask) {
            (Some(claim), _) => (Ask::Ctl(claim.clone()), Some(true)),
            (None, Ask::Ltl(Quantifier::All, _)) => (task.ask.clone(), Some(false)),
            // Checkers take LTL only on all paths.
            (None, Ask::Ltl(_, path)) => (Ask::Ltl(Quantifier::All, !path.clone()), Some(false)),
            (None, other) => (other.clone(), None),
        };
        let question = Question::of("property", ask);
        let path_for = path_for.filter(|_| options.wants_witnesses && task.is_grounded);
        Self { number, question, path_for, time, memory: memory::allowance(options.memory) }
    }

    pub(super) fn judge(
        &self,
        Reply { verdict, steps, cycle }: Reply,
        task: &Task,
        by: Means,
        net: &Net,
        runner: &mut Runner<'_>,
    ) -> Result<Outcome, NoReply> {
        let mut evidence = Evidence::of(by, None);
        let holds = match (verdict, task.brief.records.first()) {
            (Verdict::Holds(holds), None) => holds,
            (Verdict::Bound(value), Some(seen)) if value >= seen.value => {
                let record = Record { value, ..seen.clone() };
                let never = record.broken().map(|claim| Finding::Never(claim, evidence));
                return Ok(Outcome {
                    findings: never.into_iter().chain([Finding::Seen(record)]).collect(),
                    lacks_path: false,
                });
            }
            _ => {
                return Err(NoReply::Failed(format!(
                    "{by} answered {verdict}, which cannot be right"
                )));
            }
        };
        let needs_path = self.path_for == Some(holds);
        if let Some(steps) = steps.filter(|_| needs_path) {
            let mut trail = Trail::of(&steps, net);
            trail.cycle = cycle;
            if course::shown(&self.question.ask, &trail, true, runner) != Ok(Some(holds)) {
                return Err(NoReply::Failed(format!("the path of {by} does not show its verdict")));
            }
            evidence.trail = Some(trail);
        }
        let lacks_path = needs_path && evidence.trail.is_none();
        let finding = match (reachability(&task.ask).and_then(goal_of), &task.ask) {
            (Some(_), _) if lacks_path => {
                return Err(NoReply::Unable(format!(
                    "{by} says that the marking can be reached, and gave no path"
                )));
            }
            (Some(goal), _) if holds => Finding::Reached(goal.clone(), evidence),
            (Some(goal), _) => Finding::Never(goal.clone(), evidence),
            (None, ask) => Finding::Decided(
                ask.clone(),
                holds != matches!(ask, Ask::Ltl(Quantifier::Some, _)),
                evidence,
            ),
        };
        Ok(Outcome { findings: vec![finding], lacks_path })
    }
}
