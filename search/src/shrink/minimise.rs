//! From an evaluator's failure to the smallest one that a full, fresh run confirms.

use lamcheck_spec::Term;

use super::same_fault::SameFault;
use super::{Effort, shrink, tidy};
use crate::{Case, Domain};

/// A search that was cut short still gets so many tries at a result that is easy to read.
const OVERTIME: u32 = 4;
/// Where trials are slow, only a result of this size is worth a second search.
const WORTH_A_RESTART: u32 = 20;

/// The evaluator under test, as the shrinker sees it.
pub trait Tester {
    /// The caller's account of a failure.
    type Failure: Clone;

    /// Quick runs of the first of `cases`, at least one, and the fault that each showed. With
    /// `inspect`, the evaluator's insides are checked too. `None` if it cannot be asked.
    fn screen(&mut self, cases: &[Case], inspect: bool) -> Option<Vec<Option<Fault>>>;

    /// A run from a fresh start, with every check and the full time.
    fn confirm(&mut self, case: &Case) -> Option<Failing<Self::Failure>>;

    /// How many temporary variables `term` needs in the evaluator's own language. Shrinking never
    /// adds to them, since it is that program which the user reads.
    fn temporaries(&self, _term: &Term) -> u32 {
        0
    }

    /// Whether the evaluator runs in this process, where its insides can be checked.
    fn is_in_process(&self) -> bool;

    /// Whether to stop, whatever is left to try.
    fn is_out_of_time(&self) -> bool;
}

/// How a failure showed, which decides how it can be shrunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// In the one run that every case gets.
    Answer,
    /// Only under inspection: in a machine's states, say, or on other fuel.
    Inspection,
    /// The evaluator did not finish, and was stopped.
    Hang,
    /// It did not finish, and its thread cannot be stopped.
    Runaway,
}

/// All that the shrinker knows of a failure.
#[derive(Clone, Copy)]
pub struct Fault {
    /// How it showed.
    pub symptom: Symptom,
    /// Whether the evaluator returned a value, and the wrong one.
    pub is_wrong_value: bool,
}

/// A case that fails.
#[derive(Clone)]
#[allow(missing_docs, reason = "the types say what they are")]
pub struct Failing<F> {
    pub case: Case,
    pub fault: Fault,
    pub failure: F,
}

impl<F> Failing<F> {
    pub(super) fn size(&self) -> u32 {
        self.case.term.size()
    }
}

/// What [`minimise`] found.
pub struct Minimised<F> {
    /// The smallest failure.
    pub best: Failing<F>,
    /// If only inspection sees that one, the smallest that shows in an answer.
    pub wrong_answer: Option<Failing<F>>,
    /// Whether time ran out before the search was done.
    pub cut_short: bool,
}

/// The smallest failure in `domain` that can be found, given one.
pub fn minimise<T: Tester>(
    tester: &mut T,
    domain: Domain,
    effort: Effort,
    found: Failing<T::Failure>,
) -> Minimised<T::Failure> {
    let mut minimiser = Minimiser {
        tester,
        domain,
        effort,
        overtime: 0,
        inspect: found.fault.symptom == Symptom::Inspection,
    };
    if effort.batch > 1 {
        return minimiser.in_few_batches(found);
    }
    let mut best = minimiser.shrink(found, effort.trials);
    let mut wrong_answer = None;
    if !effort.keep_to_the_fault {
        if minimiser.is_worth_a_restart(&best.case) {
            best = minimiser.restart(best);
        }
        // Inspection may see the fault in a still smaller term, before it spoils an answer.
        if minimiser.tester.is_in_process() && !minimiser.inspect {
            minimiser.inspect = true;
            let inspected = minimiser.shrink(best.clone(), effort.trials / 4);
            if inspected.size() != best.size() {
                let larger = std::mem::replace(&mut best, inspected);
                wrong_answer = (best.fault.symptom == Symptom::Inspection).then_some(larger);
            }
        }
    }
    Minimised {
        cut_short: minimiser.tester.is_out_of_time(),
        best: minimiser.tidy(best),
        wrong_answer: wrong_answer.map(|it| minimiser.tidy(it)),
    }
}

