//! What generated terms are too small to reach: linked closures, and the use of space.

use lamcheck_spec::{Evaluator, Halt, Limit, Meter, Term};
use pretty_assertions::assert_eq;
use rstest::rstest;

use super::code::Instruction;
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

/// Without them every result is the same, only later.
#[rstest]
#[case(r"\n. n + 1", |it: &_| matches!(it, Instruction::LocalPlus(0, 1)))]
#[case(r"\n. n - 1", |it: &_| matches!(it, Instruction::LocalPlus(0, -1)))]
#[case(r"\n. n * 2", |it: &_| matches!(it, Instruction::PrimInt(_, 2)))]
#[case(r"\n. 2 * n", |it: &_| matches!(it, Instruction::PrimLocal(_, 0)))]
#[case(r"\n. inl (n + n * n)", |it: &_| matches!(it, Instruction::Add))]
#[case(r"\n. n + n * n", |it: &_| matches!(it, Instruction::ReturnSum))]
#[case(r"mu f. \n. 1 + f (n - 1)", |it: &_| matches!(it, Instruction::CallItselfPlus(0, -1)))]
#[case(r"mu f. \n. f (n + 2)", |it: &_| matches!(it, Instruction::TailCallItselfPlus(0, 2)))]
#[case(r"\n. if n < 1 then 0 else 1", |it: &_| matches!(it, Instruction::IfLess { .. }))]
#[case(r"\n. n", |it: &_| matches!(it, Instruction::ReturnLocal(0)))]
#[case(r"mu f. \n. 1 + f n", |it: &_| matches!(it, Instruction::CallItself))]
#[case(r"mu f. \n. f n", |it: &_| matches!(it, Instruction::TailCallItself))]
fn common_sequences_are_fused(#[case] term: &str, #[case] is_fused: fn(&Instruction) -> bool) {
    let program = compile(&parse(term), &[], COPIES, &mut Meter::new(0)).unwrap();
    assert!(program.code.iter().any(is_fused));
}

#[test]
fn closures_are_linked_once_the_copies_are_used_up() {
    let term = parse(r"\a b c d. (a, b)");
    let linked = |copies| {
        let program = compile(&term, &[], copies, &mut Meter::new(0)).unwrap();
        let functions = program.functions.iter();
        functions.filter(|function| function.layout.linked).count()
    };
    assert_eq!([0, 1, 2, 3].map(linked), [2, 1, 1, 0]);
}

#[rstest]
#[case::pairs("(a, a)")]
#[case::closures(r"let b = a in \f. f a b")]
fn a_shared_part_is_decoded_once(#[case] doubled: &str) {
    let term = parse(&format!(r"let a = (\x. x, inl 1) in {doubled}"));
    let value = Fast.eval(&term, &mut Meter::new(0)).unwrap();
    let copies = value
        .subterms()
        .filter(|it| **it == parse(r"(\x. x, inl 1)"));
    let first_parts = Vec::from_iter(copies.map(|it| std::ptr::from_ref(it.part(0).unwrap().term)));
    assert!(matches!(first_parts[..], [one, other] if one == other));
}

#[rstest]
#[case(r"let a = 1 in \x. \y. (a, x y)")]
#[case(r"let a = 1 in \x. a")]
#[case(r"(inl 1, (2, \x. x))")]
fn a_result_may_reach_the_limit_on_nodes_but_not_pass_it(#[case] term: &str) {
    let within = |nodes| Fast.eval(&parse(term), &mut Meter::new(0).within(1_000, nodes));
    let value = within(1_000).unwrap();
    assert_eq!(within(value.size() - 1), Err(Limit::Size.into()));
    assert_eq!(within(value.size()), Ok(value));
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
