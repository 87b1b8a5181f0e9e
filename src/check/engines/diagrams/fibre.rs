//! One order's work, on a thread that runs only while the engine waits for it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use rustc_hash::FxHashMap;

use super::assignment::{Answer, Assignment};
use super::checker::Checker;
use crate::budget::Cancel;
use crate::check::model::Model;
use crate::mdd::{Halt, Order, Pace, Space};
use crate::system::plain::PlainNet;
use crate::tuning::{FIRST_TURN, STACK_BYTES, STACK_BYTES_A_LEVEL};

pub(super) struct Fibre {
    requests: Sender<Request>,
    outcomes: Receiver<Outcome>,
    pub work: u64,
    pub progress: f64,
}

struct Request {
    open: Vec<Assignment>,
    steps: u64,
    cancel: Cancel,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub steps: u64,
    pub answers: Vec<Answer>,
    pub halt: Option<Halt>,
    progress: f64,
}

/// The thread's end of the channels.
struct Link {
    requests: Receiver<Request>,
    outcomes: Sender<Outcome>,
    request: Request,
    outcome: Outcome,
    /// The assignment at hand, and the steps after which another has its turn.
    current: Option<(Assignment, u64)>,
}

impl Fibre {
    /// `None` if there is no room for its stack.
    pub fn start(
        order: Order,
        net: &Arc<PlainNet>,
        products: Option<Vec<Range<usize>>>,
        model: &Model<'_>,
    ) -> Option<Self> {
        let ((requests, received), (sent, outcomes)) = (mpsc::channel(), mpsc::channel());
        let (net, memory, drawn_places) =
            (Arc::clone(net), model.memory.clone(), model.net.drawn_places().count());
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES + STACK_BYTES_A_LEVEL * order.levels as usize);
        let work = move || {
            let Ok(request) = received.recv() else { return };
            let (outcome, current) = Default::default();
            let link = Link { requests: received, outcomes: sent, request, outcome, current };
            let mut space = Space::new(net, order, link, &memory);
            let Err(halt) = answer_all(&mut space, products.as_deref(), drawn_places);
            let link = space.pace();
            link.outcome.halt = Some(halt);
            _ = link.outcomes.send(std::mem::take(&mut link.outcome));
        };
        thread.spawn(work).ok()?;
        Some(Self { requests, outcomes, work: 0, progress: 0.0 })
    }

    pub fn is_saturated(&self) -> bool {
        self.progress == 1.0
    }

    pub fn resume(&mut self, open: &[Assignment], steps: u64, cancel: &Cancel) -> Outcome {
        _ = self.requests.send(Request { open: open.to_vec(), steps, cancel: cancel.clone() });
        let outcome = self.outcomes.recv().expect("the thread ends only after its last word");
        self.work += outcome.steps;
        self.progress = self.progress.max(outcome.progress);
        outcome
    }
}

/// The assignments take turns, so that a hard one keeps no easy one waiting.
fn answer_all(
    space: &mut Space<Link>,
    products: Option<&[Range<usize>]>,
    drawn_places: usize,
) -> Result<std::convert::Infallible, Halt> {
    space.prepare(products)?;
    let (mut reachable, mut turns) = ([space.reachable()?], FxHashMap::<_, u64>::default());
    space.pace().outcome.progress = 1.0;
    loop {
        space.tidy(&mut reachable);
        let link = space.pace();
        let Some(assignment) = link.request.open.iter().min_by_key(|&it| turns.get(it)).cloned()
        else {
            link.pause()?;
            continue;
        };
        let turn =
            turns.entry(assignment.clone()).and_modify(|turn| *turn *= 4).or_insert(4 * FIRST_TURN);
        link.current = Some((assignment.clone(), *turn));
        let mut answer = Answer { assignment, finding: None, events: None };
        match answer.find(&mut Checker::new(space, reachable[0]), drawn_places) {
            Err(Halt::Postponed) => continue,
            Err(Halt::Abandoned) => return Err(Halt::Abandoned),
            Ok(()) | Err(Halt::Memory | Halt::Overflow) => {}
        }
        let link = space.pace();
        link.request.open.retain(|other| *other != answer.assignment);
        link.outcome.answers.push(answer);
    }
}

impl Link {
    fn pause(&mut self) -> Result<(), Halt> {
        self.outcomes.send(std::mem::take(&mut self.outcome)).or(Err(Halt::Abandoned))?;
        self.request = self.requests.recv().or(Err(Halt::Abandoned))?;
        Ok(())
    }
}

impl Pace for Link {
    fn account(&mut self, steps: u64, progress: f64) -> Result<(), Halt> {
        (self.outcome.steps, self.outcome.progress) = (self.outcome.steps + steps, progress);
        if self.outcome.steps >= self.request.steps || self.request.cancel.is_cancelled() {
            self.pause()?;
        }
        let Some((assignment, left)) = &mut self.current else { return Ok(()) };
        *left = left.saturating_sub(steps);
        let is_due =
            *left == 0 && self.request.open.len() > 1 || !self.request.open.contains(assignment);
        if is_due { Err(Halt::Postponed) } else { Ok(()) }
    }
}
