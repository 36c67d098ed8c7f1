//! What becomes of one evaluator's failure: it has a cause that has been found, or it is shrunk
//! into a new counterexample.

use std::time::Duration;

use lamcheck_search::Symptom;
use lamcheck_spec::Term;

use super::causes::{Causes, Evidence, Owner, Suspect};
use super::minimise::{Found, Retester, SMALL_ENOUGH, is_time_out, say_cut_short};
use super::pattern::Traits;
use crate::error::Error;

/// A failure that only resembles a cause may have another. The first so many are shrunk to find
/// out, and then one in so many.
const FIRST_DOUBTS: u32 = 24;
const LATER_DOUBTS: u32 = 16;

pub(super) enum Ruling {
    Old(Owner),
    /// A counterexample that is shrunk, and so can stand for a cause.
    New(Found),
    /// One that there was no time to shrink.
    Unshrunk(Found),
    /// A failure that did not recur on its own.
    Flaky(Found),
}

#[derive(Default)]
pub(super) struct Triage {
    pub causes: Causes,
    doubts: u32,
}

/// Confirms and shrinks a failure that is the only one of interest, for at most `length`.
pub(super) fn alone(
    tester: &mut Retester<'_>,
    failure: Found,
    length: Duration,
) -> Result<Ruling, Error> {
    // Where each run starts a process, one is saved: a smaller term that is confirmed shows as much.
    if tester.subject.pace().trial_batch > 1 && failure.failure.symptom == Symptom::Answer {
        let shrunk = tester.shrink(failure.clone(), length, None);
        let is_confirmed = shrunk.case.term != failure.case.term;
        return Ok(match is_confirmed || tester.retry(&failure)?.is_some() {
            true => Ruling::New(shrunk),
            false => Ruling::Flaky(failure),
        });
    }
    Ok(match tester.retry(&failure)? {
        Some(confirmed) => Ruling::New(tester.shrink(confirmed, length, None)),
        None => Ruling::Flaky(failure),
    })
}

impl Triage {
    /// Rules on a suspect that has been compared with every cause.
    pub fn rule(&mut self, tester: &mut Retester<'_>, suspect: Suspect) -> Result<Ruling, Error> {
        let (monitor, failure) = (tester.monitor, suspect.rest);
        let traits = Traits::of(&failure.case.term);
        let resembled = match suspect.evidence {
            Evidence::Explained(cause) => return Ok(Ruling::Old(self.causes.0[cause].owner)),
            Evidence::Resembles(cause) => Some(&self.causes.0[cause]),
            Evidence::None => None,
        };
        // Rewriting away a later cause's pattern may have removed this one's too.
        let resembled = resembled.filter(|cause| cause.pattern.occurs_in(&traits));
        let resembled = resembled.map(|cause| cause.owner);
        if let Some(owner) = resembled {
            self.doubts += 1;
            let is_due = self.doubts <= FIRST_DOUBTS || self.doubts.is_multiple_of(LATER_DOUBTS);
            // Half of the budget is kept for failures that are sure to be new.
            if !is_due || monitor.left() <= monitor.shrink_time / 2 {
                return Ok(Ruling::Old(owner));
            }
        }

        // The shrinker must not slip from this fault to one that has been found.
        let patterns = self.causes.0.iter().map(|cause| &cause.pattern);
        let absent = Vec::from_iter(patterns.filter(|it| !it.occurs_in(&traits)).cloned());
        let avoids = |traits: &Traits| !absent.iter().any(|pattern| pattern.occurs_in(traits));
        let filter = |term: &Term| absent.is_empty() || avoids(&Traits::of(term));
        let (mut rough, is_cut_short) =
            tester.shrink_roughly(failure.clone(), monitor.share(), &filter);
        if is_cut_short {
            // Only a quick run has seen it time out.
            if is_time_out(tester.subject, &rough.failure) {
                rough = failure;
            }
            say_cut_short(&mut rough);
            return Ok(resembled.map_or(Ruling::Unshrunk(rough), Ruling::Old));
        }
        if let Some(owner) = self.causes.recognise(&rough) {
            return Ok(Ruling::Old(owner));
        }
        let confirmed = match rough.failure.symptom {
            Symptom::Runaway => Some(rough),
            _ => tester.afresh(&rough.case)?,
        };
        let Some(confirmed) = confirmed else {
            return Ok(match tester.retry(&failure)? {
                Some(confirmed) => Ruling::Unshrunk(confirmed),
                None => Ruling::Flaky(failure),
            });
        };
        if confirmed.case.term.size() <= SMALL_ENOUGH {
            return Ok(self.recognise(confirmed));
        }
        let own = Traits::of(&confirmed.case.term);
        let filter = |term: &Term| {
            let traits = Traits::of(term);
            own.cover(&traits) && avoids(&traits)
        };
        // Telling the next cause apart is worth more than polishing this one.
        let shrunk = tester.shrink(confirmed, monitor.share() / 2, Some(&filter));
        Ok(self.recognise(shrunk))
    }

    /// Rules on a failure that is shrunk already.
    pub fn recognise(&mut self, shrunk: Found) -> Ruling {
        let owner = self.causes.recognise(&shrunk);
        owner.map_or(Ruling::New(shrunk), Ruling::Old)
    }
}
