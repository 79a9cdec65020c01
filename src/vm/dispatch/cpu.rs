//! The instruction as the machine runs it, and the machine as a handler sees it.

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;

use crate::syntax::Index;
use crate::vm::handlers::output::Printed;
use crate::vm::handlers::random::Dice;
use crate::vm::memory::{Heap, Value};
use crate::vm::slots::{Address, Slot};
use crate::vm::word::{WORD_BYTES, Word};

/// Runs the instruction at `ip`, and those after it. The arguments stay in the processor's registers.
///
/// # Safety
/// They satisfy the invariant of [`super`].
pub type Handler =
    unsafe fn(ip: *const Instruction, fp: *mut Word, registers: &mut Registers, fuel: i64, floats: Floats);

/// Two doubles that stay in the processor's registers from one handler to the next. A double that goes through a
/// slot arrives ten cycles late, where an integer arrives at once.
#[derive(Clone, Copy, Default)]
pub struct Floats {
    /// The result of the instruction above, if that computes doubles.
    pub previous: f64,
    /// What the last step of a loop's counter has left in its slot. It is only a guess at what is there now.
    pub counter: f64,
}

type Operands = MaybeUninit<[u64; 3]>;

/// A handler, and the struct of its row.
#[repr(C, align(32))]
pub struct Instruction {
    pub handler: Handler,
    operands: UnsafeCell<Operands>,
}

// SAFETY: operands change only when their own instruction runs, and an image belongs to one machine.
// Machines share only the watermark, whose operands never change.
unsafe impl Sync for Instruction {}

impl Instruction {
    pub(super) const fn new<T>(handler: Handler, operands: T) -> Self {
        const { assert!(size_of::<T>() <= size_of::<Operands>() && align_of::<T>() <= align_of::<Operands>()) };
        let mut packed = Operands::uninit();
        // SAFETY: there is room for a `T`, as just asserted.
        unsafe { packed.as_mut_ptr().cast::<T>().write(operands) };
        Self { handler, operands: UnsafeCell::new(packed) }
    }

    /// # Safety
    /// The instruction outlives `'i`, and its operands are a `T` or start with one.
    #[inline(always)]
    pub(super) unsafe fn operands<'i, T>(instruction: *const Self) -> &'i T {
        // SAFETY: the caller vouches for both.
        unsafe { &*UnsafeCell::raw_get(&raw const (*instruction).operands).cast() }
    }
}

/// A slot, as its offset from the frame in bytes, which saves scaling it on every access.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Offset(u32);

impl Offset {
    /// The verifier's bound on depths makes it fit.
    #[inline]
    pub const fn of(slot: Slot) -> Self {
        Self(slot.0 * WORD_BYTES as u32)
    }

    #[inline(always)]
    pub fn bytes(self) -> usize {
        self.0 as usize
    }

    pub fn slot(self) -> Slot {
        Slot(self.0 / WORD_BYTES as u32)
    }
}

/// Another instruction, as its distance from this one in bytes.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Distance(i32);

impl Distance {
    pub const ZERO: Self = Self(0);
    const INSTRUCTION: i32 = size_of::<Instruction>() as i32;

    /// The limit on a module's length makes it fit.
    pub fn between(from: Address, to: Address) -> Self {
        Self((to.index() as i32 - from.index() as i32) * Self::INSTRUCTION)
    }

    /// It is wrong if they are too far apart, as code of two modules may be.
    #[inline(always)]
    pub fn truncated(from: *const Instruction, to: *const Instruction) -> Self {
        Self(to.addr().wrapping_sub(from.addr()) as i32)
    }

    pub fn target(self, from: Address) -> Address {
        Address(from.0.wrapping_add_signed(self.0 / Self::INSTRUCTION))
    }

    #[inline(always)]
    pub fn after(self, ip: *const Instruction) -> *const Instruction {
        ip.wrapping_byte_offset(self.0 as isize)
    }
}

/// A call that moves the frame by nothing and takes its result in slot 0, and after it a stop. See
/// `machine::stack`.
pub static WATERMARK: [Instruction; 2] = [const { Instruction::new(leave, [Offset::of(Slot(0)); 2]) }; 2];

/// Saves the registers and returns to the machine. Out of line, so that leaving costs a handler one jump.
#[cold]
#[inline(never)]
pub(super) fn leave(
    ip: *const Instruction,
    fp: *mut Word,
    registers: &mut Registers,
    fuel: i64,
    floats: Floats,
) {
    registers.floats = floats;
    registers.ip = ip;
    registers.fp = fp;
    registers.fuel = fuel;
}

/// Why the handlers came back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The instruction at `ip` needs the slow path.
    Slow,
    /// An instruction is done and `ip` is the next, in a dispatch that does not thread.
    Stepped,
}

/// A `try` that is open.
#[derive(Clone, Copy)]
pub struct Catcher {
    /// The offset of its frame in the stack, in bytes.
    pub frame: usize,
    /// The `try` instruction, which knows where the thrown value and control go.
    pub opener: *const Instruction,
}

/// The state that handlers reach through one pointer, and the rest of it while they are not running.
pub struct Registers {
    pub heap: Heap,
    pub ip: *const Instruction,
    pub fp: *mut Word,
    /// Calls and loop turns left before the machine stops to look at its limits.
    pub fuel: i64,
    pub floats: Floats,
    pub stop: Stop,
    pub stack_start: *mut Word,
    /// The highest address at which a frame may start.
    pub last_frame: *mut Word,
    /// The frame whose return address has been replaced by that of [`WATERMARK`].
    pub watermark: *mut Word,
    /// The innermost last.
    pub catchers: Vec<Catcher>,
    pub printed: Printed,
    pub dice: Dice,
}

/// Where control goes once a row's work is done.
pub enum Flow {
    Next,
    /// `ip` is the target that this instruction always has, so a fused sequence can go on there.
    Followed,
    /// `ip` is the instruction to dispatch.
    Jumped,
    /// Like `Jumped`, for a call or return, whose target changes from one run of it to the next.
    JumpedAnywhere,
}

/// Lives in the processor's registers: all that touches it is inlined into one handler.
pub struct Cpu<'r> {
    pub(super) ip: *const Instruction,
    pub(super) fp: *mut Word,
    pub(super) registers: &'r mut Registers,
    pub(super) fuel: i64,
    pub(super) floats: Floats,
    /// The result of the previous step of a fused sequence.
    pub(super) previous: Word,
    /// Whether that result is this step's piped operand. Known when the handler is compiled.
    pub(super) is_piped: bool,
}

impl Cpu<'_> {
    /// # Safety
    /// The slot at this offset is live, and the value is not kept beyond the handler.
    #[inline(always)]
    pub(super) unsafe fn read<'h>(&self, offset: usize) -> Value<'h> {
        // SAFETY: a live slot is in the frame, and holds a value.
        unsafe {
            let word = self.fp.byte_add(offset).read();
            debug_assert_ne!(word, Word::POISON, "a dead slot is read");
            Value::from_word(word)
        }
    }

    /// # Safety
    /// The offset is within the frame.
    #[inline(always)]
    pub(super) unsafe fn write(&mut self, offset: usize, word: Word) {
        debug_assert!(self.fp <= self.registers.last_frame);
        // SAFETY: the stack has room for the largest frame.
        unsafe { self.fp.byte_add(offset).write(word) }
    }

    /// Takes a unit of fuel, if there is one. It must be a handler's last check.
    #[inline(always)]
    pub(super) fn spend(&mut self) -> Option<()> {
        self.fuel -= 1;
        if self.fuel >= 0 { Some(()) } else { None }
    }
}
