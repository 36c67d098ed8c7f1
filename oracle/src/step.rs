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
//! puts `a` on a heap, and substitutes its address. The rules of the wide language are in `wide/`.
//!
//! The strategy `any` is normal order that normalises an argument before it throws it away. That is
//! the longest path that a term has, so it ends only if every order does.

use std::ops::Range;

use lamcheck_spec::{
    Contraction, Halt, Limit, Marker, Meter, Node, Op, Rule, Strategy, Stuck, Term,
};

use crate::context::Context;
use crate::heap::Heap;
use crate::subst::{mentions, substitute};
use crate::wide::as_call;

/// By need, the address of an evaluated term is replaced by its value.
const LOOK_UP: Rule = Rule::silent("look-up");

/// The rule that fired and the next term, or `None` for a value.
pub type Step = Option<(Rule, Term)>;

/// The evaluation contexts of a weak strategy: the parts of a construct that become values, from
/// left to right, before the construct itself is looked at.
#[deny(clippy::wildcard_enum_match_arm)]
#[inline]
pub fn evaluated_parts(strategy: Strategy, node: &Node) -> Range<usize> {
    let by_value = usize::from(strategy == Strategy::Cbv);
    match node {
        Node::App(..) => 0..1 + by_value,
        Node::Call(_, arguments) => 0..1 + by_value * arguments.len(),
        Node::Pair(..) => 0..2 * by_value,
        Node::Let(..) | Node::Inj(..) => 0..by_value,
        Node::Prim(..) | Node::Put(..) | Node::For(..) => 0..2,
        Node::Assign(..) => 1..2,
        Node::If(..) | Node::Proj(..) | Node::Case(..) | Node::Match(..) => 0..1,
        Node::And(..) | Node::Or(..) | Node::Not(_) | Node::Ref(_) | Node::Get(_) => 0..1,
        Node::Seq(..) | Node::Return(_) | Node::Raise(_) | Node::Try(..) | Node::Finally(..) => {
            0..1
        }
        Node::Marked(marker, _) => 0..usize::from(*marker != Marker::Cell),
        Node::Lam(..) | Node::Rec(..) | Node::Fun(..) | Node::LetRec(..) | Node::While(..) => 0..0,
        Node::Var(_) | Node::Int(_) | Node::Bool(_) | Node::Unit => 0..0,
        Node::Free(_) | Node::Opaque | Node::Address(_) | Node::Break | Node::Continue => 0..0,
        _ => node.unhandled(),
    }
}

/// Whether a construct is a value once its evaluated parts are.
pub fn is_value_form(node: &Node) -> bool {
    use Node::{Bool, Fun, Inj, Int, Lam, Marked, Pair, Rec, Unit};
    matches!(
        node,
        Lam(..)
            | Rec(..)
            | Fun(..)
            | Int(_)
            | Bool(_)
            | Unit
            | Pair(..)
            | Inj(..)
            | Marked(Marker::Cell, _)
    )
}

/// What lies in the hole once a term has been split into a context and the place of its next step.
pub(crate) enum Focus {
    /// A redex, or else a stuck term.
    Redex(Term),
    /// By need, the value of the address that was there.
    LookedUp(Term),
    /// There is no next step: this is the whole term, and a value.
    Value(Term),
}

/// Takes steps under one strategy.
#[derive(Clone)]
pub struct Stepper {
    pub(crate) strategy: Strategy,
    int_bits: u32,
    pub(crate) heap: Heap,
    pub(crate) context: Context,
}

impl Stepper {
    /// A result outside a signed integer of `int_bits` bits, at most 64, is a limit.
    pub fn new(strategy: Strategy, int_bits: u32) -> Self {
        Self {
            strategy,
            int_bits,
            heap: Heap::default(),
            context: Context::default(),
        }
    }

    /// Takes one step, and charges it to `meter`: split, contract, plug.
    pub fn step(&mut self, term: &Term, meter: &mut Meter) -> Result<Step, Halt> {
        self.context.clear();
        let (rule, result) = match self.split(term.clone(), meter)? {
            Focus::Value(_) => return Ok(None),
            Focus::LookedUp(value) => (LOOK_UP, value),
            Focus::Redex(redex) => {
                let (rule, result) = self.contract(&redex, meter)?;
                meter.contract(rule)?;
                (rule.into(), result)
            }
        };
        let next = self.context.plug(result, &mut self.heap);
        meter.fits(next.size())?;
        Ok(Some((rule, next)))
    }

    /// The positions of the parts that lead from the root to the last redex, or to the stuck term.
    pub fn path(&self) -> Vec<usize> {
        self.context.path()
    }

    /// By need, `term` with each address replaced by what the heap now holds there.
    pub fn decode(&self, term: &Term) -> Term {
        match self.strategy {
            Strategy::Need => self.heap.decode(term),
            _ => term.clone(),
        }
    }

