//! `lamcheck shrink`

use std::io::Read;
use std::path::{Path, PathBuf};

use lamcheck_search::Domain;
use lamcheck_spec::{Features, Strategy, Term, limits};

use super::campaign::{Shrinking, run_campaign};
use super::choice::{Choice, Subjects};
use super::files::{named_evaluator, read_terms, shown};
use super::output::Output;
use super::{Exit, input, warn};
use crate::error::Error;
use crate::harness::findings::OnFailure;
use crate::harness::fuzz_input;
use crate::harness::native::InProcess;
use crate::harness::plan::{DEFAULT_FUEL, Plan, Source};
use crate::harness::store::DEFAULT_FOLDER;

/// How libFuzzer's names for the inputs that it keeps begin.
const ARTEFACTS: [&str; 6] = [
    "crash-",
    "timeout-",
    "oom-",
    "leak-",
    "slow-unit-",
    "minimized-from-",
];

const EXAMPLES: &str = "Examples:
  lamcheck shrink big.lam --cmd ./my-machine
  lamcheck shrink fuzz/artifacts/differential/crash-1f3a";

/// Shrinks a failing term, or a fuzzer's crash artefact
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A term file, or an input that libFuzzer kept
    file: PathBuf,
    /// Read FILE as a fuzzer's input, even if libFuzzer did not name it
    #[arg(long)]
    artefact: bool,
    /// The most β-steps that the oracle spends on one term
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
    /// Where the result is saved
    #[arg(long, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    save: PathBuf,
    #[command(flatten)]
    syntax: input::Syntax,
    #[command(flatten)]
    shrinking: Shrinking,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    output: Output,
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    args.output.prepare()?;
    let (terms, subjects) = if args.artefact || is_named_by_libfuzzer(&args.file) {
        let subjects = args.choice.subjects()?;
        (fuzzed_terms(&args.file, &subjects)?, subjects)
    } else {
        let files = read_terms(std::slice::from_ref(&args.file), args.syntax)?;
        let terms: Vec<Term> = files
            .iter()
            .flat_map(|(_, saved)| &saved.terms)
            .cloned()
            .collect();
        let subjects: Subjects = match &files[..] {
            [(path, saved)] if args.choice.is_empty() && saved.evaluator.is_some() => {
                vec![Box::new(InProcess::built_in(input::evaluator(
                    named_evaluator(path, saved)?,
                    args.choice.strategy,
                )?))]
            }
            _ => args.choice.subjects_for(&terms)?,
        };
        (terms, subjects)
    };
    let plan = Plan {
        fuel: args.fuel,
        shrink_time: args.shrinking.time(None),
        ..Plan::new(Source::Terms(terms), 0)
    };
    let report = run_campaign(
        &plan,
        &subjects,
        OnFailure::Shrink(Some(&args.save)),
        &args.choice,
    )?;
    if !report.has_failures() && !report.interrupted && report.undecided().next().is_none() {
        warn(format!(
            "nothing in {} fails, so there is nothing to shrink",
            shown(&args.file)
        ));
    }
    args.output.deliver(&report)
}

fn is_named_by_libfuzzer(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.extension().is_none() && ARTEFACTS.iter().any(|start| name.starts_with(start))
}

/// The terms that a fuzz target makes of these bytes: for each evaluator, for all, and as a `ClosedTerm`.
fn fuzzed_terms(path: &Path, subjects: &Subjects) -> Result<Vec<Term>, Error> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES as u64).read_to_end(&mut bytes))
        .map_err(|error| Error::new(format!("cannot read {}: {error}", shown(path))))?;
    if let Some(term) = fuzz_input::written_term(&bytes) {
        return Ok(vec![term]);
    }
    let domains = subjects
        .iter()
        .map(|subject| Domain::from(subject.profile()))
        .chain([Features::WIDE, Features::ALL].map(|it| Domain::whole(Strategy::Cbv, it)));
    let mut terms = Vec::new();
    for domain in domains {
        let term = fuzz_input::read(&bytes, domain).term;
        if !terms.contains(&term) {
            terms.push(term);
        }
    }
    Ok(terms)
}
