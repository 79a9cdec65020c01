//! The packed instruction, and the machine as a handler sees it.
//!
//! **Invariant** of every [`Machine`], which `dispatch::resume` establishes and each handler keeps:
//! - `ip` points into a live image, at operands that `load::select` packed for the handler that runs;
//! - `fp` points into the stack, with room after it for the largest frame, so every slot is in bounds;
//! - the word before the frame is the address of the call that made it, or of [`BARRIER`].
//!
//! The verifier's proof of stack depths and jump targets is what makes the loader's operands right.

use super::dispatch::{self, Handler};
use crate::vm::memory::{Encoding, Header, Kind, Memory, Value, WORD};

/// One instruction as the machine runs it.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Packed {
    pub handler: Handler,
    pub operands: Operands,
}

/// The usual roles of the fields. Slots are offsets in bytes. A handler that needs more says how it uses them.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Operands {
    /// The slot for the result; in a call, the first slot of the callee's frame.
    pub to: u32,
    pub second: u32,
    pub first: u32,
    /// The distance of a jump, in bytes.
    pub extra: u32,
    pub constant: u64,
}

impl Operands {
    /// Fills `second`, `first` and `extra`, in that order, with two slots each.
    pub fn set_listed(&mut self, slots: [u16; 6]) {
        let pair = |index: usize| {
            let ([a, b], [c, d]) = (slots[index].to_ne_bytes(), slots[index + 1].to_ne_bytes());
            u32::from_ne_bytes([a, b, c, d])
        };
        (self.second, self.first, self.extra) = (pair(0), pair(2), pair(4));
    }

    /// Fills `to` and `second` with a second constant.
    pub fn set_wide(&mut self, wide: u64) {
        let halves = wide.to_ne_bytes();
        [self.to, self.second] = [0, 1].map(|half| u32::from_ne_bytes(halves.as_chunks().0[half]));
    }
}

/// A call with an empty frame, after which the machine stops. See `memory::Stack`.
pub static BARRIER: [Packed; 2] = [Packed {
    handler: dispatch::leave,
    operands: Operands { to: 0, second: 0, first: 0, extra: 0, constant: 0 },
}; 2];

/// Why the machine came back from the fast path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The instruction at `ip` needs the slow path.
    Slow,
    /// An instruction is done and `ip` is the next, in a dispatch that does not thread.
    Stepped,
}

/// The state that handlers reach through one pointer, and the registers while the machine is stopped.
pub struct Registers {
    pub ip: *const Packed,
    pub(super) fp: *mut Value,
    /// Calls and loop turns left before the machine stops to look at its limits.
    pub fuel: i64,
    pub(super) stop: Stop,
    /// The highest address at which a frame may start.
    pub(super) last_frame: *mut Value,
    /// Whether integer overflow wraps around; otherwise it takes the slow path to a big integer.
    pub wraps: bool,
    pub memory: Memory,
    /// Output since the machine last stopped, which is at least once a slice of fuel.
    pub printed: Vec<u8>,
}

impl Registers {
    pub fn new(memory: Memory, wraps: bool) -> Self {
        let (ip, fp) = (std::ptr::null(), std::ptr::null_mut());
        Self {
            ip,
            fp,
            fuel: 0,
            stop: Stop::Slow,
            last_frame: fp,
            wraps,
            memory,
            printed: Vec::with_capacity(4 << 10),
        }
    }
}

/// How a handler's work ended.
pub enum Flow {
    Next,
    /// `ip` is the target that this instruction always has, so a fused sequence can go on there.
    Followed,
    /// `ip` is the instruction to dispatch.
    Jumped,
    /// Like `Jumped`, for a target that changes from run to run of one instruction.
    Scattered,
    /// Nothing has changed: a second handler or the slow path takes over.
    Slow,
}

/// Lives in the processor's registers: all that touches it is inlined into one handler.
pub struct Machine<'r> {
    pub(super) ip: *const Packed,
    pub(super) fp: *mut Value,
    pub(super) registers: &'r mut Registers,
    pub(super) fuel: i64,
    /// The result of the previous step of a fused sequence.
    pub(super) last: Value,
    /// Whether that result is this step's first operand. Known when the handler is compiled.
    pub(super) is_forwarded: bool,
}

