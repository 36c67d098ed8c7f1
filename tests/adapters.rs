//! `--adapter`, with `lamcheck eval` as the interpreter, and shell scripts that spoil it.
//! `ci/outside` runs the shipped adapters against the real programs.

#![cfg(unix)]

#[path = "adapters/batches.rs"]
mod batches;
mod common;
#[path = "adapters/files.rs"]
mod files;
#[path = "adapters/hints.rs"]
mod hints;
#[path = "adapters/programs.rs"]
mod programs;

use std::path::Path;

use common::{Folder, Output};
use rstest::rstest;

const STARTER: &str = include_str!("../starters/adapter.toml");
const COMMAND: &str = r#"command = ["lamcheck", "eval", "{file}"]"#;

/// Changes to the starter adapter, each a text and its replacement.
type Edits<'a> = &'a [(&'a str, &'a str)];

const BATCHED: Edits = &[
    ("batch = 1", "batch = 64"),
    ("errors = true ", "errors = false"),
];
/// Runs `interpreter.sh` instead.
const SCRIPTED: (&str, &str) = (
    COMMAND,
    r#"command = ["sh", "{folder}/interpreter.sh", "{file}"]"#,
);

/// A folder with the starter adapter, changed.
fn adapted(edits: Edits) -> Folder {
    let text = edits.iter().fold(STARTER.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    });
    let folder = Folder::new();
    folder.write("mine/adapter.toml", text);
    folder
}

fn scripted(script: &str, edits: Edits) -> Folder {
    let folder = adapted(&[edits, &[SCRIPTED]].concat());
    folder.write("mine/interpreter.sh", script);
    folder
}

fn check(folder: &Folder, more: &[&str]) -> Output {
    let usual = [
        "check",
        "--adapter",
        "mine/adapter.toml",
        "--seed",
        "1",
        "--jobs",
        "1",
    ];
    lamcheck(folder, &[&usual, &["--format", "json"][..], more].concat())
}

/// Runs it where the interpreter can find it too.
fn lamcheck(folder: &Folder, arguments: &[&str]) -> Output {
    let mut command = folder.command(arguments);
    let ours = Path::new(env!("CARGO_BIN_EXE_lamcheck")).parent().unwrap();
    let path = format!("{}:{}", ours.display(), std::env::var("PATH").unwrap());
    Output::of(command.env("PATH", path))
}

fn check_terms(folder: &Folder, terms: &str) -> Output {
    folder.write("terms.lam", terms);
    check(folder, &["terms.lam", "--timeout", "500ms"])
}

#[track_caller]
fn assert_mentions(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[rstest]
#[case::a_file(COMMAND)]
#[case::standard_input(r#"command = ["lamcheck", "eval", "-"]"#)]
#[case::an_argument(r#"command = ["lamcheck", "eval", "-e", "{script}"]"#)]
#[case::a_fallback("command = ['./missing', 'eval', '-']\nfallbacks = ['lamcheck']")]
fn a_correct_interpreter_passes_a_term_at_a_time(#[case] command: &str) {
    let terms = "(\\x. \\y. x) (-3)\n1 2\ncase inr () of inl x -> 0 | inr y -> (y, 1 < 2)";
    let report = check_terms(&adapted(&[(COMMAND, command)]), terms)
        .exits(0)
        .json();
    assert_eq!(
        (&report["cases"], &report["inconclusive"]),
        (&3.into(), &0.into())
    );
}

#[test]
fn a_correct_interpreter_passes_in_batches() {
    let folder = scripted(r#"echo >> runs; lamcheck eval "$1""#, BATCHED);
    check(&folder, &["--cases", "1000"]).exits(0);
    assert!(folder.read("runs").len() < 100);
}

#[test]
fn a_wrong_interpreter_is_caught() {
    let edits = [BATCHED, &[("(fst {pair})", "(snd {pair})")]].concat();
    let report = check(&adapted(&edits), &["--cases", "2000"])
        .exits(1)
        .json();
    assert_eq!(report["counterexamples"][0]["theorem"], "soundness");
    assert!(report["counterexamples"][0]["size"].as_u64().unwrap() <= 4);
}

/// The interpreter goes wrong at the term 13, and its earlier answers may be lost with it.
#[rstest]
#[case::crash("echo oops >&2; exit 3", "cat", "exited with code 3")]
#[case::crash_with_a_buffer("exit 3", "cat > kept; grep -q 13 \"$1\" || cat kept", "code 3")]
#[case::signal("kill -s KILL $$", "cat", "SIGKILL")]
#[case::hang("sleep 600", "cat", "timed out")]
#[case::chatter_for_ever("yes ''", "cat", "timed out")]
fn only_the_guilty_term_of_a_batch_is_blamed(
    #[case] fault: &str,
    #[case] filter: &str,
    #[case] sign: &str,
) {
    let script = format!(
        r#"sed '/^13$/,$d' "$1" | {{ {filter}; }}; if grep -q '^13$' "$1"; then {fault}; fi"#
    );
    let terms: String = (5..20).map(|n| format!("{n}\n")).collect();
    let output = check_terms(&scripted(&script, BATCHED), &terms).exits(1);
    assert_eq!(output.json()["counterexamples"][0]["term"], "13");
    assert_mentions(&output.stdout, sign);
}

#[test]
fn an_answer_on_another_stream_shifts_no_other() {
    let script = r#"lamcheck eval "$1" | while read -r line; do
        case $line in --*) echo "$line" >&2 ;; *) echo "$line" ;; esac
    done"#;
    check_terms(&scripted(script, &BATCHED[..1]), "1\n2 2\n3\n4 4\n5").exits(0);
}

