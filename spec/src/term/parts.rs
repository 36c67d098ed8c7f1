//! The immediate subterms of a term, for walks that treat all constructs alike.

use super::{Node, Term};

/// An immediate subterm.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    /// The subterm.
    pub term: &'a Term,
    /// How many variables its parent binds in it.
    pub binders: u32,
}

#[doc(hidden)]
impl Term {
    /// The immediate subterm at `position`, counting from 0 and from the left.
    #[inline]
    pub fn part(&self, position: usize) -> Option<Part<'_>> {
        use Node::{App, Case, If, Inj, Lam, Let, Pair, Prim, Proj, Rec};
        let (term, binders) = match (self.node(), position) {
            (Lam(_, t), 0) | (Let(_, _, t), 1) => (t, 1),
            (Case(_, _, t, _, _), 1) | (Case(_, _, _, _, t), 2) => (t, 1),
            (Rec(_, _, t), 0) => (t, 2),
            (App(t, _) | Let(_, t, _) | Prim(_, t, _) | If(t, _, _) | Pair(t, _), 0)
            | (Proj(_, t) | Inj(_, t) | Case(t, ..), 0)
            | (App(_, t) | Prim(_, _, t) | If(_, t, _) | Pair(_, t), 1)
            | (If(_, _, t), 2) => (t, 0),
            _ => return None,
        };
        Some(Part { term, binders })
    }

    /// The immediate subterms, from left to right.
    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        (0..3).map_while(|position| self.part(position))
    }

    /// The same construct around other parts. `f` is given each part, from left to right, and
    /// the number of variables that are bound in it.
    #[inline]
    pub fn map_parts(&self, mut f: impl FnMut(&Term, u32) -> Term) -> Term {
        Term::from(match self.node() {
            Node::Lam(x, body) => Node::Lam(x.clone(), f(body, 1)),
            Node::App(function, argument) => Node::App(f(function, 0), f(argument, 0)),
            Node::Let(x, bound, body) => Node::Let(x.clone(), f(bound, 0), f(body, 1)),
            Node::Rec(g, x, body) => Node::Rec(g.clone(), x.clone(), f(body, 2)),
            Node::Prim(op, left, right) => Node::Prim(*op, f(left, 0), f(right, 0)),
            Node::If(condition, yes, no) => Node::If(f(condition, 0), f(yes, 0), f(no, 0)),
            Node::Pair(left, right) => Node::Pair(f(left, 0), f(right, 0)),
            Node::Proj(side, pair) => Node::Proj(*side, f(pair, 0)),
            Node::Inj(side, payload) => Node::Inj(*side, f(payload, 0)),
            Node::Case(subject, x, left, y, right) => {
                Node::Case(f(subject, 0), x.clone(), f(left, 1), y.clone(), f(right, 1))
            }
            Node::Var(_) | Node::Int(_) | Node::Bool(_) | Node::Unit => return self.clone(),
            Node::Free(_) | Node::Opaque | Node::Address(_) => return self.clone(),
        })
    }

    /// The same construct with `new` as its part at `position`.
    #[inline]
    pub fn with_part(&self, position: usize, new: Term) -> Term {
        let mut new = Some(new);
        let mut positions = 0..;
        self.map_parts(|old, _| {
            let here = positions.next() == Some(position);
            new.take_if(|_| here).unwrap_or_else(|| old.clone())
        })
    }

    /// Every subterm, itself first and then from left to right. A shared part comes each time.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(
                (0..3)
                    .rev()
                    .filter_map(|position| Some(term.part(position)?.term)),
            );
            Some(term)
        })
    }

    /// Whether the two have the same outermost construct, whatever their parts.
    pub fn same_head(&self, other: &Term) -> bool {
        match (self.node(), other.node()) {
            (Node::Var(a), Node::Var(b)) | (Node::Address(a), Node::Address(b)) => a == b,
            (Node::Int(a), Node::Int(b)) => a == b,
            (Node::Bool(a), Node::Bool(b)) => a == b,
            (Node::Free(a), Node::Free(b)) => a == b,
            (Node::Prim(a, ..), Node::Prim(b, ..)) => a == b,
            (Node::Proj(a, _), Node::Proj(b, _)) | (Node::Inj(a, _), Node::Inj(b, _)) => a == b,
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        }
    }
}
