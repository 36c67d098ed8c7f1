//! From indices to names, and back.

use rustc_hash::FxHashMap;

use super::{Named, NamedNode};
use crate::naming::{Names, Scope, is_worth_sharing};
use crate::term::Walk;
use crate::{Name, Node, Term, deep};

impl Term {
    /// The same term with names for indices.
    ///
    /// Each binder keeps its hint, even one that shadows another, unless it would then capture a
    /// variable. Indices that point outside the term become `unbound0`, `unbound1` and so on.
    pub fn to_named(&self) -> Named {
        let mut conversion = ToNamed {
            names: Names::for_sharing(self),
            binders: Vec::new(),
            parts: Vec::new(),
        };
        let mut done = FxHashMap::default();
        let mut walk = Walk::new(self);
        while let Some(gap) = walk.next() {
            let binders = conversion.names.pass(gap);
            conversion.binders.extend_from_slice(binders);
            if gap.part_ahead().is_none() {
                let named = Named::from(conversion.node(gap.term.node()));
                if is_worth_sharing(gap.term) {
                    done.insert(gap.term.identity(), named.clone());
                }
                conversion.parts.push(named);
            }
            let known = walk.skip_known(|part| done.get(&part.identity()).cloned());
            conversion.parts.extend(known);
        }
        let [named] = pop(&mut conversion.parts);
        named
    }
}

struct ToNamed {
    names: Names,
    /// The binders and the finished parts of the nodes that are under way.
    binders: Vec<Name>,
    parts: Vec<Named>,
}

/// Takes the top `N` of a stack, the topmost last.
fn pop<T: Clone, const N: usize>(stack: &mut Vec<T>) -> [T; N] {
    let first = stack.len() - N;
    let top = std::array::from_fn(|i| stack[first + i].clone());
    stack.truncate(first);
    top
}

impl ToNamed {
    fn take<const B: usize, const P: usize>(&mut self) -> ([Name; B], [Named; P]) {
        (pop(&mut self.binders), pop(&mut self.parts))
    }

    fn node(&mut self, node: &Node) -> NamedNode {
        match node {
            Node::Var(index) => NamedNode::Var(self.names.variable(*index)),
            Node::Free(name) => NamedNode::Var(name.clone()),
            Node::Address(address) => NamedNode::Var(format!("@{address}").into()),
            Node::Int(n) => NamedNode::Int(*n),
            Node::Bool(b) => NamedNode::Bool(*b),
            Node::Unit => NamedNode::Unit,
            Node::Opaque => NamedNode::Opaque,
            Node::Lam(..) => {
                let ([x], [body]) = self.take();
                NamedNode::Lam(x, body)
            }
            Node::App(..) => {
                let ([], [function, argument]) = self.take();
                NamedNode::App(function, argument)
            }
            Node::Let(..) => {
                let ([x], [bound, body]) = self.take();
                NamedNode::Let(x, bound, body)
            }
            Node::Rec(..) => {
                let ([f, x], [body]) = self.take();
                NamedNode::Rec(f, x, body)
            }
            Node::Prim(op, ..) => {
                let ([], [left, right]) = self.take();
                NamedNode::Prim(*op, left, right)
            }
            Node::If(..) => {
                let ([], [condition, yes, no]) = self.take();
                NamedNode::If(condition, yes, no)
            }
            Node::Pair(..) => {
                let ([], [left, right]) = self.take();
                NamedNode::Pair(left, right)
            }
            Node::Proj(side, ..) => {
                let ([], [pair]) = self.take();
                NamedNode::Proj(*side, pair)
            }
            Node::Inj(side, ..) => {
                let ([], [payload]) = self.take();
                NamedNode::Inj(*side, payload)
            }
            Node::Case(..) => {
                let ([x, y], [subject, left, right]) = self.take();
                NamedNode::Case(subject, x, left, y, right)
            }
        }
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
