//! Whole searches in the wide language, and how their results read.

use lamcheck_oracle::{Budget, Reference};
use lamcheck_search::{Case, minimise, shrink, tidy};
use lamcheck_search::{Domain, Effort, Failing, Fault, Generator, Symptom, Tester, Trial};
use lamcheck_spec::{Features, Node, Strategy, Term};
use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::term;

const LOCAL_EDITS: Effort = Effort {
    trials: 0,
    batch: 1,
    keep_to_the_fault: false,
};

fn domain() -> Domain {
    Domain::whole(Strategy::Cbv, Features::WIDE)
}

fn judge(fails: impl Fn(&Term) -> bool) -> impl FnMut(&[Term]) -> Vec<Trial> {
    move |terms| {
        assert!(terms[0].is_closed() && terms[0].well_formed().is_ok());
        vec![match fails(&terms[0]) {
            true => Trial::Fails,
            false => Trial::Passes,
        }]
    }
}

fn shrunk(original: &Term, effort: Effort, fails: impl Fn(&Term) -> bool) -> Term {
    let judge = &mut judge(fails);
    shrink(original, Strategy::Cbv, Features::WIDE, effort, judge)
}

fn value(term: &Term) -> Option<Term> {
    let run = Reference::of(term, Strategy::Cbv, 64, Budget::brief(1_000));
    run.outcome().ok()
}

#[rstest]
fn every_feature_shrinks_to_a_few_nodes(
    #[values(
        "logic", "nary", "letrec", "match", "assign", "ref", "while", "for", "break", "continue",
        "return", "exn", "finally"
    )]
    feature: Features,
) {
    let fails = |term: &Term| {
        term.features().contains(feature)
            && domain().case(term.clone(), Budget::brief(1_000)).is_ok()
    };
    let generator = Generator::new(domain(), 1_000);
    let terms = (0..5_000).map(|number| generator.case(3, number).1.term);
    let mut failing = terms.filter(|term| (30..200).contains(&term.size()) && fails(term));
    for _ in 0..3 {
        let original = failing.next().unwrap();
        let effort = Effort {
            trials: 500,
            ..LOCAL_EDITS
        };
        let result = shrunk(&original, effort, fails);
        assert!(result.size() <= 6, "{original} to {result}");
    }
}

#[test]
fn a_subterm_is_replaced_by_its_value_in_the_run() {
    let original = term("{ let x = 20; x := x + x; x := x + 3; x }");
    let fails = |term: &Term| {
        term.features().contains(Features::ASSIGN) && value(term) == Some(Term::int(43))
    };
    assert!(shrunk(&original, LOCAL_EDITS, fails).size() <= 7);
}

fn tidied(text: &str, fails: impl Fn(&Term) -> bool) -> String {
    assert!(fails(&term(text)));
    tidy(
        &term(text),
        Strategy::Cbv,
        Features::WIDE,
        1,
        &mut judge(fails),
    )
    .to_string()
}

/// Whether it matters that a function sees the later writes to the variables that it reads.
fn shares_a_variable(term: &Term) -> bool {
    fn copying(term: &Term) -> Term {
        let term = term.map_parts(|part, _| copying(part));
        match term.node() {
            Node::Lam(..) | Node::Fun(..) if term.reach() == 1 => {
                Term::let_in("copy", Term::var(0), term)
            }
            _ => term,
        }
    }
    let right = value(term).filter(|it| matches!(it.node(), Node::Int(_)));
    right.is_some() && value(&copying(term)) != right
}

#[test]
fn a_statement_is_not_left_as_an_argument() {
    assert_eq!(
        tidied(r"{ let a = 0; (\b. a) (a := 1) }", shares_a_variable),
        r"{ let x = 0; let f = \[]. x; x := 1; f[] }"
    );
}

#[test]
fn a_statement_stays_in_an_operand_if_that_is_the_fault() {
    let text = "{ let x = 0; (x, x := 1) }";
    assert_eq!(tidied(text, |it| *it == term(text)), text);
}

#[test]
fn a_mu_that_only_binds_becomes_plain_functions() {
    let fails = |term: &Term| term.subterms().any(|part| *part == Term::var(1));
    assert_eq!(tidied(r"mu f. \x. f", fails), r"\x. \y. x");
}

