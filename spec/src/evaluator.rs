//! The trait for anything that evaluates terms.

use crate::{Halt, Meter, Outcome, Profile, Rule, Running, Term};

/// An evaluator to be held to the oracle. Every [`Machine`](crate::Machine) is one.
pub trait Evaluator: Send + Sync {
    /// Its name, and the terms on which it claims to be right.
    fn profile(&self) -> Profile;

    /// Evaluates a closed term.
    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome;

    /// Begins a run that can be watched transition by transition, if this is a machine.
    #[doc(hidden)]
    fn start(&self, _term: &Term) -> Option<Box<dyn Running + '_>> {
        None
    }

    /// Every transition, if this is a machine.
    #[doc(hidden)]
    fn transitions(&self) -> &'static [Rule] {
        &[]
    }

    /// Evaluates an open term, if this evaluator has environments. Index `i` of `term` stands
    /// for `environment[i]`, which is closed, and is a function or a constant.
    #[doc(hidden)]
    fn eval_open(
        &self,
        _term: &Term,
        _environment: &[Term],
        _meter: &mut Meter,
    ) -> Option<Outcome> {
        None
    }

    /// Runs the code of `term` in front of `frame` until that code is used up, and gives what is
    /// then left, if this is an SECD machine.
    #[doc(hidden)]
    fn eval_framed(
        &self,
        _term: &Term,
        _frame: &Frame,
        _meter: &mut Meter,
    ) -> Option<Result<Frame, Halt>> {
        None
    }
}

/// The surroundings in which an SECD machine runs a piece of code, decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// A closed term whose code follows.
    pub code: Term,
    /// Closed values, from index 0.
    pub environment: Vec<Term>,
    /// Closed values, the top last.
    pub stack: Vec<Term>,
}
