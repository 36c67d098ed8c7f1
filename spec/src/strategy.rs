//! Evaluation strategies.

use std::fmt;
use std::str::FromStr;

/// The order in which redexes are contracted, and where that stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Call by value: weak, left to right.
    Cbv,
    /// Call by name: weak, and the parts of pairs and injections stay unevaluated.
    Cbn,
    /// Call by need: call by name, with each suspended term evaluated at most once.
    Need,
    /// Normal order: the leftmost outermost redex, under binders too, until none is left.
    Normal,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] = &[Self::Cbv, Self::Cbn, Self::Need, Self::Normal];

    /// The name that the command line and the line protocol use.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Cbv => "cbv",
            Self::Cbn => "cbn",
            Self::Need => "need",
            Self::Normal => "normal",
        }
    }
}

impl FromStr for Strategy {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|strategy| strategy.name() == word);
        found.copied().ok_or_else(|| {
            format!("there is no strategy {word:?}: choose cbv, cbn, need or normal")
        })
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
