//! Names that an interpreter accepts.

use std::ops::Range;

use lamcheck_spec::{Name, Term};
use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use crate::outside::adapter::file::pattern;

/// How many names of each style are tried, in search of ones that the interpreter accepts.
const CANDIDATES: usize = 20_000;
const STYLES: usize = 3;

/// The table `[names]`.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::outside::adapter) struct Table {
    pattern: String,
    pub keywords: Vec<String>,
}

impl Default for Table {
    fn default() -> Self {
        Self {
            pattern: "[a-z][a-z0-9]*".into(),
            keywords: Vec::new(),
        }
    }
}

#[derive(Clone)]
pub(super) struct Names {
    pattern: Regex,
    keywords: FxHashSet<String>,
    /// The number of the first [spare](spare) name that the interpreter accepts.
    first_spare: usize,
}

impl Names {
    pub fn new(table: Table) -> Result<Self, String> {
        // Read alone first, so that a mistake is shown in the user's own text.
        pattern("names.pattern", &table.pattern)?;
        let mut names = Self {
            pattern: pattern("names.pattern", &format!("^(?:{})$", table.pattern))?,
            keywords: table.keywords.into_iter().collect(),
            first_spare: 0,
        };
        let first = (0..STYLES * CANDIDATES).find(|&number| names.accepts(&spare(number)));
        names.first_spare = first.ok_or("names.pattern must accept names such as v1, a or A")?;
        Ok(names)
    }

    fn accepts(&self, name: &str) -> bool {
        self.pattern.is_match(name) && !self.keywords.contains(name)
    }

    /// The names for one program, which is written from `term`.
    pub fn supply(&self, term: &Term) -> Supply<'_> {
        Supply {
            names: self,
            taken: term.subterms().flat_map(Term::binders).cloned().collect(),
            replaced: FxHashMap::default(),
            suffixes: FxHashMap::default(),
            spares: self.first_spare..STYLES * CANDIDATES,
        }
    }
}

/// Each method gives `None` once the interpreter's names have run out.
pub(super) struct Supply<'a> {
    names: &'a Names,
    taken: FxHashSet<Name>,
    replaced: FxHashMap<Name, Name>,
    /// The last number put after each stem.
    suffixes: FxHashMap<String, u32>,
    spares: Range<usize>,
}

impl Supply<'_> {
    /// `name`, or what stands in for it. Equal names stay equal and different ones different, so
    /// what shadows what is unchanged.
    pub fn acceptable(&mut self, name: &Name) -> Option<Name> {
        if !self.replaced.contains_key(name) {
            let stand_in = match self.names.accepts(name.as_str()) {
                true => name.clone(),
                false => self.spare()?,
            };
            self.replaced.insert(name.clone(), stand_in);
        }
        self.replaced.get(name).cloned()
    }

    /// A name that nothing else has, and that recalls `hint` if it can.
    pub fn fresh(&mut self, hint: Option<&Name>) -> Option<Name> {
        let stem = hint.map_or("t", Name::as_str);
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let suffix = self.suffixes.entry(stem.to_owned()).or_default();
        loop {
            *suffix += 1;
            let name = Name::from(format!("{stem}{suffix}"));
            if !self.names.accepts(name.as_str()) {
                return self.spare();
            }
            if self.taken.insert(name.clone()) {
                return Some(name);
            }
        }
    }

    fn spare(&mut self) -> Option<Name> {
        let acceptable = self
            .spares
            .by_ref()
            .map(spare)
            .filter(|name| self.names.accepts(name));
        acceptable
            .map(Name::from)
            .find(|name| self.taken.insert(name.clone()))
    }
}

/// Names to stand in for those that the interpreter does not accept, one style after another.
fn spare(number: usize) -> String {
    match (number / CANDIDATES, number % CANDIDATES) {
        (0, n) => format!("v{n}"),
        (1, n) => letters(n),
        (_, n) => letters(n).to_ascii_uppercase(),
    }
}

/// `a` to `z`, then `aa`, and so on.
fn letters(n: usize) -> String {
    let mut name = (n / 26).checked_sub(1).map(letters).unwrap_or_default();
    name.push(char::from(b'a' + (n % 26) as u8));
    name
}
