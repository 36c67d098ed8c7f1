//! `--prelude` and `--church`. The laws try the encodings on random operands.

#![cfg(feature = "cli")]

mod common;

use common::{Folder, Output};
use rstest::rstest;

const FACTORIAL: &str = r"(\f n. test (iszero n) (\_. one) (\_. times n (f (pred n))) id)";

fn eval(term: &str, options: &[&str]) -> Output {
    Folder::new().run(&[&["eval", "--prelude", "-e", term], options].concat())
}

#[rstest]
#[case("numeral", "zero", "0")]
#[case("boolean", "zero", "false")]
#[case("numeral", "fls", "0")]
#[case("numeral", "three two", "8")]
#[case("numeral", "zero two", "1")]
#[case("numeral", "minus (times three (church 4)) (plus one one)", "10")]
#[case("numeral", "minus two three", "0")]
#[case("numeral", "head (tail (cons one (cons two nil)))", "2")]
#[case("numeral", "second (pair one (const three ()))", "3")]
#[case("numeral", &format!("Z {FACTORIAL} three"), "6")]
#[case(
    "boolean",
    "and (iszero (pred one)) (or fls (isnil (tail nil)))",
    "true"
)]
fn results_show_what_they_encode(
    #[case] encoding: &str,
    #[case] term: &str,
    #[case] shown: &str,
    #[values("cbv", "cbn", "need", "normal")] strategy: &str,
) {
    let output = eval(term, &["--strategy", strategy, "--church", encoding]);
    assert_eq!(output.exits(0).stdout.trim_end(), shown);
}

#[rstest]
#[case("cbv", "-- out of fuel\n")]
#[case("cbn", "6\n")]
#[case("need", "6\n")]
fn y_needs_a_lazy_strategy(#[case] strategy: &str, #[case] stdout: &str) {
    let options = [
        "--strategy",
        strategy,
        "--church",
        "numeral",
        "--fuel",
        "9999",
    ];
    assert_eq!(
        eval(&format!("Y {FACTORIAL} three"), &options).stdout,
        stdout
    );
}

#[test]
fn an_opaque_function_is_decoded_too() {
    let output = eval("succ two", &["--impl", "thunks", "--church", "numeral"]);
    assert_eq!(output.exits(0).stdout, "3\n");
}

#[rstest]
#[case("numeral", "tru", r"\t. \f. t")]
#[case("numeral", "7", "7")]
#[case("boolean", "one", r"\s. \z. s z")]
fn any_other_result_is_a_mismatch(#[case] encoding: &str, #[case] term: &str, #[case] shown: &str) {
    let output = eval(term, &["--church", encoding]).exits(1);
    assert_eq!(output.stdout.trim_end(), shown);
    assert!(output.stderr.contains(&format!("not a Church {encoding}")));
}

#[test]
fn the_primitives_keep_their_meaning_and_a_file_may_redefine_the_rest() {
    let output = eval("one = 1\nif true then fst (one, two) else 0", &[]);
    assert_eq!(output.exits(0).stdout, "1\n");
}

#[test]
fn it_is_not_in_scope_unless_asked_for() {
    let output = Folder::new().run(&["eval", "-e", "succ"]).exits(1);
    assert!(output.stderr.contains("unbound variable `succ`"));
}
