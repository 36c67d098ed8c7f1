//! Turning a campaign's failures into counterexamples: told apart, shrunk, explained and saved.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};

use lamcheck_oracle::Budget;
use lamcheck_search::{Domain, Symptom};
use lamcheck_spec::tree::{self, Variables};
use serde_json::value::RawValue;

use super::campaign::{Failed, Observer, Outcome};
use super::causes::{Owner, Suspect};
use super::explain::explain;
use super::minimise::{Found, Retester, found};
use super::monitor::Monitor;
use super::pattern::Pattern;
use super::plan::Plan;
use super::subject::{Origin, Session, Subject};
use super::triage::{self, Ruling, Triage};
use super::{claims, cutoff, store};
use crate::error::Error;
use crate::records::{
    Counterexample, EvaluatorResult, Known, LISTED_OCCURRENCES, Occurrence, Report, Theorem,
};
use crate::text::one_line;

/// What is done with a failure.
#[derive(Clone, Copy)]
pub(crate) enum OnFailure<'a> {
    /// Shrink it, and save it in this folder if there is one.
    Shrink(Option<&'a Path>),
    /// Report it as it is. Each case came from the file at its place in the list.
    Replay(&'a [PathBuf]),
}

pub(crate) struct Findings<'a> {
    sessions: Vec<Option<Box<dyn Session + 'a>>>,
    books: Vec<Book<'a>>,
}

/// All that has been found about one subject.
struct Book<'a> {
    plan: &'a Plan,
    monitor: &'a Monitor,
    on_failure: OnFailure<'a>,
    subject: &'a dyn Subject,
    /// Whether other subjects need their share of the time for shrinking.
    has_company: bool,
    triage: Triage,
    /// Failures that are not shrunk cannot be told apart, so each theorem has one finding of them.
    unshrunk: HashMap<Theorem, usize>,
    found: Vec<Counterexample>,
    known: Vec<Known>,
    /// Counterexamples that could not be saved. They are still reported.
    warnings: Vec<String>,
}

impl<'a> Findings<'a> {
    pub fn new(
        plan: &'a Plan,
        subjects: &[&'a dyn Subject],
        on_failure: OnFailure<'a>,
        monitor: &'a Monitor,
    ) -> Self {
        let book = |&subject| Book {
            plan,
            monitor,
            on_failure,
            subject,
            has_company: subjects.len() > 1,
            triage: Triage::default(),
            unshrunk: HashMap::new(),
            found: Vec::new(),
            known: Vec::new(),
            warnings: Vec::new(),
        };
        Self {
            sessions: subjects.iter().map(|_| None).collect(),
            books: subjects.iter().map(book).collect(),
        }
    }

    /// The report of the campaign that gave `results`.
    pub fn report(self, plan: &Plan, results: Vec<EvaluatorResult>) -> Report {
        let mut report = plan.report(results);
        for book in self.books {
            report.counterexamples.extend(book.found);
            report.known.extend(book.known);
            report.warnings.extend(book.warnings);
        }
        report.interrupted = cutoff::is_interrupted();
        report
    }

    /// Does `work` on the book of a subject, with that subject to hand.
    fn with<T>(
        &mut self,
        subject: usize,
        work: impl FnOnce(&mut Book<'a>, &mut Retester<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let book = &mut self.books[subject];
        let session = match &mut self.sessions[subject] {
            Some(session) => session,
            none => none.insert(book.subject.open()?),
        };
        let mut tester = Retester {
            subject: book.subject,
            session: session.as_mut(),
            domain: book.plan.domain(book.subject.profile()),
            monitor: book.monitor,
        };
        work(book, &mut tester)
    }
}

impl Observer for Findings<'_> {
    fn begin(&mut self, subject: usize) -> Result<(), Error> {
        let plan = self.books[subject].plan;
        let names = Vec::from_iter(self.books.iter().map(Book::name));
        for (path, saved) in &plan.known {
            // A file that names none of the evaluators may be from before one was renamed.
            if saved.names(&names[subject]) || !names.iter().any(|name| saved.names(name)) {
                self.with(subject, |book, tester| book.learn(tester, path, saved))?;
            }
        }
        Ok(())
    }

    fn failed(&mut self, subject: usize, failures: Vec<Failed>) -> Result<Outcome, Error> {
        self.with(subject, |book, tester| book.enter(tester, failures))
    }
}

impl Book<'_> {
    fn name(&self) -> String {
        self.subject.profile().name.clone()
    }

