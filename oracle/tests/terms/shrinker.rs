//! The shrinker's whole search.

use lamcheck_oracle::{Effort, Trial, shrink};
use lamcheck_spec::{Features, Node, Strategy, Term};
use pretty_assertions::assert_eq;

use crate::term;

fn shrunk(text: &str, trials: u32, fails: impl Fn(&Term) -> bool) -> String {
    assert!(fails(&term(text)));
    let effort = Effort {
        trials,
        batch: 1,
        keep_to_the_fault: false,
    };
    let trial = &mut |terms: &[Term]| {
        assert!(terms[0].is_closed());
        vec![if fails(&terms[0]) {
            Trial::Fails
        } else {
            Trial::Passes
        }]
    };
    shrink(&term(text), Strategy::Cbv, Features::ALL, effort, trial).to_string()
}

fn has(found: fn(&Node) -> bool) -> impl Fn(&Term) -> bool {
    move |term| term.subterms().any(|part| found(part.node()))
}

#[test]
fn local_edits_lower_constants_and_drop_binders() {
    assert_eq!(
        shrunk(
            r"let a = 5 in (\b. a + b * 70000) 3",
            0,
            has(|node| matches!(node, Node::Int(1_000..)))
        ),
        "1000"
    );
    assert_eq!(
        shrunk(
            r"(\a. \b. inr (a, b)) 1 2",
            0,
            has(|node| matches!(node, Node::Pair(..)))
        ),
        "(0, 0)"
    );
}

#[test]
fn a_long_chain_is_cut_to_the_length_that_matters() {
    let chain = format!("{}0", "inr (".repeat(500)) + &")".repeat(500);
    assert_eq!(
        term(&shrunk(&chain, 0, |term| term.depth() > 100)).size(),
        101
    );
}

#[test]
fn the_enumerator_finds_what_no_edit_leads_to() {
    let fails = |candidate: &Term| [term("(5, (6, 7))"), term("inr true")].contains(candidate);
    assert_eq!(shrunk("(5, (6, 7))", 0, fails), "(5, (6, 7))");
    assert_eq!(shrunk("(5, (6, 7))", 4_000, fails), "inr true");
}

#[test]
fn batches_reach_the_same_term_in_few_rounds() {
    let (fails, mut rounds) = (has(|node| matches!(node, Node::Pair(..))), 0);
    let effort = Effort {
        trials: 0,
        batch: 100,
        keep_to_the_fault: false,
    };
    let original = term(r"let a = 5 in (\b. if a < b then inl (a + 1, b) else inr 7) 3");
    let result = shrink(
        &original,
        Strategy::Cbv,
        Features::ALL,
        effort,
        &mut |terms| {
            rounds += 1;
            terms
                .iter()
                .map(|term| {
                    if fails(term) {
                        Trial::Fails
                    } else {
                        Trial::Passes
                    }
                })
                .collect()
        },
    );
    assert!(
        result == term("(0, 0)") && rounds <= 8,
        "{result} in {rounds}"
    );
}

#[test]
fn a_shrinker_that_is_told_to_stop_keeps_what_it_has() {
    let (original, mut trials) = (term("(1 + 2, 3)"), 0);
    let effort = Effort {
        trials: 1_000,
        batch: 1,
        keep_to_the_fault: false,
    };
    let result = shrink(&original, Strategy::Cbv, Features::ALL, effort, &mut |_| {
        trials += 1;
        vec![Trial::Stop]
    });
    assert!(result == original && trials == 1);
}
