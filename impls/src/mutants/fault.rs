//! One entry of the catalogue.

use lamcheck_spec::{Evaluator, Frame, Halt, Meter, Outcome, Profile, Rule, Running, Term};

pub(super) struct Fault {
    pub name: &'static str,
    pub about: &'static str,
    /// Some witnesses give the right result, and fail only under a further check: in an
    /// environment (`decoding`), before other code (`frame`), or state by state (`simulation`).
    pub witness: Witness,
    pub evaluator: &'static dyn Evaluator,
}

#[derive(Clone, Copy)]
pub(super) enum Witness {
    Text(&'static str),
    /// For one that is too long to write out.
    Built(fn() -> String),
}

/// The faulty evaluator, under the mutant's name.
impl Evaluator for Fault {
    fn profile(&self) -> Profile {
        let mut profile = self.evaluator.profile();
        profile.name = format!("mutant/{}", self.name);
        profile
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        self.evaluator.eval(term, meter)
    }

    fn start(&self, term: &Term) -> Option<Box<dyn Running + '_>> {
        self.evaluator.start(term)
    }

    fn transitions(&self) -> &'static [Rule] {
        self.evaluator.transitions()
    }

    fn eval_open(&self, term: &Term, env: &[Term], meter: &mut Meter) -> Option<Outcome> {
        self.evaluator.eval_open(term, env, meter)
    }

    fn eval_framed(
        &self,
        term: &Term,
        frame: &Frame,
        meter: &mut Meter,
    ) -> Option<Result<Frame, Halt>> {
        self.evaluator.eval_framed(term, frame, meter)
    }
}
