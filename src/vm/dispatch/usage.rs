//! What a row says of itself: the slots that it reads and writes, and where it leads. Each kind of operand
//! adds its own part, so that nothing about a handler is stated twice.

use smallvec::SmallVec;

use super::cpu::Distance;
use crate::vm::slots::Slot;

/// The instruction that can follow a row without a dispatch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Successor {
    Next,
    /// The one that it always jumps to.
    Target,
    /// None that is known before it runs.
    Unknown,
}

#[derive(Default)]
pub struct Usage {
    pub reads: SmallVec<[Slot; 6]>,
    /// The slot that it can take from the step before it in a register.
    pub piped: Option<Slot>,
    /// On its way to the next instruction.
    pub writes: SmallVec<[Slot; 6]>,
    /// The slot whose new value it can hand to the next step in a register.
    pub result: Option<Slot>,
    /// Whether that register lasts beyond the handler.
    pub hands_over_float: bool,
    /// Where it may jump to, or the function that it enters directly.
    pub targets: SmallVec<[Distance; 2]>,
    /// Where the frame of its callee starts.
    pub frame: Option<Slot>,
    /// A slot that it may fill for other code: a callee's closure, or a thrown value.
    pub fills: Option<Slot>,
    /// The function of the closure that it builds.
    pub function: Option<Distance>,
}

/// A field of a row.
pub trait Operand {
    fn describe(&self, usage: &mut Usage);
}