    /// Takes the terms of a known counterexample that still fail for causes.
    fn learn(
        &mut self,
        tester: &mut Retester<'_>,
        path: &Path,
        saved: &store::Saved,
    ) -> Result<(), Error> {
        let (mut fails, domain) = (None, Domain::from(self.subject.profile()));
        for term in &saved.terms {
            let Ok(case) = domain.case(term.clone(), Budget::patient(self.plan.fuel)) else {
                continue;
            };
            let failure = tester.afresh(&case)?;
            fails = fails.max(Some(failure.is_some()));
            let Some(failure) = failure else { continue };
            (self.triage.causes).add(Owner::Known(self.known.len()), &failure);
            if let Some(timing) = self.subject.timing()
                && matches!(failure.failure.symptom, Symptom::Hang | Symptom::Runaway)
            {
                timing.hangs_on(term);
            }
        }
        self.known.push(Known {
            file: path.to_string_lossy().into_owned(),
            evaluator: self.name(),
            fails,
            failures: 0,
        });
        Ok(())
    }

    fn enter(
        &mut self,
        tester: &mut Retester<'_>,
        failures: Vec<Failed>,
    ) -> Result<Outcome, Error> {
        let open = |failed: Failed| {
            let occurrence = Occurrence {
                case: failed.number + 1,
                theorem: failed.failure.theorem,
                size: failed.case.term.size(),
            };
            let suspect = Suspect::new(found(failed.case, failed.failure));
            (occurrence, suspect, failed.shrunk)
        };
        let mut pending = VecDeque::from_iter(failures.into_iter().map(open));
        let (mut outcome, mut screened) = (Outcome::default(), 0);
        while !outcome.is_done && !pending.is_empty() {
            if self.triage.causes.0.len() > screened {
                screened = self.triage.causes.0.len();
                let unshrunk = pending.iter_mut().filter(|(.., shrunk)| shrunk.is_none());
                self.screen(tester, unshrunk.map(|(_, suspect, _)| suspect).collect());
            }
            let Some((occurrence, suspect, shrunk)) = pending.pop_front() else {
                break;
            };
            // Each one would leave another thread running.
            let is_runaway = suspect.rest.failure.symptom == Symptom::Runaway;
            let ruling = self.rule(tester, suspect, shrunk)?;
            let is_known = matches!(ruling, Ruling::Old(Owner::Known(_)));
            outcome.known += u64::from(is_known);
            outcome.is_done = !is_known && (!self.plan.keep_going || is_runaway);
            self.record(ruling, occurrence)?;
        }
        Ok(outcome)
    }

    /// These runs are part of the search while that lasts, and after it, of shrinking.
    fn screen(&self, tester: &mut Retester<'_>, mut suspects: Vec<&mut Suspect>) {
        let monitor = self.monitor;
        let turn = (monitor.is_search_over()).then(|| monitor.turn(monitor.share()));
        let has_time = turn.is_none() || monitor.left() > monitor.shrink_time / 2;
        let deadline = turn.as_ref().map(|turn| turn.ends).or(monitor.deadline);
        let screen = || (self.triage.causes).screen(&mut suspects, has_time.then_some(tester));
        cutoff::until(deadline, screen);
    }

    fn rule(
        &mut self,
        tester: &mut Retester<'_>,
        suspect: Suspect,
        shrunk: Option<Found>,
    ) -> Result<Ruling, Error> {
        let tells_apart = self.plan.keep_going || !self.plan.known.is_empty();
        match (self.on_failure, shrunk) {
            (OnFailure::Replay(_), Some(other)) if other.failure.symptom != Symptom::Hang => {
                Ok(Ruling::New(other))
            }
            (OnFailure::Replay(_), _) => Ok(match tester.retry(&suspect.rest)? {
                Some(again) => Ruling::New(again),
                None => Ruling::Flaky(suspect.rest),
            }),
            (_, Some(shrunk)) => Ok(self.triage.recognise(shrunk)),
            _ if tells_apart => self.triage.rule(tester, suspect),
            _ if self.has_company => triage::alone(tester, suspect.rest, self.monitor.share()),
            _ => triage::alone(tester, suspect.rest, self.monitor.left()),
        }
    }

