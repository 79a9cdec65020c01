//! The kinds of operand that take a function's result: they store it, or jump by it.

use super::convert::IntoValue;
use super::cpu::{Cpu, Distance, Flow, Offset};
use super::inputs::SlotList;
use super::usage::{Operand, Successor, Usage};
use crate::model::VariantId;
use crate::vm::handlers::data::Values;
use crate::vm::intrinsics::{keep_branch, opaque_float};
use crate::vm::memory::{Mutator, Value};
use crate::vm::slots::Slot;
use crate::vm::word::WORD_BYTES;

pub trait Leads: Operand {
    const SUCCESSOR: Successor;
}

pub trait Outcome<'h, Result>: Leads {
    /// Completes the instruction, or yields `None` and changes nothing.
    ///
    /// # Safety
    /// It is an operand of the running instruction, and `heap` is that of `cpu`.
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, result: Result) -> Option<Flow>;
}

/// Stores the result in a slot.
#[derive(Clone, Copy)]
pub struct Write(Offset);

impl From<Slot> for Write {
    fn from(slot: Slot) -> Self {
        Self(Offset::of(slot))
    }
}

impl Operand for Write {
    fn describe(&self, usage: &mut Usage) {
        usage.writes.push(self.0.slot());
        usage.result = Some(self.0.slot());
    }
}

impl Leads for Write {
    const SUCCESSOR: Successor = Successor::Next;
}

impl<'h, T: IntoValue<'h>> Outcome<'h, T> for Write {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, result: T) -> Option<Flow> {
        cpu.previous = result.into_value(heap)?.word();
        // SAFETY: the slot is in the frame.
        unsafe { cpu.write(self.0.bytes(), cpu.previous) };
        Some(Flow::Next)
    }
}

/// Like [`Write`], for a result that is mostly a double. The next handler gets it in a register too.
#[derive(Clone, Copy)]
pub struct WriteFloat(Write);

impl From<Write> for WriteFloat {
    fn from(write: Write) -> Self {
        Self(write)
    }
}

impl Operand for WriteFloat {
    fn describe(&self, usage: &mut Usage) {
        self.0.describe(usage);
        usage.hands_over_float = true;
    }
}

impl Leads for WriteFloat {
    const SUCCESSOR: Successor = Successor::Next;
}

impl<'h, T: IntoValue<'h>> Outcome<'h, T> for WriteFloat {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, result: T) -> Option<Flow> {
        // SAFETY: the contract is the same.
        let flow = unsafe { self.0.finish(cpu, heap, result) }?;
        cpu.floats.previous = f64::from_bits(cpu.previous.0);
        Some(flow)
    }
}

/// Adds the result to a loop's counter, and does the `Loop` that follows too.
#[derive(Clone, Copy)]
pub struct StepCounter {
    counter: Offset,
    again: Distance,
}

impl StepCounter {
    pub fn new(counter: Slot, again: Distance) -> Self {
        Self { counter: Offset::of(counter), again }
    }
}

impl Operand for StepCounter {
    fn describe(&self, usage: &mut Usage) {
        usage.reads.push(self.counter.slot());
        usage.writes.push(self.counter.slot());
        usage.targets.push(self.again);
    }
}

impl Leads for StepCounter {
    const SUCCESSOR: Successor = Successor::Target;
}

impl Outcome<'_, f64> for StepCounter {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator, step: f64) -> Option<Flow> {
        // SAFETY: the instruction reads this slot.
        let stored = unsafe { cpu.read(self.counter.bytes()) }.word().0;
        // The processor adds to the guess while it checks it, so that no turn waits for the store of the last.
        let mut counter = opaque_float(cpu.floats.counter);
        if stored != cpu.floats.counter.to_bits() {
            std::hint::cold_path();
            keep_branch::<7>();
            counter = f64::from_bits(stored);
        }
        let next = (counter + step).into_value(heap)?.word();
        cpu.spend()?;
        // SAFETY: the slot is in the frame.
        unsafe { cpu.write(self.counter.bytes(), next) };
        cpu.floats.counter = f64::from_bits(next.0);
        cpu.ip = self.again.after(cpu.ip);
        Some(Flow::Followed)
    }
}

/// If the counter is a string, the result is the whole sum, and the `Loop` is left to do its own work.
impl<'h> Outcome<'h, Value<'h>> for StepCounter {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, heap: Mutator<'h>, sum: Value<'h>) -> Option<Flow> {
        // SAFETY: the contract is the same.
        unsafe { Write(self.counter).finish(cpu, heap, sum) }
    }
}

