//! Finds the smallest term on which a λ-calculus evaluator breaks its specification.
//!
//! Give [`check`] your evaluator in a test. It generates closed terms, compares each result with a
//! small-step oracle's, and on a failure shrinks the term, saves it and panics with an explanation.
//!
//! ```
//! use lamcheck::{Check, Halt, Node, Outcome, Profile, Strategy, Term};
//!
//! /// Call by name, for the pure calculus.
//! fn eval(term: &Term) -> Outcome {
//!     let Node::App(function, argument) = term.node() else { return Ok(term.clone()) };
//!     match eval(function)?.node() {
//!         Node::Lam(_, body) => eval(&substitute(body, 0, argument)),
//!         _ => Err(Halt::stuck("not a function")),
//!     }
//! }
//!
//! fn substitute(term: &Term, depth: u32, closed: &Term) -> Term {
//!     match term.node() {
//!         Node::Var(index) if *index == depth => closed.clone(),
//!         Node::Lam(x, body) => Term::lam(x, substitute(body, depth + 1, closed)),
//!         Node::App(t, u) => Term::app(substitute(t, depth, closed), substitute(u, depth, closed)),
//!         _ => term.clone(),
//!     }
//! }
//!
//! let evaluator = lamcheck::from_fn(Profile::new("by-name", Strategy::Cbn), eval);
//! Check::new(evaluator).cases(200).assert();
//! ```
//!
//! | To | See |
//! |---|---|
//! | say what your evaluator covers | [`Profile`] |
//! | count β-steps, or give up on fuel | [`Evaluator`], [`Meter`] |
//! | return closures, and have them decoded | [`closure`], [`named_closure`] |
//! | have every transition checked | [`Machine`] |
//! | fuzz it | [`fuzz`], [`mutate`] |
//! | use the command line on it | [`serve`] |
//! | write properties of your own | [`oracle`], and the features below |
//!
//! # Cargo features
//!
//! - `cli` (default): the `lamcheck` command. Leave it out of a dev-dependency.
//! - `proptest`: `closed_terms`, a strategy.
//! - `quickcheck`, `arbitrary`: `ClosedTerm` implements that crate's `Arbitrary`.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod fuzzing;
mod harness;
#[cfg(feature = "cli")]
mod laws;
mod library;
#[cfg(feature = "cli")]
mod outside;
#[cfg(feature = "cli")]
mod prelude;
mod records;
mod report;
mod text;

pub use lamcheck_oracle::{closure, named_closure};
pub use lamcheck_spec::syntax::SyntaxError;
pub use lamcheck_spec::{
    Contraction, Evaluator, Features, Fuel, Halt, Limit, Machine, Meter, Name, Named, NamedNode,
    Node, Op, Order, Outcome, Pattern, Profile, Rule, Side, Strategy, Stuck, Term,
};
pub use library::*;
pub use records::Theorem;
