//! Random nets with cycles: processes that go round their states, and share locks, a baton and messages.

use mcc_unfold::hlnet::{Comparison, Net, NetBuilder, PlaceId, SortId, Term, TransitionId};

use super::random::Tape;

struct Protocol<'t> {
    tape: &'t mut Tape,
    net: NetBuilder,
    /// The process that moves, and another.
    x: Term,
    y: Term,
    locks: Vec<PlaceId>,
    baton: PlaceId,
    /// Who waits for whom.
    messages: PlaceId,
    is_extended: bool,
    transitions: usize,
}

/// A state of a process, with what it holds there.
#[derive(Clone, Copy)]
struct Phase {
    place: PlaceId,
    lock: Option<usize>,
    has_sent: bool,
}

fn dot() -> Term {
    Term::Constant(SortId::DOT, 0)
}

pub fn net(tape: &mut Tape) -> Net {
    let (mut net, size) = (NetBuilder::new("protocol"), tape.pick(&[2, 1, 3, 3, 4]));
    let sort = net.enumeration("C", (0..size).map(|value| format!("c{value}"))).unwrap();
    let pairs = net.product("CC", &[sort, sort]).unwrap();
    let [x, y] = ["x", "y"].map(|name| net.variable(name, sort).into());
    let locks: Vec<_> =
        (0..2).map(|index| net.place(&format!("Lock{index}"), SortId::DOT).unwrap()).collect();
    locks.iter().for_each(|&lock| net.marking(lock, dot().times(tape.pick(&[1, 1, 2]))).unwrap());
    let (baton, messages) = (net.place("Baton", sort).unwrap(), net.place("Sent", pairs).unwrap());
    net.marking(baton, if tape.percent(15) { Term::Constant(sort, 0) } else { Term::All(sort) })
        .unwrap();
    let is_extended = tape.percent(25);
    let mut protocol =
        Protocol { tape, net, x, y, locks, baton, messages, is_extended, transitions: 0 };
    let kinds = match size {
        1 => 3,
        2 => 1 + protocol.tape.below(2),
        _ => 1,
    };
    (0..kinds).for_each(|kind| protocol.process(kind, sort));
    protocol.net.finish()
}

impl Protocol<'_> {
    fn process(&mut self, kind: usize, sort: SortId) {
        let mut phases = Vec::new();
        for index in 0..2 + self.tape.below(3) {
            phases.push(Phase {
                place: self.net.place(&format!("P{kind}_{index}"), sort).unwrap(),
                lock: (index > 0 && self.tape.percent(45)).then(|| self.tape.below(2)),
                has_sent: index > 0 && self.tape.percent(15),
            });
        }
        self.net.marking(phases[0].place, Term::All(sort)).unwrap();
        let steps = phases.len() - usize::from(self.tape.percent(15));
        (0..steps).for_each(|index| {
            self.step(phases[index], phases[(index + 1) % phases.len()], &phases)
        });
        for _ in 0..self.tape.below(3) {
            let (from, to) = (self.tape.pick(&phases), self.tape.pick(&phases));
            self.step(from, to, &phases);
        }
    }

    fn step(&mut self, from: Phase, to: Phase, phases: &[Phase]) {
        let id = self.net.transition(&format!("T{}", self.transitions)).unwrap();
        let (x, y) = (self.x.clone(), self.y.clone());
        self.transitions += 1;
        self.moves(id, from.place, x.clone(), to.place, x.clone());
        if from.lock != to.lock {
            to.lock.iter().for_each(|&lock| self.net.input(id, self.locks[lock], dot()).unwrap());
            from.lock
                .iter()
                .for_each(|&lock| self.net.output(id, self.locks[lock], dot()).unwrap());
        }
        let message = Term::Tuple(vec![x.clone(), y.clone()]);
        match (from.has_sent, to.has_sent) {
            (false, true) => self.net.output(id, self.messages, message).unwrap(),
            (true, false) => self.net.input(id, self.messages, message).unwrap(),
            _ => {}
        }
        match self.tape.below(14) {
            13 => self.moves(id, self.baton, x.clone(), self.baton, x.successor()),
            12 => self.moves(id, self.baton, x, self.baton, y),
            10 | 11 => {
                let seen = self.tape.pick(phases).place;
                self.moves(id, seen, y.clone(), seen, y.clone());
                self.net.guard(id, x.is(Comparison::NotEqual, y)).unwrap();
            }
            _ => {}
        }
        if self.is_extended {
            self.net.priority(id, self.tape.pick(&[0, 0, 0, 0, 1]));
            if self.tape.percent(25) {
                self.net
                    .total_inhibitor(
                        id,
                        self.tape.pick(&phases[1..]).place,
                        self.tape.pick(&[1, 2]),
                    )
                    .unwrap();
            }
        }
    }

    fn moves(&mut self, id: TransitionId, from: PlaceId, taken: Term, to: PlaceId, given: Term) {
        self.net.input(id, from, taken).unwrap();
        self.net.output(id, to, given).unwrap();
    }
}
