//! The outcomes that open and close a `try`, and that throw.

use super::cpu::{Catcher, Cpu, Distance, Flow, Instruction, Offset, Registers};
use super::outcomes::{Leads, Outcome};
use super::usage::{Operand, Successor, Usage};
use crate::vm::memory::{Mutator, Value};
use crate::vm::word::Word;

/// Notes where a throw goes from now on.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct OpenTry {
    pub thrown: Offset,
    pub target: Distance,
}

impl Operand for OpenTry {
    fn describe(&self, usage: &mut Usage) {
        usage.fills = Some(self.thrown.slot());
        usage.targets.push(self.target);
    }
}

impl Leads for OpenTry {
    const SUCCESSOR: Successor = Successor::Next;
}

impl Outcome<'_, ()> for OpenTry {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        let catcher = Catcher { frame: cpu.fp.addr() - cpu.registers.stack_start.addr(), opener: cpu.ip };
        let catchers = &mut cpu.registers.catchers;
        catchers.spare_capacity_mut().first_mut()?.write(catcher);
        // SAFETY: the next element has just been written.
        unsafe { catchers.set_len(catchers.len() + 1) };
        Some(Flow::Next)
    }
}

#[derive(Clone, Copy)]
pub struct CloseTry;

impl Operand for CloseTry {
    fn describe(&self, _: &mut Usage) {}
}

impl Leads for CloseTry {
    const SUCCESSOR: Successor = Successor::Next;
}

impl Outcome<'_, ()> for CloseTry {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        cpu.registers.catchers.pop();
        Some(Flow::Next)
    }
}

/// Throws the result straight to the frame that catches it, unless the collector's watermark lies between.
#[derive(Clone, Copy)]
pub struct Throw;

impl Operand for Throw {
    fn describe(&self, _: &mut Usage) {}
}

impl Leads for Throw {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl<'h> Outcome<'h, Value<'h>> for Throw {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, thrown: Value<'h>) -> Option<Flow> {
        let &catcher = cpu.registers.catchers.last()?;
        if catcher.frame(cpu.registers) < cpu.registers.watermark {
            return None;
        }
        cpu.spend()?;
        cpu.registers.catchers.pop();
        // SAFETY: it was open until now.
        (cpu.ip, cpu.fp) = unsafe { catcher.catch(cpu.registers, thrown.word()) };
        Some(Flow::Jumped)
    }
}

impl Catcher {
    #[inline(always)]
    pub fn frame(self, registers: &Registers) -> *mut Word {
        registers.stack_start.wrapping_byte_add(self.frame)
    }

    /// Gives it a thrown value. Yields the instruction to go on at, and its frame.
    ///
    /// # Safety
    /// A `try` has opened it, whose function has not returned.
    #[inline(always)]
    pub unsafe fn catch(self, registers: &Registers, thrown: Word) -> (*const Instruction, *mut Word) {
        let frame = self.frame(registers);
        // SAFETY: the `try` names a slot of its frame.
        unsafe {
            let open = Instruction::operands::<OpenTry>(self.opener);
            frame.byte_add(open.thrown.bytes()).write(thrown);
            (open.target.after(self.opener), frame)
        }
    }
}
