//! What generated terms are too small to reach: linked closures, and the use of space.

use lamcheck_spec::{Evaluator, Halt, Limit, Meter, Term};
use pretty_assertions::assert_eq;
use rstest::rstest;

use super::compile::compile;
use super::machine::Machine;
use super::{COPIES, Fast, run};
use crate::Textbook;
use crate::env::Env;

fn parse(text: &str) -> Term {
    text.parse().unwrap()
}

#[rstest]
#[case(r"(\a b c d e. (a, (b, (c, (d, e))))) 1 2 3 4 5")]
#[case(r"(\a b c d e. (d, (a, (c, (a, b))))) 1 2 3 4")]
#[case(r"(\a. let p = (a, a) in \b. let q = inl b in \c d. (\e. p, \e f. (q, a))) 1 2 3 4")]
#[case(r"(\a b. (\c d. b, \c d. (a, \e. b))) (\x. x) 2")]
#[case(r"(mu f. \n a b. if n < 1 then \c d. (f, (a, n)) else f (n - 1) b a) 3 4 5")]
#[case(r"(mu f. \n. if n == 0 then (\a b. a) n 1 else let m = f (n - 1) in m + f 0 + n) 3")]
#[case(r"(\k. mu f. \n. if n < 1 then (\x. x + 1) k else f (n - 1) * k) 2 3")]
#[case(r"(\n. n - (-9223372036854775808)) (-1)")]
#[case(r"(\n. n - (-9223372036854775808)) 0")]
#[case(r"(\n. if n < 4294967296 then n + 1 else 0) 7")]
#[case(r"(\n. if n == 1 then 1 else 0) ()")]
fn agrees_with_env_however_few_copies_it_may_make(#[case] term: &str) {
    let term = parse(term);
    let meter = &mut Meter::new(100);
    let expected = (
        Env(Textbook).eval(&term, meter),
        meter.betas(),
        meter.steps(),
    );
    for copies in 0..20 {
        let meter = &mut Meter::new(100);
        let actual = (run(&term, &[], copies, meter), meter.betas(), meter.steps());
        assert_eq!(actual, expected, "{copies} copies");
    }
}

#[test]
fn a_function_that_uses_all_of_many_parameters_takes_linear_work() {
    const PARAMETERS: u32 = 20_000;
    let list = |item: fn(u32) -> Term| {
        (0..PARAMETERS).fold(Term::unit(), |list, i| Term::pair(item(i), list))
    };
    let number = |i: u32| Term::int(i.into());
    let function = (0..PARAMETERS).fold(list(Term::var), |body, _| Term::lam("x", body));
    let call = (0..PARAMETERS).rev().map(number).fold(function, Term::app);
    let meter = &mut Meter::new(u64::MAX);
    assert!(Fast.eval(&call, meter) == Ok(list(number)));
    assert!(meter.transitions() < 20 * u64::from(PARAMETERS));
}

#[rstest]
#[case::itself(r"(mu f. \n. let m = n - 1 in if m < 0 then () else f m) 10000")]
#[case::curried(r"(mu f. \n old. if n < 1 then old else f (n - 1) (\u. u)) 10000 ()")]
#[case::arm(
    r"(mu f. \n. case inr n of inl z -> z | inr m -> if m < 1 then () else f (m - 1)) 10000"
)]
fn a_loop_keeps_no_frame_and_no_earlier_round(#[case] term: &str) {
    let meter = &mut Meter::new(u64::MAX);
    let program = compile(&parse(term), &[], COPIES, meter).unwrap();
    let mut machine = Machine::default();
    let value = machine.run(&program, meter).unwrap();
    assert!(value.parts().is_empty());
    assert!(machine.stack.capacity() + machine.callers.capacity() < 20);
}

#[test]
fn a_deep_value_whose_parts_are_one_cell_is_freed() {
    let term = parse(r"(mu f. \n. if n < 1 then () else let p = f (n - 1) in (p, p)) 100000");
    let outcome = Fast.eval(&term, &mut Meter::new(u64::MAX));
    assert_eq!(outcome, Err(Halt::Limit(Limit::Size)));
}

#[test]
fn work_after_the_last_call_meets_the_limit_on_transitions() {
    let sum = " + 1".repeat(1000);
    let term = parse(&format!(
        r"(mu f. \n. if n < 1 then 0 else f (n - 1){sum}) 1000"
    ));
    let meter = &mut Meter::new(u64::MAX).within(10_000, 10_000);
    assert_eq!(Fast.eval(&term, meter), Err(Limit::Transitions.into()));
}
