//! Doubles. Every other value reads as a NaN, so a result that is no NaN proves that the operands were
//! numbers. Strings go to a handler of their own, and mistakes and true NaNs to the slow path.

use super::integers::{self, yields_truth};
use crate::vm::exec::machine::{Flow, Machine, slow};
use crate::vm::math;
use crate::vm::memory::Value;

#[inline(always)]
fn first(machine: &Machine) -> f64 {
    machine.first().as_float()
}

#[inline(always)]
fn second(machine: &Machine) -> f64 {
    machine.second().as_float()
}

#[inline(always)]
fn constant(machine: &Machine) -> f64 {
    machine.constant().as_float()
}

#[inline(always)]
fn yields(machine: &mut Machine, result: f64) -> Flow {
    if result.is_nan() { slow() } else { machine.yields(Value(result.to_bits())) }
}

#[inline(always)]
pub fn add(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) + second(machine))
}

#[inline(always)]
pub fn add_constant(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) + constant(machine))
}

#[inline(always)]
pub fn subtract(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) - second(machine))
}

#[inline(always)]
pub fn subtract_from_constant(machine: &mut Machine) -> Flow {
    yields(machine, constant(machine) - first(machine))
}

#[inline(always)]
pub fn multiply(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) * second(machine))
}

#[inline(always)]
pub fn multiply_by_constant(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) * constant(machine))
}

#[inline(always)]
pub fn divide(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) / second(machine))
}

#[inline(always)]
pub fn divide_by_constant(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) / constant(machine))
}

#[inline(always)]
pub fn divide_constant(machine: &mut Machine) -> Flow {
    yields(machine, constant(machine) / first(machine))
}

/// A number as an integer, if it is whole and has no sign bit, with room for a tag.
#[inline(always)]
fn natural(number: f64) -> Option<i64> {
    // As integers, the bits of every negative number and NaN lie above those of this limit.
    let is_in_range = number.to_bits() < ((1_u64 << 61) as f64).to_bits();
    // SAFETY: it is finite and in range.
    is_in_range.then(|| unsafe { number.to_int_unchecked::<i64>() }).filter(|&whole| whole as f64 == number)
}

/// Nearly every remainder is of whole numbers, which the integer divider does far faster than `fmod`.
#[inline(always)]
pub fn remainder(machine: &mut Machine) -> Flow {
    let (Some(left), Some(right @ 1..)) = (natural(first(machine)), natural(second(machine))) else {
        return slow();
    };
    machine.yields(Value(((left % right) as f64).to_bits()))
}

/// The operands are those of [`integers::remainder_by_constant`].
#[inline(always)]
pub fn remainder_by_constant(machine: &mut Machine) -> Flow {
    let Some(left) = natural(first(machine)) else { return slow() };
    let rest = left - integers::quotient(machine, left << 1) * i64::from(machine.operands().extra);
    machine.yields(Value((rest as f64).to_bits()))
}

#[inline(always)]
pub fn any_remainder(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) % second(machine))
}

#[inline(always)]
pub fn any_remainder_by_constant(machine: &mut Machine) -> Flow {
    yields(machine, first(machine) % f64::from(machine.operands().extra))
}

#[inline(always)]
pub fn absolute(machine: &mut Machine) -> Flow {
    yields(machine, first(machine).abs())
}

#[inline(always)]
pub fn square_root(machine: &mut Machine) -> Flow {
    yields(machine, first(machine).sqrt())
}

/// Without a library call: baseline x86-64 has no rounding instruction.
#[inline(always)]
pub fn floor(machine: &mut Machine) -> Flow {
    const ALL_WHOLE_FROM: f64 = (1_u64 << 52) as f64;
    let operand = first(machine);
    if operand.abs() < ALL_WHOLE_FROM {
        // SAFETY: it is finite and in range, as just tested.
        let truncated = (unsafe { operand.to_int_unchecked::<i64>() } as f64).copysign(operand);
        machine.yields(Value(if truncated > operand { truncated - 1.0 } else { truncated }.to_bits()))
    } else {
        slow()
    }
}

/// Some functions hide a NaN, so these two check their operands as well.
#[inline(always)]
pub fn unary_function(machine: &mut Machine) -> Flow {
    // SAFETY: the constant is the address of a function of this type.
    let function = unsafe { std::mem::transmute::<usize, math::Unary>(machine.operands().constant as usize) };
    let operand = first(machine);
    if operand.is_nan() { slow() } else { yields(machine, function(operand)) }
}

#[inline(always)]
pub fn binary_function(machine: &mut Machine) -> Flow {
    // SAFETY: the constant is the address of a function of this type.
    let function =
        unsafe { std::mem::transmute::<usize, math::Binary>(machine.operands().constant as usize) };
    let (left, right) = (first(machine), second(machine));
    if left.is_nan() || right.is_nan() { slow() } else { yields(machine, function(left, right)) }
}

#[inline(always)]
pub fn test(machine: &mut Machine) -> Flow {
    let (left, right) = (first(machine), second(machine));
    if left.is_nan() || right.is_nan() { slow() } else { yields_truth(machine, left >= right, left > right) }
}

#[inline(always)]
fn branch(machine: &mut Machine, right: f64, holds: impl FnOnce(&f64, &f64) -> bool) -> Flow {
    let left = first(machine);
    if left.is_nan() | right.is_nan() { slow() } else { machine.jump_if(holds(&left, &right)) }
}

#[inline(always)]
pub fn if_less(machine: &mut Machine) -> Flow {
    branch(machine, second(machine), f64::lt)
}

#[inline(always)]
pub fn if_less_or_equal(machine: &mut Machine) -> Flow {
    branch(machine, second(machine), f64::le)
}

#[inline(always)]
pub fn if_equal<const WANTED: bool>(machine: &mut Machine) -> Flow {
    branch(machine, second(machine), |left, right| (left == right) == WANTED)
}

#[inline(always)]
pub fn if_below_constant(machine: &mut Machine) -> Flow {
    branch(machine, constant(machine), f64::lt)
}

#[inline(always)]
pub fn if_above_constant(machine: &mut Machine) -> Flow {
    branch(machine, constant(machine), f64::gt)
}

#[inline(always)]
pub fn if_equal_to_constant<const WANTED: bool>(machine: &mut Machine) -> Flow {
    branch(machine, constant(machine), |left, right| (left == right) == WANTED)
}
