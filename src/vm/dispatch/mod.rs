//! Dispatch: the table of handlers, the form in which the machine runs them, and how one leads to the next.
//!
//! **Invariant** of every [`Cpu`](cpu::Cpu), which the machine establishes and each handler keeps:
//! - `ip` points into a loaded module, at the operands of the row whose handler runs;
//! - `fp` points into the stack, with room after it for the largest frame;
//! - each slot that is live at `ip` holds a value, and only those are read;
//! - if the instruction above hands its result over as a double, `floats.previous` has the bits of that value;
//! - the word before the frame is the address of the call that made it, or of [`WATERMARK`].
//!
//! The loader makes this true of verified code, and `load::check` proves it in debug builds.

mod callees;
mod calls;
mod convert;
mod cpu;
mod exceptions;
mod frames;
mod inputs;
mod outcomes;
mod row;
mod sequences;
pub mod table;
mod threading;
mod usage;

pub use callees::{CalleeCheck, EntryOf, SecondEntry, UnlessEntry};
pub use calls::{Call, CallDirect, Return, SlowPath, Spread};
pub use cpu::{Catcher, Distance, Floats, Instruction, Offset, Registers, Stop, WATERMARK};
pub use exceptions::{CloseTry, OpenTry, Throw};
pub use frames::{NewFrame, SameFrame, caller_distance, return_from, set_return_address};
pub use inputs::{
    Arguments, Captured, ClosureOf, Constant, GlobalAt, Listed, Output, Randomness, SlotList, Variant,
};
pub use outcomes::{
    Branch, Jump, JumpTable, Loop, Next, Scatter, ScatterList, SearchTable, StepCounter, Write, WriteList,
};
pub use sequences::SEQUENCES;
pub use table::{Row, RowId, Step};
pub use threading::{Pace, Sequence, resume};
pub use usage::{Successor, Usage};
