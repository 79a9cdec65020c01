//! Small integers. They work on the tagged words, each twice its integer, so that a word overflows
//! exactly when the 63-bit integer does.

use crate::vm::exec::machine::{Flow, Machine, slow};
use crate::vm::memory::Value;

#[inline(always)]
fn one(machine: &Machine) -> Option<i64> {
    let value = machine.first();
    value.is_int().then_some(value.0 as i64)
}

#[inline(always)]
fn two(machine: &Machine) -> Option<(i64, i64)> {
    let (left, right) = (machine.first(), machine.second());
    Value(left.0 | right.0).is_int().then_some((left.0 as i64, right.0 as i64))
}

#[inline(always)]
fn constant(machine: &Machine) -> i64 {
    machine.operands().constant as i64
}

#[inline(always)]
fn yields(machine: &mut Machine, word: i64) -> Flow {
    // SAFETY: every caller computes an even word from even words. Saying so lets a fused successor
    // drop its own check.
    unsafe { std::hint::assert_unchecked(word & 1 == 0) };
    machine.yields(Value(word as u64))
}

/// `WRAPS` marks an operation's second handler, which gets the overflows of the first.
#[inline(always)]
fn yields_checked<const WRAPS: bool>(machine: &mut Machine, (word, overflowed): (i64, bool)) -> Flow {
    let is_right = if WRAPS { machine.registers.wraps } else { !overflowed };
    if is_right { yields(machine, word) } else { slow() }
}

#[inline(always)]
pub fn add<const WRAPS: bool>(machine: &mut Machine) -> Flow {
    let Some((left, right)) = two(machine) else { return slow() };
    yields_checked::<WRAPS>(machine, left.overflowing_add(right))
}

#[inline(always)]
pub fn add_constant<const WRAPS: bool>(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    yields_checked::<WRAPS>(machine, word.overflowing_add(constant(machine)))
}

#[inline(always)]
pub fn subtract<const WRAPS: bool>(machine: &mut Machine) -> Flow {
    let Some((left, right)) = two(machine) else { return slow() };
    yields_checked::<WRAPS>(machine, left.overflowing_sub(right))
}

#[inline(always)]
pub fn subtract_from_constant(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    yields_checked::<false>(machine, constant(machine).overflowing_sub(word))
}

#[inline(always)]
pub fn multiply<const WRAPS: bool>(machine: &mut Machine) -> Flow {
    let Some((left, right)) = two(machine) else { return slow() };
    yields_checked::<WRAPS>(machine, left.overflowing_mul(right >> 1))
}

/// The constant is not tagged.
#[inline(always)]
pub fn multiply_by_constant<const WRAPS: bool>(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    yields_checked::<WRAPS>(machine, word.overflowing_mul(constant(machine)))
}

/// The tags cancel. Only a negative divisor can overflow, and those are rare enough for the slow path.
#[inline(always)]
pub fn divide(machine: &mut Machine) -> Flow {
    let Some((left, right @ 1..)) = two(machine) else { return slow() };
    yields(machine, (left / right) << 1)
}

#[inline(always)]
pub fn remainder(machine: &mut Machine) -> Flow {
    let Some((left, right @ 1..)) = two(machine) else { return slow() };
    yields(machine, left % right)
}

/// The untagged quotient: `constant` is the multiplier and `second` the shift.
#[inline(always)]
pub fn quotient(machine: &Machine, word: i64) -> i64 {
    let high = ((i128::from(word) * i128::from(constant(machine))) >> 64) as i64;
    high.wrapping_shr(machine.operands().second) - (word >> 63)
}

#[inline(always)]
pub fn divide_by_constant(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    yields(machine, quotient(machine, word) << 1)
}

/// `extra` is the divisor.
#[inline(always)]
pub fn remainder_by_constant(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    yields(machine, word - quotient(machine, word) * (i64::from(machine.operands().extra) << 1))
}

/// What to add so that a shift rounds toward zero: `constant` masks the bits that it drops.
#[inline(always)]
fn rounding(machine: &Machine, word: i64) -> i64 {
    (word >> 63) & constant(machine)
}

/// `second` is the shift.
#[inline(always)]
pub fn divide_by_power_of_two(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    yields(machine, (word + rounding(machine, word)).wrapping_shr(machine.operands().second) & !1)
}

#[inline(always)]
pub fn remainder_by_power_of_two(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    if word >= 0 {
        return yields(machine, word & constant(machine));
    }
    std::hint::cold_path();
    yields(machine, (word.wrapping_neg() & constant(machine)).wrapping_neg())
}

/// The truth bit for an order. `table` has that bit for less, shifted left once for equal and twice for
/// greater.
#[inline(always)]
pub fn holds(table: u32, is_at_least: bool, is_greater: bool) -> u64 {
    u64::from(table >> (u32::from(is_at_least) + u32::from(is_greater))) & Value::TRUTH_BIT
}

/// `extra` is the comparison's truth table, and `constant` is false.
#[inline(always)]
pub fn yields_truth(machine: &mut Machine, is_at_least: bool, is_greater: bool) -> Flow {
    machine
        .yields(Value(machine.operands().constant | holds(machine.operands().extra, is_at_least, is_greater)))
}

#[inline(always)]
pub fn test(machine: &mut Machine) -> Flow {
    let Some((left, right)) = two(machine) else { return slow() };
    yields_truth(machine, left >= right, left > right)
}

/// A `constant` of one fills the tag bit, which turns `<` into `<=`.
#[inline(always)]
pub fn if_less(machine: &mut Machine) -> Flow {
    let Some((left, right)) = two(machine) else { return slow() };
    machine.jump_if(left < right | constant(machine))
}

#[inline(always)]
pub fn if_equal<const WANTED: bool>(machine: &mut Machine) -> Flow {
    let Some((left, right)) = two(machine) else { return slow() };
    machine.jump_if((left == right) == WANTED)
}

/// The range starts at the wide operand, and `constant` is its length.
#[inline(always)]
pub fn if_in_range(machine: &mut Machine) -> Flow {
    let Some(word) = one(machine) else { return slow() };
    machine.jump_if((word as u64).wrapping_sub(machine.wide()) <= machine.operands().constant)
}
