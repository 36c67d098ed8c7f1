//! A value as an evaluator shows it, before its closures are decoded.

use std::fmt;
use std::mem::{replace, take};

use rustc_hash::FxHashMap;

use crate::{Name, Side, Term, deep};

/// A tree that may hold closures. It has a destructor, so match on a reference to it.
pub enum Shown {
    /// A tree without any.
    Term(Term),
    /// A term, with entries for its free names or its loose indices.
    Closure(Term, Environment),
    /// A pair with a closure in it.
    Pair(Box<Shown>, Box<Shown>),
    /// An injection with a closure in it.
    Inj(Side, Box<Shown>),
}

/// The values, or thunks, of a closure's free variables.
#[derive(Clone, Debug)]
pub enum Environment {
    /// By name.
    Names(FxHashMap<Name, Shown>),
    /// From index 0. An entry that was `null` is `None`.
    Indices(Vec<Option<Shown>>),
}

impl Shown {
    pub(super) fn pair(left: Box<Self>, right: Box<Self>) -> Box<Self> {
        Box::new(match (&*left, &*right) {
            (Self::Term(left), Self::Term(right)) => {
                Self::Term(Term::pair(left.clone(), right.clone()))
            }
            _ => Self::Pair(left, right),
        })
    }

    pub(super) fn inj(side: Side, payload: Box<Self>) -> Box<Self> {
        Box::new(match &*payload {
            Self::Term(payload) => Self::Term(Term::inj(side, payload.clone())),
            _ => Self::Inj(side, payload),
        })
    }
}

impl Drop for Shown {
    fn drop(&mut self) {
        let drop_part = |part: &mut Self| {
            let part = replace(part, Self::Term(Term::unit()));
            deep(|| drop(part));
        };
        match self {
            Self::Term(_) => {}
            Self::Closure(_, Environment::Names(entries)) => deep(|| drop(take(entries))),
            Self::Closure(_, Environment::Indices(entries)) => deep(|| drop(take(entries))),
            Self::Pair(left, right) => {
                drop_part(left);
                drop_part(right);
            }
            Self::Inj(_, payload) => drop_part(payload),
        }
    }
}

impl Clone for Shown {
    fn clone(&self) -> Self {
        deep(|| match self {
            Self::Term(term) => Self::Term(term.clone()),
            Self::Closure(term, entries) => Self::Closure(term.clone(), entries.clone()),
            Self::Pair(left, right) => Self::Pair(left.clone(), right.clone()),
            Self::Inj(side, payload) => Self::Inj(*side, payload.clone()),
        })
    }
}

impl fmt::Debug for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| match self {
            Self::Term(term) => write!(f, "{term}"),
            Self::Closure(term, entries) => write!(f, "⟨{term}, {entries:?}⟩"),
            Self::Pair(left, right) => write!(f, "({left:?}, {right:?})"),
            Self::Inj(side, payload) => write!(f, "{} {payload:?}", side.pick("inl", "inr")),
        })
    }
}
