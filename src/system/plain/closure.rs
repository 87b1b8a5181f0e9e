//! The closure of a stubborn set.
//!
//! No event outside it can enable a disabled member, or disable or be disabled by an enabled one. An
//! enabled member thus commutes with any sequence of outsiders.

use fixedbitset::FixedBitSet;

use super::marking::PlainMarking;
use super::net::{Access, PlainNet};
use super::predicate::Predicate;
use crate::formula::claim::Junction;

/// How an event stands to a place.
#[derive(Clone, Copy)]
enum Role {
    Adds,
    Removes,
    Needs,
    IsInhibited,
}

/// A set of events under construction.
pub(super) struct Closure {
    /// For each place and role.
    events: Vec<Vec<u32>>,
    /// A list or an event is in the set if it has the current stamp.
    stamp: u64,
    list_stamps: Vec<u64>,
    event_stamps: Vec<u64>,
    pending: Vec<u32>,
    pub enabled: Vec<u32>,
    pub work: u64,
}

fn list(place: u32, role: Role) -> usize {
    4 * place as usize + role as usize
}

impl Closure {
    pub fn new(net: &PlainNet) -> Self {
        let mut events = vec![Vec::new(); 4 * net.initial.len()];
        for (event, number) in net.events.iter().zip(0..) {
            for it in &event.accesses {
                let roles = [
                    (Role::Adds, it.gain() > 0),
                    (Role::Removes, it.gain() < 0),
                    (Role::Needs, it.takes > 0),
                    (Role::IsInhibited, it.is_inhibitor()),
                ];
                roles
                    .into_iter()
                    .filter(|role| role.1)
                    .for_each(|(role, _)| events[list(it.place, role)].push(number));
            }
        }
        let (list_stamps, event_stamps) = (vec![0; events.len()], vec![0; net.events.len()]);
        Self {
            events,
            stamp: 0,
            list_stamps,
            event_stamps,
            pending: Vec::new(),
            enabled: Vec::new(),
            work: 0,
        }
    }

    pub fn clear(&mut self) {
        self.stamp += 1;
        self.pending.clear();
        self.enabled.clear();
    }

    pub fn add(&mut self, event: u32) {
        self.work += 1;
        if std::mem::replace(&mut self.event_stamps[event as usize], self.stamp) != self.stamp {
            self.pending.push(event);
        }
    }

    fn add_list(&mut self, list: usize) {
        if std::mem::replace(&mut self.list_stamps[list], self.stamp) != self.stamp {
            (0..self.events[list].len()).for_each(|at| self.add(self.events[list][at]));
        }
    }

    fn add_disablers(&mut self, accesses: &[Access]) {
        for access in accesses {
            (access.takes > 0).then(|| self.add_list(list(access.place, Role::Removes)));
            access.is_inhibitor().then(|| self.add_list(list(access.place, Role::Adds)));
        }
    }

    /// Adds events of which one must fire before `predicate`, which is not as `wanted`, can be.
    /// Where there are several ways, `choice` takes one. Says whether it was the last.
    pub fn seed(
        &mut self,
        predicate: &Predicate,
        wanted: bool,
        choice: usize,
        net: &PlainNet,
        marking: &PlainMarking,
    ) -> bool {
        match predicate {
            Predicate::AtMost(_) => {
                let mut add = |place, helps| {
                    self.add_list(list(place, if helps { Role::Adds } else { Role::Removes }))
                };
                predicate.for_each_place(net, wanted, &mut add);
                true
            }
            Predicate::Enabled(events) if wanted => {
                events.iter().for_each(|&event| self.add(event));
                true
            }
            Predicate::Enabled(events) => {
                self.work += events.len() as u64;
                let enabled = events
                    .iter()
                    .map(|&it| &net.events[it as usize])
                    .filter(|it| marking.enables(it));
                let Some((taken, event)) = enabled.take(choice + 1).enumerate().last() else {
                    return true;
                };
                self.add_disablers(&event.accesses);
                taken < choice
            }
            Predicate::Not(operand) => self.seed(operand, !wanted, choice, net, marking),
            Predicate::Joined(junction, operands) if junction.when(wanted) == Junction::Any => {
                let are_last =
                    operands.iter().map(|it| self.seed(it, wanted, choice, net, marking));
                are_last.filter(|is_last| !is_last).count() == 0
            }
            Predicate::Joined(_, operands) => {
                let unmet =
                    operands.iter().filter(|it| it.holds(net, marking, &mut self.work) != wanted);
                let Some((taken, operand)) = unmet.take(choice + 1).enumerate().last() else {
                    return true;
                };
                self.seed(operand, wanted, choice - taken, net, marking) && taken < choice
            }
        }
    }

    /// Says whether it got through with fewer than `most` enabled events, none of them sticky.
    pub fn close(
        &mut self,
        most: usize,
        is_sticky: &FixedBitSet,
        net: &PlainNet,
        marking: &PlainMarking,
    ) -> bool {
        while let Some(number) = self.pending.pop() {
            let accesses = &net.events[number as usize].accesses;
            self.work += 4 * accesses.len() as u64;
            let helpers =
                accesses.iter().filter_map(|access| match marking.counts[access.place as usize] {
                    tokens if tokens < access.takes => Some(list(access.place, Role::Adds)),
                    tokens => (tokens > access.most).then_some(list(access.place, Role::Removes)),
                });
            let cost = |&list: &usize| {
                if self.list_stamps[list] == self.stamp { 0 } else { self.events[list].len() }
            };
            if let Some(scapegoat) = helpers.min_by_key(cost) {
                self.add_list(scapegoat);
                continue;
            }
            self.enabled.push(number);
            if self.enabled.len() >= most || is_sticky.contains(number as usize) {
                return false;
            }
            self.add_disablers(accesses);
            for access in accesses.iter().filter(|access| access.gain() != 0) {
                self.add_list(list(
                    access.place,
                    if access.gain() < 0 { Role::Needs } else { Role::IsInhibited },
                ));
            }
        }
        true
    }
}
