//! The names of a counterexample: all different, but for the clashes that the failure needs.

use lamcheck_spec::{Name, Node, Term, deep};
use rustc_hash::FxHashMap;

use super::LARGE_TERM;
use super::edits::MIDDLING;
use super::trials::Trials;
use crate::names;

/// The failing `term` under the plainest names with which it still fails.
pub(super) fn plainest(term: &Term, trials: &mut Trials<'_>) -> Term {
    let term = term.as_read_back();
    let distinct = apart(&term);
    if distinct.to_string() == term.to_string() || trials.fails(&distinct) {
        return distinct;
    }
    let [_, clashing, same_clashes] = names::plainer(&term);
    let clashes = [clashing, same_clashes].map(|it| it.as_read_back());
    let Some(mut best) = clashes.into_iter().find(|it| trials.fails(it)) else {
        return term;
    };
    if best.size() <= LARGE_TERM {
        for binder in 0..best.subterms().flat_map(Term::binders).count() {
            let [.., renamed] = names::plainer(&with_own_name(&best, binder));
            if trials.fails(&renamed) {
                best = renamed;
            }
        }
    }
    best
}

/// `term` under the names that are the easiest to read.
pub(super) fn apart(term: &Term) -> Term {
    match term.features().is_wide() && term.size() <= MIDDLING {
        true => by_use(term),
        false => names::distinct(term),
    }
}

/// `term`, where the binder with this number has a name that no other has.
fn with_own_name(term: &Term, number: usize) -> Term {
    let mut numbers = 0..;
    names::rename(term, &mut |binder| match numbers.next() == Some(number) {
        true => "apart".into(),
        false => binder.name.clone(),
    })
}

/// The customary names for each use of a variable. When they run out, the first is numbered.
type Letters = &'static [&'static str];
const VALUES: Letters = &["x", "y", "z", "u", "v", "w"];
const FUNCTIONS: Letters = &["f", "g", "h"];
const COUNTERS: Letters = &["i", "j", "k"];
const CELLS: Letters = &["r", "s"];
const EXCEPTIONS: Letters = &["e"];

/// Gives every binder a name of its own, which says what it is for.
fn by_use(term: &Term) -> Term {
    fn walk(term: &Term, used: &mut FxHashMap<Letters, usize>) -> Term {
        let mut binders = 0..;
        let fresh = |_: &Name| {
            let letters = letters(term.node(), binders.next() == Some(0));
            let count = used.entry(letters).or_default();
            *count += 1;
            match letters.get(*count - 1) {
                Some(&letter) => letter.into(),
                None => format!("{}{count}", letters[0]).into(),
            }
        };
        let named = term.rebuild(fresh, |part, _| part.clone());
        deep(|| named.map_parts(|part, _| walk(part, used)))
    }
    walk(term, &mut FxHashMap::default())
}

fn letters(node: &Node, is_first_binder: bool) -> Letters {
    match node {
        Node::Let(_, _, body) | Node::Lam(_, body) if calls(body, 0) => FUNCTIONS,
        Node::Let(_, bound, _) => match bound.node() {
            Node::Lam(..) | Node::Rec(..) | Node::Fun(..) => FUNCTIONS,
            Node::Ref(_) => CELLS,
            _ => VALUES,
        },
        Node::Rec(..) if is_first_binder => FUNCTIONS,
        Node::LetRec(..) => FUNCTIONS,
        Node::For(..) => COUNTERS,
        Node::Try(..) => EXCEPTIONS,
        _ => VALUES,
    }
}

/// Whether `term` calls the variable `index`.
fn calls(term: &Term, index: u32) -> bool {
    match term.node() {
        _ if term.reach() <= index => false,
        Node::App(callee, _) | Node::Call(callee, _) if *callee == Term::var(index) => true,
        _ => deep(|| term.parts().any(|it| calls(it.term, index + it.binders))),
    }
}
