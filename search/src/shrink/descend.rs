//! Greedy descent: keep each local edit that leaves a failing term, until none does.

use std::ops::Range;

use lamcheck_spec::{Features, Strategy, Term};

use super::edits::{Edits, MIDDLING};
use super::order::is_simpler;
use super::scope::mended;
use super::site::Site;
use super::{LARGE_TERM, Search, everywhere};

/// Positions in a term, in the order of [`Term::subterms`].
const ROOT: Range<u32> = 0..1;
const BELOW_ROOT: Range<u32> = 1..u32::MAX;
const ANYWHERE: Range<u32> = 0..u32::MAX;
/// Fewer constants than this are left to the edits that take one at a time.
const SHORTEST_RUN: usize = 4;
/// Large cuts remove a half of the term, then a quarter, and so on, down to this many nodes.
const LEAST_CUT: u32 = 8;
/// Cuts of one size are given up once so many nodes have been tried in vain.
const CUT_NODES: u32 = 60_000;

/// Which edits a sweep tries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// Those of [`Edits::cuts`] that remove at least so many nodes.
    Cuts(u32),
    /// Those that remove nodes.
    Smaller,
    /// The same, in small subterms only.
    NearLeaves,
    /// Those that remove nodes, or make them plainer.
    Simpler,
    /// Those of [`Edits::observed`].
    Observed,
}

/// The closed, well-formed terms that one edit makes of `term`. Each is simpler than it, in an order
/// that has no endless descent.
pub fn candidates(
    term: &Term,
    strategy: Strategy,
    features: Features,
) -> impl Iterator<Item = Term> + use<> {
    let (term, edits) = (term.clone(), Edits::new(strategy, features));
    (0..term.size()).flat_map(move |position| edited(&term, position, &edits, Pass::Simpler))
}

fn edited(term: &Term, at: u32, edits: &Edits, pass: Pass) -> impl Iterator<Item = Term> + use<> {
    let site = Site::at(term, at);
    let size = site.term.size();
    let (all, least_cut) = match pass {
        Pass::Cuts(nodes) if size <= nodes => (Vec::new(), nodes),
        Pass::Cuts(nodes) => (edits.cuts(&site), nodes),
        Pass::NearLeaves if size > LARGE_TERM / 2 => (Vec::new(), 1),
        Pass::NearLeaves | Pass::Smaller if size == 1 => (Vec::new(), 1),
        Pass::NearLeaves | Pass::Smaller => (edits.simpler(&site), 1),
        Pass::Simpler => (edits.simpler(&site), 0),
        Pass::Observed if term.size() > MIDDLING => (Vec::new(), 1),
        Pass::Observed => (edits.observed(&site), 0),
    };
    all.into_iter()
        .filter(move |new| new.size() + least_cut <= size)
        .filter_map(move |new| mended(site.plug(new)))
}

impl Search<'_> {
    /// Makes local edits, outermost first, until none leaves a term that fails.
    pub(super) fn descend(&mut self, term: Term) -> Term {
        match self.trials.batch {
            1 => self.descend_in_turn(term),
            _ => self.descend_together(term, None),
        }
    }

    /// The same, keeping one edit at a time.
    pub(super) fn descend_in_turn(&mut self, mut term: Term) -> Term {
        loop {
            let before = term.clone();
            term = self.cut(term);
            term = self.sweep(term, ROOT, Pass::Smaller);
            // A large term may need hundreds of small edits, so make them in bulk first.
            if term.size() > LARGE_TERM {
                term = self.redexes_to_lets(term);
                term = self.flatten_constants(term);
                term = self.sweep(term, BELOW_ROOT, Pass::NearLeaves);
            }
            term = self.sweep(term, BELOW_ROOT, Pass::Smaller);
            // These come last, because they can block the removal of nodes: once a constant is the
            // least that fails, any further change loses the failure.
            for pass in [Pass::Observed, Pass::Simpler] {
                if term == before {
                    term = self.sweep(term, ANYWHERE, pass);
                }
            }
            if term == before {
                self.trials.add_minimum(&term);
                return term;
            }
        }
    }

    /// Tries the largest cuts first, so that slow trials are spent where they gain the most.
    fn cut(&mut self, mut term: Term) -> Term {
        let mut nodes = term.size() / 2;
        // Batches have had their cuts together, and each sweep would cost them another.
        while nodes >= LEAST_CUT && self.trials.batch == 1 {
            term = self.sweep(term, ANYWHERE, Pass::Cuts(nodes));
            nodes = nodes.min(term.size()) / 2;
        }
        term
    }

    /// Edits each of `positions` in turn, and moves on when no edit there still fails.
    fn sweep(&mut self, mut term: Term, mut positions: Range<u32>, pass: Pass) -> Term {
        while !self.trials.is_minimum(&term) {
            let ahead = positions.start..positions.end.min(term.size());
            let candidates = ahead.flat_map(|position| {
                edited(&term, position, &self.edits, pass).map(move |new| (position, new))
            });
            let most = match pass {
                Pass::Cuts(_) => (CUT_NODES / term.size()) as usize,
                _ => usize::MAX,
            };
            match self.trials.find(candidates.take(most)) {
                Some(found) => (positions.start, term) = found,
                None => break,
            }
        }
        term
    }

    fn redexes_to_lets(&mut self, term: Term) -> Term {
        let new = everywhere::with_lets(&term);
        let new = mended(new).filter(|new| self.edits.features.contains(new.features()));
        new.filter(|new| is_simpler(new, &term) && self.trials.fails(new))
            .unwrap_or(term)
    }

    /// Replaces ever shorter runs of the term's closed values by the plainest one, as delta
    /// debugging does.
    fn flatten_constants(&mut self, mut term: Term) -> Term {
        let constants = |term: &Term| self.edits.flatten(term, 0..0).1;
        let (mut run, mut start) = (constants(&term), 0);
        while run >= SHORTEST_RUN {
            let starts = (start..constants(&term)).step_by(run);
            let runs = starts.filter_map(|start| {
                Some((
                    start,
                    mended(self.edits.flatten(&term, start..start + run).0)?,
                ))
            });
            match self.trials.find(runs) {
                Some(found) => (start, term) = found,
                None => (run, start) = (run / 2, 0),
            }
        }
        term
    }
}
