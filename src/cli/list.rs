//! `lamcheck list`

use std::io::Write;

use super::Exit;
use crate::error::Error;

/// Lists the evaluators, theorems and mutants
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> Result<Exit, Error> {
    for entry in lamcheck_impls::evaluators() {
        writeln!(std::io::stdout(), "{} {}", entry.name, entry.about)?;
    }
    Ok(Exit::Success)
}
