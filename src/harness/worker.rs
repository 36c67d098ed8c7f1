//! One thread of a campaign: it takes runs of case numbers, and judges every subject on them.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use lamcheck_search::{Case, Exclusion, Kind};
use lamcheck_spec::{Rule, deep};

use super::batches::Batches;
use super::minimise::{Found, Retester, is_time_out};
use super::monitor::Monitor;
use super::plan::{Plan, Source, Stream};
use super::subject::{Mode, Session, Subject};
use super::tally::Tally;
use super::{apply, cutoff, hangs};
use crate::error::Error;
use crate::records::verdict::{Failure, Verdict};

/// How long after `--time` the terms that are under way may still be answered.
const GRACE: Duration = Duration::from_millis(800);

/// A subject, with its place in a campaign.
pub(super) struct Target<'a> {
    pub subject: &'a dyn Subject,
    /// Which of the campaign's streams its cases come from.
    pub stream: usize,
    /// Cases from this one on are of no interest: it has failed by then.
    pub end: Arc<AtomicU64>,
    /// Until it has been asked something, not even the end of the time spares it.
    pub was_asked: AtomicBool,
}

impl Target<'_> {
    pub fn transitions(&self) -> &'static [Rule] {
        self.subject
            .evaluator()
            .and_then(|evaluator| evaluator.capabilities().machine)
            .map_or(&[], |machine| machine.transitions())
    }
}

/// What the workers of a campaign share.
pub(super) struct Work<'a> {
    pub plan: &'a Plan,
    pub monitor: &'a Monitor,
    pub streams: Vec<Stream<'a>>,
    pub targets: Vec<Target<'a>>,
    pub next_case: AtomicU64,
}

/// A failure, as a worker found it.
pub(crate) struct Failed {
    /// Counting from 0.
    pub number: u64,
    pub case: Case,
    pub failure: Failure,
    /// For a time-out, the small term that proved it a fault.
    pub(super) shrunk: Option<Found>,
}

/// What came of a run of case numbers.
pub(super) struct Batch {
    pub numbers: Range<u64>,
    /// For each target.
    pub parts: Vec<Part>,
}

pub(super) struct Part {
    pub tally: Tally,
    pub failures: Vec<Failed>,
    /// Why the target can be asked nothing after these.
    pub error: Option<Error>,
}

/// The cases of one stream in one batch.
#[derive(Default)]
struct Drawn {
    cases: Vec<Case>,
    labels: Vec<(u64, Option<Kind>)>,
    excluded: Vec<(u64, Exclusion)>,
}

impl<'a> Work<'a> {
    /// Works until there is nothing left to do.
    pub fn run(&self, results: &Sender<Batch>) {
        let deadline = self.monitor.deadline.filter(|_| self.plan.is_time_strict);
        let deadline = deadline.map(|at| at + GRACE);
        deep(|| cutoff::until(deadline, || self.batches(results)));
    }

    fn batches(&self, results: &Sender<Batch>) {
        let mut sessions: Vec<_> = self.targets.iter().map(|_| None).collect();
        let paces = || self.targets.iter().map(|target| target.subject.pace());
        let largest = match self.plan.source {
            // A user's terms may each take seconds.
            Source::Terms(_) => 1,
            _ => paces().map(|pace| pace.batch as u64).max().unwrap_or(1),
        };
        let mut batches = Batches::new(largest, paces().any(|pace| pace.trial_batch > 1));
        let shards = self.plan.shard.map_or(1, |shard| shard.count);
        loop {
            let (began, length) = (Instant::now(), batches.size * shards);
            let start = self.next_case.fetch_add(length, Relaxed);
            let is_wanted = self.targets.iter().any(|target| self.wants(target, start));
            // Even an empty batch is handed in, as later ones are counted only after it.
            let batch = self.batch(start..start + length, &mut sessions);
            let until = |at: Instant| at.saturating_duration_since(Instant::now());
            let left = self.monitor.deadline.map_or(Duration::MAX, until);
            if results.send(batch).is_err() || !is_wanted || !batches.resize(began.elapsed(), left)
            {
                return;
            }
        }
    }

    fn wants(&self, target: &Target<'_>, number: u64) -> bool {
        let has_time = match target.was_asked.load(Relaxed) {
            true => !self.monitor.is_search_over(),
            false => !cutoff::is_interrupted() && !cutoff::is_past(),
        };
        has_time
            && number
                < target
                    .end
                    .load(Relaxed)
                    .min(self.streams[target.stream].len())
    }

