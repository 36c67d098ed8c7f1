//! `fuzz` and `mutate` as libFuzzer calls them, and shrinking as proptest does.

use std::sync::Mutex;

use lamcheck::{Evaluator, Term, closed_terms, from_fn, fuzz, mutate};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rstest::rstest;

use super::{profile, right};

/// The term that `fuzz` makes of `input`. A thread of its own knows nothing of the last mutation.
fn term_of(input: &[u8]) -> Term {
    let seen = Mutex::new(None);
    let evaluator = from_fn(profile(), |term| {
        seen.lock().unwrap().get_or_insert(term.clone());
        right(term)
    });
    std::thread::scope(|scope| drop(scope.spawn(|| fuzz(&evaluator, input))));
    seen.lock().unwrap().clone().unwrap()
}

fn correct() -> impl Evaluator {
    from_fn(profile(), right)
}

#[test]
fn a_mutated_input_is_a_term_file_and_means_that_term() {
    let (mut bytes, mut size) = ([0; 4_096], 0);
    for seed in 0..200 {
        size = mutate(&correct(), &mut bytes, size, 4_096, seed);
        let written: Term = str::from_utf8(&bytes[..size]).unwrap().parse().unwrap();
        assert_eq!(term_of(&bytes[..size]), written);
        fuzz(&correct(), &bytes[..size]);
    }
}

#[rstest]
#[case::open(b"-- lamcheck\nx")]
#[case::unclaimed(b"-- lamcheck\n(1, 2)")]
#[case::damaged(b"-- lamcheck\n(\xff")]
fn any_other_input_still_gives_a_term_that_is_claimed(#[case] input: &[u8]) {
    let term = term_of(input);
    assert!(term.is_closed() && profile().features.contains(term.features()));
    let mut bytes = [input, &[0; 4_096]].concat();
    for seed in 0..50 {
        bytes[..input.len()].copy_from_slice(input);
        let size = mutate(&correct(), &mut bytes, input.len(), 4_096, seed);
        assert!(term_of(&bytes[..size]).is_closed());
    }
}

#[test]
fn a_mutation_fits_however_little_room_there_is() {
    for room in 0..40 {
        let mut bytes = [7; 64];
        assert!(mutate(&correct(), &mut bytes, 64, room, room as u32) <= room);
        assert!(bytes[room..].iter().all(|&byte| byte == 7));
    }
}

#[test]
fn at_its_limit_proptest_is_soon_back_at_the_term_that_failed() {
    let mut runner = TestRunner::deterministic();
    let mut trees = (0..100).map(|_| closed_terms(&profile()).new_tree(&mut runner).unwrap());
    let mut tree = trees.find(|tree| tree.current().size() > 50).unwrap();
    let failing = tree.current();
    assert!(tree.simplify() && tree.current() != failing);
    let calls = (0..).take_while(|_| tree.complicate()).count();
    assert_eq!((calls, tree.current()), (2, failing));
}
