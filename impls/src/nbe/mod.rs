//! `nbe`: normalisation by evaluation. It never substitutes and never shifts.
//!
//! Evaluation is by need, with environments. What cannot go on, such as a call of a variable, is
//! not stuck: it is a *neutral* value, which records what is waiting. [Read-back](read_back) turns a
//! value into a normal form, and gets under a binder by evaluating its body with a new neutral
//! variable.
//!
//! ```text
//! eval e i        = force e(i)
//! eval e (\. t)   = ⟨\. t, e⟩
//! eval e (t u)    = eval (⟨u, e⟩·e′) b       if eval e t = ⟨\. b, e′⟩
//!                 = the neutral v ⟨u, e⟩     if eval e t is any other v
//! ```

pub(crate) mod read_back;

use std::cell::RefCell;

use lamcheck_spec::{
    Contraction, Evaluator, Fuel, Halt, Meter, Node, Op, Outcome, Profile, Side, Strategy, Term,
};

use crate::Textbook;
use crate::parts::constant::{self, Constant};
use crate::parts::list::List;
use crate::parts::shared::Shared;
use crate::parts::syntax::as_function;
use crate::parts::unclaimed::no_rule;

/// A weak head normal form. It borrows its code from the term that is being normalised.
#[derive(Clone)]
pub(crate) enum Value<'t> {
    Constant(Constant),
    /// A `\x. t` or a `mu f. \x. t`.
    Function(&'t Term, Environment<'t>),
    Pair(Thunk<'t>, Thunk<'t>),
    Inj(Side, Thunk<'t>),
    /// A variable of the normal form: the number of binders around its own.
    Level(u32),
    Free(&'t Term),
    Neutral(Shared<Neutral<'t>>),
}

pub(crate) enum Neutral<'t> {
    /// A call of something other than a function.
    App(Value<'t>, Thunk<'t>),
    /// An `if`, a projection or a `case`, and the unfit value of its first part.
    Blocked(Value<'t>, &'t Term, Environment<'t>),
    /// An operator on something other than two integers.
    Prim(Op, Value<'t>, Thunk<'t>),
}

#[derive(Clone)]
pub(crate) enum Suspension<'t> {
    Waiting(&'t Term, Environment<'t>),
    Done(Value<'t>),
}

pub(crate) type Evaluated<'t> = Result<Value<'t>, Halt>;
pub(crate) type Thunk<'t> = Shared<RefCell<Suspension<'t>>>;
pub(crate) type Environment<'t> = List<Thunk<'t>>;

/// One rule for each construct. A rule that ends by evaluating another term goes round the loop.
pub(crate) fn eval<'t>(
    rules: &impl Rules,
    mut term: &'t Term,
    mut env: Environment<'t>,
    meter: &mut Meter,
) -> Evaluated<'t> {
    loop {
        let blocked = |first| Value::neutral(Neutral::Blocked(first, term, env.clone()));
        let contraction;
        (contraction, term, env) = match term.node() {
            Node::Var(index) => match env.get(*index) {
                Some(thunk) => return force(rules, thunk, meter),
                None => return Ok(Value::Free(term)),
            },
            Node::Lam(..) | Node::Rec(..) => return Ok(Value::Function(term, env)),
            Node::App(function, argument) => match rules.eval(function, &env, meter)? {
                Value::Function(function, inner) => {
                    let (contraction, body) = as_function(function)?;
                    let inner = match contraction {
                        Contraction::Rec => {
                            inner.push(Value::Function(function, inner.clone()).done())
                        }
                        _ => inner,
                    };
                    let argument = rules.suspend(argument, &env, meter)?;
                    (contraction, body, inner.push(argument))
                }
                other => {
                    let argument = rules.suspend(argument, &env, meter)?;
                    return Ok(Value::neutral(Neutral::App(other, argument)));
                }
            },
            Node::Let(_, bound, body) => {
                let bound = rules.suspend(bound, &env, meter)?;
                (Contraction::Let, body, env.push(bound))
            }
            Node::Prim(op, left, right) => {
                let left = rules.eval(left, &env, meter)?;
                return operate(rules, *op, left, right, &env, meter);
            }
            Node::If(condition, yes, no) => match rules.eval(condition, &env, meter)? {
                Value::Constant(Constant::Bool(b)) => {
                    (Contraction::If, if b { yes } else { no }, env)
                }
                other => return Ok(blocked(other)),
            },
            Node::Pair(left, right) => {
                let left = rules.suspend(left, &env, meter)?;
                return Ok(Value::Pair(left, rules.suspend(right, &env, meter)?));
            }
            Node::Proj(side, pair) => match rules.eval(pair, &env, meter)? {
                Value::Pair(left, right) => {
                    meter.contract(Contraction::Proj)?;
                    return force(rules, &side.pick(left, right), meter);
                }
                other => return Ok(blocked(other)),
            },
            Node::Inj(side, payload) => {
                return Ok(Value::Inj(*side, rules.suspend(payload, &env, meter)?));
            }
            Node::Case(subject, _, left, _, right) => match rules.eval(subject, &env, meter)? {
                Value::Inj(side, payload) => {
                    (Contraction::Case, side.pick(left, right), env.push(payload))
                }
                other => return Ok(blocked(other)),
            },
            Node::Free(_) | Node::Opaque => return Ok(Value::Free(term)),
            _ => return (Constant::of(term).map(Value::Constant)).ok_or_else(|| no_rule(term)),
        };
        meter.contract(contraction)?;
        meter.tick()?;
    }
}

