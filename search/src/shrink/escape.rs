//! Leaving a local minimum, where no edit helps and yet a smaller term may fail.

use lamcheck_spec::{Features, Node, Term};

use super::order::is_simpler;
use super::walk::Walk;
use super::{Effort, LARGE_TERM, Search};
use crate::choices::Random;
use crate::enumerate::{Enumerator, heads};
use crate::names;

/// No enumeration gets through the terms of this size.
const ENUMERABLE: u32 = 14;
/// A wide trial costs several of the core, and more than these seldom find a smaller program.
const WIDE_TRIALS: u32 = 8_000;
/// By how many nodes a term may exceed the best, for the walk to try it and to go on from it.
pub(super) const TRY_SLACK: u32 = 4;
const MOVE_SLACK: u32 = 1;

impl Search<'_> {
    /// Spends an eighth of the trials on the smallest terms of the language, an eighth on the
    /// smallest that have the constructs of `best`, and the rest on a random walk.
    pub(super) fn escape(&mut self, mut best: Term, mut effort: Effort) -> Term {
        if best.features().is_wide() {
            effort.trials = effort.trials.min(WIDE_TRIALS);
        }
        let (features, eighth) = (self.edits.features, effort.trials / 8);
        let any_construct = !effort.keep_to_the_fault;
        let enumerated = if any_construct { eighth } else { 0 };
        best = self.enumerate(best, heads(features), enumerated);
        // Nothing is left to find if that took in every smaller term, unless under other names.
        let smaller = enough(&heads(features), best.size() - 1, enumerated + 1);
        if smaller.count() <= enumerated.into() && !self.trials.names_matter {
            return best;
        }
        best = self.enumerate(best.clone(), own_heads(&best, features), eighth);
        if any_construct {
            best = self.random_walk(best, effort.trials * 3 / 4);
        }
        best
    }

    /// Tries the first `count` terms over `heads`, for one that is simpler than `best`.
    fn enumerate(&mut self, best: Term, heads: Vec<Term>, count: u32) -> Term {
        let terms = smallest(heads, best.size(), count);
        let failing = self.trials.find(terms.map(|it| ((), it)));
        let found = failing.map(|((), term)| self.descend(term));
        found.filter(|it| is_simpler(it, &best)).unwrap_or(best)
    }

    /// Moves at random among failing terms of about the best one's size, and descends from each.
    fn random_walk(&mut self, mut best: Term, trials: u32) -> Term {
        let (mut choices, mut here) = (Random::new(0, 0), best.clone());
        let last_trial = self.trials.made + trials;
        while best.size() <= LARGE_TERM && self.trials.made < last_trial {
            let mut walk = Walk::new(&here, &self.edits, self.trials.names_matter, &mut choices);
            let neighbours = (self.trials.made..last_trial).filter_map(|_| walk.neighbour(&here));
            let neighbours = neighbours.filter(|next| next.size() <= best.size() + TRY_SLACK);
            let Some(next) = self.trials.find_new(neighbours) else {
                break;
            };
            let minimum = self.descend(next.clone());
            if is_simpler(&minimum, &best) {
                best = minimum.clone();
                here = minimum;
            } else if next.size() <= best.size() + MOVE_SLACK {
                here = next;
            } else {
                here = minimum;
            }
        }
        best
    }
}

/// The well-formed ones among the first `count` terms over `heads`, of at most `size` nodes.
pub(super) fn smallest(heads: Vec<Term>, size: u32, count: u32) -> impl Iterator<Item = Term> {
    let all = enough(&heads, size, count);
    let terms = (0..count.into()).map_while(move |number| all.get(number));
    let terms = terms.filter(|term| term.well_formed().is_ok());
    terms.map(|term| names::clashing(&term))
}

/// The terms of up to `size` nodes, or of fewer if that gives `count` of them. To number larger
/// ones would take longer than a search does.
fn enough(heads: &[Term], size: u32, count: u32) -> Enumerator {
    let (size, up_to) = (size.min(ENUMERABLE), |size| {
        Enumerator::over(heads.to_vec(), size)
    });
    let smaller = (1..size).map(up_to).find(|all| all.count() >= count.into());
    smaller.unwrap_or_else(|| up_to(size))
}

/// The constructs of `term`, and the basic ones.
pub(super) fn own_heads(term: &Term, features: Features) -> Vec<Term> {
    let mut own = heads(features);
    own.retain(|head| is_basic(head) || term.subterms().any(|part| part.same_head(head)));
    own
}

/// Whether a construct is worth trying even in place of a term that does not have it.
fn is_basic(head: &Term) -> bool {
    matches!(head.node(), Node::Lam(..) | Node::Let(..) | Node::Int(0))
}
