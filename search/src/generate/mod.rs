//! The generator of closed terms. One generator, driven by [`Choices`], serves the runner,
//! proptest, quickcheck and libFuzzer.
//!
//! | Kind      | What it is for                                                          |
//! |-----------|-------------------------------------------------------------------------|
//! | small     | Every term, smallest first: the faults that need no luck.               |
//! | typed     | Runs that finish, use their arguments and call what they build.         |
//! | planted   | A typed term with a stuck or looping part: strictness and order.        |
//! | dense     | Small expressions over few variables: a compiler's rewrites.            |
//! | untyped   | Redexes anywhere, under binders too: capture and shifting.              |
//! | extreme   | One dimension made large: whatever an implementer gave a fixed size.    |
//! | program   | Declarations and statements over a few variables: state and scope.      |
//! | nested    | Wide constructs one in another, left by a value or a jump: control.     |
//! | stretched | One such nest, with one dimension made large.                           |
//!
//! Start at `builder.rs` and `typed.rs` for the core, and at `programs/mod.rs` for the wide
//! language. In a table of `(weight, option)`, each option is drawn in
//! proportion to its weight. Weights and percentages are empirical: after changing one, measure
//! with `ci/bench mutants`. A `size` is a rough budget of nodes, which a term shares among its parts.

mod boundaries;
mod builder;
mod combinators;
mod constants;
mod dense;
mod extremes;
mod loops;
mod mutate;
mod naming;
mod open;
mod operators;
mod plants;
mod programs;
mod style;
mod ty;
mod typed;
mod untyped;

use std::sync::OnceLock;

use lamcheck_oracle::Budget;
use lamcheck_spec::{Features, Strategy, Term};

use crate::choices::{Choices, Random};
use crate::domain::{Case, Domain, Endings};
use crate::enumerate::Enumerator;
use crate::{host_names, names};
use builder::Builder;
pub use mutate::Mutator;

/// How a term was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// By the enumerator.
    Small,
    /// Towards a type.
    Typed,
    /// Towards a type, with a stuck or looping part.
    Planted,
    /// As many small first-order expressions.
    Dense,
    /// With no regard for types.
    Untyped,
    /// Large in one dimension.
    Extreme,
    /// As declarations and statements.
    Program,
    /// As nests of wide constructs that a value or a jump leaves.
    Nested,
    /// As one such nest, large in one dimension.
    Stretched,
}

impl Kind {
    /// Every kind, in the order of declaration.
    pub const ALL: [Self; 9] = [
        Self::Small,
        Self::Typed,
        Self::Planted,
        Self::Dense,
        Self::Untyped,
        Self::Extreme,
        Self::Program,
        Self::Nested,
        Self::Stretched,
    ];

    /// Its name in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Small => "small",
            Self::Typed => "typed",
            Self::Planted => "planted",
            Self::Dense => "dense",
            Self::Untyped => "untyped",
            Self::Extreme => "extreme",
            Self::Program => "program",
            Self::Nested => "nested",
            Self::Stretched => "stretched",
        }
    }

    /// Whether only a domain with wide features has such terms.
    pub const fn is_wide(self) -> bool {
        matches!(self, Self::Nested | Self::Stretched)
    }

    const fn is_program(self) -> bool {
        matches!(self, Self::Program | Self::Nested | Self::Stretched)
    }

    /// Fuel enough for nearly all such terms that finish at all. More is wasted on the others.
    const fn fuel(self) -> u64 {
        match self {
            Self::Small | Self::Dense | Self::Untyped => 100,
            Self::Planted => 200,
            Self::Program | Self::Nested => 500,
            Self::Typed => 1_000,
            Self::Extreme | Self::Stretched => 10_000,
        }
    }
}

/// Terms drawn for one case before the generator settles for the identity function.
const ATTEMPTS: u32 = 50;
/// The first cases of a run favour small and extreme terms, so that a short run has enough of both.
const EARLY_CASES: u64 = 2_048;
/// Case 0 is about this size at most, and later ones grow, so that an easy bug fails on a short term.
const FIRST_SIZE: u64 = 20;
/// The most nodes in a term that is not extreme, give or take.
const FULL_SIZE: u32 = 70;
/// The same for a wide program, whose statements cost little and seldom hide each other.
const FULL_WIDE_SIZE: u32 = 90;
/// The least budget that leaves every kind a range of sizes to draw from.
const LEAST_SIZE: u32 = 8;
/// The size of the largest enumerated term. No run gets that far.
const ENUMERATED_SIZE: u32 = 14;
/// The weight of extreme terms under a fuzzer, which wants many quick runs.
const FUZZED_EXTREME_WEIGHT: u32 = 10;

