//! Standard output, with a width that terms are cut to fit.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anstream::AutoStream;
use anstyle::{AnsiColor, Style};
use lamcheck_spec::Term;
use lamcheck_spec::syntax::{self, Printed, print};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(super) const HEADING: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dimmed();
pub(super) const RULE: Style = AnsiColor::Cyan.on_default().bold();
pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();

const WIDTH_OF_A_FILE: u16 = 160;
const NARROWEST: u16 = 40;
/// A slow trace would otherwise keep a pager waiting until the buffer is full.
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// Clones write to the same buffer, because a [`Meter`](lamcheck_spec::Meter) owns its observer.
#[derive(Clone)]
pub(super) struct Page {
    out: Rc<RefCell<BufWriter<AutoStream<Stdout>>>>,
    flushed: Cell<Instant>,
    watched: bool,
    width: usize,
    indices: bool,
}

/// A subterm to underline, and what to write beside the line.
#[derive(Clone, Copy)]
pub(super) struct Mark<'a> {
    pub path: &'a [usize],
    pub label: &'a str,
    pub style: Style,
}

impl Page {
    pub fn new(width: Option<u16>, indices: bool) -> Self {
        let terminal = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
        let width = width.or(terminal).unwrap_or(WIDTH_OF_A_FILE);
        Self {
            out: Rc::new(RefCell::new(BufWriter::new(anstream::stdout()))),
            flushed: Cell::new(Instant::now()),
            watched: io::stdout().is_terminal(),
            width: width.max(NARROWEST).into(),
            indices,
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn line(&self, text: impl Display) -> io::Result<()> {
        writeln!(self.out.borrow_mut(), "{text}")?;
        if self.watched || self.flushed.get().elapsed() > FLUSH_INTERVAL {
            self.flush()?;
        }
        Ok(())
    }

    pub fn flush(&self) -> io::Result<()> {
        self.flushed.set(Instant::now());
        self.out.borrow_mut().flush()
    }

    /// The beginning of `term`, in at most `room` columns.
    pub fn term(&self, term: &Term, room: usize) -> String {
        match self.indices {
            true => head(&self.print(term, None).text, room),
            false => head(&term.abridged(room), room),
        }
    }

    /// Writes `term` after `margin`. A mark takes a second line, so that it needs no colour. Of a
    /// long term, the part around the mark is kept.
    pub fn marked(&self, margin: &str, term: &Term, mark: Option<Mark<'_>>) -> io::Result<()> {
        let room = self.width.saturating_sub(margin.width());
        let found = mark.and_then(|mark| {
            let Printed { text, marked } = self.print(term, Some(mark.path));
            Some((mark, text, marked?))
        });
        let Some((Mark { label, style, .. }, text, range)) = found else {
            return self.line(format_args!(
                "{DIM}{margin}{DIM:#}{}",
                self.term(term, room)
            ));
        };
        let parts = [
            &text[..range.start],
            &text[range.clone()],
            &text[range.end..],
        ];
        let [before, focus, after] = window(parts, room.saturating_sub(label.width() + 1));
        self.line(format_args!(
            "{DIM}{margin}{DIM:#}{before}{style}{focus}{style:#}{after}"
        ))?;
        let indent = " ".repeat(margin.width() + before.width());
        let underline = "^".repeat(focus.width());
        self.line(format_args!("{indent}{style}{underline} {label}{style:#}"))
    }

    fn print(&self, term: &Term, mark: Option<&[usize]>) -> Printed {
        let indices = self.indices;
        print(term, syntax::Style { indices, mark })
    }
}

/// Cuts three pieces of a line to `room` columns in all. The middle one has the first claim.
fn window([before, focus, after]: [&str; 3], room: usize) -> [String; 3] {
    let reserve = |side: &str| side.width().min(room / 6);
    let focus = head(focus, room - reserve(before) - reserve(after));
    let rest = room.saturating_sub(focus.width());
    let before = tail(before, rest - after.width().min(rest / 2));
    let after = head(after, rest.saturating_sub(before.width()));
    [before, focus, after]
}

/// As much of the beginning of `text` as fits in `room` columns.
pub(super) fn head(text: &str, room: usize) -> String {
    shorten(text.chars(), room).into_iter().collect()
}

fn tail(text: &str, room: usize) -> String {
    let kept = shorten(text.chars().rev(), room);
    kept.into_iter().rev().collect()
}

fn shorten(characters: impl Iterator<Item = char>, room: usize) -> Vec<char> {
    let columns = |c: char| c.width().unwrap_or(0);
    let (mut kept, mut used) = (Vec::new(), 0);
    for c in characters {
        kept.push(c);
        used += columns(c);
        if used > room {
            while used >= room
                && let Some(last) = kept.pop()
            {
                used -= columns(last);
            }
            kept.push('…');
            break;
        }
    }
    kept
}
