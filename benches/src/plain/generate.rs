//! Closed terms of the whole language, straight from its grammar.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::term::{Op, Side, Term};

const DEPTH: u32 = 6;
const DESIRED_SIZE: u32 = 64;
const BRANCHING: u32 = 2;

/// Variables, functions and calls are the commonest, or hardly a term would take a step.
fn open_term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![
        5 => (0..8_usize).prop_map(Term::Var),
        2 => (-3..10_i64).prop_map(Term::Int),
        1 => any::<bool>().prop_map(Term::Bool),
        1 => Just(Term::Unit),
    ];
    leaf.prop_recursive(DEPTH, DESIRED_SIZE, BRANCHING, |inner| {
        let part = || inner.clone().prop_map(Box::new);
        let op = select(&[Op::Add, Op::Sub, Op::Mul, Op::Eq, Op::Lt][..]);
        let side = || select(&[Side::Left, Side::Right][..]);
        prop_oneof![
            4 => part().prop_map(Term::Lam),
            4 => (part(), part()).prop_map(|(t, u)| Term::App(t, u)),
            2 => (part(), part()).prop_map(|(t, u)| Term::Let(t, u)),
            1 => part().prop_map(Term::Rec),
            1 => (op, part(), part()).prop_map(|(op, t, u)| Term::Prim(op, t, u)),
            1 => (part(), part(), part()).prop_map(|(c, t, u)| Term::If(c, t, u)),
            1 => (part(), part()).prop_map(|(t, u)| Term::Pair(t, u)),
            1 => (side(), part()).prop_map(|(side, t)| Term::Proj(side, t)),
            1 => (side(), part()).prop_map(|(side, t)| Term::Inj(side, t)),
            1 => (part(), part(), part()).prop_map(|(s, t, u)| Term::Case(s, t, u)),
        ]
    })
}

/// Points each variable at a binder in scope. One under no binder becomes a number.
fn closed(term: Term) -> Term {
    term.map_vars(0, &|index, depth| {
        let bound = index.checked_rem(depth);
        bound.map_or(Term::Int(index as i64), Term::Var)
    })
}

pub fn terms(seed: u64) -> impl Iterator<Item = Term> {
    let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let mut runner = TestRunner::new_with_rng(Config::default(), rng);
    let strategy = open_term().prop_map(closed);
    std::iter::repeat_with(move || {
        let tree = strategy.new_tree(&mut runner);
        tree.expect("the strategy rejects nothing").current()
    })
}
