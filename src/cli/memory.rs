//! Refusing a term that is too large for this process's memory, where the system would abort us.

use std::fs;

use lamcheck_spec::syntax::{Entry, Source};

use crate::error::Error;
use crate::text::{counted, one_line};

/// The most that a command was seen to need for each node of the term that it runs, with the stack
/// and the output, and for each node of the others.
const BYTES_PER_NODE: u64 = 950;
const BYTES_PER_IDLE_NODE: u64 = 120;
/// The system is not asked about a smaller need.
const LITTLE: u64 = 100 << 20;

/// Checks the terms that were read from `source` against the memory that we may use.
pub(super) fn check(source: &Source, entries: &[Entry]) -> Result<(), Error> {
    let sizes = entries.iter().map(|entry| u64::from(entry.term.size()));
    let largest = sizes.clone().max().unwrap_or(0);
    // A definition is held once however often it is used, so the text bounds them too.
    let others = (sizes.sum::<u64>() - largest).min(source.text().len() as u64);
    let need = largest * BYTES_PER_NODE + others * BYTES_PER_IDLE_NODE;
    match (need > LITTLE).then(cap).flatten() {
        Some(cap) if need > cap => Err(Error::new(format!(
            "{} has a term of {}, and may need {} MiB of memory, which is capped at {} MiB: raise \
             the cap, or keep to {}",
            one_line(source.name(), 200),
            counted(largest, "node"),
            need.div_ceil(1 << 20),
            cap >> 20,
            counted(cap / BYTES_PER_NODE, "node"),
        ))),
        _ => Ok(()),
    }
}

/// The least of what `ulimit` and a Linux container allow, in bytes.
fn cap() -> Option<u64> {
    let container = fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    let container = container.and_then(|text| text.trim().parse().ok());
    #[cfg(unix)]
    let own = {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
    };
    #[cfg(not(unix))]
    let own = [None];
    own.into_iter().chain([container]).flatten().min()
}
