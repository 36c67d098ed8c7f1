//! The seams of the wide evaluators, where one wrong decision is a plain function.
//!
//! These mutants tell no more than most users' interpreters do: they show no function, and their
//! count of β-steps is not held to the oracle's. So a fault is seen only if it reaches the result.

use std::cell::RefCell;

use lamcheck_spec::{Evaluator, Features, Fuel, Halt, Meter, Outcome, Profile, Term, deep};
use rustc_hash::FxHashMap;

use crate::optimiser::facts::Scope;
use crate::optimiser::{self, Optimiser};
use crate::parts::decode::Decoder;
use crate::vm::compile::{Compiler, Position};
use crate::vm::instruction::Instruction;
use crate::vm::{self, State, Vm};
use crate::walker::{self, Environment, Evaluated, Walk, Walker};

/// `walker` with this in place of [`Walk::rule`].
pub(super) struct WalkerRule(pub fn(&mut Walk<'_>, &Term, &Environment) -> Evaluated);

impl walker::Rules for WalkerRule {
    fn rule(&self, walk: &mut Walk<'_>, term: &Term, env: &Environment) -> Evaluated {
        self.0(walk, term, env)
    }
}

impl Evaluator for WalkerRule {
    fn profile(&self) -> Profile {
        Walker.profile().fuel(Fuel::Scaled)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        walker::run(self, term, Decoder::data_only(), meter)
    }
}

/// The same, with a field `F` of the interpreter, which is made afresh for each run.
pub(super) struct WalkerWith<F>(
    pub fn(&RefCell<F>, &mut Walk<'_>, &Term, &Environment) -> Evaluated,
);

impl<F> walker::Rules for (&WalkerWith<F>, RefCell<F>) {
    fn rule(&self, walk: &mut Walk<'_>, term: &Term, env: &Environment) -> Evaluated {
        let (WalkerWith(rule), field) = self;
        rule(field, walk, term, env)
    }
}

impl<F: Default> Evaluator for WalkerWith<F> {
    fn profile(&self) -> Profile {
        Walker.profile().fuel(Fuel::Scaled)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        let rules = (self, RefCell::default());
        meter.work(term.size().into())?;
        walker::run(&rules, &unshared(term), Decoder::data_only(), meter)
    }
}

/// A field with something for each place in the program, by the identity of the term there.
pub(super) type BySite<T> = FxHashMap<usize, T>;

/// A copy in which no two places share a construct with parts, as if it had been read from text.
fn unshared(term: &Term) -> Term {
    term.map_parts(|part, _| deep(|| unshared(part)))
}

/// `vm` with one of its halves replaced.
pub(super) enum VmWith {
    /// In place of [`Compiler::rule`].
    Compile(fn(&mut Compiler<'_>, &Term, Position)),
    /// In place of [`State::execute`].
    Execute(fn(&mut State, &Instruction, &mut Meter) -> Result<(), Halt>),
}

impl vm::Rules for VmWith {
    fn compile(&self, compiler: &mut Compiler<'_>, term: &Term, position: Position) {
        match self {
            Self::Compile(rule) => rule(compiler, term, position),
            Self::Execute(_) => compiler.rule(term, position),
        }
    }

    fn execute(
        &self,
        state: &mut State,
        instruction: &Instruction,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let execute = match self {
            Self::Compile(_) => State::execute,
            Self::Execute(execute) => *execute,
        };
        execute(state, instruction, meter)
    }
}

impl Evaluator for VmWith {
    fn profile(&self) -> Profile {
        Vm.profile().fuel(Fuel::Scaled)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        vm::run(self, term, Decoder::data_only(), meter)
    }
}

/// Has `emit` add code, and takes out of that code each instruction that is `forgotten`.
pub(super) fn forgetting(
    compiler: &mut Compiler<'_>,
    mut forgotten: impl FnMut(&Instruction) -> bool,
    emit: impl FnOnce(&mut Compiler<'_>),
) {
    let start = compiler.body.code.len();
    emit(compiler);
    let mut code = compiler.body.code.split_off(start);
    code.retain(|instruction| !forgotten(instruction));
    compiler.body.code.append(&mut code);
}

/// `optimiser` with one more rewrite, which it tries first.
pub(super) struct Pass(pub fn(&Term, &Scope) -> Option<Term>);

impl optimiser::Rules for Pass {
    fn rewrite(&self, term: &Term, scope: &Scope) -> Option<Term> {
        self.0(term, scope).or_else(|| optimiser::rewrite(term, scope))
    }
}

impl Evaluator for Pass {
    fn profile(&self) -> Profile {
        Optimiser.profile()
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        optimiser::run(self, term, meter)
    }
}

/// This evaluator, claiming only the core.
pub(super) struct Core<E>(pub E);

impl<E: Evaluator> Evaluator for Core<E> {
    fn profile(&self) -> Profile {
        self.0.profile().features(Features::ALL)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        self.0.eval(term, meter)
    }
}

/// This evaluator, behind a pass over the whole term. The pass may trust the names of binders: they
/// are those that an evaluator with names is given.
pub(super) struct After<E>(pub fn(&Term) -> Term, pub E);

impl<E: Evaluator> Evaluator for After<E> {
    fn profile(&self) -> Profile {
        // The pass may change which of two errors comes first.
        let mut profile = self.1.profile();
        profile.exact_errors = false;
        profile
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        self.1.eval(&self.0(&term.as_read_back()), meter)
    }
}