/// The endless sequence of cases for one domain.
pub struct Generator {
    domain: Domain,
    /// The same, without its wide features.
    core: Domain,
    fuel: u64,
    /// Built when first needed: proptest makes a generator for each term.
    small: OnceLock<Enumerator>,
}

impl Generator {
    /// The oracle is given at most `fuel` for each case.
    pub fn new(domain: Domain, fuel: u64) -> Self {
        Self {
            domain,
            core: Domain {
                features: domain.features & Features::ALL,
                ..domain
            },
            fuel,
            small: OnceLock::new(),
        }
    }

    /// The case with this number, counting from 0. It depends on nothing but the arguments and
    /// the domain.
    pub fn case(&self, seed: u64, number: u64) -> (Kind, Case) {
        let stride = self.core_stride();
        if !number.is_multiple_of(stride) {
            // Counted from the other end, so that no core case has the same choices.
            let choices = &mut Random::new(seed, !number);
            let size = FIRST_SIZE
                .saturating_add(number / 2)
                .min(FULL_WIDE_SIZE.into());
            return self.draw_wide(choices, size as u32, extreme_weight(number / stride));
        }
        let number = number / stride;
        let enumerator = || Enumerator::new(self.core.features, ENUMERATED_SIZE);
        let all = self.small.get_or_init(enumerator);
        let small = small_number(number).and_then(|number| all.get(number));
        if let Some(case) = small.and_then(|term| self.admit(Kind::Small, names::clashing(&term))) {
            return (Kind::Small, case);
        }
        let choices = &mut Random::new(seed, number);
        self.draw_core(choices, size_at(number), extreme_weight(number))
    }

    /// A case made from someone else's choices.
    pub fn case_from(&self, choices: &mut dyn Choices) -> Case {
        let stride = self.core_stride() as u32;
        match stride > 1 && choices.below(stride) > 0 {
            true => self.draw_wide(choices, FULL_SIZE, FUZZED_EXTREME_WEIGHT).1,
            false => self.draw_core(choices, FULL_SIZE, FUZZED_EXTREME_WEIGHT).1,
        }
    }

    /// The cases of fewer than `size` nodes among `draws` of one kind, the same for every seed.
    pub fn compact(&self, kind: Kind, size: u32, draws: u32) -> impl Iterator<Item = Case> {
        let budget = size.clamp(LEAST_SIZE, FULL_SIZE);
        let domain = if kind.is_program() {
            &self.domain
        } else {
            &self.core
        };
        (0..draws.into())
            .filter_map(move |number| term(&mut Random::new(0, number), domain, kind, budget))
            .filter(move |term| term.size() < size)
            .filter_map(move |term| self.admit(kind, term))
    }

    /// One case in so many is a core term. Those are the cases of the core's own domain, in order.
    fn core_stride(&self) -> u64 {
        match self.domain.features.is_wide() && programs::exist_in(&self.domain) {
            false => 1,
            true if self.domain.features.meets(Features::IMPERATIVE) => 3,
            true => 2,
        }
    }

    fn draw_core(&self, choices: &mut dyn Choices, size: u32, extreme: u32) -> (Kind, Case) {
        self.first_admitted(choices, &self.core, |choices, _| {
            (self.kind(choices, extreme), size)
        })
    }

    fn draw_wide(&self, choices: &mut dyn Choices, size: u32, extreme: u32) -> (Kind, Case) {
        let has_statements = self.domain.features.meets(Features::IMPERATIVE);
        self.first_admitted(choices, &self.domain, |choices, attempt| {
            let kind = choices.weighted(&[
                (500, Kind::Program),
                (if has_statements { 500 } else { 100 }, Kind::Nested),
                (extreme / 2, Kind::Stretched),
            ]);
            // What is refused is most often too large, too deep or too long for narrow integers.
            (kind, (size / (1 + attempt)).max(LEAST_SIZE))
        })
    }

