//! One order's work, on a thread that runs only while the engine waits for it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use rustc_hash::FxHashMap;

use super::assignment::{Answer, Assignment};
use super::checker::Checker;
use crate::budget::Cancel;
use crate::check::model::Model;
use crate::mdd::{Halt, Pace, Recipe, Space};
use crate::system::Memory;
use crate::system::plain::PlainNet;
use crate::tuning::{FIRST_TURN, LEAST_GARBAGE_BYTES, STACK_BYTES, STACK_BYTES_A_LEVEL};

pub(super) struct Fibre {
    orders: Sender<Order>,
    outcomes: Receiver<Outcome>,
    pub work: u64,
    pub progress: f64,
}

struct Order {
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
    orders: Receiver<Order>,
    outcomes: Sender<Outcome>,
    order: Order,
    outcome: Outcome,
    /// The assignment at hand, and the steps after which another has its turn.
    current: Option<(Assignment, u64)>,
}

impl Fibre {
    /// `None` if there is no room for its stack.
    pub fn start(recipe: Recipe, net: &Arc<PlainNet>, model: &Model<'_>) -> Option<Self> {
        let ((orders, received), (sent, outcomes)) = (mpsc::channel(), mpsc::channel());
        let (net, memory, drawn_places) =
            (Arc::clone(net), model.memory.clone(), model.net.drawn_places().count());
        let garbage = LEAST_GARBAGE_BYTES.min(memory.all() / 8) as usize;
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES + STACK_BYTES_A_LEVEL * net.initial.len());
        let work = move || {
            let Ok(order) = received.recv() else { return };
            serve(
                &recipe,
                net,
                drawn_places,
                &memory,
                garbage,
                Link {
                    orders: received,
                    outcomes: sent,
                    order,
                    outcome: Outcome::default(),
                    current: None,
                },
            );
        };
        thread.spawn(work).ok().map(|_| Self { orders, outcomes, work: 0, progress: 0.0 })
    }

    pub fn is_saturated(&self) -> bool {
        self.progress == 1.0
    }

    pub fn resume(&mut self, open: &[Assignment], steps: u64, cancel: &Cancel) -> Outcome {
        _ = self.orders.send(Order { open: open.to_vec(), steps, cancel: cancel.clone() });
        let outcome = self.outcomes.recv().expect("the thread ends only after its last word");
        (self.work, self.progress) =
            (self.work + outcome.steps, outcome.progress.max(self.progress));
        outcome
    }
}

fn serve(
    recipe: &Recipe,
    net: Arc<PlainNet>,
    drawn_places: usize,
    memory: &Memory,
    garbage: usize,
    mut link: Link,
) {
    let (order, steps) = recipe.order(&net);
    if link.account(steps, 0.0).is_err() {
        return;
    }
    let mut space = Space::new(net, order, link, memory, garbage);
    let Err(halt) = answer_all(&mut space, drawn_places);
    let link = space.pace();
    _ = link.outcomes.send(Outcome { halt: Some(halt), ..std::mem::take(&mut link.outcome) });
}

/// The assignments take turns, so that a hard one keeps no easy one waiting.
fn answer_all(
    space: &mut Space<Link>,
    drawn_places: usize,
) -> Result<std::convert::Infallible, Halt> {
    let (mut reachable, mut turns) = ([space.reachable()?], FxHashMap::<_, u64>::default());
    space.pace().outcome.progress = 1.0;
    loop {
        space.tidy(&mut reachable);
        let link = space.pace();
        let Some(assignment) = link.order.open.iter().min_by_key(|&it| turns.get(it)).cloned()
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
        link.order.open.retain(|other| *other != answer.assignment);
        link.outcome.answers.push(answer);
    }
}

impl Link {
    fn pause(&mut self) -> Result<(), Halt> {
        self.outcomes.send(std::mem::take(&mut self.outcome)).or(Err(Halt::Abandoned))?;
        self.order = self.orders.recv().or(Err(Halt::Abandoned))?;
        Ok(())
    }
}

impl Pace for Link {
    fn account(&mut self, steps: u64, progress: f64) -> Result<(), Halt> {
        (self.outcome.steps, self.outcome.progress) = (self.outcome.steps + steps, progress);
        if self.outcome.steps >= self.order.steps || self.order.cancel.is_cancelled() {
            self.pause()?;
        }
        let Some((assignment, left)) = &mut self.current else { return Ok(()) };
        *left = left.saturating_sub(steps);
        let is_due =
            *left == 0 && self.order.open.len() > 1 || !self.order.open.contains(assignment);
        if is_due { Err(Halt::Postponed) } else { Ok(()) }
    }
}
