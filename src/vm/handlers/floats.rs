//! Doubles. Every other value reads as a NaN, and a result that is a NaN is not accepted, so one test of
//! the result checks the operands too. Mistakes and true NaNs are left to the slow path.

use super::data::Values;
use super::{Comparison, Equality, Order};
use crate::model::Builtin;
use crate::vm::intrinsics::{Rounding, truncate};
use crate::vm::math::{self, BinaryFunction, UnaryFunction};
use crate::vm::memory::{Mutator, Value};
use crate::vm::word::{Encoding, Int};

/// The counter itself is left to the outcome.
#[inline(always)]
pub fn step(_: Mutator, _counter: Value, step: f64) -> Option<f64> {
    Some(step)
}

#[inline(always)]
pub fn constant_step(_: Mutator, step: f64) -> Option<f64> {
    Some(step)
}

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

/// A whole divisor, and its reciprocal rounded up, so that the quotient of a multiple is not too low.
#[derive(Clone, Copy)]
pub struct Modulus {
    value: f64,
    reciprocal: f64,
    rounding: Rounding,
}

impl Modulus {
    pub fn new(value: u32, rounding: Rounding) -> Self {
        Self { value: value.into(), reciprocal: f64::from(value).recip().next_up(), rounding }
    }
}

/// Nearly every remainder is of a natural number by another, for which this is far faster than `fmod`.
#[inline(always)]
pub fn remainder(_: Mutator, left: f64, right: f64, rounding: Rounding) -> Option<f64> {
    if rounding.floor(right) == right {
        remainder_after(left, right, rounding.floor(left / right))
    } else {
        None
    }
}

#[inline(always)]
pub fn remainder_by_constant(_: Mutator, left: f64, modulus: Modulus) -> Option<f64> {
    remainder_after(left, modulus.value, modulus.rounding.floor(left * modulus.reciprocal))
}

/// What a whole `divisor` leaves, if the guess at the `quotient` is right. Up to 2⁵³ the product is then
/// exact, and a wrong guess leaves something out of range.
#[inline(always)]
fn remainder_after(dividend: f64, divisor: f64, quotient: f64) -> Option<f64> {
    const INEXACT_FROM: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    // As bits, whatever has a sign or is a NaN is larger than any other number.
    let is_exact = dividend.to_bits() < INEXACT_FROM.to_bits();
    let rest = dividend - quotient * divisor;
    if is_exact && rest >= 0.0 && rest < divisor { Some(rest) } else { None }
}

/// The second attempt. A remainder has the dividend's sign, and the divisor's makes no difference.
#[inline(always)]
pub fn any_remainder(_: Mutator, left: f64, right: f64, _: Rounding) -> Option<f64> {
    match (natural(left.abs()), natural(right.abs())) {
        (Some(dividend), Some(divisor @ 1..)) => Some(((dividend % divisor) as f64).copysign(left)),
        _ => Some(left % right),
    }
}

#[inline(always)]
pub fn any_remainder_by_constant(heap: Mutator, left: f64, modulus: Modulus) -> Option<f64> {
    any_remainder(heap, left, modulus.value, modulus.rounding)
}

#[inline(always)]
pub fn absolute(_: Mutator, number: f64) -> Option<f64> {
    Some(number.abs())
}

#[inline(always)]
pub fn square_root(_: Mutator, number: f64) -> Option<f64> {
    Some(number.sqrt())
}

#[inline(always)]
pub fn floor(_: Mutator, number: f64, rounding: Rounding) -> Option<f64> {
    Some(rounding.floor(number))
}

#[inline(always)]
fn if_numbers<T>(left: f64, right: f64, result: impl FnOnce() -> T) -> Option<T> {
    if left.is_nan() | right.is_nan() { None } else { Some(result()) }
}

/// Choosing both ways round differs only for the two zeros, of which the larger has fewer bits set.
#[inline(always)]
pub fn maximum(_: Mutator, left: f64, right: f64) -> Option<f64> {
    let larger = |a: f64, b: f64| if a > b { a } else { b }.to_bits();
    if_numbers(left, right, || f64::from_bits(larger(left, right) & larger(right, left)))
}

#[inline(always)]
pub fn minimum(_: Mutator, left: f64, right: f64) -> Option<f64> {
    let smaller = |a: f64, b: f64| if a < b { a } else { b }.to_bits();
    if_numbers(left, right, || f64::from_bits(smaller(left, right) | smaller(right, left)))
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
pub fn apply_to_slots<'h>(_: Mutator, arguments: impl Values<'h>, builtin: Builtin) -> Option<f64> {
    apply_variadic(builtin, arguments.count(), |index| arguments.at(index))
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
pub fn is_at_least(_: Mutator, left: f64, right: f64) -> Option<bool> {
    if_numbers(left, right, || left >= right)
}

#[inline(always)]
pub fn is_equal<const WANTED: bool>(_: Mutator, left: f64, right: f64, _: Equality) -> Option<bool> {
    // In this order, one comparison answers both questions.
    if (left < right) | (left > right) { Some(!WANTED) } else { if_numbers(left, right, || WANTED) }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guessed_quotient_gives_the_true_remainder_or_none() {
        let (mut random, mut found) = (fastrand::Rng::with_seed(11), 0);
        for _ in 0..100_000 {
            let divisor = f64::from(random.u32(1..) >> random.u32(..32) | 1 << random.u32(..3));
            let multiple = (random.u64(..) >> random.u32(8..64)) as f64;
            let near = (multiple / divisor).floor() * divisor + f64::from(random.i32(-1..=1));
            for dividend in [near, -near, near + random.f64(), f64::from_bits(random.u64(..))] {
                let quotient = (dividend / divisor).floor() + f64::from(random.i32(-1..=1));
                if let Some(rest) = remainder_after(dividend, divisor, quotient) {
                    assert_eq!(rest.to_bits(), (dividend % divisor).to_bits(), "{dividend} % {divisor}");
                    found += 1;
                }
            }
        }
        assert!(found > 50_000);
    }
}