    /// Draws terms until one is in the domain. `plan` gives the kind and size of each attempt.
    fn first_admitted(
        &self,
        choices: &mut dyn Choices,
        domain: &Domain,
        plan: impl Fn(&mut dyn Choices, u32) -> (Kind, u32),
    ) -> (Kind, Case) {
        for attempt in 0..ATTEMPTS {
            let (kind, size) = plan(choices, attempt);
            let term = term(choices, domain, kind, size).map(|term| match domain.host_names {
                Some(own) => host_names::now_and_then(term, own, choices),
                None => term,
            });
            if let Some(case) = term.and_then(|term| self.admit(kind, term)) {
                return (kind, case);
            }
        }
        let (term, budget) = (combinators::identity(), Budget::brief(self.fuel));
        (Kind::Small, self.domain.case_regardless(term, budget))
    }

    fn kind(&self, choices: &mut dyn Choices, extreme: u32) -> Kind {
        let domain = &self.domain;
        let planted = match (domain.strategy, domain.endings) {
            _ if domain.typed => 0,
            // These reach every planted part, which in the pure calculus is a loop.
            (Strategy::Any, _) | (Strategy::Applicative, Endings::Values | Endings::Finished) => 0,
            (Strategy::Applicative, _) => 15,
            // By value the planted part is mostly reached, and this domain then discards the term.
            (Strategy::Cbv, Endings::Values) => 50,
            _ => 160,
        };
        // Dense terms are made of operations on data.
        let data = domain.features & (Features::INT | Features::BOOL | Features::PAIR);
        let dense = if data == Features::PURE { 20 } else { 240 };
        // Only normal order substitutes open terms, which is where capture happens.
        let untyped = if domain.strategy.is_strong() {
            500
        } else {
            120
        };
        choices.weighted(&[
            (720, Kind::Typed),
            (
                if programs::exist_in(domain) { 50 } else { 0 },
                Kind::Program,
            ),
            (planted, Kind::Planted),
            (dense, Kind::Dense),
            (untyped, Kind::Untyped),
            (extreme, Kind::Extreme),
        ])
    }

    fn admit(&self, kind: Kind, term: Term) -> Option<Case> {
        self.domain
            .case(term, Budget::brief(self.fuel.min(kind.fuel())))
            .ok()
    }
}

/// A term of one kind, unless the domain has no such terms.
fn term(choices: &mut dyn Choices, domain: &Domain, kind: Kind, size: u32) -> Option<Term> {
    if !kind.is_program() {
        return Some(Builder::new(choices, domain).root(kind, size));
    }
    programs::exist_in(domain).then(|| programs::program(choices, domain, kind, size))
}

/// The budget of nodes for a core case.
fn size_at(case: u64) -> u32 {
    let size = FIRST_SIZE.saturating_add(case.saturating_mul(2));
    size.min(FULL_SIZE.into()) as u32
}

/// Which of the enumerator's terms a case is, if any: every fourth at first, then every sixteenth.
/// They are spread out because a fault that needs a run of some length should not wait for them.
fn small_number(case: u64) -> Option<u64> {
    const EARLY_STRIDE: u64 = 4;
    const LATE_STRIDE: u64 = 16;
    let (done, case, stride) = match case.checked_sub(EARLY_CASES) {
        None => (0, case, EARLY_STRIDE),
        Some(later) => (EARLY_CASES / EARLY_STRIDE, later, LATE_STRIDE),
    };
    case.is_multiple_of(stride).then_some(done + case / stride)
}

/// Extreme terms, for each thousand others. Each costs as much as a hundred others and there are
/// few sorts of them, so their share falls as a run goes on.
fn extreme_weight(case: u64) -> u32 {
    /// Not before this case, so that an easy bug is found on a term that is quick to shrink.
    const FIRST: u64 = 32;
    const EARLY_WEIGHT: u64 = 140;
    match case {
        0..FIRST => 0,
        _ => (EARLY_WEIGHT * EARLY_CASES / case).clamp(1, EARLY_WEIGHT) as u32,
    }
}