impl Machine<'_> {
    #[inline(always)]
    pub fn operands(&self) -> &Operands {
        // SAFETY: `ip` points at an instruction.
        unsafe { &(*self.ip).operands }
    }

    /// A slot is named by its offset in bytes, which saves scaling it on every access.
    #[inline(always)]
    pub fn slot(&self, offset: usize) -> Value {
        self.check_bounds(offset);
        // SAFETY: every slot that an instruction names is in bounds.
        unsafe { self.fp.byte_add(offset).read() }
    }

    #[inline(always)]
    pub fn set_slot(&mut self, offset: usize, value: Value) {
        self.check_bounds(offset);
        // SAFETY: every slot that an instruction names is in bounds.
        unsafe { self.fp.byte_add(offset).write(value) }
    }

    #[inline(always)]
    fn check_bounds(&self, offset: usize) {
        debug_assert!(self.fp <= self.registers.last_frame && offset.is_multiple_of(WORD));
        debug_assert!(offset / WORD < self.registers.memory.stack.slack);
    }

    #[inline(always)]
    pub fn first(&self) -> Value {
        if self.is_forwarded { self.last } else { self.slot(self.operands().first as usize) }
    }

    #[inline(always)]
    pub fn second(&self) -> Value {
        self.slot(self.operands().second as usize)
    }

    #[inline(always)]
    pub fn constant(&self) -> Value {
        Value(self.operands().constant)
    }

    /// One of the slots that [`Operands::set_listed`] packed.
    #[inline(always)]
    pub fn listed(&self, index: usize) -> Value {
        assert!(index < 6);
        // SAFETY: the three fields after `to` are adjacent, and hold six `u16`s.
        self.slot(unsafe { std::ptr::from_ref(self.operands()).cast::<u16>().add(2 + index).read() }.into())
    }

    /// What [`Operands::set_wide`] packed.
    #[inline(always)]
    pub fn wide(&self) -> u64 {
        // SAFETY: the first two fields are adjacent.
        unsafe { std::ptr::from_ref(self.operands()).cast::<u64>().read_unaligned() }
    }

    /// Finishes an instruction that computes a value.
    #[inline(always)]
    pub fn yields(&mut self, value: Value) -> Flow {
        self.set_slot(self.operands().to as usize, value);
        self.last = value;
        Flow::Next
    }

    /// Where this instruction jumps to.
    #[inline(always)]
    pub fn target(&self) -> *const Packed {
        self.ip.wrapping_byte_offset(self.operands().extra as i32 as isize)
    }

    #[inline(always)]
    pub fn go(&mut self, target: *const Packed) -> Flow {
        self.ip = target;
        Flow::Jumped
    }

    #[inline(always)]
    pub fn jump_if(&mut self, condition: bool) -> Flow {
        if condition {
            keep_branch::<0>();
            self.go(self.target())
        } else {
            Flow::Next
        }
    }

    /// Takes a unit of fuel, or says that there is none. Must be a handler's last check.
    #[inline(always)]
    pub fn spend(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel >= 0
    }

    #[inline(always)]
    pub fn encoding(&self) -> Encoding {
        self.registers.memory.heap.encoding
    }

    /// Room in the nursery for an object that the handler must fill.
    #[inline(always)]
    pub fn allocate(&mut self, words: usize) -> Option<*mut Value> {
        self.registers.memory.heap.nursery.allocate(words)
    }
}

/// An object and its header, if the value is one.
#[inline(always)]
pub fn object(encoding: Encoding, value: Value) -> Option<(*mut Value, Header)> {
    // SAFETY: handlers get their values from the stack, so a pointer leads to a live object.
    encoding.object(value).map(|object| (object, Header(unsafe { object.read() }.0)))
}

#[inline(always)]
pub fn object_of(kind: Kind, encoding: Encoding, value: Value) -> Option<*mut Value> {
    object(encoding, value).and_then(|(object, header)| header.is(kind).then_some(object))
}

/// Leaves the instruction to the slow path.
#[inline(always)]
pub fn slow() -> Flow {
    std::hint::cold_path();
    Flow::Slow
}

/// Keeps the compiler from turning a branch into data flow, after which the next dispatch would wait for
/// the operands. Branches with different marks also stay apart.
#[inline(always)]
pub fn keep_branch<const MARK: u32>() {
    #[cfg(threaded)]
    // SAFETY: it is no instruction at all.
    unsafe {
        std::arch::asm!("/* {} */", const MARK, options(nomem, nostack, preserves_flags));
    }
}
