//! A fuzzer's mutations stay in the domain, reach all of it, and change little.

use lamcheck_oracle::Budget;
use lamcheck_search::{Bytes, Choices, Domain, Generator, Mutator, Random};
use lamcheck_spec::{Features, Order, Profile, Strategy, Term};
use rstest::rstest;

use crate::term;

/// The share of the larger term's nodes that both begin or end with, in the order of writing.
fn likeness(a: &Term, b: &Term) -> f64 {
    let [a, b] = [a, b].map(|it| Vec::from_iter(it.subterms().map(|part| part.head().tag)));
    let start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let ends = a[start..].iter().rev().zip(b[start..].iter().rev());
    let end = ends.take_while(|(a, b)| a == b).count();
    (start + end) as f64 / a.len().max(b.len()) as f64
}

/// `docs/fuzzing.md` gives the figures that this prints.
#[rstest]
#[case::core(Features::ALL)]
#[case::wide(Features::WIDE)]
fn most_mutations_change_little_and_most_changed_bytes_much(#[case] features: Features) {
    let domain = Domain::whole(Strategy::Cbv, features);
    let (generator, mutator) = (Generator::new(domain, 1_000), Mutator::new(domain, 1_000));
    let (mut by_byte, mut by_mutation) = (Vec::new(), Vec::new());
    for number in 0..400 {
        let choices: &mut dyn Choices = &mut Random::new(1, number);
        let mut input = Vec::from_iter((0..4_096).map(|_| choices.below(256) as u8));
        let mut bytes = Bytes::new(&input);
        let original = generator.case_from(&mut bytes).term;
        let used = input.len() - bytes.unread();
        input[choices.below(used as u32) as usize] ^= 1 + choices.below(255) as u8;
        let changed = generator.case_from(&mut Bytes::new(&input)).term;
        by_byte.extend((changed != original).then(|| likeness(&original, &changed)));
        by_mutation.push(likeness(
            &original,
            &mutator.mutate(&original, choices).term,
        ));
    }
    let small = |all: &[f64]| 100 * all.iter().filter(|&&it| it >= 0.75).count() / all.len();
    let (by_byte, by_mutation) = (small(&by_byte), small(&by_mutation));
    println!(
        "changes that keep three quarters: {by_byte}% by a byte, {by_mutation}% by a mutation"
    );
    assert!(by_byte < 50 && by_mutation > 50);
}

#[rstest]
#[case::wide(Profile::new("", Strategy::Cbv).features(Features::WIDE))]
#[case::any_order(Profile::new("", Strategy::Cbv).features(Features::WIDE).order(Order::Any))]
#[case::pure(Profile::new("", Strategy::Normal))]
#[case::narrow(Profile::new("", Strategy::Need).features(Features::ALL).int_bits(4))]
#[case::no_integers(Profile::new("", Strategy::Cbv).features(Features::BOOL | Features::PAIR))]
fn edits_keep_to_the_domain_and_reach_each_feature(#[case] profile: Profile) {
    let domain = Domain::from(&profile);
    let (mutator, mut reached) = (Mutator::new(domain, 1_000), Features::PURE);
    for walk in 0..400 {
        let (choices, mut here) = (&mut Random::new(2, walk), term(r"(\x. x) (\x. x)"));
        for _ in 0..10 {
            here = mutator.mutate(&here, choices).term;
            assert!(here.is_closed(), "{here}");
            assert_eq!(
                domain.case(here.clone(), Budget::brief(10_000)).err(),
                None,
                "{here}"
            );
            // A larger one may have come from the generator.
            if here.size() > 30 {
                break;
            }
            reached = reached | here.features();
        }
    }
    assert_eq!(profile.features.without(reached), Features::PURE);
}
