//! What several commands take: terms to run, and the name of an evaluator.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use lamcheck_oracle::Oracle;
use lamcheck_spec::syntax::{Definitions, Dialect, Entry, Source, parse, parse_or_suggest};
use lamcheck_spec::{Evaluator, Features, Fuel, Meter, Outcome, Profile, Strategy, Term, limits};

use super::{memory, warn};
use crate::error::Error;
use crate::prelude::PRELUDE;
use crate::text::{counted, one_line};

/// The unbound variables that are shown before the rest are only counted.
const MOST_WARNINGS: usize = 10;

/// The terms that a command runs, and by which strategy.
#[derive(clap::Args)]
pub(super) struct Input {
    /// A term file, or - for standard input
    #[arg(required_unless_present = "term")]
    file: Option<PathBuf>,
    /// A term to run instead of the file's, with the file's definitions if there is one
    #[arg(short = 'e', long, allow_hyphen_values = true)]
    term: Option<String>,
    #[command(flatten)]
    pub syntax: Syntax,
    /// cbv, cbn, need, normal, head, applicative or any [default: that of --impl or --dialect, or cbv]
    #[arg(long)]
    strategy: Option<Strategy>,
}

/// How term files are read.
#[derive(clap::Args, Clone, Copy, Default)]
pub(super) struct Syntax {
    /// Define Church booleans, pairs, numerals and lists, and Y and Z
    #[arg(long)]
    prelude: bool,
    /// Read another tool's files: ait, codewars, codewars-scott or codewars-binary-scott
    #[arg(long, value_name = "NAME", conflicts_with = "prelude")]
    dialect: Option<Dialect>,
}

impl Syntax {
    /// The endings of the files that count in a folder.
    pub fn endings(self) -> &'static [&'static str] {
        match self.dialect {
            Some(Dialect::Codewars(_)) => &["lam", "lc"],
            _ => &["lam"],
        }
    }

    /// The terms of `file`, or else those of `term` with the file's definitions.
    pub fn parse(self, file: Option<&Source>, term: Option<&Source>) -> Result<Vec<Entry>, Error> {
        let entries = self.entries(file, term)?;
        if let Some(source) = file.or(term) {
            memory::check(source, &entries)?;
        }
        Ok(entries)
    }

    fn entries(self, file: Option<&Source>, term: Option<&Source>) -> Result<Vec<Entry>, Error> {
        if let Some(dialect) = self.dialect {
            return Ok(dialect.parse(file, term)?);
        }
        let mut definitions = if self.prelude {
            PRELUDE.clone()
        } else {
            Definitions::default()
        };
        let mut entries = Vec::new();
        if let Some(source) = file {
            let file = parse_or_suggest(source, &definitions)?;
            // It would otherwise be told only that it has no terms.
            if let Some(unbound) = file
                .definitions
                .first_unbound()
                .filter(|_| file.terms.is_empty() && term.is_none())
            {
                warn(unbound);
            }
            (entries, definitions) = (file.terms, file.definitions);
        }
        Ok(match term {
            Some(term) => parse(term, &definitions)?.terms,
            None => entries,
        })
    }
}

/// The terms of one file: at least one.
pub(super) struct Terms {
    name: String,
    pub entries: Vec<Entry>,
}

impl Input {
    /// The strategy that the evaluator of this name must follow. Only the oracle needs a default.
    pub fn strategy_for(&self, evaluator: &str) -> Option<Strategy> {
        self.strategy
            .or((evaluator == "oracle").then(|| self.strategy()))
    }

    /// The strategy that was asked for, or else one that suits the files. Both dialects are lazy.
    pub fn strategy(&self) -> Strategy {
        self.strategy.unwrap_or(match self.syntax.dialect {
            None => Strategy::Cbv,
            Some(Dialect::Ait) => Strategy::Normal,
            Some(Dialect::Codewars(_)) => Strategy::Need,
        })
    }

    pub fn read(&self) -> Result<Terms, Error> {
        let file = self.file.as_deref().map(source).transpose()?;
        let term = self.term.as_ref().map(|text| Source::new("<term>", text));
        Terms::parse(self.syntax, file.as_ref(), term.as_ref())
    }
}

/// A file, or standard input for `-`.
pub(super) fn source(path: &Path) -> Result<Source, Error> {
    Ok(match path.as_os_str() == "-" {
        true => Source::from_reader("<stdin>", io::stdin())?,
        false => Source::read(path)?,
    })
}

