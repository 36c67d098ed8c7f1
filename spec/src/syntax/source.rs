//! The text of a term file, and the name that messages call it by.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{fmt, fs};

use super::{SyntaxError, encoding};
use crate::limits;

/// Text to [`parse`](super::parse()). Cloning is cheap.
#[derive(Clone)]
pub struct Source(Arc<Shared>);

struct Shared {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// Text that is already decoded. `name` stands for the file in messages.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Arc::new(Shared {
            name: name.into(),
            text: encoding::tidy(text.into()),
            line_starts: OnceLock::new(),
        }))
    }

    /// The contents of a file in UTF-8, UTF-16 or UTF-32. Comments may be in any code page.
    ///
    /// # Errors
    /// If there are more than [`limits::FILE_BYTES`].
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Result<Self, SyntaxError> {
        if bytes.len() > limits::FILE_BYTES {
            let mebibytes = limits::FILE_BYTES >> 20;
            let message = format!("larger than {mebibytes} MiB, the limit for a term file");
            return Err(SyntaxError::about_file(name, message));
        }
        Ok(Self::new(name, encoding::decode(bytes)))
    }

    /// Reads to the end, and decodes as [`from_bytes`](Self::from_bytes) does.
    ///
    /// # Errors
    /// If reading fails, or does not end within [`limits::FILE_BYTES`].
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Self, SyntaxError> {
        let mut bytes = Vec::new();
        let mut reader = reader.take(limits::FILE_BYTES as u64 + 1);
        match reader.read_to_end(&mut bytes) {
            Ok(_) => Self::from_bytes(name, &bytes),
            Err(error) => Err(unreadable(name, &error)),
        }
    }

    /// Reads a file.
    ///
    /// # Errors
    /// As for [`from_reader`](Self::from_reader).
    pub fn read(path: &Path) -> Result<Self, SyntaxError> {
        let name = path.display().to_string();
        match fs::File::open(path) {
            Ok(file) => Self::from_reader(name, file),
            Err(error) => Err(unreadable(name, &error)),
        }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The decoded text, without a byte-order mark, and with `\n` for every kind of line end.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The number, from 1, and the bytes of the line that holds the byte at `offset`.
    pub(super) fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let starts = self.0.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        });
        let number = starts.partition_point(|&start| start <= offset);
        let end = starts.get(number).map_or(self.text().len(), |at| at - 1);
        (number, starts[number - 1]..end)
    }
}

fn unreadable(name: impl Into<String>, error: &std::io::Error) -> SyntaxError {
    SyntaxError::about_file(name, format!("cannot be read: {error}"))
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}
