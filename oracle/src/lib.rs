//! The reference semantics of lamcheck, with the generator, enumerator and shrinker of terms.
//!
//! Read `step.rs`, `context.rs` and `subst.rs` to audit the specification: the rest only drives them. Nothing
//! here is shared with the evaluators under test.
//!
//! This crate is a part of `lamcheck`. Only what that crate re-exports is a stable interface.

mod agreement;
mod burden;
mod choices;
mod closure;
mod context;
mod domain;
mod enumerate;
mod generate;
mod heap;
pub mod names;
mod run;
mod shrink;
mod step;
pub mod subst;
pub mod types;

pub use agreement::Expected;
pub use choices::{Bytes, Choices, Random};
pub use closure::{closure, decode_shown, named_closure};
pub use domain::{Case, Domain, Endings, Exclusion};
pub use enumerate::Enumerator;
pub use generate::{Generator, Kind};
pub use run::{Budget, Ending, Oracle, Reference};
pub use shrink::{Effort, Judge, Trial, candidates, shrink};
pub use step::{Step, Stepper, evaluated_parts, is_redex, is_value_form};
