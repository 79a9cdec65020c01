//! How a call finds the code of a closure, and checks that it takes the arguments.

use std::cell::Cell;
use std::ptr::with_exposed_provenance;

use super::cpu::{Cpu, Distance, Flow, Instruction, Offset};
use super::outcomes::{Branch, Leads, Outcome};
use super::usage::{Operand, Successor, Usage};
use crate::model::EarlyArguments;
use crate::vm::intrinsics::{keep_branch, opaque};
use crate::vm::memory::{Header, Mutator, Value};
use crate::vm::slots::Slot;
use crate::vm::word::PAYLOAD_SHIFT;

/// # Safety
/// `code` yields only a function that takes this many arguments, and that has the closure's upvalues.
pub unsafe trait CalleeCheck: Copy {
    fn new(arguments: u32) -> Self;

    /// The slot after the arguments, where the callee expects its closure.
    fn home(self) -> Offset;

    /// The code that runs with this closure and that many arguments, if there is any.
    fn code<'h>(self, heap: Mutator<'h>, callee: Value<'h>) -> Option<*const Instruction>;
}

/// An ordinary call.
#[derive(Clone, Copy)]
pub struct FirstEntry {
    kind_and_arity: u32,
}

// SAFETY: the closure's header has its function's arity.
unsafe impl CalleeCheck for FirstEntry {
    #[inline(always)]
    fn new(arguments: u32) -> Self {
        Self { kind_and_arity: Header::closure(arguments, false, 0).kind_and_payload() }
    }

    #[inline(always)]
    fn home(self) -> Offset {
        Offset::of(Slot(self.kind_and_arity >> PAYLOAD_SHIFT))
    }

    #[inline(always)]
    fn code<'h>(self, heap: Mutator<'h>, callee: Value<'h>) -> Option<*const Instruction> {
        // SAFETY: `new` made it from a closure's header.
        unsafe { heap.code_of(callee, self.kind_and_arity) }.map(with_exposed_provenance)
    }
}

/// A call with the arguments of several, which a curried function may take at once.
#[derive(Clone, Copy)]
pub struct SecondEntry {
    home: Offset,
}

// SAFETY: the heading has the entry's arity, and the verifier has compared the upvalues.
unsafe impl CalleeCheck for SecondEntry {
    fn new(arguments: u32) -> Self {
        Self { home: Offset::of(Slot(arguments)) }
    }

    #[inline(always)]
    fn home(self) -> Offset {
        self.home
    }

    #[inline(always)]
    fn code<'h>(self, heap: Mutator<'h>, callee: Value<'h>) -> Option<*const Instruction> {
        let (heading, EntryOf { homes, entry }) = heading_of(heap, callee)?;
        if homes[EarlyArguments::Any as usize] as usize == self.home.bytes() {
            Some(entry.after(heading))
        } else {
            None
        }
    }
}

#[inline(always)]
fn heading_of<'h>(heap: Mutator<'h>, callee: Value<'h>) -> Option<(*const Instruction, &'h EntryOf)> {
    let heading = FirstEntry::new(1).code(heap, callee)?.wrapping_sub(1);
    // SAFETY: a heading stands before every function of one parameter, and code outlives its closures.
    Some((heading, unsafe { Instruction::operands(heading) }))
}

/// The code that a call ran last time, which it is likely to run again.
///
/// Every operand is read through `ip`. Taken from the closure, `ip` would keep the callee waiting for three
/// loads in a row; taken from here, the processor runs ahead and compares the two meanwhile. Programs that
/// keep their data in closures, such as `range-tables`, gain 5 to 12%.
#[derive(Clone)]
pub struct LastCallee(Cell<Distance>);

impl LastCallee {
    pub const fn none() -> Self {
        Self(Cell::new(Distance::ZERO))
    }

    /// The same address as `code`, for the call at `ip`.
    #[inline(always)]
    pub fn predict(&self, ip: *const Instruction, code: *const Instruction) -> *const Instruction {
        let guess = self.0.get().after(ip).addr();
        // Or the compiler would use `code` in both cases, seeing that they are equal.
        let same_guess = opaque(guess);
        if guess == code.addr() {
            return with_exposed_provenance(same_guess);
        }
        keep_branch::<6>();
        self.0.set(Distance::truncated(ip, code));
        code
    }
}

/// The operands of a function's heading.
#[derive(Clone, Copy)]
pub struct EntryOf {
    /// Where its second entry expects the closure, which tells how many arguments it takes. There is one for
    /// each kind of [`EarlyArguments`] that a test may ask for.
    homes: [u32; 2],
    entry: Distance,
}

impl EntryOf {
    /// No slot has that offset.
    const NO_HOME: u32 = u32::MAX;
    pub const NONE: Self = Self { homes: [Self::NO_HOME; 2], entry: Distance::ZERO };

    pub fn new(arguments: u32, early: EarlyArguments, entry: Distance) -> Self {
        let home = Offset::of(Slot(arguments)).bytes() as u32;
        Self { homes: [home, if early == EarlyArguments::AllUsed { home } else { Self::NO_HOME }], entry }
    }
}

impl Operand for EntryOf {
    fn describe(&self, usage: &mut Usage) {
        if self.homes != Self::NONE.homes {
            usage.function = Some(self.entry);
        }
    }
}

impl Leads for EntryOf {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl Outcome<'_, ()> for EntryOf {
    unsafe fn finish(&self, _: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        None
    }
}

/// Jumps unless the result has a second entry that takes these arguments.
#[derive(Clone, Copy)]
pub struct UnlessEntry {
    pub check: SecondEntry,
    pub early: EarlyArguments,
    pub otherwise: Branch,
}

impl Operand for UnlessEntry {
    fn describe(&self, usage: &mut Usage) {
        self.otherwise.describe(usage);
    }
}

impl Leads for UnlessEntry {
    const SUCCESSOR: Successor = Successor::Next;
}

impl<'h> Outcome<'h, Value<'h>> for UnlessEntry {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, callee: Value<'h>) -> Option<Flow> {
        let home = heading_of(heap, callee).map(|(_, heading)| heading.homes[self.early as usize] as usize);
        // SAFETY: the branch belongs to the running instruction too.
        unsafe { self.otherwise.finish(cpu, heap, home != Some(self.check.home.bytes())) }
    }
}
