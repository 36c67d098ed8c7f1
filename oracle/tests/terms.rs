//! The enumerator, the generator and the shrinker.

use std::collections::HashSet;

use lamcheck_oracle::{
    Budget, Bytes, Domain, Effort, Ending, Enumerator, Exclusion, Generator, Kind, Trial,
    candidates, names, shrink, types,
};
use lamcheck_spec::{Features, Fuel, Node, Profile, Strategy, Term};
use pretty_assertions::assert_eq;
use rstest::rstest;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn subsets() -> impl Iterator<Item = Features> {
    let subset = |bits: u32| {
        Features::ALL
            .iter()
            .enumerate()
            .filter(|(place, _)| bits >> place & 1 == 1)
            .fold(Features::PURE, |set, (_, one)| set | one)
    };
    (0..128).map(subset)
}

#[test]
fn the_pure_closed_terms_are_as_many_as_in_oeis_a135501() {
    let all = Enumerator::new(Features::PURE, 10);
    let by_size: Vec<u64> = (2..=10)
        .map(|size| all.count_up_to(size) - all.count_up_to(size - 1))
        .collect();
    assert_eq!(by_size, [1, 2, 4, 13, 42, 139, 506, 1_915, 7_558]);
}

#[rstest]
#[case(Features::PURE, 9)]
#[case(Features::ALL, 4)]
fn enumerated_terms_are_closed_distinct_and_in_order_of_size(
    #[case] features: Features,
    #[case] size: u32,
) {
    let all = Enumerator::new(features, size);
    let terms: Vec<Term> = (0..).map_while(|number| all.get(number)).collect();
    assert_eq!(
        terms.iter().collect::<HashSet<_>>().len() as u64,
        all.count()
    );
    assert!(terms.iter().all(Term::is_closed) && terms.is_sorted_by_key(Term::size));
    assert_eq!(terms.last().map(Term::size), Some(size));
}

#[rstest]
fn every_subset_of_features_gets_closed_terms_of_its_own_with_work_to_do(
    #[values(Strategy::Cbv, Strategy::Cbn, Strategy::Need, Strategy::Normal)] strategy: Strategy,
) {
    for features in subsets() {
        let generator = Generator::new(Domain::whole(strategy, features), 200);
        let cases: Vec<_> = (0..32).map(|number| generator.case(7, number).1).collect();
        assert!(
            cases
                .iter()
                .all(|case| case.term.is_closed() && features.contains(case.term.features()))
        );
        assert!(
            cases
                .iter()
                .filter(|case| case.reference.finished() && case.reference.steps > 0)
                .count()
                >= 16,
            "{features}"
        );
    }
}

#[test]
fn the_default_mix_by_value_is_long_conclusive_and_varied() {
    let generator = Generator::new(Domain::whole(Strategy::Cbv, Features::ALL), 10_000);
    let cases: Vec<_> = (0..4_000).map(|number| generator.case(3, number)).collect();
    let finished: Vec<_> = cases
        .iter()
        .filter(|(_, case)| case.reference.finished())
        .collect();
    assert!(finished.len() > 3_600);
    // Without the extremes, whose few long runs would carry the average.
    let usual = || finished.iter().filter(|(kind, _)| *kind != Kind::Extreme);
    assert!(
        usual().map(|(_, case)| case.reference.betas).sum::<u64>() >= 10 * usual().count() as u64
    );
    assert!(
        Kind::ALL
            .iter()
            .all(|kind| cases.iter().filter(|(other, _)| other == kind).count() > 100)
    );
    assert!(
        cases
            .iter()
            .map(|(_, case)| &case.term)
            .collect::<HashSet<_>>()
            .len()
            > 3_800
    );
    assert!(
        cases
            .iter()
            .any(|(_, case)| matches!(case.reference.ending, Ending::Loops))
    );
    let stuck = |(kind, case): &&(Kind, lamcheck_oracle::Case)| {
        *kind == Kind::Typed && matches!(case.reference.ending, Ending::Stuck(_))
    };
    assert_eq!(cases.iter().find(stuck).map(|(_, case)| &case.term), None);
}

#[test]
fn a_case_depends_on_its_seed_and_number_alone() {
    let draw = |seed, number| {
        Generator::new(Domain::whole(Strategy::Cbv, Features::ALL), 100)
            .case(seed, number)
            .1
            .term
            .to_string()
    };
    assert_eq!(draw(1, 41), draw(1, 41));
    assert_ne!(draw(1, 41), draw(2, 41));
    assert_ne!(draw(1, 42), draw(2, 41));
}

