//! Anything that can be put to the test: built in, a user's Rust code, or another program.

use lamcheck_oracle::Case;
use lamcheck_spec::{Evaluator, Profile};

use super::verdict::{Failure, Scrutiny, Verdict};
use crate::error::Error;

/// Where an evaluator lives, which says how a counterexample to it is replayed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    BuiltIn,
    /// In a user's Rust test or fuzz target.
    Library,
    /// In another program, which this flag and its value choose.
    #[cfg(feature = "cli")]
    Program(&'static str, String),
}

/// What it costs to ask a subject, which sets the sizes of batches and of searches.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// The most cases in one call of [`Session::judge`].
    pub batch: usize,
    /// The trials that the shrinker may spend on its searches.
    pub effort: u32,
}

pub(crate) trait Subject: Sync {
    fn profile(&self) -> &Profile;

    fn origin(&self) -> Origin;

    /// The evaluator itself, if it runs in this process.
    fn evaluator(&self) -> Option<&dyn Evaluator>;

    fn pace(&self) -> Pace {
        Pace {
            batch: 32,
            effort: 12_000,
        }
    }

    /// A session for one thread.
    fn open(&self) -> Result<Box<dyn Session + '_>, Error>;
}

pub(crate) trait Session {
    /// Verdicts on the first of `cases`, in order: at least one.
    fn judge(&mut self, cases: &[Case], scrutiny: Scrutiny) -> Result<Vec<Verdict>, Error>;

    /// Forgets whatever earlier cases left behind, as far as that can be done.
    fn reset(&mut self) {}

    fn failure_on(&mut self, case: &Case, scrutiny: Scrutiny) -> Result<Option<Failure>, Error> {
        let verdicts = self.judge(std::slice::from_ref(case), scrutiny)?;
        Ok(verdicts.first().and_then(Verdict::failure).cloned())
    }
}
