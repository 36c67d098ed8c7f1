//! The Rust interface, as a user's tests meet it.

#[path = "library/fuzzing.rs"]
mod fuzzing;

use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use arbitrary::{Arbitrary, Unstructured};
use lamcheck::{
    Check, CheckError, ClosedTerm, Counterexample, Evaluator, Features, Fuel, Halt, Limit, Machine,
    Meter, Node, Op, Outcome, Profile, Rule, Strategy, Summary, Term, Theorem, from_fn, oracle,
};
use lamcheck_oracle::Stepper;
use rstest::rstest;
use tempfile::TempDir;

fn profile() -> Profile {
    Profile::new("mine", Strategy::Cbv).features(Features::INT | Features::LET)
}

fn right(term: &Term) -> Outcome {
    oracle(Strategy::Cbv).eval(term, &mut Meter::new(100_000))
}

fn multiplies(term: &Term) -> bool {
    term.subterms()
        .any(|part| matches!(part.node(), Node::Prim(Op::Mul, ..)))
}

fn run(evaluator: impl Evaluator + 'static) -> Result<Summary, CheckError> {
    Check::new(evaluator)
        .seed(1)
        .cases(300)
        .timeout(Duration::from_secs(600))
        .shrink_time(Duration::MAX)
        .save(TempDir::new().unwrap().path())
        .run()
}

#[track_caller]
fn counterexample(result: Result<Summary, CheckError>) -> Counterexample {
    match result {
        Err(CheckError::Counterexample(found)) => found,
        other => panic!("no counterexample: {other:?}"),
    }
}

/// The oracle, with something done to its run.
struct Tampered(fn(&Term, &mut Meter) -> Outcome);

impl Evaluator for Tampered {
    fn profile(&self) -> Profile {
        profile().fuel(Fuel::Betas)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        self.0(term, meter)
    }
}

fn metered(term: &Term, meter: &mut Meter) -> Outcome {
    oracle(Strategy::Cbv).eval(term, meter)
}

#[test]
fn a_correct_evaluator_passes_and_says_what_held() {
    let summary = run(Tampered(metered)).unwrap();
    assert!(summary.cases() == 300 && summary.inconclusive() < 30);
    for theorem in [
        Theorem::Soundness,
        Theorem::Stuck,
        Theorem::Cost,
        Theorem::Fuel,
        Theorem::NoCrash,
    ] {
        assert!(summary.held(theorem) > 0, "{theorem}");
    }
    assert_eq!(summary.held(Theorem::Simulation), 0);
}

#[rstest]
#[case(Theorem::Soundness, "0", |term: &Term, meter: &mut Meter| metered(term, meter).map(|_| Term::int(7)))]
#[case(Theorem::Completeness, "0", |_: &Term, _: &mut Meter| Err(Halt::OutOfFuel))]
#[case(Theorem::Stuck, "0 0", |term: &Term, meter: &mut Meter| metered(term, meter).or(Ok(Term::int(0))))]
#[case(Theorem::Closedness, "0", |_: &Term, _: &mut Meter| Ok(Term::var(0)))]
#[case(Theorem::Cost, "0", |term: &Term, meter: &mut Meter| meter.beta().and_then(|()| metered(term, meter)))]
#[case(Theorem::Fuel, "0", |term: &Term, meter: &mut Meter| if meter.fuel() == 0 { Err(Halt::OutOfFuel) } else { metered(term, meter) })]
#[case(Theorem::NoCrash, "0 * 0", |term: &Term, meter: &mut Meter| if multiplies(term) { panic!("no product") } else { metered(term, meter) })]
fn each_wrong_evaluator_breaks_its_theorem(
    #[case] theorem: Theorem,
    #[case] smallest: &str,
    #[case] eval: fn(&Term, &mut Meter) -> Outcome,
) {
    let found = counterexample(run(Tampered(eval)));
    assert_eq!(
        (found.theorem(), found.term().to_string().as_str()),
        (theorem, smallest)
    );
    assert_eq!(
        found.to_string().contains("no product"),
        theorem == Theorem::NoCrash
    );
}

#[test]
fn an_evaluator_that_decides_nothing_does_not_pass() {
    let result = run(from_fn(profile(), |_| Err(Limit::Other.into())));
    assert!(
        matches!(result, Err(CheckError::Unchecked(reason)) if reason.contains("no case was conclusive"))
    );
}