/// There is no result.
#[derive(Clone, Copy)]
pub struct Next;

impl Operand for Next {
    fn describe(&self, _: &mut Usage) {}
}

impl Leads for Next {
    const SUCCESSOR: Successor = Successor::Next;
}

impl Outcome<'_, ()> for Next {
    #[inline(always)]
    unsafe fn finish(&self, _: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        Some(Flow::Next)
    }
}

/// Jumps if the result is true.
#[derive(Clone, Copy)]
pub struct Branch(pub Distance);

impl Branch {
    #[inline(always)]
    fn take(self, cpu: &mut Cpu) -> Flow {
        // The way that falls through is the likelier one, so it should be straight machine code too.
        std::hint::cold_path();
        keep_branch::<0>();
        cpu.ip = self.0.after(cpu.ip);
        Flow::Jumped
    }
}

impl Operand for Branch {
    fn describe(&self, usage: &mut Usage) {
        usage.targets.push(self.0);
    }
}

impl Leads for Branch {
    const SUCCESSOR: Successor = Successor::Next;
}

impl Outcome<'_, bool> for Branch {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, jumps: bool) -> Option<Flow> {
        Some(if jumps { self.take(cpu) } else { Flow::Next })
    }
}

#[derive(Clone, Copy)]
pub struct Jump(pub Distance);

impl Operand for Jump {
    fn describe(&self, usage: &mut Usage) {
        usage.targets.push(self.0);
    }
}

impl Leads for Jump {
    const SUCCESSOR: Successor = Successor::Target;
}

impl Outcome<'_, ()> for Jump {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        cpu.ip = self.0.after(cpu.ip);
        Some(Flow::Followed)
    }
}

/// A jump that takes fuel: to the top of a loop, or to a function that replaces the running one.
#[derive(Clone, Copy)]
pub struct Loop(pub Distance);

impl Operand for Loop {
    fn describe(&self, usage: &mut Usage) {
        usage.targets.push(self.0);
    }
}

impl Leads for Loop {
    const SUCCESSOR: Successor = Successor::Target;
}

impl Outcome<'_, ()> for Loop {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, (): ()) -> Option<Flow> {
        cpu.spend()?;
        cpu.ip = self.0.after(cpu.ip);
        Some(Flow::Followed)
    }
}

/// Stores fields in slots near the start of the frame, or jumps if there are none.
#[derive(Clone, Copy)]
pub struct Scatter<const FIELDS: usize> {
    slots: [u8; FIELDS],
    otherwise: Branch,
}

impl<const FIELDS: usize> Scatter<FIELDS> {
    /// It is `None` if a slot is too far.
    pub fn new(slots: &[Slot], otherwise: Branch) -> Option<Self> {
        let mut near = [0; FIELDS];
        for (index, slot) in near.iter_mut().enumerate() {
            *slot = slots[index].0.try_into().ok()?;
        }
        Some(Self { slots: near, otherwise })
    }
}

impl<const FIELDS: usize> Operand for Scatter<FIELDS> {
    fn describe(&self, usage: &mut Usage) {
        usage.writes.extend(self.slots.map(|slot| Slot(slot.into())));
        usage.result = Some(usage.writes[0]);
        self.otherwise.describe(usage);
    }
}

impl<const FIELDS: usize> Leads for Scatter<FIELDS> {
    const SUCCESSOR: Successor = Successor::Next;
}

impl<'h, V: Values<'h>, const FIELDS: usize> Outcome<'h, Option<V>> for Scatter<FIELDS> {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, fields: Option<V>) -> Option<Flow> {
        let Some(fields) = fields else { return Some(self.otherwise.take(cpu)) };
        for index in 0..FIELDS {
            let field = fields.at(index).word();
            // SAFETY: the slot is in the frame.
            unsafe { cpu.write(usize::from(self.slots[index]) * WORD_BYTES, field) };
            if index == 0 {
                cpu.previous = field;
            }
        }
        Some(Flow::Next)
    }
}

/// Stores the first few of some values in the slots of a list.
#[derive(Clone, Copy)]
pub struct WriteList(pub SlotList);

impl Operand for WriteList {
    fn describe(&self, _: &mut Usage) {}
}

