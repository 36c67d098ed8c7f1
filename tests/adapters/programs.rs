//! The programs that an adapter leaves behind: counterexamples and suites.

use super::*;

#[test]
fn a_counterexample_is_shown_and_saved_as_a_program() {
    let edits = [
        ("(fst {pair})", "(snd {pair})"),
        (r#"before = """#, "before = '-- <mine>'"),
        ("[output]", "[output]\nprints = { int = '{n}' }"),
    ];
    let folder = adapted(&[BATCHED, &edits].concat());
    folder.write("terms.lam", "fst (1, 0)");
    let flags = [
        "terms.lam",
        "--html",
        "report.html",
        "--junit",
        "report.xml",
    ];
    let report = check(&folder, &flags).exits(1).json();
    let text = |key: &str| report["counterexamples"][0][key].as_str().unwrap();
    assert!(text("program").starts_with("-- <mine>\n("));
    assert_mentions(text("program"), "(snd ");
    assert_eq!(folder.read(text("program_file")), text("program"));
    assert_eq!(text("program_file"), format!("{}.txt", text("file")));
    assert_eq!(text("actual_output"), text("actual"));
    assert_mentions(&folder.read("report.html"), "-- &lt;mine&gt;\n(");
    assert_mentions(&folder.read("report.xml"), "(snd ");
    assert_mentions(&folder.read("report.xml"), "mine&gt;");

    // A program that has been edited since is kept.
    folder.write(text("program_file"), "edited");
    let again = check(&folder, &["terms.lam"]).exits(1).json();
    let other = again["counterexamples"][0]["program_file"]
        .as_str()
        .unwrap();
    assert_eq!(folder.read(other), text("program"));
    assert_eq!(folder.read(text("program_file")), "edited");
}

#[test]
fn a_suite_has_programs_with_their_output() {
    let folder = adapted(&[("[output]", "[output]\nprints = {}")]);
    let flags = [
        "gen",
        "--adapter",
        "mine/adapter.toml",
        "--seed",
        "1",
        "--cases",
        "20",
        "--programs",
        "suite",
    ];
    lamcheck(&folder, &flags).exits(0);
    let names = (1..=20).map(|number| format!("suite/{number:05}"));
    let names = names.filter(|name| folder.path().join(format!("{name}.expected")).exists());
    let mut count = 0;
    for name in names {
        let value = |suffix| {
            lamcheck(&folder, &["eval", &format!("{name}{suffix}")])
                .exits(0)
                .stdout
        };
        assert_eq!(value(".lam.txt"), value(".expected"));
        count += 1;
    }
    assert!(count > 2);
    assert_mentions(&lamcheck(&folder, &flags).exits(2).stderr, "not empty");
}

#[test]
fn a_plain_pattern_for_functions_is_what_they_should_print() {
    let script = r#"lamcheck eval "$1" | sed 's/^.x. x$/<fn>/; s/^\\.*/1/'"#;
    let folder = scripted(
        script,
        &[("value = '.+'", "function = '<fn>'\nprints = {}")],
    );
    let report = check_terms(&folder, r"\y. 0").exits(1).json();
    assert_eq!(report["counterexamples"][0]["expected_output"], "<fn>");
}
