//! The work that evaluators count. A run is limited by that count, so work that is left out of it
//! has no limit.

use lamcheck_impls::evaluators;
use lamcheck_spec::{Evaluator, Meter, Term};
use rstest::rstest;

fn named(name: &str) -> &'static dyn Evaluator {
    let entry = evaluators().iter().find(|entry| entry.name == name);
    entry.unwrap().evaluator
}

fn work(name: &str, text: &str) -> u64 {
    let (term, meter): (Term, _) = (text.parse().unwrap(), &mut Meter::new(u64::MAX));
    named(name).eval(&term, meter).unwrap();
    meter.transitions()
}

/// The power of `n` to which the work on `term(n)` grows.
fn degree(name: &str, term: impl Fn(usize) -> String) -> u32 {
    let [less, more] = [200, 400].map(|n| work(name, &term(n)) as f64);
    (more / less).log2().round() as u32
}

#[rstest]
fn each_search_for_a_redex_is_counted(
    #[values("contexts", "named-step", "named-normal")] name: &str,
) {
    assert_eq!(degree(name, |n| format!("0{}", " + 1".repeat(n))), 2);
}

#[test]
fn each_capture_on_the_way_in_is_counted() {
    let uses_all = |n| {
        let variables = String::from_iter((0..n).map(|i| format!(" x{i}")));
        format!(r"\{variables}. {variables}")
    };
    assert_eq!(degree("flat", uses_all), 2);
}

#[rstest]
#[case::calls("", " x")]
#[case::left_operands("", " + x")]
#[case::right_operands("1 + (", ")")]
#[case::projections("fst (", ")")]
fn a_neutral_term_is_normalised_in_one_pass(
    #[values("nameless-normal", "nbe")] name: &str,
    #[case] before: &str,
    #[case] after: &str,
) {
    let nested = |n| format!(r"\x. {}x{}", before.repeat(n), after.repeat(n));
    assert_eq!(degree(name, nested), 1);
}
