//! Constants, and the operators on them.

use lamcheck_spec::{Halt, Limit, Node, Op, Stuck, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    Int(i64),
    Bool(bool),
    Unit,
}

impl Constant {
    /// The constant that `term` is, if it is one.
    #[inline]
    pub fn of(term: &Term) -> Option<Self> {
        match *term.node() {
            Node::Int(n) => Some(Self::Int(n)),
            Node::Bool(b) => Some(Self::Bool(b)),
            Node::Unit => Some(Self::Unit),
            _ => None,
        }
    }

    pub fn to_term(self) -> Term {
        match self {
            Self::Int(n) => Term::int(n),
            Self::Bool(b) => Term::bool(b),
            Self::Unit => Term::unit(),
        }
    }
}

/// `left op right`, where `None` is an operand that is not even a constant.
#[inline]
pub(crate) fn operate(
    op: Op,
    left: Option<Constant>,
    right: Option<Constant>,
) -> Result<Constant, Halt> {
    let (Some(Constant::Int(m)), Some(Constant::Int(n))) = (left, right) else {
        return Err(Stuck::NotAnInteger.into());
    };
    let result = match op {
        Op::Add => m.checked_add(n).map(Constant::Int),
        Op::Sub => m.checked_sub(n).map(Constant::Int),
        Op::Mul => m.checked_mul(n).map(Constant::Int),
        Op::Eq => Some(Constant::Bool(m == n)),
        Op::Lt => Some(Constant::Bool(m < n)),
    };
    Ok(result.ok_or(Limit::Integer)?)
}

/// The branch that `condition` selects.
#[inline]
pub(crate) fn choose<T>(condition: Option<Constant>, yes: T, no: T) -> Result<T, Stuck> {
    match condition {
        Some(Constant::Bool(true)) => Ok(yes),
        Some(Constant::Bool(false)) => Ok(no),
        _ => Err(Stuck::NotABoolean),
    }
}
