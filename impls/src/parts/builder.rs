//! Building de Bruijn terms without counting binders, for the translations.

use std::cell::Cell;

use lamcheck_spec::{Limit, Name, Term, limits};

use super::list::List;

/// A variable of the term that is being built: the number of binders around its own. Unlike an
/// index, it stays the same under further binders.
#[derive(Clone, Copy)]
pub(crate) struct Level(u32);

/// For each index of the source term, its variable in the translation.
pub(crate) type Scope = List<Level>;

/// Knows how many binders lie around the subterm that is being built.
#[derive(Default)]
pub(crate) struct Builder {
    depth: Cell<u32>,
}

impl Builder {
    pub fn var(&self, Level(level): Level) -> Term {
        Term::var(self.depth.get() - level - 1)
    }

    /// Builds a body that lies under one more binder.
    pub fn under(&self, body: impl FnOnce(Level) -> Term) -> Term {
        let level = self.depth.replace(self.depth.get() + 1);
        let body = body(Level(level));
        self.depth.set(level);
        body
    }

    pub fn lam(&self, x: impl Into<Name>, body: impl FnOnce(Level) -> Term) -> Term {
        Term::lam(x, self.under(body))
    }

    pub fn rec(&self, f: &Name, x: &Name, body: impl FnOnce(Level, Level) -> Term) -> Term {
        Term::rec(f, x, self.under(|f| self.under(|x| body(f, x))))
    }
}

/// Fails if `term` would be too large with `growth` nodes for each of its own.
pub(crate) fn fits_translated(term: &Term, growth: u32) -> Result<(), Limit> {
    if term.size() > limits::NODES / growth {
        return Err(Limit::Size);
    }
    Ok(())
}
