//! Faults that show only past some size. Each threshold is one that real code has: the width of a
//! field, a number of registers, the length of a fixed array.

use lamcheck_spec::{Meter, Node, Op, Outcome, Term};

use super::fault::Fault;
use super::fault::Witness::{Built, Text};
use super::fuel::Spend;
use super::seams::{Captured, EnvRule, Evaluated, KamCode, SecdCode, SecdStep, Transition};
use crate::env::{self, Env, Environment, Value};
use crate::flat::{self, Flat};
use crate::fuel::Fuelled;
use crate::kam::{self, Kam};
use crate::nameless_normal::{self, NamelessNormal};
use crate::parts::constant::Constant;
use crate::secd::{self, Instruction, Secd, Slot, State};

pub(super) const FAULTS: &[Fault] = &[
    INDEX_IN_4_BITS,
    INDEX_IN_A_BYTE,
    INDICES_IN_64_BIT_SET,
    EIGHT_CAPTURES,
    SPILLED_ARGUMENTS_REVERSED,
    STACK_OF_256,
    DEPTH_OF_1000,
    COLLECTION_LOSES_ARGUMENT,
    CONSTANT_IN_16_BITS,
    ARITHMETIC_IN_32_BITS,
    BOXED_EQUALITY,
    JUMP_IN_A_BYTE,
];

const INDEX_IN_4_BITS: Fault = Fault {
    name: "index-in-4-bits",
    about: "ACCESS has four bits for its index",
    witness: Built(|| format!(r"\x. {}x", binders(16))),
    evaluator: &Kam(KamCode(|block| index_in_4_bits(block))),
};

fn index_in_4_bits(block: &mut [kam::Instruction]) {
    if let Some(kam::Instruction::Access(index)) = block.last_mut() {
        *index %= 16;
    }
}

const INDEX_IN_A_BYTE: Fault = Fault {
    name: "index-in-a-byte",
    about: "ACCESS has one byte for its index",
    witness: Built(|| format!(r"\x. {}x", binders(256))),
    evaluator: &Secd(SecdCode(|block| block.iter_mut().for_each(index_in_a_byte))),
};

fn index_in_a_byte(instruction: &mut Instruction) {
    if let Instruction::Access(index) = instruction {
        *index %= 256;
    }
}

const INDICES_IN_64_BIT_SET: Fault = Fault {
    name: "indices-in-64-bit-set",
    about: "loose indices are kept in a 64-bit set, so substitution misses a variable under 64 binders",
    witness: Built(|| format!("let x = 0 in {}x", binders(64))),
    evaluator: &NamelessNormal(IndicesInSet),
};

struct IndicesInSet;

impl nameless_normal::Rules for IndicesInSet {
    fn substitute(&self, depth: u32, argument: &Term, term: &Term, meter: &mut Meter) -> Outcome {
        if depth >= u64::BITS {
            return Ok(term.clone());
        }
        nameless_normal::substitute(self, depth, argument, term, meter)
    }
}

const EIGHT_CAPTURES: Fault = Fault {
    name: "eight-captures",
    about: "a closure has room for eight values, and loses the rest",
    witness: Built(nine_captures),
    evaluator: &Flat(Captured(eight_captures)),
};

fn eight_captures(_: &flat::Function, values: &mut [flat::Value]) {
    if let Some(rest) = values.get_mut(8..) {
        rest.fill(flat::Value::Constant(Constant::Unit));
    }
}

/// Five variables, and four constants that `decoding` moves into the environment.
fn nine_captures() -> String {
    let uses = "if (if a then b else c) then (if d then e else 0) else (if 0 then 0 else 0)";
    format!(r"(mu a. \b. (mu c. \d. let e = a in \y. {uses}) a) 0")
}

const SPILLED_ARGUMENTS_REVERSED: Fault = Fault {
    name: "spilled-arguments-reversed",
    about: "six arguments of a call go in registers, and the rest are passed in the wrong order",
    witness: Text("0 0 0 0 0 0 0 0 1"),
    evaluator: &Kam(KamCode(|block| spilled_arguments_reversed(block))),
};

fn spilled_arguments_reversed(block: &mut [kam::Instruction]) {
    // The last argument is pushed first.
    for call in block.split_mut(|it| !matches!(it, kam::Instruction::Push(_))) {
        let spilled = call.len().saturating_sub(6);
        call[..spilled].reverse();
    }
}

