//! Saved counterexamples: term files, under comments that say what failed.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use lamcheck_spec::Term;
use lamcheck_spec::syntax::{self, Definitions, Entry, Source};
use tempfile::NamedTempFile;
use walkdir::{DirEntry, WalkDir};

use super::subject::Origin;
use crate::error::Error;
use crate::records::Counterexample;
use crate::text::one_line;

pub(crate) const DEFAULT_FOLDER: &str = "counterexamples";
const FIRST_LINE: &str = "-- lamcheck counterexample, format 1";
const BUILT_IN: &str = "built-in";

/// A term file, and the evaluator that its comments name, if they do.
#[derive(Clone)]
pub(crate) struct Saved {
    pub terms: Vec<Term>,
    pub evaluator: Option<String>,
    /// Whether that is one of ours. A user's evaluator may have the same name as one.
    pub is_built_in: bool,
    theorem: Option<String>,
}

/// How files of terms are written.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub parse: &'a dyn Fn(&Source) -> Result<Vec<Entry>, Error>,
    /// The endings of such files' names.
    pub endings: &'a [&'a str],
}

impl Reader<'_> {
    /// As counterexamples are saved.
    pub const PLAIN: Self = Self {
        parse: &|source| Ok(syntax::parse(source, &Definitions::default())?.terms),
        endings: &["lam"],
    };
}

/// Reads a file of closed terms.
fn load(path: &Path, reader: Reader<'_>) -> Result<Saved, Error> {
    let error = match read(&Source::read(path)?, reader) {
        Err(error) => error,
        saved => return saved,
    };
    let term_file = path.with_extension("lam");
    if term_file != path
        && fs::read(&term_file).is_ok_and(|it| it.starts_with(FIRST_LINE.as_bytes()))
    {
        let [program, term_file] =
            [path, &term_file].map(|it| one_line(&it.to_string_lossy(), 500));
        return Err(Error::new(format!(
            "{program} is the program of a counterexample: give its term file, {term_file}"
        )));
    }
    // The first release left these line ends in its comments.
    match fs::read_to_string(path) {
        Ok(text) if text.starts_with(FIRST_LINE) => {
            let text = text.replace(['\u{2028}', '\u{2029}'], " ");
            read(&Source::new("", text), reader).or(Err(error))
        }
        _ => Err(error),
    }
}

/// Files that have been read. One that cannot be does not stop the others.
#[derive(Default)]
pub(crate) struct Loaded {
    pub files: Vec<(PathBuf, Saved)>,
    pub errors: Vec<Error>,
}

impl Loaded {
    /// Adds the term files at or under `path`.
    pub fn add(&mut self, path: &Path, reader: Reader<'_>) {
        for file in files(path, reader.endings) {
            match file.and_then(|file| Ok((load(&file, reader)?, file))) {
                Ok((saved, file)) => self.files.push((file, saved)),
                Err(error) => self.errors.push(error),
            }
        }
    }
}

pub(crate) fn read(source: &Source, reader: Reader<'_>) -> Result<Saved, Error> {
    let mut terms = Vec::new();
    for entry in (reader.parse)(source)? {
        if let Some(unbound) = entry.unbound.into_iter().next() {
            return Err(unbound.into());
        }
        terms.push(entry.term);
    }
    let field = |key: &str| {
        let mut comments = source
            .text()
            .lines()
            .map_while(|line| line.strip_prefix("--"));
        let value = comments.find_map(|it| it.trim().strip_prefix(key)?.strip_prefix(':'));
        value.map(|value| value.trim().to_owned())
    };
    let is_built_in = field("origin").is_none_or(|origin| origin == BUILT_IN);
    Ok(Saved {
        terms,
        evaluator: field("evaluator"),
        is_built_in,
        theorem: field("theorem"),
    })
}

/// The term files at or under `path`, in order of name.
fn files(path: &Path, endings: &[&str]) -> Vec<Result<PathBuf, Error>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let is_term_file = |entry: &DirEntry| {
        // Names with a leading dot are editors' and file systems' own.
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let ending = entry.path().extension().unwrap_or_default();
        !is_hidden
            && endings.iter().any(|it| ending.eq_ignore_ascii_case(it))
            && !entry.path().is_dir()
    };
    let entries = WalkDir::new(path).sort_by_file_name().into_iter();
    let entries = entries.filter(|entry| entry.as_ref().map_or(true, is_term_file));
    let unreadable = |error: walkdir::Error| Error::new(one_line(&error.to_string(), 500));
    Vec::from_iter(entries.map(|entry| entry.map(DirEntry::into_path).map_err(unreadable)))
}

/// An evaluator's name as part of a file's, on any system.
fn slug(evaluator: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let plain = evaluator.chars().map(|c| if is_plain(c) { c } else { '-' });
    match plain.take(60).collect::<String>().trim_matches('-') {
        "" => "evaluator".to_owned(),
        slug => slug.to_owned(),
    }
}

/// The comments that let [`read`] tell whose term this is.
fn heading(evaluator: &str, origin: &Origin) -> String {
    let origin = if *origin == Origin::BuiltIn {
        BUILT_IN
    } else {
        "outside"
    };
    format!(
        "{FIRST_LINE}\n-- evaluator: {}\n-- origin: {origin}\n",
        one_line(evaluator, 200)
    )
}

/// Writes a counterexample into `folder`, whole or not at all, unless it is there already. No file
/// is ever overwritten.
pub(crate) fn save(
    folder: &Path,
    found: &Counterexample,
    term: &Term,
    origin: &Origin,
    seed: u64,
) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let mut draft = draft_in(folder)?;
    write!(draft, "{}", heading(&found.evaluator, origin))?;
    writeln!(draft, "-- theorem: {}\n-- seed: {seed}", found.theorem)?;
    writeln!(
        draft,
        "-- expected: {}\n-- actual: {}\n{term:#}",
        one_line(&found.expected, usize::MAX),
        one_line(&found.actual, usize::MAX)
    )?;
    draft.as_file().sync_all()?;
    let stem = format!(
        "{}-{}-{:04x}",
        slug(&found.evaluator),
        found.theorem,
        term.fingerprint() >> 16
    );
    let mut path = folder.join(format!("{stem}.lam"));
    for copy in 2_u64.. {
        draft = match draft.persist_noclobber(&path) {
            Ok(_) => break,
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => taken.file,
            Err(other) => return Err(other.error),
        };
        if load(&path, Reader::PLAIN).is_ok_and(|saved| saved.is(found, origin)) {
            break;
        }
        path = folder.join(format!("{stem}-{copy}.lam"));
    }
    Ok(path)
}

/// A temporary file that others can read once it is kept, as they could any other that the user makes.
pub(crate) fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.tempfile_in(folder)
}

impl Saved {
    pub fn names(&self, evaluator: &str) -> bool {
        self.evaluator.as_deref() == Some(one_line(evaluator, 200).trim())
    }

    fn is(&self, found: &Counterexample, origin: &Origin) -> bool {
        self.names(&found.evaluator)
            && self.is_built_in == (*origin == Origin::BuiltIn)
            && self.theorem.as_deref() == Some(found.theorem.name())
            && matches!(&self.terms[..], [only] if only.to_string() == found.term)
    }
}
