//! Slot code: what stack code becomes once every position is a fixed slot of the frame, and pushes are
//! turned into operands. It says what each instruction does, and knows nothing of how fast.

mod coalesce;
mod code;
mod constants;
mod jumps;
mod liveness;
mod moves;
mod repeats;
mod set;
mod stack;
mod translate;

pub use code::{
    Action, Address, Callee, Failure, Field, Inputs, Operand, Operation, Slot, SlotCode, SlotFunction,
    SlotInstr, SlotRange,
};
pub use constants::{Constants, small_divisor};
pub use liveness::Liveness;
pub use set::SlotSet;
pub use translate::{Translation, translate};
