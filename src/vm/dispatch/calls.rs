//! The outcomes that call and return.

use std::ptr::with_exposed_provenance;

use super::callees::{CalleeCheck, FirstEntry, LastCallee};
use super::cpu::{Cpu, Distance, Flow, Offset};
use super::frames::{Frame, NewFrame, SameFrame};
use super::outcomes::{Leads, Outcome};
use super::usage::{Operand, Successor, Usage};
use crate::vm::handlers::control::Called;
use crate::vm::memory::{Mutator, Value};
use crate::vm::slots::Slot;

/// Calls the result, with the arguments that start the frame.
#[derive(Clone)]
#[repr(C)]
pub struct Call<F, Check> {
    frame: F,
    check: Check,
    last_callee: LastCallee,
}

impl<F, Check: CalleeCheck> Call<F, Check> {
    pub fn new(frame: F, arguments: u32) -> Self {
        Self { frame, check: Check::new(arguments), last_callee: LastCallee::none() }
    }
}

impl<F: Frame, Check: CalleeCheck> Operand for Call<F, Check> {
    fn describe(&self, usage: &mut Usage) {
        self.frame.describe(usage);
        usage.fills = Some(Slot(usage.frame.unwrap_or_default().0 + self.check.home().slot().0));
    }
}

impl<F: Frame, Check: CalleeCheck> Leads for Call<F, Check> {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl<'h, F: Frame, Check: CalleeCheck> Outcome<'h, Value<'h>> for Call<F, Check> {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, callee: Value<'h>) -> Option<Flow> {
        let code = self.last_callee.predict(cpu.ip, self.check.code(heap, callee)?);
        // SAFETY: the closure takes this many arguments, so its frame has the slot after them.
        unsafe {
            self.frame.enter(cpu)?;
            cpu.write(self.check.home().bytes(), callee.word());
        }
        cpu.ip = code;
        Some(Flow::JumpedAnywhere)
    }
}

impl<'h, F: Frame> Outcome<'h, Called<'h>> for Call<F, FirstEntry> {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, called: Called<'h>) -> Option<Flow> {
        // SAFETY: it belongs to the running instruction, whose arguments start the frame.
        unsafe { complete(cpu, heap, self.frame, called, Source::InPlace(self.check.home().slot().0)) }
    }
}

/// Calls a function with the elements of an array.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Spread<F>(pub F);

impl<F: Frame> Operand for Spread<F> {
    fn describe(&self, usage: &mut Usage) {
        self.0.describe(usage);
    }
}

impl<F: Frame> Leads for Spread<F> {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl<'h, F: Frame> Outcome<'h, (Called<'h>, Value<'h>)> for Spread<F> {
    #[inline(always)]
    unsafe fn finish(
        &self,
        cpu: &mut Cpu,
        heap: Mutator<'h>,
        (called, array): (Called<'h>, Value<'h>),
    ) -> Option<Flow> {
        // SAFETY: it belongs to the running instruction.
        unsafe { complete(cpu, heap, self.0, called, Source::Array(array)) }
    }
}

/// Where the arguments for a closure's plain parameters are.
enum Source<'h> {
    /// This many start its frame.
    InPlace(u32),
    Array(Value<'h>),
}

/// # Safety
/// `frame` belongs to the running instruction, and `source` is true.
#[inline(always)]
unsafe fn complete<'h>(
    cpu: &mut Cpu,
    heap: Mutator<'h>,
    frame: impl Frame,
    called: Called<'h>,
    source: Source<'h>,
) -> Option<Flow> {
    let (callee, rest) = match called {
        Called::Closure { callee, rest } => (callee, rest),
        Called::Returned(result) => {
            cpu.spend()?;
            // SAFETY: it belongs to the running instruction.
            return Some(unsafe { frame.skip(cpu, result) });
        }
    };
    let closure = heap.closure(callee)?;
    if matches!(source, Source::InPlace(count) if count < closure.required()) {
        return None;
    }
    let offset = |slot: u32| Offset::of(Slot(slot)).bytes();
    // SAFETY: the frame has a slot for each parameter and one more, and this fills them all.
    unsafe {
        frame.enter(cpu)?;
        if let Source::Array(array) = source {
            for index in 0..closure.required() {
                cpu.write(offset(index), heap.element(array, index as usize).unwrap_or(heap.unit()).word());
            }
        }
        if closure.is_variadic {
            cpu.write(offset(closure.required()), rest.word());
        }
        cpu.write(offset(closure.parameters), callee.word());
    }
    cpu.ip = with_exposed_provenance(closure.code);
    Some(Flow::JumpedAnywhere)
}

/// Calls a function that is known. Its closure, if it has upvalues, is passed like an argument.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CallDirect {
    frame: NewFrame,
    start: Distance,
}

impl CallDirect {
    pub fn new(frame: NewFrame, start: Distance) -> Self {
        Self { frame, start }
    }
}

impl Operand for CallDirect {
    fn describe(&self, usage: &mut Usage) {
        self.frame.describe(usage);
        usage.targets.push(self.start);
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
        cpu.ip = self.start.after(cpu.ip);
        Some(Flow::Followed)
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
        // SAFETY: any instruction may end its frame.
        Some(unsafe { SameFrame.skip(cpu, result) })
    }
}

/// Leaves the instruction to the slow path.
#[derive(Clone, Copy)]
pub struct SlowPath;

impl Operand for SlowPath {
    fn describe(&self, _: &mut Usage) {}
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
