//! Evaluators that are other programs.

mod adapter;
mod claims;
mod process;
mod protocol;
mod remote;
pub(crate) mod shell;

use std::time::Duration;

use lamcheck_spec::{Halt, Profile};

use crate::error::Error;
use crate::harness::answer::{Answer, Question};
use crate::harness::subject::{Mode, Translator};
pub(crate) use {
    adapter::{Adapter, Commands, read_adapter, shipped_adapter, shipped_adapters, shipped_names},
    process::kill_all,
    protocol::{Protocol, read_answer, read_greeting},
    remote::Remote,
};

/// A program that evaluates terms. It only reports what happened: the harness judges.
pub(crate) trait Program: Send + Sync {
    fn profile(&self) -> &Profile;

    /// A connection for one worker. Dropping it ends every process that it started.
    fn connect(&self) -> Result<Box<dyn Connection + '_>, Error>;

    /// If each call of [`Connection::ask`] starts a process, the most terms that one of those takes.
    fn batch(&self) -> Option<usize>;

    /// How long it takes to start and answer a trivial term, if that is known.
    fn start_up(&self) -> Option<Duration> {
        None
    }

    fn translator(&self) -> Option<&dyn Translator> {
        None
    }
}

pub(crate) trait Connection {
    /// Answers to the first of `questions`, in order: at least one, and all of them unless the last
    /// answer is a crash or a time-out. `timeout` is for each term. After a crash or a time-out, the
    /// next call starts the program afresh. An `Err` ends the whole run.
    fn ask(
        &mut self,
        questions: &[Question<'_>],
        timeout: Duration,
        mode: Mode,
    ) -> Result<Vec<Answer>, Error>;

    /// Has the next call of [`ask`](Self::ask) start the program afresh.
    fn reset(&mut self);
}

fn halted(halt: impl Into<Halt>) -> Answer {
    Answer::Returned {
        outcome: Err(halt.into()),
        betas: None,
        decoded: false,
    }
}

/// Whether the last answer is a crash or a time-out, after which nothing more is asked.
fn is_cut_short(answers: &[Answer]) -> bool {
    matches!(answers.last(), Some(Answer::Crashed(_) | Answer::TimedOut))
}
