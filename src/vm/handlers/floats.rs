//! Doubles. Every other value reads as a NaN, and a result that is a NaN is not accepted, so one test of
//! the result checks the operands too. Mistakes and true NaNs are left to the slow path.

use super::integers::Divisor;
use super::{Comparison, Equality, Order};
use crate::model::Builtin;
use crate::vm::intrinsics::truncate;
use crate::vm::math::{self, BinaryFunction, UnaryFunction};
use crate::vm::memory::{Mutator, Value};
use crate::vm::word::{Encoding, Int};

#[inline(always)]
pub fn add(_: Mutator, left: f64, right: f64, _: Order) -> Option<f64> {
    Some(left + right)
}

#[inline(always)]
pub fn add_constant(_: Mutator, left: f64, right: f64) -> Option<f64> {
    Some(left + right)
}

#[inline(always)]
pub fn subtract(_: Mutator, left: f64, right: f64) -> Option<f64> {
    Some(left - right)
}

#[inline(always)]
pub fn subtract_from(_: Mutator, right: f64, left: f64) -> Option<f64> {
    Some(left - right)
}

#[inline(always)]
pub fn multiply(_: Mutator, left: f64, right: f64) -> Option<f64> {
    Some(left * right)
}

#[inline(always)]
pub fn divide(_: Mutator, left: f64, right: f64) -> Option<f64> {
    Some(left / right)
}

#[inline(always)]
pub fn divide_into(_: Mutator, right: f64, left: f64) -> Option<f64> {
    Some(left / right)
}

/// A number as a small integer, if it is whole and has no sign bit.
#[inline(always)]
pub fn natural(number: f64) -> Option<i64> {
    let whole = truncate(number);
    // Comparing the bits tells the two zeros apart.
    let is_exact = (whole as f64).to_bits() == number.to_bits();
    if is_exact && whole as u64 <= Int::MAX.get() as u64 { Some(whole) } else { None }
}

/// Nearly every remainder is of whole numbers, which the integer divider does far faster than `fmod`.
#[inline(always)]
pub fn whole_remainder(_: Mutator, left: f64, right: f64) -> Option<f64> {
    Some((natural(left)? as u64).checked_rem(natural(right)? as u64)? as i64 as f64)
}

/// The second attempt. A remainder has the dividend's sign, and the divisor's makes no difference.
#[inline(always)]
pub fn remainder(heap: Mutator, left: f64, right: f64) -> Option<f64> {
    match whole_remainder(heap, left.abs(), right.abs()) {
        Some(magnitude) => Some(magnitude.copysign(left)),
        None => Some(left % right),
    }
}

#[inline(always)]
pub fn whole_remainder_by_constant(_: Mutator, left: f64, divisor: Divisor) -> Option<f64> {
    let left = natural(left)?;
    Some((left - divisor.quotient(Int::new(left)) * i64::from(divisor.value)) as f64)
}

#[inline(always)]
pub fn remainder_by_constant(heap: Mutator, left: f64, divisor: Divisor) -> Option<f64> {
    remainder(heap, left, divisor.value.into())
}

#[inline(always)]
pub fn absolute(_: Mutator, number: f64) -> Option<f64> {
    Some(number.abs())
}

#[inline(always)]
pub fn square_root(_: Mutator, number: f64) -> Option<f64> {
    Some(number.sqrt())
}

/// Without a library call: baseline x86-64 has no rounding instruction.
#[inline(always)]
pub fn floor(_: Mutator, number: f64) -> Option<f64> {
    const ALL_WHOLE_FROM: f64 = (1_u64 << 52) as f64;
    if number.abs() < ALL_WHOLE_FROM {
        let truncated = (truncate(number) as f64).copysign(number);
        Some(if truncated > number { truncated - 1.0 } else { truncated })
    } else {
        None
    }
}

#[inline(always)]
fn if_numbers<T>(left: f64, right: f64, result: impl FnOnce() -> T) -> Option<T> {
    if left.is_nan() | right.is_nan() { None } else { Some(result()) }
}

/// Some functions hide a NaN, so these two check their operands as well.
#[inline(always)]
pub fn apply_unary(_: Mutator, number: f64, function: UnaryFunction) -> Option<f64> {
    if_numbers(number, number, || function(number))
}

#[inline(always)]
pub fn apply_binary(_: Mutator, left: f64, right: f64, function: BinaryFunction) -> Option<f64> {
    if_numbers(left, right, || function(left, right))
}

/// `math_max` or one of its kin, of the numbers that `argument` gives.
#[inline(always)]
pub fn apply_variadic<'h>(
    builtin: Builtin,
    count: usize,
    argument: impl Fn(usize) -> Value<'h>,
) -> Option<f64> {
    const MOST: usize = 16;
    let mut numbers = [0.0; MOST];
    let numbers = numbers.get_mut(..count)?;
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = Encoding::FLOATS.float(argument(index).word())?;
    }
    math::variadic(builtin, numbers)
}

#[inline(never)]
pub fn apply_to_slots(_: Mutator, arguments: &[Value], builtin: Builtin) -> Option<f64> {
    apply_variadic(builtin, arguments.len(), |index| arguments[index])
}

#[inline(never)]
pub fn random(_: Mutator) -> Option<f64> {
    Some(fastrand::f64())
}

#[inline(always)]
pub fn compare(_: Mutator, left: f64, right: f64, comparison: Comparison, _: Equality) -> Option<bool> {
    if_numbers(left, right, || comparison.holds(left, right))
}

#[inline(always)]
pub fn is_less(_: Mutator, left: f64, right: f64) -> Option<bool> {
    if_numbers(left, right, || left < right)
}

#[inline(always)]
pub fn is_greater(_: Mutator, left: f64, right: f64) -> Option<bool> {
    if_numbers(left, right, || left > right)
}

#[inline(always)]
pub fn is_at_most(_: Mutator, left: f64, right: f64) -> Option<bool> {
    if_numbers(left, right, || left <= right)
}

#[inline(always)]
pub fn is_equal<const WANTED: bool>(_: Mutator, left: f64, right: f64, _: Equality) -> Option<bool> {
    if_numbers(left, right, || (left == right) == WANTED)
}

/// The second attempt at a comparison with a constant: whatever is no number differs from it.
#[inline(always)]
pub fn is_other_kind_equal<const WANTED: bool>(
    _: Mutator,
    _: f64,
    _: f64,
    equality: Equality,
) -> Option<bool> {
    if equality == Equality::Identity { Some(!WANTED) } else { None }
}
