//! Between names and indices: [`Scope`] resolves names, and [`Names`] chooses them.

mod captures;
mod scope;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::is_name;
use crate::term::Gap;
use crate::{Name, Term};
use captures::{Captures, Purpose};
pub use scope::Scope;

/// Whether a conversion should remember its result for this subterm. That of a closed one is the
/// same wherever it stands.
pub fn is_worth_sharing(term: &Term) -> bool {
    term.size() > 64 && term.is_closed()
}

/// The name for an index that points `index` binders past the outermost.
fn loose_name(index: usize) -> Name {
    format!("unbound{index}").into()
}

/// Names for the binders of one term, such that none captures a variable.
///
/// A walk must [`pass`](Self::pass) each of its gaps in turn.
#[derive(Default)]
pub struct Names {
    /// For each binder still to come, whether its hint will not do.
    must_rename: std::vec::IntoIter<bool>,
    taken: FxHashSet<Name>,
    last_suffix: FxHashMap<String, u32>,
    /// The binders of the last gap.
    written: Vec<Name>,
    /// Binders that are written, but whose scope has not begun.
    waiting: Vec<Name>,
    enclosing: Vec<Name>,
}

impl Names {
    /// For a walk that visits every subterm each time that it occurs.
    pub fn for_tree(term: &Term) -> Self {
        Captures::of(term, Purpose::Tree, usize::MAX)
    }

    /// For a walk that skips a subterm that [`is_worth_sharing`] when it comes again.
    pub fn for_sharing(term: &Term) -> Self {
        Captures::of(term, Purpose::Sharing, usize::MAX)
    }

    /// For the first `max_chars` characters of text, where a binder can also capture a keyword.
    pub fn for_text(term: &Term, max_chars: usize) -> Self {
        Captures::of(term, Purpose::Text, max_chars)
    }

    /// Whether every binder that is still to come keeps its hint.
    pub fn keeps_hints(&self) -> bool {
        !self.must_rename.as_slice().contains(&true)
    }

    /// Moves past `gap`, and gives the names of the binders that are written there.
    pub fn pass(&mut self, gap: Gap<'_>) -> &[Name] {
        self.enclosing
            .truncate(self.enclosing.len() - gap.leaving());
        self.written.clear();
        for hint in gap.binders() {
            let name = self.choose(hint);
            self.waiting.push(name.clone());
            self.written.push(name);
        }
        let first = self.waiting.len() - gap.entering();
        self.enclosing.extend(self.waiting.drain(first..));
        &self.written
    }

    fn choose(&mut self, hint: &Name) -> Name {
        if self.must_rename.next() == Some(false) {
            return hint.clone();
        }
        let stem = hint.as_str().trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = if is_name(stem) { stem } else { "x" };
        let suffix = self.last_suffix.entry(stem.to_owned()).or_default();
        loop {
            *suffix += 1;
            let fresh = format!("{stem}{suffix}");
            if !self.taken.contains(fresh.as_str()) {
                return fresh.into();
            }
        }
    }

    /// The name of the variable with this index.
    pub fn variable(&self, index: u32) -> Name {
        let index = index as usize;
        match self.enclosing.iter().nth_back(index) {
            Some(name) => name.clone(),
            None => loose_name(index - self.enclosing.len()),
        }
    }
}
