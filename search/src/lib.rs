//! What finds and shrinks counterexamples: the terms that an evaluator may be sent, the generator
//! and enumerator of such terms, and the shrinker.
//!
//! This crate is a part of `lamcheck`. Only what that crate re-exports is a stable interface.

mod choices;
mod coverage;
mod domain;
mod enumerate;
mod generate;
mod host_names;
pub mod names;
mod shrink;
pub mod types;

pub use choices::{Bytes, Choices, Random};
pub use coverage::{Coverage, Measure};
pub use domain::{Case, Dispute, Domain, Endings, Exclusion, derivation_height};
pub use enumerate::Enumerator;
pub use generate::{Generator, Kind, Mutator};
pub use shrink::{Effort, Failing, Fault, Judge, Minimised, Symptom, Tester, Trial};
pub use shrink::{candidates, minimise, shrink, tidy};
