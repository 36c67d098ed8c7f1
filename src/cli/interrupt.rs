//! Ctrl-C: the first ends the run with its report so far, and a second ends it at once.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::Exit;
use crate::outside;

/// How long an outside program is given to finish its term.
const GRACE: Duration = Duration::from_secs(1);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A flag that is set from now on when the user, or a CI system, asks us to stop.
pub(super) fn flag() -> &'static AtomicBool {
    // This fails only if it has been done already.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Relaxed) {
            outside::kill_all();
            std::process::exit(Exit::Interrupted as i32);
        }
        std::thread::spawn(|| {
            std::thread::sleep(GRACE);
            outside::kill_all();
        });
    });
    &INTERRUPTED
}
