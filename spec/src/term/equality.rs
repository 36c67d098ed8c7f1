//! Equality up to the names of binders.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;

use super::Term;
use crate::deep;

/// Below this size, comparing a pair of subterms again is cheaper than remembering it.
const WORTH_REMEMBERING: u32 = 256;

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.summary == other.0.summary && equal(self, other, &mut FxHashSet::default())
    }
}

impl Eq for Term {}

/// `seen` keeps the time in proportion to the memory that the terms take, however much they share.
fn equal(a: &Term, b: &Term, seen: &mut FxHashSet<(usize, usize)>) -> bool {
    if a.identity() == b.identity() {
        return true;
    }
    if a.0.summary != b.0.summary || !a.same_head(b) {
        return false;
    }
    // A pair that differed would have ended the comparison, so one that comes again was equal.
    if a.size() > WORTH_REMEMBERING && !seen.insert((a.identity(), b.identity())) {
        return true;
    }
    deep(|| {
        a.parts()
            .zip(b.parts())
            .all(|(a, b)| equal(a.term, b.term, seen))
    })
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.fingerprint());
    }
}
