//! Recursion that cannot overflow the stack.

use std::cell::Cell;
use std::mem::MaybeUninit;

/// The most stack that code may use between two calls of [`deep`].
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 8 << 20;

thread_local! {
    /// The lowest address, and the length, of a stretch of this thread's stack that lies above the
    /// red zone. Asking `stacker` at every call would take a twentieth of a check's time.
    static ROOMY: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Runs `f`, on a fresh stack segment if this one is nearly full.
///
/// Every function that recurses over a term or a value wraps its body in this. The outermost
/// call costs the most, so a thread's long job is best wrapped in one too.
#[inline]
pub fn deep<T>(f: impl FnOnce() -> T) -> T {
    let (low, length) = ROOMY.get();
    if here().wrapping_sub(low) < length {
        return f();
    }
    let (mut f, mut result) = (Some(f), None);
    with_room(&mut || result = f.take().map(|f| f()));
    result.expect("it is called once")
}

#[inline(always)]
fn here() -> usize {
    let marker = MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// Notes the room that is left while `f` runs, and no longer, since the segment may then be freed.
#[inline(never)]
fn with_room(f: &mut dyn FnMut()) {
    struct Restore((usize, usize));

    impl Drop for Restore {
        fn drop(&mut self) {
            ROOMY.set(self.0);
        }
    }

    stacker::maybe_grow(2 * RED_ZONE, SEGMENT, || {
        let length = stacker::remaining_stack().map_or(0, |left| left.saturating_sub(RED_ZONE));
        let _restore = Restore(ROOMY.replace((here().saturating_sub(length), length)));
        f();
    });
}
