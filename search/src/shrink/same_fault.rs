//! The judge of a search on an evaluator: whether a candidate fails as the original does.

use lamcheck_oracle::Budget;
use lamcheck_spec::Term;

use super::minimise::{Failing, Fault, Minimiser, Symptom, Tester};
use super::{Judge, Trial};
use crate::Case;

/// A search ends after this much of the oracle's work and so many runs of the original: a bound
/// that is the same on every machine.
const WORK: u64 = 3_000_000;
const ORIGINAL_RUNS: u64 = 200;
/// What a trial that had to be stopped counts for.
const HANG_WORK: u64 = 20_000;
/// Inspection decodes the whole term at every transition, which costs this much for each node.
const INSPECTION_WORK: u64 = 5;
/// So many time-outs in one search may be the fault of a busy machine.
const STRAY_HANGS: u32 = 2;

pub(super) struct SameFault<'a, 't, T: Tester> {
    minimiser: &'a mut Minimiser<'t, T>,
    original: &'a Failing<T::Failure>,
    work: u64,
    hangs: u32,
    /// Ever smaller cases that failed.
    failing: Vec<Case>,
    /// Those of the smallest.
    temporaries: u32,
}

impl<'a, 't, T: Tester> SameFault<'a, 't, T> {
    /// Runs `search` with this judge. Gives ever smaller cases that failed a quick run, and last
    /// the result.
    pub fn search(
        minimiser: &'a mut Minimiser<'t, T>,
        original: &'a Failing<T::Failure>,
        search: impl FnOnce(Judge<'_>) -> Term,
    ) -> Vec<Case> {
        let most_work = WORK + ORIGINAL_RUNS * original.case.reference.work;
        let mut this = Self {
            temporaries: minimiser.tester.temporaries(&original.case.term),
            minimiser,
            original,
            work: 0,
            hangs: 0,
            failing: Vec::new(),
        };
        let judge = &mut |terms: &[Term]| {
            if this.work > most_work || !this.minimiser.has_time() {
                return vec![Trial::Stop];
            }
            this.judge(terms)
        };
        let best = search(judge);
        this.failing.extend(this.run(&best));
        this.failing
    }

    /// `None` if `term` is not worth trying.
    fn case(&self, term: &Term) -> Option<Case> {
        if self.minimiser.tester.temporaries(term) > self.temporaries {
            return None;
        }
        self.run(term)
    }

    /// `None` if `term` is outside the domain, or runs much longer than the original.
    fn run(&self, term: &Term) -> Option<Case> {
        let reference = &self.original.case.reference;
        let budget = Budget {
            fuel: 2 * reference.betas + 100,
            transitions: 2 * reference.work + 20_000,
            nodes: reference.peak_size.saturating_mul(2).max(20_000),
        };
        self.minimiser.domain.case(term.clone(), budget).ok()
    }

    /// The trials of the first of `terms`: at least one.
    fn judge(&mut self, terms: &[Term]) -> Vec<Trial> {
        let numbered = terms.iter().enumerate();
        let (places, cases): (Vec<usize>, Vec<Case>) = numbered
            .filter_map(|(place, term)| Some((place, self.case(term)?)))
            .unzip();
        // A program that breaks the protocol on some other term must not cost us this failure.
        let Some(faults) = self.minimiser.tester.screen(&cases, self.minimiser.inspect) else {
            return vec![Trial::Stop];
        };
        // A term that makes no case passes. The list ends before the first case that was not run.
        let judged = places.get(faults.len()).copied().unwrap_or(terms.len());
        let mut trials = vec![Trial::Passes; judged];
        for ((place, case), fault) in places.into_iter().zip(cases).zip(faults) {
            trials[place] = self.record(case, fault);
        }
        trials
    }

    fn record(&mut self, case: Case, fault: Option<Fault>) -> Trial {
        self.work += case.reference.work;
        if self.minimiser.inspect {
            self.work += INSPECTION_WORK * case.reference.volume;
        }
        let Some(fault) = fault else {
            return Trial::Passes;
        };
        if fault.symptom == Symptom::Hang {
            self.work += HANG_WORK;
            self.hangs += 1;
        }
        if fault.symptom == Symptom::Runaway {
            return Trial::Stop;
        }
        if !self.is_same(fault) {
            return Trial::Stalls;
        }
        let smallest = self.failing.last().map(|last| last.term.size());
        if smallest.is_none_or(|size| case.term.size() < size) {
            self.temporaries = self.minimiser.tester.temporaries(&case.term);
            self.failing.push(case);
        }
        Trial::Fails
    }

    /// Whether `fault` may take the original's place.
    fn is_same(&self, fault: Fault) -> bool {
        let original = self.original.fault;
        // Hangs are slow to shrink, so we do not trade another failure for one.
        if fault.symptom == Symptom::Hang && original.symptom != Symptom::Hang {
            // But a program that slowly runs out of fuel or stack looks hung to a quick run. If
            // time-outs keep coming, take them for that, unless the original returned a value.
            return self.hangs > STRAY_HANGS && !original.is_wrong_value;
        }
        true
    }
}
