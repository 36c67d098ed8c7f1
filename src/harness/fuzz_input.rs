//! What a fuzzer's input means: a term file under a heading, or else the generator's choices.

use lamcheck_oracle::Budget;
use lamcheck_search::{Bytes, Case, Domain, Generator};
use lamcheck_spec::Term;

use super::plan::DEFAULT_FUEL;

/// Saved counterexamples begin with this too.
const HEADING: &str = "-- lamcheck";
/// As much as any generated term gets.
const FUEL: u64 = 10_000;

/// The input that stands for `term`.
pub(crate) fn write(term: &Term) -> String {
    format!("{HEADING}\n{term}\n")
}

/// The closed term that is written in `input`, if one is.
pub(crate) fn written_term(input: &[u8]) -> Option<Term> {
    let text = input.starts_with(HEADING.as_bytes()).then_some(input)?;
    let term: Term = str::from_utf8(text).ok()?.parse().ok()?;
    term.is_closed().then_some(term)
}

/// The case that `input` stands for. Every input has one.
pub(crate) fn read(input: &[u8], domain: Domain) -> Case {
    let written = written_term(input).and_then(|term| domain.case(term, Budget::brief(FUEL)).ok());
    written
        .unwrap_or_else(|| Generator::new(domain, DEFAULT_FUEL).case_from(&mut Bytes::new(input)))
}
