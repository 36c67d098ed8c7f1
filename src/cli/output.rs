//! The forms in which a report leaves the program.

use std::io::{self, ErrorKind, Write};

use super::{Exit, Format};
use crate::error::Error;
use crate::report::Report;
use crate::report::text::{Palette, Stats, Summary};
use crate::text::one_line;

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct Output {
    /// The form of standard output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Output {
    /// Shows `report` in every form that was asked for, and says how the command ends.
    pub fn deliver(&self, report: &Report) -> Result<Exit, Error> {
        match self.print(report) {
            // A reader that has gone away does not change the verdict.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => verdict(report),
        }
    }

    fn print(&self, report: &Report) -> io::Result<()> {
        let text = match self.format {
            Format::Json => serde_json::to_string(report)? + "\n",
            Format::Text if report.samples.is_empty() => {
                Summary(report, Palette::COLOURED).to_string()
            }
            Format::Text => format!("{}{}", Summary(report, Palette::COLOURED), Stats(report)),
        };
        anstream::stdout().write_all(text.as_bytes())
    }
}

fn verdict(report: &Report) -> Result<Exit, Error> {
    // A shard may rightly have been dealt no case at all.
    let undecided = report
        .undecided()
        .find(|result| result.counts.totals.cases > 0 || report.shard.is_none());
    match undecided {
        _ if report.has_failures() => Ok(Exit::Failure),
        _ if report.interrupted => Ok(Exit::Interrupted),
        Some(result) => Err(Error::new(format!(
            "no case was conclusive for {}, so nothing was checked",
            one_line(&result.evaluator, 80)
        ))),
        None => Ok(Exit::Success),
    }
}
