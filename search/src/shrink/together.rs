//! Shrinking for a judge to whom a batch costs little more than one term.
//!
//! Where each batch starts a process, there is time for about ten. So each holds all that is worth
//! trying: every edit on its own, random handfuls of edits, and combinations of those that worked
//! in the batch before.

use std::cmp::Reverse;
use std::ops::Range;

use lamcheck_spec::{Node, Term};

use super::counted::uncounted_loops;
use super::detours::Detours;
use super::order::is_simpler;
use super::scope::{freed, mended};
use super::site::Site;
use super::{LARGE_TERM, Search, naming};
use crate::choices::{Choices, Random};

/// A term of up to this size also gets the edits that run the oracle.
const OBSERVED: u32 = 30;
/// Handfuls and combinations each take at most a quarter of a batch.
const SHARE: usize = 4;
/// A handful has an edit for about every so many nodes, at most.
const NODES_PER_EDIT: u32 = 8;
const MOST_EDITS: u32 = 12;
/// None of them removes more than one node in so many. Few larger cuts work even alone.
const MODEST: u32 = 4;

/// The least percentage of the good edits that a combination has.
const THINNEST_PERCENT: u32 = 20;

#[derive(Clone)]
struct Edit {
    /// The positions of the subterm's nodes, and of those that stay.
    position: u32,
    end: u32,
    kept: Range<u32>,
    left: Left,
    /// The nodes that it removes.
    gain: u32,
}

impl Edit {
    fn removes(&self, position: u32) -> bool {
        (self.position..self.end).contains(&position) && !self.kept.contains(&position)
    }
}

/// What is left in place of the subterm.
#[derive(Clone)]
enum Left {
    Term(Term),
    /// This still means something after other edits were made within the part.
    Part(usize),
}

