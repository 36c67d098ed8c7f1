//! `lamcheck replay`

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lamcheck_spec::Term;

use super::campaign::run_campaign;
use super::choice::{Choice, Subjects};
use super::files::{load_some, named_evaluator};
use super::output::Output;
use super::{Exit, input};
use crate::error::Error;
use crate::harness::findings::OnFailure;
use crate::harness::native::InProcess;
use crate::harness::plan::{DEFAULT_FUEL, Plan, Source};
use crate::harness::store::Loaded;
use crate::records::Report;
use crate::text::one_line;

const EXAMPLES: &str = "Examples:
  lamcheck replay counterexamples/                      each against the evaluator that it names
  lamcheck replay counterexamples/ --cmd ./my-machine   all against your program";

/// Checks saved counterexamples again
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Saved counterexamples, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The most β-steps that the oracle spends on one term
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    output: Output,
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    args.output.prepare()?;
    // The terms for each evaluator that a file names, or under `None`, for those that flags choose.
    let mut groups: BTreeMap<Option<String>, (Vec<PathBuf>, Vec<Term>)> = BTreeMap::new();
    let Loaded { files, mut errors } = load_some(&args.paths, input::Syntax::default())?;
    let saved_from = BTreeSet::from_iter(files.iter().filter_map(|(_, it)| it.evaluator.clone()));
    for (path, saved) in files.into_iter().filter(|(_, it)| !it.terms.is_empty()) {
        let built_in = || {
            let name = named_evaluator(&path, &saved)?;
            input::evaluator(name, args.choice.strategy).map(|_| name.to_owned())
        };
        let name = match args.choice.is_empty().then(built_in).transpose() {
            Ok(name) => name,
            Err(error) => {
                errors.push(error);
                continue;
            }
        };
        groups
            .entry(name)
            .or_default()
            .extend(saved.terms.into_iter().map(|term| (path.clone(), term)));
    }
    let plan = |terms| Plan {
        keep_going: true,
        fuel: args.fuel,
        ..Plan::new(Source::Terms(terms), 0)
    };
    let mut whole = plan(Vec::new()).report(Vec::new());
    for (name, (files, terms)) in groups {
        let subjects: Subjects = match name {
            Some(name) => vec![Box::new(InProcess::built_in(input::evaluator(
                &name,
                args.choice.strategy,
            )?))],
            None => args.choice.subjects()?,
        };
        for subject in &subjects {
            warn_of_a_missing_command(&subject.profile().name, &saved_from);
        }
        append(
            &mut whole,
            run_campaign(
                &plan(terms),
                &subjects,
                OnFailure::Replay(&files),
                &args.choice,
            )?,
        );
    }
    args.output.deliver_despite(&whole, errors)
}

/// Without its `--run`, an adapter runs its usual interpreter, which passes another's counterexamples.
fn warn_of_a_missing_command(adapter: &str, saved_from: &BTreeSet<String>) {
    let prefix = format!("{adapter}/");
    if let Some(other) = saved_from.iter().find(|name| name.starts_with(&prefix)) {
        super::warn(format!(
            "a counterexample to {} is replayed on the adapter's own command: give --run or --build to try that one",
            one_line(other, 80)
        ));
    }
}

/// Adds a run of other evaluators, on other terms.
fn append(whole: &mut Report, mut part: Report) {
    part.results
        .iter_mut()
        .for_each(|result| result.stream += whole.results.len());
    whole.cases += part.cases;
    whole.inconclusive += part.inconclusive;
    whole.steps += part.steps;
    whole.betas += part.betas;
    whole.seconds += part.seconds;
    whole.interrupted |= part.interrupted;
    whole.evaluators.append(&mut part.evaluators);
    whole.results.append(&mut part.results);
    whole.counterexamples.append(&mut part.counterexamples);
}
