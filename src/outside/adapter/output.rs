//! Reading what an interpreter prints.

use lamcheck_oracle::{Expected, named_closure};
use lamcheck_spec::syntax::{Definitions, Source, parse};
use lamcheck_spec::{Features, Halt, Limit, Outcome, Side, Term};
use regex::Regex;
use serde::Deserialize;

use super::file::pattern;
use super::notation::Notation;
use super::prints::{self, Prints};
use crate::text::one_line;

/// The free name that stands for a function while a value is parsed.
const FUNCTION: &str = "lamcheck'function";
const REASON_CHARS: usize = 200;

/// The table `[output]`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Table {
    value: Option<String>,
    more: Option<String>,
    stuck: Option<String>,
    limit: Option<String>,
    stuck_codes: Vec<i32>,
    function: Option<String>,
    replace: Vec<(String, String)>,
    prints: Option<prints::Table>,
}

pub(super) struct Output {
    value: Regex,
    more: Option<Regex>,
    stuck: Option<Regex>,
    limit: Option<Regex>,
    pub stuck_codes: Vec<i32>,
    /// What turns the text of a value into our own syntax, in order.
    rewrites: Vec<(Regex, String)>,
    notation: Option<Notation>,
    prints: Option<Prints>,
    hides_functions: bool,
}

impl Output {
    pub fn new(table: Table, notation: Option<Notation>) -> Result<Self, String> {
        let optional = |key, text: Option<String>| text.map(|t| pattern(key, &t)).transpose();
        let prints = table
            .prints
            .map(|it| Prints::new(it, table.function.as_deref()));
        let function = optional("output.function", table.function)?;
        let hides_functions = function.is_some();
        let mut rewrites = Vec::from_iter(function.map(|f| (f, format!(" {FUNCTION} "))));
        for (from, to) in table.replace {
            rewrites.push((pattern("output.replace", &from)?, to));
        }
        Ok(Self {
            value: pattern("output.value", table.value.as_deref().unwrap_or(".+"))?,
            more: optional("output.more", table.more)?,
            stuck: optional("output.stuck", table.stuck)?,
            limit: optional("output.limit", table.limit)?,
            stuck_codes: table.stuck_codes,
            rewrites,
            notation,
            hides_functions,
            prints: prints.transpose()?,
        })
    }

    /// Checks that what `prints` calls right is read as that value. Otherwise a right interpreter
    /// would fail, with a report that expects just what it printed.
    pub fn reads_what_it_expects(&self, features: Features) -> Result<(), String> {
        let Some(prints) = &self.prints else {
            return Ok(());
        };
        let mut values = vec![Term::int(1), Term::int(-1), Term::unit()];
        values.extend([true, false].map(Term::bool));
        values.extend(self.hides_functions.then(Term::opaque));
        values.retain(|value| features.contains(value.features()));
        if let Some(leaf) = values.first().cloned() {
            values.extend([Side::Left, Side::Right].map(|side| Term::inj(side, leaf.clone())));
            values.push(Term::pair(leaf.clone(), leaf));
            values.retain(|value| features.contains(value.features()));
        }
        for value in values {
            let line = prints.output(&value).replace('\n', " ");
            if !matches!(self.read(&line), Ok(Ok(read)) if read == value) {
                return Err(format!(
                    "by output.prints, {value} is printed as `{line}`, but that is not read back as \
                     {value}: mend output.prints, or output.value, function or replace"
                ));
            }
        }
        Ok(())
    }

    /// What a right interpreter prints for `value`, if the adapter says.
    pub fn expected(&self, value: &Expected) -> Option<String> {
        let is_known = self.hides_functions || value.is_plain_data();
        let prints = self.prints.as_ref().filter(|_| is_known)?;
        Some(prints.output(&value.term()))
    }

    /// Whether a line of standard output is an answer, and not a banner or a prompt.
    pub fn is_answer(&self, line: &str) -> bool {
        self.value.is_match(line) || self.halt(line).is_some()
    }

    /// Whether a line that is no answer goes on with the value before it.
    pub fn is_more(&self, line: &str) -> bool {
        self.more.as_ref().is_some_and(|more| more.is_match(line))
    }

    /// The halt that a line of either stream reports.
    pub fn halt(&self, line: &str) -> Option<Halt> {
        let matches = |pattern: &Option<Regex>| pattern.as_ref().is_some_and(|p| p.is_match(line));
        if matches(&self.limit) {
            return Some(Limit::Other.into());
        }
        matches(&self.stuck).then(|| Halt::stuck(one_line(line, REASON_CHARS)))
    }

    /// Reads a line that [is an answer](Self::is_answer), or says why it cannot be read.
    pub fn read(&self, line: &str) -> Result<Outcome, String> {
        if let Some(halt) = self.halt(line) {
            return Ok(Err(halt));
        }
        let found = self.value.captures(line);
        let found = found.and_then(|groups| groups.get(1).or(groups.get(0)));
        let mut text = found.map_or("", |found| found.as_str()).to_owned();
        for (from, to) in &self.rewrites {
            text = from.replace_all(&text, to).into_owned();
        }
        if let Some(notation) = self.notation {
            return notation.read(&text).map(Ok);
        }
        let source = Source::new("the value", text.trim());
        let file = parse(&source, &Definitions::default());
        let file = file.map_err(|error| one_line(error.message(), REASON_CHARS))?;
        let [entry] = &file.terms[..] else {
            return Err("it is not one term".into());
        };
        let opaque = |name: &lamcheck_spec::Name| (name.as_str() == FUNCTION).then(Term::opaque);
        Ok(Ok(named_closure(&entry.term.to_named(), opaque)))
    }
}
