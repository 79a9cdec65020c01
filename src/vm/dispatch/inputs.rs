//! The kinds of operand that give a handler's function an argument.

use std::marker::PhantomData;
use std::ptr::with_exposed_provenance;

use super::cpu::{Cpu, Distance, Offset};
use super::usage::{Operand, Usage};
use crate::bytecode::UpvalueId;
use crate::model::{Builtin, VariantId};
use crate::syntax::Index;
use crate::vm::handlers::data::Values;
use crate::vm::handlers::floats::Modulus;
use crate::vm::handlers::integers::{Divisor, Interval, OrEqual, PowerOfTwo};
use crate::vm::handlers::output::Printed;
use crate::vm::handlers::random::Dice;
use crate::vm::handlers::{Comparison, Equality, Order};
use crate::vm::intrinsics::Rounding;
use crate::vm::math::{BinaryFunction, UnaryFunction};
use crate::vm::memory::{Blueprint, Global, Header, Selection, Value};
use crate::vm::slots::Slot;
use crate::vm::word::{Encoding, Int, Word};

pub trait Input: Operand {
    type Loaded<'h>
    where
        Self: 'h;

    /// # Safety
    /// It is an operand of the running instruction, and what it yields is not kept beyond the handler.
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> Self::Loaded<'h>;
}

/// Declares types that are handed to the function as they are.
macro_rules! plain_inputs {
    ($($type:ty),*) => {$(
        impl Operand for $type {
            fn describe(&self, _: &mut Usage) {}
        }

        impl Input for $type {
            type Loaded<'h> = Self;

            #[inline(always)]
            unsafe fn load(&self, _: &Cpu) -> Self {
                *self
            }
        }
    )*};
}

plain_inputs! {
    bool, u32, usize, i64, f64, Int, Builtin, Comparison, Equality, Order, OrEqual, Divisor, PowerOfTwo, Interval,
    Modulus, Rounding, UnaryFunction, BinaryFunction
}

/// The value in a slot.
#[derive(Clone, Copy)]
pub struct Read(Offset);

impl From<Slot> for Read {
    fn from(slot: Slot) -> Self {
        Self(Offset::of(slot))
    }
}

impl Operand for Read {
    fn describe(&self, usage: &mut Usage) {
        usage.reads.push(self.0.slot());
    }
}

impl Input for Read {
    type Loaded<'h> = Value<'h>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> Value<'h> {
        // SAFETY: a slot that the instruction reads is live.
        unsafe { cpu.read(self.0.bytes()) }
    }
}

/// Like [`Read`], but in a fused sequence the step before may hand the value over in a register.
#[derive(Clone, Copy)]
pub struct Piped(Read);

impl From<Slot> for Piped {
    fn from(slot: Slot) -> Self {
        Self(slot.into())
    }
}

impl Operand for Piped {
    fn describe(&self, usage: &mut Usage) {
        self.0.describe(usage);
        usage.piped = Some(self.0.0.slot());
    }
}

impl Input for Piped {
    type Loaded<'h> = Value<'h>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> Value<'h> {
        // SAFETY: a step is piped only if the one before it has just written this slot.
        unsafe { if cpu.is_piped { Value::from_word(cpu.previous) } else { self.0.load(cpu) } }
    }
}

/// A number, an immediate or one of the module's constant objects.
#[derive(Clone, Copy)]
pub struct Constant(pub Word);

impl Operand for Constant {
    fn describe(&self, _: &mut Usage) {}
}

impl Input for Constant {
    type Loaded<'h> = Value<'h>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, _: &Cpu) -> Value<'h> {
        // SAFETY: a constant object lives as long as the code that holds it.
        unsafe { Value::from_word(self.0) }
    }
}

/// The values in a few slots near the start of the frame.
#[derive(Clone, Copy)]
pub struct Listed<const COUNT: usize>([u16; COUNT]);

impl<const COUNT: usize> Listed<COUNT> {
    /// It is `None` if a slot is too far.
    pub fn new(slots: &[Slot]) -> Option<Self> {
        let mut offsets = [0; COUNT];
        for (index, offset) in offsets.iter_mut().enumerate() {
            *offset = Offset::of(slots[index]).bytes().try_into().ok()?;
        }
        Some(Self(offsets))
    }
}

impl<const COUNT: usize> Operand for Listed<COUNT> {
    fn describe(&self, usage: &mut Usage) {
        usage.reads.extend(self.0.map(|offset| Slot::new(usize::from(offset) / size_of::<Word>())));
    }
}