    fn record(&mut self, ruling: Ruling, occurrence: Occurrence) -> Result<(), Error> {
        let (is_shrunk, recurs) = (
            matches!(ruling, Ruling::New(_)),
            !matches!(ruling, Ruling::Flaky(_)),
        );
        let (next, shrinks) = (
            self.found.len(),
            matches!(self.on_failure, OnFailure::Shrink(_)),
        );
        let place = match ruling {
            Ruling::Old(Owner::Known(place)) => {
                self.known[place].failures += 1;
                return Ok(());
            }
            Ruling::Old(Owner::Finding(place)) => place,
            Ruling::New(minimal) | Ruling::Unshrunk(minimal) | Ruling::Flaky(minimal) => {
                let place = match shrinks && !is_shrunk {
                    true => *self.unshrunk.entry(minimal.failure.theorem).or_insert(next),
                    false => next,
                };
                if place == next {
                    let mut found = describe(self.subject, &minimal, recurs, occurrence.case)?;
                    if shrinks && is_shrunk {
                        found.pattern = Pattern::of(&minimal.case.term).words();
                        self.triage.causes.add(Owner::Finding(place), &minimal);
                    }
                    found.file = self.file(&found, &minimal);
                    self.found.push(found);
                }
                place
            }
        };
        let found = &mut self.found[place];
        found.failures += 1;
        if found.occurrences.len() < LISTED_OCCURRENCES {
            found.occurrences.push(occurrence);
        }
        Ok(())
    }

    /// Where a new counterexample is, once it has been saved.
    fn file(&mut self, found: &Counterexample, minimal: &Found) -> Option<String> {
        let path = match self.on_failure {
            OnFailure::Replay(files) => files.get(found.case as usize - 1)?.clone(),
            OnFailure::Shrink(folder) => {
                let (folder, origin) = (folder?, self.subject.origin());
                let saved = store::save(folder, found, &minimal.case.term, &origin, self.plan.seed);
                self.warnings.extend(saved.as_ref().err().map(|error| {
                    let folder = folder.display();
                    format!("cannot save a counterexample in {folder}: {error}")
                }));
                saved.ok()?
            }
        };
        Some(path.to_string_lossy().into_owned())
    }
}

/// A failure as reports show it, but for its file and its occurrences.
fn describe(
    subject: &dyn Subject,
    minimal: &Found,
    recurs: bool,
    case: u64,
) -> Result<Counterexample, Error> {
    let (term, failure) = (&minimal.case.term, &minimal.failure);
    let lines = |detail: &String| {
        let lines = detail.lines().take(24).map(|line| one_line(line, 500));
        Vec::from_iter(lines).join("\n")
    };
    let can_be_misclaimed = recurs && subject.origin() != Origin::BuiltIn;
    Ok(Counterexample {
        evaluator: subject.profile().name.clone(),
        theorem: failure.theorem,
        case,
        size: term.size(),
        term: term.to_string(),
        tree: RawValue::from_string(tree::to_string(term, Variables::Named))
            .map_err(|error| Error::new(error.to_string()))?,
        expected: failure.expected.clone(),
        actual: failure.actual.clone(),
        detail: failure.detail.as_ref().map(lines),
        hints: match can_be_misclaimed {
            true => claims::hints(subject, &minimal.case, failure),
            false => Vec::new(),
        },
        file: None,
        replay: None,
        program: None,
        program_file: None,
        preamble_lines: None,
        expected_output: None,
        actual_output: None,
        recurs,
        pattern: Vec::new(),
        failures: 0,
        occurrences: Vec::new(),
        explanation: explain(minimal, subject.profile(), subject.evaluator()),
    })
}
