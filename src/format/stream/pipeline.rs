//! Does tasks on several threads and consumes their results in order, in bounded memory.
//!
//! No thread is set aside to consume. Whichever finishes the result that is due consumes it, and
//! all those that are ready after it, while the others go on producing.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How many results for each thread may wait to be consumed.
const RESULTS_PER_THREAD: usize = 3;

struct Pipeline<Tasks, Consume, Output> {
    state: Mutex<State<Tasks, Consume, Output>>,
    has_room: Condvar,
    window: usize,
}

struct State<Tasks, Consume, Output> {
    tasks: Tasks,
    /// Absent while a thread is consuming.
    consume: Option<Consume>,
    started: usize,
    consumed: usize,
    ready: BTreeMap<usize, Output>,
    spare: Vec<Output>,
    failure: Option<io::Error>,
}

/// Each thread calls `worker` once, for a function that overwrites an old result with a new one.
pub(super) fn in_order<Task, Output, Produce>(
    threads: usize,
    tasks: impl Iterator<Item = Task> + Send,
    worker: impl Fn() -> Produce + Sync,
    consume: impl FnMut(&mut Output) -> io::Result<()> + Send,
) -> io::Result<()>
where
    Output: Default + Send,
    Produce: FnMut(Task, &mut Output),
{
    let (consume, ready, spare) = (Some(consume), BTreeMap::new(), Vec::new());
    let state = Mutex::new(State {
        tasks: tasks.fuse(),
        consume,
        started: 0,
        consumed: 0,
        ready,
        spare,
        failure: None,
    });
    let pipeline =
        Pipeline { state, has_room: Condvar::new(), window: threads * RESULTS_PER_THREAD };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no thread to spare, the others do the work.
            _ = std::thread::Builder::new().spawn_scoped(scope, || pipeline.work(worker()));
        }
        pipeline.work(worker());
    });
    pipeline.lock().failure.take().map_or(Ok(()), Err)
}

impl<Tasks, Consume, Output> Pipeline<Tasks, Consume, Output> {
    fn lock(&self) -> MutexGuard<'_, State<Tasks, Consume, Output>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, mut produce: impl FnMut(Tasks::Item, &mut Output))
    where
        Tasks: Iterator,
        Consume: FnMut(&mut Output) -> io::Result<()>,
        Output: Default,
    {
        let _wake_the_others = OnExit(self);
        loop {
            let is_full = |state: &mut State<_, _, _>| {
                state.failure.is_none() && state.started - state.consumed >= self.window
            };
            let mut state = self
                .has_room
                .wait_while(self.lock(), is_full)
                .unwrap_or_else(PoisonError::into_inner);
            let Some(task) = state.tasks.next().filter(|_| state.failure.is_none()) else { return };
            let (index, mut output) = (state.started, state.spare.pop().unwrap_or_default());
            state.started += 1;
            drop(state);
            produce(task, &mut output);
            self.deliver(index, output);
        }
    }

    fn deliver(&self, index: usize, output: Output)
    where
        Consume: FnMut(&mut Output) -> io::Result<()>,
    {
        let mut state = self.lock();
        state.ready.insert(index, output);
        let Some(mut consume) = state.consume.take() else { return };
        for due in state.consumed.. {
            let Some(mut output) = state.ready.remove(&due) else { break };
            drop(state);
            let outcome = consume(&mut output);
            state = self.lock();
            if let Err(error) = outcome {
                state.failure = Some(error);
                return;
            }
            state.consumed += 1;
            state.spare.push(output);
            // Waking a thread costs the consumer time, so it waits until there is work for a while.
            if state.started - state.consumed <= self.window / 2 {
                self.has_room.notify_all();
            }
        }
        state.consume = Some(consume);
        self.has_room.notify_all();
    }
}

/// Keeps the other threads from waiting for one that has failed or panicked.
struct OnExit<'p, Tasks, Consume, Output>(&'p Pipeline<Tasks, Consume, Output>);

impl<Tasks, Consume, Output> Drop for OnExit<'_, Tasks, Consume, Output> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.lock().failure = Some(io::Error::other("a thread panicked"));
        }
        self.0.has_room.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use proptest::prelude::*;

    use super::*;

    fn copy(task: usize, output: &mut usize) {
        *output = task;
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(40))]

        #[test]
        fn results_come_in_order_and_few_wait(
            threads in 1..6usize,
            delays in prop::collection::vec(0..20u8, 0..100),
        ) {
            let (started, mut consumed) = (AtomicUsize::new(0), Vec::new());
            let produce = |task: usize, output: &mut usize| {
                started.fetch_add(1, SeqCst);
                (0..delays[task]).for_each(|_| std::thread::yield_now());
                *output = task;
            };
            let consume = |&mut output: &mut usize| {
                assert!(started.load(SeqCst) <= consumed.len() + threads * RESULTS_PER_THREAD);
                consumed.push(output);
                Ok(())
            };
            in_order(threads, 0..delays.len(), || produce, consume).unwrap();
            prop_assert!(consumed.into_iter().eq(0..delays.len()));
        }
    }

    #[test]
    fn a_failure_ends_endless_work() {
        let mut last = 0;
        let consume = |&mut output: &mut usize| {
            last = output;
            if output == 50 { Err(io::Error::other("full")) } else { Ok(()) }
        };
        assert_eq!(in_order(4, 0.., || copy, consume).unwrap_err().to_string(), "full");
        assert_eq!(last, 50);
    }

    #[test]
    #[should_panic]
    fn a_panic_leaves_no_thread_waiting() {
        let produce = |task: usize, _: &mut ()| assert_ne!(task, 50);
        _ = in_order(4, 0.., || produce, |()| Ok(()));
    }
}
