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
use crate::vm::slots::{Slot, SlotRange};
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
    bool, usize, i64, f64, Int, Builtin, Comparison, Equality, Order, OrEqual, Divisor, PowerOfTwo, Interval,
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
        usage.reads.push(SlotRange::one(self.0.slot()));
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
    pub fn new(slots: &[Slot]) -> Self {
        let offset =
            |index: usize| Offset::of(slots[index]).bytes().try_into().expect("a listed slot is near");
        Self(std::array::from_fn(offset))
    }
}

impl<const COUNT: usize> Operand for Listed<COUNT> {
    fn describe(&self, usage: &mut Usage) {
        usage
            .reads
            .extend(self.0.map(|offset| SlotRange::one(Slot::new(usize::from(offset) / size_of::<Word>()))));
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

/// The values in neighbouring slots.
#[derive(Clone, Copy)]
pub struct Range {
    pub(super) first: Offset,
    pub(super) count: u32,
}

impl From<SlotRange> for Range {
    fn from(slots: SlotRange) -> Self {
        Self { first: Offset::of(slots.first), count: slots.count }
    }
}

impl Operand for Range {
    fn describe(&self, usage: &mut Usage) {
        usage.reads.push(SlotRange { first: self.first.slot(), count: self.count });
    }
}

impl Input for Range {
    type Loaded<'h> = &'h [Value<'h>];

    #[inline(always)]
    unsafe fn load<'h>(&'h self, cpu: &Cpu) -> &'h [Value<'h>] {
        // SAFETY: these slots are live, and no slot is written until the function has returned.
        unsafe { std::slice::from_raw_parts(cpu.fp.byte_add(self.first.bytes()).cast(), self.count as usize) }
    }
}

/// The slots that a call passes on.
pub type Arguments = Range;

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
pub struct Function<const UPVALUES: usize> {
    entry: Distance,
    header: Header,
}

impl<const UPVALUES: usize> Function<UPVALUES> {
    pub fn new(entry: Distance, function: &crate::bytecode::Function) -> Self {
        let upvalues = function.upvalues.len();
        assert!(UPVALUES == ANY_SIZE || UPVALUES == upvalues);
        Self { entry, header: Header::closure(function.arity, function.is_variadic, upvalues) }
    }
}

impl<const UPVALUES: usize> Operand for Function<UPVALUES> {
    fn describe(&self, usage: &mut Usage) {
        usage.function = Some(self.entry);
    }
}

impl<const UPVALUES: usize> Input for Function<UPVALUES> {
    type Loaded<'h> = Blueprint;

    #[inline(always)]
    unsafe fn load(&self, cpu: &Cpu) -> Blueprint {
        let header = self.header;
        let upvalues = if UPVALUES == ANY_SIZE { header.words() - Header::FIRST_UPVALUE } else { UPVALUES };
        // SAFETY: `new` has made the header from the function, and the loader has given its entry.
        unsafe { Blueprint::closure(header, self.entry.after(cpu.ip).addr(), upvalues) }
    }
}
