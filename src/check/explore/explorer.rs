//! One search serves every question: each marking is labelled with the conditions that hold in it.
//!
//! If the search does not end soon, it starts over on the quotient that the open questions allow.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ctl::Checker;
use super::search::{Search, Stop};
use crate::budget::{Budget, Cancel, steps};
use crate::check::Means;
use crate::check::brief::{Brief, Evidence, Finding, Record};
use crate::check::motion::{Runner, System, Trail};
use crate::compiled::{Fault, Program};
use crate::formula::claim::{Ask, Claim};
use crate::formula::count::Count;
use crate::hlnet::Net;
use crate::trace::{Player, Rules};
use crate::unfold::{Lineage, Reduced, quotient};

/// The least work between two looks at the new markings.
const BATCH: u64 = 20_000;

/// With more new markings than this for each that is expanded, the search is unlikely to end.
const EXPLOSIVE: usize = 32;

pub(in crate::check) struct Explorer<'n> {
    net: &'n Net,
    program: &'n Program,
    whole: &'n System,
    most_bytes: u64,
    quotient: Option<Quotient>,
    /// The work so far, and how much there will have been when a quotient is next considered.
    work: u64,
    next_reduction: u64,
    survey: Survey,
    stop: Option<Stop>,
}

struct Quotient {
    system: System,
    lineage: Lineage,
    size: Size,
}

/// How many colours its places have, and how many transitions are left.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Size(u128, usize);

/// A search, with what is known of its markings.
struct Survey {
    search: Search,
    /// Each covers as many markings as it is long.
    labels: FxHashMap<Claim, FixedBitSet>,
    maxima: FxHashMap<Count, Maximum>,
    /// How many markings had been expanded when CTL was last checked.
    checked: usize,
}

#[derive(Clone, Copy)]
struct Maximum {
    markings: usize,
    value: i128,
}

impl<'n> Explorer<'n> {
    /// It considers a quotient once it has done this much `work`.
    pub fn new(
        net: &'n Net,
        program: &'n Program,
        whole: &'n System,
        most_bytes: u64,
        work: u64,
    ) -> Self {
        let survey = Survey::new(most_bytes, false);
        Self {
            net,
            program,
            whole,
            most_bytes,
            quotient: None,
            work: 0,
            next_reduction: work,
            survey,
            stop: None,
        }
    }

    pub fn markings(&self) -> u64 {
        self.survey.search.graph.len() as u64
    }

    /// Why it cannot go on.
    pub fn obstacle(&self) -> Option<String> {
        self.stop.map(|stop| stop.to_string())
    }

    /// The share of the time that it deserves, in eighths.
    pub fn promise(&self) -> u64 {
        let search = &self.survey.search;
        if search.graph.len() > EXPLOSIVE * search.expanded.max(32) { 1 } else { 8 }
    }

    pub fn go_on(
        &mut self,
        brief: &Brief,
        work: u64,
        cancel: &Cancel,
        findings: &mut Vec<Finding>,
    ) {
        let branching = brief.temporal.iter().filter(|ask| matches!(ask, Ask::Ctl(_)));
        let branching: Vec<_> = branching.filter_map(Ask::claim).collect();
        self.choose_net(brief, !branching.is_empty(), cancel);
        if self.stop.is_some() {
            return;
        }
        let mut runner = Runner::new(self.quotient.as_ref().map_or(self.whole, |it| &it.system));
        runner.heed(cancel);
        let mut found = Vec::new();
        let outcome = self.survey.go_on(brief, &branching, work, &mut runner, &mut found);
        self.work += runner.machine.work;
        self.stop = outcome.err().filter(|_| !cancel.is_cancelled());
        findings.extend(found.into_iter().filter_map(|finding| self.of_the_whole_net(finding)));
    }

    fn choose_net(&mut self, brief: &Brief, needs_edges: bool, cancel: &Cancel) {
        let interest = brief.interest(self.net);
        let mut starts_over = needs_edges && !self.survey.search.keeps_edges();
        starts_over |= self.quotient.take_if(|it| !it.lineage.keeps(&interest)).is_some();
        if self.work >= self.next_reduction && !self.survey.search.is_complete() {
            self.next_reduction = 4 * self.work.max(BATCH);
            let mut budget = Budget::new(self.next_reduction.min(steps::MERGING)).until(cancel);
            let Reduced { program, lineage } =
                quotient(self.program.clone(), self.net, interest, &mut budget);
            let (size, current) = (Size::of(&program), self.quotient.as_ref().map(|it| it.size));
            if size < current.unwrap_or_else(|| Size::of(self.program))
                && let Ok(system) = System::new(self.net, &program)
            {
                self.quotient = Some(Quotient { system, lineage, size });
                starts_over = true;
            }
        }
        if starts_over {
            (self.survey, self.stop) = (Survey::new(self.most_bytes, needs_edges), None);
        }
    }

