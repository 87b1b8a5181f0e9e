//! What the means are asked in one round, and what they report.

use super::Means;
use super::motion::Trail;
use crate::formula::claim::{Ask, Claim};
use crate::formula::count::Count;
use crate::hlnet::Net;
use crate::unfold::Interest;

#[derive(Clone, Default)]
pub(super) struct Brief {
    /// Claims of a marking, each to be reached or to be proved out of reach.
    pub sought: Vec<Claim>,
    /// Those for which only such a proof is of use.
    pub doubted: Vec<Claim>,
    pub records: Vec<Record>,
    /// What depends on the order of steps, with no binder around a temporal operator.
    pub temporal: Vec<Ask>,
}

/// The greatest value that a count has been seen to have.
#[derive(Clone)]
pub(super) struct Record {
    pub count: Count,
    pub value: i128,
}

pub(super) enum Finding {
    Reached(Claim, Evidence),
    Never(Claim, Evidence),
    Seen(Record),
    Decided(Ask, bool, Evidence),
}

#[derive(Clone, Default)]
pub(super) struct Evidence {
    /// The one that did most comes first.
    pub means: Vec<Means>,
    pub invariants: Vec<String>,
    pub trail: Option<Trail>,
}

impl Brief {
    /// The claim that each record is broken.
    pub fn beyond_records(&self) -> impl Iterator<Item = Claim> {
        self.records.iter().filter_map(Record::broken)
    }

    pub fn interest(&self, net: &Net) -> Interest {
        let mut interest = Interest::default();
        let claims = self.sought.iter().chain(&self.doubted).map(|claim| Ask::Ctl(claim.clone()));
        let bounds = self.records.iter().map(|record| Ask::Bound(record.count.clone()));
        for ask in claims.chain(bounds).chain(self.temporal.iter().cloned()) {
            ask.add_to(&mut interest, net);
        }
        interest
    }
}

impl Record {
    /// `None` if its numbers do not fit.
    pub fn broken(&self) -> Option<Claim> {
        let value = Count::constant(i64::try_from(self.value).ok()?).times(-1)?;
        Some(!Claim::AtMost(self.count.clone().plus(value)?))
    }
}

impl Evidence {
    pub fn of(means: Means, trail: Option<Trail>) -> Self {
        Self { means: vec![means], invariants: Vec::new(), trail }
    }

    pub fn add_means(&mut self, means: Means) {
        if !self.means.contains(&means) {
            self.means.push(means);
        }
    }

    /// Adds the means and the invariants of `other`.
    pub fn include(&mut self, other: &Self) {
        other.means.iter().for_each(|&means| self.add_means(means));
        for invariant in &other.invariants {
            if !self.invariants.contains(invariant) {
                self.invariants.push(invariant.clone());
            }
        }
    }
}
