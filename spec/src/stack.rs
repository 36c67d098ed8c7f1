//! Recursion that cannot overflow the stack.

/// The most stack that code may use between two calls of [`deep`].
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 8 << 20;

/// Runs `f`, on a fresh stack segment if this one is nearly full.
///
/// Every function that recurses over a term or a value wraps its body in this.
#[inline]
pub fn deep<T>(f: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, f)
}
