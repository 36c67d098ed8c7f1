//! How many runs it takes to get past terms that end the interpreter.

use rstest::rstest;

use super::{BATCHED, Edits, check, scripted};

/// It fails at the first product, unless that line begins with `try`. It counts its runs.
const NO_PRODUCTS: &str = r#"echo >> runs
    sed '/^try /!{/\*/,$d}; s/^try .*\*.*/1 1/; s/^try //' "$1" | lamcheck eval - 2>/dev/null
    if grep -v '^try ' "$1" | grep -q '\*'; then echo '-- stuck' >&2; exit 1; fi"#;
/// It runs nothing if there is a product anywhere, and says where.
const PARSES_NO_PRODUCTS: &str = r#"echo >> runs
    line=$(grep -n '\*' "$1" | head -n 1 | cut -d: -f1)
    if [ -n "$line" ]; then echo "-- stuck, at line $line" >&2; exit 1; fi
    lamcheck eval "$1""#;

fn guarded(guard: &str) -> String {
    format!("batch = 64\nguard = '{guard}'")
}

/// The counterexample, and the runs that it took.
fn hunt(script: &str, edits: Edits, flags: &[&str]) -> (serde_json::Value, usize) {
    let folder = scripted(script, &[BATCHED, edits].concat());
    let report = check(&folder, &[flags, &["--features", "all"]].concat())
        .exits(1)
        .json();
    (
        report["counterexamples"][0].clone(),
        folder.read("runs").len(),
    )
}

#[rstest]
#[case::at_run_time(NO_PRODUCTS)]
#[case::in_the_parser(PARSES_NO_PRODUCTS)]
fn an_error_that_ends_the_run_is_shrunk_in_few(#[case] script: &str) {
    let (found, runs) = hunt(script, &[], &["--cases", "500"]);
    assert_eq!(found["term"], "0 * 0");
    assert!(runs <= 25, "{runs}");
}

#[test]
fn a_guard_saves_runs_and_the_program_is_shown_without_it() {
    let flags = ["--cases", "400", "--keep-going"];
    let (plain, unguarded_runs) = hunt(NO_PRODUCTS, &[], &flags);
    let (found, runs) = hunt(
        NO_PRODUCTS,
        &[("batch = 64", &guarded("try {lines}"))],
        &flags,
    );
    assert_eq!(found["program"], "(0 * 0)\n");
    assert_eq!(found["failures"], plain["failures"]);
    assert!(3 * runs < unguarded_runs, "{runs} {unguarded_runs}");
}

#[test]
fn a_guard_that_the_interpreter_cannot_run_changes_no_verdict() {
    let flags = ["--cases", "200", "--keep-going"];
    let (plain, _) = hunt(NO_PRODUCTS, &[], &flags);
    let (found, _) = hunt(
        NO_PRODUCTS,
        &[("batch = 64", &guarded(")) {lines}"))],
        &flags,
    );
    assert_eq!(
        (&found["term"], &found["failures"]),
        (&plain["term"], &plain["failures"])
    );
}
