//! The report in sentences, for the text and for the page.

use super::Subject;
use super::names::{Names, listed};
use crate::check::Outcome;
use crate::cli::answers::verdict;
use crate::cli::failure::Failure;
use crate::cli::run::Run;
use crate::firing::colour_text;
use crate::hlnet::{Node, cut_short};
use crate::report::{Finding, PlaceFindings, TransitionFindings, Workflow};
use crate::trace::Binding;

/// A longer number is given by its first digits and its length.
const MOST_DIGITS: usize = 24;

pub(super) struct Summary<'s> {
    pub title: String,
    pub problems: Vec<Statement<'s>>,
    pub facts: Vec<Statement<'s>>,
    /// Each as its name, its bound, its bound for one colour, and a remark. The highest come first.
    pub places: Vec<Vec<String>>,
    pub invariants: &'s [String],
}

#[derive(Default)]
pub(super) struct Statement<'s> {
    pub sentence: String,
    /// Its run in short.
    pub details: Vec<String>,
    /// A property for which `check` shows it.
    pub property: Option<&'s str>,
    pub shown_by: Option<(&'s Finding, Run<'s>)>,
    /// The node that it is about.
    pub node: Option<Node>,
}

struct Writer<'s> {
    subject: &'s Subject<'s>,
    names: Names<'s>,
    problems: Vec<Statement<'s>>,
    facts: Vec<Statement<'s>>,
}

impl<'s> Summary<'s> {
    pub fn of(subject: &'s Subject<'s>) -> Result<Self, Failure> {
        let (Subject { net, report, .. }, problems, facts) = (subject, Vec::new(), Vec::new());
        let mut writer = Writer { subject, names: Names::new(net), problems, facts };
        if let Some(workflow) = &report.workflow {
            writer.workflow(workflow)?;
        }
        if report.workflow.is_some()
            && report.places.iter().all(|it| it.bound.answer.outcome == Outcome::Bound(0))
        {
            writer.facts.push(plain("it has no token, so by itself it does nothing".to_owned()));
        } else {
            writer.behaviour()?;
        }
        writer.unknowns();
        let mut places: Vec<_> = report.places.iter().collect();
        places.sort_by_key(|it| match it.bound.answer.outcome {
            Outcome::Bound(bound) => -bound,
            _ => i128::MIN,
        });
        Ok(Self {
            title: format!(
                "{}: {} place(s), {} transition(s), {}",
                cut_short(net.name(), 60),
                net.places().len(),
                net.transitions().len(),
                size(&report.state_space.answer.outcome)
            ),
            places: places.into_iter().map(|it| writer.place(it)).collect(),
            problems: writer.problems,
            facts: writer.facts,
            invariants: &report.invariants,
        })
    }
}

fn plain<'s>(sentence: String) -> Statement<'s> {
    Statement { sentence, ..Statement::default() }
}

fn size(outcome: &Outcome) -> String {
    let number = |digits: String| match digits.len() {
        length @ MOST_DIGITS.. => {
            format!("about {}.{}e{}", &digits[..1], &digits[1..3], length - 1)
        }
        _ => digits,
    };
    match outcome {
        Outcome::Counted(it) => {
            format!(
                "{} marking(s), {} firing(s)",
                number(it.markings.to_string()),
                number(it.firings.to_string())
            )
        }
        Outcome::PartlyCounted(it) => {
            format!("at least {} markings", number(it.markings.to_string()))
        }
        Outcome::Unbounded => "infinitely many markings".to_owned(),
        _ => "an unknown number of markings".to_owned(),
    }
}

pub(super) fn bound(finding: &Finding) -> String {
    verdict(&finding.answer, "unbounded").unwrap_or("unknown".to_owned())
}

impl<'s> Writer<'s> {
    fn shown(&self, sentence: String, finding: &'s Finding) -> Result<Statement<'s>, Failure> {
        let run = self.subject.replayer.run(&finding.answer)?;
        Ok(Statement { property: finding.text.as_deref(), ..self.with_run(sentence, finding, run) })
    }

    fn with_run(
        &self,
        sentence: String,
        finding: &'s Finding,
        run: Option<Run<'s>>,
    ) -> Statement<'s> {
        let both = finding.answer.witness.as_ref().zip(run.as_ref());
        let details = both.map(|(witness, run)| self.names.run(witness, run)).unwrap_or_default();
        Statement { details, shown_by: run.map(|run| (finding, run)), ..plain(sentence) }
    }

