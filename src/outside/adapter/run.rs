//! One run of an interpreter, and what it says about the terms in its script.

use std::collections::VecDeque;
use std::io::ErrorKind::{ArgumentListTooLong, InvalidFilename};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use lamcheck_spec::{Halt, Limit};
use regex::Regex;

use super::Adapter;
use super::launch::{Command, Workspace};
use crate::error::Error;
use crate::harness::answer::Answer;
use crate::outside::halted;
use crate::outside::process::{
    Death, Received, SHOWN_LINES, cannot_start, excerpt, quote, text_of,
};
use crate::text::one_line;

/// The exit codes for "no such command": a Unix shell's, and Windows's. A stub that stands in for a
/// missing program uses them too, as the Microsoft Store's `python3` does.
const NOT_FOUND: [i32; 2] = [127, 9009];
/// A shell passes on a death by a signal as this, plus the signal's number.
const SIGNALLED: i32 = 128;
const SIGNALS: i32 = 64;
/// The most bytes in a value that takes several lines.
const VALUE_BYTES: usize = 16 << 20;

pub(super) struct Run<'a> {
    adapter: &'a Adapter,
    terms: &'a [String],
    /// The lines of standard output that are answers, up to one too many.
    answers: Vec<String>,
    /// The first halt that standard output reports, unless a limit follows it.
    halt: Option<Halt>,
    /// The last lines of standard output, and the end of standard error.
    output: VecDeque<String>,
    errors: String,
    /// Whether it got no further than the build step.
    is_building: bool,
    pub end: End,
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Died(Death),
    TimedOut,
    /// The script is too long to be an argument.
    CommandTooLong,
}

impl<'a> Run<'a> {
    /// Runs the interpreter, allowing `timeout` for each answer.
    pub fn of(adapter: &'a Adapter, terms: &'a [String], timeout: Duration) -> Result<Self, Error> {
        let mut run = Self {
            adapter,
            terms,
            answers: Vec::new(),
            halt: None,
            output: VecDeque::new(),
            errors: String::new(),
            is_building: false,
            end: End::CommandTooLong,
        };
        let launcher = &adapter.launcher;
        let workspace = launcher.workspace(adapter.scaffold.script(terms));
        let workspace =
            workspace.map_err(|error| Error::new(format!("cannot write a script: {error}")))?;
        if let Some(build) = &launcher.build {
            run.is_building = true;
            run.follow(build, &workspace, launcher.build_timeout)?;
            if run.exit_code() != Some(0) {
                return Ok(run);
            }
            run.is_building = false;
            run.output.clear();
        }
        run.follow(&launcher.interpreter, &workspace, timeout)?;
        Ok(run)
    }

    /// Runs `command` to its end.
    fn follow(
        &mut self,
        command: &Command,
        workspace: &Workspace,
        timeout: Duration,
    ) -> Result<(), Error> {
        let mut process = match command.start(workspace) {
            Ok(process) => process,
            // The second is what Windows calls a command line that is too long.
            Err(error) if matches!(error.kind(), ArgumentListTooLong | InvalidFilename) => {
                self.end = End::CommandTooLong;
                return Ok(());
            }
            Err(error) => return Err(cannot_start(&command.program(), &error)),
        };
        let mut since = Instant::now();
        self.end = loop {
            match process.receive(since, timeout)? {
                Received::Line(line) | Received::Fragment(line) => {
                    if self.record(&line) {
                        since = Instant::now();
                    } else if since.elapsed() > timeout {
                        break End::TimedOut;
                    }
                }
                Received::Dead(death) => break End::Died(death),
                Received::TimedOut => break End::TimedOut,
            }
        };
        self.errors = process.kill_for_stderr();
        Ok(())
    }

    /// Takes in a line of standard output, and says whether it is progress.
    fn record(&mut self, line: &[u8]) -> bool {
        if !line.trim_ascii().is_empty() {
            self.output.push_back(quote(line) + "\n");
        }
        if self.output.len() > SHOWN_LINES {
            self.output.pop_front();
        }
        if self.is_building {
            return false;
        }
        let (output, line) = (&self.adapter.output, text_of(line));
        self.halt = first_or_limit(self.halt.take(), output.halt(&line));
        let is_progress = self.answers.len() <= self.terms.len() && output.is_answer(&line);
        if is_progress {
            self.answers.push(line.into_owned());
        } else if let Some(last) = self.answers.last_mut()
            && last.len() < VALUE_BYTES
            && output.is_more(&line)
        {
            *last += "\n";
            *last += &line;
        }
        is_progress
    }

    /// The place of the term at which it seems to have ended, unless every term has a value.
    pub fn suspect(&self) -> Option<usize> {
        let is_halt = |line: &&String| self.adapter.output.halt(line).is_some();
        match self.answers.len() - usize::from(self.answers.last().as_ref().is_some_and(is_halt)) {
            0 => Some(self.term_at_named_line().unwrap_or(0)),
            place => (place < self.terms.len()).then_some(place),
        }
    }

