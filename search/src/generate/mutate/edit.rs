//! One random edit, which keeps to the sort of the place where it is made.

use std::mem::take;

use lamcheck_oracle::subst::{instantiate, loose_indices, shift};
use lamcheck_spec::{Features, Node, Term, name};

use super::sorts::{Scope, Sort, Want, result, want};
use super::{LEAST_PIECE, Mutator, ROOMY};
use crate::choices::Choices;
use crate::generate::combinators::identity;
use crate::generate::constants::Constants;

/// How often a term that is a function gives way to a run of its body.
const CALLED_PERCENT: u32 = 80;
/// How often a leaf is a variable, if one is in scope, and how often a new part is no leaf.
const VARIABLE_PERCENT: u32 = 50;
const COMPOUND_PERCENT: u32 = 25;
/// How often an integer is one that the term has, and how often it is near one. Rewrites test
/// their constants against each other.
const SAME_PERCENT: u32 = 45;
const NEAR_PERCENT: u32 = 25;
/// The weight of a construct that gives the wanted sort, against 1 for one that can give any.
const SPECIFIC_WEIGHT: u32 = 12;
/// The most new constructs, one in another, that an edit makes.
const LEVELS: u32 = 2;

#[derive(Clone, Copy)]
pub(super) enum Edit {
    /// A constant, or another variable.
    Leaf,
    /// A new construct.
    Replace,
    /// A new construct with the subterm in it.
    Wrap,
    /// A new construct around the subterm's parts.
    Reshape,
    /// The subterm beside an edited copy of itself, as rewrites of neighbours need.
    Echo,
    /// A copy of another subterm.
    Splice,
    /// One of its own subterms.
    Cut,
    /// Not an edit in place: the subterm becomes the whole term.
    Isolate,
}

/// The closed `term` after `edit`, or any edit, at `position`. It may need mending.
pub(super) fn edited(
    mutator: &Mutator,
    term: &Term,
    position: u32,
    edit: Option<Edit>,
    choices: &mut dyn Choices,
) -> Term {
    let has_integers = mutator.domain.features.contains(Features::INT);
    let mut editor = Editor {
        mutator,
        choices,
        root: term,
        edit,
        isolated: None,
        scope: Scope {
            variables: Vec::new(),
            usual: if has_integers {
                Sort::Int
            } else {
                Sort::Function
            },
        },
    };
    let in_place = editor.at(term, position);
    let edited = editor.isolated.take().unwrap_or(in_place);
    match has_integers && editor.choices.chance(CALLED_PERCENT) {
        true => editor.called(&edited),
        false => edited,
    }
}

struct Editor<'a> {
    mutator: &'a Mutator,
    choices: &'a mut dyn Choices,
    root: &'a Term,
    /// The edit to make, unless it is left to chance.
    edit: Option<Edit>,
    /// What takes the place of the root, if anything does.
    isolated: Option<Term>,
    scope: Scope,
}

