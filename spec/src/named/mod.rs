//! Terms whose variables are names.

mod convert;

use std::fmt;
use std::sync::Arc;

use crate::{Name, Op, Side, deep};

/// A term with named variables. Match on [`node`](Self::node) to take it apart.
///
/// Cloning is cheap, and subterms are shared. To compare two up to renaming, compare their
/// [`to_term`](Self::to_term)s.
#[derive(Clone)]
pub struct Named(Arc<Shared>);

struct Shared {
    node: NamedNode,
    size: u32,
}

/// The outermost construct of a [`Named`] term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NamedNode {
    /// A variable, bound or free.
    Var(Name),
    /// `\x. body`
    Lam(Name, Named),
    /// `function argument`
    App(Named, Named),
    /// `let x = bound in body`
    Let(Name, Named, Named),
    /// `mu f. \x. body`. Where the two names are the same, the parameter wins.
    Rec(Name, Name, Named),
    /// An integer.
    Int(i64),
    /// `true` or `false`
    Bool(bool),
    /// `()`
    Unit,
    /// `left op right`
    Prim(Op, Named, Named),
    /// `if condition then yes else no`
    If(Named, Named, Named),
    /// `(left, right)`
    Pair(Named, Named),
    /// `fst pair` or `snd pair`
    Proj(Side, Named),
    /// `inl payload` or `inr payload`
    Inj(Side, Named),
    /// `case subject of inl x -> left | inr y -> right`
    Case(Named, Name, Named, Name, Named),
    /// In a result only: a function, or a suspended part, that the evaluator cannot show.
    Opaque,
}

impl From<NamedNode> for Named {
    #[inline]
    fn from(node: NamedNode) -> Self {
        use NamedNode::*;
        let parts = match &node {
            Var(_) | Int(_) | Bool(_) | Unit | Opaque => 0,
            Lam(_, a) | Rec(_, _, a) | Proj(_, a) | Inj(_, a) => a.size(),
            App(a, b) | Let(_, a, b) | Prim(_, a, b) | Pair(a, b) => {
                a.size().saturating_add(b.size())
            }
            If(a, b, c) | Case(a, _, b, _, c) => {
                a.size().saturating_add(b.size()).saturating_add(c.size())
            }
        };
        let size = parts.saturating_add(1);
        Self(Arc::new(Shared { node, size }))
    }
}

impl Named {
    /// The outermost construct.
    #[inline]
    pub fn node(&self) -> &NamedNode {
        &self.0.node
    }

    /// The number of nodes, counting a shared part each time. It stops at `u32::MAX`.
    #[inline]
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// The same for all clones of one term, for as long as one of them lives: a key for memo tables.
    #[doc(hidden)]
    #[inline]
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Shared {
    #[inline]
    fn drop(&mut self) {
        // A smaller term is too shallow to outgrow the stack's red zone.
        if self.size > 64 {
            let node = std::mem::replace(&mut self.node, NamedNode::Unit);
            deep(|| drop(node));
        }
    }
}

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_term(), f)
    }
}

impl fmt::Debug for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
