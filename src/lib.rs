//! Finds the smallest term on which a λ-calculus evaluator breaks its specification.

// Until the harness is wired to the command line.
#![allow(dead_code)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod harness;
mod laws;
#[cfg(feature = "cli")]
mod outside;
mod prelude;
mod report;
mod text;
