//! `lamcheck init`

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;

use super::Exit;
use crate::error::Error;
use crate::outside::{shell, shipped_adapter, shipped_names};
use crate::text::one_line;

const PATH_CHARS: usize = 4096;
/// On Windows, `python3` is often only a stub that points to the Store.
const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// Writes a working evaluator, or an adapter, for you to make your own
#[derive(clap::Args)]
pub(super) struct Args {
    /// What to write
    #[arg(value_name = "LANGUAGE")]
    starter: Starter,
    /// The file to write, or a folder to write it in. Nothing is ever overwritten
    path: Option<PathBuf>,
    /// With `adapter`: begin from a copy of this shipped one
    #[arg(long, value_name = "NAME", value_parser = adapter_names())]
    from: Option<String>,
    /// With `python` or `javascript`: an interpreter of the wide language, with state and jumps
    #[arg(long, conflicts_with = "from")]
    wide: bool,
}

fn adapter_names() -> PossibleValuesParser {
    PossibleValuesParser::new(shipped_names())
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Starter {
    /// evaluator.py, which speaks the line protocol
    #[value(alias = "py")]
    Python,
    /// evaluator.js, which speaks the line protocol
    #[value(aliases = ["js", "node"])]
    Javascript,
    /// tests/lamcheck.rs, a test of an evaluator in Rust
    #[value(alias = "rs")]
    Rust,
    /// adapter.toml, for an interpreter that you leave unchanged
    Adapter,
}

impl Starter {
    /// Its usual path, and its text.
    fn file(self) -> (&'static str, &'static str) {
        match self {
            Self::Python => ("evaluator.py", include_str!("../../starters/evaluator.py")),
            Self::Javascript => ("evaluator.js", include_str!("../../starters/evaluator.js")),
            Self::Rust => (
                "tests/lamcheck.rs",
                include_str!("../../starters/evaluator.rs"),
            ),
            Self::Adapter => ("adapter.toml", include_str!("../../starters/adapter.toml")),
        }
    }

    /// The same for the wide language.
    fn wide_file(self) -> Result<(&'static str, &'static str), Error> {
        match self {
            Self::Python => Ok(("wide.py", include_str!("../../starters/wide.py"))),
            Self::Javascript => Ok(("wide.js", include_str!("../../starters/wide.js"))),
            Self::Rust | Self::Adapter => Err(Error::new(
                "--wide goes only with `init python` and `init javascript`",
            )),
        }
    }

    /// The commands that check it, once it is at `path`.
    fn next_steps(self, path: &Path) -> Vec<String> {
        // In `--cmd` a backslash is an escape, and Windows accepts either slash.
        let mut file = path.display().to_string().replace(MAIN_SEPARATOR, "/");
        // It must be taken for neither an option nor a shipped adapter.
        if file.starts_with('-') || shipped_adapter(&file).is_some() {
            file.insert_str(0, "./");
        }
        let check = |flag, value: &str| shell::command_line(&["lamcheck", "check", flag, value]);
        let by_protocol = |host| check("--cmd", &format!("{host} {}", shell::posix(&file)));
        match self {
            Self::Python => vec![by_protocol(PYTHON)],
            Self::Javascript => vec![by_protocol("node")],
            Self::Rust => vec![
                "cargo add lamcheck --dev --no-default-features --path PATH/TO/lamcheck".to_owned(),
                "cargo test".to_owned(),
            ],
            Self::Adapter => vec![check("--adapter", &file)],
        }
    }
}

pub(super) fn run(args: Args) -> Result<Exit, Error> {
    let (usual, mut text) = if args.wide {
        args.starter.wide_file()?
    } else {
        args.starter.file()
    };
    if let Some(shipped) = args.from.as_deref().and_then(shipped_adapter) {
        if args.starter != Starter::Adapter {
            return Err(Error::new("--from goes only with `init adapter`"));
        }
        text = shipped;
    }
    let path = match args.path {
        None => PathBuf::from(usual),
        Some(path) if is_folder(&path) => {
            path.join(Path::new(usual).file_name().unwrap_or_default())
        }
        Some(path) => path,
    };
    let shown = one_line(&path.display().to_string(), PATH_CHARS);
    create(&path, text).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists if path.symlink_metadata().is_ok() => {
            Error::new(format!("{shown} already exists: give another path"))
        }
        _ => Error::new(format!("cannot write {shown}: {error}")),
    })?;

    let mut out = io::stdout().lock();
    writeln!(out, "Wrote {shown}. To check it:\n")?;
    for command in args.starter.next_steps(&path) {
        writeln!(out, "    {}", one_line(&command, 2 * PATH_CHARS))?;
    }
    Ok(Exit::Success)
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    File::create_new(path)?.write_all(text.as_bytes())
}
