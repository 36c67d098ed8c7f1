//! Asking the caller which terms fail, in batches, and never twice.

use std::hash::{Hash, Hasher};

use lamcheck_spec::Term;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::role::oddities;

/// The nodes, over all trials, after which any search ends.
const NODES: u64 = 5_000_000;
/// A batch takes no more terms once it has this many nodes. A compiler's time grows with them, and
/// one batch of large terms could use up all the time for shrinking.
const BATCH_NODES: u32 = 16_000;
/// Larger terms seldom come twice, and would take much memory to remember.
const REMEMBERED: u32 = 120;

/// What came of trying a smaller term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trial {
    /// It fails too.
    Fails,
    /// It does not, or it cannot be judged.
    Passes,
    /// The same, after a long wait.
    Stalls,
    /// The caller has no more time.
    Stop,
}

/// Gives the trials of the first of some terms, in order: at least one.
pub type Judge<'a> = &'a mut dyn FnMut(&[Term]) -> Vec<Trial>;

pub(super) struct Trials<'a> {
    judge: Judge<'a>,
    pub batch: usize,
    known: FxHashMap<(Term, u64), bool>,
    /// Failing terms of which every edit has been tried. A walk comes back to these all the time.
    minima: FxHashSet<(Term, u64)>,
    /// Whether terms that differ only in their names count as different.
    pub names_matter: bool,
    /// If set, a term with more oddities is not tried.
    pub most_oddities: Option<u32>,
    /// The nodes that may still be tried, which bounds the time on large terms.
    nodes_left: u64,
    pub has_stalled: bool,
    pub made: u32,
}

impl<'a> Trials<'a> {
    pub fn new(judge: Judge<'a>, batch: usize) -> Self {
        Self {
            judge,
            batch,
            known: FxHashMap::default(),
            minima: FxHashSet::default(),
            names_matter: true,
            most_oddities: None,
            nodes_left: NODES,
            has_stalled: false,
            made: 0,
        }
    }

    pub fn fails(&mut self, term: &Term) -> bool {
        self.find([((), term.clone())]).is_some()
    }

    pub fn is_minimum(&self, term: &Term) -> bool {
        self.minima.contains(&self.key(term))
    }

    pub fn add_minimum(&mut self, term: &Term) {
        self.minima.insert(self.key(term));
    }

    /// The first of `candidates` that fails, with its label, or the smallest of those that fail in
    /// one batch.
    pub fn find<L>(&mut self, all: impl IntoIterator<Item = (L, Term)>) -> Option<(L, Term)> {
        self.search(true, all)
    }

    /// The same, but it passes over terms that are known to fail, so that a walk does not go back.
    pub fn find_new(&mut self, candidates: impl Iterator<Item = Term>) -> Option<Term> {
        Some(self.search(false, candidates.map(|term| ((), term)))?.1)
    }

    /// Those of `candidates` that fail, in their order. The smallest are tried first, and it ends
    /// with the first run of the judge in which any fails.
    pub fn all_failing<L>(&mut self, mut candidates: Vec<(L, Term)>) -> Vec<(L, Term)> {
        let mut seen = FxHashSet::default();
        candidates.retain(|(_, term)| {
            let key = self.key(term);
            self.known.get(&key) != Some(&false) && seen.insert(key)
        });
        let mut by_size = Vec::from_iter(0..candidates.len());
        by_size.sort_by_key(|&place| candidates[place].1.size());
        let terms = Vec::from_iter(by_size.iter().map(|&place| candidates[place].1.clone()));
        let (mut fails, mut tried) = (vec![false; terms.len()], 0);
        while tried < terms.len() && self.nodes_left > 0 {
            let full = (tried + 1..terms.len()).find(|&end| self.is_full(&terms[tried..end]));
            let trials = (self.judge)(&terms[tried..full.unwrap_or(terms.len())]);
            for &trial in &trials {
                fails[by_size[tried]] = self.record(&terms[tried], trial);
                tried += 1;
            }
            if fails.contains(&true) {
                break;
            }
            // Its neighbours are likely to stall too, and larger terms are more like the original.
            if trials.contains(&Trial::Stalls) {
                tried += (terms.len() - tried) / 2;
            }
        }
        let judged = candidates.into_iter().zip(fails);
        judged
            .filter_map(|(it, fails)| fails.then_some(it))
            .collect()
    }

    fn search<L>(
        &mut self,
        accept_known: bool,
        candidates: impl IntoIterator<Item = (L, Term)>,
    ) -> Option<(L, Term)> {
        let mut candidates = candidates.into_iter();
        let (mut labels, mut terms) = (Vec::new(), Vec::new());
        while self.nodes_left > 0 {
            while !self.is_full(&terms)
                && let Some((label, term)) = candidates.next()
            {
                if self
                    .most_oddities
                    .is_some_and(|most| oddities(&term) > most)
                {
                    continue;
                }
                match self.known.get(&self.key(&term)) {
                    Some(true) if accept_known => return Some((label, term)),
                    Some(_) => {}
                    None => {
                        labels.push(label);
                        terms.push(term);
                    }
                }
            }
            if terms.is_empty() {
                break;
            }
            let trials = (self.judge)(&terms);
            let tried = labels
                .drain(..trials.len())
                .zip(terms.drain(..trials.len()));
            let failing = tried
                .zip(trials)
                .filter(|((_, term), trial)| self.record(term, *trial));
            if let Some((found, _)) = failing.min_by_key(|((_, term), _)| term.size()) {
                return Some(found);
            }
        }
        None
    }

    fn is_full(&self, batch: &[Term]) -> bool {
        batch.len() >= self.batch || batch.iter().map(Term::size).sum::<u32>() >= BATCH_NODES
    }

    fn record(&mut self, term: &Term, trial: Trial) -> bool {
        self.made += 1;
        self.has_stalled |= trial == Trial::Stalls;
        self.nodes_left = match trial {
            Trial::Stop => 0,
            Trial::Fails | Trial::Passes | Trial::Stalls => {
                self.nodes_left.saturating_sub(term.size().into())
            }
        };
        if term.size() <= REMEMBERED {
            self.known.insert(self.key(term), trial == Trial::Fails);
        }
        trial == Trial::Fails
    }

    /// Terms are equal up to renaming, so the key has a hash of the names too, while those matter.
    fn key(&self, term: &Term) -> (Term, u64) {
        let mut names = FxHasher::default();
        if self.names_matter && term.size() <= REMEMBERED {
            let binders = term.subterms().flat_map(Term::binders);
            binders.for_each(|name| name.hash(&mut names));
        }
        (term.clone(), names.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_terms_are_judged_a_few_at_a_time_and_all_are_tried() {
        let list = |last: u32| format!("{}{last}{}", "(0, ".repeat(100), ")".repeat(100));
        let candidates = Vec::from_iter((0..100).map(|last| ((), list(last).parse().unwrap())));
        let nodes = Term::size(&candidates[0].1);
        let mut batches = Vec::new();
        let mut judge = |terms: &[Term]| {
            batches.push(terms.iter().map(Term::size).sum::<u32>());
            vec![Trial::Passes; terms.len()]
        };
        let mut trials = Trials::new(&mut judge, 500);
        assert!(trials.all_failing(candidates.clone()).is_empty());
        assert!(trials.find(candidates).is_none());

        assert_eq!(batches.iter().sum::<u32>(), 200 * nodes);
        let most = BATCH_NODES + nodes;
        assert!(batches.iter().all(|&batch| batch < most), "{batches:?}");
    }
}
