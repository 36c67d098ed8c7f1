//! Values of two machine words, and freeing them without recursion.

use std::mem::take;
use std::rc::Rc;

use lamcheck_spec::{Halt, Op, Stuck};

use crate::parts::constant::{self, Constant};
use crate::parts::list::List;

/// Every payload is one word, so that a value travels in two registers.
#[derive(Clone, Default)]
pub(super) enum Value {
    #[default]
    Unit,
    False,
    True,
    Int(i64),
    Function(Rc<Closure>),
    Pair(Rc<Parts<[Value; 2]>>),
    Inl(Rc<Parts<[Value; 1]>>),
    Inr(Rc<Parts<[Value; 1]>>),
}

pub(super) struct Closure {
    /// An index into the program's functions.
    pub function: u32,
    /// The address of the body.
    pub entry: u32,
    pub captured: Parts<Box<[Value]>>,
    /// The closure that made this one, then the one that made that, as far as they are needed.
    pub links: List<Rc<Closure>>,
}

/// The values that another one holds.
pub(super) struct Parts<A: AsMut<[Value]>>(pub A);

impl Value {
    #[inline(always)]
    pub fn bool(b: bool) -> Self {
        if b { Self::True } else { Self::False }
    }

    #[inline(always)]
    pub fn as_int(&self) -> Result<i64, Stuck> {
        match *self {
            Self::Int(n) => Ok(n),
            _ => Err(Stuck::NotAnInteger),
        }
    }

    #[inline(always)]
    pub fn operate(op: Op, left: i64, right: i64) -> Result<Self, Halt> {
        let [left, right] = [Some(Constant::Int(left)), Some(Constant::Int(right))];
        Ok(match constant::operate(op, left, right)? {
            Constant::Int(n) => Self::Int(n),
            Constant::Bool(b) => Self::bool(b),
            Constant::Unit => Self::Unit,
        })
    }

    /// Drops it. Unlike `drop`, this is inlined, and is only a comparison for a constant.
    #[inline(always)]
    pub fn discard(self) {
        match self {
            Self::Unit | Self::False | Self::True | Self::Int(_) => std::mem::forget(self),
            _ => self.release(),
        }
    }

    #[inline(never)]
    fn release(self) {
        drop(self);
    }

    /// Overwrites it, and discards what it was.
    #[inline(always)]
    pub fn set(&mut self, new: Self) {
        std::mem::replace(self, new).discard();
    }

    pub fn parts(&self) -> &[Value] {
        match self {
            Self::Unit | Self::False | Self::True | Self::Int(_) => &[],
            Self::Function(closure) => &closure.captured.0,
            Self::Pair(pair) => &pair.0,
            Self::Inl(payload) | Self::Inr(payload) => &payload.0,
        }
    }

    /// The address of its cell, if another value points there too.
    pub fn shared_address(&self) -> Option<usize> {
        fn address<T>(cell: &Rc<T>) -> Option<usize> {
            (Rc::strong_count(cell) > 1).then(|| Rc::as_ptr(cell).addr())
        }
        match self {
            Self::Unit | Self::False | Self::True | Self::Int(_) => None,
            Self::Function(closure) => address(closure),
            Self::Pair(pair) => address(pair),
            Self::Inl(payload) | Self::Inr(payload) => address(payload),
        }
    }

    /// Its parts, if it has a cell and nothing else points there.
    #[inline]
    fn owned_parts(&mut self) -> Option<&mut [Value]> {
        match self {
            Self::Unit | Self::False | Self::True | Self::Int(_) => None,
            Self::Function(closure) => Some(&mut Rc::get_mut(closure)?.captured.0),
            Self::Pair(pair) => Some(&mut Rc::get_mut(pair)?.0),
            Self::Inl(payload) | Self::Inr(payload) => Some(&mut Rc::get_mut(payload)?.0),
        }
    }
}

/// A loop, because recursion down a list that has filled the memory would need more stack than
/// the list has bytes.
impl<A: AsMut<[Value]>> Drop for Parts<A> {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        disown(self.0.as_mut(), &mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            disown(orphan.owned_parts().unwrap_or_default(), &mut orphans);
        }
    }
}

/// Empties `parts`. Those that nothing else points to join `orphans`.
#[inline]
fn disown(parts: &mut [Value], orphans: &mut Vec<Value>) {
    for mut part in parts.iter_mut().map(take) {
        match part.owned_parts() {
            Some([_, ..]) => orphans.push(part),
            _ => part.discard(),
        }
    }
}
