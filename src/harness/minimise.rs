//! Confirming a failure, and putting a subject at the shrinker's disposal.

use std::time::Duration;

use lamcheck_search::{Case, Domain, Effort, Failing, Fault, Minimised, Symptom, Tester, minimise};
use lamcheck_spec::Term;

use super::cutoff;
use super::monitor::{Monitor, Turn};
use super::subject::{Mode, Session, Subject};
use super::timing::is_cheap;
use crate::error::Error;
use crate::records::Theorem;
use crate::records::verdict::{Failure, Verdict, show_term};

/// How long the trials that are under way may outlast their turn.
const OVERTIME: Duration = Duration::from_millis(500);

/// Another program takes as long over one wide trial as over so many of the core.
const WIDE_TRIAL_COST: u32 = 3;

/// More time would hardly improve on a term of so many nodes.
pub(super) const SMALL_ENOUGH: u32 = 6;

const CUT_SHORT: &str =
    "Shrinking was cut short by --shrink-time. `lamcheck shrink` can go on from the saved file.";

pub(super) type Found = Failing<Failure>;

/// Says which terms the shrinker may try.
pub(super) type Filter<'a> = &'a dyn Fn(&Term) -> bool;

pub(super) fn found(case: Case, failure: Failure) -> Found {
    Found {
        case,
        fault: fault(&failure),
        failure,
    }
}

fn fault(failure: &Failure) -> Fault {
    Fault {
        symptom: failure.symptom,
        is_wrong_value: failure.theorem == Theorem::Soundness,
    }
}

/// Adds a line to the detail of a failure.
fn say(found: &mut Found, line: &str) {
    let detail = &mut found.failure.detail;
    *detail = Some(
        detail
            .take()
            .map_or(line.to_owned(), |text| format!("{text}\n{line}")),
    );
}

pub(super) fn say_cut_short(found: &mut Found) {
    if found.case.term.size() > SMALL_ENOUGH {
        say(found, CUT_SHORT);
    }
}

/// Whether `failure` is a time-out by the clock, which alone proves nothing.
pub(super) fn is_time_out(subject: &dyn Subject, failure: &Failure) -> bool {
    failure.symptom == Symptom::Hang && subject.evaluator().is_none()
}

/// A subject, for trying terms other than a campaign's own.
pub(super) struct Retester<'a> {
    pub subject: &'a dyn Subject,
    pub session: &'a mut dyn Session,
    pub domain: Domain,
    pub monitor: &'a Monitor,
}

impl<'a> Retester<'a> {
    pub fn judge(&mut self, case: &Case, mode: Mode) -> Result<Verdict, Error> {
        let mut verdicts = self.session.judge(std::slice::from_ref(case), mode)?;
        Ok(verdicts.pop().unwrap_or_else(Verdict::inconclusive))
    }