/// The right operand is evaluated here only if the operator may yet apply.
fn operate<'t>(
    rules: &impl Rules,
    op: Op,
    left: Value<'t>,
    right: &'t Term,
    env: &Environment<'t>,
    meter: &mut Meter,
) -> Evaluated<'t> {
    let right = match left {
        Value::Constant(m @ Constant::Int(_)) => match rules.eval(right, env, meter)? {
            Value::Constant(n @ Constant::Int(_)) => {
                let result = constant::operate(op, Some(m), Some(n))?;
                meter.contract(Contraction::Prim)?;
                return Ok(Value::Constant(result));
            }
            other => other.done(),
        },
        _ => rules.suspend(right, env, meter)?,
    };
    Ok(Value::neutral(Neutral::Prim(op, left, right)))
}

/// A variable already has a thunk, and passes it on.
#[inline]
pub(crate) fn suspend<'t>(term: &'t Term, env: &Environment<'t>) -> Thunk<'t> {
    let new = || Shared::new(RefCell::new(Suspension::Waiting(term, env.clone())));
    variable(term, env).cloned().unwrap_or_else(new)
}

#[inline]
fn variable<'e, 't>(term: &Term, env: &'e Environment<'t>) -> Option<&'e Thunk<'t>> {
    match *term.node() {
        Node::Var(index) => env.get(index),
        _ => None,
    }
}

#[inline]
pub(crate) fn force<'t>(rules: &impl Rules, thunk: &Thunk<'t>, meter: &mut Meter) -> Evaluated<'t> {
    // No thunk needs its own value, so this one is not written while it is borrowed.
    let value = match &*thunk.borrow() {
        Suspension::Done(value) => return Ok(value.clone()),
        Suspension::Waiting(term, env) => rules.eval(term, env, meter)?,
    };
    thunk.replace(Suspension::Done(value.clone()));
    Ok(value)
}

impl<'t> Value<'t> {
    fn neutral(neutral: Neutral<'t>) -> Self {
        Self::Neutral(Shared::new(neutral))
    }

    /// A thunk that already has this value.
    pub fn done(self) -> Thunk<'t> {
        Shared::new(RefCell::new(Suspension::Done(self)))
    }
}

pub(crate) struct Nbe<R>(pub R);

impl<R: Rules> Evaluator for Nbe<R> {
    fn profile(&self) -> Profile {
        // Sharing saves β-steps, so the count is not that of normal order.
        Profile::built_in("nbe", Strategy::Normal).fuel(Fuel::Scaled)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        let normalise = |meter: &mut Meter| read_back::normalise(&self.0, term, meter);
        meter.derive(|| term.clone(), Term::clone, normalise)
    }
}

/// The places where a mutant may differ. The real evaluator keeps every default.
pub(crate) trait Rules: Send + Sync + Sized {
    fn eval<'t>(&self, term: &'t Term, env: &Environment<'t>, meter: &mut Meter) -> Evaluated<'t> {
        // Most functions and operands are variables, which need none of the loop's work.
        meter.nested(|meter| match variable(term, env) {
            Some(thunk) => force(self, thunk, meter),
            None => eval(self, term, env.clone(), meter),
        })
    }

    fn suspend<'t>(
        &self,
        term: &'t Term,
        env: &Environment<'t>,
        _: &mut Meter,
    ) -> Result<Thunk<'t>, Halt> {
        Ok(suspend(term, env))
    }

    /// The index of a variable, seen from under `depth` binders.
    fn index(&self, level: u32, depth: u32) -> u32 {
        depth.saturating_sub(level + 1)
    }
}

impl Rules for Textbook {}
