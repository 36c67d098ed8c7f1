//! A test harness for λ-calculus evaluators.