    /// The term that holds the first line of the script that a message names, as a parser's does.
    fn term_at_named_line(&self) -> Option<usize> {
        static LINE_NUMBER: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?-u)(?:lamcheck_[\w.]+[:(]|\b[Ll]ine )(\d+)").expect("it is a pattern")
        });
        let mut lines = (self.errors.lines()).chain(self.output.iter().map(String::as_str));
        let named: usize = lines.find_map(|line| LINE_NUMBER.captures(line))?[1]
            .parse()
            .ok()?;
        let [preamble, _] = self.adapter.scaffold.parts(self.terms);
        let mut end = preamble.lines().count();
        self.terms.iter().position(|term| {
            end += term.split('\n').count();
            named <= end
        })
    }

    /// The answers that its first `count` lines give, if it has so many.
    pub fn first_answers(&self, count: usize) -> Option<Vec<Answer>> {
        let lines = self.answers.get(..count)?.iter();
        Some(lines.map(|line| self.read(line)).collect())
    }

    fn exit_code(&self) -> Option<i32> {
        match self.end {
            End::Died(Death::Exited(status)) => status.code(),
            _ => None,
        }
    }

    pub fn found_no_program(&self) -> bool {
        !self.is_building && (self.exit_code()).is_some_and(|code| NOT_FOUND.contains(&code))
    }

    /// Whether each term gave a value that can be read, and is no mere word.
    pub fn gave_every_value(&self) -> bool {
        let is_value = |answer: &Answer| matches!(answer, Answer::Returned { outcome: Ok(it), .. } if !it.has_free_names());
        self.all_answers()
            .is_some_and(|all| all.iter().all(is_value))
    }

    /// What the interpreter said, if it turned its one term down in good order and gave no value.
    pub fn rejection(&self) -> Option<String> {
        let is_signal = |code| code > SIGNALLED && code <= SIGNALLED + SIGNALS;
        let code = self.exit_code().filter(|&code| !is_signal(code))?;
        let mut lines = (self.errors.lines()).chain(self.output.iter().map(String::as_str));
        let line = match first_or_limit(self.halt.clone(), self.halt_in_errors()) {
            Some(Halt::Stuck(_)) => lines.find(|line| self.adapter.output.halt(line).is_some()),
            None if self.answers.is_empty() => lines.find(|line| !line.trim().is_empty()),
            _ => return None,
        };
        Some(line.map_or(format!("exit code {code}"), |line| quote(line.as_bytes())))
    }

    /// The lines of its answer, if it printed one.
    pub fn printed(&self) -> Option<String> {
        self.answers.first().cloned()
    }

    /// An answer for each term, if nothing at all went wrong. Otherwise there is no telling which
    /// line belongs to which term, nor which term is to blame.
    pub fn all_answers(&self) -> Option<Vec<Answer>> {
        let is_whole = self.exit_code() == Some(0) && self.answers.len() == self.terms.len();
        (is_whole && self.halt_in_errors().is_none())
            .then(|| self.first_answers(self.terms.len()))?
    }

    /// The answer of a run on one term.
    pub fn only_answer(&self) -> Result<Answer, Error> {
        let death = match self.end {
            End::Died(death) => death,
            End::TimedOut => return Ok(Answer::TimedOut),
            End::CommandTooLong => return Ok(halted(Limit::Size)),
        };
        let stuck_codes = &self.adapter.output.stuck_codes;
        let halt = first_or_limit(self.halt.clone(), self.halt_in_errors());
        match (halt, self.exit_code()) {
            (Some(limit @ Halt::Limit(_)), _) => Ok(halted(limit)),
            (Some(stuck), Some(_)) => Ok(halted(stuck)),
            (None, Some(code)) if stuck_codes.contains(&code) => {
                Ok(halted(Halt::stuck(format!("the interpreter {death}"))))
            }
            (None, Some(0)) => match &self.answers[..] {
                [line] => Ok(self.read(line)),
                [] if self.output.is_empty() => Err(self.error(
                    "printed nothing, and so no line that output.value matches: run.each must print the value",
                )),
                [] => Err(self.error("printed no line that output.value matches")),
                _ => Err(self.error("printed more than one line that output.value matches")),
            },
            _ => Ok(Answer::Crashed(format!(
                "the {} {death}{}",
                if self.is_building {
                    "build"
                } else {
                    "interpreter"
                },
                self.transcript()
            ))),
        }
    }

    fn halt_in_errors(&self) -> Option<Halt> {
        let halts = (self.errors.lines()).map(|line| self.adapter.output.halt(line));
        halts.fold(None, first_or_limit)
    }

    fn read(&self, line: &str) -> Answer {
        match self.adapter.output.read(&line.replace('\n', " ")) {
            Ok(outcome) => Answer::Returned {
                outcome,
                betas: None,
                decoded: false,
            },
            Err(reason) => Answer::Unreadable {
                text: quote(line.replace('\n', " ").as_bytes()),
                reason: format!("the adapter's [output] does not turn it into a term: {reason}"),
            },
        }
    }

    /// An error about a run on one term.
    pub fn error(&self, problem: &str) -> Error {
        let (name, transcript) = (&self.adapter.profile.name, self.transcript());
        let step = if self.is_building {
            "'s build step"
        } else {
            ""
        };
        let script = self.adapter.scaffold.script(self.terms);
        let lines = script.lines().map(|line| one_line(line, usize::MAX));
        let script = String::from_iter(lines.map(|line| format!("\n    {line}")));
        let way = match self.adapter.launcher.interpreter.reads_input && !self.is_building {
            true => ", on standard input since the command has no {file}",
            false => "",
        };
        Error::new(format!(
            "{name}{step} {problem}\nthe program was{way}:{script}{transcript}"
        ))
    }

    fn transcript(&self) -> String {
        excerpt(
            "its output ended with",
            &String::from_iter(self.output.clone()),
        ) + &excerpt("its standard error ended with", &self.errors)
    }
}

/// The first of two halts, unless the second is a limit, which excuses the errors around it.
fn first_or_limit(first: Option<Halt>, second: Option<Halt>) -> Option<Halt> {
    match second {
        Some(Halt::Limit(_)) => second,
        _ => first.or(second),
    }
}
