//! Ctrl-C: the first ends the run with its report so far, and a second ends it at once.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Exit;
use crate::outside;

/// How long an outside program is given to finish its term.
const GRACE: Duration = Duration::from_secs(1);

/// `timeout` signals both the process and its group, and that is one request.
const ECHO: Duration = Duration::from_millis(300);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A flag that is set from now on when the user, or a CI system, asks us to stop.
pub(super) fn flag() -> &'static AtomicBool {
    let mut first = None;
    // This fails only if it has been done already.
    let _ = ctrlc::set_handler(move || {
        INTERRUPTED.store(true, Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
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
