//! Rules, with names at run time so that traces and coverage can speak of them.

/// The rules of the calculus that rewrite a redex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Contraction {
    /// `(\x. t) a` becomes `t[a/x]`.
    Beta,
    /// `(mu f. \x. t) a` becomes `t[a/x, (mu f. \x. t)/f]`.
    Rec,
    /// `let x = a in t` becomes `t[a/x]`.
    Let,
    /// An operator on two integers becomes its result.
    Prim,
    /// `if` on a boolean becomes that branch.
    If,
    /// `fst` or `snd` of a pair becomes that part.
    Proj,
    /// `case` of an injection becomes that arm, with the payload for its variable.
    Case,
}

impl Contraction {
    /// Every contraction, in the order of declaration.
    pub const ALL: &[Self] = &[
        Self::Beta,
        Self::Rec,
        Self::Let,
        Self::Prim,
        Self::If,
        Self::Proj,
        Self::Case,
    ];

    /// The rule's name in traces.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Beta => "beta",
            Self::Rec => "rec",
            Self::Let => "let",
            Self::Prim => "prim",
            Self::If => "if",
            Self::Proj => "proj",
            Self::Case => "case",
        }
    }

    /// Whether it counts as a β-step, and so costs fuel.
    #[inline]
    pub const fn is_beta(self) -> bool {
        matches!(self, Self::Beta | Self::Rec)
    }
}

/// A transition of a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// Its name in traces and coverage.
    pub name: &'static str,
    /// The step of the calculus that it makes, if any.
    pub contraction: Option<Contraction>,
}

impl Rule {
    /// A transition that makes no step of the calculus, such as a push or a look-up.
    pub const fn silent(name: &'static str) -> Self {
        Self {
            name,
            contraction: None,
        }
    }

    /// A transition that makes one step of the calculus.
    pub const fn contracting(name: &'static str, contraction: Contraction) -> Self {
        Self {
            name,
            contraction: Some(contraction),
        }
    }
}

impl From<Contraction> for Rule {
    fn from(contraction: Contraction) -> Self {
        Self::contracting(contraction.name(), contraction)
    }
}
