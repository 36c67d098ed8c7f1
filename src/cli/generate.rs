//! `lamcheck gen`

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use lamcheck_oracle::Ending;
use lamcheck_search::{Case, Domain, Enumerator, names};
use lamcheck_spec::tree::{self, Variables};
use lamcheck_spec::{Features, Order, Profile, Strategy, Term};
use serde_json::json;

use super::choice::{Choice, FEATURES_HELP, features};
use super::files::shown;
use super::{Exit, Format, programs};
use crate::error::Error;
use crate::harness::fuzz_input;
use crate::harness::plan::{DEFAULT_FUEL, Plan, Source, random_seed};
use crate::harness::subject::Subject;
use crate::text::counted;

const DEFAULT_CASES: u64 = 100;
/// A larger input is slow to run, and few of its mutations land on the place that matters.
const CORPUS_NODES: u32 = 60;

const EXAMPLES: &str = "Examples:
  lamcheck gen --cases 5 --seed 1 --features int,let
  lamcheck gen --cases 5 --seed 1 --features wide
  lamcheck gen --features pure --exhaustive 10
  lamcheck gen --strategy cbn --cases 1000 --with-results > fixtures.jsonl
  lamcheck gen --adapter lua --cases 500 --programs suite/
  lamcheck gen --features wide --corpus fuzz/corpus/machine";

