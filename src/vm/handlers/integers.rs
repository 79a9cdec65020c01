//! Small integers. What overflows, or is big already, goes to the functions of `bigs`.

use super::Comparison;
use crate::model::Compare;
use crate::vm::memory::Mutator;
use crate::vm::word::Int;

#[inline(always)]
fn unless_overflowed((result, overflowed): (Int, bool)) -> Option<Int> {
    if overflowed { None } else { Some(result) }
}

#[inline(always)]
pub fn add(_: Mutator, left: Int, right: Int) -> Option<Int> {
    unless_overflowed(left.overflowing_add(right))
}

#[inline(always)]
pub fn subtract(_: Mutator, left: Int, right: Int) -> Option<Int> {
    unless_overflowed(left.overflowing_sub(right))
}

#[inline(always)]
pub fn subtract_from(_: Mutator, right: Int, left: Int) -> Option<Int> {
    unless_overflowed(left.overflowing_sub(right))
}

#[inline(always)]
pub fn multiply(_: Mutator, left: Int, right: Int) -> Option<Int> {
    unless_overflowed(left.overflowing_mul(right.get()))
}

#[inline(always)]
pub fn scale(_: Mutator, left: Int, factor: i64) -> Option<Int> {
    unless_overflowed(left.overflowing_mul(factor))
}

/// The doubling cancels. Only a negative divisor can overflow, and those are rare.
#[inline(always)]
pub fn divide(_: Mutator, left: Int, right: Int) -> Option<Int> {
    if right.doubled() > 0 { Some(Int::new(left.doubled() / right.doubled())) } else { None }
}

#[inline(always)]
pub fn remainder(_: Mutator, left: Int, right: Int) -> Option<Int> {
    if right.doubled() > 0 { Some(Int::from_doubled(left.doubled() % right.doubled())) } else { None }
}

/// A constant divisor from 2 on, with the multiplication that replaces it (Granlund and Montgomery, 1994).
/// A dividend has 63 bits, so the multiplier fits a word and needs no correction step.
#[derive(Clone, Copy)]
pub struct Divisor {
    multiplier: i64,
    shift: u32,
    pub value: u32,
}

impl Divisor {
    pub fn new(value: u32) -> Self {
        let bits = (value - 1).ilog2() + 1;
        let multiplier = (1_u128 << (62 + bits)) / u128::from(value) + 1;
        Self { multiplier: multiplier as i64, shift: bits - 1, value }
    }

    #[inline(always)]
    pub fn quotient(self, dividend: Int) -> i64 {
        let high = ((i128::from(dividend.doubled()) * i128::from(self.multiplier)) >> 64) as i64;
        // The shift rounds down, so a negative quotient is one too low.
        high.wrapping_shr(self.shift) - (dividend.doubled() >> 63)
    }
}

#[inline(always)]
pub fn divide_by_constant(_: Mutator, left: Int, divisor: Divisor) -> Option<Int> {
    Some(Int::new(divisor.quotient(left)))
}

#[inline(always)]
pub fn remainder_by_constant(_: Mutator, left: Int, divisor: Divisor) -> Option<Int> {
    let (multiple, _) = Int::new(divisor.value.into()).overflowing_mul(divisor.quotient(left));
    Some(left.overflowing_sub(multiple).0)
}

#[derive(Clone, Copy)]
pub struct PowerOfTwo {
    /// The bits of a doubled integer that division drops.
    mask: i64,
    pub exponent: u32,
}

impl PowerOfTwo {
    pub fn new(value: u32) -> Self {
        Self { mask: 2 * i64::from(value) - 1, exponent: value.ilog2() }
    }
}

#[inline(always)]
pub fn divide_by_power_of_two(_: Mutator, left: Int, divisor: PowerOfTwo) -> Option<Int> {
    // Adding the mask to a negative number makes the shift round toward zero.
    let rounding = (left.doubled() >> 63) & divisor.mask;
    Some(Int::from_doubled((left.doubled() + rounding).wrapping_shr(divisor.exponent)))
}

#[inline(always)]
pub fn remainder_by_power_of_two(_: Mutator, left: Int, divisor: PowerOfTwo) -> Option<Int> {
    if left.doubled() >= 0 {
        return Some(Int::from_doubled(left.doubled() & divisor.mask));
    }
    std::hint::cold_path();
    Some(Int::from_doubled((left.doubled().wrapping_neg() & divisor.mask).wrapping_neg()))
}

#[inline(always)]
pub fn compare(_: Mutator, left: Int, right: Int, comparison: Comparison) -> Option<bool> {
    Some(comparison.holds(left.doubled(), right.doubled()))
}

/// Adding one to the right of two doubled integers turns `<` into `<=`, so one handler serves both.
#[derive(Clone, Copy, PartialEq)]
#[repr(i64)]
pub enum OrEqual {
    No = 0,
    Yes = 1,
}

#[inline(always)]
pub fn is_less(_: Mutator, left: Int, right: Int, or_equal: OrEqual) -> Option<bool> {
    Some(left.doubled() < right.doubled() | or_equal as i64)
}

#[inline(always)]
pub fn is_equal<const WANTED: bool>(_: Mutator, left: Int, right: Int) -> Option<bool> {
    Some((left == right) == WANTED)
}

/// All six comparisons with a constant are one test, of a range that may wrap around.
#[derive(Clone, Copy)]
pub struct Interval {
    low: Int,
    width: u64,
}

impl Interval {
    /// The integers that compare so with `bound`, unless it is at either end of the small ones.
    pub fn new(operator: Compare, bound: Int) -> Option<Self> {
        if bound == Int::MIN || bound == Int::MAX {
            return None;
        }
        let (before, after) = (Int::new(bound.get() - 1), Int::new(bound.get() + 1));
        let (low, high) = match operator {
            Compare::Eq => (bound, bound),
            Compare::Ne => (after, before),
            Compare::Lt => (Int::MIN, before),
            Compare::Le => (Int::MIN, bound),
            Compare::Gt => (after, Int::MAX),
            Compare::Ge => (bound, Int::MAX),
        };
        Some(Self { low, width: high.doubled().wrapping_sub(low.doubled()) as u64 })
    }
}

#[inline(always)]
pub fn is_within(_: Mutator, value: Int, interval: Interval) -> Option<bool> {
    Some(value.doubled().wrapping_sub(interval.low.doubled()) as u64 <= interval.width)
}
