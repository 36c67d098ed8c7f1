//! `named-normal`: normal order, in small steps on named terms.
//!
//! The state is a term. The transitions are the table of [`contract`](crate::named::contract), at
//! the leftmost outermost place where one applies. That may be under a binder, so an argument can
//! have free variables, and substitution really has to rename.

use lamcheck_spec::{Halt, Meter, Named, Strategy};

use crate::Textbook;
use crate::named::contract::contract;
use crate::named::machine::{Reduction, reduce_part};
use crate::named::substitution::Substitution;
use crate::parts::rewriting::Step;

/// Runs as `Stepper(NormalOrder(rules))`.
pub(crate) struct NormalOrder<R>(pub R);

pub(crate) trait Rules: Substitution + Send + Sync {
    const NAME: &str = "named-normal";

    fn reduce(&self, term: &Named, meter: &mut Meter) -> Step<Named> {
        reduce(self, term, meter)
    }
}

impl Rules for Textbook {}

/// First the root, then every part. What would be stuck is merely not a redex.
pub(crate) fn reduce(rules: &impl Rules, term: &Named, meter: &mut Meter) -> Step<Named> {
    match contract(rules, term, meter) {
        Ok(None) | Err(Halt::Stuck(_)) => {
            reduce_part(term, usize::MAX, meter, |part, m| rules.reduce(part, m))
        }
        step => step,
    }
}

impl<R: Rules> Reduction for NormalOrder<R> {
    const NAME: &str = R::NAME;
    const STRATEGY: Strategy = Strategy::Normal;

    fn reduce(&self, term: &Named, meter: &mut Meter) -> Step<Named> {
        self.0.reduce(term, meter)
    }
}