const STACK_OF_256: Fault = Fault {
    name: "stack-of-256",
    about: "the stack is an array of 256 slots, and running past its end panics",
    witness: Built(|| countdown(127)),
    evaluator: &Secd(SecdStep(stack_of_256)),
};

fn stack_of_256(state: &mut State) -> Transition {
    let rule = secd::step(state)?;
    assert!(state.stack.len() <= 256, "the stack is full");
    Ok(rule)
}

const DEPTH_OF_1000: Fault = Fault {
    name: "depth-of-1000",
    about: "gives up at a depth of 1,000, however much fuel it has",
    witness: Built(|| countdown(499)),
    evaluator: &Fuelled(Spend(|bound| bound.min(1_000).checked_sub(1))),
};

const COLLECTION_LOSES_ARGUMENT: Fault = Fault {
    name: "collection-loses-argument",
    about: "every 1,024th call collects garbage, and its own argument is not among the roots",
    witness: Built(|| countdown(1_023)),
    evaluator: &Env(CollectionLosesArgument),
};

struct CollectionLosesArgument;

impl env::Rules for CollectionLosesArgument {
    fn apply(&self, function: Value, mut argument: Value, meter: &mut Meter) -> Evaluated {
        if (meter.betas() + 1).is_multiple_of(1_024) {
            argument = Value::Constant(Constant::Unit);
        }
        let (contraction, body, env) = env::enter(&function, argument)?;
        meter.contract(contraction)?;
        self.eval(body, &env, meter)
    }
}

const CONSTANT_IN_16_BITS: Fault = Fault {
    name: "constant-in-16-bits",
    about: "CONST has two bytes for its integer",
    witness: Text("32768"),
    evaluator: &Secd(SecdCode(|block| {
        block.iter_mut().for_each(constant_in_16_bits)
    })),
};

fn constant_in_16_bits(instruction: &mut Instruction) {
    if let Instruction::Const(Constant::Int(n)) = instruction {
        *n = (*n as i16).into();
    }
}

const ARITHMETIC_IN_32_BITS: Fault = Fault {
    name: "arithmetic-in-32-bits",
    about: "the result of an operator wraps round at 32 bits",
    witness: Text("2147483647 + 1"),
    evaluator: &Env(EnvRule(arithmetic_in_32_bits)),
};

fn arithmetic_in_32_bits(
    rules: &EnvRule,
    term: &Term,
    env: &Environment,
    meter: &mut Meter,
) -> Evaluated {
    let mut value = env::rule(rules, term, env, meter)?;
    if let (Node::Prim(..), Value::Constant(Constant::Int(n))) = (term.node(), &mut value) {
        *n = (*n as i32).into();
    }
    Ok(value)
}

const BOXED_EQUALITY: Fault = Fault {
    name: "boxed-equality",
    about: "integers outside one signed byte are boxed, and == finds any two boxes different",
    witness: Text("128 == 128"),
    evaluator: &Secd(SecdStep(boxed_equality)),
};

fn boxed_equality(state: &mut State) -> Transition {
    let compares_box = matches!(
        (state.code.first(), state.stack.last()),
        (
            Some(Instruction::Prim(Op::Eq)),
            Some(Slot::Value(secd::Value::Constant(Constant::Int(..-128 | 128..)))),
        )
    );
    let rule = secd::step(state)?;
    if compares_box {
        state.pop()?;
        state.push(secd::Value::Constant(Constant::Bool(false)));
    }
    Ok(rule)
}

const JUMP_IN_A_BYTE: Fault = Fault {
    name: "jump-in-a-byte",
    about: "the jump over a then branch has one byte for its length, and lands inside a long one",
    witness: Built(|| format!("if false then {}x else 0", "let x = 0 in ".repeat(85))),
    evaluator: &Secd(SecdCode(|block| block.iter_mut().for_each(jump_in_a_byte))),
};

fn jump_in_a_byte(instruction: &mut Instruction) {
    if let Instruction::Branch(_, yes, no) = instruction
        && let length @ 256.. = yes.instructions().len()
    {
        *no = yes.skip(length % 256);
    }
}

/// This many binders in the fewest nodes: a `mu` has two.
fn binders(count: usize) -> String {
    r"mu f. \y. ".repeat(count / 2)
}

/// A function that calls itself `calls` times.
fn countdown(calls: u32) -> String {
    format!(r"(mu f. \n. if n == 0 then 0 else f (n - 1)) {calls}")
}
