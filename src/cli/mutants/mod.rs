//! `lamcheck mutants`

mod hunt;
mod table;

use std::io::Write;

use std::path::PathBuf;

use lamcheck_impls::Mutant;
use lamcheck_spec::Term;
use rayon::prelude::*;
use serde::Serialize;

use super::files::read_terms;
use super::output::MaybeUnread;
use super::{Exit, Format};
use crate::error::Error;
use crate::harness::plan::{Plan, Source};
use hunt::{Catch, hunt};

/// The oracle's fuel for a baseline's terms: as much as a generated term gets.
const BASELINE_FUEL: u64 = 1_000;

const EXAMPLES: &str = "Examples:
  lamcheck mutants                              every mutant, from 20 seeds
  lamcheck mutants dynamic-scope --seeds 100";

/// Hunts every seeded fault, and reports how soon each was found
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Only the mutants of these names or kinds [default: all but the peepholes, which take a fuzzer]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// How many hunts each mutant gets
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    seeds: u64,
    /// The seed of the first hunt. The others count up from it
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The terms after which a mutant has survived a hunt
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// Only find the faults, and do not shrink them
    #[arg(long)]
    no_shrink: bool,
    /// Add a column for another generator: a folder with a term file for each of its seeds
    #[arg(long, value_name = "DIR")]
    baseline: Option<PathBuf>,
    /// Hunts to run at once [default: one per core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// The form of standard output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// All the hunts for one mutant. `None` is one that it survived.
#[derive(Serialize)]
struct Record {
    mutant: &'static str,
    kind: &'static str,
    witness_size: u32,
    hunts: Vec<Option<Catch>>,
    baseline: Vec<Option<Catch>>,
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    let plan = |source, seed| Plan {
        cases: Some(args.cases),
        ..Plan::new(source, seed)
    };
    let own: Vec<Plan> = (0..args.seeds)
        .map(|offset| plan(Source::Generated, args.seed.wrapping_add(offset)))
        .collect();
    let files = args
        .baseline
        .iter()
        .map(|folder| read_terms(std::slice::from_ref(folder), Default::default()))
        .next()
        .transpose()?;
    let baseline: Vec<Plan> = files
        .into_iter()
        .flatten()
        .map(|(_, saved)| Plan {
            fuel: BASELINE_FUEL,
            ..plan(Source::Terms(saved.terms), 0)
        })
        .collect();
    let mutants = args.chosen()?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(args.jobs.map_or(0, usize::from))
        .build();
    let pool = pool.map_err(|error| Error::new(format!("cannot start the threads: {error}")))?;

    let (mut out, mut records) = (MaybeUnread(std::io::stdout()), Vec::new());
    let table = table::Table::new(&mutants, !baseline.is_empty());
    if args.format == Format::Text {
        writeln!(out, "{}", table.heading())?;
    }
    for mutant in mutants {
        let hunts = |plans: &[Plan], shrinks| {
            pool.install(|| {
                plans
                    .par_iter()
                    .map(|plan| hunt(mutant, plan, shrinks))
                    .collect::<Result<_, _>>()
            })
        };
        let witness_size = mutant.witness().parse::<Term>()?.size();
        let record = Record {
            mutant: mutant.name,
            kind: mutant.kind,
            witness_size,
            hunts: hunts(&own, !args.no_shrink)?,
            baseline: hunts(&baseline, false)?,
        };
        if args.format == Format::Text {
            writeln!(out, "{}", table.row(&record))?;
        }
        records.push(record);
    }
    match args.format {
        Format::Text => write!(out, "\n{}", table::conclusion(&records))?,
        Format::Json => writeln!(
            out,
            "{}",
            serde_json::json!({"version": 1, "seed": args.seed, "cases": args.cases, "mutants": records})
        )?,
    }
    Ok(
        if records
            .iter()
            .flat_map(|record| &record.hunts)
            .all(Option::is_some)
        {
            Exit::Success
        } else {
            Exit::Failure
        },
    )
}

impl Args {
    fn chosen(&self) -> Result<Vec<&'static Mutant>, Error> {
        let all = lamcheck_impls::mutants();
        let goes_by = |mutant: &Mutant, name: &str| {
            [mutant.name, mutant.kind].contains(&name.trim_start_matches("mutant/"))
        };
        if let Some(unknown) = self
            .names
            .iter()
            .find(|name| !all.iter().any(|mutant| goes_by(mutant, name)))
        {
            return Err(Error::new(format!(
                "there is no mutant, or kind of mutant, {unknown:?}: see `lamcheck list`"
            )));
        }
        Ok(all
            .iter()
            .filter(|mutant| match &self.names[..] {
                [] => !mutant.is_for_fuzzers(),
                names => names.iter().any(|name| goes_by(mutant, name)),
            })
            .collect())
    }
}
