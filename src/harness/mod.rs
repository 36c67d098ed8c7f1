//! The harness. A term flows one way: generate → oracle → evaluator → verdict → shrink → report.

pub(crate) mod answer;
mod apply;
mod batches;
pub(crate) mod campaign;
mod causes;
mod claims;
pub(crate) mod compare;
pub(crate) mod cutoff;
mod environments;
mod explain;
pub(crate) mod findings;
pub(crate) mod fuzz_input;
mod hangs;
mod minimise;
pub(crate) mod monitor;
pub(crate) mod native;
pub(crate) mod panics;
mod pattern;
pub(crate) mod plan;
mod simulation;
pub(crate) mod store;
pub(crate) mod subject;
pub(crate) mod tally;
pub(crate) mod timing;
mod triage;
mod worker;
