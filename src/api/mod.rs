//! The public API, which joins the phases up. It does no input or output of its own.
//!
//! Whatever is public here stays for good, so it speaks in text and hides every representation.

#![warn(missing_docs)]

mod compiler;
mod diagnostic;
mod error;
mod profile;
mod program;
mod run;
mod session;
mod timings;

pub use compiler::{Binding, Compiler, Types};
pub use diagnostic::{Diagnostic, Location};
pub use error::Error;
pub use program::Program;
pub use run::{Io, Limits, Outcome, Statistics};
pub use session::{Entry, Session};
pub use timings::Timings;
