//! A thread for each of a program's three pipes, so that nothing it does can block us.

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::sync::mpsc::{self, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::group::lock;
use super::wait_until;

/// The most bytes in a line of output.
pub(super) const LINE_BYTES: usize = 64 << 20;
/// How much of the end of standard error is kept.
const TAIL_BYTES: usize = 64 << 10;

pub(super) enum Event {
    /// A line of output, with its line feed unless the output ended first.
    Line(Vec<u8>),
    /// The first [`LINE_BYTES`] of a longer line.
    Overlong(Vec<u8>),
    OutputClosed,
    InputClosed,
}

/// Sends an event for each line, until the pipe or the channel closes.
pub(super) fn read_lines(pipe: PipeReader, events: SyncSender<Event>) -> io::Result<()> {
    let mut pipe = BufReader::with_capacity(64 << 10, pipe);
    let mut next = move || {
        let mut line = Vec::new();
        let mut bounded = pipe.by_ref().take(LINE_BYTES as u64 + 1);
        match bounded.read_until(b'\n', &mut line) {
            Ok(0) | Err(_) => Event::OutputClosed,
            Ok(length) if length > LINE_BYTES => Event::Overlong(line),
            Ok(_) => Event::Line(line),
        }
    };
    thread::Builder::new().spawn(move || {
        loop {
            let event = next();
            let is_last = !matches!(event, Event::Line(_));
            if events.send(event).is_err() || is_last {
                break;
            }
        }
    })?;
    Ok(())
}

/// Standard input. Dropping it closes the pipe, once all that was sent is written.
pub(super) struct Input {
    pipe: Arc<PipeWriter>,
    queue: Sender<Vec<u8>>,
}

impl Input {
    pub fn new(pipe: PipeWriter, events: SyncSender<Event>) -> io::Result<Self> {
        let pipe = Arc::new(pipe);
        let (queue, queued) = mpsc::channel::<Vec<u8>>();
        let shared = Arc::clone(&pipe);
        thread::Builder::new().spawn(move || {
            let written = queued
                .iter()
                .try_for_each(|text| (&*shared).write_all(&text));
            if written.is_err() {
                let _ = events.send(Event::InputClosed);
            }
        })?;
        Ok(Self { pipe, queue })
    }

    pub fn send(&self, text: Vec<u8>) {
        // If the thread has ended, it has said why.
        let _ = self.queue.send(text);
    }

    /// How many bytes wait in the pipe, or 0 where the system does not say.
    pub fn unread(&self) -> usize {
        #[cfg(target_os = "linux")]
        let count = rustix::io::ioctl_fionread(&*self.pipe).unwrap_or(0);
        #[cfg(not(target_os = "linux"))]
        let (count, _) = (0_u64, &self.pipe);
        count as usize
    }
}

/// The end of standard error.
pub(super) struct Tail {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Tail {
    pub fn new(mut pipe: PipeReader) -> io::Result<Self> {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let shared = Arc::clone(&bytes);
        let reader = thread::Builder::new().spawn(move || {
            let mut chunk = vec![0; TAIL_BYTES];
            while let Ok(length @ 1..) = pipe.read(&mut chunk) {
                let mut bytes = lock(&shared);
                let surplus = (bytes.len() + length).saturating_sub(TAIL_BYTES);
                bytes.drain(..surplus);
                bytes.extend(&chunk[..length]);
            }
        })?;
        Ok(Self { bytes, reader })
    }

    /// The text, once the program is dead. A daemon that it started may still hold the pipe.
    pub fn text(&self) -> String {
        wait_until(Duration::from_secs(1), || self.reader.is_finished());
        String::from_utf8_lossy(&lock(&self.bytes)).into_owned()
    }
}
