//! The claims that would explain a counterexample: the evaluator may be right, and its profile wrong.

use lamcheck_oracle::{Budget, Ending};
use lamcheck_search::{Case, Dispute, Domain, Exclusion};
use lamcheck_spec::{Features, Order, Strategy};

use super::subject::{Subject, Translator};
use crate::records::Theorem;
use crate::records::verdict::{Failure, Symptom, show_expected};
use crate::text::counted;

/// The widths that integers have in practice, widest first: OCaml's and the doubles' among them.
const WIDTHS: [u32; 7] = [63, 62, 53, 32, 31, 30, 16];
/// A shrunk term that still nests or recurses this deep needs the depth in order to fail.
const DEEP: u32 = 24;

/// One sentence for each claim under which the term would pass, or would not be sent.
pub(super) fn hints(subject: &dyn Subject, case: &Case, failure: &Failure) -> Vec<String> {
    let (profile, translator) = (subject.profile(), subject.translator());
    let domain = Domain::from(profile);
    let budget = Budget::brief(2 * case.reference.betas + 1_000);
    let exclusion = |domain: Domain| domain.case(case.term.clone(), budget).err();
    let run = |domain: Domain| domain.case_regardless(case.term.clone(), budget);
    let mut hints = Vec::from_iter(translator.and_then(|it| it.hint(case, failure.theorem)));

    let strategies = Strategy::EVERY.iter().filter(|&&strategy| {
        let exists = Features::of(strategy).contains(case.term.features());
        let other = Domain {
            strategy,
            deep: false,
            ..domain
        };
        strategy != profile.strategy && exists && acts_as(&run(other), case, failure)
    });
    let strategies = Vec::from_iter(strategies.map(|it| it.name()));
    if !strategies.is_empty() {
        let strategies = strategies.join(" or ");
        hints.push(format!(
            "This is right under the strategy {strategies}, and it claims {}.",
            profile.strategy
        ));
    }
    let is_lazy = matches!(profile.strategy, Strategy::Cbn | Strategy::Need);
    if is_lazy
        && !domain.deep
        && acts_as(
            &run(Domain {
                deep: true,
                ..domain
            }),
            case,
            failure,
        )
    {
        hints.push("If it forces the parts of a result, claim deep: true.".to_owned());
    }
    if failure.theorem == Theorem::Soundness
        && profile.strategy != Strategy::Need
        && let Ending::Value(expected) = run(Domain {
            eta: true,
            ..domain
        })
        .reference
        .ending
        && (failure.actual.parse()).is_ok_and(|actual| expected.admits(&actual) == Some(true))
    {
        hints.push("The two are equal up to η. If it reduces by η, claim eta: true.".to_owned());
    }
    if let Ending::Stuck(_) = case.reference.ending
        && matches!(failure.theorem, Theorem::Stuck | Theorem::NoCrash)
    {
        hints.push("If it need not catch such errors, claim errors: false.".to_owned());
    }
    if exclusion(domain).is_some() {
        return hints;
    }
    let excludes = |&int_bits: &u32| {
        int_bits < domain.int_bits && exclusion(Domain { int_bits, ..domain }).is_some()
    };
    if let Some(bits) = WIDTHS.into_iter().find(excludes) {
        hints.push(format!(
            "The term needs integers of over {bits} bits. If it has none, claim int_bits: {bits} or fewer."
        ));
    }
    let order = Order::Any;
    if !translator.is_some_and(Translator::is_shipped)
        && exclusion(Domain { order, ..domain }) == Some(Exclusion::Disputed(Dispute::Order))
    {
        hints.push(
            r#"The order of operands matters here. If it need not go left to right, claim order: "any"."#
                .to_owned(),
        );
    }
    let depth = case.reference.peak_depth;
    if depth >= DEEP && matches!(failure.theorem, Theorem::Completeness | Theorem::NoCrash) {
        hints.push(format!(
            "The run nests {depth} deep. If that is past a limit of its own, claim a lower max_depth."
        ));
    }
    hints
}

/// Whether the evaluator, which failed on `case`, did what the oracle does in `other`.
fn acts_as(other: &Case, case: &Case, failure: &Failure) -> bool {
    let is_stuck = |case: &Case| matches!(case.reference.ending, Ending::Stuck(_));
    match other.reference.ending {
        _ if failure.theorem == Theorem::Cost => {
            failure.actual == counted(other.reference.betas, "beta")
        }
        Ending::Loops => matches!(failure.symptom, Symptom::Hang | Symptom::Runaway),
        // Its reason is in its own words.
        Ending::Stuck(_) => !is_stuck(case) && failure.actual.starts_with("stuck"),
        Ending::Value(ref value) => {
            let is_admitted = |actual| value.admits(&actual) == Some(true);
            failure.actual == show_expected(other) || failure.actual.parse().is_ok_and(is_admitted)
        }
        Ending::OutOfFuel | Ending::Limit(_) => false,
    }
}
