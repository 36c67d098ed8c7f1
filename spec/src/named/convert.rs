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
                let named = Named::from(conversion.node(gap.term));
                if is_worth_sharing(gap.term) {
                    done.insert(gap.term.identity(), named.clone());
                }
                conversion.parts.push(named);
            }
            let known = walk.skip_known(|part| done.get(&part.identity()).cloned());
            conversion.parts.extend(known);
        }
        conversion.parts.pop().expect("the walk ends with the root")
    }

    /// The same closed term, with the hints that it has once it is written and read back.
    #[doc(hidden)]
    pub fn as_read_back(&self) -> Term {
        match Names::for_sharing(self).keeps_hints() {
            true => self.clone(),
            false => self.to_named().to_term(),
        }
    }
}

struct ToNamed {
    names: Names,
    /// The binders and the finished parts of the nodes that are under way.
    binders: Vec<Name>,
    parts: Vec<Named>,
}

impl ToNamed {
    /// Takes the binders and parts of `term` off their stacks, and puts them together.
    fn node(&mut self, term: &Term) -> NamedNode {
        use NamedNode as N;
        let mut names = self
            .binders
            .drain(self.binders.len() - term.binders().count()..);
        let mut parts = self.parts.drain(self.parts.len() - term.parts().count()..);
        let mut name = || names.next().expect("the walk has passed each binder");
        let mut part = || parts.next().expect("the walk has passed each part");
        match term.node() {
            Node::Var(index) => N::Var(self.names.variable(*index)),
            Node::Free(name) => N::Var(name.clone()),
            Node::Address(address) => N::Var(format!("@{address}").into()),
            Node::Int(n) => N::Int(*n),
            Node::Bool(b) => N::Bool(*b),
            Node::Unit => N::Unit,
            Node::Opaque | Node::Marked(..) => N::Opaque,
            Node::Lam(..) => N::Lam(name(), part()),
            Node::App(..) => N::App(part(), part()),
            Node::Let(..) => N::Let(name(), part(), part()),
            Node::Rec(..) => N::Rec(name(), name(), part()),
            Node::Prim(op, ..) => N::Prim(*op, part(), part()),
            Node::If(..) => N::If(part(), part(), part()),
            Node::Pair(..) => N::Pair(part(), part()),
            Node::Proj(side, _) => N::Proj(*side, part()),
            Node::Inj(side, _) => N::Inj(*side, part()),
            Node::Case(..) => N::Case(part(), name(), part(), name(), part()),
            Node::And(..) => N::And(part(), part()),
            Node::Or(..) => N::Or(part(), part()),
            Node::Not(_) => N::Not(part()),
            Node::Fun(xs, _) => N::Fun(xs.iter().map(|_| name()).collect(), part()),
            Node::Call(_, all) => N::Call(part(), all.iter().map(|_| part()).collect()),
            Node::LetRec(all, _) => {
                N::LetRec(all.iter().map(|_| (name(), part())).collect(), part())
            }
            Node::Match(_, arms) => {
                let subject = part();
                let arms = arms
                    .iter()
                    .map(|(p, _)| (p.renamed(&mut |_| name()), part()));
                N::Match(subject, arms.collect())
            }
            Node::Assign(target, _) => match part().node() {
                N::Var(x) => N::Assign(x.clone(), part()),
                _ => N::Assign(target.to_string().into(), part()),
            },
            Node::Ref(_) => N::Ref(part()),
            Node::Get(_) => N::Get(part()),
            Node::Put(..) => N::Put(part(), part()),
            Node::Seq(..) => N::Seq(part(), part()),
            Node::While(..) => N::While(part(), part()),
            Node::For(..) => N::For(name(), part(), part(), part()),
            Node::Break => N::Break,
            Node::Continue => N::Continue,
            Node::Return(_) => N::Return(part()),
            Node::Raise(_) => N::Raise(part()),
            Node::Try(..) => N::Try(part(), name(), part()),
            Node::Finally(..) => N::Finally(part(), part()),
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
            NamedNode::And(t, u) => Node::And(self.term(t), self.term(u)),
            NamedNode::Or(t, u) => Node::Or(self.term(t), self.term(u)),
            NamedNode::Not(t) => Node::Not(self.term(t)),
            NamedNode::Fun(xs, body) => {
                Node::Fun(xs.clone(), self.under(&Vec::from_iter(xs), body))
            }
            NamedNode::Call(t, us) => {
                Node::Call(self.term(t), us.iter().map(|u| self.term(u)).collect())
            }
            NamedNode::LetRec(functions, body) => {
                let outside = self.scope.depth();
                functions.iter().for_each(|(f, _)| self.scope.bind(f));
                let functions = functions.iter().map(|(f, t)| (f.clone(), self.term(t)));
                let node = Node::LetRec(functions.collect(), self.term(body));
                self.scope.truncate(outside);
                node
            }
            NamedNode::Match(t, arms) => {
                let subject = self.term(t);
                let arms = arms
                    .iter()
                    .map(|(p, u)| (p.clone(), self.under(&p.names(), u)));
                Node::Match(subject, arms.collect())
            }
            NamedNode::Assign(x, t) => Node::Assign(self.scope.variable(x).into(), self.term(t)),
            NamedNode::Ref(t) => Node::Ref(self.term(t)),
            NamedNode::Get(t) => Node::Get(self.term(t)),
            NamedNode::Put(t, u) => Node::Put(self.term(t), self.term(u)),
            NamedNode::Seq(t, u) => Node::Seq(self.term(t), self.term(u)),
            NamedNode::While(t, u) => Node::While(self.term(t), self.term(u)),
            NamedNode::For(i, t, u, body) => Node::For(
                i.clone(),
                self.term(t),
                self.term(u),
                self.under(&[i], body),
            ),
            NamedNode::Break => Node::Break,
            NamedNode::Continue => Node::Continue,
            NamedNode::Return(t) => Node::Return(self.term(t)),
            NamedNode::Raise(t) => Node::Raise(self.term(t)),
            NamedNode::Try(t, x, u) => Node::Try(self.term(t), x.clone(), self.under(&[x], u)),
            NamedNode::Finally(t, u) => Node::Finally(self.term(t), self.term(u)),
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
