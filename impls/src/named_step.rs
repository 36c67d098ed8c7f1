//! `named-step`: call by value, in small steps on named terms.
//!
//! The state is a term. The transitions are the table of [`contract`](crate::named::contract),
//! once the operands are values, and these rules to get them there:
//!
//! ```text
//!   t → t′           u → u′
//! ──────────       ──────────       and likewise for the other constructs
//! t u → t′ u       v u → v u′
//! ```

use lamcheck_spec::{Meter, Named, NamedNode, Strategy};

use crate::Textbook;
use crate::named::contract::contract;
use crate::named::machine::{Reduction, reduce_part};
use crate::named::substitution::Substitution;
use crate::parts::rewriting::Step;

/// Runs as `Stepper(ByValue(rules))`.
pub(crate) struct ByValue<R>(pub R);

pub(crate) trait Rules: Substitution + Send + Sync {
    const NAME: &str = "named-step";

    fn reduce(&self, term: &Named, meter: &mut Meter) -> Step<Named> {
        reduce(self, term, meter)
    }
}

impl Rules for Textbook {}

/// First the operands, then the root.
pub(crate) fn reduce(rules: &impl Rules, term: &Named, meter: &mut Meter) -> Step<Named> {
    let operands = match term.node() {
        NamedNode::Lam(..) | NamedNode::Rec(..) => 0,
        NamedNode::App(..) | NamedNode::Prim(..) | NamedNode::Pair(..) => 2,
        _ => 1,
    };
    match reduce_part(term, operands, meter, |part, m| rules.reduce(part, m))? {
        None => contract(rules, term, meter),
        step => Ok(step),
    }
}

impl<R: Rules> Reduction for ByValue<R> {
    const NAME: &str = R::NAME;
    const STRATEGY: Strategy = Strategy::Cbv;

    fn reduce(&self, term: &Named, meter: &mut Meter) -> Step<Named> {
        self.0.reduce(term, meter)
    }
}
