//! Rules whose one wrong decision is a plain function. The mutants that use one of these share a
//! single compiled copy of their evaluator.

use lamcheck_spec::{Halt, Meter, Rule, Strategy, Stuck, Term};

use crate::lazy_kam::Updates;
use crate::parts::shared::Shared;
use crate::secd_tail::TailCalls;
use crate::{Textbook, env, flat, kam, secd};

pub(super) type Transition = Result<Option<Rule>, Halt>;
pub(super) type Evaluated = Result<env::Value, Halt>;

/// `env` with this in place of [`env::rule`].
pub(super) struct EnvRule(pub fn(&Self, &Term, &env::Environment, &mut Meter) -> Evaluated);

impl env::Rules for EnvRule {
    fn rule(&self, term: &Term, env: &env::Environment, meter: &mut Meter) -> Evaluated {
        self.0(self, term, env, meter)
    }
}

/// `flat`, with this edit to the values that each new closure has copied.
pub(super) struct Captured(pub fn(&flat::Function, &mut [flat::Value]));

impl flat::Rules for Captured {
    fn capture(
        &self,
        function: &Shared<flat::Function>,
        env: &flat::Environment,
    ) -> Result<flat::Value, Stuck> {
        let right = flat::Rules::capture(&Textbook, function, env)?;
        let mut captured = right.as_function()?.captured.clone();
        self.0(function, &mut captured);
        let function = function.clone();
        Ok(flat::Value::function(flat::Closure { function, captured }))
    }
}

/// `secd`, with this edit to each block of compiled code.
pub(super) struct SecdCode(pub fn(&mut Vec<secd::Instruction>));

impl secd::Rules for SecdCode {
    fn compile(&self, term: &Term) -> secd::Code {
        secd::compile::compile(term).rewrite(&self.0)
    }
}

/// `secd` with this in place of its step.
pub(super) struct SecdStep(pub fn(&mut secd::State) -> Transition);

impl secd::Rules for SecdStep {
    fn step(&self, state: &mut secd::State) -> Transition {
        self.0(state)
    }
}

/// `secd-tail` with this in place of its step.
pub(super) struct TailStep(pub fn(&mut secd::State) -> Transition);

impl secd::Rules for TailStep {
    fn transitions(&self) -> &'static [Rule] {
        TailCalls.transitions()
    }

    fn compile(&self, term: &Term) -> secd::Code {
        TailCalls.compile(term)
    }

    fn step(&self, state: &mut secd::State) -> Transition {
        self.0(state)
    }
}

/// `kam`, with this edit to each block of compiled code.
pub(super) struct KamCode(pub fn(&mut Vec<kam::Instruction>));

impl kam::Rules for KamCode {
    fn compile(&self, term: &Term) -> kam::Code {
        kam::compile::compile(term).rewrite(&self.0)
    }
}

/// `kam` with this in place of its step.
pub(super) struct KamStep(pub fn(&mut kam::State) -> Transition);

impl kam::Rules for KamStep {
    fn step(&self, state: &mut kam::State) -> Transition {
        self.0(state)
    }
}

/// `lazy-kam` with this in place of its step.
pub(super) struct LazyStep(pub fn(&mut kam::State) -> Transition);

impl kam::Rules for LazyStep {
    const STRATEGY: Strategy = Strategy::Need;

    fn transitions(&self) -> &'static [Rule] {
        Updates.transitions()
    }

    fn step(&self, state: &mut kam::State) -> Transition {
        self.0(state)
    }
}
