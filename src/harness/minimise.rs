//! From a failure to the smallest one that holds up under a second, patient look.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lamcheck_oracle::{Budget, Case, Domain, Effort, Trial, shrink};

use super::subject::Session;
use super::verdict::{Failure, Scrutiny, Symptom};
use crate::error::Error;

/// The shrinker's work is bounded in trials, so that its result is the same on every machine. This
/// bound is for evaluators that make each trial slow.
const TIME: Duration = Duration::from_secs(8);

/// A failure that is ready to report.
#[derive(Clone)]
pub(crate) struct Minimal {
    pub case: Case,
    pub failure: Failure,
    /// Whether the term fails on its own. If not, the fault lies in what earlier terms left behind.
    pub recurs: bool,
}

pub(crate) struct Minimiser<'a> {
    pub session: &'a mut dyn Session,
    pub domain: Domain,
    pub effort: Effort,
    pub interrupted: &'a AtomicBool,
}

impl Minimiser<'_> {
    /// The failure as it is, once it has been tried again on its own.
    pub fn confirm(&mut self, case: Case, failure: Failure) -> Result<Minimal, Error> {
        // A hang has had its second run already.
        if matches!(failure.symptom, Symptom::Hang | Symptom::Runaway) {
            return Ok(Minimal {
                case,
                failure,
                recurs: true,
            });
        }
        Ok(self.afresh(&case)?.unwrap_or(Minimal {
            case,
            failure,
            recurs: false,
        }))
    }

    pub fn shrink(&mut self, found: Minimal) -> Result<Minimal, Error> {
        if !found.recurs || found.failure.symptom == Symptom::Runaway {
            return Ok(found);
        }
        let mut failing = self.search(&found);
        // The trials were hasty, so the best may be wrong. Then go back, in ever longer strides.
        let mut stride = 1;
        while let Some(case) = failing.pop() {
            if let Some(minimal) = self.afresh(&case)? {
                return Ok(minimal);
            }
            failing.truncate(failing.len().saturating_sub(stride - 1));
            stride *= 2;
        }
        Ok(found)
    }

    fn afresh(&mut self, case: &Case) -> Result<Option<Minimal>, Error> {
        self.session.reset();
        let failure = self.session.failure_on(case, Scrutiny::Full)?;
        Ok(failure.map(|failure| Minimal {
            case: case.clone(),
            failure,
            recurs: true,
        }))
    }

    /// Ever smaller cases that failed, with the shrinker's result last.
    fn search(&mut self, Minimal { case, failure, .. }: &Minimal) -> Vec<Case> {
        let Self {
            domain,
            effort,
            interrupted,
            ..
        } = *self;
        let reference = &case.reference;
        let budget = Budget {
            fuel: 2 * reference.betas + 100,
            transitions: 2 * reference.work + 20_000,
            nodes: reference.peak_size.saturating_mul(2).max(20_000),
        };
        let scrutiny = Scrutiny::Hasty {
            inspect: failure.symptom == Symptom::Inspection,
        };
        let is_alike = |other: &Failure| {
            (other.symptom != Symptom::Hang || failure.symptom == Symptom::Hang)
                && (other.theorem == failure.theorem || !effort.keep_to_the_fault)
        };
        let (deadline, mut failing) = (Instant::now() + TIME, Vec::<Case>::new());
        let best = shrink(
            &case.term,
            domain.strategy,
            domain.features,
            effort,
            &mut |term| {
                if Instant::now() > deadline || interrupted.load(Relaxed) {
                    return Trial::Stop;
                }
                let Ok(smaller) = domain.case(term.clone(), budget) else {
                    return Trial::Passes;
                };
                match self.session.failure_on(&smaller, scrutiny) {
                    Ok(Some(other)) if other.symptom == Symptom::Runaway => Trial::Stop,
                    Ok(Some(other)) if is_alike(&other) => {
                        if failing
                            .last()
                            .is_none_or(|last| term.size() < last.term.size())
                        {
                            failing.push(smaller);
                        }
                        Trial::Fails
                    }
                    Ok(_) => Trial::Passes,
                    // A program that breaks the protocol on some other term must not cost us this failure.
                    Err(_) => Trial::Stop,
                }
            },
        );
        // With the names that it will have when it is read back from its file.
        failing.extend(domain.case(best.to_named().to_term(), budget));
        failing
    }
}
