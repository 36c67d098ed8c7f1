//! Reports for a terminal or a log.

mod counterexample;
#[cfg(feature = "cli")]
mod stats;
mod summary;

use anstyle::Style;

pub(crate) use counterexample::Explained;
#[cfg(feature = "cli")]
pub(crate) use stats::Stats;
pub(crate) use summary::Summary;

/// The styles of a report. The default is plain text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Palette {
    good: Style,
    bad: Style,
    strong: Style,
    faint: Style,
    redex: Style,
}

impl Palette {
    #[cfg(feature = "cli")]
    pub const COLOURED: Self = Self {
        good: anstyle::AnsiColor::Green.on_default().bold(),
        bad: anstyle::AnsiColor::Red.on_default().bold(),
        strong: Style::new().bold(),
        faint: Style::new().dimmed(),
        redex: Style::new().underline(),
    };
}

/// `part` of `whole`, as in `12.5%`.
pub(crate) fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}
