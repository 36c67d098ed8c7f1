//! The files and folders of closed terms that `check`, `replay` and `shrink` take.

use std::path::{Path, PathBuf};

use lamcheck_spec::syntax::Source;

use super::input::definitions;
use crate::error::Error;
use crate::harness::store::{self, Saved};
use crate::text::one_line;

/// Each file at or under `paths`, where `-` is standard input. Between them they hold a term.
pub(super) fn read_terms(paths: &[PathBuf], prelude: bool) -> Result<Vec<(PathBuf, Saved)>, Error> {
    let (definitions, mut all) = (definitions(prelude), Vec::new());
    for path in paths {
        let before = all.len();
        if path == Path::new("-") {
            all.push((
                path.clone(),
                store::read(
                    &Source::from_reader("<stdin>", std::io::stdin())?,
                    &definitions,
                )?,
            ));
            continue;
        }
        for file in store::files(path)? {
            let saved = store::load(&file, &definitions)?;
            all.push((file, saved));
        }
        if all.len() == before {
            super::warn(format!("there is no .lam file in {}", shown(path)));
        }
    }
    if all.iter().all(|(_, saved)| saved.terms.is_empty()) {
        return Err(Error::new(format!(
            "there is no term in {}",
            paths
                .iter()
                .map(|path| shown(path))
                .collect::<Vec<_>>()
                .join(" or ")
        )));
    }
    Ok(all)
}

pub(super) fn shown(path: &Path) -> String {
    one_line(&path.to_string_lossy(), 500)
}

/// The built-in evaluator that a saved counterexample names.
pub(super) fn named_evaluator<'a>(path: &Path, saved: &'a Saved) -> Result<&'a str, Error> {
    match &saved.evaluator {
        Some(name) if saved.is_built_in => Ok(name),
        // A file may come from anyone, so it is never trusted to say what to run.
        Some(name) => Err(Error::new(format!(
            "{} is a counterexample to {}, which is not built in: say how to run it, with --cmd or --adapter",
            shown(path),
            one_line(name, 80)
        ))),
        None => Err(Error::new(format!(
            "{} names no evaluator: choose one with --impl, --cmd or --adapter",
            shown(path)
        ))),
    }
}
