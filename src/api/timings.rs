//! What compiling cost.

use std::time::Duration;

/// How long each phase of compiling took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// Lexing and parsing.
    pub parse: Duration,
    /// Resolving names and checking types.
    pub check: Duration,
    /// The optimiser.
    pub optimise: Duration,
    /// Lowering, generating bytecode and verifying it.
    pub compile: Duration,
}
