//! The trait for evaluators that move from state to state, and the one loop that drives them.

use crate::{Evaluator, Frame, Halt, Meter, Outcome, Profile, Rule, Term};

/// An evaluator that can be watched step by step, which earns it the `simulation` theorem, and
/// `closedness` of every state.
pub trait Machine: Send + Sync {
    /// Everything that changes as the machine runs.
    type State;

    /// Its name, and the terms on which it claims to be right.
    fn profile(&self) -> Profile;

    /// The first state of the run of a closed term.
    fn load(&self, term: &Term) -> Self::State;

    /// Makes one transition and names it, or gives `None` if the state is final.
    fn step(&self, state: &mut Self::State) -> Result<Option<Rule>, Halt>;

    /// The term that a state stands for. For a final state, that is the result.
    fn decode(&self, state: &Self::State) -> Term;

    /// Every rule that [`step`](Self::step) can name, so that a report can list those that never
    /// fired.
    fn rules(&self) -> &'static [Rule] {
        &[]
    }

    /// The registers of a state, each with its heading, for traces and explanations.
    fn registers(&self, _state: &Self::State) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// The whole compiled code of a first state, if the machine has a compiler.
    #[doc(hidden)]
    fn listing(&self, _state: &Self::State) -> Option<String> {
        None
    }

    /// The work of the next transition. A machine that rewrites whole terms gives their size.
    #[doc(hidden)]
    fn effort(&self, _state: &Self::State) -> u64 {
        1
    }

    /// The first state of [`Evaluator::eval_open`].
    #[doc(hidden)]
    fn load_open(&self, _term: &Term, _environment: &[Term]) -> Option<Self::State> {
        None
    }

    /// See [`Evaluator::eval_framed`].
    #[doc(hidden)]
    fn run_framed(
        &self,
        _term: &Term,
        _frame: &Frame,
        _meter: &mut Meter,
    ) -> Option<Result<Frame, Halt>> {
        None
    }
}

/// A machine part-way through a run, with its type of state hidden.
pub trait Running {
    /// Makes one transition and charges it to `meter`, or gives `None` if the state is final.
    fn step(&mut self, meter: &mut Meter) -> Result<Option<Rule>, Halt>;
    /// See [`Machine::decode`].
    fn decode(&self) -> Term;
    /// See [`Machine::registers`].
    fn registers(&self) -> Vec<(&'static str, String)>;
    /// The compiled code, when asked before the first step.
    fn listing(&self) -> Option<String>;
}

struct Run<'a, M: Machine> {
    machine: &'a M,
    state: M::State,
}

impl<M: Machine> Run<'_, M> {
    fn finish(mut self, meter: &mut Meter) -> Outcome {
        while self.step(meter)?.is_some() {}
        let value = self.decode();
        meter.fits(value.size())?;
        Ok(value)
    }
}

impl<M: Machine> Running for Run<'_, M> {
    #[inline]
    fn step(&mut self, meter: &mut Meter) -> Result<Option<Rule>, Halt> {
        meter.work(self.machine.effort(&self.state))?;
        let rule = self.machine.step(&mut self.state)?;
        if let Some(contraction) = rule.and_then(|rule| rule.contraction) {
            meter.contract(contraction)?;
        }
        Ok(rule)
    }

    fn decode(&self) -> Term {
        self.machine.decode(&self.state)
    }

    fn registers(&self) -> Vec<(&'static str, String)> {
        self.machine.registers(&self.state)
    }

    fn listing(&self) -> Option<String> {
        self.machine.listing(&self.state)
    }
}

impl<M: Machine> Evaluator for M {
    fn profile(&self) -> Profile {
        Machine::profile(self)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        let state = self.load(term);
        Run {
            machine: self,
            state,
        }
        .finish(meter)
    }

    fn start(&self, term: &Term) -> Option<Box<dyn Running + '_>> {
        let state = self.load(term);
        Some(Box::new(Run {
            machine: self,
            state,
        }))
    }

    fn transitions(&self) -> &'static [Rule] {
        self.rules()
    }

    fn eval_open(&self, term: &Term, environment: &[Term], meter: &mut Meter) -> Option<Outcome> {
        let state = self.load_open(term, environment)?;
        Some(
            Run {
                machine: self,
                state,
            }
            .finish(meter),
        )
    }

    fn eval_framed(
        &self,
        term: &Term,
        frame: &Frame,
        meter: &mut Meter,
    ) -> Option<Result<Frame, Halt>> {
        self.run_framed(term, frame, meter)
    }
}
