//! Decoding closures, so that users need not write read-back.

use lamcheck_spec::tree::{Environment, Shown};
use lamcheck_spec::{Name, Named, Node, Term, deep};
use rustc_hash::FxHashMap;

use crate::subst::map_loose;

/// The term that a closure stands for: `code`, with each free variable replaced by what `entry`
/// gives for its index. `entry` is asked once for each index that `code` uses, and for no other.
/// A variable without an entry stays free, which is a counterexample.
pub fn closure(code: &Term, mut entry: impl FnMut(usize) -> Option<Term>) -> Term {
    let mut entries: FxHashMap<u32, Term> = FxHashMap::default();
    map_loose(code, &mut |index, _| {
        let decode = || closed(deep(|| entry(index as usize)).unwrap_or_else(|| Term::var(index)));
        entries.entry(index).or_insert_with(decode).clone()
    })
}

/// As [`closure`], for an evaluator that works with names.
pub fn named_closure(code: &Named, entry: impl FnMut(&Name) -> Option<Term>) -> Term {
    replace_names(&code.to_term(), entry)
}

fn replace_names(code: &Term, mut entry: impl FnMut(&Name) -> Option<Term>) -> Term {
    fn walk(term: &Term, replace: &mut impl FnMut(&Name) -> Term) -> Term {
        match term.node() {
            _ if !term.has_free_names() => term.clone(),
            Node::Free(name) => replace(name),
            _ => deep(|| term.map_parts(|part, _| walk(part, replace))),
        }
    }
    let mut entries: FxHashMap<Name, Term> = FxHashMap::default();
    walk(code, &mut |name| {
        let decode = || entry(name).map_or_else(|| Term::free(name), closed);
        entries.entry(name.clone()).or_insert_with(decode).clone()
    })
}

/// Turns loose indices into free names, so that no binder of the code can capture them.
fn closed(entry: Term) -> Term {
    map_loose(&entry, &mut |index, _| {
        Term::free(format!("unbound{index}"))
    })
}

/// The term that a value of the line protocol stands for.
pub fn decode_shown(shown: &Shown) -> Term {
    deep(|| match shown {
        Shown::Term(term) => term.clone(),
        Shown::Pair(left, right) => Term::pair(decode_shown(left), decode_shown(right)),
        Shown::Inj(side, payload) => Term::inj(*side, decode_shown(payload)),
        Shown::Closure(code, Environment::Indices(entries)) => {
            closure(code, |index| entries.get(index)?.as_ref().map(decode_shown))
        }
        Shown::Closure(code, Environment::Names(entries)) => {
            replace_names(code, |name| entries.get(name).map(decode_shown))
        }
    })
}
