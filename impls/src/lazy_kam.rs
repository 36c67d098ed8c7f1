//! `lazy-kam`: call by need. It is `kam`, but entering a thunk t leaves a marker #t on the stack.
//! The value that comes back to the marker overwrites t, so that t is evaluated only once.
//!
//! The machine has the transitions of [`kam`], and these, which come first:
//!
//! | Rule | Code | Environment, stack | Code, environment, stack after |
//! |---|---|---|---|
//! | MARK | ACCESS i | e, s, where e(i) = t = ⟨c′, e′⟩ is not a value | c′, e′, #t·s |
//! | UPDATE | a value v | e, #t·s | v, e, s, and t becomes ⟨v, e⟩ |
//! | ALLOCATE | PAIR(c₁, c₂) | e, s | PAIR(ACCESS 0, ACCESS 1), ⟨c₁, e⟩·⟨c₂, e⟩, s |
//! | ALLOCATE | INL c | e, s | INL(ACCESS 0), ⟨c, e⟩, s |
//!
//! A pair or an injection counts as a value only once its parts are variables. Otherwise each
//! projection would make a thunk of its own, and the part's work would not be shared.

use std::sync::LazyLock;

use lamcheck_spec::{Halt, Rule, Strategy};

use crate::kam::{self, Closure, Code, Frame, Instruction, State, suspend};
use crate::parts::list::List;

/// Runs as `Kam(Updates)`.
pub(crate) struct Updates;

pub(crate) const MARK: Rule = Rule::silent("MARK");
pub(crate) const UPDATE: Rule = Rule::silent("UPDATE");
pub(crate) const ALLOCATE: Rule = Rule::silent("ALLOCATE");

impl kam::Rules for Updates {
    const NAME: &str = "lazy-kam";
    const STRATEGY: Strategy = Strategy::Need;

    fn transitions(&self) -> &'static [Rule] {
        static ALL: LazyLock<Vec<Rule>> =
            LazyLock::new(|| [kam::TRANSITIONS, &[MARK, UPDATE, ALLOCATE]].concat());
        &ALL
    }

    /// One arm for each line of the table.
    fn step(&self, state: &mut State) -> Result<Option<Rule>, Halt> {
        let Closure { code, env } = &state.focus;
        let access = |index| Code::from(vec![Instruction::Access(index)]);
        let (constructor, parts) = match (code.first(), state.stack.last()) {
            (Some(Instruction::Access(index)), _) => {
                let thunk = kam::look_up(*index, env)?.clone();
                state.focus = thunk.borrow().clone();
                if is_value(&state.focus.code) {
                    return Ok(Some(kam::ACCESS));
                }
                state.stack.push(Frame::Update(thunk));
                return Ok(Some(MARK));
            }
            (_, Some(Frame::Update(thunk))) if is_value(code) => {
                thunk.replace(state.focus.clone());
                state.stack.pop();
                return Ok(Some(UPDATE));
            }
            (Some(Instruction::Pair(left, right)), _) if !is_value(code) => {
                let parts = List::EMPTY
                    .push(suspend(right, env))
                    .push(suspend(left, env));
                (Instruction::Pair(access(0), access(1)), parts)
            }
            (Some(Instruction::Inj(side, payload)), _) if !is_value(code) => {
                let parts = List::EMPTY.push(suspend(payload, env));
                (Instruction::Inj(*side, access(0)), parts)
            }
            _ => return kam::step(state),
        };
        state.focus = Closure {
            code: vec![constructor].into(),
            env: parts,
        };
        Ok(Some(ALLOCATE))
    }
}

pub(crate) fn is_value(code: &Code) -> bool {
    let is_variable = |part: &Code| matches!(part.first(), Some(Instruction::Access(_)));
    match code.first() {
        Some(Instruction::Grab(_) | Instruction::GrabRec(..) | Instruction::Const(_)) => true,
        Some(Instruction::Pair(left, right)) => is_variable(left) && is_variable(right),
        Some(Instruction::Inj(_, payload)) => is_variable(payload),
        _ => false,
    }
}
