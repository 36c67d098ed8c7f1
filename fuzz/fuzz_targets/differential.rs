//! One term for all the built-in evaluators, whatever their strategies.

#![no_main]

libfuzzer_sys::fuzz_target!(|term: lamcheck::ClosedTerm| lamcheck::fuzzing::differential(&term.0));
