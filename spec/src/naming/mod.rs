//! Between names and indices: [`Scope`] resolves names, and [`Names`] chooses them.

mod captures;
mod scope;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::is_name;
use crate::{Name, Term};
use captures::{Purpose, Survey};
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
/// A walk goes from left to right, and calls [`choose`](Self::choose) for each binder of a node
/// before it visits that node's parts.
#[derive(Default)]
pub struct Names {
    /// For each binder still to come, whether its hint will not do.
    must_rename: std::vec::IntoIter<bool>,
    taken: FxHashSet<Name>,
    last_suffix: FxHashMap<String, u32>,
    enclosing: Vec<Name>,
}

impl Names {
    /// For a walk that visits every subterm each time that it occurs.
    pub fn for_tree(term: &Term) -> Self {
        Survey::of(term, Purpose::Tree, usize::MAX)
    }

    /// For a walk that skips a subterm that [`is_worth_sharing`] when it comes again.
    pub fn for_sharing(term: &Term) -> Self {
        Survey::of(term, Purpose::Sharing, usize::MAX)
    }

    /// For the first `max_chars` characters of text, where a binder can also capture a keyword.
    pub fn for_text(term: &Term, max_chars: usize) -> Self {
        Survey::of(term, Purpose::Text, max_chars)
    }

    /// The name of the next binder.
    pub fn choose(&mut self, hint: &Name) -> Name {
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

    /// Goes under binders, given by their chosen names.
    pub fn enter(&mut self, binders: &[&Name]) {
        self.enclosing.extend(binders.iter().copied().cloned());
    }

    /// Undoes [`enter`](Self::enter).
    pub fn leave(&mut self, binders: &[&Name]) {
        self.enclosing
            .truncate(self.enclosing.len() - binders.len());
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