pub(super) struct Minimiser<'a, T> {
    pub tester: &'a mut T,
    pub domain: Domain,
    pub effort: Effort,
    /// Whether trials check the evaluator's insides too.
    pub inspect: bool,
    /// How many more batches may be tried when time has run out.
    pub overtime: u32,
}

impl<T: Tester> Minimiser<'_, T> {
    /// The whole job where each run starts a process: only the last result is confirmed, unless
    /// that fails.
    fn in_few_batches(&mut self, mut found: Failing<T::Failure>) -> Minimised<T::Failure> {
        let mut failing = self.search(&found, self.effort.trials);
        let is_large = |case| self.is_worth_a_restart(case);
        if !self.effort.keep_to_the_fault && failing.last().is_some_and(is_large) {
            let best = self.confirmed(found, std::mem::take(&mut failing));
            found = self.restart(best);
        }
        let cut_short = self.tester.is_out_of_time();
        let smallest = Failing {
            case: failing.last().unwrap_or(&found.case).clone(),
            ..found.clone()
        };
        failing.extend(self.search_tidier(&smallest));
        Minimised {
            best: self.confirmed(found, failing),
            wrong_answer: None,
            cut_short,
        }
    }

    /// The programs that a wide search starts from are large, and keep another process busy for seconds.
    fn is_worth_a_restart(&self, best: &Case) -> bool {
        let is_wide = best.term.features().is_wide();
        let is_slow = self.effort.batch > 1 || is_wide && !self.tester.is_in_process();
        !is_slow || best.term.size() >= WORTH_A_RESTART
    }

    /// The confirmed result of one search, with so many `trials` beyond the local edits.
    pub fn shrink(&mut self, found: Failing<T::Failure>, trials: u32) -> Failing<T::Failure> {
        let failing = self.search(&found, trials);
        self.confirmed(found, failing)
    }

    fn tidy(&mut self, found: Failing<T::Failure>) -> Failing<T::Failure> {
        let failing = self.search_tidier(&found);
        self.confirmed(found, failing)
    }

    fn search(&mut self, found: &Failing<T::Failure>, trials: u32) -> Vec<Case> {
        let (domain, effort, term) = (self.domain, self.effort, &found.case.term);
        let effort = Effort { trials, ..effort };
        SameFault::search(self, found, |judge| {
            shrink(term, domain.strategy, domain.features, effort, judge)
        })
    }

    fn search_tidier(&mut self, found: &Failing<T::Failure>) -> Vec<Case> {
        self.inspect = found.fault.symptom == Symptom::Inspection;
        self.overtime = OVERTIME;
        let (domain, effort, term) = (self.domain, self.effort, &found.case.term);
        SameFault::search(self, found, |judge| {
            tidy(term, domain.strategy, domain.features, effort.batch, judge)
        })
    }

    /// Whether there is time to try another batch.
    pub fn has_time(&mut self) -> bool {
        if !self.tester.is_out_of_time() {
            return true;
        }
        let left = self.overtime;
        self.overtime = left.saturating_sub(1);
        left > 0
    }

    /// The last of `failing` that a full run confirms, or else `found`.
    fn confirmed(
        &mut self,
        found: Failing<T::Failure>,
        mut failing: Vec<Case>,
    ) -> Failing<T::Failure> {
        // A quick run can be wrong, as when a busy machine times it out. If the smallest case is
        // not confirmed, go back to larger ones, skipping twice as far each time.
        let mut stride = 1;
        while let Some(case) = failing.pop() {
            if let Some(confirmed) = self.tester.confirm(&case) {
                return confirmed;
            }
            failing.truncate(failing.len().saturating_sub(stride - 1));
            stride *= 2;
        }
        found
    }
}
