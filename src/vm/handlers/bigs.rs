//! The second attempts at integer operations: wrapping around, and integers of a few limbs.

use std::cmp::Ordering;

use super::integers::{self, Divisor, Interval, OrEqual, PowerOfTwo};
use super::{Comparison, SMALL_BYTES};
use crate::model::{Arith, Numbers};
use crate::vm::bignum;
use crate::vm::memory::{Mutator, Sign, Value};
use crate::vm::word::{Int, WORD_BYTES};

/// Defines an operation, with a copy of the limb routines that is specialised for it.
macro_rules! operations {
    ($($name:ident: $operator:expr;)*) => {$(
        #[inline(always)]
        pub fn $name<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
            #[inline(never)]
            fn out_of_line<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
                exact(heap, $operator, left, right)
            }
            if heap.numbers() == Numbers::Wrapping {
                wrapping(heap, $operator, left, right)
            } else {
                out_of_line(heap, left, right)
            }
        }
    )*};
}

operations! {
    add: Arith::Add;
    subtract: Arith::Sub;
    multiply: Arith::Mul;
    divide: Arith::Div;
    remainder: Arith::Rem;
}

#[inline(always)]
fn wrapping<'h>(heap: Mutator<'h>, operator: Arith, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
    let (left, right) = (heap.encoding().int(left.word())?.get(), heap.encoding().int(right.word())?.get());
    let result = match operator {
        Arith::Add => left + right,
        Arith::Sub => left - right,
        Arith::Mul => left.wrapping_mul(right),
        Arith::Div => left.checked_div(right)?,
        Arith::Rem => left.checked_rem(right)?,
    };
    Some(heap.int(Int::new(result)))
}

#[inline(always)]
fn exact<'h>(heap: Mutator<'h>, operator: Arith, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
    let [a, b] = &mut [0; 2];
    let (left, right) = (bignum::integer(heap, left, a)?, bignum::integer(heap, right, b)?);
    let is_small = bignum::cost(operator, left, right).bytes_touched <= SMALL_BYTES;
    if is_small { bignum::apply(heap, operator, left, right) } else { None }
}

#[inline(always)]
pub fn add_constant<'h>(heap: Mutator<'h>, left: Value<'h>, right: Int) -> Option<Value<'h>> {
    add(heap, left, heap.int(right))
}

#[inline(always)]
pub fn subtract_from<'h>(heap: Mutator<'h>, right: Value<'h>, left: Int) -> Option<Value<'h>> {
    subtract(heap, heap.int(left), right)
}

#[inline(always)]
pub fn scale<'h>(heap: Mutator<'h>, left: Value<'h>, factor: i64) -> Option<Value<'h>> {
    multiply(heap, left, heap.int(Int::new(factor)))
}

#[inline(always)]
pub fn divide_by_constant<'h>(heap: Mutator<'h>, left: Value<'h>, divisor: Divisor) -> Option<Value<'h>> {
    divide(heap, left, heap.int(Int::new(divisor.value.into())))
}

#[inline(always)]
pub fn remainder_by_constant<'h>(heap: Mutator<'h>, left: Value<'h>, divisor: Divisor) -> Option<Value<'h>> {
    remainder(heap, left, heap.int(Int::new(divisor.value.into())))
}

#[inline(always)]
pub fn divide_by_power_of_two<'h>(
    heap: Mutator<'h>,
    left: Value<'h>,
    divisor: PowerOfTwo,
) -> Option<Value<'h>> {
    divide(heap, left, heap.int(Int::new(1 << divisor.exponent)))
}

/// The divisor has fewer bits than a limb, so only the lowest limb matters.
#[inline(always)]
pub fn remainder_by_power_of_two<'h>(heap: Mutator<'h>, left: Value<'h>, divisor: PowerOfTwo) -> Option<Int> {
    let left = heap.big(left)?;
    let magnitude = (left.limbs.first()? & ((1 << divisor.exponent) - 1)) as i64;
    Some(Int::new(if left.sign == Sign::Minus { -magnitude } else { magnitude }))
}

#[inline(never)]
fn order<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>) -> Option<Ordering> {
    let [a, b] = &mut [0; 2];
    let (left, right) = (bignum::integer(heap, left, a)?, bignum::integer(heap, right, b)?);
    let is_small = left.limbs.len().min(right.limbs.len()) * WORD_BYTES <= SMALL_BYTES;
    if is_small { Some(bignum::compare(left, right)) } else { None }
}

#[inline(always)]
pub fn compare<'h>(
    heap: Mutator<'h>,
    left: Value<'h>,
    right: Value<'h>,
    comparison: Comparison,
) -> Option<bool> {
    Some(comparison.holds(order(heap, left, right)?, Ordering::Equal))
}

#[inline(always)]
pub fn is_less<'h>(heap: Mutator<'h>, left: Value<'h>, right: Value<'h>, or_equal: OrEqual) -> Option<bool> {
    let order = order(heap, left, right)?;
    Some(order.is_lt() || (order.is_eq() && or_equal == OrEqual::Yes))
}

#[inline(always)]
pub fn is_equal<'h, const WANTED: bool>(
    heap: Mutator<'h>,
    left: Value<'h>,
    right: Value<'h>,
) -> Option<bool> {
    Some(order(heap, left, right)?.is_eq() == WANTED)
}

/// Beside an interval's bound, a big integer compares as the most extreme small one of its sign does.
#[inline(always)]
pub fn is_within<'h>(heap: Mutator<'h>, value: Value<'h>, interval: Interval) -> Option<bool> {
    let extreme = if heap.big(value)?.sign == Sign::Minus { Int::MIN } else { Int::MAX };
    integers::is_within(heap, extreme, interval)
}
