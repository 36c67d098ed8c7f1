//! Whole runs of the oracle.

use lamcheck_spec::{
    Contraction, Evaluator, Halt, Limit, Meter, Outcome, Profile, Strategy, Stuck, Term, limits,
};

use crate::agreement::Expected;
use crate::step::Stepper;

/// How much the oracle may spend on one term.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// β-steps.
    pub fuel: u64,
    /// Work beyond what the β-steps earn.
    pub transitions: u64,
    /// The size of any term along the way.
    pub nodes: u32,
}

impl Budget {
    /// For one of many thousands of terms: a run that goes astray is cut short.
    pub fn brief(fuel: u64) -> Self {
        Self {
            fuel,
            transitions: fuel.saturating_mul(200).max(20_000),
            nodes: 20_000,
        }
    }

    /// For a term that a user brought.
    pub fn patient(fuel: u64) -> Self {
        Self {
            fuel,
            transitions: limits::TRANSITIONS,
            nodes: limits::NODES,
        }
    }

    /// A fresh meter for this budget.
    pub fn meter(self) -> Meter {
        Meter::new(self.fuel).within(self.transitions, self.nodes)
    }
}

/// How a run of the oracle ended.
#[derive(Clone)]
pub enum Ending {
    /// With a value, or under `normal` a normal form.
    Value(Expected),
    /// On a term that is not a value and has no step.
    Stuck(Stuck),
    /// A term recurred, so it never ends.
    Loops,
    /// The fuel was spent.
    OutOfFuel,
    /// Some other resource was.
    Limit(Limit),
}

/// What the oracle did with one term.
#[derive(Clone)]
pub struct Reference {
    /// How it ended.
    pub ending: Ending,
    /// Its β-steps.
    pub betas: u64,
    /// All its contractions.
    pub steps: u64,
    /// The nodes that it visited.
    pub work: u64,
    /// How often each rule of [`Contraction::ALL`] fired.
    pub rules: [u64; Contraction::ALL.len()],
    /// The size of the largest term along the way.
    pub peak_size: u32,
    /// The depth of the deepest.
    pub peak_depth: u32,
}

impl Reference {
    /// Runs `term` to its end, or until `budget` is spent.
    pub fn of(term: &Term, strategy: Strategy, int_bits: u32, budget: Budget) -> Self {
        let mut reference = run(term, strategy, int_bits, &mut budget.meter());
        // A term loops by need if it does by name, where that can be seen.
        let by_name = || {
            Self::of(
                term,
                Strategy::Cbn,
                int_bits,
                Budget::brief(budget.fuel.min(1_000)),
            )
        };
        if strategy == Strategy::Need
            && !reference.finished()
            && matches!(by_name().ending, Ending::Loops)
        {
            reference.ending = Ending::Loops;
        }
        reference
    }

    /// Whether the run came to a value or got stuck.
    pub fn finished(&self) -> bool {
        matches!(self.ending, Ending::Value(_) | Ending::Stuck(_))
    }

    /// The ending as an evaluator would report it: no fuel is enough for a loop.
    pub fn outcome(&self) -> Outcome {
        match &self.ending {
            Ending::Value(expected) => Ok(expected.term()),
            Ending::Stuck(reason) => Err(reason.clone().into()),
            Ending::Loops | Ending::OutOfFuel => Err(Halt::OutOfFuel),
            Ending::Limit(limit) => Err((*limit).into()),
        }
    }
}

fn run(term: &Term, strategy: Strategy, int_bits: u32, meter: &mut Meter) -> Reference {
    let mut stepper = Stepper::new(strategy, int_bits);
    let mut rules = [0; Contraction::ALL.len()];
    let (mut peak_size, mut peak_depth) = (term.size(), term.depth());
    let (mut term, mut landmark) = (term.clone(), term.clone());
    let ending = loop {
        let (rule, next) = match stepper.step(&term, meter) {
            Ok(Some(step)) => step,
            Ok(None) => break Ending::Value(Expected::new(term, strategy, stepper)),
            Err(Halt::Stuck(reason)) => break Ending::Stuck(reason),
            Err(Halt::Limit(limit)) => break Ending::Limit(limit),
            Err(_) => break Ending::OutOfFuel,
        };
        term = next;
        peak_size = peak_size.max(term.size());
        peak_depth = peak_depth.max(term.depth());
        let Some(contraction) = rule.contraction else {
            continue;
        };
        rules[contraction as usize] += 1;
        // Brent's method: a landmark that moves at each power of two meets any cycle. By need
        // the term is only part of the state, so that its recurring proves nothing.
        if strategy != Strategy::Need && term == landmark {
            break Ending::Loops;
        }
        if meter.steps().is_power_of_two() {
            landmark = term.clone();
        }
    };
    let (betas, steps, work) = (meter.betas(), meter.steps(), meter.transitions());
    Reference {
        ending,
        betas,
        steps,
        work,
        rules,
        peak_size,
        peak_depth,
    }
}

/// The oracle, as an evaluator of one strategy.
pub struct Oracle(pub Strategy);

impl Evaluator for Oracle {
    fn profile(&self) -> Profile {
        Profile::built_in("oracle", self.0)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        let value = run(term, self.0, 64, meter).outcome()?;
        meter.fits(value.size())?;
        Ok(value)
    }
}