#[test]
fn names_say_what_a_variable_is_for() {
    let text = r"{ let a = ref 0; let a = \a. a; for a = 0 to 1 { try { 0 } catch a { a } } }";
    assert_eq!(
        tidied(text, |it| *it == term(text)),
        r"{ let r = ref 0; let f = \x. x; for i = 0 to 1 { try { 0 } catch e { e } } }"
    );
}

#[test]
fn only_the_clash_that_matters_is_kept() {
    let text = r"\a. \a. \a. \a. a";
    let fails = |it: &Term| {
        let names = Vec::from_iter(it.subterms().flat_map(Term::binders));
        *it == term(text) && names[1] == names[3]
    };
    assert_eq!(tidied(text, fails), r"\x. \y. \z. \y. y");
}

/// Fails on any pair, and has time for so many quick runs.
struct Hurried(u32);

const FAULT: Fault = Fault {
    symptom: Symptom::Answer,
    is_wrong_value: true,
};

fn failing(case: &Case) -> Option<Failing<()>> {
    let fails = case.term.features().contains(Features::PAIR);
    fails.then(|| Failing {
        case: case.clone(),
        fault: FAULT,
        failure: (),
    })
}

impl Tester for Hurried {
    type Failure = ();

    fn screen(&mut self, cases: &[Case], _: bool) -> Option<Vec<Option<Fault>>> {
        self.0 = self.0.saturating_sub(1);
        Some(cases.iter().map(|it| Some(failing(it)?.fault)).collect())
    }

    fn confirm(&mut self, case: &Case) -> Option<Failing<()>> {
        failing(case)
    }

    fn is_in_process(&self) -> bool {
        false
    }

    fn is_out_of_time(&self) -> bool {
        self.0 == 0
    }
}

#[rstest]
#[case(1, true)]
#[case(10_000, false)]
fn a_search_says_if_time_ran_out_however_small_its_term(#[case] runs: u32, #[case] cut: bool) {
    let case = domain().case_regardless(term("(1 + 2, 3)"), Budget::brief(10));
    let found = failing(&case).unwrap();
    let result = minimise(&mut Hurried(runs), domain(), LOCAL_EDITS, found);
    assert_eq!(result.cut_short, cut);
}

#[test]
fn cuts_that_work_alone_are_made_together() {
    let statements = (1..=20).map(|n| format!("x := {}; ", if n % 5 == 0 { 100 + n } else { 7 }));
    let original = term(&format!(
        "{{ let x = 0; {} x }}",
        String::from_iter(statements)
    ));
    let fails = |term: &Term| {
        let is_kept = |part: &&Term| matches!(part.node(), Node::Int(100..));
        term.subterms().filter(is_kept).count() == 4
    };
    let mut rounds = 0;
    let judge = &mut |terms: &[Term]| {
        rounds += 1;
        let trial = |term| match (rounds, fails(term)) {
            (7.., _) => Trial::Stop,
            (_, true) => Trial::Fails,
            (_, false) => Trial::Passes,
        };
        terms.iter().map(trial).collect()
    };
    let effort = Effort {
        batch: 200,
        ..LOCAL_EDITS
    };
    let result = shrink(&original, Strategy::Cbv, Features::WIDE, effort, judge);
    assert!(result.size() <= 12, "{result}");
}

#[test]
fn after_a_stall_no_loop_loses_its_counter() {
    let original =
        term("{ let i = 0; let x = (1, (2, 3)); while i < 2 { i := i + 1; (x, 100); break }; x }");
    let has = |term: &Term, text: &str| term.to_string().contains(text);
    let mut batches_with_stalls = 0;
    let judge = &mut |terms: &[Term]| {
        let trial = |term| match (has(term, "while"), has(term, ":=")) {
            (true, false) => Trial::Stalls,
            (true, true) if has(term, "100") && has(term, "i + 1") && has(term, "i <") => {
                Trial::Fails
            }
            _ => Trial::Passes,
        };
        let trials = Vec::from_iter(terms.iter().map(trial));
        batches_with_stalls += u32::from(trials.contains(&Trial::Stalls));
        trials
    };
    let effort = Effort {
        batch: 200,
        ..LOCAL_EDITS
    };
    let result = shrink(&original, Strategy::Cbv, Features::WIDE, effort, judge);
    assert!(result.size() <= 14, "{result}");
    assert_eq!(batches_with_stalls, 1);
}
