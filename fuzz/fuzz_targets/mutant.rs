//! The seeded fault that `MUTANT` names. `ci/bench fuzz` times how soon it is found.

#![no_main]

use std::sync::LazyLock;

use lamcheck::Evaluator;

static MUTANT: LazyLock<&dyn Evaluator> = LazyLock::new(|| {
    let name = std::env::var("MUTANT").unwrap_or_default();
    let mutant = lamcheck_impls::mutants().iter().find(|it| it.name == name);
    mutant.expect("MUTANT must name a mutant").evaluator
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lamcheck::fuzz(*MUTANT, bytes));

libfuzzer_sys::fuzz_mutator!(
    |bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
        lamcheck::mutate(*MUTANT, bytes, size, max_size, seed)
    }
);
