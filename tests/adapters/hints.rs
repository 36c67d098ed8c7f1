//! What lamcheck says when the adapter, or the command line, may be at fault.

use serde_json::json;

use super::*;

fn hints(folder: &Folder, term: &str) -> serde_json::Value {
    check_terms(folder, term).exits(1).json()["counterexamples"][0]["hints"].clone()
}

/// Refuses a `let x` inside another.
const NO_SHADOWING: &str = r#"grep -q 'let x =.*let x =' "$1" && exit 1; lamcheck eval "$1""#;
const SHADOWS: &str = "let x = 1 in let x = 2 in x";

#[test]
fn a_rule_of_scope_that_cures_the_failure_is_named() {
    let hint = "If no name may hide another, say shadow = false in [language].";
    assert_eq!(hints(&scripted(NO_SHADOWING, &[]), SHADOWS), json!([hint]));

    let as_hinted = ("[names]", "[language]\nshadow = false\n[names]");
    check_terms(&scripted(NO_SHADOWING, &[as_hinted]), SHADOWS).exits(0);
}

#[test]
fn one_that_changes_the_program_but_cures_nothing_is_not() {
    let script = r#"grep -q 'let .*let ' "$1" && exit 1; lamcheck eval "$1""#;
    assert_eq!(hints(&scripted(script, &[]), SHADOWS), json!([]));
}

#[test]
fn an_unknown_word_for_a_value_points_to_replace() {
    let folder = scripted(r#"lamcheck eval "$1" | sed 's/()/nil/'"#, &[]);
    assert_mentions(&hints(&folder, "()").to_string(), "output.replace");
}

#[test]
fn a_script_that_goes_to_standard_input_and_prints_nothing_is_explained() {
    let error = check(&adapted(&[]), &["--run", "true"])
        .exits(2)
        .stderr
        .clone();
    assert_mentions(&error, "printed nothing");
    assert_mentions(&error, "on standard input since the command has no {file}");
}

#[test]
fn a_replay_of_the_wrong_file_or_on_the_wrong_command_says_so() {
    let folder = adapted(&[
        (r#"suffix = ".lam""#, r#"suffix = ".txt""#),
        (r#"each = "{term}""#, "each = '{term} @'"),
        (COMMAND, r#"command = ["sh", "right.sh", "{file}"]"#),
    ]);
    folder.write("right.sh", r#"tr -d @ <"$1" | lamcheck eval -"#);
    folder.write("wrong.sh", r#"tr -d @ <"$1" | tr + - | lamcheck eval -"#);
    folder.write("terms.lam", "1 + 1");
    let report = check(&folder, &["terms.lam", "--run", "sh wrong.sh {file}"])
        .exits(1)
        .json();
    let replay = |field: &str| {
        let file = report["counterexamples"][0][field].as_str().unwrap();
        lamcheck(&folder, &["replay", file, "--adapter", "mine/adapter.toml"])
    };
    assert_mentions(
        &replay("file").exits(0).stderr,
        "my-interpreter/wrong is replayed on",
    );
    assert_mentions(
        &replay("program_file").exits(2).stderr,
        "give its term file",
    );
}

#[test]
fn only_an_adapter_of_ones_own_is_doubted() {
    // It gives 0 for the term below, as if it ran the right operand first.
    let folder = Folder::new();
    folder.write(
        "wrong.sh",
        r#"grep -q 'x = 1' "$1" && echo 'value: 0' || echo 'value: <function>'"#,
    );
    folder.write("terms.lam", "{ let x = 1; x + { x := 0; 0 } }");
    folder.write("own.toml", "format = 2\nextends = 'es5'");
    let hints = |adapter| {
        let flags = ["replay", "terms.lam", "--format", "json"];
        let more = ["--run", "sh wrong.sh {file}", "--adapter", adapter];
        let report = lamcheck(&folder, &[&flags[..], &more].concat())
            .exits(1)
            .json();
        report["counterexamples"][0]["hints"].to_string()
    };
    assert_mentions(&hints("own.toml"), "order of operands");
    assert_eq!(hints("es5"), "[]");
}
