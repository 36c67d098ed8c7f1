//! From a failure to the smallest one that holds up under a second, patient look.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lamcheck_oracle::{Budget, Case, Domain, Effort, Generator, Trial, shrink};

use super::plan::DEFAULT_FUEL;
use super::subject::Session;
use super::verdict::{Failure, Scrutiny, Symptom, show_term};
use crate::error::Error;

/// The oracle's work after which a search ends: a bound that is the same on every machine.
const WORK: u64 = 3_000_000;
/// The bound for evaluators that make each trial slow.
const TIME: Duration = Duration::from_secs(8);

/// A result of more nodes than this probably owes its failure to its size.
const LARGE: u32 = 32;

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
    /// Whether there are further checks than those of answers.
    pub can_inspect: bool,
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
        let deadline = Instant::now() + TIME;
        let inspect = found.failure.symptom == Symptom::Inspection;
        let mut best = self.descend(found, inspect, deadline)?;
        if self.effort.keep_to_the_fault {
            return Ok(best);
        }
        if let Some(other) = self.compact_failure(&best, deadline) {
            let other = self.descend(other, inspect, deadline)?;
            best = if other.case.term.size() < best.case.term.size() {
                other
            } else {
                best
            };
        }
        if !self.can_inspect || inspect {
            return Ok(best);
        }
        // The further checks may see the fault in a still smaller term, before it does any harm.
        self.effort.trials /= 3;
        let mut inner = self.descend(best.clone(), true, deadline)?;
        if inner.case.term.size() == best.case.term.size() {
            return Ok(best);
        }
        let Failure {
            theorem,
            expected,
            actual,
            ..
        } = &best.failure;
        let harm = format!(
            "It breaks {theorem} too: {} gives {actual}, and not {expected}.",
            show_term(&best.case.term)
        );
        inner.failure.detail = Some(
            inner
                .failure
                .detail
                .iter()
                .chain([&harm])
                .cloned()
                .collect::<Vec<_>>()
                .join("\n"),
        );
        Ok(inner)
    }

    /// A fault that shows only past some size may also show in a short term with a long run, and no
    /// edit leads from the one to the other.
    fn compact_failure(&mut self, best: &Minimal, deadline: Instant) -> Option<Minimal> {
        let generator = Generator::new(self.domain, DEFAULT_FUEL);
        let draws = if best.case.term.size() > LARGE {
            self.effort.trials / 20
        } else {
            0
        };
        let cases = generator.compact_extremes(2 * LARGE, draws.into());
        cases
            .take_while(|_| Instant::now() < deadline && !self.interrupted.load(Relaxed))
            .find_map(|case| {
                let failure = self
                    .session
                    .failure_on(&case, Scrutiny::Hasty { inspect: false })
                    .ok()??;
                (failure.symptom == Symptom::Answer).then_some(Minimal {
                    case,
                    failure,
                    recurs: true,
                })
            })
            .and_then(|found| self.afresh(&found.case).ok()?)
    }

    fn descend(
        &mut self,
        found: Minimal,
        inspect: bool,
        deadline: Instant,
    ) -> Result<Minimal, Error> {
        let mut failing = self.search(&found, inspect, deadline);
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
    fn search(
        &mut self,
        Minimal { case, failure, .. }: &Minimal,
        inspect: bool,
        deadline: Instant,
    ) -> Vec<Case> {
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
        let scrutiny = Scrutiny::Hasty { inspect };
        let is_alike = |other: &Failure| {
            (other.symptom != Symptom::Hang || failure.symptom == Symptom::Hang)
                && (other.theorem == failure.theorem || !effort.keep_to_the_fault)
        };
        let (mut failing, mut work) = (Vec::<Case>::new(), 0);
        let best = shrink(
            &case.term,
            domain.strategy,
            domain.features,
            effort,
            &mut |term| {
                if work > WORK + 200 * reference.work
                    || Instant::now() > deadline
                    || interrupted.load(Relaxed)
                {
                    return Trial::Stop;
                }
                let Ok(smaller) = domain.case(term.clone(), budget) else {
                    return Trial::Passes;
                };
                // Watching a machine decodes the whole term at every transition.
                work += smaller.reference.work
                    + if inspect {
                        5 * smaller.reference.volume
                    } else {
                        0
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
