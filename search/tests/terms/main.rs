//! The terms that evaluators are given: how they are made, admitted, named and shrunk.

mod admission;
mod choices;
mod claims;
mod coverage;
mod domain;
mod edits;
mod enumerator;
mod generator;
mod kinds;
mod mutator;
mod names;
mod programs;
mod runs;
mod shrinker;
mod snapshot;
mod types;
mod wide_edits;
mod wide_shrinker;

use lamcheck_spec::Term;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}
