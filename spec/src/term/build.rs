//! A constructor for each kind of term.

use super::{Node, Op, Side, Term};
use crate::Name;

impl Term {
    /// The variable with this de Bruijn index.
    pub fn var(index: u32) -> Self {
        Node::Var(index).into()
    }

    /// `\x. body`
    pub fn lam(x: impl Into<Name>, body: Term) -> Self {
        Node::Lam(x.into(), body).into()
    }

    /// `function argument`
    pub fn app(function: Term, argument: Term) -> Self {
        Node::App(function, argument).into()
    }

    /// `let x = bound in body`
    pub fn let_in(x: impl Into<Name>, bound: Term, body: Term) -> Self {
        Node::Let(x.into(), bound, body).into()
    }

    /// `mu f. \x. body`
    pub fn rec(f: impl Into<Name>, x: impl Into<Name>, body: Term) -> Self {
        Node::Rec(f.into(), x.into(), body).into()
    }

    /// An integer.
    pub fn int(n: i64) -> Self {
        Node::Int(n).into()
    }

    /// `true` or `false`
    pub fn bool(b: bool) -> Self {
        Node::Bool(b).into()
    }

    /// `()`
    pub fn unit() -> Self {
        Node::Unit.into()
    }

    /// `left op right`
    pub fn prim(op: Op, left: Term, right: Term) -> Self {
        Node::Prim(op, left, right).into()
    }

    /// `if condition then yes else no`
    pub fn if_else(condition: Term, yes: Term, no: Term) -> Self {
        Node::If(condition, yes, no).into()
    }

    /// `(left, right)`
    pub fn pair(left: Term, right: Term) -> Self {
        Node::Pair(left, right).into()
    }

    /// `fst pair` or `snd pair`
    pub fn proj(side: Side, pair: Term) -> Self {
        Node::Proj(side, pair).into()
    }

    /// `inl payload` or `inr payload`
    pub fn inj(side: Side, payload: Term) -> Self {
        Node::Inj(side, payload).into()
    }

    /// `case subject of inl x -> left | inr y -> right`
    pub fn case(
        subject: Term,
        x: impl Into<Name>,
        left: Term,
        y: impl Into<Name>,
        right: Term,
    ) -> Self {
        Node::Case(subject, x.into(), left, y.into(), right).into()
    }

    /// A variable that nothing binds.
    pub fn free(name: impl Into<Name>) -> Self {
        Node::Free(name.into()).into()
    }

    /// A function, or a suspended part, that an evaluator cannot show.
    pub fn opaque() -> Self {
        Node::Opaque.into()
    }
}
