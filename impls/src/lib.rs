//! Textbook evaluators for lamcheck's language, and seeded faults in them.
//!
//! Every evaluator has a file or a folder, and they all follow one skeleton. A trait `Rules` holds
//! the evaluator's decisions as default methods, and a struct turns any `Rules` into an
//! [`Evaluator`](lamcheck_spec::Evaluator). The real evaluator keeps every default, as in
//! `Env(Textbook)`; a mutant overrides one.
//!
//! This crate is a part of `lamcheck`. Only what that crate re-exports is a stable interface.

mod big_step;
mod big_step_cbn;
mod cek;
mod contexts;
mod cps;
mod env;
mod fast;
mod flat;
mod fuel;
mod hoas;
mod kam;
mod lazy_kam;
mod memo_thunks;
mod mutants;
mod named;
mod named_env;
mod named_normal;
mod named_step;
mod nameless_normal;
mod nbe;
mod parts;
mod registry;
mod secd;
mod secd_tail;
#[cfg(test)]
mod space_tests;
mod thunks;

pub use cps::cps_translation;
pub use mutants::{Mutant, mutants};
pub use registry::{Entry, evaluators, fastest};
pub use thunks::thunks_translation;

/// The rules of an evaluator as they are written, with nothing overridden.
pub(crate) struct Textbook;
