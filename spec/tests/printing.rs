//! What the printer writes, and which names it keeps.

use lamcheck_spec::syntax::{Style, print};
use lamcheck_spec::{NamedNode, Node, Side, Term};
use pretty_assertions::assert_eq;
use rstest::rstest;

#[rstest]
#[case(r"(\x. \y. y x) ((\x. x) 1) (\x. x)")]
#[case(r"\x. \x. x")]
#[case(r"mu f. \f. f")]
#[case(r"let x = 1 in let x = x in x")]
#[case(r"\if. \fst. if fst")]
#[case(r"1 - 2 - (3 - 4) * (-5) < 6 + (\x. x)")]
#[case(r"(1 < 2) == (3 < 4)")]
#[case(r"\p. fst p (snd (inl ()))")]
#[case(r"if true then (1, false) else (if true then 1 else 2) 3")]
#[case(r"\s. case s of inl x -> (case x of inl a -> a | inr b -> b) | inr x -> x")]
fn prints_as_it_was_written(#[case] text: &str) {
    assert_eq!(text.parse::<Term>().unwrap().to_string(), text);
}

#[rstest]
#[case(Term::lam("x", Term::lam("x", Term::var(1))), r"\x. \x1. x")]
#[case(Term::rec("f", "f", Term::var(1)), r"mu f. \f1. f")]
#[case(
    Term::lam("x", Term::app(Term::free("x"), Term::free("x1"))),
    r"\x2. x x1"
)]
#[case(Term::lam("true", Term::bool(true)), r"\true1. true")]
#[case(
    Term::lam("fst", Term::proj(Side::Left, Term::var(0))),
    r"\fst1. fst fst1"
)]
#[case(Term::lam("in", Term::var(0)), r"\x1. x1")]
#[case(
    Term::lam("unbound0", Term::app(Term::var(1), Term::var(2))),
    r"\unbound2. unbound0 unbound1"
)]
#[case(Term::pair(Term::opaque(), Node::Address(3).into()), "(<opaque>, @3)")]
#[case(Term::free("true"), r#""true""#)]
#[case(Term::free("break"), "break")]
#[case(Term::seq(Term::unit(), Term::free("break")), r#"{ (); "break" }"#)]
#[case(Term::free("\x1b[2J"), r#""\u{1b}[2J""#)]
fn prints_built_terms(#[case] term: Term, #[case] expected: &str) {
    assert_eq!(term.to_string(), expected);
}

#[test]
fn a_named_term_keeps_hints_that_only_text_cannot_hold() {
    let named = Term::lam("true", Term::bool(true)).to_named();
    assert!(matches!(named.node(), NamedNode::Lam(x, _) if x.as_str() == "true"));
    assert_eq!(named.to_string(), r"\true1. true");
}

#[rstest]
#[case(&[], Some(r"let _ = \. #0 in mu _. \. #2 (#1 #0)"))]
#[case(&[0], Some(r"\. #0"))]
#[case(&[1, 0, 1], Some("#1 #0"))]
#[case(&[0, 1], None)]
fn marks_a_subterm(#[case] path: &[usize], #[case] expected: Option<&str>) {
    let term = r"let i = \x. x in mu f. \x. i (f x)".parse().unwrap();
    let printed = print(
        &term,
        Style {
            indices: true,
            mark: Some(path),
        },
    );
    assert_eq!(printed.marked.map(|range| &printed.text[range]), expected);
}

#[rstest]
#[case(0, "")]
#[case(1, "…")]
#[case(6, r"\α. α…")]
#[case(7, r"\α. α α")]
fn abridges_by_characters(#[case] room: usize, #[case] expected: &str) {
    assert_eq!("λα. α α".parse::<Term>().unwrap().abridged(room), expected);
}

#[test]
fn a_huge_shared_term_is_never_unfolded() {
    let double = |term: Term, _| Term::app(term.clone(), term);
    let huge = (0..60).fold(Term::lam("x", Term::var(0)), double);
    assert_eq!(huge.abridged(17), r"(\x. x) (\x. x) …");
    assert!(huge.to_string().ends_with('…'));
    assert_eq!(huge.to_named().size(), u32::MAX);
    assert_eq!(huge.to_named().to_term(), huge);
}