#[test]
fn a_saved_counterexample_is_tried_first_until_it_is_mended() {
    let folder = TempDir::new().unwrap();
    let wrong = || {
        from_fn(profile(), |term| {
            if multiplies(term) {
                Ok(Term::int(9))
            } else {
                right(term)
            }
        })
    };
    let first = counterexample(
        Check::new(wrong())
            .seed(1)
            .cases(300)
            .save(folder.path())
            .run(),
    );
    // The one generated case does not multiply, so only the saved file can fail.
    let second = counterexample(Check::new(wrong()).cases(1).save(folder.path()).run());
    assert!(first.file().is_some_and(|file| file.exists()) && first.file() == second.file());
    Check::new(from_fn(profile(), right))
        .cases(1)
        .save(folder.path())
        .assert();
}

#[test]
fn an_endless_loop_is_reported_with_its_term() {
    let hangs = from_fn(profile(), |term| {
        while multiplies(term) {
            std::thread::park();
        }
        right(term)
    });
    let folder = TempDir::new().unwrap();
    let found = counterexample(
        Check::new(hangs)
            .seed(1)
            .timeout(Duration::from_secs(2))
            .cases(300)
            .save(folder.path())
            .run(),
    );
    assert!(multiplies(found.term()) && found.to_string().contains("timed out"));
}

#[test]
fn a_stack_overflow_names_its_term() {
    fn descend(endless: bool) -> [u8; 4_096] {
        std::hint::black_box(if endless {
            descend(endless)
        } else {
            [0; 4_096]
        })
    }
    // An overflow ends the process, so this test runs itself in another.
    if std::env::var_os("OVERFLOW").is_some() {
        run(from_fn(profile(), |term| {
            right(term).inspect(|_| assert_eq!(descend(multiplies(term))[0], 0))
        }))
        .unwrap();
    }
    let child = Command::new(std::env::current_exe().unwrap())
        .args(["a_stack_overflow_names_its_term", "--exact"])
        .env("OVERFLOW", "1")
        .output()
        .unwrap();
    let last_words = String::from_utf8_lossy(&child.stderr);
    assert!(
        !child.status.success() && last_words.contains("on the term") && last_words.contains('*'),
        "{last_words}"
    );
}

#[test]
fn a_failure_that_does_not_recur_is_reported_as_such() {
    static CALLS: AtomicU32 = AtomicU32::new(0);
    let once = from_fn(profile(), |term| {
        if CALLS.fetch_add(1, Relaxed) == 20 {
            Ok(Term::int(-77))
        } else {
            right(term)
        }
    });
    assert!(
        counterexample(run(once))
            .to_string()
            .contains("did not recur")
    );
}

/// A machine whose state is a term, and that takes so many of the oracle's steps at a time.
struct Strides(u32);

impl Machine for Strides {
    type State = Term;

    fn profile(&self) -> Profile {
        profile()
    }

    fn load(&self, term: &Term) -> Term {
        term.clone()
    }

    fn step(&self, term: &mut Term) -> Result<Option<Rule>, Halt> {
        let next = |term: &Term| Stepper::new(Strategy::Cbv, 64).step(term, &mut Meter::new(1));
        if next(term)?.is_none() {
            return Ok(None);
        }
        for _ in 0..self.0 {
            *term = next(term)?.map_or_else(|| term.clone(), |(_, next)| next);
        }
        Ok(Some(Rule::silent("stride")))
    }

    fn decode(&self, term: &Term) -> Term {
        term.clone()
    }
}

#[test]
fn a_machine_is_watched_at_every_step() {
    assert!(run(Strides(1)).unwrap().held(Theorem::Simulation) > 50);
    let found = counterexample(run(Strides(2)));
    assert_eq!(
        (found.theorem(), found.term().size()),
        (Theorem::Simulation, 5)
    );
    assert!(
        found
            .to_string()
            .contains("leaves the oracle's path at transition 1"),
        "{found}"
    );
}

#[test]
fn a_machine_that_never_gets_anywhere_is_stopped_and_shrunk() {
    let found = counterexample(run(Strides(0)));
    assert!(
        found.term().size() == 3 && found.to_string().contains("timed out"),
        "{found}"
    );
}

