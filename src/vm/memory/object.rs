//! Variants, closures, cells and globals.

use std::marker::PhantomData;
use std::ptr::with_exposed_provenance_mut;

use super::header::{Header, Kind};
use super::value::{Mutator, Value};
use crate::model::VariantId;
use crate::vm::word::{Immediate, Word};

/// How to build or recognise a variant, or how to build a closure.
#[derive(Clone, Copy)]
pub struct Blueprint {
    header: Header,
    /// The address of a closure's code.
    code: Option<usize>,
    /// The number of fields or upvalues. The header has it too, but this one is a constant in most handlers.
    values: usize,
}

impl Blueprint {
    /// # Safety
    /// The header is that of a variant with this many fields, and at least one.
    #[inline(always)]
    pub unsafe fn variant(header: Header, fields: usize) -> Self {
        Self { header, code: None, values: fields }
    }

    /// # Safety
    /// The header is that of a closure with this many upvalues, and `code` is the entry of its function.
    #[inline(always)]
    pub unsafe fn closure(header: Header, code: usize, upvalues: usize) -> Self {
        Self { header, code: Some(code), values: upvalues }
    }
}

/// Some of a variant's fields.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Selection<const COUNT: usize> {
    header: Header,
    indices: [u16; COUNT],
}

impl<const COUNT: usize> Selection<COUNT> {
    pub fn new(variant: VariantId, fields: u32, indices: [u32; COUNT]) -> Self {
        assert!(indices.iter().all(|&index| index < fields.min(u16::MAX.into())));
        Self { header: Header::variant(variant, fields), indices: indices.map(|index| index as u16) }
    }
}

/// What a closure says of its function.
#[derive(Clone, Copy, Debug)]
pub struct Closure {
    /// The address of its first instruction.
    pub code: usize,
    pub parameters: u32,
    /// Whether the last parameter takes the rest of the arguments.
    pub is_variadic: bool,
}

impl Closure {
    /// The fewest arguments that it takes.
    pub fn required(self) -> u32 {
        self.parameters - u32::from(self.is_variadic)
    }
}

#[derive(Clone, Copy)]
pub struct Global<'h> {
    place: *mut Word,
    heap: PhantomData<&'h ()>,
}

impl Global<'_> {
    /// # Safety
    /// The address is that of one of the heap's globals.
    #[inline(always)]
    pub unsafe fn at(address: usize) -> Self {
        Self { place: with_exposed_provenance_mut(address), heap: PhantomData }
    }
}

impl<'h> Mutator<'h> {
    /// A new variant or closure. `value` gives each field or upvalue.
    #[inline(always)]
    pub fn build(self, blueprint: Blueprint, value: impl Fn(usize) -> Value<'h>) -> Option<Value<'h>> {
        let first = if blueprint.code.is_some() { Header::FIRST_UPVALUE } else { 1 };
        let object = self.allocate(blueprint.header, first + blueprint.values)?;
        // SAFETY: these are all the words after the header.
        unsafe {
            if let Some(code) = blueprint.code {
                object.initialise(1, Word(code as u64));
            }
            for index in 0..blueprint.values {
                object.initialise(first + index, value(index).word());
            }
            Some(self.value_of(object))
        }
    }

    /// The fields of a value, if it is this variant. One comparison checks its kind, variant and size.
    #[inline(always)]
    pub fn fields(self, value: Value<'h>, variant: Blueprint) -> Option<&'h [Value<'h>]> {
        let object = self.object(value)?;
        if object.header != variant.header || variant.code.is_some() {
            return None;
        }
        // SAFETY: the header says that it has this many fields, and they never change.
        Some(unsafe { object.values(1, variant.values) })
    }

    /// Those fields of a value, if it is that variant.
    #[inline(always)]
    pub fn selected<const COUNT: usize>(
        self,
        value: Value<'h>,
        selection: &Selection<COUNT>,
    ) -> Option<[Value<'h>; COUNT]> {
        let object = self.object(value)?;
        if object.header != { selection.header } {
            return None;
        }
        let mut fields = [value; COUNT];
        for (index, field) in fields.iter_mut().enumerate() {
            // SAFETY: `new` has compared each index with the number of fields that this header has.
            *field = unsafe { object.values(1 + usize::from(selection.indices[index]), 1) }[0];
        }
        Some(fields)
    }

    #[inline(always)]
    pub fn closure(self, value: Value<'h>) -> Option<Closure> {
        let object = self.object(value)?;
        let is_variadic = object.header.is(Kind::VariadicClosure);
        if !is_variadic && !object.header.is(Kind::Closure) {
            return None;
        }
        // SAFETY: the address of a closure's code follows its header.
        let code = unsafe { object.word(1) }.0 as usize;
        Some(Closure { code, parameters: object.header.payload(), is_variadic })
    }

    /// The code of a closure whose header starts with `kind_and_payload`, which checks its arity too.
    ///
    /// # Safety
    /// `kind_and_payload` is that of some closure's header.
    #[inline(always)]
    pub unsafe fn code_of(self, value: Value<'h>, kind_and_payload: u32) -> Option<usize> {
        let object = self.object(value)?;
        if object.header.kind_and_payload() != kind_and_payload {
            return None;
        }
        // SAFETY: it is a closure.
        Some(unsafe { object.word(1) }.0 as usize)
    }

    #[inline(always)]
    pub fn upvalues(self, closure: Value<'h>) -> Option<&'h [Value<'h>]> {
        self.closure(closure)?;
        let object = self.object(closure)?;
        // SAFETY: a closure's upvalues are all the words after its code, and never change.
        Some(unsafe { object.values(Header::FIRST_UPVALUE, object.header.words() - Header::FIRST_UPVALUE) })
    }

    pub const CELL_WORDS: usize = 2;

    #[inline(always)]
    pub fn new_cell(self, content: Value<'h>) -> Option<Value<'h>> {
        let cell = self.allocate(Header::CELL, Self::CELL_WORDS)?;
        // SAFETY: a cell has one word after its header.
        unsafe {
            cell.initialise(1, content.word());
            Some(self.value_of(cell))
        }
    }

    /// The content of a cell that has been set.
    #[inline(always)]
    pub fn cell_content(self, cell: Value<'h>) -> Option<Value<'h>> {
        // SAFETY: a cell has one value after its header.
        let content = unsafe { self.object_of(Kind::Cell, cell)?.value(1) };
        if content == self.immediate(Immediate::Empty) { None } else { Some(content) }
    }

    #[inline(always)]
    pub fn set_cell(self, cell: Value<'h>, content: Value<'h>) -> Option<()> {
        let cell = self.object_of(Kind::Cell, cell)?;
        // SAFETY: a cell has one value after its header.
        unsafe { self.heap.store(cell.start.add(1), content.word()) }
    }

    #[inline(always)]
    pub fn global(self, global: Global<'h>) -> Value<'h> {
        // SAFETY: every collection updates the globals.
        unsafe { Value::from_word(global.place.read()) }
    }

    #[inline(always)]
    pub fn set_global(self, global: Global<'h>, value: Value<'h>) -> Option<()> {
        // SAFETY: the place is a global.
        unsafe { self.heap.store(global.place, value.word()) }
    }
}
