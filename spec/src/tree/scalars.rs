//! The strings and numbers in a tree.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, Unexpected, Visitor};

use crate::{Name, Op, Side};

/// From here on, a double may be the rounding of another integer.
const FIRST_INEXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The first element of a tree.
#[derive(Clone, Copy)]
pub enum Tag {
    Var,
    Lam,
    App,
    Let,
    Rec,
    Int,
    Bool,
    Unit,
    Prim,
    If,
    Pair,
    Proj,
    Inj,
    Case,
    Opaque,
    Closure,
}

/// Each tag, its spelling, and what follows it with names and with indices.
const FORMS: [(Tag, &str, &str, &str); 16] = [
    (Tag::Var, "var", ", NAME", ", INDEX"),
    (Tag::Lam, "lam", ", NAME, TREE", ", TREE"),
    (Tag::App, "app", ", TREE, TREE", ", TREE, TREE"),
    (Tag::Let, "let", ", NAME, TREE, TREE", ", TREE, TREE"),
    (Tag::Rec, "rec", ", NAME, NAME, TREE", ", TREE"),
    (Tag::Int, "int", ", INTEGER", ", INTEGER"),
    (Tag::Bool, "bool", ", BOOLEAN", ", BOOLEAN"),
    (Tag::Unit, "unit", "", ""),
    (Tag::Prim, "prim", ", OP, TREE, TREE", ", OP, TREE, TREE"),
    (Tag::If, "if", ", TREE, TREE, TREE", ", TREE, TREE, TREE"),
    (Tag::Pair, "pair", ", TREE, TREE", ", TREE, TREE"),
    (Tag::Proj, "proj", ", 0 or 1, TREE", ", 0 or 1, TREE"),
    (Tag::Inj, "inj", ", 0 or 1, TREE", ", 0 or 1, TREE"),
    (
        Tag::Case,
        "case",
        ", TREE, NAME, TREE, NAME, TREE",
        ", TREE, TREE, TREE",
    ),
    (Tag::Opaque, "opaque", "", ""),
    (Tag::Closure, "closure", ", TREE, OBJECT", ", TREE, ARRAY"),
];

impl Tag {
    /// How a tree with this tag is written, for messages.
    pub fn form(self, variables: super::Variables) -> String {
        let (_, spelling, named, indices) = FORMS[self as usize];
        match variables {
            super::Variables::Named => format!(r#"["{spelling}"{named}]"#),
            super::Variables::Indices => format!(r#"["{spelling}"{indices}]"#),
        }
    }
}

pub const TAG: Text<Tag> = Text {
    expected: "one of the tags var, lam, app, let, rec, int, bool, unit, prim, if, pair, proj, \
               inj, case, opaque and closure",
    convert: |text| Some(FORMS.iter().find(|form| form.1 == text)?.0),
};

pub const NAME: Text<Name> = Text {
    expected: r#"a name, as a string (the variables are "named")"#,
    convert: |text| Some(text.into()),
};

pub const OPERATOR: Text<Op> = Text {
    expected: r#"one of the operators "+", "-", "*", "==" and "<""#,
    convert: |text| Op::ALL.into_iter().find(|op| op.symbol() == text),
};

pub const INTEGER: Whole<i64> = Whole {
    expected: "an exact integer of at most 64 bits",
    convert: Some,
};

pub const INDEX: Whole<u32> = Whole {
    expected: r#"a de Bruijn index, from 0 (the variables are "indices")"#,
    convert: |n| u32::try_from(n).ok(),
};

pub const SIDE: Whole<Side> = Whole {
    expected: "0 for the left or 1 for the right",
    convert: |n| {
        [Side::Left, Side::Right]
            .get(usize::try_from(n).ok()?)
            .copied()
    },
};

/// Reads a string that stands for a `T`.
pub struct Text<T> {
    expected: &'static str,
    convert: fn(&str) -> Option<T>,
}

impl<'de, T> DeserializeSeed<'de> for &Text<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<T> Visitor<'_> for &Text<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        (self.convert)(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}

/// Reads a whole number that stands for a `T`. Languages with only doubles may write `3.0`.
pub struct Whole<T> {
    expected: &'static str,
    convert: fn(i64) -> Option<T>,
}

impl<T> Whole<T> {
    fn accept<E: Error>(&self, n: Option<i64>, written: Unexpected<'_>) -> Result<T, E> {
        n.and_then(self.convert)
            .ok_or_else(|| E::invalid_value(written, &self))
    }
}

impl<'de, T> DeserializeSeed<'de> for &Whole<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<T> Visitor<'_> for &Whole<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_i64<E: Error>(self, n: i64) -> Result<T, E> {
        self.accept(Some(n), Unexpected::Signed(n))
    }

    fn visit_u64<E: Error>(self, n: u64) -> Result<T, E> {
        self.accept(n.try_into().ok(), Unexpected::Unsigned(n))
    }

    fn visit_f64<E: Error>(self, x: f64) -> Result<T, E> {
        let exact = x.fract() == 0.0 && x.abs() < FIRST_INEXACT;
        self.accept(exact.then_some(x as i64), Unexpected::Float(x))
    }
}
