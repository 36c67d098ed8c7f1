//! The specification: one small step, by substitution.
//!
//! | Rule | Redex                       | Result                        |
//! |------|-----------------------------|-------------------------------|
//! | beta | `(\x. t) a`                 | `t[a/x]`                      |
//! | rec  | `(mu f. \x. t) a`           | `t[a/x, (mu f. \x. t)/f]`     |
//! | let  | `let x = a in t`            | `t[a/x]`                      |
//! | prim | `m op n`                    | its result                    |
//! | if   | `if true …`, `if false …`   | that branch                   |
//! | proj | `fst (a, b)`, `snd (a, b)`  | `a`, `b`                      |
//! | case | `case inl a of …`, `inr a`  | that arm, with `a` put in it  |
//!
//! The strategies differ only in where they look for a redex. Call by need is call by name that
//! puts `a` on a heap, and substitutes its address.

use lamcheck_spec::{Contraction, Halt, Limit, Meter, Node, Op, Rule, Strategy, Stuck, Term};

use crate::heap::Heap;
use crate::subst::{instantiate, instantiation_cost};

/// By need, the address of an evaluated term is replaced by its value.
const LOOK_UP: Rule = Rule::silent("look-up");

/// The rule that fired and the next term, or `None` for a value.
pub type Step = Option<(Rule, Term)>;

/// The evaluation contexts of a weak strategy: how many of a construct's parts, from the left,
/// become values before the construct itself is looked at.
pub fn evaluated_parts(strategy: Strategy, node: &Node) -> usize {
    let by_value = strategy == Strategy::Cbv;
    match node {
        Node::App(..) | Node::Pair(..) if by_value => 2,
        Node::Let(..) | Node::Inj(..) if by_value => 1,
        Node::Prim(..) => 2,
        Node::App(..) | Node::If(..) | Node::Proj(..) | Node::Case(..) => 1,
        _ => 0,
    }
}

/// Whether a construct is a value once its evaluated parts are.
pub fn is_value_form(node: &Node) -> bool {
    use Node::{Bool, Inj, Int, Lam, Pair, Rec, Unit};
    matches!(
        node,
        Lam(..) | Rec(..) | Int(_) | Bool(_) | Unit | Pair(..) | Inj(..)
    )
}

/// Takes steps under one strategy.
#[derive(Clone)]
pub struct Stepper {
    strategy: Strategy,
    int_bits: u32,
    pub(crate) heap: Heap,
    /// The positions of the parts that lead to the last redex, innermost first.
    trail: Vec<usize>,
}

impl Stepper {
    /// A result outside a signed integer of `int_bits` bits, at most 64, is a limit.
    pub fn new(strategy: Strategy, int_bits: u32) -> Self {
        Self {
            strategy,
            int_bits,
            heap: Heap::default(),
            trail: Vec::new(),
        }
    }

    /// Takes one step, and charges it to `meter`.
    pub fn step(&mut self, term: &Term, meter: &mut Meter) -> Result<Step, Halt> {
        self.trail.clear();
        let step = self.search(term, meter)?;
        if let Some((rule, next)) = &step {
            rule.contraction
                .map_or(Ok(()), |contraction| meter.contract(contraction))?;
            meter.fits(next.size())?;
        }
        Ok(step)
    }

    /// The positions of the parts that lead from the root to the last redex, or to the stuck term.
    pub fn path(&self) -> Vec<usize> {
        self.trail.iter().rev().copied().collect()
    }

    /// `term`, with each address replaced by what the heap now holds there.
    pub fn decode(&self, term: &Term) -> Term {
        self.heap.decode(term)
    }

    fn search(&mut self, term: &Term, meter: &mut Meter) -> Result<Step, Halt> {
        meter.nested(|meter| match self.strategy {
            Strategy::Normal => self.leftmost_outermost(term, meter),
            _ => self.weak(term, meter),
        })
    }

    fn weak(&mut self, term: &Term, meter: &mut Meter) -> Result<Step, Halt> {
        let evaluated = evaluated_parts(self.strategy, term.node());
        if let Some(step) = self.within(term, evaluated, meter)? {
            return Ok(Some(step));
        }
        match term.node() {
            node if is_value_form(node) => Ok(None),
            Node::Address(address) => self.demand(*address, term, meter),
            _ => self
                .contract(term, meter)
                .map(|(rule, next)| Some((rule.into(), next))),
        }
    }

    fn leftmost_outermost(&mut self, term: &Term, meter: &mut Meter) -> Result<Step, Halt> {
        if is_redex(term) {
            return self
                .contract(term, meter)
                .map(|(rule, next)| Some((rule.into(), next)));
        }
        self.within(term, usize::MAX, meter)
    }

