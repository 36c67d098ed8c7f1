//! Adapter files. `docs/adapter-files.md` describes them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use lamcheck_spec::Features;
use lamcheck_spec::syntax::Source;
use regex::Regex;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::{Table, Value};

use super::Adapter;
use super::batch::Guard;
use super::launch::{self, Commands, Launcher};
use super::notation;
use super::output::{self, Output};
use super::script::Scaffold;
use super::syntax::{Language, NamesTable, Syntax, Texts};
use crate::error::Error;
use crate::outside::claims::Claims;
use crate::text::one_line;

const FILE_BYTES: usize = 1 << 20;
const MESSAGE_CHARS: usize = 1_000;
/// A longer chain of `extends` is taken for a cycle.
const MAX_ANCESTORS: usize = 16;

const SHIPPED: [(&str, &str); 9] = [
    (
        "javascript",
        include_str!("../../../adapters/javascript.toml"),
    ),
    ("es5", include_str!("../../../adapters/es5.toml")),
    ("python", include_str!("../../../adapters/python.toml")),
    ("lua", include_str!("../../../adapters/lua.toml")),
    ("lua5.1", include_str!("../../../adapters/lua5.1.toml")),
    ("scheme", include_str!("../../../adapters/scheme.toml")),
    ("ocaml", include_str!("../../../adapters/ocaml.toml")),
    ("lox", include_str!("../../../adapters/lox.toml")),
    ("node", include_str!("../../../adapters/node.toml")),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// The core, as expressions.
    One,
    Two,
}

/// What is read first, since it says how to read the rest.
#[derive(Deserialize)]
struct Heading {
    format: Option<i64>,
    #[serde(default)]
    about: String,
    extends: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Contents {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(default, rename = "about")]
    _about: IgnoredAny,
    name: String,
    profile: Claims,
    run: launch::Table,
    #[serde(default)]
    names: NamesTable,
    #[serde(default)]
    syntax: Texts,
    #[serde(default)]
    notation: notation::Table,
    #[serde(default)]
    output: output::Table,
    #[serde(default)]
    language: Language,
    #[serde(default)]
    helpers: Texts,
    #[serde(default)]
    statements: Texts,
    #[serde(default)]
    patterns: Texts,
    #[serde(default)]
    types: Texts,
    #[serde(default)]
    printers: Texts,
}

/// The keys that format 1 does not have, besides those of `[syntax]`.
const NEW_IN_FORMAT_2: &str = "extends language notation helpers statements patterns types printers \
    run.each_data run.guard run.build run.build_timeout output.more output.prints";

/// The tables from which `key = false` removes what was inherited.
const REMOVABLE: &str = "run output helpers syntax statements patterns types printers";

/// The names of the adapters that are built in. Every command asks, so it reads none of them.
pub(crate) fn shipped_names() -> [&'static str; SHIPPED.len()] {
    SHIPPED.map(|(name, _)| name)
}

/// The name of each adapter that is built in, and a line about it.
pub(crate) fn shipped_adapters() -> impl Iterator<Item = (&'static str, String)> {
    let about = |text| from_toml(text).map_or_else(|error| error, |file: Heading| file.about);
    SHIPPED.iter().map(move |&(name, text)| (name, about(text)))
}

/// The text of an adapter that is built in.
pub(crate) fn shipped_adapter(name: &str) -> Option<&'static str> {
    let found = SHIPPED.iter().find(|(shipped, _)| *shipped == name);
    found.map(|&(_, text)| text)
}

impl Adapter {
    /// The shipped adapter of this name, or else the one in this file. It runs nothing yet.
    pub fn load(name_or_path: &str, commands: &Commands) -> Result<Self, Error> {
        let (text, folder) = find(name_or_path, "").map_err(Error::new)?;
        let adapter = adapter(&text, &folder, commands).map_err(|reason| {
            Error::new(one_line(
                &format!("{name_or_path}: {reason}"),
                MESSAGE_CHARS,
            ))
        })?;
        Ok(Self {
            is_shipped: shipped_adapter(name_or_path).is_some(),
            ..adapter
        })
    }
}

/// The text of an adapter, and its folder. A relative path starts from `base`.
fn find(name_or_path: &str, base: &str) -> Result<(String, String), String> {
    if let Some(text) = shipped_adapter(name_or_path) {
        return Ok((text.to_owned(), ".".to_owned()));
    }
    let shown = one_line(name_or_path, MESSAGE_CHARS);
    let path = Path::new(base).join(name_or_path);
    let bytes = read_file(&path).map_err(|error| {
        let names = shipped_names().join(", ");
        format!("cannot read the adapter {shown}: {error}; name a file, or one of {names}")
    })?;
    let folder = path.parent().and_then(Path::to_str);
    let folder = folder.filter(|folder| !folder.is_empty()).unwrap_or(".");
    let text = decode(&bytes).map_err(|reason| one_line(&reason, MESSAGE_CHARS));
    let text = text.map_err(|reason| format!("{shown}: {reason}"))?;
    Ok((text, folder.to_owned()))
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut bounded = File::open(path)?.take(FILE_BYTES as u64 + 1);
    bounded.read_to_end(&mut bytes)?;
    if bytes.len() > FILE_BYTES {
        let message = format!("it has more than {} MiB, the limit", FILE_BYTES >> 20);
        return Err(io::Error::other(message));
    }
    Ok(bytes)
}

/// The encodings of term files. A legacy code page is harmless in a comment, but not in a template.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let source = Source::from_bytes("", bytes).map_err(|error| error.to_string())?;
    let is_damaged = |line: &str| {
        line.contains(char::REPLACEMENT_CHARACTER) && !line.trim_start().starts_with('#')
    };
    match source.text().lines().position(is_damaged) {
        Some(line) => Err(format!(
            "line {} is not valid Unicode: save the file as UTF-8",
            line + 1
        )),
        None => Ok(source.text().to_owned()),
    }
}

