//! Several small first-order expressions over a few variables, all of which reach the result.
//!
//! A fault in constant folding, or in any other rewrite of a compiler's, needs one exact pattern of
//! operators, constants and variables. In the other kinds those are too far apart.

use lamcheck_spec::{Features, Op, Term, name};

use super::builder::Builder;
use super::style::Form;
use super::ty::{Shape, Ty};

impl Builder<'_> {
    pub fn dense_root(&mut self) -> Term {
        for (weight, form) in &mut self.style.forms {
            *weight = match form {
                Form::Introduce => 30,
                Form::Use | Form::If | Form::Project | Form::Case | Form::Let => *weight,
                Form::Redex => 1,
                _ => 0,
            };
        }
        self.style.constant_leaves = self.choices.pick(&[50, 30, 70]);
        // One type for most of them, so that any can stand where another does.
        let (variables, usual) = (self.choices.between(1, 3), self.first_order_type());
        self.over_variables(variables, usual)
    }

    fn first_order_type(&mut self) -> Ty {
        let (a, b) = (self.base_type(), self.base_type());
        let shapes = [
            (6, self.types.shape(a)),
            (self.given(Features::PAIR, 2), Shape::Pair(a, b)),
            (self.given(Features::SUM, 1), Shape::Sum(a, b)),
        ];
        self.types.of(self.choices.weighted(&shapes))
    }

    fn over_variables(&mut self, count: u32, usual: Ty) -> Term {
        if count == 0 {
            let first = self.expression(usual);
            return (0..self.choices.between(2, 6))
                .fold(first, |so_far, _| {
                    let next = self.expression(usual);
                    self.both(so_far, next)
                })
                .0;
        }
        let ty = if self.choices.chance(30) {
            self.first_order_type()
        } else {
            usual
        };
        let value = self.introduce(ty, 0);
        self.naming(value, ty, |this, _| this.over_variables(count - 1, usual))
    }

    fn expression(&mut self, usual: Ty) -> (Term, Ty) {
        let ty = match self.choices.below(4) {
            0 => usual,
            1 if self.has(Features::BOOL) => Ty::BOOL,
            _ => self.base_type(),
        };
        let stuck = if !self.domain.typed && self.choices.chance(6) {
            self.stuck()
        } else {
            None
        };
        let size = self.choices.between(3, 8);
        (stuck.unwrap_or_else(|| self.term(ty, size)), ty)
    }

    /// A term whose value shows a change in either.
    fn both(&mut self, a: (Term, Ty), b: (Term, Ty)) -> (Term, Ty) {
        let as_number = |(term, ty): &(Term, Ty)| match *ty {
            Ty::INT => Some(term.clone()),
            Ty::BOOL if self.has(Features::INT) => {
                Some(Term::if_else(term.clone(), Term::int(1), Term::int(0)))
            }
            _ => None,
        };
        match (as_number(&a), as_number(&b)) {
            (Some(a), Some(b)) => (Term::prim(Op::Sub, a, b), Ty::INT),
            _ if self.domain.features.contains(Features::PAIR) => (Term::pair(a.0, b.0), Ty::DATA),
            _ => (Term::app(Term::app(pairing(), a.0), b.0), Ty::DATA),
        }
    }
}

/// `\a. \b. \k. k a b`
fn pairing() -> Term {
    let body = Term::app(Term::app(Term::var(0), Term::var(2)), Term::var(1));
    Term::lam(
        name!("a"),
        Term::lam(name!("b"), Term::lam(name!("k"), body)),
    )
}