    /// Steps within the leftmost of the first `parts` parts that is not yet a value.
    fn within(&mut self, term: &Term, parts: usize, meter: &mut Meter) -> Result<Step, Halt> {
        for (position, part) in term.parts().take(parts).enumerate() {
            if let Some(step) = self.search(part.term, meter).transpose() {
                self.trail.push(position);
                return step.map(|(rule, next)| Some((rule, term.with_part(position, next))));
            }
        }
        Ok(None)
    }

    /// By need, a demanded term takes its steps on the heap, where all who share it see them.
    fn demand(&mut self, address: u32, term: &Term, meter: &mut Meter) -> Result<Step, Halt> {
        let current = self.heap.current(address).clone();
        Ok(Some(match self.search(&current, meter)? {
            Some((rule, next)) => {
                self.heap.update(address, next);
                (rule, term.clone())
            }
            None => {
                let value = self.heap.suspend_parts(&current);
                self.heap.update(address, value.clone());
                (LOOK_UP, value)
            }
        }))
    }

    /// Contracts `term`, or says why it is not a redex.
    pub fn contract(
        &mut self,
        term: &Term,
        meter: &mut Meter,
    ) -> Result<(Contraction, Term), Halt> {
        Ok(match term.node() {
            Node::App(function, a) => match function.node() {
                Node::Lam(_, body) => (Contraction::Beta, self.bind(body, a, None, meter)?),
                Node::Rec(_, _, body) => {
                    (Contraction::Rec, self.bind(body, a, Some(function), meter)?)
                }
                _ => return Err(Stuck::NotAFunction.into()),
            },
            Node::Let(_, a, body) => (Contraction::Let, self.bind(body, a, None, meter)?),
            Node::Prim(op, left, right) => match (left.node(), right.node()) {
                (Node::Int(m), Node::Int(n)) => (Contraction::Prim, self.operate(*op, *m, *n)?),
                _ => return Err(Stuck::NotAnInteger.into()),
            },
            Node::If(condition, yes, no) => match condition.node() {
                Node::Bool(true) => (Contraction::If, yes.clone()),
                Node::Bool(false) => (Contraction::If, no.clone()),
                _ => return Err(Stuck::NotABoolean.into()),
            },
            Node::Proj(side, pair) => match pair.node() {
                Node::Pair(a, b) => (Contraction::Proj, side.pick(a, b).clone()),
                _ => return Err(Stuck::NotAPair.into()),
            },
            Node::Case(subject, _, left, _, right) => match subject.node() {
                Node::Inj(side, a) => (
                    Contraction::Case,
                    self.bind(side.pick(left, right), a, None, meter)?,
                ),
                _ => return Err(Stuck::NotAnInjection.into()),
            },
            _ => return Err(Stuck::on(term).into()),
        })
    }

    /// `body[a/x]`, or with a recursive `function`, `body[a/x, function/f]`.
    fn bind(
        &mut self,
        body: &Term,
        a: &Term,
        function: Option<&Term>,
        meter: &mut Meter,
    ) -> Result<Term, Halt> {
        let a = match self.strategy {
            Strategy::Need => &self.heap.suspend(a),
            _ => a,
        };
        let arguments: &[&Term] = match function {
            Some(function) => &[a, function],
            None => &[a],
        };
        let cost = instantiation_cost(body, arguments);
        meter.fits(cost)?;
        meter.work(cost.into())?;
        Ok(instantiate(body, arguments))
    }

    fn operate(&self, op: Op, m: i64, n: i64) -> Result<Term, Limit> {
        let exact = match op {
            Op::Add => m.checked_add(n),
            Op::Sub => m.checked_sub(n),
            Op::Mul => m.checked_mul(n),
            Op::Eq => return Ok(Term::bool(m == n)),
            Op::Lt => return Ok(Term::bool(m < n)),
        };
        exact
            .filter(|&n| fits(n, self.int_bits))
            .map(Term::int)
            .ok_or(Limit::Integer)
    }
}

/// Whether `term` matches the left-hand side of a rule, whatever its `a` and `b` are.
pub fn is_redex(term: &Term) -> bool {
    match term.node() {
        Node::App(function, _) => matches!(function.node(), Node::Lam(..) | Node::Rec(..)),
        Node::Let(..) => true,
        Node::Prim(_, m, n) => matches!((m.node(), n.node()), (Node::Int(_), Node::Int(_))),
        Node::If(condition, ..) => matches!(condition.node(), Node::Bool(_)),
        Node::Proj(_, pair) => matches!(pair.node(), Node::Pair(..)),
        Node::Case(subject, ..) => matches!(subject.node(), Node::Inj(..)),
        _ => false,
    }
}

/// Whether `n` is a signed integer of `bits` bits.
pub(crate) fn fits(n: i64, bits: u32) -> bool {
    matches!(n >> (bits - 1), 0 | -1)
}
