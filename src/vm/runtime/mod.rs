//! Everything that is not the fast path: the outer loop, the full meaning of each operation, builtins,
//! limits, errors and printing. It is all safe code.
//!
//! An instruction's inputs arrive as roots. A collection may happen in any method that borrows the run
//! mutably, so the borrow checker sees to it that values are fetched from their roots again afterwards.

mod arguments;
mod backtrace;
mod budget;
mod builtins;
mod calls;
mod diagnose;
mod fault;
mod operations;
mod output;
mod print;
mod reading;
mod run;
mod slow;
mod trace;
mod watch;

pub use budget::Allowance;
pub use diagnose::size_text;
pub use fault::{Limit, RunError};
pub use print::preview;
pub use run::{Finished, Host};
pub use slow::run;
pub use watch::{Counts, Snapshot, Watch};
