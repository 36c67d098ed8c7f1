//! The harness. A term flows one way: generate → oracle → evaluator → verdict → shrink → report.

pub(crate) mod answer;
