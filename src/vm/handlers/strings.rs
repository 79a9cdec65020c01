//! Strings: bytes under the integer models, and big-endian UTF-16 under the float model.

use std::cmp::Ordering;

use super::floats::natural;
use super::{Comparison, Equality, Order, SMALL_BYTES};
use crate::model::notation::with_float_text;
use crate::vm::memory::{Mutator, Value};
use crate::vm::word::Int;

#[inline(always)]
pub fn size<'h>(heap: Mutator<'h>, text: Value<'h>) -> Option<Int> {
    Some(Int::new(heap.text_length(text)? as i64))
}

#[inline(always)]
pub fn byte_at(_: Mutator, text: &[u8], index: Int) -> Option<Int> {
    let &byte = text.get(usize::try_from(index.get()).ok()?)?;
    Some(Int::new(byte.into()))
}

#[inline(always)]
pub fn char_at<'h>(heap: Mutator<'h>, text: &[u8], index: f64) -> Option<Value<'h>> {
    match text.as_chunks::<2>().0.get(usize::try_from(natural(index)?).ok()?) {
        Some(&unit) => heap.new_tiny_text(unit),
        None => Some(heap.unit()),
    }
}

#[inline(always)]
pub fn join_short<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
    heap.join_short(left, right)
}

#[inline(never)]
pub fn join<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
    heap.join(left, right, SMALL_BYTES)
}

/// The second attempt at a sum.
#[inline(always)]
pub fn add<'h>(heap: Mutator<'h>, first: Value<'h>, second: Value<'h>, order: Order) -> Option<Value<'h>> {
    let (left, right) = if order == Order::AsWritten { (first, second) } else { (second, first) };
    match heap.join_short(left, right) {
        None => join(heap, left, right),
        joined => joined,
    }
}

/// The second attempt at a sum that ends a loop.
#[inline(always)]
pub fn extend<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
    add(heap, left, right, Order::AsWritten)
}

/// `stringify` of a number, a boolean, or a string that needs no escapes.
#[inline(never)]
pub fn stringify<'h>(heap: Mutator<'h>, value: Value<'h>) -> Option<Value<'h>> {
    if let Some(number) = heap.encoding().float(value.word()) {
        return with_float_text(number, |digits| of_ascii(heap, digits));
    }
    if let Some(truth) = heap.encoding().bool(value.word()) {
        return of_ascii(heap, if truth { "true" } else { "false" });
    }
    const QUOTE: [u8; 2] = [0, b'"'];
    let units = plain_units(heap, value)?;
    heap.new_text(2 * (units.len() + 2), |bytes| {
        if let [first, middle @ .., last] = bytes.as_chunks_mut().0 {
            (*first, *last) = (QUOTE, QUOTE);
            middle.copy_from_slice(units);
        }
    })
}

#[inline(always)]
fn of_ascii<'h>(heap: Mutator<'h>, ascii: &str) -> Option<Value<'h>> {
    heap.new_text(2 * ascii.len(), |bytes| {
        for (unit, byte) in bytes.as_chunks_mut().0.iter_mut().zip(ascii.bytes()) {
            *unit = [0, byte];
        }
    })
}

/// The units of a small string, if all are ASCII and print as themselves between quotes.
#[inline(always)]
pub fn plain_units<'h>(heap: Mutator<'h>, value: Value<'h>) -> Option<&'h [[u8; 2]]> {
    let units = heap.text(value).filter(|text| text.len() <= SMALL_BYTES)?.as_chunks().0;
    let is_plain =
        |&[high, low]: &[u8; 2]| high == 0 && matches!(low, b' '..=b'~') && low != b'"' && low != b'\\';
    if units.iter().all(is_plain) { Some(units) } else { None }
}

/// `parse_int` of nothing but a few decimal digits.
#[inline(always)]
pub fn parse_decimal(_: Mutator, text: &[u8], radix: f64) -> Option<f64> {
    let units = text.as_chunks::<2>().0;
    if radix != 10.0 || !(1..=f64::DIGITS as usize).contains(&units.len()) {
        return None;
    }
    let mut number = 0;
    for unit in units {
        let &[0, digit @ b'0'..=b'9'] = unit else { return None };
        number = 10 * number + i64::from(digit - b'0');
    }
    Some(number as f64)
}

#[inline(always)]
fn order<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<Ordering> {
    let (left, right) = (heap.flat_text(left)?, heap.flat_text(right)?);
    if left.length.min(right.length) > SMALL_BYTES {
        return None;
    }
    // Padding is less than or equal to any byte, so the lengths matter only if no word differs.
    for (&left, &right) in left.words.iter().zip(right.words) {
        if left != right {
            return Some(u64::from_be(left).cmp(&u64::from_be(right)));
        }
    }
    Some(left.length.cmp(&right.length))
}

/// Whether two values are equal, of which at least one is no number or a NaN.
#[inline(always)]
fn are_equal<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>, equality: Equality) -> Option<bool> {
    if let Some(are_equal) = heap.are_flat_and_equal(left, right, SMALL_BYTES) {
        return Some(are_equal);
    }
    if let (Some(left), Some(right)) = (heap.text_length(left), heap.text_length(right)) {
        return if left == right { None } else { Some(false) };
    }
    if equality == Equality::Strict {
        return None;
    }
    Some(left == right && heap.encoding().float(left.word()).is_none())
}

#[inline(always)]
pub fn compare<'h>(
    heap: Mutator<'h>,
    left: Value<'h>,
    right: Value<'h>,
    comparison: Comparison,
    equality: Equality,
) -> Option<bool> {
    match equality {
        Equality::Strict => Some(comparison.holds(order(heap, left, right)?, Ordering::Equal)),
        Equality::Identity => are_equal(heap, left, right, equality),
    }
}

#[inline(always)]
pub fn is_less<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<bool> {
    Some(order(heap, left, right)?.is_lt())
}

#[inline(always)]
pub fn is_at_most<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<bool> {
    Some(order(heap, left, right)?.is_le())
}

#[inline(always)]
pub fn is_greater<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<bool> {
    is_less(heap, right, left)
}

#[inline(always)]
pub fn is_at_least<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<bool> {
    is_at_most(heap, right, left)
}

#[inline(always)]
pub fn is_equal<'h, const WANTED: bool>(
    heap: Mutator<'h>,
    left: Value<'h>,
    right: Value<'h>,
    equality: Equality,
) -> Option<bool> {
    Some(are_equal(heap, left, right, equality)? == WANTED)
}

/// A comparison with a short constant, such as the tag of a list. Equal constants are one object.
#[inline(always)]
pub fn is_this_text<'h, const WANTED: bool>(
    heap: Mutator<'h>,
    value: Value<'h>,
    constant: Value<'h>,
    equality: Equality,
) -> Option<bool> {
    if value == constant {
        return Some(WANTED);
    }
    match heap.are_flat_and_equal(value, constant, SMALL_BYTES) {
        Some(are_equal) => Some(are_equal == WANTED),
        // A string that is not flat is longer than the constant.
        None if equality == Equality::Identity => Some(!WANTED),
        None => None,
    }
}
