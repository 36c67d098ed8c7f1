//! What stops a command before it has a verdict.

use std::io;

use lamcheck_spec::syntax::SyntaxError;
use thiserror::Error;

/// Bad usage, bad input, or an evaluator that cannot be talked to. The command line exits with 2.
#[derive(Debug, Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// Standard output could not be written.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    #[error("{0}")]
    Other(String),
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Other(message.into())
    }
}
