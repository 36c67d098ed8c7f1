//! One run of a program that speaks the protocol.
//!
//! A request is sent only when the one before is answered. Sending ahead would be faster, but a
//! program that reads more than a line and drops the rest would then seem to hang.

use std::process::Command;
use std::time::{Duration, Instant};

use super::message::{Greeting, read_answer, read_greeting};
use crate::error::Error;
use crate::harness::answer::Answer;
use crate::outside::process::{Death, Heard, Process, cannot_start, quote};
use crate::text::one_line;

/// How long a program whose input has ended is given to say anything more.
const FAREWELL: Duration = Duration::from_millis(200);

pub(super) struct Session {
    process: Process,
    pub greeting: Greeting,
    /// Whether it has answered a request.
    used: bool,
}

pub(super) enum Reply {
    Answer(Answer),
    /// It passed the memory limit after earlier requests, which may be what filled it.
    Worn,
}

impl Session {
    /// Starts a program and reads its greeting.
    pub fn start(program: &str, arguments: &[String], patience: Duration) -> Result<Self, Error> {
        let mut command = Command::new(program);
        command.args(arguments);
        let mut process = Process::spawn(command).map_err(|error| cannot_start(program, &error))?;
        let problem = match process.listen(Instant::now(), patience)? {
            Heard::Line(line) | Heard::Fragment(line) => match read_greeting(&line) {
                Ok(greeting) => {
                    return Ok(Self {
                        process,
                        greeting,
                        used: false,
                    });
                }
                Err(reason) => format!(
                    "began with a line that is not a greeting: {reason}\n    {}",
                    quote(&line)
                ),
            },
            Heard::Dead(death) => format!("{death} before its greeting"),
            Heard::Nothing => format!(
                "sent no greeting in {patience:?}: it must speak first, end the line and flush its \
                 output (if it is only slow to start, raise --timeout)"
            ),
        };
        Err(process.complain(format_args!("`{}` {problem}", one_line(program, 200))))
    }

    pub fn ask(&mut self, request: &[u8], timeout: Duration) -> Result<Reply, Error> {
        self.process.send(request.to_vec());
        let answer = match self.process.listen(Instant::now(), timeout)? {
            Heard::Line(line) => self.answer(&line, request)?,
            Heard::Fragment(text) => {
                let death = match self.process.listen(Instant::now(), timeout)? {
                    Heard::Dead(death) => death,
                    _ => Death::ClosedOutput,
                };
                let text = quote(&text);
                let message = format!("the program {death} in the middle of a line:\n    {text}");
                Answer::Crashed(self.process.describe(message))
            }
            Heard::Dead(Death::Memory { .. }) if self.used => return Ok(Reply::Worn),
            Heard::Dead(death) => {
                Answer::Crashed(self.process.describe(format_args!("the program {death}")))
            }
            Heard::Nothing => Answer::TimedOut,
        };
        self.used = true;
        Ok(Reply::Answer(answer))
    }

    fn answer(&mut self, line: &[u8], request: &[u8]) -> Result<Answer, Error> {
        let answer = read_answer(line, self.greeting.variables).map_err(|reason| {
            self.process.complain(format_args!(
                "{} wrote a line that is not an answer: {reason}\n    {}\nthe request was:\n    {}",
                self.greeting.profile.name,
                quote(line),
                quote(request)
            ))
        })?;
        // A line that comes before the request has been read cannot be its answer.
        if self.process.unread() >= request.len() {
            return Err(self.surplus(line));
        }
        match self.process.line_at_hand() {
            Some(line) => Err(self.surplus(&line)),
            None => Ok(answer),
        }
    }

    /// Ends the program. If a line is left over, then answers may have been matched with the
    /// wrong requests, and none of them can be trusted.
    pub fn finish(mut self) -> Result<(), Error> {
        self.process.close_input();
        match self.process.listen(Instant::now(), FAREWELL)? {
            // It may say what else it likes on its way out, even that it is stuck on no input.
            Heard::Line(line) if self.is_a_value(&line) => Err(self.surplus(&line)),
            _ => Ok(()),
        }
    }

    fn is_a_value(&self, line: &[u8]) -> bool {
        let answer = read_answer(line, self.greeting.variables);
        matches!(answer, Ok(Answer::Returned { outcome: Ok(_), .. }))
    }

    /// Whether it writes anything in time when `request` is the whole of its input.
    pub fn answers_at_the_end(mut self, request: &[u8], timeout: Duration) -> Result<bool, Error> {
        self.process.send(request.to_vec());
        self.process.close_input();
        let heard = self.process.listen(Instant::now(), timeout)?;
        Ok(matches!(heard, Heard::Line(_) | Heard::Fragment(_)))
    }

    fn surplus(&self, line: &[u8]) -> Error {
        self.process.complain(format_args!(
            "{} wrote more than one line for a request; this one was not asked for:\n    {}",
            self.greeting.profile.name,
            quote(line)
        ))
    }
}