    fn workflow(&mut self, workflow: &'s Workflow) -> Result<(), Failure> {
        let [source, sink] =
            [workflow.source, workflow.sink].map(|it| self.names.quoted(Node::Place(it)));
        let (before, kind) = (self.problems.len(), format!("workflow from {source} to {sink}"));
        let conditions = [
            (
                &workflow.proper_completion,
                format!("no proper completion: {sink} can get a token that is not the only one"),
            ),
            (
                &workflow.option_to_complete,
                format!("no option to complete: {sink} can get out of reach"),
            ),
            (
                &workflow.no_dead_transitions,
                format!("dead transitions: {}", self.names.transitions(&workflow.dead_transitions)),
            ),
        ];
        for (finding, words) in conditions.into_iter().filter(|it| it.0.is(false)) {
            let run = self.subject.from_the_source.run(&finding.answer)?;
            self.problems.push(self.with_run(
                format!("the workflow is not sound, {words}"),
                finding,
                run,
            ));
        }
        if workflow.sound.is(false) && self.problems.len() == before {
            let run = self.subject.from_the_source.run(&workflow.sound.answer)?;
            let sentence = "the workflow is not sound: tokens can pile up without end".to_owned();
            self.problems.push(self.with_run(sentence, &workflow.sound, run));
        }
        self.facts.push(plain(match workflow.sound.is(true) {
            true => format!("it is a sound {kind}"),
            false => format!("it is a {kind}"),
        }));
        Ok(())
    }

    fn behaviour(&mut self) -> Result<(), Failure> {
        let report = self.subject.report;
        // Soundness has said what is wrong, if it is about the same runs.
        let workflow = report.workflow.as_ref().filter(|it| it.started.is_none());
        let is_told = workflow
            .is_some_and(|it| it.proper_completion.is(false) || it.option_to_complete.is(false));
        let (stuck, wrong, right) = match &report.stuck {
            Some(stuck) => {
                (stuck, "it can get stuck before its proper end", "it stops only at its proper end")
            }
            None => (&report.deadlock, "it can deadlock", "it has no deadlock"),
        };
        if stuck.is(true) && !is_told {
            self.problems.push(self.shown(wrong.to_owned(), stuck)?);
        }
        self.growth()?;
        self.firings(workflow.is_some())?;
        self.facts.extend(stuck.is(false).then(|| plain(right.to_owned())));
        self.facts.extend(report.bounded.is(true).then(|| plain("it is bounded".to_owned())));
        let plain_facts = [
            (
                &report.reversible,
                "it can always return to its start",
                "it cannot always return to its start",
            ),
            (&report.terminates, "every run ends", "it can run for ever"),
        ];
        for (finding, yes, no) in plain_facts.into_iter().filter(|it| it.0.is_known()) {
            self.facts
                .push(self.shown(if finding.is(true) { yes } else { no }.to_owned(), finding)?);
        }
        Ok(())
    }

    fn growth(&mut self) -> Result<(), Failure> {
        let report = self.subject.report;
        let places: Vec<_> = report
            .places
            .iter()
            .filter(|it| it.bound.answer.outcome == Outcome::Unbounded)
            .collect();
        if let Some(first) =
            places.iter().find(|it| it.bound.answer.witness.is_some()).or(places.first())
        {
            let names = listed(places.iter().map(|it| self.names.quoted(Node::Place(it.place))));
            // A proof has no run, but the count of the markings may have one.
            let with_run =
                [&first.bound, &report.bounded].into_iter().find(|it| it.answer.witness.is_some());
            let sentence = format!("tokens can pile up without end in {names}");
            let statement = self.shown(sentence, with_run.unwrap_or(&first.bound))?;
            self.problems.push(Statement { node: Some(Node::Place(first.place)), ..statement });
        } else if report.bounded.is(false) {
            self.problems.push(self.shown("it is not bounded".to_owned(), &report.bounded)?);
        }
        Ok(())
    }

