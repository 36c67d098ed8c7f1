//! The list of real evaluators. Every test, fuzz target and report takes them from here.

use lamcheck_spec::{Evaluator, Strategy};

use crate::named::machine::Stepper;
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
    entry("named-step", &Stepper(named_step::ByValue(Textbook)), "small steps on named terms"),
    entry("contexts", &contexts::Contexts(Textbook), "split into context and redex, contract, plug"),
    entry("hoas", &hoas::Hoas(Textbook), "binders are Rust closures"),
    entry("named-env", &named_env::NamedEnv(Textbook), "environments map names to values"),
    entry("flat", &flat::Flat(Textbook), "a closure copies only its free variables"),
    entry("cek", &cek::Cek(Textbook), "the CEK machine: control, environment, continuation"),
    entry("secd-tail", &secd::Secd(secd_tail::TailCalls), "secd with proper tail calls"),
    entry("cps", &cps::Cps(Textbook), "the continuation-passing translation, run on kam"),
    entry("fast", &fast::Fast, "a compiler and a machine that are written for speed"),
    entry("big-step-cbn", &big_step_cbn::BigStepCbn(Textbook), "big steps that substitute arguments unevaluated"),
    entry("thunks", &thunks::Thunks(Textbook), "the translation that suspends arguments, run on cek"),
    entry("memo-thunks", &memo_thunks::MemoThunks(Textbook), "the same translation, run on env with a force that remembers"),
    entry("lazy-kam", &kam::Kam(lazy_kam::Updates), "kam with update markers"),
    entry("named-normal", &Stepper(named_normal::NormalOrder(Textbook)), "normal order on named terms, renaming to avoid capture"),
    entry("nameless-normal", &nameless_normal::NamelessNormal(Textbook), "normal order with shifting and substitution"),
    entry("nbe", &nbe::Nbe(Textbook), "normalisation by evaluation, with sharing"),
];

/// Every built-in evaluator.
pub fn evaluators() -> &'static [Entry] {
    EVALUATORS
}

/// The evaluator to use when only the result matters.
pub fn fastest(strategy: Strategy) -> Option<&'static dyn Evaluator> {
    match strategy {
        Strategy::Cbv => Some(&fast::Fast),
        Strategy::Cbn => Some(&kam::Kam(Textbook)),
        Strategy::Need => Some(&kam::Kam(lazy_kam::Updates)),
        Strategy::Normal => Some(&nbe::Nbe(Textbook)),
        _ => None,
    }
}