#[rstest]
fn the_narrowest_profiles_still_get_varied_terms(
    #[values(Features::PURE, Features::ALL)] features: Features,
) {
    let profile = Profile::new("", Strategy::Cbv)
        .features(features)
        .typed(true)
        .errors(false)
        .int_bits(8)
        .max_depth(40);
    let generator = Generator::new(Domain::from(&profile), 1_000);
    let cases: Vec<_> = (0..600).map(|number| generator.case(1, number).1).collect();
    for case in &cases {
        assert!(
            types::is_typed(&case.term)
                && case.term.depth() <= 40
                && case.reference.outcome().is_ok()
        );
        assert!(
            case.term
                .subterms()
                .all(|part| !matches!(part.node(), Node::Int(n) if i8::try_from(*n).is_err()))
        );
    }
    assert!(
        cases
            .iter()
            .map(|case| &case.term)
            .collect::<HashSet<_>>()
            .len()
            > 500
    );
}

#[rstest]
#[case("1 + 1", None)]
#[case("0 0", None)]
#[case("()", Some(Exclusion::Syntax))]
#[case("2147483648", Some(Exclusion::Syntax))]
#[case("2147483647 + 1", Some(Exclusion::Unfinished))]
#[case(r"(\x. x x) (\x. x x)", Some(Exclusion::Unfinished))]
#[case(r"(mu f. \n. if n < 1 then 0 else f (n - 1)) 100", None)]
#[case::a_plain_interpreter_recurses_on_tail_calls(
    r"(mu f. \n. if n < 1 then 0 else f (n - 1)) 200",
    Some(Exclusion::Immodest)
)]
fn what_a_default_profile_is_given(#[case] text: &str, #[case] exclusion: Option<Exclusion>) {
    let profile =
        Profile::new("", Strategy::Cbv).features(Features::INT | Features::BOOL | Features::REC);
    assert_eq!(
        Domain::from(&profile)
            .case(term(text), Budget::brief(1_000))
            .err(),
        exclusion
    );
}

#[test]
fn fuel_and_errors_decide_which_endings_are_given() {
    let given = |profile: Profile, text| {
        Domain::from(&profile.features(Features::ALL))
            .case(term(text), Budget::brief(50))
            .is_ok()
    };
    let profile = || Profile::new("", Strategy::Cbv);
    assert!(given(profile().fuel(Fuel::Scaled), r"(\x. x x) (\x. x x)"));
    assert!(!given(profile().errors(false), "0 0"));
    assert!(!given(profile().typed(true), r"\x. x x"));
    // Each function holds all before it, so that showing the last in full takes 2^20 closures.
    assert!(!given(
        profile(),
        &format!(r"{} \y. y", r"let f = \x. x in ".repeat(20))
    ));
}

#[test]
fn even_one_byte_gives_a_term_with_work_to_do() {
    let generator = Generator::new(Domain::whole(Strategy::Cbv, Features::ALL), 100);
    let betas = |byte| {
        generator
            .case_from(&mut Bytes::new(&[byte]))
            .reference
            .betas
    };
    assert!((0..=255).filter(|&byte| betas(byte) > 2).count() > 80);
}

#[test]
fn any_bytes_give_a_closed_term() {
    let generator = Generator::new(Domain::whole(Strategy::Cbv, Features::ALL), 100);
    for byte in 0..=255 {
        assert!(
            generator
                .case_from(&mut Bytes::new(&vec![byte; usize::from(byte) * 8]))
                .term
                .is_closed()
        );
    }
}

#[rstest]
fn candidates_are_closed_no_larger_and_keep_to_the_features(
    #[values(Features::PURE, Features::INT, Features::SUM, Features::ALL)] features: Features,
) {
    let generator = Generator::new(Domain::whole(Strategy::Cbv, features), 100);
    for original in (0..30).map(|number| generator.case(5, number).1.term) {
        for candidate in candidates(&original, Strategy::Cbv, features) {
            assert!(
                candidate.is_closed()
                    && candidate != original
                    && candidate.size() <= original.size()
            );
            assert!(features.contains(candidate.features()));
        }
    }
}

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
fn plainer_names_come_apart_first_and_then_clash() {
    let renamed = names::plainer(&term(r"\a. \b. \c. \b. a b")).map(|term| term.to_string());
    assert_eq!(
        renamed,
        [
            r"\x. \y. \z. \u. x u",
            r"\x. \y. \y. \y. x y",
            r"\x. \y. \z. \y. x y"
        ]
    );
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
