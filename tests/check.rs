//! `check`, `list` and `mutants`, through the command line.

mod common;
#[path = "check/generate.rs"]
mod generate;
#[path = "check/saved.rs"]
mod saved;

use common::Folder;
use pretty_assertions::assert_eq;
use rstest::rstest;
use serde_json::{Value, json};

const SCOPE: &str = "mutant/dynamic-scope";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn report(folder: &Folder, line: &str, code: i32) -> Value {
    let mut report = folder
        .run(&words(&format!("{line} --format json")))
        .exits(code)
        .json();
    report["seconds"].take();
    report
}

#[test]
fn a_plain_run_tests_every_evaluator_theorem_law_and_transition() {
    let report = report(&Folder::new(), "check --seed 1 --cases 500", 0);
    let results = report["results"].as_array().unwrap();
    assert_eq!(results.len(), lamcheck_impls::evaluators().len());
    for theorem in results[0]["held"].as_object().unwrap().keys() {
        assert!(
            results.iter().any(|result| result["held"][theorem] != 0),
            "{theorem}"
        );
    }
    for result in results {
        assert!(result["cases"] == 500 && result["inconclusive"].as_u64() < Some(50));
        assert!(
            result["transitions"]
                .as_object()
                .unwrap()
                .values()
                .all(|fired| *fired != 0),
            "{result}"
        );
    }
    for name in words("env fuel secd kam named-env flat cek secd-tail fast lazy-kam") {
        let result = results.iter().find(|result| result["evaluator"] == name);
        assert!(result.unwrap()["held"]["decoding"] != 0, "{name}");
    }
    let laws = report["laws"].as_array().unwrap();
    assert!(!laws.is_empty() && laws.iter().all(|law| law["held"] != 0));
}

#[test]
fn an_explanation_fits_one_screen_and_follows_no_color() {
    let (folder, line) = (
        Folder::new(),
        words("check --impl mutant/operands-swapped --seed 1"),
    );
    let text = folder.run(&line).exits(1).stdout;
    for part in [
        "expected",
        "actual",
        "The oracle's steps",
        "leaves the oracle's path",
        "replay",
    ] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    assert!(
        text.lines().count() <= 32 && !text.contains('\x1b'),
        "{text}"
    );
    let colours = |no_color| {
        common::Output::of(
            folder
                .command(&line)
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", no_color),
        )
        .stdout
        .contains('\x1b')
    };
    assert!(colours("") && !colours("1"));
}

#[rstest]
#[case("check --impl env --impl kam --impl mutant/recursive-let --seed 5 --cases 2000")]
#[case("check --impl mutant/operands-swapped --seed 5 --cases 60 --keep-going")]
fn the_number_of_workers_changes_nothing(#[case] line: &str) {
    let folder = Folder::new();
    assert_eq!(
        report(&folder, &format!("{line} --jobs 1"), 1),
        report(&folder, &format!("{line} --jobs 5"), 1)
    );
}

