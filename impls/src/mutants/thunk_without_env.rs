use lamcheck_spec::{Halt, Rule};

use super::Mutant;
use crate::kam::{self, Frame, Instruction, Kam, State};
use crate::parts::list::List;

pub(super) const MUTANT: Mutant = Mutant {
    name: "thunk-without-env",
    about: "PUSH suspends an argument's code without its environment",
    kind: "laziness",
    witness: r"(\x. (\y. y) x) 1",
    evaluator: &Kam(ThunkWithoutEnv),
};

struct ThunkWithoutEnv;

impl kam::Rules for ThunkWithoutEnv {
    const NAME: &str = "mutant/thunk-without-env";

    fn step(&self, state: &mut State) -> Result<Option<Rule>, Halt> {
        let Some(Instruction::Push(argument)) = state.focus.code.first() else {
            return kam::step(state);
        };
        let thunk = kam::suspend(argument, &List::EMPTY);
        state.stack.push(Frame::Argument(thunk));
        state.focus.code = state.focus.code.skip(1);
        Ok(Some(kam::PUSH))
    }
}
