//! Anything that can be put to the test: built in, a user's Rust code, or another program.

use lamcheck_search::Case;
use lamcheck_spec::{Evaluator, Features, Profile, Term};

use super::timing::Timing;
use crate::error::Error;
use crate::records::verdict::Verdict;
use crate::records::{Rejection, Theorem};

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
    /// How many of those it makes at a time.
    pub trial_batch: usize,
}

/// How thoroughly a case is checked. To *inspect* is to check more than its one answer: the run on
/// other fuel, a machine's states, and runs in a given environment or frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Inspection costs many runs' worth, so it is for small terms and a sample of the rest.
    Sampled,
    /// A search through small terms, which inspects them all.
    Enumerated,
    Full,
    /// The same, with time enough to tell a hang from a pause.
    Patient,
    /// For the shrinker's many trials: short time-outs, and no retries.
    Quick {
        inspect: bool,
    },
}

impl Mode {
    pub fn inspects(self, case: &Case) -> bool {
        let one_in = match case.reference.volume {
            _ if case.term.size() <= 12 => 1,
            0..2_000 => 8,
            2_000..50_000 => 32,
            _ => 256,
        };
        match self {
            Self::Sampled => case.term.fingerprint().is_multiple_of(one_in),
            Self::Enumerated | Self::Full | Self::Patient => true,
            Self::Quick { inspect } => inspect,
        }
    }

    /// Whether the terms are of our choosing, so that any may be skipped or built upon.
    pub fn is_search(self) -> bool {
        matches!(self, Self::Sampled | Self::Enumerated)
    }

    pub fn is_quick(self) -> bool {
        matches!(self, Self::Quick { .. })
    }
}

pub(crate) trait Subject: Sync {
    fn profile(&self) -> &Profile;

    fn origin(&self) -> Origin;

    /// The evaluator itself, if it runs in this process.
    fn evaluator(&self) -> Option<&dyn Evaluator>;

    /// What is known of its speed, if it is timed by the clock.
    fn timing(&self) -> Option<&Timing> {
        None
    }

    fn pace(&self) -> Pace {
        Pace {
            batch: 32,
            effort: 24_000,
            trial_batch: 1,
        }
    }

    /// How it is given terms, if that is as programs in a language of its own.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn translator(&self) -> Option<&dyn Translator> {
        None
    }

    /// A session for one thread.
    fn open(&self) -> Result<Box<dyn Session + '_>, Error>;
}

pub(crate) trait Session {
    /// Verdicts on the first of `cases`, in order: at least one, if there are any.
    fn judge(&mut self, cases: &[Case], mode: Mode) -> Result<Vec<Verdict>, Error>;

    /// Forgets whatever earlier cases left behind, as far as that can be done.
    fn reset(&mut self) {}

    /// See [`Translator::temporaries`].
    fn temporaries(&self, _term: &Term) -> u32 {
        0
    }
}

/// A term as a program that runs by itself.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct Listing {
    pub program: String,
    /// How many of its lines come before the term.
    pub preamble_lines: usize,
    /// The end of the name of a file in its language.
    pub suffix: String,
    pub expected_output: Option<String>,
}

/// What writes terms in the language of an interpreter.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) trait Translator {
    /// The program for `case`, unless the language cannot say it. It runs nothing.
    fn listing(&self, case: &Case) -> Option<Listing>;

    /// What the interpreter prints as the value of `term`.
    fn observe(&self, term: &Term) -> Option<String>;

    /// Whether it describes a language that we know, so that its rules are not in doubt.
    fn is_shipped(&self) -> bool;

    /// A change to the adapter that would explain why `case` breaks `theorem`. It may run programs.
    fn hint(&self, case: &Case, theorem: Theorem) -> Option<String>;

    /// How many variables the program has that `term` does not. They make it harder to read, and
    /// test our order of evaluation and not the interpreter's.
    fn temporaries(&self, term: &Term) -> u32;

    /// The features that the language has, and that the interpreter turned out to lack, with
    /// the programs that showed it.
    fn missing(&self) -> (Features, Vec<Rejection>);
}
