//! The local edits. Each keeps a closed term closed.
//!
//! Any construct can be replaced by a constant, a variable, a subterm or its value. The matches
//! here add the edits of the core, and `statements`, `functions` and `patterns` those of the rest.
//! An edit need not leave the term well-formed: `scope::mended` sees to that.

use std::ops::Range;

use lamcheck_oracle::subst::{instantiate, map_loose, mentions, shift};
use lamcheck_spec::{Features, Node, Op, Side, Strategy, Term, deep, name};

use super::order::{is_simpler, is_simpler_as};
use super::scope::{freed, without_variable};
use super::site::Site;
use super::{curried, everywhere, functions, patterns, statements, values};

/// Up to this size a subterm may be replaced by any of its own, and not just by a chosen few.
const SMALL: u32 = 40;
/// Above this size the edits that run the oracle, or rebuild a whole subterm, cost too much.
pub(super) const MIDDLING: u32 = 4 * SMALL;
/// Of the variables in scope, only the innermost are tried, so that deep terms stay affordable.
const VARIABLES: u32 = 6;

pub(super) struct Edits {
    pub strategy: Strategy,
    pub features: Features,
    /// The smallest closed terms, plainest first.
    pub constants: Vec<Term>,
}

impl Edits {
    pub fn new(strategy: Strategy, features: Features) -> Self {
        let identity = Term::lam(name!("x"), Term::var(0));
        let mut constants = vec![
            Term::int(0),
            Term::int(1),
            Term::bool(true),
            Term::bool(false),
            Term::unit(),
            identity,
        ];
        constants.retain(|constant| features.contains(constant.features()));
        Self {
            strategy,
            features,
            constants,
        }
    }

    /// Simpler terms that could stand at `site`, the smallest first.
    pub fn simpler(&self, site: &Site) -> Vec<Term> {
        let (term, filler) = (&site.term, &self.constants[0]);
        let variables = Vec::from_iter((0..site.scope.min(VARIABLES)).map(Term::var));
        let leaves = [&self.constants[..], &variables].concat();
        let mut all = leaves.clone();
        all.extend(self.descendants(term, &leaves));
        if term.is_closed() && term.size() <= MIDDLING {
            all.extend(values::value(term, self.strategy));
        }
        all.extend(self.equivalents(term));
        all.extend(self.plainer_head(term));
        if self.features.contains(Features::SEQ) {
            all.extend(statements::parts_in_turn(term, filler));
        }
        if term.size() <= SMALL {
            all.extend(everywhere::narrowed(term));
        }
        if term.size() <= MIDDLING {
            all.extend(statements::hoistings(term));
            all.extend(curried::edits(term, filler));
        }
        if term.size() <= MIDDLING && site.is_root() {
            all.extend(everywhere::lowered(term));
            all.extend(functions::narrowed(term, filler));
            all.push(everywhere::without_cells(term));
        }
        self.improvements(site, all)
    }

    /// The few edits that remove the most: a plain constant for the subterm, or a piece of it.
    pub fn cuts(&self, site: &Site) -> Vec<Term> {
        let filler = &self.constants[0];
        let mut all = vec![filler.clone()];
        match site.term.size() > SMALL {
            true => all.extend(self.descendants(&site.term, &self.constants[..1])),
            false => all.extend(site.term.parts().map(|part| freed(part, filler))),
        }
        self.improvements(site, all)
    }

    /// The values that the subterm has in the run of its program, where those are simpler.
    pub fn observed(&self, site: &Site) -> Vec<Term> {
        self.improvements(site, values::observed(site))
    }

    fn improvements(&self, site: &Site, mut all: Vec<Term>) -> Vec<Term> {
        all.retain(|new| {
            self.features.contains(new.features()) && is_simpler_as(site.role, new, &site.term)
        });
        all.sort_by_key(Term::size);
        all.dedup();
        all
    }

    /// Terms that mean the same as `term`, or nearly, whether or not they are smaller.
    pub fn equivalents(&self, term: &Term) -> Vec<Term> {
        let filler = &self.constants[0];
        let mut all = Vec::from_iter(substituted(term));
        if self.features.is_wide() {
            all.extend(statements::edits(term, filler));
            all.extend(functions::edits(term, filler));
            all.extend(patterns::edits(term, filler));
        }
        match term.node() {
            Node::App(function, a) => match function.node() {
                Node::Lam(x, body) => all.push(Term::let_in(x, a.clone(), body.clone())),
                // The argument moves inside, where it may meet a function.
                Node::Let(x, bound, body) => {
                    let call = Term::app(body.clone(), shift(a, 1));
                    all.push(Term::let_in(x, bound.clone(), call));
                }
                _ => {}
            },
            Node::Let(x, a, body) => {
                all.push(Term::app(Term::lam(x, body.clone()), a.clone()));
                all.push(Term::lam(x, body.clone()));
            }
            Node::Rec(_, x, body) if !mentions(body, 1) => {
                all.push(Term::lam(x, without_variable(body, 1, filler)));
            }
            Node::Rec(f, _, body) if !mentions(body, 0) => {
                all.push(Term::lam(f, instantiate(body, &[filler])))
            }
            Node::Case(subject, x, left, y, right) => {
                let payload = match subject.node() {
                    Node::Inj(_, payload) => payload,
                    _ => subject,
                };
                let arms = [(x, left), (y, right)];
                all.extend(arms.map(|(x, arm)| Term::let_in(x, payload.clone(), arm.clone())));
                let functions = arms.map(|(x, arm)| Term::lam(x, arm.clone()));
                all.extend(functions.map(|function| Term::app(function, payload.clone())));
            }
            _ => {}
        }
        all
    }