#[test]
fn failures_that_shrink_to_one_term_are_one_finding() {
    let report = report(
        &Folder::new(),
        "check --impl mutant/gives-up --seed 1 --cases 40 --keep-going",
        1,
    );
    let found = report["counterexamples"].as_array().unwrap();
    let terms: std::collections::HashSet<_> =
        found.iter().map(|found| found["term"].as_str()).collect();
    assert!(
        terms.len() == found.len()
            && found.len() < 10
            && report["results"][0]["failures"].as_u64() > Some(30)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_term_that_is_too_large_for_the_memory_is_refused() {
    let folder = Folder::new();
    let doubled = (0..21).map(|n| format!("a{} = (a{n}, a{n})\n", n + 1));
    folder.write(
        "big.lam",
        format!("a0 = 0\n{}fst (1, a21)", String::from_iter(doubled)),
    );
    let mut capped = std::process::Command::new("sh");
    capped.args(["-c", r#"ulimit -v 2000000; exec "$0" eval big.lam"#]);
    capped
        .arg(env!("CARGO_BIN_EXE_lamcheck"))
        .current_dir(folder.path());
    let refusal = common::Output::of(&mut capped).exits(2).stderr;
    assert!(
        refusal.contains("of 4,194,306 nodes") && refusal.contains("capped at 1953 MiB"),
        "{refusal}"
    );
}

#[rstest]
#[case::syntax("(1 +\n  )", "bad.lam:2:3")]
#[case::unbound(r"\x. y", "bad.lam:1:5")]
#[case::empty("-- nothing", "no term")]
#[case::inconclusive(r"(\x. x x) (\x. x x)", "no case was conclusive")]
fn a_file_that_cannot_be_checked_is_an_error(#[case] text: &str, #[case] message: &str) {
    let folder = Folder::new();
    folder.write("bad.lam", text);
    let stderr = folder
        .run(&words("check bad.lam --impl env"))
        .exits(2)
        .stderr;
    assert!(stderr.contains(message), "{stderr}");
}

#[rstest]
#[case("check --impl nothing")]
#[case("check --features float")]
#[case("check --cases 0")]
#[case("check --jobs 0")]
#[case("check --time soon")]
#[case("check --shard 0/2")]
#[case("check --shard 3/2")]
#[case("check --exhaustive 99")]
#[case("check --impl env --strategy cbn")]
#[case("check missing.lam")]
#[case("mutants nothing")]
fn bad_usage_is_exit_2(#[case] line: &str) {
    let output = Folder::new().run(&words(line)).exits(2);
    assert!(output.stderr.contains("error") && output.stdout.is_empty());
}

#[test]
fn stats_and_list_name_what_they_should() {
    let folder = Folder::new();
    let stats = folder
        .run(&words("check --impl secd --seed 1 --cases 100 --stats"))
        .exits(0)
        .stdout;
    assert!(
        [
            "sizes",
            "betas",
            "outcomes",
            "duplicates",
            "unused binders",
            "APPLY"
        ]
        .iter()
        .all(|part| stats.contains(part)),
        "{stats}"
    );
    let list = folder.run(&["list"]).exits(0).stdout;
    assert!(
        ["lazy-kam", "no-crash", "confluence", "lua", SCOPE]
            .iter()
            .all(|name| list.contains(name))
    );
}

#[test]
fn mutants_fails_if_one_survives() {
    let folder = Folder::new();
    assert!(
        folder
            .run(&words("mutants dynamic-scope --seeds 2"))
            .exits(0)
            .stdout
            .contains("2/2")
    );
    assert!(
        folder
            .run(&words("mutants dynamic-scope --seeds 2 --cases 1"))
            .exits(1)
            .stdout
            .contains("0/2")
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_report_so_far_and_keeps_what_was_found() {
    let folder = Folder::new();
    let mut command =
        folder.command(&["check", "--impl", "env", "--impl", SCOPE, "--time", "100s"]);
    let child = command
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    while !folder.path().join("counterexamples").exists() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    // Two signals at once are one request, as when `timeout` sends them.
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {0}; kill -TERM {0}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.code() == Some(1)
            && text.contains("Interrupted")
            && text.contains("counterexamples/"),
        "{text}"
    );
}

#[test]
fn stats_name_each_kind_of_term() {
    let args = [
        "check", "--impl", "env", "--cases", "300", "--seed", "1", "--stats",
    ];
    let shown = Folder::new().run(&args).exits(0).stdout;
    let (_, rest) = shown.split_once("  kinds ").unwrap();
    let (shares, _) = rest.split_once("outcomes").unwrap();
    let kinds = Vec::from_iter(shares.split_whitespace().step_by(2));
    assert_eq!(
        kinds,
        [
            "dense", "extreme", "planted", "program", "small", "typed", "untyped"
        ]
    );
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.write("saved/bad.lam", "(");
    // The first release wrote such a line end into a comment.
    let heading = "-- lamcheck counterexample, format 1\n-- actual: a\u{2028}(";
    let evaluator = format!("-- evaluator: {SCOPE}");
    folder.write(
        "saved/old.lam",
        format!("{heading}\n{evaluator}\nlet x = 0 in \\y. x"),
    );
    let output = folder.run(&words("replay saved")).exits(1);
    assert!(output.stderr.contains("bad.lam") && output.stdout.starts_with("1 case in"));
    let output = folder.run(&words("check saved --impl env")).exits(2);
    assert!(output.stderr.contains("bad.lam") && output.stdout.contains(" ok\n"));
}

#[test]
fn the_time_cuts_off_the_oracle() {
    let folder = Folder::new();
    folder.write("long.lam", r"(mu f. \n. f (n + 1)) 0");
    let line = "check long.lam --impl env --fuel 1000000000000 --time 10ms";
    let stderr = folder.run(&words(line)).exits(2).stderr;
    assert!(stderr.contains("before its first answer"), "{stderr}");
}

#[test]
fn a_wide_term_is_judged_without_its_states_or_says_why_it_is_not_sent() {
    let folder = Folder::new();
    folder.write("wide.lam", "{ let x = 0; x := x + 1; x }\n\\x. { x := 1 }");
    let result = report(&folder, "check wide.lam --impl cesk", 0)["results"][0].take();
    assert!(result["held"]["soundness"] == 1 && result["held"]["simulation"] == 0);
    assert!(
        result["notes"][0]
            .as_str()
            .unwrap()
            .contains("holds a function")
    );
    assert_eq!(result["rules"]["assign"], 1);
    let core = report(&folder, "check --impl cesk --features int --cases 5", 0);
    assert!(core["results"][0]["rules"]["assign"].is_null());
}
