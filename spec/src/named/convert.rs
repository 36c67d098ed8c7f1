//! From indices to names, and back.

use rustc_hash::FxHashMap;

use super::{Named, NamedNode};
use crate::naming::{Names, Scope, is_worth_sharing};
use crate::{Name, Node, Term, deep};

impl Term {
    /// The same term with names for indices.
    ///
    /// Each binder keeps its hint, even one that shadows another, unless it would then capture a
    /// variable. Indices that point outside the term become `unbound0`, `unbound1` and so on.
    pub fn to_named(&self) -> Named {
        let mut conversion = ToNamed {
            names: Names::for_sharing(self),
            done: FxHashMap::default(),
        };
        conversion.term(self)
    }
}

struct ToNamed {
    names: Names,
    done: FxHashMap<usize, Named>,
}

impl ToNamed {
    fn term(&mut self, term: &Term) -> Named {
        let share = is_worth_sharing(term);
        if share && let Some(named) = self.done.get(&term.identity()) {
            return named.clone();
        }
        let named = Named::from(deep(|| self.node(term.node())));
        if share {
            self.done.insert(term.identity(), named.clone());
        }
        named
    }

    fn node(&mut self, node: &Node) -> NamedNode {
        match node {
            Node::Var(index) => NamedNode::Var(self.names.variable(*index)),
            Node::Free(name) => NamedNode::Var(name.clone()),
            Node::Address(address) => NamedNode::Var(format!("@{address}").into()),
            Node::Lam(x, body) => {
                let x = self.names.choose(x);
                let body = self.under(&[&x], body);
                NamedNode::Lam(x, body)
            }
            Node::App(function, argument) => {
                NamedNode::App(self.term(function), self.term(argument))
            }
            Node::Let(x, bound, body) => {
                let x = self.names.choose(x);
                let (bound, body) = (self.term(bound), self.under(&[&x], body));
                NamedNode::Let(x, bound, body)
            }
            Node::Rec(f, x, body) => {
                let (f, x) = (self.names.choose(f), self.names.choose(x));
                let body = self.under(&[&f, &x], body);
                NamedNode::Rec(f, x, body)
            }
            Node::Int(n) => NamedNode::Int(*n),
            Node::Bool(b) => NamedNode::Bool(*b),
            Node::Unit => NamedNode::Unit,
            Node::Prim(op, left, right) => NamedNode::Prim(*op, self.term(left), self.term(right)),
            Node::If(condition, yes, no) => {
                NamedNode::If(self.term(condition), self.term(yes), self.term(no))
            }
            Node::Pair(left, right) => NamedNode::Pair(self.term(left), self.term(right)),
            Node::Proj(side, pair) => NamedNode::Proj(*side, self.term(pair)),
            Node::Inj(side, payload) => NamedNode::Inj(*side, self.term(payload)),
            Node::Case(subject, x, left, y, right) => {
                let (x, y) = (self.names.choose(x), self.names.choose(y));
                let subject = self.term(subject);
                let (left, right) = (self.under(&[&x], left), self.under(&[&y], right));
                NamedNode::Case(subject, x, left, y, right)
            }
            Node::Opaque => NamedNode::Opaque,
        }
    }

    fn under(&mut self, binders: &[&Name], body: &Term) -> Named {
        self.names.enter(binders);
        let body = self.term(body);
        self.names.leave(binders);
        body
    }
}

impl Named {
    /// The same term with indices for names. A name that nothing binds becomes [`Node::Free`].
    ///
    /// Closed subterms that are shared stay shared.
    pub fn to_term(&self) -> Term {
        ToTerm::default().term(self)
    }
}

#[derive(Default)]
struct ToTerm {
    scope: Scope,
    done: FxHashMap<usize, Term>,
}

impl ToTerm {
    fn term(&mut self, named: &Named) -> Term {
        let shared = std::sync::Arc::strong_count(&named.0) > 1;
        if shared && let Some(term) = self.done.get(&named.identity()) {
            return term.clone();
        }
        let term = Term::from(deep(|| self.node(named.node())));
        if shared && is_worth_sharing(&term) {
            self.done.insert(named.identity(), term.clone());
        }
        term
    }

    fn node(&mut self, node: &NamedNode) -> Node {
        match node {
            NamedNode::Var(name) => self.scope.variable(name),
            NamedNode::Lam(x, body) => Node::Lam(x.clone(), self.under(&[x], body)),
            NamedNode::App(function, argument) => {
                Node::App(self.term(function), self.term(argument))
            }
            NamedNode::Let(x, bound, body) => {
                Node::Let(x.clone(), self.term(bound), self.under(&[x], body))
            }
            NamedNode::Rec(f, x, body) => {
                Node::Rec(f.clone(), x.clone(), self.under(&[f, x], body))
            }
            NamedNode::Int(n) => Node::Int(*n),
            NamedNode::Bool(b) => Node::Bool(*b),
            NamedNode::Unit => Node::Unit,
            NamedNode::Prim(op, left, right) => Node::Prim(*op, self.term(left), self.term(right)),
            NamedNode::If(condition, yes, no) => {
                Node::If(self.term(condition), self.term(yes), self.term(no))
            }
            NamedNode::Pair(left, right) => Node::Pair(self.term(left), self.term(right)),
            NamedNode::Proj(side, pair) => Node::Proj(*side, self.term(pair)),
            NamedNode::Inj(side, payload) => Node::Inj(*side, self.term(payload)),
            NamedNode::Case(subject, x, left, y, right) => Node::Case(
                self.term(subject),
                x.clone(),
                self.under(&[x], left),
                y.clone(),
                self.under(&[y], right),
            ),
            NamedNode::Opaque => Node::Opaque,
        }
    }

    fn under(&mut self, binders: &[&Name], body: &Named) -> Term {
        let outside = self.scope.depth();
        binders.iter().for_each(|name| self.scope.bind(name));
        let body = self.term(body);
        self.scope.truncate(outside);
        body
    }
}