    fn batch(&self, numbers: Range<u64>, sessions: &mut [Option<Box<dyn Session + 'a>>]) -> Batch {
        let mut drawn: Vec<Option<Drawn>> = self.streams.iter().map(|_| None).collect();
        let mut parts = Vec::with_capacity(self.targets.len());
        for (target, session) in self.targets.iter().zip(sessions) {
            let mut part = Part {
                tally: Tally::new(target.transitions()),
                failures: Vec::new(),
                error: None,
            };
            if self.wants(target, numbers.start) {
                let drawn = drawn[target.stream]
                    .get_or_insert_with(|| self.draw(&self.streams[target.stream], &numbers));
                let judge = || self.judge(target, session, drawn, &mut part);
                match cutoff::while_wanted(numbers.start, &target.end, judge) {
                    Ok(()) => {}
                    Err(_) if target.end.load(Relaxed) < numbers.start => {}
                    // Outside programs are killed if they are slow to heed an interruption.
                    Err(_) if cutoff::is_interrupted() => {}
                    Err(_) if cutoff::is_past() => part.tally.cut_off(),
                    Err(error) => {
                        target.end.fetch_min(numbers.end, Relaxed);
                        part.error = Some(error);
                    }
                }
            }
            parts.push(part);
        }
        Batch { numbers, parts }
    }

    fn draw(&self, stream: &Stream<'_>, numbers: &Range<u64>) -> Drawn {
        let mut drawn = Drawn::default();
        let numbers = numbers.start..numbers.end.min(stream.len());
        for number in numbers.filter(|&number| self.plan.owns(number)) {
            match stream.draw(number) {
                Some(Ok((kind, case))) => {
                    drawn.cases.push(case);
                    drawn.labels.push((number, kind));
                }
                Some(Err(why)) => drawn.excluded.push((number, why)),
                None => break,
            }
        }
        drawn
    }

    fn judge(
        &self,
        target: &Target<'a>,
        session: &mut Option<Box<dyn Session + 'a>>,
        drawn: &Drawn,
        part: &mut Part,
    ) -> Result<(), Error> {
        let session = match session {
            Some(session) => session,
            None => session.insert(target.subject.open()?),
        };
        let mut tester = Retester {
            subject: target.subject,
            session: session.as_mut(),
            domain: self.streams[target.stream].domain,
            monitor: self.monitor,
        };
        let mode = self.plan.mode();
        let stops = !self.plan.keep_going && self.plan.known.is_empty();
        let (mut done, mut last) = (0, u64::MAX);
        'cases: while done < drawn.cases.len() && self.wants(target, drawn.labels[done].0) {
            let cases = &drawn.cases[done..];
            let mut verdicts = tester.session.judge(cases, mode)?;
            target.was_asked.store(true, Relaxed);
            let applied = match mode.is_search() {
                true => apply_hidden(&mut tester, cases, &mut verdicts, mode)?,
                false => Vec::new(),
            };
            for (place, (case, mut verdict)) in cases.iter().zip(verdicts).enumerate() {
                let (number, kind) = drawn.labels[done];
                done += 1;
                let applied = applied.iter().find(|(own, _)| *own == place);
                let (tried, mut shrunk) = (applied.map_or(case, |(_, case)| case), None);
                if let (Some(failure), Some(timing)) = (verdict.failure(), target.subject.timing())
                    && is_time_out(target.subject, failure)
                {
                    (verdict, shrunk) =
                        hangs::inquire(&mut tester, timing, (tried, failure), mode)?;
                }
                part.tally.record(kind, case, &verdict);
                let Some(failure) = verdict.failure() else {
                    continue;
                };
                part.failures.push(Failed {
                    number,
                    case: tried.clone(),
                    failure: failure.clone(),
                    shrunk,
                });
                if stops {
                    target.end.fetch_min(number, Relaxed);
                    last = number;
                    break 'cases;
                }
            }
        }
        let reached = drawn.excluded.iter().filter(|(number, _)| *number < last);
        reached.for_each(|&(_, why)| part.tally.exclude(why));
        Ok(())
    }
}

/// Applies each function that was hidden to arguments, and amends its verdict by what comes out.
/// Gives the applications that failed, each with the place of its case.
fn apply_hidden(
    tester: &mut Retester<'_>,
    cases: &[Case],
    verdicts: &mut [Verdict],
    mode: Mode,
) -> Result<Vec<(usize, Case)>, Error> {
    let hidden = (0..verdicts.len()).filter(|&place| verdicts[place].opaque);
    let applied = |place: usize| Some((place, apply::applied(&cases[place], tester.domain)?));
    let (places, applications): (Vec<usize>, Vec<Case>) = hidden.filter_map(applied).unzip();
    let (mut done, mut failed) = (0, Vec::new());
    while done < applications.len() && !cutoff::is_interrupted() {
        let outcomes = match tester.session.judge(&applications[done..], mode) {
            // The verdicts so far still stand.
            Err(_) if cutoff::is_past() => break,
            outcomes => outcomes?,
        };
        for outcome in outcomes {
            let (place, application) = (places[done], &applications[done]);
            done += 1;
            verdicts[place].applied = outcome.not_held.is_none();
            if let Some(failure) = outcome.failure() {
                // The rest may each take a time-out too, until this one has been looked into.
                let is_last = is_time_out(tester.subject, failure);
                failed.push((place, application.clone()));
                verdicts[place] = outcome;
                if is_last {
                    return Ok(failed);
                }
            }
        }
    }
    Ok(failed)
}
