//! Seeded faults. Each is one wrong decision around a real evaluator, which stays untouched.

mod dynamic_scope;
mod gives_up;
mod missing_endlet;
mod thunk_without_env;

use lamcheck_spec::Evaluator;

/// An evaluator that is wrong on purpose, to show that the harness would notice.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Mutant {
    /// The name that `--impl` takes after `mutant/`.
    pub name: &'static str,
    /// What it gets wrong, in a line.
    pub about: &'static str,
    /// The family of faults that it belongs to.
    pub kind: &'static str,
    witness: &'static str,
    /// The evaluator itself.
    pub evaluator: &'static dyn Evaluator,
}

impl Mutant {
    /// The text of a smallest term on which it breaks a theorem.
    pub fn witness(&self) -> String {
        self.witness.to_owned()
    }
}

static MUTANTS: &[Mutant] = &[
    dynamic_scope::MUTANT,
    missing_endlet::MUTANT,
    thunk_without_env::MUTANT,
    gives_up::MUTANT,
];

/// Every seeded fault.
pub fn mutants() -> &'static [Mutant] {
    MUTANTS
}
