//! Small changes to a term, for a fuzzer.
//!
//! One other choice early in the generator gives quite another term, so a fuzzer that changes
//! choices cannot keep what it has reached. These edits change one place and leave the rest.

mod edit;
mod sorts;

use lamcheck_oracle::{Budget, Ending};
use lamcheck_spec::Term;

use super::Generator;
use crate::choices::Choices;
use crate::domain::{Case, Domain};
use crate::enumerate::heads;
use crate::shrink::mended;
use edit::{Edit, edited};

/// A term of more nodes is only ever cut down: small ones run sooner, and more of their edits
/// land on the place that matters.
const ROOMY: u32 = 40;
/// A term that nests deeper is not edited, since the edits recurse.
const DEEPEST: u32 = 200;
/// The edits that are tried, before a term is given up for a new one.
const ATTEMPTS: u32 = 20;
/// How often a term is given up at once. A new one costs as much as dozens of edits.
const NEW_PERCENT: u32 = 2;
/// How often a large new term is left whole, for the faults that need a long program.
const WHOLE_PERCENT: u32 = 5;
/// A smaller subterm is not worth a run of its own.
const LEAST_PIECE: u32 = 4;
/// How often a term without a value will do. Most faults show in a value.
const VALUELESS_PERCENT: u32 = 10;
/// Enough for a short loop. An edit often makes an endless one, which spends it all.
const FUEL: u64 = 50;

/// Makes neighbours of the terms of one domain.
pub struct Mutator {
    domain: Domain,
    generator: Generator,
    heads: Vec<Term>,
}

impl Mutator {
    /// The oracle is given at most `fuel` for a new term.
    pub fn new(domain: Domain, fuel: u64) -> Self {
        let mut heads = heads(domain.features);
        heads.retain(|head| head.size() > 1 || head.features().is_wide());
        Self {
            domain,
            generator: Generator::new(domain, fuel),
            heads,
        }
    }

    /// A case that differs from the closed `term` in one place, or now and then a new one.
    pub fn mutate(&self, term: &Term, choices: &mut dyn Choices) -> Case {
        let is_kept = term.depth() <= DEEPEST && !choices.chance(NEW_PERCENT);
        let mut attempts = 0..if is_kept { ATTEMPTS } else { 0 };
        let neighbour = attempts.find_map(|_| self.neighbour(term, None, choices));
        neighbour.unwrap_or_else(|| self.new_case(choices))
    }

    /// Mostly a small piece of a generated term. The fuzzer keeps the first input that reaches an
    /// edge, and in a large one few edits would land near the cause.
    fn new_case(&self, choices: &mut dyn Choices) -> Case {
        let whole = self.generator.case_from(choices);
        let is_large = whole.term.size() > ROOMY && whole.term.depth() <= DEEPEST;
        if !is_large || choices.chance(WHOLE_PERCENT) {
            return whole;
        }
        let piece =
            (0..ATTEMPTS).find_map(|_| self.neighbour(&whole.term, Some(Edit::Isolate), choices));
        piece.unwrap_or(whole)
    }

    fn neighbour(
        &self,
        term: &Term,
        edit: Option<Edit>,
        choices: &mut dyn Choices,
    ) -> Option<Case> {
        let position = choices.below(term.size());
        let is_piece = |part: &Term| (LEAST_PIECE..=ROOMY).contains(&part.size());
        if edit.is_some() && !term.subterms().nth(position as usize).is_some_and(is_piece) {
            return None;
        }
        let edited = edited(self, term, position, edit, choices);
        let edited = mended(edited).filter(|edited| edited != term)?;
        let case = self.domain.case(edited, Budget::brief(FUEL)).ok()?;
        let has_value = matches!(case.reference.ending, Ending::Value(_));
        (has_value || choices.chance(VALUELESS_PERCENT)).then_some(case)
    }
}
