//! Facts about a term that are computed once, when its node is built.

use super::{Node, Term};
use crate::Features;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Summary {
    pub size: u32,
    pub reach: u32,
    pub fingerprint: u32,
    pub depth: u16,
    pub features: Features,
    pub has_free_names: bool,
}

impl Summary {
    #[inline(always)]
    pub fn of(node: &Node) -> Self {
        let pure = |tag| Self::leaf(tag, Features::PURE);
        match node {
            Node::Var(index) => Self {
                reach: index.saturating_add(1),
                ..pure(1).mix(*index)
            },
            Node::Lam(_, body) => pure(2).with(body, 1),
            Node::App(function, argument) => pure(3).with(function, 0).with(argument, 0),
            Node::Let(_, bound, body) => Self::leaf(4, Features::LET).with(bound, 0).with(body, 1),
            Node::Rec(_, _, body) => Self::leaf(5, Features::REC).with(body, 2),
            Node::Int(n) => Self::leaf(6, Features::INT)
                .mix(*n as u32)
                .mix((*n >> 32) as u32),
            Node::Bool(b) => Self::leaf(7, Features::BOOL).mix(u32::from(*b)),
            Node::Unit => Self::leaf(8, Features::UNIT),
            Node::Prim(op, left, right) => Self::leaf(9, op.features())
                .mix(*op as u32)
                .with(left, 0)
                .with(right, 0),
            Node::If(condition, yes, no) => Self::leaf(10, Features::BOOL)
                .with(condition, 0)
                .with(yes, 0)
                .with(no, 0),
            Node::Pair(left, right) => Self::leaf(11, Features::PAIR).with(left, 0).with(right, 0),
            Node::Proj(side, pair) => Self::leaf(12, Features::PAIR)
                .mix(*side as u32)
                .with(pair, 0),
            Node::Inj(side, payload) => Self::leaf(13, Features::SUM)
                .mix(*side as u32)
                .with(payload, 0),
            Node::Case(subject, _, left, _, right) => Self::leaf(14, Features::SUM)
                .with(subject, 0)
                .with(left, 1)
                .with(right, 1),
            Node::Free(name) => {
                let start = Self {
                    has_free_names: true,
                    ..pure(15)
                };
                name.as_str()
                    .bytes()
                    .fold(start, |summary, byte| summary.mix(byte.into()))
            }
            Node::Opaque => pure(16),
            Node::Address(address) => pure(17).mix(*address),
        }
    }

    #[inline(always)]
    fn leaf(tag: u32, features: Features) -> Self {
        let blank = Self {
            size: 1,
            reach: 0,
            fingerprint: 0,
            depth: 1,
            features,
            has_free_names: false,
        };
        blank.mix(tag)
    }

    #[inline(always)]
    fn mix(self, word: u32) -> Self {
        let fingerprint = (self.fingerprint ^ word)
            .wrapping_mul(0x9e37_79b1)
            .rotate_left(15);
        Self {
            fingerprint,
            ..self
        }
    }

    /// Adds a part that lies under `binders` binders of this node.
    #[inline(always)]
    fn with(self, part: &Term, binders: u32) -> Self {
        let part = part.0.summary;
        Self {
            size: self.size.saturating_add(part.size),
            reach: self.reach.max(part.reach.saturating_sub(binders)),
            depth: self.depth.max(part.depth.saturating_add(1)),
            features: self.features | part.features,
            has_free_names: self.has_free_names | part.has_free_names,
            ..self.mix(part.fingerprint)
        }
    }
}