/// Prints the terms that check would try
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("strategy", |arg| arg.help("The strategy that the terms are for: cbv (the default), cbn, need, normal, head, applicative or any")))]
pub(super) struct Args {
    /// How many terms [default: 100, or all with --exhaustive]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// The seed [default: random, and printed on standard error]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[arg(long, value_name = "LIST", value_parser = features, help = format!("{FEATURES_HELP} [default: all, or the evaluator's]"))]
    features: Option<Features>,
    /// With `any`, only terms that give one result in every order of operands
    #[arg(long, value_parser = order, conflicts_with_all = ["impls", "cmd", "adapter"])]
    order: Option<Order>,
    /// Print every closed term of up to N nodes, with 0 and 1 as the integers
    #[arg(long, value_name = "N", value_parser = super::check::max_size())]
    exhaustive: Option<u32>,
    /// Print JSON lines that hold each term with the oracle's outcome
    #[arg(long)]
    with_results: bool,
    /// Write each term into this folder as a program of the adapter's, with its expected output
    #[arg(long, value_name = "DIR", requires = "adapter", conflicts_with_all = ["with_results", "format", "impls", "cmd"])]
    programs: Option<PathBuf>,
    /// Add each term of up to 60 nodes to this folder, as an input for a fuzzer
    #[arg(long, value_name = "DIR", conflicts_with_all = ["with_results", "format", "programs"])]
    corpus: Option<PathBuf>,
    /// The most β-steps that the oracle spends on one term
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
    /// Text, or a JSON tree per line
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

fn order(word: &str) -> Result<Order, String> {
    serde_json::from_value(word.into()).map_err(|_| "expected left-to-right or any".to_owned())
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    let seed = args.seed.unwrap_or_else(random_seed);
    let (source, cases) = match args.exhaustive {
        Some(size) => (Source::Exhaustive(size), args.cases),
        None => (Source::Generated, Some(args.cases.unwrap_or(DEFAULT_CASES))),
    };
    if args.seed.is_none() && args.exhaustive.is_none() {
        writeln!(io::stderr(), "seed {seed}")?;
    }
    let plan = Plan {
        cases,
        features: args.features.unwrap_or(if args.choice.is_empty() {
            Features::ALL & Features::of(args.choice.strategy.unwrap_or(Strategy::Cbv))
        } else {
            Features::EVERY
        }),
        fuel: args.fuel,
        ..Plan::new(source, seed)
    };
    if let Some(folder) = &args.programs {
        return args.write_programs(&plan, folder).map(|()| Exit::Success);
    }
    let stream = plan.stream(args.domain(&plan)?);
    if let Some(folder) = &args.corpus {
        let terms = (0..stream.len()).filter_map(|number| Some(stream.case(number)?.1.term));
        let terms = terms.filter(|term| term.size() <= CORPUS_NODES);
        return write_corpus(folder, terms).map(|()| Exit::Success);
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match args.exhaustive {
        // Every term is wanted, and no result, so that the oracle need not run.
        Some(size) if !args.with_results && args.choice.is_empty() && args.order.is_none() => {
            let all = Enumerator::new(plan.features, size);
            (0..stream.len())
                .map_while(|number| all.get(number))
                .try_for_each(|term| args.print(&names::clashing(&term), &mut out))?;
        }
        _ => (0..stream.len())
            .filter_map(|number| stream.case(number))
            .try_for_each(|(_, case)| match args.with_results {
                true => print_vector(&case, stream.domain.strategy, &mut out),
                false => args.print(&case.term, &mut out),
            })?,
    }
    out.flush()?;
    Ok(Exit::Success)
}

impl Args {
    fn domain(&self, plan: &Plan) -> Result<Domain, Error> {
        if self.choice.is_empty() {
            let strategy = self.choice.strategy.unwrap_or(Strategy::Cbv);
            plan.features.check_strategy(strategy).map_err(Error::new)?;
            let profile = Profile::built_in("", strategy).features(plan.features);
            return Ok(Domain::from(&profile.order(self.order.unwrap_or_default())));
        }
        Ok(plan.domain(self.subject()?.profile()))
    }

    fn subject(&self) -> Result<Box<dyn Subject>, Error> {
        match <[_; 1]>::try_from(self.choice.subjects_with(self.features)?) {
            Ok([only]) => Ok(only),
            Err(_) => Err(Error::new(
                "each evaluator is given its own terms: choose only one",
            )),
        }
    }

    fn write_programs(&self, plan: &Plan, folder: &Path) -> Result<(), Error> {
        let subject = self.subject()?;
        let translator = subject.translator();
        let translator = translator.ok_or_else(|| Error::new("--programs needs --adapter"))?;
        let stream = plan.stream(plan.domain(subject.profile()));
        let cases = (0..stream.len()).filter_map(|n| stream.case(n).map(|(_, case)| (n, case)));
        programs::write_suite(folder, translator, cases)
    }

    fn print(&self, term: &Term, out: &mut impl Write) -> io::Result<()> {
        match self.format {
            Format::Text => writeln!(out, "{term}"),
            Format::Json => writeln!(out, "{}", tree::to_string(term, Variables::Named)),
        }
    }
}

/// Adds to what the fuzzer has in `folder`. A file is named for its term, so none comes twice.
fn write_corpus(folder: &Path, terms: impl Iterator<Item = Term>) -> Result<(), Error> {
    let failed = |error| Error::new(format!("cannot write in {}: {error}", shown(folder)));
    fs::create_dir_all(folder).map_err(failed)?;
    let mut added = 0;
    for term in terms {
        let path = folder.join(format!("{:08x}.lam", term.fingerprint()));
        match File::create_new(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
            file => file.and_then(|mut file| file.write_all(fuzz_input::write(&term).as_bytes())),
        }
        .map_err(failed)?;
        added += 1;
    }
    let (added, folder) = (counted(added, "term"), shown(folder));
    Ok(writeln!(io::stdout(), "Added {added} to {folder}.")?)
}

/// One test vector. Trees are written by hand, as a JSON value would overflow the stack on deep ones.
fn print_vector(
    Case { term, reference }: &Case,
    strategy: Strategy,
    out: &mut impl Write,
) -> io::Result<()> {
    let both = |term: &Term| {
        (
            json!(term.to_string()),
            tree::to_string(term, Variables::Named),
        )
    };
    let (text, tree) = both(term);
    write!(
        out,
        r#"{{"term":{text},"tree":{tree},"strategy":"{strategy}","outcome":"#
    )?;
    match &reference.ending {
        Ending::Value(expected) if expected.term().size() <= lamcheck_spec::limits::NODES => {
            let (text, tree) = both(&expected.term());
            write!(out, r#""value","value":{text},"value_tree":{tree}"#)?;
        }
        Ending::Value(_) => write!(out, r#""limit","reason":"the value is too large""#)?,
        Ending::Stuck(reason) => write!(out, r#""stuck","reason":{}"#, json!(reason.to_string()))?,
        Ending::Loops => write!(out, r#""out_of_fuel","loops":true"#)?,
        Ending::OutOfFuel => write!(out, r#""out_of_fuel","loops":false"#)?,
        Ending::Limit(limit) => write!(out, r#""limit","reason":{}"#, json!(limit.to_string()))?,
    }
    writeln!(
        out,
        r#","betas":{},"steps":{}}}"#,
        reference.betas, reference.steps
    )
}
