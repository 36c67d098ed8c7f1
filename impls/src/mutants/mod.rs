//! Seeded faults. Each is one wrong decision around a real evaluator, which stays untouched.
//!
//! There is a file for each kind. To add a mutant, write a [`Fault`] there and put it in that
//! file's list.

mod caches;
mod calls;
mod closures;
mod de_bruijn;
mod effects;
mod errors;
mod fault;
mod finalisers;
mod frames;
mod fuel;
mod handlers;
mod laziness;
mod loops;
mod motion;
mod names;
mod normalisation;
mod optimiser;
mod order;
mod patterns;
mod peepholes;
mod pure_orders;
mod read_back;
mod scope;
mod seams;
mod shadowing;
mod size;
mod stack;
mod substitution;
mod unwinding;
mod upvalues;
mod variables;
mod wide_seams;

use std::sync::LazyLock;

use lamcheck_spec::Evaluator;

use fault::{Fault, Witness};

static KINDS: &[(&str, &[Fault])] = &[
    ("substitution", substitution::FAULTS),
    ("names", names::FAULTS),
    ("de-bruijn", de_bruijn::FAULTS),
    ("scope", scope::FAULTS),
    ("closures", closures::FAULTS),
    ("stack", stack::FAULTS),
    ("optimiser", optimiser::FAULTS),
    ("caches", caches::FAULTS),
    ("read-back", read_back::FAULTS),
    ("laziness", laziness::FAULTS),
    ("order", order::FAULTS),
    ("normalisation", normalisation::FAULTS),
    ("pure-orders", pure_orders::FAULTS),
    ("errors", errors::FAULTS),
    ("fuel", fuel::FAULTS),
    ("size", size::FAULTS),
    ("shadowing", shadowing::FAULTS),
    ("variables", variables::FAULTS),
    ("upvalues", upvalues::FAULTS),
    ("loops", loops::FAULTS),
    ("handlers", handlers::FAULTS),
    ("finalisers", finalisers::FAULTS),
    ("calls", calls::FAULTS),
    ("patterns", patterns::FAULTS),
    ("effects", effects::FAULTS),
    ("unwinding", unwinding::FAULTS),
    ("frames", frames::FAULTS),
    ("motion", motion::FAULTS),
    (FOR_FUZZERS, peepholes::FAULTS),
];

/// The kind of the faults that a blind search is not expected to find.
const FOR_FUZZERS: &str = "peepholes";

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
    /// The evaluator itself.
    pub evaluator: &'static dyn Evaluator,
    witness: Witness,
}

impl Mutant {
    /// Whether it hides behind a chain of rare conditions, to show what coverage adds.
    pub fn is_for_fuzzers(&self) -> bool {
        self.kind == FOR_FUZZERS
    }

    /// The text of the smallest term known on which it breaks a theorem.
    pub fn witness(&self) -> String {
        match self.witness {
            Witness::Text(text) => text.to_owned(),
            Witness::Built(build) => build(),
        }
    }
}

/// Every seeded fault, kind by kind.
pub fn mutants() -> &'static [Mutant] {
    static ALL: LazyLock<Vec<Mutant>> = LazyLock::new(|| {
        let of_kind = |&(kind, faults): &(_, &'static [Fault])| {
            faults.iter().map(move |fault| Mutant {
                name: fault.name,
                about: fault.about,
                kind,
                evaluator: fault,
                witness: fault.witness,
            })
        };
        KINDS.iter().flat_map(of_kind).collect()
    });
    &ALL
}