#[test]
fn names_are_changed_without_changing_what_shadows_what() {
    let script = r#"cat "$1" > seen; lamcheck eval "$1""#;
    let folder = scripted(script, &[(r#""let", "rec","#, r#""let", "class","#)]);
    check_terms(&folder, r"\v0. \class. \class. (v0, class)").exits(0);
    assert_eq!(folder.read("seen"), "(\\v0. (\\v1. (\\v1. (v0, v1))))\n");
    check_terms(&folder, r"\x'. \x_. \X. \é. \x. x' x_ X é x").exits(0);
    assert!(!folder.read("seen").contains(['\'', '_', 'X', 'é']));
}

#[rstest]
#[case::opaque("echo 'v = {<closure 7>; #t}'", r"(\x. x, true)", 0)]
#[case::opaque_for_a_number("echo 'v = <closure 7>'", "7", 1)]
#[case::banner("printf 'Welcome\\r\\nv = 7'", "7", 0)]
#[case::stuck_code("exit 70", "1 2", 0)]
#[case::other_code("exit 71", "1 2", 1)]
#[case::limit("echo '-- stuck'; echo Overflow >&2; exit 1", "7", 2)]
#[case::silence("true", "7", 2)]
#[case::two_values("echo 'v = 7'; echo 'v = 7'", "7", 2)]
#[case::unreadable("echo 'v = 7)'", "7", 1)]
fn output_is_read_as_the_adapter_says(#[case] script: &str, #[case] term: &str, #[case] code: i32) {
    let output = r"value = '^v = (.*)'
        function = '<closure \d+>'
        replace = [['#t', 'true'], ['\{(.*);(.*)\}', '($1,$2)']]
        stuck_codes = [70]
        limit = 'Overflow'";
    let script =
        format!(r#"if grep -qx '(.x. x)' "$1"; then echo 'v = <closure 1>'; else {script}; fi"#);
    check_terms(&scripted(&script, &[("value = '.+'", output)]), term).exits(code);
}

#[rstest]
#[case::a_stub("exit 127", 0)]
#[case::a_broken_interpreter("exit 1", 2)]
fn only_a_missing_program_gives_way_to_a_fallback(#[case] script: &str, #[case] code: i32) {
    // `sh eval FILE` runs the script named `eval`.
    let command = "command = ['sh', 'eval', '{file}']\nfallbacks = ['./missing', 'lamcheck']";
    let folder = adapted(&[(COMMAND, command)]);
    folder.write("eval", script);
    check_terms(&folder, "1 + 2").exits(code);
}

#[test]
fn a_batch_too_long_for_a_command_line_is_split() {
    let command = "command = ['lamcheck', 'eval', '-e', '{script}']";
    let each = format!("each = '{{term}} -- {}'", "x".repeat(100_000));
    let edits = [
        BATCHED[0],
        (COMMAND, command),
        (r#"each = "{term}""#, &each),
    ];
    let report = check_terms(&adapted(&edits), "1\n2\n3").exits(0).json();
    assert_eq!(report["inconclusive"], 0);
}

#[rstest]
#[case::an_argument("'lamcheck', ", 200_000)]
#[case::as_windows_reports_it("", 5_000)]
#[cfg(target_os = "linux")]
fn a_command_that_is_always_too_long_is_an_error(#[case] program: &str, #[case] length: usize) {
    let command = format!("command = [{program}'./{}']", "x".repeat(length));
    let output = check_terms(&adapted(&[(COMMAND, &command)]), "1").exits(2);
    assert_mentions(&output.stderr, "its command is too long");
}

#[test]
fn a_construct_without_a_template_is_never_written() {
    let folder = adapted(&[("\nunit =", "\n#")]);
    assert_eq!(
        check_terms(&folder, "1\n()").exits(0).json()["inconclusive"],
        1
    );
}

#[rstest]
#[case::a_crash("echo 'Error: cannot find module' >&2; exit 1")]
#[case::an_error("echo 'Error: cannot find module'")]
#[case::an_error_on_the_other_stream("echo 'Error: cannot find module' >&2; exit 0")]
#[case::words_that_could_be_a_term("echo 'cannot find module'")]
fn an_interpreter_that_cannot_run_at_all_is_no_counterexample(#[case] script: &str) {
    let folder = scripted(script, &[("'^-- stuck'", "'^Error'")]);
    assert_mentions(
        &check_terms(&folder, "1").exits(2).stderr,
        "cannot find module",
    );
    assert!(!folder.path().join("counterexamples").exists());
}

#[rstest]
#[case("0 - {complement} - 1", 0)]
#[case("0 - {magnitude}", 1)]
fn the_least_integer_can_be_written_without_a_sign(#[case] negative: &str, #[case] code: i32) {
    let edits = [
        ("-{magnitude}", negative),
        ("int_bits = 32", "int_bits = 64"),
    ];
    check_terms(&adapted(&edits), "-9223372036854775808").exits(code);
}

#[test]
fn a_value_may_take_several_lines() {
    let script = r#"lamcheck eval "$1" | sed 's/^/= /' | tr , '\n' | sed 's/^ /,/'"#;
    let edits = [
        BATCHED[0],
        ("value = '.+'", "value = '^= (.*)'\nmore = '^,'"),
    ];
    let report = check_terms(&scripted(script, &edits), "(1, (2, 3))\n4\n(5, 6)");
    assert_eq!(report.exits(0).json()["inconclusive"], 0);
}

/// The build turns `+` into the operator that is given.
#[rstest]
#[case::as_the_file("+", "lamcheck eval {file}", 0)]
#[case::by_its_own_name("+", "lamcheck eval {built}", 0)]
#[case::miscompiled("-", "lamcheck eval {file}", 1)]
fn a_build_step_comes_before_the_command(#[case] plus: &str, #[case] run: &str, #[case] code: i32) {
    let folder = adapted(&[(COMMAND, "command = ['./missing']")]);
    folder.write(
        "build.sh",
        format!(r#"echo compiling; tr + {plus} < "$1" > "$2""#),
    );
    folder.write("terms.lam", "1 + 2");
    let flags = [
        "terms.lam",
        "--build",
        "sh build.sh {file} {built}",
        "--run",
        run,
    ];
    let report = check(&folder, &flags).exits(code).json();
    assert_eq!(report["results"][0]["evaluator"], "my-interpreter/build");
    if code == 1 {
        let replay = report["counterexamples"][0]["replay"].as_str().unwrap();
        let words = shlex::split(replay).unwrap();
        lamcheck(
            &folder,
            &Vec::from_iter(words[1..].iter().map(String::as_str)),
        )
        .exits(1);
    }
}

#[rstest]
#[case("exit 3", "the build exited with code 3")]
#[case("sleep 600", "timed out")]
fn a_build_that_fails_on_one_term_is_a_counterexample(#[case] fault: &str, #[case] sign: &str) {
    let folder = adapted(&[]);
    folder.write(
        "build.sh",
        format!(r#"if grep -qx 13 "$1"; then {fault}; fi; cp "$1" "$2""#),
    );
    folder.write("terms.lam", "13");
    let flags = [
        "terms.lam",
        "--build",
        "sh build.sh {file} {built}",
        "--build-timeout",
        "1s",
    ];
    assert_mentions(&check(&folder, &flags).exits(1).stdout, sign);
}

/// An interpreter that does this where a script has `fst`.
fn without_pairs(fault: &str, edits: Edits) -> Folder {
    let script = format!(r#"if grep -q fst "$1"; then {fault}; else lamcheck eval "$1"; fi"#);
    scripted(&script, &[BATCHED, edits].concat())
}

const REJECTS: &str = "echo 'syntax error' >&2; exit 65";

#[test]
fn a_feature_that_is_rejected_outright_is_missing() {
    let folder = without_pairs(REJECTS, &[]);
    let report = check(&folder, &["--cases", "100"]).exits(0).json();
    assert_eq!(report["results"][0]["missing"], "pair");
    assert_mentions(
        report["results"][0]["rejections"][0]["program"]
            .as_str()
            .unwrap(),
        "(fst ",
    );
    let flags = ["check", "--adapter", "mine/adapter.toml", "--cases", "20"];
    let summary = lamcheck(&folder, &flags).exits(0).stdout;
    assert_mentions(&summary, "on pair it said: syntax error");
    assert_mentions(&summary, "--features int,bool,unit,let,sum,rec");
}

#[rstest]
#[case::a_wrong_value(r#"sed s/fst/snd/g "$1" | lamcheck eval -"#, &[], &[])]
#[case::a_signal("kill -s KILL $$", &[], &[])]
#[case::asked_for_by_a_flag(REJECTS, &[], &["--features", "pair"])]
#[case::asked_for_by_the_file(REJECTS, &[("typed = false", "features = ['all']")], &[])]
#[case::asked_for_by_format_1(REJECTS, &[("format = 2", "format = 1")], &[])]
fn nothing_else_is_excused(#[case] fault: &str, #[case] edits: Edits, #[case] flags: &[&str]) {
    let flags = [&["--cases", "2000"], flags].concat();
    let report = check(&without_pairs(fault, edits), &flags).exits(1).json();
    assert!(report["results"][0]["missing"].is_null());
}
