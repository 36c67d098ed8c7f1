//! Leaving a local minimum where each batch starts a process. This is `escape`'s search, but its
//! terms ride along with the last batches of a descent, and take few of their own.

use std::mem::replace;

use lamcheck_spec::Term;

use super::edits::Edits;
use super::escape::{TRY_SLACK, own_heads, smallest};
use super::walk::Walk;
use super::{Effort, candidates};
use crate::choices::Choices;
use crate::enumerate::heads;

/// A larger term is still on its way down.
const SMALL: u32 = 24;
/// Each batch gives a quarter of its room to each kind of term here.
const SHARE: usize = 4;
/// A term gets one batch in vain, and one more for each so many nodes.
const NODES_PER_BATCH: u32 = 6;

pub(super) struct Detours {
    effort: Effort,
    /// Whether it has tried the smallest terms of the language, and those of the term's constructs.
    has_tried_any: bool,
    has_tried_own: bool,
    /// Terms that failed in the last batch, and were no smaller than the best.
    stops: Vec<Term>,
    batches_in_vain: u32,
}

impl Detours {
    pub fn new(effort: Effort) -> Self {
        Self {
            effort,
            has_tried_any: false,
            has_tried_own: false,
            stops: Vec::new(),
            batches_in_vain: 0,
        }
    }

    /// Terms to try beside the edits of `best`.
    pub fn candidates(
        &mut self,
        best: &Term,
        edits: &Edits,
        choices: &mut dyn Choices,
    ) -> Vec<Term> {
        let (size, room, mut all) = (best.size(), self.effort.batch / SHARE, Vec::new());
        let is_free = !self.effort.keep_to_the_fault;
        if is_free && !replace(&mut self.has_tried_any, true) {
            all.extend(smallest(heads(edits.features), size, room as u32));
        }
        if size <= SMALL && !replace(&mut self.has_tried_own, true) {
            all.extend(smallest(own_heads(best, edits.features), size, room as u32));
        }
        if size > SMALL || !is_free {
            return all;
        }
        let edited = |stop| candidates(stop, edits.strategy, edits.features);
        let onwards = self.stops.iter().flat_map(edited);
        all.extend(onwards.filter(|it| it.size() < size).take(2 * room));
        let mut walk = Walk::new(best, edits, false, choices);
        let neighbours = (0..2 * room).filter_map(|_| walk.neighbour(best));
        all.extend(neighbours.filter(|next| next.size() <= size + TRY_SLACK));
        all
    }

    /// Takes in a batch that led from `old` to `new`, and says whether another is worth its time.
    pub fn learn(&mut self, old: &Term, new: &Term, mut failing: Vec<Term>) -> bool {
        failing.retain(|term| term.size() >= old.size());
        failing.sort_by_key(Term::size);
        self.stops = failing;
        self.batches_in_vain = match new.size() < old.size() {
            true => 0,
            false => self.batches_in_vain + 1,
        };
        !self.effort.keep_to_the_fault
            && new.size() <= SMALL
            && self.batches_in_vain <= new.size() / NODES_PER_BATCH
    }
}
