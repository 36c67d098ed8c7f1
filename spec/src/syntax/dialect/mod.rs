//! Term files as other tools write them. Each is read into the pure calculus, as its own tool
//! reads it: a definition becomes a redex, and a recursive one uses the Y combinator.

mod grammar;
mod numerals;

use std::fmt;
use std::str::FromStr;

use super::{Definitions, Entry, File, Source, SyntaxError, parse};
use grammar::Reader;
pub use numerals::Numerals;

/// Another tool's syntax for term files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// That of tromp/AIT: one term, in which `let` is recursive, digits are names, and the dot is
    /// optional.
    Ait,
    /// That of Codewars: recursive definitions, with `-` and `?` in names, and encoded numbers.
    Codewars(Numerals),
}

impl Dialect {
    const NAMED: [(&str, Self); 4] = [
        ("ait", Self::Ait),
        ("codewars", Self::Codewars(Numerals::Church)),
        ("codewars-scott", Self::Codewars(Numerals::Scott)),
        (
            "codewars-binary-scott",
            Self::Codewars(Numerals::BinaryScott),
        ),
    ];

    /// Reads the one term of `file`: for Codewars, its last definition. With a `term`, it is that
    /// instead, under the file's definitions.
    ///
    /// # Errors
    /// As for [`parse`](super::parse()).
    pub fn parse(
        self,
        file: Option<&Source>,
        term: Option<&Source>,
    ) -> Result<Vec<Entry>, SyntaxError> {
        Reader::new(self).read(file, term).map(Vec::from_iter)
    }
}

/// As [`parse`](super::parse()), for a file that may have been written for another tool. If it has
/// an error or unbound names, and a dialect reads it cleanly, the first message says so.
///
/// # Errors
/// As for [`parse`](super::parse()).
pub fn parse_or_suggest(source: &Source, prelude: &Definitions) -> Result<File, SyntaxError> {
    let suggest = |error: &SyntaxError| {
        let is_clean =
            |entries: Vec<Entry>| entries.first().is_some_and(|it| it.unbound.is_empty());
        let mut dialects = Dialect::NAMED.into_iter().map(|(_, dialect)| dialect);
        let reads = |dialect: Dialect| dialect.parse(Some(source), None).is_ok_and(is_clean);
        // In unary a large number takes much memory, so that is tried only if all else reads.
        let is_codewars = reads(Dialect::Codewars(Numerals::BinaryScott));
        let fits =
            |it: &Dialect| (is_codewars || !matches!(it, Dialect::Codewars(_))) && reads(*it);
        let Some(dialect) = dialects.find(fits) else {
            return error.clone();
        };
        let own = error.help().map(|help| format!("; otherwise, {help}"));
        let help = format!(
            "it reads cleanly with `--dialect {dialect}`{}",
            own.unwrap_or_default()
        );
        error.clone().with_help(Some(help))
    };
    let mut file = parse(source, prelude).map_err(|error| suggest(&error))?;
    if let Some(first) = file
        .terms
        .iter_mut()
        .find_map(|entry| entry.unbound.first_mut())
    {
        *first = suggest(first);
    }
    file.definitions.reword_first_unbound(suggest);
    Ok(file)
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let found = Self::NAMED.iter().find(|(name, _)| *name == word);
        found.map(|&(_, dialect)| dialect).ok_or_else(|| {
            let names = Self::NAMED.map(|(name, _)| name).join(", ");
            format!("there is no dialect {word:?}: choose from {names}")
        })
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = Self::NAMED.iter().find(|(_, dialect)| dialect == self);
        f.pad(found.map_or("", |(name, _)| name))
    }
}
