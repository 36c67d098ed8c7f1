//! The state of the machines that rewrite one whole term.

use lamcheck_spec::{Contraction, Halt, Meter, Rule};

/// Such a machine's transitions are the contractions themselves.
pub(crate) static CONTRACTIONS: [Rule; Contraction::ALL.len()] = {
    let mut rules = [Rule::silent(""); Contraction::ALL.len()];
    let mut position = 0;
    while position < rules.len() {
        let contraction = Contraction::ALL[position];
        rules[position] = Rule::contracting(contraction.name(), contraction);
        position += 1;
    }
    rules
};

/// The rule that applies to a term and the term that it gives, or `None` if the term is final.
pub(crate) type Step<T> = Result<Option<(Contraction, T)>, Halt>;

pub(crate) struct Rewriting<T> {
    pub term: T,
    /// The work of the last step. It is known only afterwards, so it is charged with the next.
    pub effort: u64,
}

impl<T> Rewriting<T> {
    pub fn new(term: T) -> Self {
        Self { term, effort: 1 }
    }

    /// Replaces the term by the next one.
    pub fn step(
        &mut self,
        reduce: impl FnOnce(&T, &mut Meter) -> Step<T>,
    ) -> Result<Option<Rule>, Halt> {
        let mut meter = Meter::new(0);
        let Some((contraction, term)) = reduce(&self.term, &mut meter)? else {
            return Ok(None);
        };
        (self.term, self.effort) = (term, meter.transitions());
        Ok(Some(contraction.into()))
    }
}
