//! Messages that point into a source.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::Source;

/// How many characters of a long line are shown on each side of the caret.
const WINDOW: usize = 60;

/// What is wrong with a term file, and where.
///
/// It displays as `file:line:column: message`, the line with a caret, and perhaps a line of help.
#[derive(Clone)]
pub struct SyntaxError(Arc<Report>);

#[derive(Clone)]
struct Report {
    source: Source,
    /// None if the fault is with the file as a whole.
    span: Option<Range<usize>>,
    message: String,
    help: Option<String>,
}

impl SyntaxError {
    pub(super) fn at(source: &Source, span: Range<usize>, message: impl Into<String>) -> Self {
        Self(Arc::new(Report {
            source: source.clone(),
            span: Some(span),
            message: message.into(),
            help: None,
        }))
    }

    pub(super) fn about_file(name: impl Into<String>, message: String) -> Self {
        Self(Arc::new(Report {
            source: Source::new(name, ""),
            span: None,
            message,
            help: None,
        }))
    }

    pub(super) fn with_help(mut self, help: Option<impl Into<String>>) -> Self {
        Arc::make_mut(&mut self.0).help = help.map(Into::into);
        self
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The likely cause, or the remedy.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The line and the column, both from 1, unless the fault is with the file as a whole.
    /// Columns count characters.
    pub fn position(&self) -> Option<(usize, usize)> {
        let (source, offset) = (&self.0.source, self.0.span.as_ref()?.start);
        let (number, line) = source.line_at(offset);
        let before = &source.text()[line.start..offset];
        Some((number, before.chars().count() + 1))
    }

    /// The line around `span`, and the carets to go under it.
    fn excerpt(&self, span: &Range<usize>) -> (String, String) {
        let text = self.0.source.text();
        let (_, line) = self.0.source.line_at(span.start);
        let (before, after) = (&text[line.start..span.start], &text[span.start..line.end]);
        let before = match before.char_indices().nth_back(WINDOW) {
            Some((cut, _)) => format!("…{}", harmless(&before[cut..])),
            None => harmless(before),
        };
        let culprit = harmless(&clip(&after[..span.len().min(after.len())], WINDOW));
        let carets = " ".repeat(before.width()) + &"^".repeat(culprit.width().max(1));
        (before + &harmless(&clip(after, WINDOW)), carets)
    }
}

/// At most `max_chars` characters of `text`, and `…` if there were more.
pub fn clip(text: &str, max_chars: usize) -> String {
    match text.char_indices().nth(max_chars) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Whether a terminal would obey `c`, where it should show it.
pub fn is_control(c: char) -> bool {
    let turns_text = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || turns_text
}

fn harmless(text: &str) -> String {
    let shown = |c| match c {
        '\t' => ' ',
        _ if is_control(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, message) = (harmless(self.0.source.name()), self.message());
        let (Some(span), Some((line, column))) = (&self.0.span, self.position()) else {
            return write!(f, "{name}: {message}");
        };
        let (excerpt, carets) = self.excerpt(span);
        let margin = " ".repeat(line.to_string().len());
        writeln!(f, "{name}:{line}:{column}: {message}")?;
        write!(f, " {line} | {excerpt}\n {margin} | {carets}")?;
        match self.help() {
            Some(help) => write!(f, "\n {margin} = help: {help}"),
            None => Ok(()),
        }
    }
}

/// The same as `Display`, so that `unwrap` and `?` in a test show the caret.
impl fmt::Debug for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SyntaxError {}
