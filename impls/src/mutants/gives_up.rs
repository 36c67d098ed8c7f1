use super::Mutant;
use crate::fuel::{self, Fuelled};

pub(super) const MUTANT: Mutant = Mutant {
    name: "gives-up",
    about: "always answers that it is out of fuel",
    kind: "fuel",
    witness: r"\x. x",
    evaluator: &Fuelled(GivesUp),
};

struct GivesUp;

impl fuel::Rules for GivesUp {
    const NAME: &str = "mutant/gives-up";

    fn spend(&self, _: u64) -> Option<u64> {
        None
    }
}
