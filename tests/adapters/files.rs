//! Reading adapter files: `extends`, encodings and mistakes.

use super::*;

#[test]
fn an_adapter_extends_another_in_another_folder() {
    let folder = scripted(r#"cat "$1" >> seen; lamcheck eval "$1""#, &[]);
    let child = "format = 2\nname = 'child'\nextends = 'mine/adapter.toml'
        syntax = { add = '(0 + {left} + {right})', unit = false }";
    folder.write("child.toml", child);
    folder.write("terms.lam", "1 + 2\n()");
    let report = lamcheck(
        &folder,
        &[
            "check",
            "--adapter",
            "child.toml",
            "terms.lam",
            "--format",
            "json",
        ],
    );
    let result = &report.exits(0).json()["results"][0];
    assert_eq!(
        (&result["evaluator"], &result["excluded"]),
        (&"child".into(), &1.into())
    );
    assert_mentions(&folder.read("seen"), "(0 + 1 + 2)");
}

#[rstest]
#[case("format = 2", "format = 3", "reads formats 1 and 2")]
#[case("format = 2", "", "format = 2")]
#[case(
    "format = 2",
    "format = 1\nhelpers = {}",
    "`helpers` needs `format = 2`"
)]
#[case(
    "format = 2",
    "format = 2\nextends = 'cobol'",
    "cannot read the adapter cobol"
)]
#[case("format = 2", "format = 2\nextends = 'adapter.toml'", "in a circle")]
#[case(
    "format = 2",
    "format = 2\nstatements.drop = ''",
    "statements.drop needs statements.let"
)]
#[case(
    "format = 2",
    "format = 2\nlanguage.scope = 'file'",
    "unknown variant `file`"
)]
#[case(
    "format = 2",
    "format = 2\nlanguage.keep_brackets = ['tuple']",
    "has `tuple`"
)]
#[case("{argument}", "{argument|naked}", "unknown filter")]
#[case("{argument}", "{argument|type}", "typed = true")]
#[case(
    "typed = false",
    "features = ['all', 'logic']",
    "[syntax] lacks and, or, not"
)]
#[case(COMMAND, "command = ['{built}']", "no build step")]
#[case(
    "format = 2",
    "format = 2\nauthor = 'me'",
    "line 8: unknown field `author`"
)]
#[case("typed =", "types =", "[profile] has no key `types`")]
#[case("typed = false", "features = ['list']", "no feature")]
#[case("suffix =", "extension =", "unknown field `extension`")]
#[case("lam =", "abs =", "[syntax] has no key `abs`")]
#[case("\nmul =", "\n#", "[syntax] lacks mul")]
#[case("{argument}", "{arg}", "syntax.app has no hole {arg}")]
#[case(
    "value = '.+'",
    "value = '('",
    "output.value is not a regular expression"
)]
#[case("[a-z][a-z0-9]*", "[0-9]", "names.pattern must accept")]
#[case("value = '.+'", "prints.unit = 'nil'", "() is printed as `nil`, but")]
#[case("batch = 1", "batch = 0", "run.batch")]
#[case("batch = 1", "guard = 'try'", "run.guard must have the hole")]
#[case(r#"each = "{term}""#, "each = ''", "{term}")]
#[case(COMMAND, "command = []", "run.command is empty")]
#[case(COMMAND, "command = 'lamcheck eval'", "expected a sequence")]
#[case(COMMAND, "command = ['/bin/sh', '-c', 'echo {script}']", "to a shell")]
#[case(COMMAND, "command = ['./missing']", "there is no such program")]
fn a_mistake_in_the_file_is_explained(#[case] from: &str, #[case] to: &str, #[case] reason: &str) {
    assert_mentions(
        &check_terms(&adapted(&[(from, to)]), "1").exits(2).stderr,
        reason,
    );
}

#[test]
fn the_shipped_adapters_load_and_are_listed_for_a_wrong_name() {
    let folder = Folder::new();
    let stderr = |name| {
        Output::of(
            folder
                .command(&["check", "--adapter", name])
                .env("PATH", folder.path()),
        )
        .exits(2)
        .stderr
    };
    for name in "javascript es5 python lua lua5.1 scheme ocaml lox node".split(' ') {
        assert_mentions(&stderr(name), "there is no such program");
        assert_mentions(&stderr("cobol"), name);
    }
}

#[test]
fn an_adapter_is_read_in_the_encodings_of_term_files() {
    let folder = Folder::new();
    let utf16: Vec<u8> = format!("\u{feff}{STARTER}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [utf16, [b"# caf\xe9\r\n", STARTER.as_bytes()].concat()] {
        folder.write("mine/adapter.toml", bytes);
        check_terms(&folder, "1 + 2").exits(0);
    }
    folder.write("mine/adapter.toml", b"format = 1\nname = 'caf\xe9'");
    assert_mentions(
        &check_terms(&folder, "1").exits(2).stderr,
        "line 2 is not valid Unicode",
    );
}