    /// Subterms, freed of the binders above them: a dropped variable becomes one of `leaves`.
    fn descendants(&self, term: &Term, leaves: &[Term]) -> Vec<Term> {
        let mut found = Vec::new();
        let mut pending = vec![(term, 0, 0_u32)];
        while let Some((next, binders, distance)) = pending.pop() {
            // In a large term, follow the largest part alone, and stop at each power of two: a
            // long chain then shrinks by halves.
            if distance.is_power_of_two() || distance > 0 && term.size() <= SMALL {
                // Only in an immediate part is each leaf tried for the dropped variables.
                let drops_variables = distance == 1 && (0..binders).any(|it| mentions(next, it));
                let fillers = if drops_variables { usize::MAX } else { 1 };
                let lifted = |filler| instantiate(next, &vec![filler; binders as usize]);
                found.extend(leaves.iter().take(fillers).map(lifted));
            }
            let below = next
                .parts()
                .map(|part| (part.term, binders + part.binders, distance + 1));
            match distance == 0 || term.size() <= SMALL {
                true => pending.extend(below),
                false => pending.extend(below.max_by_key(|(part, ..)| part.size())),
            }
        }
        found
    }

    /// The same parts under a plainer construct, or a plainer leaf.
    fn plainer_head(&self, term: &Term) -> Vec<Term> {
        let in_turn = |a: &Term, b: &Term| Term::let_in(name!("x"), a.clone(), shift(b, 1));
        match term.node() {
            Node::Int(n) => halvings(*n).chain(n.checked_abs()).map(Term::int).collect(),
            Node::Var(index) => halvings((*index).into())
                .map(|index| Term::var(index as u32))
                .collect(),
            Node::Prim(op, a, b) => {
                let others = Op::ALL.map(|op| Term::prim(op, a.clone(), b.clone()));
                others
                    .into_iter()
                    .chain([Term::prim(*op, b.clone(), a.clone()), in_turn(a, b)])
                    .collect()
            }
            Node::App(a, b) => vec![in_turn(a, b)],
            Node::Pair(a, b) => vec![Term::pair(b.clone(), a.clone()), in_turn(a, b)],
            Node::Proj(_, pair) => vec![Term::proj(Side::Left, pair.clone())],
            Node::Inj(_, payload) => vec![Term::inj(Side::Left, payload.clone())],
            _ => Vec::new(),
        }
    }

    /// `term` with some of its literals and small closed functions made the plainest constant, and
    /// how many such it has. `chosen` counts them from the left.
    pub fn flatten(&self, term: &Term, chosen: Range<usize>) -> (Term, usize) {
        fn walk(term: &Term, plainest: &Term, chosen: &Range<usize>, count: &mut usize) -> Term {
            let is_constant = matches!(term.node(), Node::Int(_) | Node::Lam(..))
                && term.is_closed()
                && term.size() <= SMALL;
            if is_constant && is_simpler(plainest, term) {
                let is_chosen = chosen.contains(count);
                *count += 1;
                return if is_chosen { plainest } else { term }.clone();
            }
            deep(|| term.map_parts(|part, _| walk(part, plainest, chosen, count)))
        }
        let mut count = 0;
        (walk(term, &self.constants[0], &chosen, &mut count), count)
    }
}

/// One step by substitution, whether or not the argument is a value and the variable is assigned.
fn substituted(term: &Term) -> Option<Term> {
    let (body, arguments) = match (term.node(), term.part(0)?.term.node()) {
        (Node::Let(_, a, body), _) | (Node::App(_, a), Node::Lam(_, body)) => (body, vec![a]),
        (Node::App(function, a), Node::Rec(_, _, body)) => (body, vec![a, function]),
        (Node::Case(_, _, left, _, right), Node::Inj(side, a)) => (side.pick(left, right), vec![a]),
        _ => return None,
    };
    // Many copies of a large argument would take long to make, and be no use.
    let mut copied = 0_u32;
    map_loose(body, &mut |index, depth| {
        copied = copied.saturating_add(arguments.get(index as usize).map_or(0, |a| a.size()));
        Term::var(index + depth)
    });
    (copied <= term.size() + MIDDLING).then(|| instantiate(body, &arguments))
}

/// Numbers between 0 and `n`, ever closer to `n`: repeated, this is a binary search.
pub(super) fn halvings(n: i64) -> impl Iterator<Item = i64> {
    std::iter::successors(Some(n / 2), |gap| Some(gap / 2))
        .take_while(|&gap| gap != 0)
        .map(move |gap| n - gap)
}
