//! Each built-in evaluator in turn, fuzzed as a user's would be: on a term made for it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let all = lamcheck_impls::evaluators();
    lamcheck::fuzz(all[bytes.len() % all.len()].evaluator, bytes);
});
