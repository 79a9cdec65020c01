//! Pairs and arrays.

use super::SMALL_BYTES;
use super::data::Values;
use crate::vm::intrinsics;
use crate::vm::memory::{Mutator, Value};
use crate::vm::word::WORD_BYTES;

/// An array has at most this many elements, as in JavaScript.
pub const MAX_LENGTH: usize = u32::MAX as usize;

/// A number as an index, if it is a whole one in range.
#[inline(always)]
pub fn index(number: f64) -> Option<usize> {
    whole(number).filter(|&index| index < MAX_LENGTH)
}

/// A negative one becomes so large that no array has it.
#[inline(always)]
fn whole(number: f64) -> Option<usize> {
    usize::try_from(intrinsics::whole(number)? as u64).ok()
}

#[inline(always)]
pub fn pair<'h>(heap: Mutator<'h>, head: Value<'h>, tail: Value<'h>) -> Option<Value<'h>> {
    heap.new_pair(head, tail)
}

#[inline(always)]
pub fn head<'h>(heap: Mutator<'h>, pair: Value<'h>) -> Option<Value<'h>> {
    heap.head(pair)
}

#[inline(always)]
pub fn tail<'h>(heap: Mutator<'h>, pair: Value<'h>) -> Option<Value<'h>> {
    heap.tail(pair)
}

#[inline(always)]
pub fn set_head<'h>(heap: Mutator<'h>, pair: Value<'h>, head: Value<'h>) -> Option<()> {
    heap.set_head(pair, head)
}

#[inline(always)]
pub fn set_tail<'h>(heap: Mutator<'h>, pair: Value<'h>, tail: Value<'h>) -> Option<()> {
    heap.set_tail(pair, tail)
}

#[inline(always)]
pub fn is_pair<'h, const WANTED: bool>(heap: Mutator<'h>, value: Value<'h>) -> Option<bool> {
    Some(heap.is_pair(value) == WANTED)
}

#[inline(always)]
pub fn array<'h>(heap: Mutator<'h>, elements: impl Values<'h>) -> Option<Value<'h>> {
    heap.new_array(elements.count(), |index| elements.at(index))
}

#[inline(always)]
pub fn length<'h>(heap: Mutator<'h>, array: Value<'h>) -> Option<f64> {
    Some(heap.array_length(array)? as i64 as f64)
}

#[inline(always)]
pub fn element<'h>(heap: Mutator<'h>, array: Value<'h>, number: f64) -> Option<Value<'h>> {
    heap.element(array, whole(number)?)
}

#[inline(always)]
pub fn element_at<'h>(heap: Mutator<'h>, array: Value<'h>, index: usize) -> Option<Value<'h>> {
    heap.element(array, index)
}

/// The second attempt at reading an element, which then lies past the end.
#[inline(always)]
pub fn missing_element<'h>(heap: Mutator<'h>, array: Value<'h>, number: f64) -> Option<Value<'h>> {
    missing_element_at(heap, array, index(number)?)
}

#[inline(always)]
pub fn missing_element_at<'h>(heap: Mutator<'h>, array: Value<'h>, _: usize) -> Option<Value<'h>> {
    heap.array_length(array).map(|_| heap.unit())
}

#[inline(always)]
pub fn set_element<'h>(heap: Mutator<'h>, array: Value<'h>, number: f64, element: Value<'h>) -> Option<()> {
    heap.set_element(array, whole(number)?, element)
}

#[inline(always)]
pub fn set_element_at<'h>(
    heap: Mutator<'h>,
    array: Value<'h>,
    index: usize,
    element: Value<'h>,
) -> Option<()> {
    heap.set_element(array, index, element)
}

#[inline(always)]
pub fn append_at<'h>(heap: Mutator<'h>, array: Value<'h>, index: usize, element: Value<'h>) -> Option<()> {
    append(heap, array, index as f64, element)
}

/// The second attempt at writing an element, for which the array may have to grow.
#[inline(never)]
pub fn append<'h>(heap: Mutator<'h>, array: Value<'h>, number: f64, element: Value<'h>) -> Option<()> {
    let index = index(number)?;
    if heap.lengthening_words(array, index + 1) > SMALL_BYTES / WORD_BYTES {
        return None;
    }
    heap.lengthen(array, index + 1)?;
    heap.set_element(array, index, element)
}