/// Reads the text of an adapter, or says in one line what is wrong with it. It runs nothing.
pub(crate) fn read_adapter(text: &str) -> Result<Adapter, String> {
    adapter(text, ".", &Commands::default()).map_err(|reason| one_line(&reason, MESSAGE_CHARS))
}

fn adapter(text: &str, folder: &str, commands: &Commands) -> Result<Adapter, String> {
    let (format, parent) = heading(text)?;
    let (mut file, folder): (Contents, _) = match parent {
        // Straight from the text, so that a mistake has a line.
        None => (from_toml(text)?, folder.to_owned()),
        Some(_) => {
            let (table, folder) = with_ancestors(text, folder, 0)?;
            let file = table.try_into().map_err(|error: toml::de::Error| {
                error.to_string().trim_end().replace('\n', " ")
            })?;
            (file, folder)
        }
    };
    if let Some(key) = file.profile.unknown_key() {
        let keys = Claims::KEYS;
        return Err(format!("[profile] has no key `{key}`: it has {keys}"));
    }
    let tables = [
        ("syntax", file.syntax),
        ("statements", file.statements),
        ("patterns", file.patterns),
        ("types", file.types),
        ("printers", file.printers),
        ("run", file.run.templates()),
    ];
    let helpers = file.helpers.keys().flat_map(|key| key.split_whitespace());
    file.names.keywords.extend(helpers.map(str::to_owned));
    let read = file.notation.read;
    let syntax =
        Syntax::new(format, &tables, file.language, file.names)?.in_notation(file.notation);
    let name = match commands.name() {
        Some(program) => format!("{}/{program}", file.name),
        None => file.name,
    };
    let profile = file.profile.profile(&name, syntax.features())?;
    syntax.covers(&profile)?;
    if read.is_some() && profile.features != Features::PURE {
        return Err(format!(
            "notation.read is for pure terms, and the features are: {}",
            profile.features
        ));
    }
    let output = Output::new(file.output, read)?;
    output.reads_what_it_expects(profile.features)?;
    Ok(Adapter {
        is_shipped: false,
        may_lack_features: format == Format::Two && !file.profile.lists_features(),
        missing: (Features::PURE, Vec::new()),
        profile,
        syntax,
        scaffold: Scaffold::new(&file.run.before, file.helpers, &file.run.after),
        guard: file.run.guard.as_deref().map(Guard::new).transpose()?,
        last_printed: Mutex::default(),
        launcher: Launcher::new(file.run, commands, &folder)?,
        output,
        start_up: OnceLock::new(),
    })
}

/// A file's format, and what it extends.
fn heading(text: &str) -> Result<(Format, Option<String>), String> {
    let Heading {
        format, extends, ..
    } = from_toml(text)?;
    match format {
        None => Err("it must begin with `format = 2`, or `format = 1`".into()),
        Some(1) => {
            let table = Value::Table(from_toml(text)?);
            let has = |path: &&str| path.split('.').try_fold(&table, Value::get).is_some();
            match NEW_IN_FORMAT_2.split(' ').find(has) {
                Some(key) => Err(format!("`{key}` needs `format = 2`")),
                None => Ok((Format::One, None)),
            }
        }
        Some(2) => Ok((Format::Two, extends)),
        Some(other) => Err(format!(
            "it has format {other}, and this lamcheck reads formats 1 and 2"
        )),
    }
}

/// A file's keys over those that it inherits, and the folder of the file that gave the command.
fn with_ancestors(text: &str, folder: &str, depth: usize) -> Result<(Table, String), String> {
    let mut own: Table = from_toml(text)?;
    let (_, Some(parent)) = heading(text)? else {
        return Ok((own, folder.to_owned()));
    };
    if depth == MAX_ANCESTORS {
        return Err("`extends` goes round in a circle".into());
    }
    let (parent_text, parent_folder) = find(&parent, folder)?;
    heading(&parent_text).map_err(|reason| format!("{parent}: {reason}"))?;
    let (mut table, mut commands_folder) = with_ancestors(&parent_text, &parent_folder, depth + 1)?;
    own.remove("extends");
    let gives = |key| own.get("run").is_some_and(|run| run.get(key).is_some());
    if gives("command") || gives("build") {
        folder.clone_into(&mut commands_folder);
    }
    if let Some(Value::Table(run)) = table.get_mut("run").filter(|_| gives("command")) {
        run.remove("fallbacks");
    }
    overlay(&mut table, own);
    for name in REMOVABLE.split(' ') {
        if let Some(Value::Table(keys)) = table.get_mut(name) {
            keys.retain(|_, value| value.as_bool() != Some(false));
        }
    }
    Ok((table, commands_folder))
}

fn overlay(below: &mut Table, above: Table) {
    for (key, value) in above {
        match (below.get_mut(&key), value) {
            (Some(Value::Table(below)), Value::Table(above)) => overlay(below, above),
            (_, value) => drop(below.insert(key, value)),
        }
    }
}

fn from_toml<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    toml::from_str(text).map_err(|error| {
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        format!("line {line}: {}", error.message())
    })
}

/// Compiles the regular expression under `key`.
pub(super) fn pattern(key: &str, text: &str) -> Result<Regex, String> {
    Regex::new(text).map_err(|error| {
        // The lines before the last draw the pattern, with a caret.
        let error = error.to_string();
        let reason = error.lines().last().unwrap_or_default();
        let reason = reason.trim_start_matches("error: ");
        format!("{key} is not a regular expression: {reason}")
    })
}