impl Editor<'_> {
    /// `term` with an edit at `position`, in the order of [`Term::subterms`].
    fn at(&mut self, term: &Term, position: u32) -> Term {
        let Some(mut position) = position.checked_sub(1) else {
            return self.edit(term);
        };
        for (index, part) in term.parts().enumerate() {
            if let Some(later) = position.checked_sub(part.term.size()) {
                position = later;
                continue;
            }
            let first = term.part(0).map(|first| first.term);
            let outside = self.scope.enter(term.node(), first, part.binders);
            let new = match want(term.node(), index) {
                Want::Target => self.target(),
                _ => self.at(part.term, position),
            };
            self.scope.variables.truncate(outside);
            return term.with_part(index, new);
        }
        term.clone()
    }

    fn edit(&mut self, term: &Term) -> Term {
        let sort = self.scope.sort_of(term);
        let grows = u32::from(self.root.size() <= ROOMY);
        let has_parts = u32::from(term.size() > 1);
        let drawn = self.choices.weighted(&[
            (if has_parts == 1 { 2 } else { 8 }, Edit::Leaf),
            (4 * grows, Edit::Replace),
            (3 * grows, Edit::Wrap),
            (3 * grows * has_parts, Edit::Reshape),
            (3 * grows * has_parts, Edit::Echo),
            (grows, Edit::Splice),
            (3 * has_parts, Edit::Cut),
            (6 * u32::from(term.size() >= LEAST_PIECE), Edit::Isolate),
        ]);
        match self.edit.unwrap_or(drawn) {
            Edit::Leaf => self.leaf(sort),
            Edit::Replace => self.construct(sort, &mut Vec::new(), LEVELS),
            Edit::Wrap => {
                // At the root any sort will do, and elsewhere the parent expects the old one.
                let is_root = term.identity() == self.root.identity();
                let outer = if is_root { self.any_sort() } else { sort };
                self.construct(outer, &mut vec![(term.clone(), sort)], LEVELS)
            }
            Edit::Reshape => {
                let parts = term.parts().filter(|part| part.binders == 0);
                let parts = parts.map(|part| (part.term.clone(), self.scope.sort_of(part.term)));
                let mut parts = parts.collect();
                self.construct(sort, &mut parts, 1)
            }
            Edit::Echo => self.echo(term, sort),
            Edit::Splice => self.piece_of(self.root),
            Edit::Cut => self.piece_of(term),
            Edit::Isolate => {
                self.isolated = Some(self.isolate(term, sort));
                term.clone()
            }
        }
    }

    fn echo(&mut self, term: &Term, sort: Sort) -> Term {
        let takes_two = |head: &&Term| {
            let fits = |at| [Want::Sort(sort), Want::Own].contains(&want(head.node(), at));
            let gives = result(head.node()).is_none_or(|own| own == sort);
            gives && head.parts().count() == 2 && head.binders().count() == 0 && fits(0) && fits(1)
        };
        let heads = Vec::from_iter(self.mutator.heads.iter().filter(takes_two));
        if heads.is_empty() {
            return term.clone();
        }
        let (head, position) = (self.choices.pick(&heads), self.choices.below(term.size()));
        let copy = self.at(term, position);
        head.with_part(0, term.clone()).with_part(1, copy)
    }

    /// `term`, or if it is a function, its body with values for its parameters.
    fn called(&mut self, term: &Term) -> Term {
        match term
            .part(0)
            .filter(|_| result(term.node()) == Some(Sort::Function))
        {
            Some(body) => {
                self.scope.enter(term.node(), None, body.binders);
                self.called(body.term)
            }
            None => {
                let sort = self.scope.sort_of(term);
                self.isolate(term, sort)
            }
        }
    }

    /// A closed term that runs `term` and shows what it did. A compiler's coverage is the same for
    /// code that never runs, so the fuzzer keeps such code, in which no fault can show.
    fn isolate(&mut self, term: &Term, sort: Sort) -> Term {
        let variables = take(&mut self.scope.variables);
        let sort_at = |index: u32| variables[variables.len() - 1 - index as usize];
        let (loose, mut whole) = (Vec::from_iter(loose_indices(term)), term.clone());
        if sort == Sort::Unit && term.features().meets(Features::IMPERATIVE) && !loose.is_empty() {
            let index = self.choices.pick(&loose);
            let shown = match sort_at(index) {
                Sort::Cell => Term::get(Term::var(index)),
                _ => Term::var(index),
            };
            whole = Term::seq(whole, shown);
        }
        for index in 0..term.reach() {
            let value = self.leaf(sort_at(index));
            whole = match self.mutator.domain.features.contains(Features::LET) {
                _ if !loose.contains(&index) => instantiate(&whole, &[&value]),
                true => Term::let_in(name!("x"), value, whole),
                false => Term::app(Term::lam(name!("x"), whole), value),
            };
        }
        self.scope.variables = variables;
        whole
    }

    fn any_sort(&mut self) -> Sort {
        let (head, usual) = (self.choices.pick(&self.mutator.heads), self.scope.usual);
        result(head.node()).unwrap_or(usual)
    }

    /// A subterm of `whole`, with some leaf for each variable that is not in scope.
    fn piece_of(&mut self, whole: &Term) -> Term {
        let position = self.choices.below(whole.size()) as usize;
        let piece = whole.subterms().nth(position).unwrap_or(whole);
        let variable = |index| match (index as usize) < self.scope.variables.len() {
            true => Term::var(index),
            false => self.leaf(self.scope.usual),
        };
        let variables = Vec::from_iter((0..piece.reach()).map(variable));
        instantiate(piece, &Vec::from_iter(&variables))
    }

    /// A construct of `sort`. The `old` terms go into the parts that they suit.
    fn construct(&mut self, sort: Sort, old: &mut Vec<(Term, Sort)>, levels: u32) -> Term {
        let weight = |head: &Term| match result(head.node()) {
            Some(own) => SPECIFIC_WEIGHT * u32::from(own == sort),
            None => 1,
        };
        let heads = Vec::from_iter(self.mutator.heads.iter().map(|head| (weight(head), head)));
        let head = self.choices.weighted(&heads);
        self.fill(head, sort, old, levels)
    }

    fn fill(&mut self, head: &Term, sort: Sort, old: &mut Vec<(Term, Sort)>, levels: u32) -> Term {
        let (count, mut parts) = (head.parts().count(), Vec::new());
        for (position, part) in head.parts().enumerate() {
            let outside = self.scope.enter(head.node(), parts.first(), part.binders);
            let wanted = want(head.node(), position);
            let own = match wanted {
                Want::Sort(wanted) => wanted,
                Want::Own => sort,
                Want::Any | Want::Target => old.first().map_or(self.scope.usual, |old| old.1),
            };
            // Each part is as likely as another to get one.
            let is_due = self.choices.below((count - position) as u32) < old.len() as u32;
            let given = (is_due && wanted != Want::Target).then(|| old.remove(0));
            let given = given.map(|(term, sort)| (shift(&term, part.binders), sort));
            parts.push(match given {
                _ if wanted == Want::Target => self.target(),
                Some((term, sort)) if sort == own => term,
                Some(given) if levels > 1 => self.construct(own, &mut vec![given], levels - 1),
                _ if levels > 1 && self.choices.chance(COMPOUND_PERCENT) => {
                    self.construct(own, &mut Vec::new(), levels - 1)
                }
                _ => self.leaf(own),
            });
            self.scope.variables.truncate(outside);
        }
        let mut parts = parts.into_iter();
        head.map_parts(|hole, _| parts.next().unwrap_or_else(|| hole.clone()))
    }

    /// A variable or the least term of `sort`, as far as the language has one.
    fn leaf(&mut self, sort: Sort) -> Term {
        let variables = Vec::from_iter(self.scope.indices(sort));
        if !variables.is_empty() && self.choices.chance(VARIABLE_PERCENT) {
            // The lesser of two draws, so that neighbouring leaves often agree.
            let [a, b] = [(); 2].map(|()| self.choices.pick(&variables));
            return Term::var(a.min(b));
        }
        let features = self.mutator.domain.features;
        let gives = |head: &&Term| result(head.node()) == Some(sort);
        match sort {
            Sort::Int if features.contains(Features::INT) => Term::int(self.integer()),
            Sort::Bool if features.contains(Features::BOOL) => Term::bool(self.choices.coin()),
            Sort::Unit if features.contains(Features::UNIT) => Term::unit(),
            Sort::Function if self.scope.usual == sort => identity(),
            Sort::Function | Sort::Pair | Sort::Sum | Sort::Cell => {
                match &Vec::from_iter(self.mutator.heads.iter().filter(gives))[..] {
                    [] => identity(),
                    heads => {
                        let head = self.choices.pick(heads);
                        self.fill(head, sort, &mut Vec::new(), 0)
                    }
                }
            }
            _ => identity(),
        }
    }

    /// Any variable. If it may not be assigned, mending leaves only the value.
    fn target(&mut self) -> Term {
        match self.scope.variables.len() as u32 {
            0 => identity(),
            variables => Term::var(self.choices.below(variables)),
        }
    }

    fn integer(&mut self) -> i64 {
        let literals = self.root.subterms().filter_map(|part| match part.node() {
            Node::Int(n) => Some(*n),
            _ => None,
        });
        let (literals, roll) = (Vec::from_iter(literals), self.choices.below(100));
        if literals.is_empty() || roll >= SAME_PERCENT + NEAR_PERCENT {
            let constants = match self.choices.coin() {
                true => Constants::Tiny,
                false => Constants::draw(self.choices),
            };
            return constants.literal(self.choices, self.mutator.domain.int_bits);
        }
        let n = self.choices.pick(&literals);
        let step = self.choices.pick(&[1, -1, 2, -2, n, n.saturating_mul(-2)]);
        n.saturating_add(if roll < SAME_PERCENT { 0 } else { step })
    }
}
