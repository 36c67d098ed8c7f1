//! Running a plan. Workers finish their batches in any order, and the batches are counted in the
//! order of their cases, so that the number of workers changes nothing.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;

use super::cutoff;
use super::monitor::Monitor;
use super::plan::{Plan, Stream};
use super::subject::Subject;
use super::tally::Tally;
pub(crate) use super::worker::Failed;
use super::worker::{Batch, Part, Target, Work};
use crate::error::Error;
use crate::records::EvaluatorResult;

/// Is told of a campaign as it runs. Subjects go by their places in the list. An error ends the
/// campaign for that subject alone.
pub(crate) trait Observer {
    /// Comes before the subject's first case.
    fn begin(&mut self, _subject: usize) -> Result<(), Error> {
        Ok(())
    }

    /// Some failures of a subject. They come in the order of their cases.
    fn failed(&mut self, subject: usize, failures: Vec<Failed>) -> Result<Outcome, Error>;
}

/// What an observer made of some failures.
#[derive(Default)]
pub(crate) struct Outcome {
    /// How many of them were known, and so do not count.
    pub known: u64,
    /// Whether it wants no more of this subject.
    pub is_done: bool,
}

/// What has been counted for one subject.
struct Account {
    tally: Tally,
    is_closed: bool,
    error: Option<Error>,
}

/// Judges `subjects` on the cases of `plan`, until those or the time end, or Ctrl-C.
pub(crate) fn run(
    plan: &Plan,
    subjects: &[&dyn Subject],
    observer: &mut dyn Observer,
    monitor: &Monitor,
) -> Result<Vec<EvaluatorResult>, Error> {
    let work = prepare(plan, subjects, monitor);
    let mut accounts = Vec::new();
    for (subject, target) in work.targets.iter().enumerate() {
        let mut account = Account {
            tally: Tally::new(target.transitions()),
            is_closed: false,
            error: None,
        };
        if let Err(error) = observer.begin(subject) {
            account.close(target, Some(error));
        }
        accounts.push(account);
    }
    let (sender, batches) = mpsc::channel();
    thread::scope(|scope| {
        for _ in 0..plan.jobs.get() {
            let (work, sender) = (&work, sender.clone());
            // Those that did start end when they find that nobody takes their batches.
            let started = thread::Builder::new().spawn_scoped(scope, move || work.run(&sender));
            started
                .map_err(|it| Error::new(format!("cannot start {} threads: {it}", plan.jobs)))?;
        }
        drop(sender);
        count(&work, batches, &mut accounts, observer);
        Ok::<(), Error>(())
    })?;
    let result = |(target, account): (&Target<'_>, Account)| {
        let profile = target.subject.profile();
        let features = plan.domain(profile).features;
        EvaluatorResult {
            evaluator: profile.name.clone(),
            strategy: profile.strategy.to_string(),
            claims: Some(profile.into()),
            missing: None,
            rejections: Vec::new(),
            stream: target.stream,
            counts: account.tally.counts(target.transitions(), features),
            error: account.error.map(|error| error.to_string()),
            verdict: None,
            notes: Vec::new(),
        }
    };
    Ok(work.targets.iter().zip(accounts).map(result).collect())
}

/// Subjects that accept the same terms share a stream, and so each run of the oracle.
fn prepare<'a>(plan: &'a Plan, subjects: &[&'a dyn Subject], monitor: &'a Monitor) -> Work<'a> {
    let mut streams: Vec<Stream<'_>> = Vec::new();
    let enter = |&subject: &&'a dyn Subject| {
        let domain = plan.domain(subject.profile());
        let stream = streams
            .iter()
            .position(|stream| stream.domain == domain)
            .unwrap_or_else(|| {
                streams.push(plan.stream(domain));
                streams.len() - 1
            });
        Target {
            subject,
            stream,
            end: AtomicU64::new(u64::MAX).into(),
            was_asked: AtomicBool::new(false),
        }
    };
    let targets = subjects.iter().map(enter).collect();
    Work {
        plan,
        monitor,
        streams,
        targets,
        next_case: AtomicU64::new(0),
    }
}

fn count(
    work: &Work<'_>,
    batches: mpsc::Receiver<Batch>,
    accounts: &mut [Account],
    observer: &mut dyn Observer,
) {
    let total = work.streams.iter().map(Stream::len).max();
    let total = total.filter(|&total| total < u64::MAX);
    work.monitor.status().total = total;
    let (mut early, mut done) = (BTreeMap::new(), 0);
    for batch in batches {
        early.insert(batch.numbers.start, batch);
        while let Some(Batch { numbers, parts }) = early.remove(&done) {
            for (subject, part) in parts.into_iter().enumerate() {
                if !accounts[subject].is_closed {
                    accounts[subject].enter(work, subject, part, observer);
                }
            }
            done = numbers.end;
            work.monitor.status().done = done.min(total.unwrap_or(done));
        }
    }
}

impl Account {
    fn enter(&mut self, work: &Work<'_>, subject: usize, part: Part, observer: &mut dyn Observer) {
        let target = &work.targets[subject];
        self.tally.absorb(part.tally);
        if !part.failures.is_empty() {
            work.monitor.status().failures += part.failures.len() as u64;
            match observer.failed(subject, part.failures) {
                Ok(outcome) => {
                    self.tally.excuse(outcome.known);
                    if outcome.is_done {
                        return self.close(target, None);
                    }
                }
                Err(error) => return self.close(target, Some(error)),
            }
        }
        if part.error.is_some() {
            self.close(target, part.error);
        }
    }

    fn close(&mut self, target: &Target<'_>, error: Option<Error>) {
        target.end.store(0, Relaxed);
        self.is_closed = true;
        self.error = error.filter(|_| !cutoff::is_interrupted());
    }
}
