//! Call by name and by need: the environments of thunks, sharing, updates and strictness.

use lamcheck_spec::{Meter, Node, Outcome, Term};

use super::fault::{Fault, Witness::Text};
use super::seams::{KamStep, LazyStep, Transition};
use crate::big_step_cbn::{self, BigStepCbn};
use crate::env::Closure;
use crate::kam::{self, Environment, Frame, Instruction, Kam, Rules as _, State};
use crate::lazy_kam::{MARK, UPDATE, Updates};
use crate::memo_thunks::{self, MemoThunks};
use crate::parts::shared::Shared;

pub(super) const FAULTS: &[Fault] = &[
    THUNK_WITHOUT_ENV,
    THUNK_IN_USERS_ENV,
    NO_UPDATE,
    MARKER_REPLACES_MARKER,
    UPDATE_KEEPS_ENV,
    PAIR_PARTS_UNSHARED,
    MEMO_BY_CODE,
    STRICT_LET,
    STRICT_INJECTION,
];

const THUNK_WITHOUT_ENV: Fault = Fault {
    name: "thunk-without-env",
    about: "PUSH suspends an argument's code without its environment",
    witness: Text(r"(\x. x) 0"),
    evaluator: &Kam(KamStep(thunk_without_env)),
};

fn thunk_without_env(state: &mut State) -> Transition {
    let Some(Instruction::Push(argument)) = state.focus.code.first() else {
        return kam::step(state);
    };
    let thunk = kam::suspend(argument, &Environment::EMPTY);
    state.stack.push(Frame::Argument(thunk));
    state.focus.code = state.focus.code.skip(1);
    Ok(Some(kam::PUSH))
}

const THUNK_IN_USERS_ENV: Fault = Fault {
    name: "thunk-in-users-env",
    about: "a thunk's code runs in the environment where it is used",
    witness: Text("let x = inl 0 in x"),
    evaluator: &Kam(KamStep(thunk_in_users_env)),
};

fn thunk_in_users_env(state: &mut State) -> Transition {
    let env = state.focus.env.clone();
    let rule = kam::step(state)?;
    if rule == Some(kam::ACCESS) {
        state.focus.env = env;
    }
    Ok(rule)
}

const NO_UPDATE: Fault = Fault {
    name: "no-update",
    about: "a thunk is never overwritten with its value",
    witness: Text(r"let x = (\y. y) 0 in x + x"),
    evaluator: &Kam(LazyStep(no_update)),
};

fn no_update(state: &mut State) -> Transition {
    let rule = Updates.step(state)?;
    if rule == Some(MARK) {
        state.stack.pop();
    }
    Ok(rule)
}

const MARKER_REPLACES_MARKER: Fault = Fault {
    name: "marker-replaces-marker",
    about: "an update marker replaces one that is right under it, whose thunk is then never updated",
    witness: Text(r"let x = (\y. y) (inl 0) in x + x"),
    evaluator: &Kam(LazyStep(marker_replaces_marker)),
};

fn marker_replaces_marker(state: &mut State) -> Transition {
    let rule = Updates.step(state)?;
    if let [.., Frame::Update(_), Frame::Update(_)] = state.stack[..] {
        state.stack.swap_remove(state.stack.len() - 2);
    }
    Ok(rule)
}

const UPDATE_KEEPS_ENV: Fault = Fault {
    name: "update-keeps-env",
    about: "an update overwrites a thunk's code, and leaves its old environment",
    witness: Text("let x = inl 0 in x x"),
    evaluator: &Kam(LazyStep(update_keeps_env)),
};

fn update_keeps_env(state: &mut State) -> Transition {
    let Some(Frame::Update(thunk)) = state.stack.last() else {
        return Updates.step(state);
    };
    let (thunk, old) = (thunk.clone(), thunk.borrow().env.clone());
    let rule = Updates.step(state)?;
    if rule == Some(UPDATE) {
        thunk.borrow_mut().env = old;
    }
    Ok(rule)
}

const PAIR_PARTS_UNSHARED: Fault = Fault {
    name: "pair-parts-unshared",
    about: "a pair is shared, but each projection evaluates its part afresh",
    witness: Text(r"let p = ((\y. y) 0, 0) in fst p + fst p"),
    evaluator: &Kam(LazyStep(pair_parts_unshared)),
};

fn pair_parts_unshared(state: &mut State) -> Transition {
    match (state.focus.code.first(), state.stack.last()) {
        (Some(Instruction::Pair(..)), Some(Frame::Update(thunk))) => {
            thunk.replace(state.focus.clone());
            state.stack.pop();
            Ok(Some(UPDATE))
        }
        (Some(Instruction::Pair(..)), _) => kam::step(state),
        _ => Updates.step(state),
    }
}

const MEMO_BY_CODE: Fault = Fault {
    name: "memo-by-code",
    about: "thunks with the same code share one remembered value, whatever their environments",
    witness: Text(r"let f = \x. let y = x in y in f f 0"),
    evaluator: &MemoThunks(MemoByCode),
};

struct MemoByCode;

impl memo_thunks::Rules for MemoByCode {
    fn key(&self, thunk: &Shared<Closure>) -> usize {
        thunk.function.identity()
    }
}

const STRICT_LET: Fault = Fault {
    name: "strict-let",
    about: "by name, a let evaluates its bound term at once",
    witness: Text("let x = fst 0 in 0"),
    evaluator: &BigStepCbn(StrictIn(|node| matches!(node, Node::Let(..)))),
};

const STRICT_INJECTION: Fault = Fault {
    name: "strict-injection",
    about: "by name, an injection evaluates its payload",
    witness: Text("inl (fst 0)"),
    evaluator: &BigStepCbn(StrictIn(|node| matches!(node, Node::Inj(..)))),
};

/// Evaluates the first part of these constructs before their rule.
struct StrictIn(fn(&Node) -> bool);

impl big_step_cbn::Rules for StrictIn {
    fn rule(&self, term: &Term, meter: &mut Meter) -> Outcome {
        let term = match term.part(0) {
            Some(first) if self.0(term.node()) => term.with_part(0, self.eval(first.term, meter)?),
            _ => term.clone(),
        };
        big_step_cbn::rule(self, &term, meter)
    }
}
