//! A running program that may do anything at all, and that we listen to with a deadline.

mod family;
mod group;
mod pipes;
#[cfg_attr(unix, path = "watcher_unix.rs")]
#[cfg_attr(windows, path = "watcher_windows.rs")]
mod watcher;

use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fmt, io, thread};

use crate::error::Error;
use crate::text::one_line;
use group::Group;
pub(crate) use group::kill_all;
use pipes::{Event, Input, LINE_BYTES, Tail};

/// The least time that a program is given to start: a JVM or `cargo run` is slow to.
pub(super) const START_UP: Duration = Duration::from_secs(10);
/// How often a program that we wait for is looked at.
const TICK: Duration = Duration::from_millis(20);
/// How long the signs of one death may lie apart: its pipes closing, and its exit.
const GRACE: Duration = Duration::from_millis(500);
/// How many times over a program may pass its time, if it is kept waiting for a processor.
const STARVATION: u32 = 30;

const MEMORY_VARIABLE: &str = "LAMCHECK_MEMORY_MIB";
const DEFAULT_MEMORY_MIB: u64 = 1024;

const SHOWN_LINES: usize = 8;
const SHOWN_CHARS: usize = 200;

/// Dropping it kills the program, and all that the program started.
pub(super) struct Process {
    group: Group,
    input: Option<Input>,
    events: Receiver<Event>,
    errors: Tail,
    memory_mib: u64,
    next_look: Instant,
    /// The first sign that it is ending, and when that was seen.
    ending: Option<(Death, Instant)>,
    /// An event that was taken too early.
    held: Option<Event>,
}

/// What came of waiting for a line.
pub(super) enum Heard {
    Line(Vec<u8>),
    /// Text without a line feed, after which the output ended.
    Fragment(Vec<u8>),
    Dead(Death),
    Nothing,
}

impl Heard {
    fn of(text: Vec<u8>) -> Self {
        if text.ends_with(b"\n") {
            Self::Line(text)
        } else {
            Self::Fragment(text)
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Death {
    Exited(ExitStatus),
    Memory { limit_mib: u64 },
    ClosedInput,
    ClosedOutput,
}

impl fmt::Display for Death {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(status) => match status.code() {
                Some(code) => write!(f, "exited with code {code}"),
                None => write!(f, "was killed by {status}"),
            },
            Self::Memory { limit_mib } => write!(
                f,
                "used more than {limit_mib} MiB of memory, the limit ({MEMORY_VARIABLE} sets it)"
            ),
            Self::ClosedInput => f.write_str("closed its standard input"),
            Self::ClosedOutput => f.write_str("closed its standard output"),
        }
    }
}

impl Process {
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        let memory_mib = memory_limit()?;
        let (its_input, input) = io::pipe()?;
        let (output, its_output) = io::pipe()?;
        let (errors, its_errors) = io::pipe()?;
        command.stdin(its_input).stdout(its_output);
        let group = Group::spawn(command.stderr(its_errors))?;
        // A short queue holds back a program that floods its output.
        let (sender, events) = mpsc::sync_channel(4);
        pipes::read_lines(output, sender.clone())?;
        Ok(Self {
            group,
            input: Some(Input::new(input, sender)?),
            events,
            errors: Tail::new(errors)?,
            memory_mib,
            next_look: Instant::now() + TICK,
            ending: None,
            held: None,
        })
    }

    /// Writes to its standard input, without waiting.
    pub fn send(&self, text: Vec<u8>) {
        if let Some(input) = &self.input {
            input.send(text);
        }
    }

