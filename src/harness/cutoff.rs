//! Giving up on a wait: for Ctrl-C, when a thread's time is up, and when its cases no longer matter.
//!
//! The deadline belongs to the thread, so that it reaches every wait for an evaluator, however far
//! down that is. A wait that is cut off ends in an error, and never in a verdict.

use std::cell::{Cell, RefCell};
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::Error;

/// How often a thread that waits for another looks at the clock.
const TICK: Duration = Duration::from_millis(50);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    /// The first case that this thread is at work on, and the one from which none is wanted.
    static CASES: RefCell<Option<(u64, Arc<AtomicU64>)>> = const { RefCell::new(None) };
}

/// Has every campaign end with what it has found so far.
#[cfg(feature = "cli")]
pub(crate) fn interrupt() {
    INTERRUPTED.store(true, Relaxed);
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

/// Runs `work`, whose waits end at `deadline` in place of any earlier one.
pub(super) fn until<T>(deadline: Option<Instant>, work: impl FnOnce() -> T) -> T {
    let outer = DEADLINE.replace(deadline);
    let result = work();
    DEADLINE.set(outer);
    result
}

/// Runs `work` on the cases from `first` on. Its waits end once another thread lowers `end` past them.
pub(super) fn while_wanted<T>(first: u64, end: &Arc<AtomicU64>, work: impl FnOnce() -> T) -> T {
    CASES.set(Some((first, Arc::clone(end))));
    let result = work();
    CASES.set(None);
    result
}

/// Whether this thread's deadline has passed, or its cases are no longer wanted.
pub(crate) fn is_past() -> bool {
    let is_unwanted = |(first, end): &(u64, Arc<AtomicU64>)| end.load(Relaxed) < *first;
    DEADLINE.get().is_some_and(|at| Instant::now() >= at)
        || CASES.with_borrow(|cases| cases.as_ref().is_some_and(is_unwanted))
}

pub(crate) fn error() -> Error {
    Error::new("the time ran out")
}

/// Does long `work` on a thread that is left behind if the wait is cut off.
pub(super) fn detached<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Error> {
    let (sender, receiver) = mpsc::channel();
    let worker = thread::Builder::new().spawn(move || sender.send(work()).is_ok());
    let worker = worker.map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) if is_past() || is_interrupted() => return Err(error()),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}
