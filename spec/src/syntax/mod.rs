//! Terms as text. `docs/term-files.md` describes the syntax.

mod print;
mod words;

pub use print::{Printed, Style, print};
pub(crate) use words::{is_name, keyword_of};