    /// How many of the bytes sent it is known not to have read.
    pub fn unread(&self) -> usize {
        self.input.as_ref().map_or(0, Input::unread)
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// A line that has already come.
    pub fn line_at_hand(&mut self) -> Option<Vec<u8>> {
        match self.held.take().or_else(|| self.events.try_recv().ok())? {
            Event::Line(line) => return Some(line),
            other => self.held = Some(other),
        }
        None
    }

    /// Waits for a line until `patience` has passed `since` then. A line that has already come is
    /// always given, however late we are to look.
    pub fn listen(&mut self, since: Instant, patience: Duration) -> Result<Heard, Error> {
        let heard = self.next(since, patience);
        if group::interrupted() {
            return Err(Error::new("interrupted"));
        }
        heard
    }

    fn next(&mut self, since: Instant, patience: Duration) -> Result<Heard, Error> {
        // Read only once an answer is slow to come, since most are not.
        let mut time_used_before = None;
        loop {
            if let Some(death) = self.look() {
                return Ok(Heard::Dead(death));
            }
            let left = patience.saturating_sub(since.elapsed());
            let is_extended = self.ending.is_some() || left.is_zero();
            let wait = if is_extended { TICK } else { left };
            let held = self.held.take().ok_or(());
            match held.or_else(|()| self.events.recv_timeout(wait.min(TICK))) {
                Ok(Event::Line(line)) => return Ok(Heard::of(line)),
                Ok(Event::Overlong(line)) => {
                    return Err(self.complain(format_args!(
                        "the program wrote a line of more than {} MiB, the limit:\n    {}",
                        LINE_BYTES >> 20,
                        quote(&line)
                    )));
                }
                // Where we closed the input, it was free to leave the rest unread.
                Ok(Event::InputClosed) if self.input.is_none() => {}
                Ok(Event::InputClosed) => self.begin_ending(Death::ClosedInput),
                Ok(Event::OutputClosed) | Err(RecvTimeoutError::Disconnected) => {
                    // A runtime may take its time between closing its output and exiting.
                    wait_until(left.max(GRACE), || self.group.status().is_some());
                    return Ok(Heard::Dead(self.death_or(Death::ClosedOutput)));
                }
                Err(RecvTimeoutError::Timeout) => match self.ending {
                    Some((sign, seen)) if seen.elapsed() > GRACE => {
                        return Ok(Heard::Dead(self.death_or(sign)));
                    }
                    Some(_) => {}
                    None => {
                        let before =
                            *time_used_before.get_or_insert_with(|| self.group.processor_time());
                        if left.is_zero() && !self.is_starved(since, patience, before) {
                            return Ok(self.line_at_hand().map_or(Heard::Nothing, Heard::of));
                        }
                    }
                },
            }
        }
    }

    /// Whether it is late only because the machine is busy: it wants to run, and has not yet had
    /// its time on a processor.
    fn is_starved(&self, since: Instant, patience: Duration, time_used_before: Duration) -> bool {
        since.elapsed() < patience.saturating_mul(STARVATION)
            && self.group.processor_time().saturating_sub(time_used_before) < patience
            && self.group.is_busy()
    }

    /// Now and then, sees whether it has exited, and kills it if it has grown too large.
    fn look(&mut self) -> Option<Death> {
        if Instant::now() < self.next_look {
            return None;
        }
        self.next_look = Instant::now() + TICK;
        if let Some(status) = self.group.status() {
            // Its last lines may still be on their way.
            self.begin_ending(Death::Exited(status));
        } else if self.group.resident_bytes() >> 20 >= self.memory_mib {
            self.group.kill();
            let limit_mib = self.memory_mib;
            return Some(Death::Memory { limit_mib });
        }
        None
    }

    fn begin_ending(&mut self, sign: Death) {
        self.ending.get_or_insert((sign, Instant::now()));
    }

    fn death_or(&self, sign: Death) -> Death {
        self.group.status().map_or(sign, Death::Exited)
    }

    /// Kills it, and gives the end of its standard error.
    pub fn last_words(&self) -> String {
        self.group.kill();
        self.errors.text()
    }

    /// Kills it, and gives `message` followed by the last few lines of its standard error.
    pub fn describe(&self, message: impl fmt::Display) -> String {
        let errors = excerpt("its standard error ended with", &self.last_words());
        format!("{message}{errors}")
    }

    /// As [`describe`](Self::describe), for what ends the run.
    pub fn complain(&self, message: impl fmt::Display) -> Error {
        Error::new(self.describe(message))
    }
}

fn memory_limit() -> io::Result<u64> {
    let Some(text) = env::var_os(MEMORY_VARIABLE) else {
        return Ok(DEFAULT_MEMORY_MIB);
    };
    let limit = text.to_str().and_then(|text| text.parse().ok());
    limit.filter(|&mib| mib > 0).ok_or_else(|| {
        io::Error::other(format!("{MEMORY_VARIABLE} must be a positive whole number"))
    })
}

/// Polls, quickly at first, until `done` or until `patience` runs out.
fn wait_until(patience: Duration, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() && start.elapsed() < patience {
        thread::sleep((start.elapsed() / 4).clamp(Duration::from_micros(50), TICK));
    }
}

pub(super) fn cannot_start(program: &str, error: &io::Error) -> Error {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such program".to_owned(),
        _ => error.to_string(),
    };
    let program = one_line(program, SHOWN_CHARS);
    Error::new(format!("cannot start `{program}`: {reason}"))
}

/// A line of output as text, without a byte-order mark or a line end.
pub(super) fn text_of(line: &[u8]) -> std::borrow::Cow<'_, str> {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    String::from_utf8_lossy(line.trim_ascii_end())
}

/// The start of a line of output, safe to show.
pub(super) fn quote(line: &[u8]) -> String {
    // No character is longer than four bytes.
    match text_of(&line[..line.len().min(4 * SHOWN_CHARS + 4)]) {
        text if text.is_empty() => "(an empty line)".to_owned(),
        text => one_line(&text, SHOWN_CHARS),
    }
}

/// The last few lines of `text` under a heading, to follow a message. Nothing if there are none.
pub(super) fn excerpt(heading: &str, text: &str) -> String {
    let lines: Vec<_> = text.lines().filter(|l| !l.trim().is_empty()).collect();
    if lines.is_empty() {
        return String::new();
    }
    let last = lines[lines.len().saturating_sub(SHOWN_LINES)..].iter();
    last.fold(format!("\n{heading}:"), |shown, line| {
        shown + "\n    " + &quote(line.replace('\t', "    ").as_bytes())
    })
}