    /// Verdicts on all of `cases`, or on those before an error.
    pub fn judge_all(&mut self, cases: &[Case], mode: Mode) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        while verdicts.len() < cases.len()
            && let Ok(more) = self.session.judge(&cases[verdicts.len()..], mode)
        {
            verdicts.extend(more);
        }
        verdicts
    }

    /// The failure of `case` on its own, with every check, and time enough to show a hang.
    pub fn afresh(&mut self, case: &Case) -> Result<Option<Found>, Error> {
        self.session.reset();
        let can_hang = is_cheap(case);
        let verdict = self.judge(case, if can_hang { Mode::Patient } else { Mode::Full })?;
        let failure = verdict.failure();
        let failure = failure.filter(|it| can_hang || !is_time_out(self.subject, it));
        Ok(failure.map(|failure| found(case.clone(), failure.clone())))
    }

    /// The failure when it is tried again. If there is none, the fault lies in what earlier terms
    /// left behind, or in chance.
    pub fn retry(&mut self, first: &Found) -> Result<Option<Found>, Error> {
        // A hang has had its second run already.
        if matches!(first.failure.symptom, Symptom::Hang | Symptom::Runaway) {
            return Ok(Some(first.clone()));
        }
        match self.afresh(&first.case) {
            Err(_) if cutoff::is_interrupted() => Ok(Some(first.clone())),
            again => again,
        }
    }

    /// The smallest failure that a search of `length` finds and confirms. With a `filter`, the
    /// search keeps to the fault that it has.
    pub fn shrink(&mut self, found: Found, length: Duration, filter: Option<Filter<'_>>) -> Found {
        let pace = self.subject.pace();
        let is_costly = self.subject.evaluator().is_none() && found.case.term.features().is_wide();
        let trials = pace.effort / if is_costly { WIDE_TRIAL_COST } else { 1 };
        let effort = Effort {
            // With few constructs to try, a shorter search is as good.
            trials: trials / if filter.is_some() { 4 } else { 1 },
            batch: pace.trial_batch,
            keep_to_the_fault: filter.is_some(),
        };
        let result = self.search(found, length, filter.unwrap_or(&|_| true), effort);
        let mut best = result.best;
        if let Some(Found { case, failure, .. }) = result.wrong_answer {
            let (theorem, term) = (failure.theorem, show_term(&case.term));
            let (actual, expected) = (failure.actual, failure.expected);
            let harm =
                format!("It breaks {theorem} too: {term} gives {actual}, and not {expected}.");
            say(&mut best, &harm);
        }
        if result.cut_short {
            say_cut_short(&mut best);
        }
        best
    }

    /// What local edits and quick runs make of a failure, unconfirmed, and whether time ran out.
    pub fn shrink_roughly(
        &mut self,
        found: Found,
        length: Duration,
        filter: Filter<'_>,
    ) -> (Found, bool) {
        let effort = Effort {
            trials: 0,
            batch: self.subject.pace().trial_batch,
            keep_to_the_fault: true,
        };
        let result = self.search(found, length, filter, effort);
        (result.best, result.cut_short)
    }

    fn search(
        &mut self,
        found: Found,
        length: Duration,
        filter: Filter<'_>,
        effort: Effort,
    ) -> Minimised<Failure> {
        let (domain, turn) = (self.domain, self.monitor.turn(length));
        if found.failure.symptom == Symptom::Runaway || turn.is_over() {
            return Minimised {
                cut_short: found.failure.symptom != Symptom::Runaway,
                best: found,
                wrong_answer: None,
            };
        }
        self.monitor.status().nodes = Some(found.case.term.size());
        let mut trials = Trials {
            tester: self,
            turn,
            filter,
            is_rough: effort.trials == 0,
            inspect: found.failure.symptom == Symptom::Inspection,
        };
        minimise(&mut trials, domain, effort, found)
    }
}

/// One search of the shrinker's.
struct Trials<'t, 'a> {
    tester: &'t mut Retester<'a>,
    turn: Turn<'a>,
    filter: Filter<'t>,
    /// Whether a quick run will do as a confirmation.
    is_rough: bool,
    inspect: bool,
}

impl Trials<'_, '_> {
    fn quickly(&mut self, cases: &[Case], inspect: bool) -> Option<Vec<Verdict>> {
        let judge = || self.tester.session.judge(cases, Mode::Quick { inspect });
        cutoff::until(Some(self.turn.ends + OVERTIME), judge).ok()
    }
}

impl Tester for Trials<'_, '_> {
    type Failure = Failure;

    fn screen(&mut self, cases: &[Case], inspect: bool) -> Option<Vec<Option<Fault>>> {
        let is_allowed = Vec::from_iter(cases.iter().map(|case| (self.filter)(&case.term)));
        let verdicts = if is_allowed.contains(&false) {
            let allowed = cases.iter().zip(&is_allowed).filter(|(_, is)| **is);
            self.quickly(&Vec::from_iter(allowed.map(|(it, _)| it.clone())), inspect)?
        } else {
            self.quickly(cases, inspect)?
        };
        let mut faults = verdicts.iter().map(|it| it.failure().map(fault));
        let next = |is_allowed| {
            if is_allowed {
                faults.next()
            } else {
                Some(None)
            }
        };
        let faults = Vec::from_iter(is_allowed.into_iter().map_while(next));
        for (case, _) in cases.iter().zip(&faults).filter(|(_, it)| it.is_some()) {
            let nodes = &mut self.turn.monitor.status().nodes;
            *nodes = nodes.map(|nodes| nodes.min(case.term.size()));
        }
        Some(faults)
    }

    fn confirm(&mut self, case: &Case) -> Option<Found> {
        if !self.is_rough {
            return self.tester.afresh(case).ok()?;
        }
        let mode = Mode::Quick {
            inspect: self.inspect,
        };
        let verdict = cutoff::until(None, || self.tester.judge(case, mode)).ok()?;
        Some(found(case.clone(), verdict.failure()?.clone()))
    }

    fn temporaries(&self, term: &Term) -> u32 {
        self.tester.session.temporaries(term)
    }

    fn is_in_process(&self) -> bool {
        self.tester.subject.evaluator().is_some()
    }

    fn is_out_of_time(&self) -> bool {
        self.turn.is_over()
    }
}
