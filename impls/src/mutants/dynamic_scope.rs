use lamcheck_spec::{Halt, Meter, Node, Term};

use super::Mutant;
use crate::env::{self, Env, Environment, Value};
use crate::parts::list::List;

pub(super) const MUTANT: Mutant = Mutant {
    name: "dynamic-scope",
    about: "a function value has no environment, so its body runs in the caller's",
    kind: "scope",
    witness: r"(\x. \y. x) 1",
    evaluator: &Env(DynamicScope),
};

struct DynamicScope;

impl env::Rules for DynamicScope {
    const NAME: &str = "mutant/dynamic-scope";

    fn capture(&self, function: &Term, _: &Environment) -> Value {
        env::capture(function, &List::EMPTY)
    }

    fn rule(&self, term: &Term, env: &Environment, meter: &mut Meter) -> Result<Value, Halt> {
        let Node::App(function, argument) = term.node() else {
            return env::rule(self, term, env, meter);
        };
        let function = self.eval(function, env, meter)?;
        let argument = self.eval(argument, env, meter)?;
        let here = env::capture(&function.as_function()?.function, env);
        self.apply(here, argument, meter)
    }
}
