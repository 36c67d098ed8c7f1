//! Catching an evaluator's panic quietly: the shrinker may cause thousands.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static MESSAGE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Whether the stack could not grow, which is no fault of the code that was running.
pub(crate) fn is_out_of_memory(panic: &PanicHookInfo<'_>) -> bool {
    let message = panic.payload().downcast_ref::<String>();
    message.is_some_and(|message| message.contains("failed to allocate stack"))
}

/// Runs `f`, or gives the place and message of its panic.
pub(super) fn caught<T>(f: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        // Every other panic still goes where it went. That includes libFuzzer's hook, which aborts.
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            match CATCHING.get() && !is_out_of_memory(info) {
                true => MESSAGE.set(info.to_string()),
                false => previous(info),
            }
        }));
    });
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(f));
    CATCHING.set(outer);
    result.map_err(|_| {
        Some(MESSAGE.take())
            .filter(|message| !message.is_empty())
            .unwrap_or_else(|| "it panicked".into())
    })
}