#[test]
fn quickcheck_shrinks_to_a_closed_term() {
    use quickcheck::{Arbitrary, Gen};
    let mut source = Gen::from_size_and_seed(100, 1);
    let mut failing = (0..200)
        .map(|_| <ClosedTerm as Arbitrary>::arbitrary(&mut source))
        .find(|term| multiplies(&term.0))
        .unwrap();
    while let Some(smaller) = failing
        .shrink()
        .inspect(|term| assert!(term.0.is_closed()))
        .find(|term| multiplies(&term.0))
    {
        failing = smaller;
    }
    assert_eq!(failing.0.to_string(), "0 * 0");
}

#[test]
fn arbitrary_takes_only_the_bytes_that_it_needs() {
    let bytes: Vec<u8> = (0..5_000_u32)
        .map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8)
        .collect();
    let mut source = Unstructured::new(&bytes);
    let [first, second] = [(); 2].map(|()| ClosedTerm::arbitrary(&mut source).unwrap());
    assert!(first.0.is_closed() && second.0.is_closed() && first != second && !source.is_empty());
}

/// Wrong wherever it subtracts or multiplies, as far as `faulty` has those.
fn misreading(faulty: &'static [Op]) -> impl Evaluator {
    fn misread(term: &Term, faulty: &[Op]) -> Term {
        let term = term.map_parts(|part, _| misread(part, faulty));
        match term.node() {
            Node::Prim(op, a, b) if faulty.contains(op) => {
                Term::prim(Op::Add, a.clone(), b.clone())
            }
            _ => term,
        }
    }
    from_fn(profile(), move |term| right(&misread(term, faulty)))
}

#[test]
fn a_check_keeps_going_and_bears_what_is_known() {
    let folder = TempDir::new().unwrap();
    let check = |faulty| {
        let check = Check::new(misreading(faulty)).seed(1).cases(300);
        check.shrink_time(Duration::MAX).save(folder.path())
    };
    let first = counterexample(check(&[Op::Sub, Op::Mul]).keep_going().run());
    let [second] = first.others() else {
        panic!("{first}");
    };
    assert_ne!(multiplies(first.term()), multiplies(second.term()));
    let summary = check(&[Op::Sub, Op::Mul]).known(folder.path()).run();
    assert!(summary.unwrap().known() > 10);
    let summary = check(&[Op::Sub]).known(folder.path()).run().unwrap();
    assert!(summary.to_string().contains("no longer fails"), "{summary}");
    let only_first = check(&[Op::Sub, Op::Mul]).known(first.file().unwrap());
    assert_eq!(counterexample(only_first.run()).term(), second.term());
}

#[test]
fn a_slow_evaluator_is_not_blamed() {
    let slow = from_fn(profile(), |term| {
        while term.size() > 100 {
            std::thread::park();
        }
        right(term)
    });
    let folder = TempDir::new().unwrap();
    let check = Check::new(slow).seed(1).cases(300).save(folder.path());
    let summary = check.timeout(Duration::from_millis(500)).run().unwrap();
    assert!(summary.to_string().contains("slow: "), "{summary}");
}

#[test]
fn saved_files_that_are_skipped_or_unreadable_are_named() {
    let folder = TempDir::new().unwrap();
    let write = |name, text| std::fs::write(folder.path().join(name), text).unwrap();
    let run = |faulty| {
        Check::new(misreading(faulty))
            .cases(1)
            .save(folder.path())
            .run()
    };
    write("pair.lam", "(0, 0)");
    write("renamed.lam", "-- evaluator: former\n0");
    let summary = run(&[]).unwrap().to_string();
    assert!(summary.contains("pair.lam") && summary.contains("renamed.lam"));
    write("bad.lam", "(");
    write("minus.lam", "0 - 1");
    assert!(matches!(run(&[]), Err(CheckError::Unchecked(why)) if why.contains("bad.lam")));
    assert_eq!(counterexample(run(&[Op::Sub])).term().to_string(), "0 - 1");
}

#[test]
fn claims_that_make_no_sense_are_refused() {
    let result = run(from_fn(profile().features(Features::ASSIGN), right));
    assert!(matches!(result, Err(CheckError::Unchecked(why)) if why.contains("needs unit")));
}
