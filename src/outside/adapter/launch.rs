//! Starting an interpreter on a script, and any compiler before it.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use serde::Deserialize;
use tempfile::{TempDir, TempPath};

use super::syntax::Texts;
use super::template::Template;
use crate::outside::process::{Process, with_launchers};

const HOLES: &[&str] = &["file", "folder", "built", "script"];
const FILE: usize = 0;
const BUILT: usize = 2;
const SCRIPT: usize = 3;

const SHELLS: &str = "sh ash bash csh dash fish ksh tcsh zsh cmd powershell pwsh";

const MAX_BATCH: usize = 10_000;
/// An optimising compiler may take this long over a whole batch.
const BUILD_TIMEOUT: Duration = Duration::from_secs(60);

/// The table `[run]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Table {
    command: Vec<String>,
    #[serde(default)]
    fallbacks: Vec<String>,
    build: Option<Vec<String>>,
    /// In seconds.
    build_timeout: Option<u32>,
    #[serde(default)]
    suffix: String,
    batch: Option<usize>,
    #[serde(default)]
    pub before: String,
    each: Option<String>,
    each_data: Option<String>,
    pub guard: Option<String>,
    #[serde(default)]
    pub after: String,
}

impl Table {
    /// The templates for a term's lines in the script.
    pub fn templates(&self) -> Texts {
        let each = self.each.as_deref().unwrap_or("{term}");
        let each_data = self.each_data.as_deref().map(|text| ("each_data", text));
        let both = [("each", each)].into_iter().chain(each_data);
        both.map(|(key, text)| (key.into(), text.into())).collect()
    }
}

/// What the command line puts in place of an adapter's own commands.
#[derive(Default)]
pub(crate) struct Commands<'a> {
    pub run: Option<&'a str>,
    pub build: Option<&'a str>,
    pub build_timeout: Option<Duration>,
}

impl Commands<'_> {
    /// What a report calls the program under test: `sval` for `node lib/sval.js {file}`.
    pub(super) fn name(&self) -> Option<String> {
        let words = shlex::split(self.build.or(self.run)?)?;
        let is_path = |word: &&String| !word.starts_with('-') && word.contains(['/', '\\', '.']);
        let leading = words.iter().take_while(|word| !word.contains('{'));
        let word = leading.filter(is_path).last().or(words.first())?;
        let name = Path::new(word).file_name()?.to_str()?;
        let is_extension = |(_, end): &(&str, &str)| end.chars().all(char::is_alphabetic);
        let stem = name.rsplit_once('.').filter(is_extension);
        Some(stem.map_or(name, |(stem, _)| stem).to_owned())
    }
}

pub(super) struct Launcher {
    pub interpreter: Command,
    pub build: Option<Command>,
    pub build_timeout: Duration,
    pub suffix: String,
    /// The most terms in a script.
    pub batch: usize,
}

pub(super) struct Command {
    /// The names that the program may go by, in order of preference.
    programs: Vec<Template>,
    /// How many of them have been ruled out.
    skipped: AtomicUsize,
    arguments: Vec<Template>,
    folder: String,
    /// Whether `{file}` stands for what the build made of the script.
    takes_built: bool,
    /// Whether the script comes on standard input.
    pub reads_input: bool,
}

/// A script, and its files, which last as long as this does.
pub(super) struct Workspace {
    script: String,
    file: Option<TempPath>,
    built: String,
    /// For all that a compiler leaves beside its input.
    _folder: Option<TempDir>,
}

