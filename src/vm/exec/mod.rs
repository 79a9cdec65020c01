//! The fast path: handlers for the common case of each micro-instruction, and their dispatch.
//!
//! A handler either does all of its work, or changes nothing and leaves the instruction to the slow
//! path in `runtime`. So no handler fails, collects, grows anything or knows about limits.

mod dispatch;
mod handlers;
mod machine;
mod ops;
mod sequences;

pub use dispatch::{Link, Sequence, resume};
pub use machine::{BARRIER, Operands, Packed, Registers, Stop};
pub use ops::Op;
pub use sequences::SEQUENCES;
