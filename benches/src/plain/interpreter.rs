//! The closure interpreter under test.

use std::rc::Rc;

use crate::term::{Op, Side, Term};

#[derive(Clone)]
enum Value<'t> {
    Int(i64),
    Bool(bool),
    Unit,
    /// Index 0 of the environment is last.
    Closure(&'t Term, Rc<[Value<'t>]>),
    Pair(Rc<[Value<'t>; 2]>),
    Inj(Side, Rc<Value<'t>>),
}

/// The value of a term that finishes, or `None` if it is stuck.
pub fn run(term: &Term) -> Option<Term> {
    eval(term, &[]).as_ref().map(read_back)
}

fn eval<'t>(term: &'t Term, env: &[Value<'t>]) -> Option<Value<'t>> {
    let with = |value| [env, &[value]].concat();
    Some(match term {
        Term::Var(index) => env[env.len() - 1 - index].clone(),
        Term::Lam(_) | Term::Rec(_) => Value::Closure(term, env.into()),
        Term::App(t, u) => apply(eval(t, env)?, eval(u, env)?)?,
        Term::Let(t, u) => eval(u, &with(eval(t, env)?))?,
        Term::Int(n) => Value::Int(*n),
        Term::Bool(b) => Value::Bool(*b),
        Term::Unit => Value::Unit,
        Term::Prim(op, t, u) => match (eval(t, env)?, eval(u, env)?) {
            (Value::Int(m), Value::Int(n)) => operate(*op, m, n)?,
            _ => return None,
        },
        Term::If(c, t, u) => match eval(c, env)? {
            Value::Bool(b) => eval(if b { t } else { u }, env)?,
            _ => return None,
        },
        Term::Pair(t, u) => Value::Pair(Rc::new([eval(t, env)?, eval(u, env)?])),
        Term::Proj(side, t) => match eval(t, env)? {
            Value::Pair(parts) => parts[side.pick(0, 1)].clone(),
            _ => return None,
        },
        Term::Inj(side, t) => Value::Inj(*side, Rc::new(eval(t, env)?)),
        Term::Case(s, t, u) => match eval(s, env)? {
            Value::Inj(side, payload) => eval(side.pick(t, u), &with(Value::clone(&payload)))?,
            _ => return None,
        },
    })
}

fn apply<'t>(function: Value<'t>, argument: Value<'t>) -> Option<Value<'t>> {
    match &function {
        Value::Closure(Term::Lam(body), env) => eval(body, &[env, &[argument][..]].concat()),
        Value::Closure(Term::Rec(body), env) => {
            eval(body, &[env, &[function.clone(), argument][..]].concat())
        }
        _ => None,
    }
}

fn operate<'t>(op: Op, m: i64, n: i64) -> Option<Value<'t>> {
    match op {
        Op::Add => m.checked_add(n).map(Value::Int),
        Op::Sub => m.checked_sub(n).map(Value::Int),
        Op::Mul => m.checked_mul(n).map(Value::Int),
        Op::Eq => Some(Value::Bool(m == n)),
        Op::Lt => Some(Value::Bool(m < n)),
    }
}

fn read_back(value: &Value) -> Term {
    let boxed = |part| Box::new(read_back(part));
    match value {
        Value::Int(n) => Term::Int(*n),
        Value::Bool(b) => Term::Bool(*b),
        Value::Unit => Term::Unit,
        Value::Closure(code, env) => code.close(|index| read_back(&env[env.len() - 1 - index])),
        Value::Pair(parts) => Term::Pair(boxed(&parts[0]), boxed(&parts[1])),
        Value::Inj(side, payload) => Term::Inj(*side, boxed(payload)),
    }
}
