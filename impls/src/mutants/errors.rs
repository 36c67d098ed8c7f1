//! What happens where no rule applies.

use lamcheck_spec::{Halt, Meter, Named};

use super::fault::{Fault, Witness::Text};
use super::seams::{SecdStep, Transition};
use crate::Textbook;
use crate::hoas::{self, Expr, Hoas};
use crate::named::machine::Stepper;
use crate::named::substitution::Substitution;
use crate::named_step::{self, ByValue};
use crate::parts::constant::Constant;
use crate::parts::rewriting::Step;
use crate::secd::{self, Instruction, Secd, Slot, State, Value};

pub(super) const FAULTS: &[Fault] = &[STUCK_IS_A_VALUE, TRUTHY_CONDITION, PROJECTION_PANICS];

const STUCK_IS_A_VALUE: Fault = Fault {
    name: "stuck-is-a-value",
    about: "a term that cannot step is returned as the result",
    witness: Text("fst 0"),
    evaluator: &Stepper(ByValue(StuckIsAValue)),
};

struct StuckIsAValue;

impl Substitution for StuckIsAValue {}

impl named_step::Rules for StuckIsAValue {
    fn reduce(&self, term: &Named, meter: &mut Meter) -> Step<Named> {
        match named_step::reduce(&Textbook, term, meter) {
            Err(Halt::Stuck(_)) => Ok(None),
            step => step,
        }
    }
}

const TRUTHY_CONDITION: Fault = Fault {
    name: "truthy-condition",
    about: "any condition but false counts as true",
    witness: Text("if 0 then 0 else 0"),
    evaluator: &Hoas(TruthyCondition),
};

struct TruthyCondition;

impl hoas::Rules for TruthyCondition {
    fn rule(&self, expr: &Expr, meter: &mut Meter) -> Result<hoas::Value, Halt> {
        let Expr::If(parts) = expr else {
            return hoas::rule(self, expr, meter);
        };
        let [condition, yes, no] = &**parts;
        match self.eval(condition, meter)?.as_constant() {
            Some(Constant::Bool(false)) => self.eval(no, meter),
            _ => self.eval(yes, meter),
        }
    }
}

const PROJECTION_PANICS: Fault = Fault {
    name: "projection-panics",
    about: "a projection takes it for granted that it has a pair, and panics if not",
    witness: Text("fst 0"),
    evaluator: &Secd(SecdStep(projection_panics)),
};

fn projection_panics(state: &mut State) -> Transition {
    if let Some(Instruction::Proj(_)) = state.code.first() {
        let is_pair = matches!(state.stack.last(), Some(Slot::Value(Value::Pair(_))));
        assert!(is_pair, "expected a pair");
    }
    secd::step(state)
}
