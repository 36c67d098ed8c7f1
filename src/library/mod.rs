//! What Rust users call. All of it is re-exported at the root of the crate.

mod check;
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
mod closed_term;
mod fuzz;
mod guard;
mod outcome;
mod serve;
#[cfg(feature = "proptest")]
mod strategy;

use lamcheck_spec::{Evaluator, Meter, Outcome, Profile, Strategy, Term};

pub use check::{Check, check};
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub use closed_term::ClosedTerm;
#[cfg(feature = "cli")]
pub(crate) use fuzz::case_of;
pub use fuzz::{fuzz, mutate};
pub use outcome::{CheckError, Counterexample, Summary};
pub use serve::serve;
#[cfg(feature = "proptest")]
pub use strategy::closed_terms;

/// An evaluator that is just a function. To count β-steps or use fuel, implement [`Evaluator`].
pub fn from_fn(profile: Profile, eval: impl Fn(&Term) -> Outcome + Send + Sync) -> impl Evaluator {
    struct Function<F>(Profile, F);

    impl<F: Fn(&Term) -> Outcome + Send + Sync> Evaluator for Function<F> {
        fn profile(&self) -> Profile {
            self.0.clone()
        }

        fn eval(&self, term: &Term, _: &mut Meter) -> Outcome {
            (self.1)(term)
        }
    }

    Function(profile, eval)
}

/// The specification, as an evaluator of `strategy`.
///
/// ```
/// use lamcheck::{Evaluator, Meter, Strategy, Term};
///
/// let term: Term = r"(\x. x + x) ((\y. y) 3)".parse()?;
/// let mut meter = Meter::new(100);
/// assert_eq!(lamcheck::oracle(Strategy::Cbn).eval(&term, &mut meter), Ok(Term::int(6)));
/// assert_eq!(meter.betas(), 3);
/// # Ok::<(), lamcheck::SyntaxError>(())
/// ```
pub fn oracle(strategy: Strategy) -> impl Evaluator {
    lamcheck_oracle::Oracle(strategy)
}

/// Stops a test whose profile claims a feature without what that needs.
#[track_caller]
fn expect_claims(profile: &Profile) {
    if let Err(reason) = profile.check_claims() {
        panic!("the profile of {} is wrong: {reason}", profile.name);
    }
}
