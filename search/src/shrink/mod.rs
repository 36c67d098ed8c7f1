//! The shrinker: from a closed term that fails to the smallest such term that it can find.
//!
//! [`shrink`] is one search, and needs only to be told which terms fail. It makes local edits until
//! none helps (`descend`), and then tries to leave that local minimum by enumeration and a random
//! walk (`escape`). [`tidy`] then makes the result easy to read. [`minimise`] is the whole job for
//! an evaluator: it runs such searches from several starts, and confirms what they find. All keep
//! to the given features, try only well-formed terms, and draw on no seed.

mod counted;
mod curried;
mod descend;
mod detours;
mod edits;
mod escape;
mod everywhere;
mod functions;
mod minimise;
mod naming;
mod order;
mod patterns;
mod rearrange;
mod restart;
mod role;
mod same_fault;
mod scope;
mod site;
mod statements;
mod tidy;
mod together;
mod trials;
mod values;
mod walk;

use lamcheck_spec::{Features, Strategy, Term};

use crate::names;
pub use descend::candidates;
use detours::Detours;
use edits::Edits;
pub use minimise::{Failing, Fault, Minimised, Symptom, Tester, minimise};
pub(crate) use scope::mended;
pub use tidy::tidy;
use trials::Trials;
pub use trials::{Judge, Trial};

/// A term of more nodes gets edits in bulk, and no random walk, which would find nothing.
const LARGE_TERM: u32 = 60;

/// How to search.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// About how many further terms to try once the local edits are used up.
    pub trials: u32,
    /// How many terms to try at a time, for a judge to whom many cost little more than one.
    pub batch: usize,
    /// Try no construct that the term does not have, lest another fault take this one's place.
    pub keep_to_the_fault: bool,
}

struct Search<'a> {
    edits: Edits,
    trials: Trials<'a>,
}

impl<'a> Search<'a> {
    fn new(strategy: Strategy, features: Features, batch: usize, judge: Judge<'a>) -> Self {
        Self {
            edits: Edits::new(strategy, features),
            trials: Trials::new(judge, batch),
        }
    }
}

/// The simplest term that `judge` says fails, given that the closed `term` does.
pub fn shrink(
    term: &Term,
    strategy: Strategy,
    features: Features,
    effort: Effort,
    judge: Judge<'_>,
) -> Term {
    let mut search = Search::new(strategy, features, effort.batch, judge);
    if effort.batch > 1 {
        let detours = (effort.trials > 0).then(|| Detours::new(effort));
        return search.descend_together(term.clone(), detours);
    }
    let mut best = search.descend(term.clone());
    // If it still fails when no two binders share a name, the fault is not one of naming.
    let renamed = names::distinct(&best);
    if search.trials.fails(&renamed) {
        search.trials.names_matter = false;
        best = renamed;
    }
    search.escape(best, effort)
}
