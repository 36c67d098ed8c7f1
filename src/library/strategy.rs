//! Closed terms for proptest.

use std::fmt;
use std::iter;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lamcheck_oracle::Budget;
use lamcheck_search::{Domain, Generator, Random, candidates};
use lamcheck_spec::{Fuel, Profile, Term};
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::harness::plan::DEFAULT_FUEL;

/// The fuel within which a shrunk term must end.
const SHRUNK_FUEL: u64 = 10_000;

/// The closed terms that an evaluator with this profile accepts and should finish, whatever its
/// fuel. They shrink to such terms only.
///
/// # Panics
///
/// If a feature of the profile lacks another that it needs, or does not exist under its strategy.
#[track_caller]
pub fn closed_terms(profile: &Profile) -> impl Strategy<Value = Term> + Clone + use<> {
    super::expect_claims(profile);
    // Runs that loop or overflow are for a judge who knows that they do.
    ClosedTerms(Domain::from(&profile.clone().fuel(Fuel::Ignored)))
}

#[derive(Clone, Debug)]
struct ClosedTerms(Domain);

impl Strategy for ClosedTerms {
    type Tree = Shrinking;
    type Value = Term;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = proptest::num::u64::ANY.new_tree(runner)?.current();
        let term = Generator::new(self.0, DEFAULT_FUEL)
            .case_from(&mut Random::new(seed, 0))
            .term;
        Ok(Shrinking {
            domain: self.0,
            failing: term,
            trying: None,
            untried: None,
            was_seen: AtomicBool::new(false),
        })
    }
}

/// proptest reports `current()` without testing it again, so that must be a term that failed
/// whenever there is nothing more to try.
struct Shrinking {
    domain: Domain,
    failing: Term,
    trying: Option<Term>,
    /// The candidates of `failing` that are left, once shrinking has begun.
    untried: Option<Box<dyn Iterator<Item = Term> + Send + Sync>>,
    /// Whether proptest has asked for the term since it last changed.
    was_seen: AtomicBool,
}

impl Shrinking {
    fn try_next(&mut self) {
        let domain = self.domain;
        let untried = self.untried.get_or_insert_with(|| {
            Box::new(candidates(&self.failing, domain.strategy, domain.features))
        });
        self.trying =
            untried.find(|it| domain.case(it.clone(), Budget::brief(SHRUNK_FUEL)).is_ok());
        self.was_seen.store(false, Relaxed);
    }
}

impl ValueTree for Shrinking {
    type Value = Term;

    fn current(&self) -> Term {
        self.was_seen.store(true, Relaxed);
        self.trying.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(term) = self.trying.take() {
            (self.failing, self.untried) = (term, None);
        }
        self.try_next();
        self.trying.is_some()
    }

    fn complicate(&mut self) -> bool {
        let was_trying = self.trying.is_some();
        // At its limit proptest calls this until it is false, and tests nothing in between.
        if was_trying && !self.was_seen.load(Relaxed) {
            self.untried = Some(Box::new(iter::empty()));
        }
        if was_trying {
            self.try_next();
        }
        was_trying
    }
}

impl fmt::Debug for Shrinking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.current().fmt(f)
    }
}
