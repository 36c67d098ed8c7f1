//! Counted pointers that can be chained to any depth.

use std::ops::Deref;
use std::rc::Rc;

use lamcheck_spec::deep;

/// An `Rc` whose drop cannot overflow the stack. Every closure, thunk, pair and environment cell
/// lives behind one.
pub(crate) struct Shared<T>(Rc<Cell<T>>);

/// Holds `None` only while it is being dropped.
struct Cell<T>(Option<T>);

impl<T> Shared<T> {
    #[inline]
    pub fn new(content: T) -> Self {
        Self(Rc::new(Cell(Some(content))))
    }

    /// The same for all clones, for as long as one of them lives.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl<T> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.0.as_ref().expect("a cell is full until it drops")
    }
}

impl<T> Drop for Cell<T> {
    #[inline]
    fn drop(&mut self) {
        deep(|| self.0 = None);
    }
}
