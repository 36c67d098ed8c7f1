//! The JSON forms of terms and closures.

use lamcheck_spec::tree::Variables::{self, Indices, Named};
use lamcheck_spec::{Term, tree};
use pretty_assertions::assert_eq;
use rstest::rstest;

#[rstest]
#[case(
    r"\x. x 3",
    r#"["lam","x",["app",["var","x"],["int",3]]]"#,
    r#"["lam",["app",["var",0],["int",3]]]"#
)]
#[case(
    "let x = () in x",
    r#"["let","x",["unit"],["var","x"]]"#,
    r#"["let",["unit"],["var",0]]"#
)]
#[case(
    r"mu f. \x. f",
    r#"["rec","f","x",["var","f"]]"#,
    r#"["rec",["var",1]]"#
)]
#[case(
    "case inr true of inl x -> x | inr y -> fst y",
    r#"["case",["inj",1,["bool",true]],"x",["var","x"],"y",["proj",0,["var","y"]]]"#,
    r#"["case",["inj",1,["bool",true]],["var",0],["proj",0,["var",0]]]"#
)]
#[case(
    "if 1 < -2 then () else ((), ())",
    r#"["if",["prim","<",["int",1],["int",-2]],["unit"],["pair",["unit"],["unit"]]]"#,
    r#"["if",["prim","<",["int",1],["int",-2]],["unit"],["pair",["unit"],["unit"]]]"#
)]
fn writes(#[case] term: Term, #[case] named: &str, #[case] indices: &str) {
    assert_eq!(tree::to_string(&term, Named), named);
    assert_eq!(tree::to_string(&term, Indices), indices);
}

#[test]
fn an_oversized_term_is_not_written() {
    let huge = (0..60).fold(Term::unit(), |term, _| Term::pair(term.clone(), term));
    assert!(tree::write(&huge, Named, &mut Vec::new()).is_err());
    assert_eq!(tree::to_string(&huge, Named), r#"["opaque"]"#);
}

#[rstest]
#[case(Named, r#" [ "int", 3.0 ] "#, "3")]
#[case(Named, r#"["int",9007199254740991.0]"#, "9007199254740991")]
#[case(Indices, r#"["lam",["inj",1.0,["var",0.0]]]"#, r"\x. inr x")]
#[case(Named, r#"["lam","\u03b1",["var","α"]]"#, r"\α. α")]
#[case(
    Named,
    r#"["closure",["var","y"],{"y":["opaque"],"z":null}]"#,
    r#"⟨y, Names({"y": <opaque>})⟩"#
)]
#[case(
    Indices,
    r#"["closure",["var",1],[null,["unit"]]]"#,
    "⟨unbound1, Indices([None, Some(())])⟩"
)]
#[case(Named, r#"["closure",["unit"],[]]"#, "⟨(), Names({})⟩")]
#[case(Indices, r#"["closure",["unit"],{}]"#, "⟨(), Indices([])⟩")]
#[case(Indices, r#"["closure",["unit"],null]"#, "⟨(), Indices([])⟩")]
#[case(
    Indices,
    r#"["pair",["int",1],["inj",0,["closure",["var",0],[["closure",["unit"],[]]]]]]"#,
    "(1, inl ⟨unbound0, Indices([Some(⟨(), Indices([])⟩)])⟩)"
)]
fn reads(#[case] variables: Variables, #[case] json: &str, #[case] expected: &str) {
    let shown = tree::from_str(json, variables).unwrap();
    assert_eq!(format!("{shown:?}"), expected);
}

#[rstest]
#[case(Named, "3", "expected a tree")]
#[case(Named, "[]", "expected a tree")]
#[case(Named, r#"["lambda"]"#, "expected one of the tags")]
#[case(
    Named,
    r#"["app",["unit"]]"#,
    r#"too few elements, expected ["app", TREE, TREE]"#
)]
#[case(Named, r#"["unit",1]"#, r#"too many elements, expected ["unit"]"#)]
#[case(
    Indices,
    r#"["closure",["unit"]]"#,
    r#"expected ["closure", TREE, ARRAY]"#
)]
#[case(Named, r#"["var",0]"#, "expected a name")]
#[case(Indices, r#"["var","x"]"#, "expected a de Bruijn index")]
#[case(Indices, r#"["var",-1]"#, "expected a de Bruijn index")]
#[case(Indices, r#"["lam","x",["var",0]]"#, "binders have no names")]
#[case(Named, r#"["int",3.5]"#, "expected an exact integer")]
#[case(Named, r#"["int",9007199254740993.0]"#, "expected an exact integer")]
#[case(Named, r#"["int",9223372036854775808]"#, "expected an exact integer")]
#[case(Named, r#"["bool",1]"#, "expected a boolean")]
#[case(Named, r#"["proj",2,["unit"]]"#, "expected 0 for the left")]
#[case(
    Named,
    r#"["prim","/",["unit"],["unit"]]"#,
    "expected one of the operators"
)]
#[case(
    Named,
    r#"["lam","x",["pair",["unit"],["closure",["unit"],{}]]]"#,
    "a closure inside a term"
)]
#[case(Named, r#"["closure",["unit"],[["unit"]]]"#, "an object from names")]
#[case(Indices, r#"["closure",["unit"],{"x":["unit"]}]"#, "an array of trees")]
#[case(Named, r#"["unit"] 1"#, "trailing characters")]
fn rejects(#[case] variables: Variables, #[case] json: &str, #[case] expected: &str) {
    let error = tree::from_str(json, variables).unwrap_err().to_string();
    assert!(error.contains(expected), "{error}");
}
