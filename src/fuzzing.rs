//! Ways in for lamcheck's own fuzz targets. This is not a stable interface.

use std::sync::LazyLock;

use lamcheck_oracle::Budget;
use lamcheck_search::{Case, Domain};
use lamcheck_spec::tree::Variables;
use lamcheck_spec::{Evaluator, Features, Profile, Strategy};

use crate::harness::native::judge;
use crate::harness::subject::Mode;
use crate::library::case_of;
use crate::outside::{read_adapter, read_answer, read_greeting};

/// An edit often makes an endless loop, which every evaluator would have to go round.
const FUEL: u64 = 100;

type Group = (Domain, Vec<(&'static dyn Evaluator, Profile)>);

/// The built-in evaluators. Those of one domain share a run of the oracle.
static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
    let mut groups: Vec<Group> = Vec::new();
    for entry in lamcheck_impls::evaluators() {
        let member = (entry.evaluator, entry.evaluator.profile());
        let domain = Domain::from(&member.1);
        match groups.iter_mut().find(|group| group.0 == domain) {
            Some((_, members)) => members.push(member),
            None => groups.push((domain, vec![member])),
        }
    }
    groups
});

/// Makes one term of `bytes`, and holds every built-in evaluator that accepts it to the theorems.
/// Panics on a failure.
pub fn differential(bytes: &[u8]) {
    let Case { term, .. } = case_of(bytes, Domain::whole(Strategy::Cbv, Features::WIDE));
    for (domain, members) in GROUPS.iter() {
        let Ok(case) = domain.case(term.clone(), Budget::brief(FUEL)) else {
            continue;
        };
        for (evaluator, profile) in members {
            if let Some(failure) = judge(*evaluator, profile, &case, Mode::Sampled).failure() {
                panic!("{} on {term}: {failure:?}", profile.name);
            }
        }
    }
}

/// Reads a line as a greeting, and as an answer in either form. Gives whether any was valid.
pub fn protocol_line(line: &[u8]) -> bool {
    read_greeting(line).is_ok()
        | read_answer(line, Variables::Named).is_ok()
        | read_answer(line, Variables::Indices).is_ok()
}

/// Reads an adapter, and has it write a few programs. It runs nothing. Gives whether it was valid.
pub fn adapter(text: &str) -> bool {
    read_adapter(text).is_ok_and(|adapter| adapter.probes().is_ok())
}
