//! The outcomes that change frames: calls, returns and exceptions.
//!
//! A callee's frame starts at its first argument. The word before that holds the address of the call, and
//! later the result; the word after the arguments holds the callee's closure.

use std::ptr::with_exposed_provenance;

use super::callees::{CalleeCheck, FirstEntry};
use super::cpu::{Catcher, Cpu, Distance, Flow, Instruction, Offset};
use super::outcomes::{Leads, Outcome};
use super::usage::{Operand, Successor, Usage};
use crate::vm::handlers::control::Returned;
use crate::vm::memory::{Mutator, Value};
use crate::vm::slots::{Slot, SlotRange};
use crate::vm::word::{WORD_BYTES, Word};

/// How far a call moves the frame. The operands of every call start with it, so that a return can undo it.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct NewFrame(Offset);

/// How many bytes beneath its callee's frame that of a call's own function starts.
///
/// # Safety
/// `call` is a call in a loaded module, or the barrier.
#[inline(always)]
pub unsafe fn caller_distance(call: *const Instruction) -> usize {
    // SAFETY: every call's operands start with its frame.
    unsafe { Instruction::operands::<NewFrame>(call) }.0.bytes()
}

impl NewFrame {
    fn describe(self, usage: &mut Usage) {
        usage.frame = Some(self.0.slot());
        usage.writes.push(SlotRange::one(Slot(self.0.slot().0 - 1)));
    }

    /// Starts the frame, if there is stack and fuel for it.
    ///
    /// # Safety
    /// It belongs to the running instruction.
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
}

/// Calls the result.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Call<Check> {
    frame: NewFrame,
    check: Check,
}

impl<Check: CalleeCheck> Call<Check> {
    pub fn new(arguments: SlotRange) -> Self {
        Self { frame: NewFrame(Offset::of(arguments.first)), check: Check::new(arguments.count) }
    }
}

impl<Check: CalleeCheck> Operand for Call<Check> {
    fn describe(&self, usage: &mut Usage) {
        self.frame.describe(usage);
        usage.fills = Some(Slot(self.frame.0.slot().0 + self.check.home().slot().0));
    }
}

impl<Check: CalleeCheck> Leads for Call<Check> {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl<'h, Check: CalleeCheck> Outcome<'h, Value<'h>> for Call<Check> {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, callee: Value<'h>) -> Option<Flow> {
        let code = self.check.code(heap, callee)?;
        // SAFETY: the closure takes this many arguments, so its frame has the slot after them.
        unsafe {
            self.frame.enter(cpu)?;
            cpu.write(self.check.home().bytes(), callee.word());
        }
        cpu.ip = code;
        Some(Flow::JumpedAnywhere)
    }
}

impl<'h> Outcome<'h, Returned<'h>> for Call<FirstEntry> {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, Returned(result): Returned) -> Option<Flow> {
        cpu.spend()?;
        // SAFETY: the word before the callee's frame is a slot of this one.
        unsafe { cpu.write(self.frame.0.bytes() - WORD_BYTES, result.word()) };
        Some(Flow::Next)
    }
}

/// Calls a function that is known, and has no upvalues.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CallDirect {
    frame: NewFrame,
    entry: Distance,
}

impl CallDirect {
    pub fn new(frame: Slot, entry: Distance) -> Self {
        Self { frame: NewFrame(Offset::of(frame)), entry }
    }
}

impl Operand for CallDirect {
    fn describe(&self, usage: &mut Usage) {
        self.frame.describe(usage);
        usage.targets.push(self.entry);
    }
}

impl Leads for CallDirect {
    const SUCCESSOR: Successor = Successor::Target;
}

impl Outcome<'_, ()> for CallDirect {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        // SAFETY: it belongs to the running instruction.
        unsafe { self.frame.enter(cpu) }?;
        cpu.ip = self.entry.after(cpu.ip);
        Some(Flow::Followed)
    }
}

/// Calls the result in place of the running function, with the arguments that start the frame.
#[derive(Clone, Copy)]
pub struct TailCall<Check>(Check);

impl<Check: CalleeCheck> TailCall<Check> {
    pub fn new(arguments: u32) -> Self {
        Self(Check::new(arguments))
    }
}

impl<Check: CalleeCheck> Operand for TailCall<Check> {
    fn describe(&self, usage: &mut Usage) {
        usage.fills = Some(self.0.home().slot());
    }
}

impl<Check: CalleeCheck> Leads for TailCall<Check> {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl<'h, Check: CalleeCheck> Outcome<'h, Value<'h>> for TailCall<Check> {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, callee: Value<'h>) -> Option<Flow> {
        let code = self.0.code(heap, callee)?;
        cpu.spend()?;
        // SAFETY: the closure takes this many arguments, so its frame has the slot after them.
        unsafe { cpu.write(self.0.home().bytes(), callee.word()) };
        cpu.ip = code;
        Some(Flow::JumpedAnywhere)
    }
}

impl<'h> Outcome<'h, Returned<'h>> for TailCall<FirstEntry> {
    #[inline(always)]
    unsafe fn finish(
        &self,
        cpu: &mut Cpu,
        heap: Mutator<'h>,
        Returned(result): Returned<'h>,
    ) -> Option<Flow> {
        cpu.spend()?;
        // SAFETY: a tail call may return wherever a return may.
        unsafe { Return.finish(cpu, heap, result) }
    }
}

/// Returns the result to the caller.
#[derive(Clone, Copy)]
pub struct Return;

impl Operand for Return {
    fn describe(&self, _: &mut Usage) {}
}

impl Leads for Return {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl<'h> Outcome<'h, Value<'h>> for Return {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, result: Value<'h>) -> Option<Flow> {
        // SAFETY: the word before a frame is the address of a call or of the barrier.
        unsafe {
            let call =
                with_exposed_provenance::<Instruction>(cpu.fp.sub(1).replace(result.word()).0 as usize);
            cpu.fp = cpu.fp.byte_sub(caller_distance(call));
            cpu.ip = call.add(1);
        }
        Some(Flow::JumpedAnywhere)
    }
}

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

/// Throws the result straight to the frame that catches it, unless the collector's barrier lies between.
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
        let &Catcher { frame, opener } = cpu.registers.catchers.last()?;
        let frame = cpu.registers.stack_start.wrapping_byte_add(frame);
        if frame < cpu.registers.barrier {
            return None;
        }
        cpu.spend()?;
        cpu.registers.catchers.pop();
        cpu.fp = frame;
        // SAFETY: only a `try` adds a catcher, and its function has not returned.
        unsafe {
            let open = Instruction::operands::<OpenTry>(opener);
            cpu.write(open.thrown.bytes(), thrown.word());
            cpu.ip = open.target.after(opener);
        }
        Some(Flow::Jumped)
    }
}

/// Leaves the instruction to the slow path.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct SlowPath {
    frame: NewFrame,
}

impl SlowPath {
    pub const NO_CALL: Self = Self::for_call(Slot(0));

    pub const fn for_call(frame: Slot) -> Self {
        Self { frame: NewFrame(Offset::of(frame)) }
    }
}

impl Operand for SlowPath {
    fn describe(&self, usage: &mut Usage) {
        if self.frame.0.bytes() > 0 {
            self.frame.describe(usage);
        }
    }
}

impl Leads for SlowPath {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl Outcome<'_, ()> for SlowPath {
    #[inline(always)]
    unsafe fn finish(&self, _: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        None
    }
}
