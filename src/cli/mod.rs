//! The command line. Each command is a module with its `Args` and a `run`.

mod campaign;
mod check;
mod choice;
mod completions;
mod destination;
mod eval;
mod files;
mod generate;
mod init;
mod input;
mod interrupt;
mod laws;
mod list;
mod memory;
mod merge;
mod mutants;
mod output;
mod programs;
mod progress;
mod replay;
mod shrink;
mod stats;
mod trace;

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};
use clap::{Parser, Subcommand, ValueEnum};
use lamcheck_spec::deep;

use crate::error::Error;
use crate::harness::panics::is_out_of_memory;

pub use merge::merge_in_memory;

/// Finds the smallest term on which a λ-calculus evaluator breaks its specification.
#[derive(Parser)]
#[command(name = "lamcheck", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = r"Examples:
  lamcheck check                                 check the built-in evaluators
  lamcheck check --impl mutant/dynamic-scope     see a fault found and shrunk
  lamcheck init python                           write a starter for your own evaluator
  lamcheck check --cmd 'python3 evaluator.py'    check it
  lamcheck eval -e '(\x. x + 1) 2'               evaluate a term

Exit codes: 0 all held, 1 a counterexample, 2 bad usage or input.";

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Replay(replay::Args),
    Shrink(shrink::Args),
    Merge(merge::Args),
    Gen(generate::Args),
    Eval(eval::Args),
    Init(init::Args),
    Trace(trace::Args),
    List(list::Args),
    Mutants(mutants::Args),
    Completions(completions::Args),
}

/// How a command ended, if it came to a verdict.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// All held.
    Success = 0,
    /// A counterexample, a mismatch, or a term without a value.
    Failure = 1,
    /// Stopped by Ctrl-C, with nothing found so far. The code is the one that shells use.
    Interrupted = 130,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    exit_when_out_of_memory();
    let result = deep(|| match CommandLine::parse().command {
        Command::Check(args) => check::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Shrink(args) => shrink::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Gen(args) => generate::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Init(args) => init::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Mutants(args) => mutants::run(args),
        Command::List(args) => list::run(args),
        Command::Completions(args) => completions::run(args),
    });
    match result {
        Ok(exit) => ExitCode::from(exit as u8),
        // The reader has seen enough, as with `| head`.
        Err(Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            complain("error", AnsiColor::Red, error);
            ExitCode::from(2)
        }
    }
}

/// Unwinding from a stack that cannot grow would need more of it, to drop deep terms.
fn exit_when_out_of_memory() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if is_out_of_memory(panic) {
            complain(
                "error",
                AnsiColor::Red,
                "there is too little memory for a term this deep",
            );
            std::process::exit(2);
        }
        usual(panic);
    }));
}

fn warn(message: impl Display) {
    complain("warning", AnsiColor::Yellow, message);
}

fn complain(level: &str, colour: AnsiColor, message: impl Display) {
    let style = Style::new().fg_color(Some(colour.into())).bold();
    let message = output::for_the_log(&message.to_string());
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(anstream::stderr(), "{style}{level}:{style:#} {message}");
}
