//! Moving and testing values, and building and reading variants, closures, cells and globals.

use crate::model::{Builtin, VariantId};
use crate::vm::memory::{Blueprint, Global, Kind, Mutator, Selection, Value, View};
use crate::vm::word::{Immediate, PAYLOAD_SHIFT};

/// Several values, which are read one at a time from wherever they are.
pub trait Values<'h>: Copy {
    fn count(self) -> usize;
    fn at(self, index: usize) -> Value<'h>;
}

impl<'h> Values<'h> for &[Value<'h>] {
    #[inline(always)]
    fn count(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn at(self, index: usize) -> Value<'h> {
        self[index]
    }
}

impl<'h, const COUNT: usize> Values<'h> for [Value<'h>; COUNT] {
    #[inline(always)]
    fn count(self) -> usize {
        COUNT
    }

    #[inline(always)]
    fn at(self, index: usize) -> Value<'h> {
        self[index]
    }
}

#[inline(always)]
pub fn copy<'h>(_: Mutator, value: Value<'h>) -> Option<Value<'h>> {
    Some(value)
}

#[inline(always)]
pub fn not(_: Mutator, truth: bool) -> Option<bool> {
    Some(!truth)
}

/// For a constant that is the same only as itself, bit for bit.
#[inline(always)]
pub fn is_constant<'h, const WANTED: bool>(
    _: Mutator,
    value: Value<'h>,
    constant: Value<'h>,
) -> Option<bool> {
    Some((value == constant) == WANTED)
}

/// `test` is one of the builtins that say what kind a value is.
#[inline(always)]
pub fn is_kind<'h>(heap: Mutator<'h>, value: Value<'h>, test: Builtin) -> Option<bool> {
    let (encoding, word) = (heap.encoding(), value.word());
    Some(match test {
        Builtin::IsNumber => encoding.float(word).is_some(),
        Builtin::IsString => heap.is_text(value),
        Builtin::IsPair => heap.is_pair(value),
        Builtin::IsNull => value == heap.null(),
        Builtin::IsUndefined => value == heap.unit(),
        Builtin::IsBoolean => encoding.bool(word).is_some(),
        Builtin::IsArray => heap.array_length(value).is_some(),
        Builtin::IsFunction => {
            heap.closure(value).is_some()
                || matches!(encoding.as_immediate(word), Some(Immediate::Builtin(_)))
        }
        _ => return None,
    })
}

#[inline(always)]
pub fn is_kind_as_wanted<'h>(
    heap: Mutator<'h>,
    value: Value<'h>,
    test: Builtin,
    wanted: bool,
) -> Option<bool> {
    Some(is_kind(heap, value, test)? == wanted)
}

#[inline(always)]
pub fn is_number_as_wanted<'h>(heap: Mutator<'h>, value: Value<'h>, wanted: bool) -> Option<bool> {
    is_kind_as_wanted(heap, value, Builtin::IsNumber, wanted)
}

#[inline(always)]
pub fn is_string_as_wanted<'h>(heap: Mutator<'h>, value: Value<'h>, wanted: bool) -> Option<bool> {
    is_kind_as_wanted(heap, value, Builtin::IsString, wanted)
}

#[inline(always)]
pub fn build<'h>(heap: Mutator<'h>, values: impl Values<'h>, blueprint: Blueprint) -> Option<Value<'h>> {
    heap.build(blueprint, |index| values.at(index))
}

#[inline(always)]
pub fn sibling<'h>(heap: Mutator<'h>, running: Value<'h>, blueprint: Blueprint) -> Option<Value<'h>> {
    build(heap, heap.upvalues(running)?, blueprint)
}

#[inline(always)]
pub fn upvalues_from<'h>(heap: Mutator<'h>, running: Value<'h>, first: usize) -> Option<&'h [Value<'h>]> {
    heap.upvalues(running)?.get(first..)
}

#[inline(always)]
pub fn environment<'h>(heap: Mutator<'h>, closure: Value<'h>, upvalues: u32) -> Option<Value<'h>> {
    (heap.upvalues(closure)?.len() == upvalues as usize).then_some(closure)
}

/// The fields of a value, or none if it is not this variant.
#[inline(always)]
pub fn fields<'h>(
    heap: Mutator<'h>,
    value: Value<'h>,
    variant: Blueprint,
) -> Option<Option<&'h [Value<'h>]>> {
    Some(heap.fields(value, variant))
}

#[inline(always)]
pub fn selected<'h, const COUNT: usize>(
    heap: Mutator<'h>,
    value: Value<'h>,
    selection: &Selection<COUNT>,
) -> Option<Option<[Value<'h>; COUNT]>> {
    Some(heap.selected(value, selection))
}

/// A value's variant under the integer models, or a number beyond every variant if it has none.
#[inline(always)]
pub fn variant<'h>(heap: Mutator<'h>, value: Value<'h>) -> Option<VariantId> {
    // A header and an immediate keep the variant in the same place, and their tags differ in the lowest bit.
    let tagged = match heap.header(value) {
        Some(header) => header.kind_and_payload(),
        None => value.word().0 as u32 ^ 1,
    };
    // Any other tag is left over at the top.
    Some(VariantId((tagged ^ Kind::Variant as u32).rotate_right(PAYLOAD_SHIFT)))
}

#[inline(never)]
pub fn variant_in_any_model<'h>(heap: Mutator<'h>, value: Value<'h>) -> Option<VariantId> {
    match heap.view(value) {
        View::Variant(variant, _) => Some(variant),
        _ => Some(VariantId(u32::MAX)),
    }
}

#[inline(always)]
pub fn new_cell<'h>(heap: Mutator<'h>, content: Value<'h>) -> Option<Value<'h>> {
    heap.new_cell(content)
}

#[inline(always)]
pub fn cell_content<'h>(heap: Mutator<'h>, cell: Value<'h>) -> Option<Value<'h>> {
    heap.cell_content(cell)
}

#[inline(always)]
pub fn set_cell<'h>(heap: Mutator<'h>, cell: Value<'h>, content: Value<'h>) -> Option<()> {
    heap.set_cell(cell, content)
}

#[inline(always)]
pub fn global<'h>(heap: Mutator<'h>, global: Global<'h>) -> Option<Value<'h>> {
    Some(heap.global(global))
}

#[inline(always)]
pub fn set_global<'h>(heap: Mutator<'h>, value: Value<'h>, global: Global<'h>) -> Option<()> {
    heap.set_global(global, value)
}