    fn firings(&mut self, are_dead_told: bool) -> Result<(), Failure> {
        let (report, all) = (self.subject.report, &self.subject.report.transitions);
        let ids =
            |some: &[&TransitionFindings]| Vec::from_iter(some.iter().map(|it| it.transition));
        let dead: Vec<_> = all.iter().filter(|it| it.can_fire.is(false)).collect();
        if let Some(first) = dead.first().filter(|_| !are_dead_told) {
            let statement =
                plain(format!("{} can never fire", self.names.transitions(&ids(&dead))));
            self.problems
                .push(Statement { node: Some(Node::Transition(first.transition)), ..statement });
        }
        let dying: Vec<_> =
            all.iter().filter(|it| it.live.is(false) && !it.can_fire.is(false)).collect();
        if report.deadlock.is(true) {
            self.facts.push(plain("it can stop, so no transition is live".to_owned()));
        } else if let Some(first) = dying.first() {
            let sentence =
                format!("{} can stop firing for good", self.names.transitions(&ids(&dying)));
            let statement = self.shown(sentence, &first.live)?;
            self.problems
                .push(Statement { node: Some(Node::Transition(first.transition)), ..statement });
        } else if all.iter().all(|it| it.live.is(true)) {
            self.facts.push(plain("every transition is live".to_owned()));
        }
        all.iter().for_each(|found| self.values(found));
        Ok(())
    }

    fn values(&mut self, found: &TransitionFindings) {
        let (node, net) = (Node::Transition(found.transition), self.names.net);
        let about = |words: String| Statement {
            node: Some(node),
            ..plain(format!("{} {words}", self.names.quoted(node)))
        };
        if !found.never_with.is_empty() {
            self.problems
                .push(about(format!("never fires with {}", self.names.values(&found.never_with))));
        }
        if !found.not_live_with.is_empty() {
            self.problems.push(about(format!(
                "can stop for good firing with {}",
                self.names.values(&found.not_live_with)
            )));
        }
        if let Some(Binding { values, .. }) = found.dead_bindings.first() {
            let words = values.iter().map(|&(it, value)| {
                format!("{}={}", net[it].id, colour_text(net, net[it].sort, value))
            });
            let (count, example) = (found.dead_bindings.len(), Vec::from_iter(words).join(" "));
            self.facts.push(about(format!(
                "has {count} binding(s) that never fire, such as `{example}`"
            )));
        }
    }

    fn unknowns(&mut self) {
        let report = self.subject.report;
        let general = [
            (Some(&report.state_space), "the number of markings"),
            (Some(&report.bounded), "whether it is bounded"),
            (Some(&report.deadlock), "whether it can deadlock"),
            (report.stuck.as_ref(), "whether it can get stuck"),
            (Some(&report.reversible), "whether it can always return to its start"),
            (Some(&report.terminates), "whether every run ends"),
            (report.workflow.as_ref().map(|it| &it.sound), "whether it is sound"),
        ];
        let open = general.into_iter().filter(|it| it.0.is_some_and(|finding| !finding.is_known()));
        let mut unknown: Vec<_> = open.map(|it| it.1.to_owned()).collect();
        let mut about = |of: fn(&TransitionFindings) -> &Finding, what| {
            let open = Vec::from_iter(
                report.transitions.iter().filter(|it| !of(it).is_known()).map(|it| it.transition),
            );
            unknown.extend(
                (!open.is_empty()).then(|| format!("{what} {}", self.names.transitions(&open))),
            );
        };
        about(|it| &it.can_fire, "whether these can fire:");
        about(|it| &it.live, "whether these are live:");
        self.facts.extend(unknown.into_iter().map(|what| plain(format!("unknown: {what}"))));
    }

    fn place(&self, found: &PlaceFindings) -> Vec<String> {
        let (net, place) = (self.names.net, found.place);
        let per_colour = if net.radix(place).size() > 1 {
            bound(&found.bound_per_colour)
        } else {
            String::new()
        };
        let remark = match &found.never_holds[..] {
            [] => String::new(),
            colours => format!("never holds {}", self.names.colours(colours, net[place].sort)),
        };
        vec![self.names.of(Node::Place(place)), bound(&found.bound), per_colour, remark]
    }
}
