//! Where a callee's frame goes: after the running one, or in its place.
//!
//! A frame starts at its first argument. The word before that holds the address of the call, and the word after
//! the parameters holds the callee's closure.

use std::ptr::with_exposed_provenance;

use super::cpu::{Cpu, Flow, Instruction, Offset};
use super::usage::{Operand, Usage};
use crate::vm::memory::Value;
use crate::vm::slots::Slot;
use crate::vm::word::Word;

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

/// How far a call moves the frame, and where its result goes. The operands of every call start with this, so
/// that a return can find it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct NewFrame {
    first: Offset,
    result: Offset,
}

impl NewFrame {
    pub const fn new(first: Slot, result: Slot) -> Self {
        Self { first: Offset::of(first), result: Offset::of(result) }
    }
}

impl Operand for NewFrame {
    fn describe(&self, usage: &mut Usage) {
        usage.frame = Some(self.first.slot());
        usage.writes.push(self.result.slot());
    }
}

// SAFETY: it compares the frame with the last that has room, and stores the address of the call.
unsafe impl Frame for NewFrame {
    #[inline(always)]
    unsafe fn enter(self, cpu: &mut Cpu) -> Option<()> {
        let frame = cpu.fp.wrapping_byte_add(self.first.bytes());
        if frame > cpu.registers.last_frame {
            return None;
        }
        cpu.spend()?;
        // SAFETY: the word before the new frame is a slot of this one.
        unsafe { set_return_address(frame, cpu.ip) };
        cpu.fp = frame;
        Some(())
    }

    #[inline(always)]
    unsafe fn skip(self, cpu: &mut Cpu, result: Value) -> Flow {
        // SAFETY: the slot for the result is in the running frame.
        unsafe { cpu.write(self.result.bytes(), result.word()) };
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
        // SAFETY: the running frame can return.
        (cpu.ip, cpu.fp) = unsafe { return_from(cpu.fp, result.word()) };
        Flow::JumpedAnywhere
    }
}

/// # Safety
/// The word before `frame` is in the stack, and is no live slot.
#[inline(always)]
pub unsafe fn set_return_address(frame: *mut Word, call: *const Instruction) {
    // SAFETY: the caller vouches for the word.
    unsafe { frame.sub(1).write(Word(call.addr() as u64)) };
}

/// Gives a result to the caller of a frame. Yields the instruction to go on at, and the caller's frame.
///
/// # Safety
/// The word before `frame` is the address of the call that made it, or of the watermark.
#[inline(always)]
pub unsafe fn return_from(frame: *mut Word, result: Word) -> (*const Instruction, *mut Word) {
    // SAFETY: the operands of either say where the caller's frame is, and name one of its slots.
    unsafe {
        let call = with_exposed_provenance::<Instruction>(frame.sub(1).read().0 as usize);
        let caller = frame.byte_sub(caller_distance(call));
        caller.byte_add(Instruction::operands::<NewFrame>(call).result.bytes()).write(result);
        (call.add(1), caller)
    }
}

/// How many bytes beneath its callee's frame that of a call's own function starts.
///
/// # Safety
/// `call` is a call in a loaded module, or the watermark.
#[inline(always)]
pub unsafe fn caller_distance(call: *const Instruction) -> usize {
    // SAFETY: every call's operands start with its frame.
    unsafe { Instruction::operands::<NewFrame>(call) }.first.bytes()
}
