//! The body of a fuzz target, and of its mutator.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use lamcheck_search::{Case, Domain, Mutator, Random};
use lamcheck_spec::{Evaluator, Term};

use super::CheckError;
use super::check::run_campaign;
use crate::harness::findings::OnFailure;
use crate::harness::fuzz_input;
use crate::harness::native::{InProcess, judge};
use crate::harness::plan::{DEFAULT_FUEL, Plan, Source};
use crate::harness::store::DEFAULT_FOLDER;
use crate::harness::subject::{Mode, Origin};

/// Shrinking runs within one of the fuzzer's calls, and so must end before a `-timeout` of 5 s.
const SHRINK_TIME: Duration = Duration::from_secs(3);
/// The mutations that are tried for one that fits the fuzzer's buffer.
const ATTEMPTS: u64 = 8;

/// An input that [`mutate`] made, and its case.
struct Made {
    input: String,
    domain: Domain,
    case: Case,
}

thread_local! {
    /// The fuzzer runs it next. So the parser and the oracle need not run again, and their coverage
    /// is not taken for the evaluator's.
    static LAST_MADE: RefCell<Option<Made>> = const { RefCell::new(None) };
    static MUTATORS: RefCell<Vec<(Domain, Mutator)>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn case_of(input: &[u8], domain: Domain) -> Case {
    let known = LAST_MADE.with_borrow(|made| {
        let made = made.as_ref()?;
        (made.input.as_bytes() == input && made.domain == domain).then(|| made.case.clone())
    });
    known.unwrap_or_else(|| fuzz_input::read(input, domain))
}

/// Makes a closed term of a fuzzer's bytes, and holds `evaluator` to the theorems on it.
///
/// ```text
/// libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lamcheck::fuzz(&MyMachine, bytes));
/// ```
///
/// Coverage teaches the fuzzer little unless it also has [`mutate`].
///
/// # Panics
///
/// On a counterexample, once that is saved in the folder `counterexamples` and shrunk. Also if
/// the claims of its profile do not make sense together.
#[track_caller]
pub fn fuzz(evaluator: &dyn Evaluator, bytes: &[u8]) {
    let profile = evaluator.profile();
    super::expect_claims(&profile);
    let case = case_of(bytes, Domain::from(&profile));
    let verdict = judge(evaluator, &profile, &case, Mode::Sampled);
    let Some(failure) = verdict.failure() else {
        return;
    };
    match save_and_shrink(evaluator, &case.term, Path::new(DEFAULT_FOLDER)) {
        Some(error) => panic!("\n{error}"),
        None => panic!(
            "{} broke {} on {}, giving {}, but that did not recur",
            profile.name, failure.theorem, case.term, failure.actual
        ),
    }
}

/// A smaller term may hang the evaluator or overflow its stack, which ends the process. So the
/// term is saved as it is first, and that file is removed only once there is a better one.
fn save_and_shrink(evaluator: &dyn Evaluator, term: &Term, folder: &Path) -> Option<CheckError> {
    let subject = InProcess::new(evaluator, Origin::Library);
    let run = |shrink_time| {
        let plan = Plan {
            shrink_time,
            ..Plan::new(Source::Terms(vec![term.clone()]), 0)
        };
        run_campaign(&plan, &subject, OnFailure::Shrink(Some(folder))).err()
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let older = Vec::from_iter(entries.map(|entry| entry.path()));
    let unshrunk = run(Duration::ZERO)?;
    let Some(shrunk) = run(SHRINK_TIME) else {
        return Some(unshrunk);
    };
    if let (Some(first), Some(second)) = (file_of(&unshrunk), file_of(&shrunk))
        && first != second
        && !older.contains(&first)
    {
        // If it stays, it is only one more file that fails.
        let _ = fs::remove_file(first);
    }
    Some(shrunk)
}

fn file_of(error: &CheckError) -> Option<PathBuf> {
    match error {
        CheckError::Counterexample(found) => found.file().map(Path::to_owned),
        CheckError::Unchecked(_) => None,
    }
}

/// Changes the first `size` of `bytes` into the input for a term that differs in one place, and
/// that `evaluator` accepts. Gives the new size, which is at most `max_size`.
///
/// ```text
/// libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
///     lamcheck::mutate(&MyMachine, bytes, size, max_size, seed)
/// });
/// ```
///
/// # Panics
///
/// If `size` is more than the length of `bytes`, or if the claims of the evaluator's profile do
/// not make sense together.
#[track_caller]
pub fn mutate(
    evaluator: &dyn Evaluator,
    bytes: &mut [u8],
    size: usize,
    max_size: usize,
    seed: u32,
) -> usize {
    let profile = evaluator.profile();
    super::expect_claims(&profile);
    let (domain, room) = (Domain::from(&profile), max_size.min(bytes.len()));
    let input = &bytes[..size];
    let last = LAST_MADE.take().filter(|it| it.input.as_bytes() == input);
    let term = last.map(|it| it.case.term);
    let term = term.or_else(|| fuzz_input::written_term(input));
    let term = term.unwrap_or_else(|| fuzz_input::read(input, domain).term);
    for attempt in 0..ATTEMPTS {
        let choices = &mut Random::new(seed.into(), attempt);
        let case = with_mutator(domain, |mutator| mutator.mutate(&term, choices));
        let input = fuzz_input::write(&case.term);
        if let Some(place) = bytes[..room].get_mut(..input.len()) {
            place.copy_from_slice(input.as_bytes());
            LAST_MADE.set(Some(Made {
                input,
                domain,
                case,
            }));
            return place.len();
        }
    }
    // No term fits, but any bytes are choices.
    let choices = seed.to_le_bytes();
    let size = choices.len().min(room);
    bytes[..size].copy_from_slice(&choices[..size]);
    size
}

fn with_mutator<T>(domain: Domain, work: impl FnOnce(&Mutator) -> T) -> T {
    MUTATORS.with_borrow_mut(|all| {
        let place = all.iter().position(|(own, _)| *own == domain);
        let place = place.unwrap_or_else(|| {
            all.push((domain, Mutator::new(domain, DEFAULT_FUEL)));
            all.len() - 1
        });
        work(&all[place].1)
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use lamcheck_spec::{Features, Profile, Strategy};

    use super::*;

    #[test]
    fn the_term_is_on_disk_before_a_smaller_one_is_tried() {
        let folder = tempfile::tempdir().unwrap();
        let files = || fs::read_dir(folder.path()).unwrap().count();
        let term: Term = "1 + (2 + 3)".parse().unwrap();
        let files_at_trials = Mutex::new(Vec::new());
        let profile = Profile::new("wrong", Strategy::Cbv).features(Features::INT);
        let evaluator = crate::library::from_fn(profile, |tried| {
            if *tried != term {
                files_at_trials.lock().unwrap().push(files());
            }
            Ok(Term::int(-1))
        });
        let error = save_and_shrink(&evaluator, &term, folder.path()).unwrap();
        assert_eq!(files_at_trials.lock().unwrap().iter().min(), Some(&1));
        let saved = fs::read_to_string(file_of(&error).unwrap()).unwrap();
        assert_eq!((saved.lines().last(), files()), (Some("0"), 1));
    }
}
