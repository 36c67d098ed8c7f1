//! Taking a subterm out from under its binders, and mending what that breaks.

use lamcheck_oracle::subst::{instantiate, map_loose, shift};
use lamcheck_spec::{Name, Node, Part, Term, deep};

/// Each repair walks the whole term, so one that needs more is given up.
const MOST_REPAIRS: usize = 32;

/// `part`, with `filler` for each variable that its parent binds in it.
pub(super) fn freed(part: Part<'_>, filler: &Term) -> Term {
    instantiate(part.term, &vec![filler; part.binders as usize])
}

/// `term`, once the binder of `dropped` is gone. `filler` is in the scope that is left.
pub(super) fn without_variable(term: &Term, dropped: u32, filler: &Term) -> Term {
    map_loose(term, &mut |index, depth| match index == dropped {
        true => shift(filler, depth),
        false => Term::var(depth + index - u32::from(index > dropped)),
    })
}

/// `let x = a; let y = b; body`, where neither `a` nor `b` is in the scope of the names.
pub(super) fn lets(bindings: &[(&Name, &Term)], body: &Term) -> Term {
    let numbered = bindings.iter().enumerate();
    numbered.rfold(body.clone(), |body, (earlier, (x, bound))| {
        Term::let_in(*x, shift(bound, earlier as u32), body)
    })
}

/// `term`, made well-formed. An edit may take a jump's target or an assignment's variable away,
/// and then only the value is left: `t` of `return t` and of `x := t`, and `()` of `break`.
pub(crate) fn mended(mut term: Term) -> Option<Term> {
    for _ in 0..MOST_REPAIRS {
        let Err(fault) = term.well_formed() else {
            return Some(term);
        };
        let value = match fault.culprit.node() {
            Node::Break | Node::Continue => Term::unit(),
            Node::Return(value) | Node::Assign(_, value) => value.clone(),
            _ => return None,
        };
        term = replaced(&term, &fault.culprit, &value);
    }
    None
}

fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    if term.identity() == old.identity() {
        return new.clone();
    }
    match term.size() > old.size() && term.features().meets(old.head().features) {
        true => deep(|| term.map_parts(|part, _| replaced(part, old, new))),
        false => term.clone(),
    }
}
