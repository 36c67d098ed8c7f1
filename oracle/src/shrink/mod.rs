//! The shrinker: from a closed term that fails to the smallest such term that it can find.
//!
//! Local edits do most of the work, but stop at terms that only a rearrangement would improve.
//! So a small result is then held against the enumerator, and shaken by a random walk. All of it
//! is deterministic, and keeps to the given features.

mod edits;
mod order;
mod site;
mod walk;

use lamcheck_spec::{Features, Name, Node, Strategy, Term};
use rustc_hash::FxHashMap;

use crate::choices::Random;
use crate::enumerate::{Enumerator, heads};
use crate::names;
use edits::Edits;
use order::is_simpler;
use site::Site;

/// The nodes, over all trials, that each trial of an [`Effort`] pays for. It bounds the time on large terms.
const NODES_PER_TRIAL: u64 = 400;
/// Above this size a random walk is unlikely to find anything.
const WALKABLE: u32 = 60;

/// What came of trying a smaller term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trial {
    /// It fails too.
    Fails,
    /// It does not, or it cannot be judged.
    Passes,
    /// The caller has no more time.
    Stop,
}

/// How far to search once the local edits are used up.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// About how many further terms to try.
    pub trials: u32,
    /// Try no construct that the term does not have, lest another fault take this one's place.
    pub keep_to_the_fault: bool,
}

/// The simplest term that `trial` says fails, given that the closed `term` does.
pub fn shrink(
    term: &Term,
    strategy: Strategy,
    features: Features,
    effort: Effort,
    trial: &mut dyn FnMut(&Term) -> Trial,
) -> Term {
    let mut search = Search {
        edits: Edits::new(strategy, features),
        trial,
        known: FxHashMap::default(),
        nodes_left: u64::from(effort.trials.max(5_000)) * NODES_PER_TRIAL,
    };
    let wide = if effort.keep_to_the_fault {
        0
    } else {
        effort.trials
    };
    let mut best = search.descend(term.clone());
    best = search.enumerate(best, heads(features), wide / 4);
    let own = heads(features)
        .into_iter()
        .filter(|head| is_akin(head, &best))
        .collect();
    best = search.enumerate(best, own, effort.trials / 4);
    // If the enumerator got that far, there is no smaller term left to find.
    if Enumerator::new(features, best.size().min(8) - 1).count() > u64::from(wide / 4)
        || best.size() > 8
    {
        best = search.wander(best, wide / 2);
    }
    search.rename(best)
}

/// The closed terms that one edit makes of `term`. Each is simpler than it, in an order that has no
/// endless descent.
pub fn candidates(
    term: &Term,
    strategy: Strategy,
    features: Features,
) -> impl Iterator<Item = Term> + use<> {
    let (term, edits) = (term.clone(), Edits::new(strategy, features));
    (0..term.size()).flat_map(move |position| {
        let site = Site::at(&term, position);
        edits
            .simpler(&site)
            .into_iter()
            .map(move |new| site.plug(new))
    })
}

/// Whether a construct is worth trying in place of `term`: those that it has, and the binders.
fn is_akin(head: &Term, term: &Term) -> bool {
    matches!(head.node(), Node::Lam(..) | Node::Let(..) | Node::Int(0))
        || term.subterms().any(|part| part.same_head(head))
}

struct Search<'a> {
    edits: Edits,
    trial: &'a mut dyn FnMut(&Term) -> Trial,
    /// Whether each small term that was tried failed.
    known: FxHashMap<Term, bool>,
    nodes_left: u64,
}

impl Search<'_> {
    fn fails(&mut self, term: &Term) -> bool {
        if let Some(&known) = self.known.get(term) {
            return known;
        }
        if self.nodes_left == 0 {
            return false;
        }
        self.nodes_left = self.nodes_left.saturating_sub(term.size().into());
        let trial = (self.trial)(term);
        if trial == Trial::Stop {
            self.nodes_left = 0;
        }
        if term.size() <= 2 * WALKABLE {
            self.known.insert(term.clone(), trial == Trial::Fails);
        }
        trial == Trial::Fails
    }

    /// Makes local edits, outermost first, until none leaves a term that fails.
    fn descend(&mut self, mut term: Term) -> Term {
        loop {
            let before = term.clone();
            let mut position = 0;
            while position < term.size() && self.nodes_left > 0 {
                // A large term that gives way only to many small edits gets them in bulk first.
                if position == 1 && term.size() > WALKABLE {
                    term = self.flatten_constants(term);
                }
                let site = Site::at(&term, position.min(term.size() - 1));
                let edited = self
                    .edits
                    .simpler(&site)
                    .into_iter()
                    .map(|new| site.plug(new));
                match edited.into_iter().find(|candidate| self.fails(candidate)) {
                    Some(simpler) => term = simpler,
                    None => position += 1,
                }
            }
            if term == before {
                return term;
            }
        }
    }

    /// Replaces ever shorter runs of the term's closed values by the plainest one.
    fn flatten_constants(&mut self, mut term: Term) -> Term {
        let mut run = self.edits.flatten(&term, 0..0).1;
        while run >= 4 {
            let mut start = 0;
            loop {
                let (candidate, count) = self.edits.flatten(&term, start..start + run);
                if start >= count || self.nodes_left == 0 {
                    break;
                }
                if self.fails(&candidate) {
                    term = candidate
                } else {
                    start += run
                }
            }
            run /= 2;
        }
        term
    }

    /// Tries the first `count` terms over `heads`, for one that is no larger than `best`.
    fn enumerate(&mut self, best: Term, heads: Vec<Term>, count: u32) -> Term {
        let all = Enumerator::over(heads, best.size().min(14));
        let mut terms = (0..count.into())
            .map_while(|number| all.get(number))
            .map(|term| names::clashing(&term));
        match terms
            .find(|term| self.fails(term))
            .map(|term| self.descend(term))
        {
            Some(found) if is_simpler(&found, &best) => found,
            _ => best,
        }
    }

    /// Walks at random among failing terms of about the best one's size, and descends from each.
    fn wander(&mut self, mut best: Term, steps: u32) -> Term {
        if best.size() > WALKABLE {
            return best;
        }
        let (mut choices, mut here) = (Random::new(0, 0), best.clone());
        let last = self.known.len() + steps as usize;
        for _ in 0..4 * steps {
            if self.known.len() >= last || self.nodes_left == 0 {
                break;
            }
            let next = walk::neighbour(&here, &self.edits, &mut choices);
            if next.size() > best.size() + 4 || self.known.contains_key(&next) || !self.fails(&next)
            {
                continue;
            }
            let found = self.descend(next.clone());
            here = if next.size() <= best.size() + 1 {
                next
            } else {
                found.clone()
            };
            if is_simpler(&found, &best) {
                (best, here) = (found.clone(), found);
            }
        }
        best
    }

    /// The plainest names that the failure allows. Equality ignores names, so `known` is no help.
    fn rename(&mut self, term: Term) -> Term {
        let mut seen: FxHashMap<Name, Name> = FxHashMap::default();
        let same_clashes = names::rename(&term, &mut |binder| {
            let next = seen.len();
            seen.entry(binder.name.clone())
                .or_insert_with(|| names::nth(next))
                .clone()
        });
        let options = [names::distinct(&term), names::clashing(&term), same_clashes];
        options
            .into_iter()
            .find(|renamed| (self.trial)(renamed) == Trial::Fails)
            .unwrap_or(term)
    }
}
