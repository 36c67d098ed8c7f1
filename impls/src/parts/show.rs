//! The registers of machines as text, short enough for a line of a trace.

use std::fmt::{self, Display, Write};

use lamcheck_spec::syntax::{Style, print};
use lamcheck_spec::{Op, Term};

const MOST_BYTES: usize = 400;
const MOST_NODES: u32 = 2_000;
const MOST_ENTRIES: usize = 12;

/// The beginning of `item`'s text. The rest is never formatted.
pub(crate) fn abridged(item: &impl Display) -> String {
    struct Bounded(String);

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for character in text.chars() {
                if self.0.len() >= MOST_BYTES {
                    return Err(fmt::Error);
                }
                self.0.push(character);
            }
            Ok(())
        }
    }

    let mut text = Bounded(String::new());
    match write!(text, "{item}") {
        Ok(()) => text.0,
        Err(fmt::Error) => text.0 + "…",
    }
}

pub(crate) fn term(term: &Term) -> String {
    if term.size() > MOST_NODES {
        return "…".into();
    }
    abridged(term)
}

/// A term whose loose variables are places in an environment, and so have no names.
pub(crate) fn code(term: &Term) -> String {
    if term.size() > MOST_NODES {
        return "…".into();
    }
    let style = Style {
        indices: true,
        mark: None,
    };
    abridged(&print(term, style).text)
}

/// An environment from index 0, or a stack from its top.
pub(crate) fn sequence(mut entries: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<_> = entries.by_ref().take(MOST_ENTRIES).collect();
    shown.extend(entries.next().map(|_| "…".into()));
    format!("[{}]", shown.join(", "))
}

/// The place in a frame where a value is awaited.
pub(crate) fn hole() -> Term {
    Term::free("□")
}

/// The instruction for an operator.
pub(crate) const fn mnemonic(op: Op) -> &'static str {
    match op {
        Op::Add => "ADD",
        Op::Sub => "SUB",
        Op::Mul => "MUL",
        Op::Eq => "EQ",
        Op::Lt => "LT",
    }
}