/// Reads each listed slot only when it is asked for, since there are not enough registers for all at once.
#[derive(Clone, Copy)]
pub struct ListedValues<'h, const COUNT: usize> {
    fp: *const Word,
    offsets: &'h [u16; COUNT],
    values: PhantomData<Value<'h>>,
}

impl<'h, const COUNT: usize> Values<'h> for ListedValues<'h, COUNT> {
    #[inline(always)]
    fn count(self) -> usize {
        COUNT
    }

    #[inline(always)]
    fn at(self, index: usize) -> Value<'h> {
        // SAFETY: only `load` makes one of these, of slots that are live.
        unsafe { Value::from_word(self.fp.byte_add(self.offsets[index].into()).read()) }
    }
}

impl<const COUNT: usize> Input for Listed<COUNT> {
    type Loaded<'h> = ListedValues<'h, COUNT>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> ListedValues<'h, COUNT> {
        ListedValues { fp: cpu.fp, offsets: &self.0, values: PhantomData }
    }
}

/// Any number of slots, in a list that the module's image owns: their count, and then their numbers.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct SlotList(*const u32);

impl SlotList {
    /// The list is only pointed to. Running the row needs it to be there still.
    pub fn new(list: &[u32]) -> Self {
        assert_eq!(list[0] as usize + 1, list.len());
        Self(list.as_ptr())
    }

    /// # Safety
    /// It is an operand of the running instruction.
    #[inline(always)]
    pub(super) unsafe fn slots<'h>(self) -> &'h [u32] {
        // SAFETY: the image that has the instruction has the list, and `new` has compared its count.
        unsafe { std::slice::from_raw_parts(self.0.add(1), self.0.read() as usize) }
    }
}

impl Operand for SlotList {
    fn describe(&self, _: &mut Usage) {}
}

/// The values in the slots of a list.
#[derive(Clone, Copy)]
pub struct ValuesInList<'h> {
    fp: *const Word,
    list: SlotList,
    values: PhantomData<Value<'h>>,
}

impl<'h> Values<'h> for ValuesInList<'h> {
    #[inline(always)]
    fn count(self) -> usize {
        // SAFETY: only `load` makes one of these.
        unsafe { self.list.slots() }.len()
    }

    #[inline(always)]
    fn at(self, index: usize) -> Value<'h> {
        // SAFETY: only `load` makes one of these, of slots that are live.
        unsafe { Value::from_word(self.fp.add(self.list.slots()[index] as usize).read()) }
    }
}

impl Input for SlotList {
    type Loaded<'h> = ValuesInList<'h>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> ValuesInList<'h> {
        ValuesInList { fp: cpu.fp, list: *self, values: PhantomData }
    }
}

/// The slots that a call passes on, unless they are too many or too far to name.
#[derive(Clone, Copy)]
pub struct Arguments {
    first: u16,
    count: u16,
}

impl Arguments {
    const UNNAMED: u16 = u16::MAX;

    pub fn new(first: Slot, count: usize) -> Self {
        match (first.0.try_into(), count.try_into()) {
            (Ok(first), Ok(count)) => Self { first, count },
            _ => Self { first: 0, count: Self::UNNAMED },
        }
    }
}

impl Operand for Arguments {
    fn describe(&self, usage: &mut Usage) {
        if self.count != Self::UNNAMED {
            usage.reads.extend((u32::from(self.first)..).take(self.count.into()).map(Slot));
        }
    }
}

impl Input for Arguments {
    type Loaded<'h> = Option<&'h [Value<'h>]>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> Self::Loaded<'h> {
        // SAFETY: these slots are live, and no slot is written until the function has returned.
        (self.count != Self::UNNAMED).then(|| unsafe {
            std::slice::from_raw_parts(cpu.fp.add(self.first.into()).cast(), self.count.into())
        })
    }
}

/// An upvalue of the running closure.
#[derive(Clone, Copy)]
pub struct Captured {
    closure: Read,
    /// From the closure's pointer to the upvalue's address.
    offset: u64,
}

impl Captured {
    pub fn new(closure: Slot, upvalue: UpvalueId, encoding: Encoding) -> Self {
        Self {
            closure: closure.into(),
            offset: encoding.offset_of_word(Header::FIRST_UPVALUE + upvalue.index()),
        }
    }
}

impl Operand for Captured {
    fn describe(&self, usage: &mut Usage) {
        self.closure.describe(usage);
    }
}

impl Input for Captured {
    type Loaded<'h> = Value<'h>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> Value<'h> {
        // SAFETY: only a call writes that slot, with a closure of this function, which has this upvalue.
        unsafe {
            let address = self.closure.load(cpu).word().0.wrapping_add(self.offset);
            Value::from_word(with_exposed_provenance::<Word>(address as usize).read())
        }
    }
}

