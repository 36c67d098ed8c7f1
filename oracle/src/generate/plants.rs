//! Stuck and looping parts. Only these show whether, and in which order, parts are evaluated.

use lamcheck_spec::{Features, Op, Side, Strategy, Term, name};

use super::builder::Builder;
use super::ty::{Shape, Ty};

/// A construct that takes a value apart, and so can be given the wrong sort.
#[derive(Clone, Copy)]
enum Eliminator {
    Call,
    Operator,
    If,
    Project,
    Case,
}

impl Builder<'_> {
    pub fn plant_is_due(&mut self) -> bool {
        let due = self.plant_in == Some(0);
        self.plant_in = self.plant_in.and_then(|count| count.checked_sub(1));
        due
    }

    /// Something that goes wrong if evaluated, in a place where it may or may not be.
    pub fn plant(&mut self, goal: Ty, size: u32) -> Term {
        match self.choices.below(10) {
            0..2 => self.fault(),
            2 => {
                let other = self.any_type(1);
                self.term(other, size)
            }
            3..5 => self.race(),
            _ => self.beside_fault(goal, size),
        }
    }

    /// A term of type `goal` that has no use for the fault beside it.
    fn beside_fault(&mut self, goal: Ty, size: u32) -> Term {
        let (fault, side) = (self.fault(), self.side());
        let wanted = |this: &mut Self| this.term(goal, size);
        let places = [
            (3, Features::PURE),
            (self.given(Features::PAIR, 2), Features::PAIR),
            (self.given(Features::SUM, 2), Features::SUM),
            (self.given(Features::BOOL, 1), Features::BOOL),
        ];
        match self.choices.weighted(&places) {
            Features::PAIR => {
                let wanted = wanted(self);
                Term::proj(
                    side,
                    Term::pair(
                        side.pick(&wanted, &fault).clone(),
                        side.pick(&fault, &wanted).clone(),
                    ),
                )
            }
            Features::SUM => {
                self.arms(Term::inj(side, fault), (Ty::SEALED, Ty::SEALED), goal, size)
            }
            Features::BOOL if side == Side::Left => {
                Term::if_else(Term::bool(true), wanted(self), fault)
            }
            Features::BOOL => Term::if_else(Term::bool(false), fault, wanted(self)),
            _ => self.naming(fault, Ty::SEALED, |this, _| wanted(this)),
        }
    }

    /// Two faults side by side: the run's ending tells which was evaluated first.
    fn race(&mut self) -> Term {
        let first = self.stuck().unwrap_or_else(|| self.endless());
        let second = if self.choices.chance(25) {
            self.fault()
        } else {
            self.endless()
        };
        let places = [
            (2, Features::PURE),
            (self.given(Features::INT, 3), Features::INT),
            (self.given(Features::PAIR, 2), Features::PAIR),
        ];
        match self.choices.weighted(&places) {
            Features::INT => Term::prim(self.any_operator(), first, second),
            Features::PAIR => Term::pair(first, second),
            _ if self.choices.chance(50) => Term::app(first, second),
            _ => {
                let function = self.lambda(Ty::SEALED, |this, _| this.introduce(Ty::DATA, 0));
                Term::app(Term::app(function, first), second)
            }
        }
    }

    fn fault(&mut self) -> Term {
        // By value most faults are reached, and a run that loops decides little. A normaliser is
        // never stuck, so that only a loop shows what it reached.
        let endless = match self.domain.strategy {
            Strategy::Cbv => 15,
            Strategy::Normal => 60,
            _ => 35,
        };
        let stuck = if self.choices.chance(endless) {
            None
        } else {
            self.stuck()
        };
        stuck.unwrap_or_else(|| self.endless())
    }

    fn endless(&mut self) -> Term {
        if self.has(Features::REC) && self.choices.chance(40) {
            let function = Term::rec(
                name!("f"),
                name!("x"),
                Term::app(Term::var(1), Term::var(0)),
            );
            return Term::app(function, self.introduce(Ty::DATA, 0));
        }
        let half = Term::lam(name!("x"), Term::app(Term::var(0), Term::var(0)));
        Term::app(half.clone(), half)
    }

    /// An eliminator that is given the wrong sort of value, if the language has two sorts.
    fn stuck(&mut self) -> Option<Term> {
        let eliminator = self.choices.weighted(&[
            (2, Eliminator::Call),
            (self.given(Features::INT, 4), Eliminator::Operator),
            (self.given(Features::BOOL, 2), Eliminator::If),
            (self.given(Features::PAIR, 2), Eliminator::Project),
            (self.given(Features::SUM, 2), Eliminator::Case),
        ]);
        let ty = self.wrong_type(eliminator)?;
        let size = self.choices.below(3);
        let (wrong, base) = (self.term(ty, size), self.base_type());
        Some(match eliminator {
            Eliminator::Call => Term::app(wrong, self.term(base, 1)),
            Eliminator::Operator => {
                let (op, other) = (
                    self.any_operator(),
                    self.choices.pick(&[Ty::INT, Ty::INT, ty]),
                );
                let other = match other == Ty::INT && self.choices.chance(40) {
                    true => Term::int(self.choices.below(2).into()),
                    false => self.term(other, 1),
                };
                if self.choices.chance(50) {
                    Term::prim(op, other, wrong)
                } else {
                    Term::prim(op, wrong, other)
                }
            }
            Eliminator::If => Term::if_else(wrong, self.term(base, 1), self.term(base, 1)),
            Eliminator::Project => Term::proj(self.side(), wrong),
            Eliminator::Case => self.arms(wrong, (base, base), base, 2),
        })
    }

    fn wrong_type(&mut self, eliminator: Eliminator) -> Option<Ty> {
        let (a, b) = (self.base_type(), self.base_type());
        let sorts = [
            (Features::PURE, Shape::Function(a, b)),
            (Features::INT, Shape::Int),
            (Features::BOOL, Shape::Bool),
            (Features::UNIT, Shape::Unit),
            (Features::PAIR, Shape::Pair(a, b)),
            (Features::SUM, Shape::Sum(a, b)),
        ];
        let right = match eliminator {
            Eliminator::Call => Features::PURE,
            Eliminator::Operator => Features::INT,
            Eliminator::If => Features::BOOL,
            Eliminator::Project => Features::PAIR,
            Eliminator::Case => Features::SUM,
        };
        let wrong: Vec<_> = sorts
            .into_iter()
            .filter(|(needs, _)| *needs != right && self.has(*needs))
            .collect();
        (!wrong.is_empty()).then(|| self.types.of(self.choices.pick(&wrong).1))
    }

    pub fn any_operator(&mut self) -> Op {
        let usable = if self.has(Features::BOOL) { 5 } else { 3 };
        self.choices.pick(&Op::ALL[..usable])
    }
}
