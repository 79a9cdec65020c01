//! Where a callee's frame goes: after the running one, or in its place.
//!
//! A frame starts at its first argument. The word before that holds the address of the call, and later the
//! result; the word after the parameters holds the callee's closure.

use std::ptr::with_exposed_provenance;

use super::cpu::{Cpu, Flow, Instruction, Offset};
use super::usage::{Operand, Usage};
use crate::vm::memory::Value;
use crate::vm::slots::{Slot, SlotRange};
use crate::vm::word::{WORD_BYTES, Word};

/// # Safety
/// After `enter`, `cpu.fp` is a frame that can return, with room for the largest function.
pub unsafe trait Frame: Operand + Copy {
    /// Starts the frame, if there is stack and fuel for it.
    ///
    /// # Safety
    /// It belongs to the running instruction.
    unsafe fn enter(self, cpu: &mut Cpu) -> Option<()>;

    /// Goes on as if the callee had returned this.
    ///
    /// # Safety
    /// As for `enter`.
    unsafe fn skip(self, cpu: &mut Cpu, result: Value) -> Flow;
}

/// How far a call moves the frame. The operands of every call start with it, so that a return can undo it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct NewFrame(pub(super) Offset);

impl NewFrame {
    pub const fn at(first: Slot) -> Self {
        Self(Offset::of(first))
    }
}

impl Operand for NewFrame {
    fn describe(&self, usage: &mut Usage) {
        usage.frame = Some(self.0.slot());
        usage.writes.push(SlotRange::one(Slot(self.0.slot().0 - 1)));
    }
}

// SAFETY: it compares the frame with the last that has room, and stores the address of the call.
unsafe impl Frame for NewFrame {
    #[inline(always)]
    unsafe fn enter(self, cpu: &mut Cpu) -> Option<()> {
        let frame = cpu.fp.wrapping_byte_add(self.0.bytes());
        if frame > cpu.registers.last_frame {
            return None;
        }
        cpu.spend()?;
        // SAFETY: the word before the new frame is a slot of this one.
        unsafe { frame.sub(1).write(Word(cpu.ip.addr() as u64)) };
        cpu.fp = frame;
        Some(())
    }

    #[inline(always)]
    unsafe fn skip(self, cpu: &mut Cpu, result: Value) -> Flow {
        // SAFETY: the word before the callee's frame is a slot of this one.
        unsafe { cpu.write(self.0.bytes() - WORD_BYTES, result.word()) };
        Flow::Next
    }
}

/// The frame of a tail call.
#[derive(Clone, Copy)]
pub struct SameFrame;

impl Operand for SameFrame {
    fn describe(&self, _: &mut Usage) {}
}

// SAFETY: the running frame is such a one already.
unsafe impl Frame for SameFrame {
    #[inline(always)]
    unsafe fn enter(self, cpu: &mut Cpu) -> Option<()> {
        cpu.spend()
    }

    #[inline(always)]
    unsafe fn skip(self, cpu: &mut Cpu, result: Value) -> Flow {
        // SAFETY: the word before a frame is the address of a call or of the watermark.
        unsafe {
            let call =
                with_exposed_provenance::<Instruction>(cpu.fp.sub(1).replace(result.word()).0 as usize);
            cpu.fp = cpu.fp.byte_sub(caller_distance(call));
            cpu.ip = call.add(1);
        }
        Flow::JumpedAnywhere
    }
}

/// How many bytes beneath its callee's frame that of a call's own function starts.
///
/// # Safety
/// `call` is a call in a loaded module, or the watermark.
#[inline(always)]
pub unsafe fn caller_distance(call: *const Instruction) -> usize {
    // SAFETY: every call's operands start with its frame.
    unsafe { Instruction::operands::<NewFrame>(call) }.0.bytes()
}
