//! `lamcheck merge`

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Exit;
use super::files::shown;
use super::output::{Output, text};
use crate::error::Error;
use crate::report::github::{Annotations, StepSummary};
use crate::report::html::Page;
use crate::report::json::{read_report, write_report};
use crate::report::junit::junit;
use crate::report::merge::{Part, merge};
use crate::report::text::Palette;

/// The most that is read of one file.
const MEBIBYTES: u64 = 256;

const EXAMPLES: &str = "Examples:
  lamcheck check --seed 7 --cases 100000 --shard 1/2 --format json > 1.json
  lamcheck check --seed 7 --cases 100000 --shard 2/2 --format json > 2.json
  lamcheck merge 1.json 2.json --html report.html";

/// Joins the JSON reports of a run's shards into the report of the whole run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// What each shard printed with --format json, in any order
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    args.output.prepare()?;
    let parts = args.reports.iter().map(|path| {
        let name = shown(path);
        let bytes = read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        part(name, &bytes)
    });
    let report = parts.collect::<Result<_, _>>().and_then(merge);
    args.output.deliver(&report.map_err(Error::new)?)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path)?),
    };
    let (mut source, mut bytes) = (source.take((MEBIBYTES << 20) + 1), Vec::new());
    source.read_to_end(&mut bytes)?;
    match source.limit() {
        0 => Err(io::Error::other(format!("it is over {MEBIBYTES} MiB"))),
        _ => Ok(bytes),
    }
}

fn part(name: String, bytes: &[u8]) -> Result<Part, String> {
    match read_report(bytes) {
        Ok(report) => Ok(Part { name, report }),
        Err(why) => Err(format!("{name} {why}")),
    }
}

/// All that `merge` does with the contents of its files, without input or output, for fuzzers. Gives
/// the report as JSON, text, JUnit XML, HTML, annotations and Markdown, or the reason for refusing.
pub fn merge_in_memory(files: &[&[u8]]) -> Result<[String; 6], String> {
    let parts = files.iter().enumerate();
    let parts = parts.map(|(place, bytes)| part(format!("file {}", place + 1), bytes));
    let report = merge(parts.collect::<Result<_, _>>()?)?;
    Ok([
        write_report(&report).map_err(|error| error.to_string())?,
        text(&report, Palette::default()),
        junit(&report).map_err(|error| error.to_string())?,
        Page(&report).to_string(),
        Annotations(&report).to_string(),
        StepSummary(&report).to_string(),
    ])
}
