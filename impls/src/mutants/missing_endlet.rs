use lamcheck_spec::Term;

use super::Mutant;
use crate::secd::{self, Code, Instruction, Secd};

pub(super) const MUTANT: Mutant = Mutant {
    name: "missing-endlet",
    about: "the SECD compiler emits no ENDLET, so a let's variable outlives its body",
    kind: "scope",
    witness: "let x = 1 in (let y = 2 in y) + x",
    evaluator: &Secd(MissingEndlet),
};

struct MissingEndlet;

impl secd::Rules for MissingEndlet {
    const NAME: &str = "mutant/missing-endlet";

    fn compile(&self, term: &Term) -> Code {
        secd::compile::compile(term)
            .rewrite(&|block| block.retain(|it| !matches!(it, Instruction::EndLet)))
    }
}
