//! Terms as programs in an adapter's language: beside a counterexample, or as a test suite.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use lamcheck_oracle::{Budget, Ending};
use lamcheck_search::Case;
use lamcheck_spec::Term;

use super::warn;
use crate::error::Error;
use crate::harness::findings::OnFailure;
use crate::harness::plan::Plan;
use crate::harness::subject::{Listing, Subject, Translator};
use crate::records::{Counterexample, Theorem};
use crate::text::counted;

/// Adds the program for `found`, if its evaluator has a language of its own, and saves it beside a
/// term that has just been saved.
pub(super) fn attach(
    found: &mut Counterexample,
    subject: &dyn Subject,
    plan: &Plan,
    on_failure: OnFailure<'_>,
) {
    let (Some(translator), Ok(term)) = (subject.translator(), found.term.parse::<Term>()) else {
        return;
    };
    let domain = plan.domain(subject.profile());
    let case = domain.case_regardless(term, Budget::patient(plan.fuel));
    let Some(listing) = translator.listing(&case) else {
        return;
    };
    // After any other failure there is no value to see, and there may be a long wait for none.
    if found.theorem == Theorem::Soundness && found.recurs {
        found.actual_output = translator.observe(&case.term);
    }
    if let (OnFailure::Shrink(_), Some(file)) = (on_failure, &found.file) {
        match save_beside(file, &listing) {
            Ok(path) => found.program_file = Some(path),
            Err(error) => warn(format!("cannot save the program beside {file}: {error}")),
        }
    }
    found.preamble_lines = Some(listing.preamble_lines);
    found.program = Some(listing.program);
    found.expected_output = listing.expected_output;
}

/// An earlier run may have left the same program, or one that has been edited since.
fn save_beside(term_file: &str, listing: &Listing) -> io::Result<String> {
    let stem = term_file.strip_suffix(".lam").unwrap_or(term_file);
    let mut path = format!("{stem}{}", suffix(listing));
    for copy in 2_u64.. {
        match create(Path::new(&path), &listing.program) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
            Err(_) if fs::read(&path).ok().as_deref() != Some(listing.program.as_bytes()) => {}
            _ => break,
        }
        path = format!("{stem}.{copy}{}", suffix(listing));
    }
    Ok(path)
}

/// A program must not be taken for a term file.
fn suffix(listing: &Listing) -> String {
    match listing.suffix.to_ascii_lowercase() {
        suffix if suffix.is_empty() || suffix.ends_with(".lam") => format!("{suffix}.txt"),
        _ => listing.suffix.clone(),
    }
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    File::create_new(path)?.write_all(text.as_bytes())
}

/// Writes each of the numbered `cases` into `folder` as a program, with its output beside it.
pub(super) fn write_suite(
    folder: &Path,
    translator: &dyn Translator,
    cases: impl Iterator<Item = (u64, Case)>,
) -> Result<(), Error> {
    let failed =
        |path: &Path, error| Error::new(format!("cannot write {}: {error}", path.display()));
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        let folder = folder.display();
        return Err(Error::new(format!("{folder} is not empty: name another")));
    }
    let (mut written, mut left_out) = (0, 0);
    for (number, case) in cases {
        // Interpreters differ in how they show a function, or an error.
        let is_plain = matches!(&case.reference.ending, Ending::Value(v) if v.is_plain_data());
        let Some(listing) = translator.listing(&case).filter(|_| is_plain) else {
            left_out += 1;
            continue;
        };
        let Some(output) = &listing.expected_output else {
            return Err(Error::new(
                "--programs needs an adapter of format 2 with [output.prints]",
            ));
        };
        fs::create_dir_all(folder).map_err(|error| failed(folder, error))?;
        let path = |suffix: &str| -> PathBuf { folder.join(format!("{:05}{suffix}", number + 1)) };
        let program = (path(&suffix(&listing)), listing.program.clone());
        for (path, text) in [program, (path(".expected"), format!("{output}\n"))] {
            create(&path, &text).map_err(|error| failed(&path, error))?;
        }
        written += 1;
    }
    if written == 0 {
        return Err(Error::new(
            "no term gave plain data in a program that the language can say: ask for more --cases",
        ));
    }
    writeln!(
        io::stdout(),
        "Wrote {} to {}, each with its output. Left out {} that the language cannot say, or \
         whose value is no plain data, such as a function.",
        counted(written, "program"),
        folder.display(),
        counted(left_out, "term")
    )?;
    Ok(())
}
