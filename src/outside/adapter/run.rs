//! One run of an interpreter, and what it says about the terms in its script.

use std::io::ErrorKind;
use std::time::{Duration, Instant};

use lamcheck_spec::{Halt, Limit};

use super::Adapter;
use crate::error::Error;
use crate::harness::answer::Answer;
use crate::outside::halted;
use crate::outside::process::{Death, Heard, cannot_start, excerpt, quote, text_of};

/// How much of standard output is kept to show, of the whole and of each line.
const KEPT_BYTES: usize = 4 << 10;

pub(super) struct Run<'a> {
    adapter: &'a Adapter,
    terms: &'a [String],
    /// The lines of standard output that are answers, up to one too many.
    answers: Vec<String>,
    /// The first halt that standard output reports, or the first limit.
    halt: Option<Halt>,
    /// The ends of standard output and standard error.
    output: String,
    errors: String,
    end: End,
}

#[derive(Clone, Copy)]
enum End {
    Died(Death),
    TimedOut,
    /// The script is too long to be an argument.
    NeverStarted,
}

impl<'a> Run<'a> {
    /// Runs the interpreter, allowing `patience` for each answer.
    pub fn of(
        adapter: &'a Adapter,
        terms: &'a [String],
        patience: Duration,
    ) -> Result<Self, Error> {
        let mut run = Self {
            adapter,
            terms,
            answers: Vec::new(),
            halt: None,
            output: String::new(),
            errors: String::new(),
            end: End::NeverStarted,
        };
        let (mut process, _script) = match adapter.launcher.launch(terms) {
            Ok(launched) => launched,
            Err(error) if error.kind() == ErrorKind::ArgumentListTooLong => return Ok(run),
            Err(error) => return Err(cannot_start(adapter.launcher.program(), &error)),
        };
        let mut since = Instant::now();
        run.end = loop {
            match process.listen(since, patience)? {
                Heard::Line(line) | Heard::Fragment(line) => {
                    if run.note(&line) {
                        since = Instant::now();
                    } else if since.elapsed() > patience {
                        break End::TimedOut;
                    }
                }
                Heard::Dead(death) => break End::Died(death),
                Heard::Nothing => break End::TimedOut,
            }
        };
        run.errors = process.last_words();
        Ok(run)
    }

    /// Takes in a line of standard output, and says whether it is progress.
    fn note(&mut self, line: &[u8]) -> bool {
        if self.output.len() > 2 * KEPT_BYTES {
            let surplus = self.output[..]
                .match_indices('\n')
                .find(|(at, _)| *at > KEPT_BYTES);
            self.output.drain(..surplus.map_or(0, |(at, _)| at));
        }
        if !line.trim_ascii().is_empty() {
            self.output += &(quote(line) + "\n");
        }
        let (output, line) = (&self.adapter.output, text_of(line));
        self.halt = graver(self.halt.take(), output.halt(&line));
        let is_progress = self.answers.len() <= self.terms.len() && output.is_answer(&line);
        if is_progress {
            self.answers.push(line.into_owned());
        }
        is_progress
    }

    /// How many terms seem to have been answered.
    pub fn answered(&self) -> usize {
        self.answers.len()
    }

    /// An answer for each term, if nothing at all went amiss. Otherwise there is no telling which
    /// line belongs to which term, nor which term is to blame.
    pub fn all_answers(&self) -> Result<Option<Vec<Answer>>, Error> {
        let succeeded = matches!(self.end, End::Died(Death::Exited(status)) if status.success());
        if !succeeded || self.answered() != self.terms.len() || self.halt_in_errors().is_some() {
            return Ok(None);
        }
        let pairs = self.terms.iter().zip(&self.answers);
        pairs
            .map(|(term, line)| self.read(term, line).map(Some))
            .collect()
    }

    /// The answer of a run on one term.
    pub fn only_answer(&self) -> Result<Answer, Error> {
        let death = match self.end {
            End::Died(death) => death,
            End::TimedOut => return Ok(Answer::TimedOut),
            End::NeverStarted => return Ok(halted(Limit::Size)),
        };
        let code = match death {
            Death::Exited(status) => status.code(),
            _ => None,
        };
        let stuck_codes = &self.adapter.output.stuck_codes;
        match (graver(self.halt.clone(), self.halt_in_errors()), code) {
            (Some(limit @ Halt::Limit(_)), _) => Ok(halted(limit)),
            (Some(stuck), Some(_)) => Ok(halted(stuck)),
            (None, Some(code)) if stuck_codes.contains(&code) => {
                Ok(halted(Halt::stuck(format!("the interpreter {death}"))))
            }
            (None, Some(0)) => match &self.answers[..] {
                [line] => self.read(&self.terms[0], line),
                [] => Err(self.complain("printed no line that output.value matches")),
                _ => Err(self.complain("printed more than one line that output.value matches")),
            },
            _ => {
                let transcript = self.transcript();
                Ok(Answer::Crashed(format!(
                    "the interpreter {death}{transcript}"
                )))
            }
        }
    }

    fn halt_in_errors(&self) -> Option<Halt> {
        let halts = (self.errors.lines()).map(|line| self.adapter.output.halt(line));
        halts.fold(None, graver)
    }

    fn read(&self, term: &str, line: &str) -> Result<Answer, Error> {
        match self.adapter.output.read(line) {
            Ok(outcome) => Ok(Answer::Returned {
                outcome,
                betas: None,
                decoded: false,
            }),
            Err(reason) => Err(Error::new(format!(
                "{} printed a value that the adapter's [output] does not turn into a term: \
                 {reason}\n    {}\nthe term was:\n    {}",
                self.adapter.profile.name,
                quote(line.as_bytes()),
                quote(term.as_bytes())
            ))),
        }
    }

    /// An error about a run on one term.
    pub fn complain(&self, problem: &str) -> Error {
        let (name, term) = (&self.adapter.profile.name, quote(self.terms[0].as_bytes()));
        let transcript = self.transcript();
        Error::new(format!(
            "{name} {problem}\nthe term was:\n    {term}{transcript}"
        ))
    }

    fn transcript(&self) -> String {
        excerpt("its output ended with", &self.output)
            + &excerpt("its standard error ended with", &self.errors)
    }
}

/// The first of two halts, unless only the second is a limit: a limit excuses the errors around it.
fn graver(first: Option<Halt>, second: Option<Halt>) -> Option<Halt> {
    match second {
        Some(Halt::Limit(_)) => second,
        _ => first.or(second),
    }
}
