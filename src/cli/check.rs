//! `lamcheck check`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use lamcheck_search::Enumerator;
use lamcheck_spec::Features;

use super::campaign::{Shrinking, run_campaign};
use super::choice::{Choice, FEATURES_HELP, duration, features};
use super::files::{load, load_some};
use super::input::Syntax;
use super::output::Output;
use super::{Exit, laws, stats};
use crate::error::Error;
use crate::harness::findings::OnFailure;
use crate::harness::plan::{
    DEFAULT_CASES, DEFAULT_FUEL, DEFAULT_MIN_CONCLUSIVE, DEFAULT_TIME, Plan, Source, random_seed,
};
use crate::harness::store::{DEFAULT_FOLDER, Loaded};
use crate::records::Shard;

const EXAMPLES: &str = "Examples:
  lamcheck check                                   every built-in evaluator, for a few seconds
  lamcheck check --cmd './my-machine' --time 1m    your program, for a minute
  lamcheck check --adapter lua --run './x {file}'  your interpreter of a known language
  lamcheck check --impl secd --features pure --exhaustive 11
  lamcheck check --impl env my-terms/              the terms in your own files";

/// Checks the theorems on generated terms, or on the terms in files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Term files, or folders of .lam files, to check instead of generated terms
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The seed of the generated terms [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this many terms [default: 20000, unless --time is given]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Stop after this long, such as 10s or 1h [default: 5s, unless --cases is given]
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// Check every closed term of up to N nodes, instead of generated terms
    #[arg(long, value_name = "N", conflicts_with = "paths", value_parser = max_size())]
    exhaustive: Option<u32>,
    #[arg(long, value_name = "LIST", conflicts_with = "paths", value_parser = features, help = FEATURES_HELP)]
    features: Option<Features>,
    /// The most β-steps that the oracle spends on one term
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
    /// Worker threads, each with its own copy of an outside program [default: one per core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Do only the Ith of N equal parts of the run, for `lamcheck merge` to join
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Go on testing an evaluator after its first counterexample, and group its failures by cause
    #[arg(long)]
    keep_going: bool,
    /// Saved counterexamples, or a folder of them, whose failures do not fail the run; repeatable
    #[arg(long, value_name = "PATH")]
    known: Vec<PathBuf>,
    /// The share of generated cases that must decide something, or the exit code is 2
    #[arg(long, value_name = "PERCENT", default_value_t = DEFAULT_MIN_CONCLUSIVE, value_parser = percentage)]
    min_conclusive: u8,
    #[command(flatten)]
    shrinking: Shrinking,
    /// Where counterexamples are saved
    #[arg(long, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    save: PathBuf,
    #[command(flatten)]
    syntax: Syntax,
    /// Also report what the terms were like: sizes, betas, outcomes, duplicates, rules
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    output: Output,
}

pub(super) fn max_size() -> impl clap::builder::TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=i64::from(Enumerator::MAX_SIZE))
}

fn percentage(text: &str) -> Result<u8, String> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    let percent = number.filter(|&percent| percent <= 100);
    percent.ok_or_else(|| "expected a whole percentage, from 0 to 100".to_owned())
}

fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    match numbers {
        Some((index @ 1.., count @ ..=100_000)) if index <= count => Ok(Shard { index, count }),
        _ => Err("expected I/N, such as 1/4, with I from 1 to N and N at most 100000".to_owned()),
    }
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    args.output.prepare()?;
    let (mut plan, unreadable) = args.plan()?;
    let subjects = match &plan.source {
        Source::Terms(terms) => args.choice.subjects_for(terms)?,
        _ if args.features.is_none() => args.choice.probed_subjects()?,
        _ => args.choice.subjects_with(args.features)?,
    };
    let began = Instant::now();
    let laws = match args.choice.is_empty() && matches!(plan.source, Source::Generated) {
        true => laws::check(&plan),
        false => Vec::new(),
    };
    plan.time = plan.time.map(|time| time.saturating_sub(began.elapsed()));
    let mut report = run_campaign(
        &plan,
        &subjects,
        OnFailure::Shrink(Some(&args.save)),
        &args.choice,
    )?;
    (report.laws, report.seconds) = (laws, began.elapsed().as_secs_f64());
    if args.stats {
        report.samples = stats::samples(&plan, &subjects, &report);
    }
    args.output.deliver_despite(&report, unreadable)
}

impl Args {
    /// The plan, and the errors of the files that it has to do without.
    fn plan(&self) -> Result<(Plan, Vec<Error>), Error> {
        if let Some(path) = self.known.iter().find(|path| !path.exists()) {
            let path = super::files::shown(path);
            return Err(Error::new(format!(
                "--known names {path}, which does not exist"
            )));
        }
        let known = load(&self.known, Syntax::default());
        let mut unreadable = known.errors;
        let source = match self.exhaustive {
            Some(size) => Source::Exhaustive(size),
            None if self.paths.is_empty() => Source::Generated,
            None => {
                let Loaded { files, errors } = load_some(&self.paths, self.syntax)?;
                unreadable.extend(errors);
                Source::Terms(files.into_iter().flat_map(|(_, it)| it.terms).collect())
            }
        };
        let is_generated = matches!(source, Source::Generated);
        if is_generated && self.shard.is_some() && self.seed.is_none() {
            super::warn("shards can be merged only if they are given the same --seed");
        }
        let (cases, time) = match (self.cases, self.time) {
            (None, None) if is_generated => (Some(DEFAULT_CASES), Some(DEFAULT_TIME)),
            given => given,
        };
        let cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        // Only generated terms depend on it, and other shards must agree without being told.
        let seed = self
            .seed
            .unwrap_or_else(|| if is_generated { random_seed() } else { 0 });
        let plan = Plan {
            cases,
            time,
            is_time_strict: self.time.is_some(),
            shrink_time: self.shrinking.time(self.time.filter(|_| self.keep_going)),
            min_conclusive: self.min_conclusive,
            known: known.files,
            features: self.features.unwrap_or(Features::EVERY),
            fuel: self.fuel,
            jobs: self
                .jobs
                .and_then(|jobs| NonZeroUsize::new(jobs.into()))
                .unwrap_or_else(cores),
            shard: self.shard,
            keep_going: self.keep_going,
            ..Plan::new(source, seed)
        };
        Ok((plan, unreadable))
    }
}
