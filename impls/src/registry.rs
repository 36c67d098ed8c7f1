//! The list of real evaluators. Every test, fuzz target and report takes them from here.

use lamcheck_spec::{Evaluator, Strategy};

use crate::*;

/// A built-in evaluator.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Entry {
    /// The name that `--impl` takes.
    pub name: &'static str,
    /// What it is, in a line.
    pub about: &'static str,
    /// The evaluator itself.
    pub evaluator: &'static dyn Evaluator,
}

const fn entry(
    name: &'static str,
    evaluator: &'static dyn Evaluator,
    about: &'static str,
) -> Entry {
    Entry {
        name,
        about,
        evaluator,
    }
}

#[rustfmt::skip]
static EVALUATORS: &[Entry] = &[
    entry("big-step", &big_step::BigStep(Textbook), "big steps by substitution"),
    entry("env", &env::Env(Textbook), "big steps with environments and closures"),
    entry("fuel", &fuel::Fuelled(Textbook), "env made total by a bound on its depth"),
    entry("secd", &secd::Secd(Textbook), "a compiler and the SECD machine"),
    entry("kam", &kam::Kam(Textbook), "a compiler and Krivine's machine"),
];

/// Every built-in evaluator.
pub fn evaluators() -> &'static [Entry] {
    EVALUATORS
}

/// The evaluator to use when only the result matters.
pub fn fastest(strategy: Strategy) -> Option<&'static dyn Evaluator> {
    match strategy {
        Strategy::Cbv => Some(&secd::Secd(Textbook)),
        Strategy::Cbn => Some(&kam::Kam(Textbook)),
        _ => None,
    }
}