/// The global at an address.
#[derive(Clone, Copy)]
pub struct GlobalAt(pub usize);

impl Operand for GlobalAt {
    fn describe(&self, _: &mut Usage) {}
}

impl Input for GlobalAt {
    type Loaded<'h> = Global<'h>;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, _: &Cpu) -> Global<'h> {
        // SAFETY: the loader had the address from the heap.
        unsafe { Global::at(self.0) }
    }
}

/// The machine's buffer of output.
#[derive(Clone, Copy)]
pub struct Output;

impl Operand for Output {
    fn describe(&self, _: &mut Usage) {}
}

impl Input for Output {
    type Loaded<'h> = &'h Printed;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> &'h Printed {
        let printed = &raw const cpu.registers.printed;
        // SAFETY: the registers outlive the handler.
        unsafe { &*printed }
    }
}

/// The machine's random numbers.
#[derive(Clone, Copy)]
pub struct Randomness;

impl Operand for Randomness {
    fn describe(&self, _: &mut Usage) {}
}

impl Input for Randomness {
    type Loaded<'h> = &'h Dice;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> &'h Dice {
        let dice = &raw const cpu.registers.dice;
        // SAFETY: the registers outlive the handler.
        unsafe { &*dice }
    }
}

/// In place of a number of fields or upvalues that is known when the handler is compiled.
pub const ANY_SIZE: usize = 0;

/// A variant with fields.
#[derive(Clone, Copy)]
pub struct Variant<const FIELDS: usize>(Header);

impl<const FIELDS: usize> Variant<FIELDS> {
    pub fn new(variant: VariantId, fields: u32) -> Self {
        assert!(fields > 0 && (FIELDS == ANY_SIZE || FIELDS == fields as usize));
        Self(Header::variant(variant, fields))
    }
}

impl<const FIELDS: usize> Operand for Variant<FIELDS> {
    fn describe(&self, _: &mut Usage) {}
}

impl<const FIELDS: usize> Input for Variant<FIELDS> {
    type Loaded<'h> = Blueprint;

    #[inline(always)]
    unsafe fn load(&self, _: &Cpu) -> Blueprint {
        let fields = if FIELDS == ANY_SIZE { self.0.words() - 1 } else { FIELDS };
        // SAFETY: `new` has compared the number of fields.
        unsafe { Blueprint::variant(self.0, fields) }
    }
}

impl<const COUNT: usize> Operand for Selection<COUNT> {
    fn describe(&self, _: &mut Usage) {}
}

impl<const COUNT: usize> Input for Selection<COUNT> {
    type Loaded<'h> = &'h Self;

    #[inline(always)]
    unsafe fn load<'h>(&'h self, _: &Cpu) -> &'h Self {
        self
    }
}

/// A function that closures are built of.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct ClosureOf<const UPVALUES: usize> {
    start: Distance,
    header: Header,
}

impl<const UPVALUES: usize> ClosureOf<UPVALUES> {
    pub fn new(start: Distance, function: &crate::bytecode::Function) -> Self {
        let upvalues = function.upvalues.len();
        assert!(UPVALUES == ANY_SIZE || UPVALUES == upvalues);
        Self { start, header: Header::closure(function.arity, function.is_variadic, upvalues) }
    }
}

impl<const UPVALUES: usize> Operand for ClosureOf<UPVALUES> {
    fn describe(&self, usage: &mut Usage) {
        usage.function = Some(self.start);
    }
}

impl<const UPVALUES: usize> Input for ClosureOf<UPVALUES> {
    type Loaded<'h> = Blueprint;

    #[inline(always)]
    unsafe fn load(&self, cpu: &Cpu) -> Blueprint {
        let header = self.header;
        let upvalues = if UPVALUES == ANY_SIZE { header.words() - Header::FIRST_UPVALUE } else { UPVALUES };
        // SAFETY: `new` has made the header from the function, and the loader has given its start.
        unsafe { Blueprint::closure(header, self.start.after(cpu.ip).addr(), upvalues) }
    }
}
