//! Reading back what a Church encoding stands for.

use std::fmt;

use lamcheck_spec::{Halt, Node, Strategy, Term};

use crate::cli::input;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Encoding {
    #[value(alias = "nat", alias = "int")]
    Numeral,
    #[value(alias = "bool")]
    Boolean,
}

impl Encoding {
    /// The integer or boolean that `term` encodes, if any. The term alone cannot say which is
    /// meant, as zero and false are both `\a. \b. b`.
    pub fn decode(self, term: &Term, fuel: u64) -> Result<Option<Term>, Halt> {
        // A weak strategy stops at the first lambda, so the rest is done in normal order. With
        // two arguments supplied, `\s. s` counts as one too.
        let applied = Term::app(Term::app(term.clone(), Term::var(1)), Term::var(0));
        let expanded = Term::lam("a", Term::lam("b", applied));
        let normaliser = input::fastest(Strategy::Normal);
        let normal = normaliser.eval(&expanded, &mut input::meter(&normaliser.profile(), fuel))?;
        let body = lambda_body(&normal).and_then(lambda_body);
        Ok(body.and_then(match self {
            Self::Numeral => numeral,
            Self::Boolean => boolean,
        }))
    }
}

fn lambda_body(term: &Term) -> Option<&Term> {
    match term.node() {
        Node::Lam(_, body) => Some(body),
        _ => None,
    }
}

/// Counts the `a`s in `a (a (… b))`.
fn numeral(mut body: &Term) -> Option<Term> {
    let mut count = 0;
    while let Node::App(function, rest) = body.node()
        && let Node::Var(1) = function.node()
    {
        (body, count) = (rest, count + 1);
    }
    matches!(body.node(), Node::Var(0)).then(|| Term::int(count))
}

fn boolean(body: &Term) -> Option<Term> {
    match body.node() {
        Node::Var(index) => Some(Term::bool(*index == 1)),
        _ => None,
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Numeral => "a Church numeral",
            Self::Boolean => "a Church boolean",
        })
    }
}
