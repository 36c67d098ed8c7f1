//! Compiled code, for any set of instructions.

use std::fmt;

use lamcheck_spec::{Name, deep};

use super::shared::Shared;

/// The instructions that remain to be run: a block, and a place in it.
pub(crate) struct Code<I> {
    block: Shared<Vec<I>>,
    next: usize,
}

impl<I> Code<I> {
    #[inline]
    pub fn instructions(&self) -> &[I] {
        &self.block[self.next..]
    }

    #[inline]
    pub fn first(&self) -> Option<&I> {
        self.block.get(self.next)
    }

    /// This code without its first `count` instructions.
    #[inline]
    #[must_use]
    pub fn skip(&self, count: usize) -> Self {
        Self {
            block: self.block.clone(),
            next: self.block.len().min(self.next + count),
        }
    }

    /// Whether the two are the same place in the same block.
    pub fn is(&self, other: &Self) -> bool {
        self.block.identity() == other.block.identity() && self.next == other.next
    }
}

/// The code of one arm of a `case`.
#[derive(Clone)]
pub(crate) struct Arm<I> {
    pub variable: Name,
    pub body: Code<I>,
}

/// An instruction that may hold blocks of code.
pub(crate) trait Nested: Clone {
    /// Replaces each block that it holds.
    fn map_blocks(&mut self, f: &impl Fn(&Code<Self>) -> Code<Self>);
}

impl<I: Nested> Code<I> {
    /// This code with `edit` applied to each of its blocks, the inner ones first.
    #[must_use]
    pub fn rewrite(&self, edit: &impl Fn(&mut Vec<I>)) -> Self {
        let mut block = self.instructions().to_vec();
        for instruction in &mut block {
            instruction.map_blocks(&|inner| deep(|| inner.rewrite(edit)));
        }
        edit(&mut block);
        block.into()
    }
}

impl<I> From<Vec<I>> for Code<I> {
    fn from(block: Vec<I>) -> Self {
        Self {
            block: Shared::new(block),
            next: 0,
        }
    }
}

impl<I> Clone for Code<I> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            block: self.block.clone(),
            next: self.next,
        }
    }
}

impl<I: fmt::Display> fmt::Display for Code<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, instruction) in self.instructions().iter().enumerate() {
            let separator = if position == 0 { "" } else { "; " };
            deep(|| write!(f, "{separator}{instruction}"))?;
        }
        Ok(())
    }
}
