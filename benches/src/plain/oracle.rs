//! Small steps by value, by substitution.

use crate::term::{Op, Term};

/// The value, or `None` if the term is stuck, and the steps taken. Nothing if it takes too many.
pub fn run(term: &Term, max_steps: u64) -> Option<(Option<Term>, u64)> {
    let mut term = term.clone();
    for steps in 0..=max_steps {
        if is_value(&term) {
            return Some((Some(term), steps));
        }
        if step(&mut term).is_none() {
            return Some((None, steps));
        }
    }
    None
}

fn is_value(term: &Term) -> bool {
    match term {
        Term::Lam(_) | Term::Rec(_) | Term::Int(_) | Term::Bool(_) | Term::Unit => true,
        Term::Pair(t, u) => is_value(t) && is_value(u),
        Term::Inj(_, t) => is_value(t),
        _ => false,
    }
}

/// Rewrites a term that is not a value, unless it is stuck.
fn step(term: &mut Term) -> Option<()> {
    use Term::{App, Case, If, Inj, Let, Pair, Prim, Proj};
    let operands = match term {
        App(t, u) | Prim(_, t, u) | Pair(t, u) => [Some(t), Some(u)],
        Let(t, _) | If(t, ..) | Proj(_, t) | Inj(_, t) | Case(t, ..) => [Some(t), None],
        _ => [None, None],
    };
    if let Some(operand) = operands.into_iter().flatten().find(|t| !is_value(t)) {
        return step(operand);
    }
    *term = contract(term)?;
    Some(())
}

fn contract(redex: &Term) -> Option<Term> {
    let substitute = |body: &Term, values: &[&Term]| body.close(|index| values[index].clone());
    Some(match redex {
        Term::App(function, argument) => match &**function {
            Term::Lam(body) | Term::Rec(body) => substitute(body, &[argument, function]),
            _ => return None,
        },
        Term::Let(bound, body) => substitute(body, &[bound]),
        Term::Prim(op, left, right) => match (op, &**left, &**right) {
            (Op::Add, Term::Int(m), Term::Int(n)) => Term::Int(m.checked_add(*n)?),
            (Op::Sub, Term::Int(m), Term::Int(n)) => Term::Int(m.checked_sub(*n)?),
            (Op::Mul, Term::Int(m), Term::Int(n)) => Term::Int(m.checked_mul(*n)?),
            (Op::Eq, Term::Int(m), Term::Int(n)) => Term::Bool(m == n),
            (Op::Lt, Term::Int(m), Term::Int(n)) => Term::Bool(m < n),
            _ => return None,
        },
        Term::If(condition, yes, no) => match **condition {
            Term::Bool(b) => Term::clone(if b { yes } else { no }),
            _ => return None,
        },
        Term::Proj(side, pair) => match &**pair {
            Term::Pair(left, right) => Term::clone(side.pick(left, right)),
            _ => return None,
        },
        Term::Case(subject, left, right) => match &**subject {
            Term::Inj(side, payload) => substitute(side.pick(left, right), &[payload]),
            _ => return None,
        },
        _ => return None,
    })
}