    /// A trail of the quotient names classes of colours, and gets real ones here.
    fn of_the_whole_net(&self, mut finding: Finding) -> Option<Finding> {
        let Some(Quotient { lineage, .. }) = &self.quotient else { return Some(finding) };
        let (Finding::Reached(_, evidence)
        | Finding::Never(_, evidence)
        | Finding::Decided(_, _, evidence)) = &mut finding
        else {
            return Some(finding);
        };
        evidence.means.extend(lineage.is_dropped.contains(&true).then_some(Means::Slicing));
        evidence.means.extend((!lineage.leaders.is_empty()).then_some(Means::Merging));
        if let Some(trail) = &mut evidence.trail {
            let mut player =
                Player::new(Rules::new(self.net, lineage, Cow::Borrowed(&self.whole.stores)));
            let steps = trail
                .iter()
                .map(|(id, values)| Some(player.fire(id, values.to_vec().into()).ok()?.binding));
            *trail = Trail::of(&steps.collect::<Option<Vec<_>>>()?, self.net);
        }
        Some(finding)
    }
}

impl Size {
    fn of(program: &Program) -> Self {
        let moving = program.places.iter().filter(|store| !store.is_stable);
        let colours = moving.map(|store| u128::from(store.colours.len())).sum();
        Self(colours, program.rules.iter().filter(|rule| !rule.is_dead()).count())
    }
}

impl Survey {
    fn new(most_bytes: u64, keeps_edges: bool) -> Self {
        let search = Search::new(most_bytes, keeps_edges);
        Self { search, labels: FxHashMap::default(), maxima: FxHashMap::default(), checked: 0 }
    }

    fn go_on(
        &mut self,
        brief: &Brief,
        branching: &[&Claim],
        work: u64,
        runner: &mut Runner<'_>,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Stop> {
        let evidence = |trail| Evidence::of(Means::Explorer, trail);
        let conditions: Vec<_> = branching.iter().flat_map(|claim| claim.conditions()).collect();
        let (mut sought, mut outcome) = (Vec::from_iter(&brief.sought), Ok(()));
        while outcome.is_ok()
            && !(sought.is_empty() && conditions.is_empty() && brief.records.is_empty())
        {
            outcome = self.search.expand(BATCH + self.search.graph.len() as u64 / 4, runner);
            self.label(sought.iter().chain(&conditions).copied(), &brief.records, runner)?;
            for index in (0..sought.len()).rev() {
                if let Some(marking) = self.labels[sought[index]].minimum() {
                    let trail = self.search.trail_to(marking, runner)?;
                    findings.push(Finding::Reached(
                        sought.remove(index).clone(),
                        evidence(Some(trail)),
                    ));
                }
            }
            if self.search.is_complete() || runner.machine.work > work {
                break;
            }
        }
        let is_complete = self.search.is_complete();
        for Record { count, .. } in &brief.records {
            let record = Record { count: count.clone(), value: self.maxima[count].value };
            findings.extend(
                record
                    .broken()
                    .filter(|_| is_complete)
                    .map(|it| Finding::Never(it, evidence(None))),
            );
            findings.push(Finding::Seen(record));
        }
        if is_complete {
            findings.extend(
                sought.into_iter().map(|claim| Finding::Never(claim.clone(), evidence(None))),
            );
        }
        let has_grown = self.search.expanded > 2 * self.checked;
        if !branching.is_empty()
            && self.search.graph.len() > 0
            && (is_complete || has_grown || outcome.is_err())
        {
            self.check(branching, runner, findings)?;
        }
        outcome
    }

    /// Brings these labels and maxima up to the last marking.
    fn label<'c>(
        &mut self,
        conditions: impl Iterator<Item = &'c Claim>,
        records: &[Record],
        runner: &mut Runner<'_>,
    ) -> Result<(), Fault> {
        let conditions: FxHashSet<_> = conditions.collect();
        let mut labels: Vec<_> = conditions
            .into_iter()
            .map(|it| (it, self.labels.remove(it).unwrap_or_default()))
            .collect();
        let unseen = Maximum { markings: 0, value: i128::MIN };
        let mut maxima: Vec<_> = records
            .iter()
            .map(|it| (&it.count, *self.maxima.get(&it.count).unwrap_or(&unseen)))
            .collect();
        let covered =
            labels.iter().map(|it| it.1.len()).chain(maxima.iter().map(|it| it.1.markings));
        let outcome = (covered.min().unwrap_or(0)..self.search.graph.len()).try_for_each(|index| {
            self.search.load(index, runner);
            for (condition, label) in labels.iter_mut().filter(|it| it.1.len() == index) {
                let holds = runner.holds(condition)?;
                label.grow(index + 1);
                label.set(index, holds);
            }
            for (count, maximum) in maxima.iter_mut().filter(|it| it.1.markings == index) {
                *maximum =
                    Maximum { markings: index + 1, value: runner.count(count)?.max(maximum.value) };
            }
            runner.machine.pay(0)
        });
        self.labels.extend(labels.into_iter().map(|(condition, label)| (condition.clone(), label)));
        self.maxima.extend(maxima.into_iter().map(|(count, maximum)| (count.clone(), maximum)));
        outcome
    }

    fn check(
        &mut self,
        claims: &[&Claim],
        runner: &mut Runner<'_>,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Fault> {
        let graph = &self.search.graph;
        let checker = Checker::new(graph.len(), &graph.edges, &self.labels);
        for &claim in claims {
            runner.machine.pay(claim.atoms() * (graph.len() + graph.edges.count()) as u64 / 4)?;
            if let Some(verdict) = checker.verdict(claim) {
                let evidence = Evidence::of(Means::Explorer, None);
                findings.push(Finding::Decided(Ask::Ctl(claim.clone()), verdict, evidence));
            }
        }
        self.checked = self.search.expanded;
        Ok(())
    }
}
