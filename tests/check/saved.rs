//! Saving counterexamples, and `replay` and `shrink` on what was saved.

use pretty_assertions::assert_eq;

use super::*;

#[test]
fn a_counterexample_is_shrunk_saved_and_replayed() {
    let folder = Folder::new();
    let found =
        report(&folder, &format!("check --impl {SCOPE} --seed 1"), 1)["counterexamples"][0].take();
    assert_eq!(
        (&found["term"], &found["size"], &found["expected"]),
        (&json!(r"let x = 0 in \y. x"), &json!(4), &json!(r"\y. 0"))
    );
    assert_eq!(
        found["tree"],
        json!(["let", "x", ["int", 0], ["lam", "y", ["var", "x"]]])
    );
    let file = found["file"].as_str().unwrap();
    assert!(
        found["replay"]
            .as_str()
            .unwrap()
            .ends_with(&format!(" replay {file}"))
    );

    let again = report(&folder, &format!("replay {file}"), 1)["counterexamples"][0].take();
    for field in ["evaluator", "theorem", "term", "expected", "actual", "file"] {
        assert_eq!(again[field], found[field]);
    }
    folder.run(&["replay", file, "--impl", "env"]).exits(0);
}

#[test]
fn a_different_file_is_never_overwritten_and_the_same_is_saved_once() {
    let (folder, line) = (Folder::new(), format!("check --impl {SCOPE} --seed 1"));
    let file = || {
        report(&folder, &line, 1)["counterexamples"][0]["file"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let first = file();
    assert_eq!(file(), first);
    folder.write(&first, "my notes");
    assert!(file() != first && folder.read(&first) == "my notes");
    assert_eq!(
        std::fs::read_dir(folder.path().join("counterexamples"))
            .unwrap()
            .count(),
        2
    );
}

#[test]
fn a_counterexample_that_cannot_be_saved_is_still_shown() {
    let folder = Folder::new();
    folder.write("taken", "");
    let output = folder
        .run(&["check", "--impl", SCOPE, "--save", "taken"])
        .exits(1);
    assert!(output.stderr.contains("cannot save") && output.stdout.contains("FAILED"));
}

#[test]
fn the_saved_counterexamples_still_fail_their_mutants_and_no_real_evaluator() {
    let (folder, saved) = (
        Folder::new(),
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/counterexamples"),
    );
    let replayed = folder
        .run(&["replay", saved, "--format", "json"])
        .exits(1)
        .json();
    assert_eq!(
        replayed["counterexamples"].as_array().unwrap().len(),
        std::fs::read_dir(saved).unwrap().count()
    );
    for found in replayed["counterexamples"].as_array().unwrap() {
        let text = std::fs::read_to_string(found["file"].as_str().unwrap()).unwrap();
        assert!(
            text.contains(&format!(
                "-- theorem: {}",
                found["theorem"].as_str().unwrap()
            )),
            "{text}"
        );
    }
    folder.run(&["check", saved]).exits(0);
}

#[test]
fn replay_never_takes_a_users_evaluator_for_ours() {
    let folder = Folder::new();
    folder.write("theirs.lam", "-- evaluator: secd\n-- origin: outside\n0\n");
    assert!(
        folder
            .run(&["replay", "theirs.lam"])
            .exits(2)
            .stderr
            .contains("--cmd")
    );
}

#[test]
fn shrink_takes_a_term_or_a_fuzzers_artefact() {
    let folder = Folder::new();
    folder.write(
        "big.lam",
        r"let a = 1 + 2 in (\f. (f 3, 4)) (\b. \c. a + b)",
    );
    folder.write(
        "crash-1f3a",
        (0..400_u32)
            .map(|n| (n * n + 7 * n) as u8)
            .collect::<Vec<_>>(),
    );
    assert_eq!(
        report(&folder, &format!("shrink big.lam --impl {SCOPE}"), 1)["counterexamples"][0]["size"],
        4
    );
    assert_eq!(
        report(&folder, "shrink crash-1f3a --impl mutant/gives-up", 1)["counterexamples"][0]["size"],
        1
    );
    assert!(
        folder
            .run(&words("shrink big.lam --impl env"))
            .exits(0)
            .stderr
            .contains("nothing to shrink")
    );
}