impl Search<'_> {
    /// Makes local edits, many at a time, until none leaves a term that fails. With `detours`, the
    /// batches of a small term also look for a way past it.
    pub(super) fn descend_together(
        &mut self,
        mut term: Term,
        mut detours: Option<Detours>,
    ) -> Term {
        let (choices, mut combined) = (&mut Random::new(0, 0), Vec::new());
        loop {
            let edits = self.all_edits(&term);
            let is_large = term.size() > LARGE_TERM;
            let singles = if is_large {
                self.trials.batch
            } else {
                edits.len()
            };
            let sets = edits.iter().take(singles).map(|edit| vec![edit]);
            let sets = sets.chain(self.handfuls(term.size(), &edits, choices));
            let edited = sets.filter_map(|set| Some((self.with_edits(&term, &set)?, set)));
            let mut candidates = Vec::from_iter(edited.map(|(new, set)| (set, new)));
            combined.retain(|new| is_simpler(new, &term));
            if let Some(detours) = &mut detours {
                combined.extend(detours.candidates(&term, &self.edits, choices));
            }
            // If this is the last batch, that saves one for the names.
            combined.extend((term.size() <= OBSERVED).then(|| naming::apart(&term)));
            candidates.extend(combined.into_iter().map(|new| (Vec::new(), new)));
            // Each hang costs a time-out and the rest of its batch, which is more than a counter is worth.
            if self.trials.has_stalled {
                let most = uncounted_loops(&term);
                candidates.retain(|(_, new)| uncounted_loops(new) <= most);
            }
            let (good, failing): (Vec<_>, Vec<_>) =
                self.trials.all_failing(candidates).into_iter().unzip();
            combined = self.combinations(&term, good.concat(), choices);
            if let Some(renamed) = failing.last().filter(|last| **last == term) {
                term = renamed.clone();
            }
            let simplest = failing.iter().cloned().fold(term.clone(), simpler_of);
            let goes_on = (detours.as_mut()).is_some_and(|it| it.learn(&term, &simplest, failing));
            if simplest != term || goes_on {
                term = simplest;
            } else if is_large {
                // It owes its failure to its size, and has too many edits to make them all at once.
                return self.descend_in_turn(term);
            } else {
                return term;
            }
        }
    }

    /// The largest first. A large term gets only cuts, to a part or to the plainest constant.
    fn all_edits(&self, term: &Term) -> Vec<Edit> {
        let mut all = Vec::new();
        for (subterm, position) in term.subterms().zip(0..) {
            let edit = |left, size, kept| Edit {
                position,
                end: position + subterm.size(),
                kept,
                left,
                gain: subterm.size().saturating_sub(size),
            };
            let mut start = position + 1;
            for (at, size) in subterm.parts().map(|part| part.term.size()).enumerate() {
                all.push(edit(Left::Part(at), size, start..start + size));
                start += size;
            }
            let mut terms = Vec::from_iter(self.edits.constants.iter().take(1).cloned());
            terms.retain(|constant| constant.size() < subterm.size());
            if term.size() <= LARGE_TERM {
                let site = Site::at(term, position);
                terms = self.edits.simpler(&site);
                if term.size() <= OBSERVED {
                    terms.extend(self.edits.observed(&site));
                }
            }
            if let (Node::Int(n), ..=OBSERVED) = (subterm.node(), term.size()) {
                terms.extend(round_numbers(*n).map(Term::int));
            }
            all.extend(
                terms
                    .iter()
                    .map(|it| edit(Left::Term(it.clone()), it.size(), 0..0)),
            );
        }
        all.sort_by_key(|edit| Reverse(edit.gain));
        all
    }

    /// Random sets of the `edits` that remove something from a term of `size` nodes.
    fn handfuls<'e>(
        &self,
        size: u32,
        edits: &'e [Edit],
        choices: &mut dyn Choices,
    ) -> Vec<Vec<&'e Edit>> {
        let is_modest = |edit: &&Edit| edit.gain > 0 && edit.gain * MODEST <= size;
        let cuts = Vec::from_iter(edits.iter().filter(is_modest));
        let count = (self.trials.batch / SHARE).min(cuts.len());
        let handful = |_| {
            let length = choices.between(2, (size / NODES_PER_EDIT).clamp(2, MOST_EDITS));
            Vec::from_iter((0..length).map(|_| choices.pick(&cuts)))
        };
        (0..count).map(handful).collect()
    }

    /// `term` after sets of the edits that are `good` on their own. Some do not go together, such as
    /// two that each remove one of two ways for the fault to show. So the sets get ever thinner.
    fn combinations(
        &self,
        term: &Term,
        mut good: Vec<&Edit>,
        choices: &mut dyn Choices,
    ) -> Vec<Term> {
        good.sort_by_key(|edit| Reverse(edit.gain));
        let count = (self.trials.batch / SHARE).min(good.len().pow(2)) as u32;
        let combination = |number: u32| {
            let percent = 100 - (100 - THINNEST_PERCENT) * number / count;
            let mut edits: Vec<&Edit> = Vec::new();
            for &edit in &good {
                if choices.chance(percent) && !edits.iter().any(|it| it.removes(edit.position)) {
                    edits.push(edit);
                }
            }
            self.with_edits(term, &edits)
        };
        (0..count).filter_map(combination).collect()
    }

    /// `term` after `edits`, unless that is no simpler.
    fn with_edits(&self, term: &Term, edits: &[&Edit]) -> Option<Term> {
        let mut edits = edits.to_vec();
        // From the last, so that none moves the place of another.
        edits.sort_by_key(|edit| Reverse(edit.position));
        edits.dedup_by_key(|edit| edit.position);
        let mut new = term.clone();
        for edit in edits {
            let site = Site::at(&new, edit.position);
            new = site.plug(match &edit.left {
                Left::Term(left) => left.clone(),
                Left::Part(at) => freed(site.term.part(*at)?, &self.edits.constants[0]),
            });
        }
        mended(new).filter(|new| is_simpler(new, term))
    }
}

/// The likeliest thresholds below a large `n`. Halving would take a batch for each of its bits.
fn round_numbers(n: i64) -> impl Iterator<Item = i64> {
    let powers = (4..63).map(|exponent| 1_i64 << exponent);
    let near = powers.flat_map(|power| [power - 1, power, power + 1]);
    let below = near.take_while(move |m| m.unsigned_abs() < n.unsigned_abs());
    below.map(move |m| m * n.signum())
}

fn simpler_of(a: Term, b: Term) -> Term {
    if is_simpler(&b, &a) { b } else { a }
}