impl Leads for WriteList {
    const SUCCESSOR: Successor = Successor::Next;
}

impl<'h> Outcome<'h, &'h [Value<'h>]> for WriteList {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, values: &'h [Value<'h>]) -> Option<Flow> {
        // SAFETY: the list belongs to the running instruction, and its slots are in the frame.
        unsafe {
            let slots = self.0.slots();
            for (&slot, value) in slots.iter().zip(values.get(..slots.len())?) {
                cpu.write(slot as usize * WORD_BYTES, value.word());
            }
        }
        Some(Flow::Next)
    }
}

/// Stores fields in the slots of a list, or jumps if there are none.
#[derive(Clone, Copy)]
pub struct ScatterList {
    pub slots: WriteList,
    pub otherwise: Branch,
}

impl Operand for ScatterList {
    fn describe(&self, usage: &mut Usage) {
        self.otherwise.describe(usage);
    }
}

impl Leads for ScatterList {
    const SUCCESSOR: Successor = Successor::Next;
}

impl<'h> Outcome<'h, Option<&'h [Value<'h>]>> for ScatterList {
    #[inline(always)]
    unsafe fn finish(
        &self,
        cpu: &mut Cpu,
        heap: Mutator<'h>,
        fields: Option<&'h [Value<'h>]>,
    ) -> Option<Flow> {
        let Some(fields) = fields else { return Some(self.otherwise.take(cpu)) };
        // SAFETY: the contract is the same.
        unsafe { self.slots.finish(cpu, heap, fields) }
    }
}

/// Jumps by a variant, through a table with a target for each from `first` on.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct JumpTable {
    entries: *const Distance,
    length: u32,
    first: VariantId,
    default: Distance,
}

impl JumpTable {
    /// The table is only pointed to. Running the row needs it to be there still.
    pub fn new(entries: &[Distance], first: VariantId, default: Distance) -> Self {
        Self { entries: entries.as_ptr(), length: entries.len() as u32, first, default }
    }
}

impl Operand for JumpTable {
    fn describe(&self, usage: &mut Usage) {
        usage.targets.push(self.default);
    }
}

impl Leads for JumpTable {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl Outcome<'_, VariantId> for JumpTable {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, variant: VariantId) -> Option<Flow> {
        let index = variant.0.wrapping_sub(self.first.0);
        if index >= self.length {
            return Some(Branch(self.default).take(cpu));
        }
        // SAFETY: the index is within the table, which the module's image owns.
        cpu.ip = unsafe { self.entries.add(predicted(index) as usize).read() }.after(cpu.ip);
        Some(Flow::Jumped)
    }
}

/// The same index, found again by branching on its low bits. The processor guesses branches, so it can go
/// on at once; from the header, the next `ip` would take three loads in a row. `regex` and `interp` gain 15%.
#[inline(always)]
fn predicted(index: u32) -> u32 {
    const PREDICTED: u32 = 16;
    if index >= PREDICTED {
        return index;
    }
    let mut found = 0;
    for bit in [8, 4, 2, 1] {
        if index & bit != 0 {
            keep_branch::<1>();
            found += bit;
        }
    }
    found
}

/// Jumps by a variant, through a sorted list of those that have a target of their own.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct SearchTable {
    entries: *const (VariantId, Distance),
    length: u32,
    default: Distance,
}

impl SearchTable {
    /// The list is only pointed to. Running the row needs it to be there still.
    pub fn new(entries: &[(VariantId, Distance)], default: Distance) -> Self {
        Self { entries: entries.as_ptr(), length: entries.len() as u32, default }
    }
}

impl Operand for SearchTable {
    fn describe(&self, usage: &mut Usage) {
        usage.targets.push(self.default);
    }
}

impl Leads for SearchTable {
    const SUCCESSOR: Successor = Successor::Unknown;
}

impl Outcome<'_, VariantId> for SearchTable {
    #[inline(always)]
    unsafe fn finish(&self, cpu: &mut Cpu, _: Mutator, variant: VariantId) -> Option<Flow> {
        // SAFETY: the module's image owns the list.
        let entries = unsafe { std::slice::from_raw_parts(self.entries, self.length as usize) };
        let found = entries.binary_search_by_key(&variant, |&(variant, _)| variant);
        cpu.ip = found.map_or(self.default, |index| entries[index].1).after(cpu.ip);
        Some(Flow::Jumped)
    }
}
