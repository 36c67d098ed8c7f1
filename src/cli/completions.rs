//! `lamcheck completions`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use super::{CommandLine, Exit};
use crate::error::Error;

const EXAMPLES: &str = "Examples:
  source <(lamcheck completions bash)
  lamcheck completions fish > ~/.config/fish/completions/lamcheck.fish";

/// Prints a script that lets a shell complete lamcheck's commands and options
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    // The generator panics if it cannot write, so it is not given standard output.
    let (mut command, mut script) = (CommandLine::command(), Vec::new());
    clap_complete::generate(args.shell, &mut command, "lamcheck", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Exit::Success)
}