    /// What each address holds, from `@0`.
    pub fn heap(&self) -> impl Iterator<Item = &Term> {
        self.heap.contents()
    }

    /// Moves the hole, which holds `term`, to the place of the next step. The search goes from left
    /// to right and never needs to look back, so a run need not plug and begin again at the root.
    pub(crate) fn split(&mut self, mut term: Term, meter: &mut Meter) -> Result<Focus, Halt> {
        let strong = self.strategy.is_strong();
        let outermost = strong && self.strategy != Strategy::Applicative;
        // A part that has just become a value can make a redex of the construct around it.
        if outermost
            && is_value_form(term.node())
            && let Some((parent, _)) = self.context.around(&term, &mut self.heap)
            && is_redex(&parent)
        {
            self.context.leave();
            term = parent;
        }
        let mut position = 0;
        loop {
            meter.tick()?;
            if outermost && is_redex(&term) {
                if self.strategy != Strategy::Any || !drops_argument(&term) {
                    return Ok(Focus::Redex(term));
                }
                position = position.max(1);
            }
            if let Some((at, part)) = self.searched_part(&term, position) {
                self.context.enter(term, at, &part);
                (term, position) = (part, 0);
                continue;
            }
            let is_next = if strong {
                is_redex(&term)
            } else {
                !is_value_form(term.node())
            };
            if is_next {
                return Ok(Focus::Redex(term));
            }
            let Some((parent, finished)) = self.context.around(&term, &mut self.heap) else {
                return Ok(Focus::Value(term));
            };
            self.context.leave();
            if let Node::Address(address) = parent.node() {
                return Ok(Focus::LookedUp(self.heap.share(*address)));
            }
            (term, position) = (parent, finished + 1);
        }
    }

    /// The first part from `position` on in which the strategy looks for a redex, and its position.
    /// By need, a demanded term takes its steps on the heap, where all who share it see them.
    #[inline]
    fn searched_part(&self, term: &Term, position: usize) -> Option<(usize, Term)> {
        let searched = match (term.node(), self.strategy) {
            (Node::Address(address), Strategy::Need) => {
                return Some((position, self.heap.current(*address).clone()));
            }
            (_, Strategy::Head) => 0..1,
            (_, strong) if strong.is_strong() => 0..usize::MAX,
            (node, weak) => evaluated_parts(weak, node),
        };
        let ahead = position.max(searched.start)..searched.end;
        let mut parts = ahead.map_while(|at| Some((at, term.part(at)?.term)));
        let (at, part) = parts.find(|(_, part)| !has_no_step(self.strategy, part.node()))?;
        Some((at, part.clone()))
    }

    /// Contracts `term`, or says why it is not a redex.
    pub fn contract(
        &mut self,
        term: &Term,
        meter: &mut Meter,
    ) -> Result<(Contraction, Term), Halt> {
        Ok(match term.node() {
            Node::App(function, a) => match function.node() {
                Node::Lam(_, body) => (Contraction::Beta, self.apply(body, a, None, meter)?),
                Node::Rec(_, _, body) => (
                    Contraction::Rec,
                    self.apply(body, a, Some(function), meter)?,
                ),
                Node::Fun(..) => return Err(Stuck::WrongArity.into()),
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
            _ => self.contract_wide(term, meter)?,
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
        let address = self.pass(body, a);
        let a = address.as_ref().unwrap_or(a);
        match function {
            Some(function) => substitute(body, &[a, function], meter),
            None => substitute(body, &[a], meter),
        }
    }

    /// As [`bind`](Self::bind), where `body` is that of a function.
    fn apply(
        &mut self,
        body: &Term,
        a: &Term,
        function: Option<&Term>,
        meter: &mut Meter,
    ) -> Result<Term, Halt> {
        let result = self.bind(body, a, function, meter)?;
        as_call(body, result, meter)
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

/// Whether `term` matches the left-hand side of a rule of the core, whatever its `a` and `b` are.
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

/// Whether a construct is a value whatever its parts are, so that a search can pass over it.
fn has_no_step(strategy: Strategy, node: &Node) -> bool {
    match node {
        Node::Int(_) | Node::Bool(_) | Node::Unit => true,
        Node::Lam(..) | Node::Rec(..) | Node::Fun(..) => !strategy.is_strong(),
        _ => false,
    }
}

/// Whether a redex throws its argument away.
fn drops_argument(redex: &Term) -> bool {
    let function = redex.part(0).map(|part| part.term.node());
    matches!(function, Some(Node::Lam(_, body)) if !mentions(body, 0))
}

/// Whether `n` is a signed integer of `bits` bits.
pub fn fits(n: i64, bits: u32) -> bool {
    matches!(n >> (bits - 1), 0 | -1)
}
