//! What term files mean, however they are spelled and saved.

use lamcheck_spec::syntax::{Definitions, File, Source, parse};
use lamcheck_spec::{Node, Term};
use pretty_assertions::assert_eq;
use rstest::rstest;

fn file(source: &Source) -> File {
    parse(source, &Definitions::default()).unwrap()
}

fn printed(text: &str) -> Vec<String> {
    let terms = file(&Source::new("test.lam", text)).terms;
    terms.iter().map(|entry| entry.term.to_string()).collect()
}

#[rstest]
#[case(r"\x y. x", r"\x. \y. x")]
#[case(r"\x\y.x", r"\x. \y. x")]
#[case("λx.λy→x", r"\x. \y. x")]
#[case("lambda x. fun y -> fn z => x", r"\x. \y. \z. x")]
#[case("μf.λx.f x", r"mu f. \x. f x")]
#[case("mu f x y. f", r"mu f. \x. \y. f")]
#[case("let f x y = x in f", r"let f = \x. \y. x in f")]
#[case("let rec f x = f x in f", r"let f = mu f. \x. f x in f")]
#[case(r"let rec f = \x. f in f", r"let f = mu f. \x. f in f")]
#[case("(let a = 1; b = a; in b)", "let a = 1 in let b = a in b")]
#[case(r"f \x. x y", r"f (\x. x y)")]
#[case("f let x = 1 in x y", "f (let x = 1 in x y)")]
#[case("1 + if a then 2 else 3 + 4", "1 + (if a then 2 else 3 + 4)")]
#[case("((1 - 2) - (3 * (f 4))) == (5 + 6)", "1 - 2 - 3 * f 4 == 5 + 6")]
#[case("(fst p) q", "fst p q")]
#[case("fst snd p", "fst (snd p)")]
#[case("-3 * -4", "(-3) * (-4)")]
#[case("f -3", "f - 3")]
#[case("-9223372036854775808", "(-9223372036854775808)")]
#[case(
    "case s of | inl a => a | inr b => b c",
    "case s of inl a -> a | inr b -> b c"
)]
#[case(r"\x₁ x' _ 変数 क्षेत्र. x₁", r"\x₁. \x'. \_. \変数. \क्षेत्र. x₁")]
#[case("1 -- a\n + 2 # b\n + 3 // c", "1 + 2 + 3")]
fn spellings(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(printed(text), [expected]);
}

#[rstest]
#[case("if b t f = b t f\nif 1", r"(\b. \t. \f. b t f) 1")]
#[case("true := 1\n(true, false)", "(1, false)")]
#[case(r"let rec = 1 in rec", "let rec = 1 in rec")]
#[case(r"\fun mu case. fun mu case", r"\fun. \mu. \case. fun mu case")]
#[case(r"(\fst. 1 fst) (fst 2)", r"(\fst. 1 fst) (fst 2)")]
#[case(
    r"\inl. case inl of inl x -> x | inr y -> y",
    r"\inl. case inl of inl x -> x | inr y -> y"
)]
fn a_bound_keyword_is_a_variable(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(printed(text), [expected]);
}

#[rstest]
#[case("", &[])]
#[case("-- nothing\n\n", &[])]
#[case("f\nx", &["f", "x"])]
#[case("f\n x", &["f x"])]
#[case("f\n\n-- why\n\tx\n(y)", &["f x", "y"])]
#[case("(f\nx\n)", &["f x"])]
#[case("\\x.\nx\ny", &[r"\x. x", "y"])]
#[case("1 +\n2\n* 3\n4", &["1 + 2 * 3", "4"])]
#[case("if f\nx\nthen 1\nelse 2\n3", &["if f x then 1 else 2", "3"])]
#[case("case s\nof inl a -> a\n| inr b -> b", &["case s of inl a -> a | inr b -> b"])]
#[case("1; 2;;\n3;", &["1", "2", "3"])]
#[case("a = 1\nb := a;\nlet c = b\nc", &["1"])]
#[case("a = 1\na\na = (a, 2)\na", &["1", "(1, 2)"])]
#[case("a\n  = 1\na", &["1"])]
#[case("  a = 1\n  b = a;\n  b", &["1"])]
#[case("let a = 1;\nb = a;\nb", &["1"])]
#[case("let a = 1;\nb = a\nin b\nb", &["let a = 1 in let b = a in b", "b"])]
#[case("let a = 1\n    b = a\nin b", &["let a = 1 in let b = a in b"])]
#[case("let a = 1;\nlet b = a in b", &["let b = 1 in b"])]
#[case("let rec f x = f x\nf", &[r"mu f. \x. f x"])]
#[case("k = y\n\\y. k", &[r"\y1. y"])]
fn layout(#[case] text: &str, #[case] expected: &[&str]) {
    assert_eq!(printed(text), expected);
}

#[test]
fn a_prelude_is_shared_and_not_copied() {
    let prelude = file(&Source::new("prelude", r"id = \x. x")).definitions;
    let terms = parse(&Source::new("main", "\n\nid id"), &prelude)
        .unwrap()
        .terms;
    let Node::App(left, right) = terms[0].term.node() else {
        panic!("{} is no application", terms[0].term);
    };
    assert_eq!(left.identity(), right.identity());
    assert_eq!(terms[0].line, 3);
}

#[rstest]
#[case("", "expected one term, found 0")]
#[case("1\n2", "expected one term, found 2")]
#[case("x", "unbound variable `x`")]
fn from_str_wants_one_closed_term(#[case] text: &str, #[case] message: &str) {
    assert_eq!(text.parse::<Term>().unwrap_err().message(), message);
}

const CLEAN: &str = "-- café\ntwice = λf x.\n  f (f x)\n\ntwice -- déjà\n  twice\n(1, 2)\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[rstest]
#[case::bom(format!("\u{feff}{CLEAN}").into())]
#[case::crlf(CLEAN.replace('\n', "\r\n").into())]
#[case::lone_cr(CLEAN.replace('\n', "\r").into())]
#[case::tabs(CLEAN.replace(' ', "\t").into())]
#[case::no_break_spaces(CLEAN.replace(' ', "\u{a0}").into())]
#[case::no_final_newline(CLEAN.trim_end().into())]
#[case::dos_end_of_file(format!("{CLEAN}\x1a").into())]
#[case::utf16_le(utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes))]
#[case::utf16_be(utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes))]
#[case::utf16_le_unmarked(utf16(CLEAN, u16::to_le_bytes))]
#[case::utf16_be_unmarked(utf16(CLEAN, u16::to_be_bytes))]
#[case::utf32_le(utf32(&format!("\u{feff}{CLEAN}"), u32::to_le_bytes))]
#[case::utf32_be(utf32(&format!("\u{feff}{CLEAN}"), u32::to_be_bytes))]
#[case::latin1_comments(latin1(&CLEAN.replace('λ', "\\")))]
fn files_as_people_save_them(#[case] bytes: Vec<u8>) {
    let terms = file(&Source::from_bytes("saved.lam", &bytes).unwrap()).terms;
    let found: Vec<_> = terms
        .iter()
        .map(|entry| format!("{}: {}", entry.line, entry.term))
        .collect();
    assert_eq!(
        found,
        [r"5: (\f. \x. f (f x)) (\f. \x. f (f x))", "7: (1, 2)"]
    );
}
