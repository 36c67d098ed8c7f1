//! `hoas`: call by value, on higher-order abstract syntax. A binder is a Rust closure from its
//! variable to its body, so the evaluator has no environment and no substitution: it calls.
//!
//! ```text
//!                    t ⇓ Lam(b)    u ⇓ v    b(v) ⇓ w
//! Lam(b) ⇓ Lam(b)    ───────────────────────────────
//!                                t u ⇓ w
//! ```

pub(crate) mod syntax;

use lamcheck_spec::{Contraction, Evaluator, Halt, Meter, Outcome, Profile, Strategy, Stuck, Term};

use crate::Textbook;
use crate::parts::decode::{self, Decode, Decoder};
use crate::parts::list::List;
pub(crate) use syntax::{Binder, Expr, Function, Value};

pub(crate) struct Hoas<R>(pub R);

pub(crate) trait Rules: Send + Sync + Sized {
    const NAME: &str = "hoas";

    /// Proves `expr ⇓ value`.
    fn eval(&self, expr: &Expr, meter: &mut Meter) -> Result<Value, Halt> {
        let goal = || syntax::read_back(expr, 0, &mut Decoder::default());
        meter.derive(goal, Value::to_term, |meter| self.rule(expr, meter))
    }

    fn rule(&self, expr: &Expr, meter: &mut Meter) -> Result<Value, Halt> {
        rule(self, expr, meter)
    }

    /// Evaluates the body that `binder` gives for these values, the outermost first.
    fn enter(&self, binder: &Binder, values: &[Value], meter: &mut Meter) -> Result<Value, Halt> {
        meter.work(binder.work)?;
        let body = binder.open(values.iter().cloned().map(Expr::Value));
        self.eval(&body, meter)
    }

    fn read_back(&self, value: &Value) -> Term {
        value.to_term()
    }
}

impl Rules for Textbook {}

/// One rule for each construct.
pub(crate) fn rule(rules: &impl Rules, expr: &Expr, meter: &mut Meter) -> Result<Value, Halt> {
    let mut eval = |part: &Expr| rules.eval(part, meter);
    match expr {
        Expr::Value(value) => Ok(value.clone()),
        Expr::Function(function) => Ok(Value::Function(function.clone())),
        Expr::App(parts) => {
            let (callee, argument) = (eval(&parts[0])?, eval(&parts[1])?);
            match &**callee.as_function()? {
                Function::Lam(_, body) => {
                    meter.contract(Contraction::Beta)?;
                    rules.enter(body, &[argument], meter)
                }
                Function::Rec(_, _, body) => {
                    meter.contract(Contraction::Rec)?;
                    rules.enter(body, &[callee.clone(), argument], meter)
                }
            }
        }
        Expr::Let(bound, (_, body)) => {
            let bound = eval(bound)?;
            meter.contract(Contraction::Let)?;
            rules.enter(body, &[bound], meter)
        }
        Expr::Prim(op, parts) => {
            let value = Value::operate(*op, &eval(&parts[0])?, &eval(&parts[1])?)?;
            meter.contract(Contraction::Prim)?;
            Ok(value)
        }
        Expr::If(parts) => {
            let [condition, yes, no] = &**parts;
            let branch = eval(condition)?.choose(yes, no)?;
            meter.contract(Contraction::If)?;
            rules.eval(branch, meter)
        }
        Expr::Pair(parts) => Ok(Value::pair(eval(&parts[0])?, eval(&parts[1])?)),
        Expr::Proj(side, pair) => {
            let part = eval(pair)?.project(*side)?;
            meter.contract(Contraction::Proj)?;
            Ok(part)
        }
        Expr::Inj(side, payload) => Ok(Value::inj(*side, eval(payload)?)),
        Expr::Case(subject, arms) => {
            let (side, payload) = eval(subject)?.as_injection()?;
            meter.contract(Contraction::Case)?;
            rules.enter(&side.pick(&arms[0], &arms[1]).1, &[payload], meter)
        }
        Expr::Free(variable) => Err(Stuck::on(variable).into()),
        Expr::Marker(_) => Err(Halt::stuck("a marker escaped from read-back")),
    }
}

impl<R: Rules> Evaluator for Hoas<R> {
    fn profile(&self) -> Profile {
        Profile::built_in(R::NAME, Strategy::Cbv)
    }

    fn eval(&self, term: &Term, meter: &mut Meter) -> Outcome {
        let value = self.0.eval(&syntax::embed(term, &List::EMPTY), meter)?;
        decode::result(self.0.read_back(&value), meter)
    }
}