impl Launcher {
    /// `folder` is where the adapter's file lies.
    pub fn new(table: Table, commands: &Commands, folder: &str) -> Result<Self, String> {
        let given = |flag, line| {
            let words = shlex::split(line);
            let words = words.ok_or(format!("{flag} has an unfinished quotation or escape"))?;
            Command::new(flag, &words, &[], folder)
        };
        let mut interpreter = match commands.run {
            Some(line) => given("--run", line)?,
            None => Command::new("run.command", &table.command, &table.fallbacks, folder)?,
        };
        let build = match (commands.build, &table.build) {
            (Some(line), _) => Some(given("--build", line)?),
            (None, Some(words)) => Some(Command::new("run.build", words, &[], folder)?),
            (None, None) => None,
        };
        let makes_built = build.as_ref().is_some_and(|build| build.uses(BUILT));
        if interpreter.uses(BUILT) && !makes_built {
            return Err("the command has {built}, but no build step has it".into());
        }
        interpreter.reads_input &= !makes_built;
        interpreter.takes_built = makes_built && !interpreter.uses(BUILT);
        if interpreter.takes_built && !interpreter.uses(FILE) {
            return Err("the build step makes {built}, but the command does not use it".into());
        }
        let batch = table.batch.unwrap_or(1);
        if !(1..=MAX_BATCH).contains(&batch) {
            return Err(format!("run.batch must be from 1 to {MAX_BATCH}"));
        }
        if table.suffix.contains(['/', '\\']) {
            return Err(r#"run.suffix must be the end of a file's name, such as ".py""#.into());
        }
        if table.build_timeout == Some(0) {
            return Err("run.build_timeout must be above zero".into());
        }
        let own_timeout = table.build_timeout.map(u64::from).map(Duration::from_secs);
        let build_timeout = commands.build_timeout.or(own_timeout);
        Ok(Self {
            interpreter,
            build,
            build_timeout: build_timeout.unwrap_or(BUILD_TIMEOUT),
            suffix: table.suffix,
            batch,
        })
    }

    pub fn workspace(&self, script: String) -> io::Result<Workspace> {
        let mut builder = tempfile::Builder::new();
        builder.prefix("lamcheck_");
        let folder = self.build.as_ref().map(|_| builder.tempdir()).transpose()?;
        let place = folder.as_ref().map(|folder| folder.path().to_owned());
        let place = place.unwrap_or_else(tempfile::env::temp_dir);
        let save = || -> io::Result<_> {
            let mut file = builder.suffix(&self.suffix).tempfile_in(&place)?;
            file.write_all(script.as_bytes())?;
            Ok(file.into_temp_path())
        };
        let needs_file = self.build.is_some() || self.interpreter.uses(FILE);
        let built = place.join(format!("built{}", self.suffix));
        Ok(Workspace {
            file: needs_file.then(save).transpose()?,
            built: built.to_string_lossy().into_owned(),
            script,
            _folder: folder,
        })
    }
}

impl Command {
    fn new(key: &str, words: &[String], others: &[String], folder: &str) -> Result<Self, String> {
        let Some((program, arguments)) = words.split_first() else {
            return Err(format!("{key} is empty"));
        };
        let arguments = arguments
            .iter()
            .map(|text| Template::read(key, text, HOLES));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let passes_script = arguments.iter().any(|argument| argument.uses(SCRIPT));
        if passes_script && words.iter().chain(others).any(is_shell) {
            return Err(format!(
                "{key} would give a term to a shell: use {{file}} instead"
            ));
        }
        let programs = [program].into_iter().chain(others);
        let read = |text: &String| Template::read("the program's name", text, &HOLES[..SCRIPT]);
        Ok(Self {
            programs: programs.map(read).collect::<Result<_, _>>()?,
            reads_input: !passes_script && !words.iter().any(|word| word.contains("{file}")),
            skipped: AtomicUsize::new(0),
            arguments,
            folder: folder.to_owned(),
            takes_built: false,
        })
    }

    fn uses(&self, hole: usize) -> bool {
        let mut words = self.programs.iter().chain(&self.arguments);
        words.any(|word| word.uses(hole))
    }

    /// Its name, for a message.
    pub fn program(&self) -> String {
        self.programs[0].fill(&["{file}", &self.folder, "{built}"])
    }

    /// Rules out the most preferred name that is left, unless it is the last.
    pub fn fall_back(&self) -> bool {
        let next = |skipped| Some(skipped + 1).filter(|&next| next < self.programs.len());
        self.skipped.fetch_update(Relaxed, Relaxed, next).is_ok()
    }

    pub fn start(&self, workspace: &Workspace) -> io::Result<Process> {
        let Workspace { script, built, .. } = workspace;
        let path = workspace.file.as_deref().unwrap_or(Path::new(""));
        let path = path.to_string_lossy();
        let file = if self.takes_built { built } else { &*path };
        let fill = |word: &Template| word.fill(&[file, &self.folder, built, script.trim_end()]);
        // A batch file is run by a shell too.
        let may_be_batch_file = cfg!(windows) && !self.uses(SCRIPT);
        let programs = self.programs[self.skipped.load(Relaxed)..].iter().map(fill);
        let programs = programs.flat_map(|name| with_launchers(&name, may_be_batch_file));
        let arguments: Vec<_> = self.arguments.iter().map(fill).collect();
        let mut process = Process::spawn(&programs.collect::<Vec<_>>(), &arguments)?;
        if self.reads_input {
            process.send(script.clone().into_bytes());
        }
        process.close_input();
        Ok(process)
    }
}

fn is_shell(word: &String) -> bool {
    let name = Path::new(word).file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_ascii_lowercase();
    SHELLS
        .split(' ')
        .any(|shell| shell == name.trim_end_matches(".exe"))
}
