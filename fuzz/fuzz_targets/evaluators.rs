//! Each built-in evaluator, fuzzed as a user's would be. The first byte says which.

#![no_main]

use lamcheck::Evaluator;

/// One mutation in so many hands the term to another evaluator.
const STAY: u32 = 32;

fn evaluator(choice: u8) -> &'static dyn Evaluator {
    let all = lamcheck_impls::evaluators();
    all[usize::from(choice) % all.len()].evaluator
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&choice, input)) = bytes.split_first() {
        lamcheck::fuzz(evaluator(choice), input);
    }
});

libfuzzer_sys::fuzz_mutator!(
    |bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
        let Some((choice, input)) = bytes.split_first_mut().filter(|_| max_size > 0) else {
            return 0;
        };
        if seed.is_multiple_of(STAY) {
            *choice = (seed / STAY) as u8;
        }
        let size = size.saturating_sub(1);
        1 + lamcheck::mutate(evaluator(*choice), input, size, max_size - 1, seed)
    }
);
