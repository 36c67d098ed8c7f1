//! Programs that speak the line protocol: `--cmd`.

mod message;
mod session;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lamcheck_spec::{Limit, Profile};

use super::process::START_UP;
use super::{Connection, Program, halted, is_cut_short};
use crate::error::Error;
use crate::harness::answer::{Answer, Question};
use crate::harness::subject::Mode;
use message::Greeting;
pub(crate) use message::{read_answer, read_greeting};
use session::{Reply, Session};

/// A program that speaks the line protocol.
pub(crate) struct Protocol {
    program: String,
    arguments: Vec<String>,
    start_up: Duration,
    greeting: Greeting,
    /// The run that gave the greeting, until a connection takes it.
    first: Mutex<Option<Session>>,
    /// Whether we know that a time-out is not just an answer left in a buffer.
    flushes: AtomicBool,
}

impl Protocol {
    /// Splits `command_line` as a shell would, starts the program and reads its greeting.
    pub fn start(command_line: &str, timeout: Duration) -> Result<Self, Error> {
        let words = shlex::split(command_line)
            .ok_or_else(|| Error::new("the command has an unfinished quotation or escape"))?;
        let Some((program, arguments)) = words.split_first() else {
            return Err(Error::new("the command is empty"));
        };
        let start_up = timeout.max(START_UP);
        let first = Session::start(program, arguments, start_up)?;
        Ok(Self {
            program: program.clone(),
            arguments: arguments.to_vec(),
            start_up,
            greeting: first.greeting.clone(),
            first: Mutex::new(Some(first)),
            flushes: AtomicBool::new(false),
        })
    }

    fn restart(&self) -> Result<Session, Error> {
        let session = Session::start(&self.program, &self.arguments, self.start_up)?;
        if session.greeting != self.greeting {
            return Err(Error::new(format!(
                "{} changed its greeting when it was started again: it must always be the same",
                self.greeting.profile.name
            )));
        }
        Ok(session)
    }

    /// Tells a program that hangs on `request` from one that does not flush: the second answers
    /// when its input ends, and only then.
    fn rule_out_buffering(&self, request: &[u8], timeout: Duration) -> Result<(), Error> {
        if self.restart()?.answers_at_the_end(request, timeout)?
            && let Reply::Answer(Answer::TimedOut) = self.restart()?.ask(request, timeout)?
        {
            return Err(Error::new(format!(
                "{} answers only once its input has ended. The likely cause is that it does not \
                 flush its output: it must read one line, write one whole line, and flush",
                self.greeting.profile.name
            )));
        }
        Ok(())
    }
}

impl Program for Protocol {
    fn profile(&self) -> &Profile {
        &self.greeting.profile
    }

    fn connect(&self) -> Result<Box<dyn Connection + '_>, Error> {
        Ok(Box::new(Conversation {
            protocol: self,
            session: self.first.lock().ok().and_then(|mut first| first.take()),
            deferred: None,
        }))
    }

    fn batch(&self) -> Option<usize> {
        None
    }
}

struct Conversation<'a> {
    protocol: &'a Protocol,
    /// The running program, if it has answered all that it was asked.
    session: Option<Session>,
    /// What was found wrong during a reset, for the next call to report.
    deferred: Option<Error>,
}

impl Conversation<'_> {
    fn exchange(&mut self, request: &[u8], timeout: Duration) -> Result<Answer, Error> {
        let protocol = self.protocol;
        let mut session = self.session.take().map_or_else(|| protocol.restart(), Ok)?;
        let Reply::Answer(answer) = session.ask(request, timeout)? else {
            // A fresh process never asks for a retry.
            return self.exchange(request, timeout);
        };
        match answer {
            Answer::Returned { .. } | Answer::Unreadable { .. } => self.session = Some(session),
            Answer::TimedOut if !protocol.flushes.load(Ordering::Relaxed) => {
                drop(session);
                protocol.rule_out_buffering(request, timeout)?;
            }
            _ => return Ok(answer),
        }
        protocol.flushes.store(true, Ordering::Relaxed);
        Ok(answer)
    }
}

impl Connection for Conversation<'_> {
    fn ask(
        &mut self,
        questions: &[Question<'_>],
        timeout: Duration,
        _: Mode,
    ) -> Result<Vec<Answer>, Error> {
        self.deferred.take().map_or(Ok(()), Err)?;
        let mut answers = Vec::with_capacity(questions.len());
        for question in questions {
            let request = message::request(question, self.protocol.greeting.variables);
            let with_term =
                |error| Error::new(format!("{error}\nthe term was:\n    {}", question.term));
            answers.push(match request {
                Some(request) => self.exchange(&request, timeout).map_err(with_term)?,
                None => halted(Limit::Size),
            });
            if is_cut_short(&answers) {
                break;
            }
        }
        Ok(answers)
    }

    fn reset(&mut self) {
        if let Some(session) = self.session.take() {
            self.deferred = session.finish().err();
        }
    }
}