impl Terms {
    pub fn parse(
        syntax: Syntax,
        file: Option<&Source>,
        term: Option<&Source>,
    ) -> Result<Self, Error> {
        let name = one_line(term.or(file).map_or("", Source::name), 200);
        let entries = syntax.parse(file, term)?;
        if entries.is_empty() {
            return Err(Error::new(format!(
                "{name} has no terms (a definition only names one): give one with -e"
            )));
        }
        Ok(Self { name, entries })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// `file:line`
    pub fn place(&self, entry: &Entry) -> String {
        format!("{}:{}", self.name, entry.line)
    }

    /// Runs an evaluator on `entry`. Some mutants panic on purpose.
    pub fn guard<T>(&self, entry: &Entry, run: impl FnOnce() -> T) -> Result<T, Error> {
        catch_unwind(AssertUnwindSafe(run))
            .map_err(|_| Error::new(format!("{}: the evaluator crashed", self.place(entry))))
    }

    /// All that the terms use.
    pub fn features(&self) -> Features {
        let each = self.entries.iter().map(|entry| entry.term.features());
        each.fold(Features::PURE, |all, features| all | features)
    }

    /// Checks that an evaluator can run them, and warns of unbound variables.
    pub fn suit(&self, profile: &Profile) -> Result<(), Error> {
        for entry in &self.entries {
            let refused = |reason| Error::new(format!("{}: {reason}", self.place(entry)));
            let used = entry.term.features();
            used.check_strategy(profile.strategy).map_err(refused)?;
            if !profile.features.contains(used) {
                let (unknown, name) = (used.without(profile.features), &profile.name);
                return Err(refused(format!(
                    "this term uses {unknown}, which {name} leaves out"
                )));
            }
        }
        self.warn_of_unbound();
        Ok(())
    }

    fn warn_of_unbound(&self) {
        let mut unbound = self.entries.iter().flat_map(|entry| &entry.unbound);
        unbound.by_ref().take(MOST_WARNINGS).for_each(warn);
        let rest = unbound.count() as u64;
        if rest > 0 {
            warn(format!("and {}", counted(rest, "more unbound variable")));
        }
    }
}

/// A built-in evaluator, `mutant/NAME`, or `oracle`, which follows `strategy` or else `cbv`.
/// It is an error for any other to follow a different strategy from the one given.
pub(super) fn evaluator(
    name: &str,
    strategy: Option<Strategy>,
) -> Result<&'static dyn Evaluator, Error> {
    if name == "oracle" {
        return Ok(oracle(strategy.unwrap_or(Strategy::Cbv)));
    }
    let (_, evaluator) = by_name()
        .find(|(known, _)| known == name)
        .ok_or_else(|| unknown(name))?;
    let own = evaluator.profile().strategy;
    match strategy {
        Some(asked) if asked != own => Err(Error::new(format!(
            "{name} follows {own}, not {asked}: leave out --strategy, or choose another --impl"
        ))),
        _ => Ok(evaluator),
    }
}

/// The evaluator to use when only the result matters.
pub(super) fn fastest(strategy: Strategy) -> &'static dyn Evaluator {
    lamcheck_impls::fastest(strategy).unwrap_or_else(|| oracle(strategy))
}

/// A meter for one run of an evaluator with this profile.
pub(super) fn meter(profile: &Profile, fuel: u64) -> Meter {
    let meter = Meter::new(fuel);
    if profile.fuel == Fuel::Betas {
        return meter;
    }
    // A run earns transitions with each beta. One that counts none is paid in advance.
    let earned = fuel.saturating_mul(limits::TRANSITIONS_PER_BETA);
    meter.within(limits::TRANSITIONS.saturating_add(earned), limits::NODES)
}

pub(super) fn oracle(strategy: Strategy) -> &'static dyn Evaluator {
    // A byte, once or twice in a process.
    Box::leak(Box::new(WholeOracle(strategy)))
}

/// The oracle, claiming all that exists under its strategy. The library's claims only the core,
/// since users build their own profiles from it.
struct WholeOracle(Strategy);

impl Evaluator for WholeOracle {
    fn profile(&self) -> Profile {
        Oracle(self.0).profile().features(Features::of(self.0))
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        Oracle(self.0).eval(term, meter)
    }
}

fn by_name() -> impl Iterator<Item = (String, &'static dyn Evaluator)> {
    let real = lamcheck_impls::evaluators().iter();
    let mutants = lamcheck_impls::mutants().iter();
    real.map(|entry| (entry.name.to_owned(), entry.evaluator))
        .chain(mutants.map(|mutant| (format!("mutant/{}", mutant.name), mutant.evaluator)))
}

fn unknown(name: &str) -> Error {
    let name = one_line(name, 60);
    // The prefix would make all mutants look alike, and is easily forgotten.
    let bare = |name: &str| name.trim_start_matches("mutant/").to_lowercase();
    let likeness = |known: &str| strsim::normalized_damerau_levenshtein(&bare(known), &bare(&name));
    let known = by_name().map(|(known, _)| known).chain(["oracle".into()]);
    let nearest = known.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let advice = match nearest.filter(|known| likeness(known) >= 0.5) {
        Some(known) => format!("did you mean {known}? `lamcheck list` shows them all"),
        None => "`lamcheck list` shows them all".into(),
    };
    Error::new(format!("there is no evaluator `{name}`: {advice}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crash_is_an_error_that_names_the_term() {
        let terms =
            Terms::parse(Syntax::default(), Some(&Source::new("a.lam", "1\n2")), None).unwrap();
        let crashed = terms.guard(&terms.entries[1], || panic!("on purpose"));
        let error: Error = crashed.err().unwrap();
        assert_eq!(error.to_string(), "a.lam:2: the evaluator crashed");
    }
}
