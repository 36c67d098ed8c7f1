//! Where a report that was asked for by path is written.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::harness::store::draft_in;

/// The most symbolic links that are followed, as on Linux.
const LINKS: usize = 40;
/// Folders whose entries stand for files that are already open, which must not be replaced.
const OPEN_FILES: [&str; 3] = ["/dev", "/dev/fd", "/proc/self/fd"];

#[derive(PartialEq, Eq)]
pub(super) enum Destination {
    StandardOutput,
    /// A device, a pipe or an open file, which is written where it is.
    Stream(PathBuf),
    /// A file that is replaced whole, or not at all.
    File {
        folder: PathBuf,
        path: PathBuf,
    },
}

impl Destination {
    /// Finds what `path` leads to, makes its folder, and sees that a file can be written there.
    pub fn prepare(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..LINKS {
            if path == Path::new("-") || path == Path::new("/dev/stdout") {
                return Ok(Self::StandardOutput);
            }
            let last_byte = path.as_os_str().as_encoded_bytes().last();
            let names_folder = last_byte.is_some_and(|&b| std::path::is_separator(b.into()));
            let (Some(folder), Some(name), false) = (
                path.parent(),
                path.file_name(),
                names_folder || path.is_dir(),
            ) else {
                return Err(ErrorKind::IsADirectory.into());
            };
            if OPEN_FILES.iter().any(|open| folder == Path::new(open)) {
                fs::metadata(&path)?;
                return Ok(Self::Stream(path));
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => {
                    path = folder.join(fs::read_link(&path)?);
                    continue;
                }
                Ok(found) if !found.is_file() => return Ok(Self::Stream(path)),
                Ok(found) if found.permissions().readonly() => {
                    return Err(ErrorKind::PermissionDenied.into());
                }
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => {}
            }
            fs::create_dir_all(folder)?;
            let folder = Path::new(".").join(folder).canonicalize()?;
            draft_in(&folder)?;
            let path = folder.join(name);
            return Ok(Self::File { folder, path });
        }
        Err(io::Error::other("too many symbolic links"))
    }

    pub fn is_file(&self) -> bool {
        matches!(self, Self::File { .. })
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        match self {
            Self::StandardOutput => io::stdout().write_all(text.as_bytes()),
            Self::Stream(path) => append(path, text),
            Self::File { folder, path } => {
                let mut draft = draft_in(folder)?;
                draft.write_all(text.as_bytes())?;
                draft.as_file().sync_all()?;
                draft.persist(path)?;
                Ok(())
            }
        }
    }
}

pub(super) fn append(path: &Path, text: &str) -> io::Result<()> {
    let mut file = OpenOptions::new().append(true).create(true).open(path)?;
    file.write_all(text.as_bytes())
}
