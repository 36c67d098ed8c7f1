//! One term for all the built-in evaluators, whatever their strategies.

#![no_main]

use lamcheck_impls::evaluators;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lamcheck::fuzzing::differential(bytes));

libfuzzer_sys::fuzz_mutator!(
    |bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
        // Each in turn asks for a term, since few of them know every construct.
        let evaluator = evaluators()[seed as usize % evaluators().len()].evaluator;
        lamcheck::mutate(evaluator, bytes, size, max_size, seed)
    }
);
