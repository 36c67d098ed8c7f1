//! Boxed terms with de Bruijn indices.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Var(usize),
    Lam(Box<Term>),
    Rec(Box<Term>),
    App(Box<Term>, Box<Term>),
    Let(Box<Term>, Box<Term>),
    Int(i64),
    Bool(bool),
    Unit,
    Prim(Op, Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    Pair(Box<Term>, Box<Term>),
    Proj(Side, Box<Term>),
    Inj(Side, Box<Term>),
    Case(Box<Term>, Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Eq,
    Lt,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn pick<T>(self, left: T, right: T) -> T {
        match self {
            Self::Left => left,
            Self::Right => right,
        }
    }
}

impl Term {
    /// Replaces each variable by `f(index, binders around it)`, counting those from `depth`.
    pub fn map_vars(&self, depth: usize, f: &impl Fn(usize, usize) -> Term) -> Term {
        let under = |binders, part: &Term| Box::new(part.map_vars(depth + binders, f));
        match self {
            Self::Var(index) => f(*index, depth),
            Self::Lam(t) => Self::Lam(under(1, t)),
            Self::Rec(t) => Self::Rec(under(2, t)),
            Self::App(t, u) => Self::App(under(0, t), under(0, u)),
            Self::Let(t, u) => Self::Let(under(0, t), under(1, u)),
            Self::Int(_) | Self::Bool(_) | Self::Unit => self.clone(),
            Self::Prim(op, t, u) => Self::Prim(*op, under(0, t), under(0, u)),
            Self::If(c, t, u) => Self::If(under(0, c), under(0, t), under(0, u)),
            Self::Pair(t, u) => Self::Pair(under(0, t), under(0, u)),
            Self::Proj(side, t) => Self::Proj(*side, under(0, t)),
            Self::Inj(side, t) => Self::Inj(*side, under(0, t)),
            Self::Case(s, t, u) => Self::Case(under(0, s), under(1, t), under(1, u)),
        }
    }

    /// Replaces each loose index `i` by the closed term `entry(i)`.
    pub fn close(&self, entry: impl Fn(usize) -> Term) -> Term {
        self.map_vars(0, &|index, depth| {
            index.checked_sub(depth).map_or(Self::Var(index), &entry)
        })
    }
}

/// A closed term in lamcheck's syntax, on one line.
impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&show(self, 0))
    }
}

/// A variable is named after the number of binders around its own.
fn show(term: &Term, depth: usize) -> String {
    let under = |binders, part| show(part, depth + binders);
    let inner = match term {
        Term::Var(index) => return format!("x{}", depth - index - 1),
        Term::Bool(b) => return b.to_string(),
        Term::Int(n) => n.to_string(),
        Term::Unit => String::new(),
        Term::Lam(t) => format!(r"\x{depth}. {}", under(1, t)),
        Term::Rec(t) => format!(r"mu x{depth}. \x{}. {}", depth + 1, under(2, t)),
        Term::App(t, u) => format!("{} {}", under(0, t), under(0, u)),
        Term::Let(t, u) => format!("let x{depth} = {} in {}", under(0, t), under(1, u)),
        Term::Prim(op, t, u) => {
            let symbol = ["+", "-", "*", "==", "<"][*op as usize];
            format!("{} {symbol} {}", under(0, t), under(0, u))
        }
        Term::If(c, t, u) => {
            let (c, t, u) = (under(0, c), under(0, t), under(0, u));
            format!("if {c} then {t} else {u}")
        }
        Term::Pair(t, u) => format!("{}, {}", under(0, t), under(0, u)),
        Term::Proj(side, t) => format!("{} {}", side.pick("fst", "snd"), under(0, t)),
        Term::Inj(side, t) => format!("{} {}", side.pick("inl", "inr"), under(0, t)),
        Term::Case(s, t, u) => {
            let (s, t, u) = (under(0, s), under(1, t), under(1, u));
            format!("case {s} of inl x{depth} -> {t} | inr x{depth} -> {u}")
        }
    };
    format!("({inner})")
}
