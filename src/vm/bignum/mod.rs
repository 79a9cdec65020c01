//! Arithmetic on integers of any size. Results are computed straight into the heap by the routines of
//! `limbs`; only when both operands are long do the faster algorithms of `num-bigint` repay the copying.

mod decimal;
mod limbs;
#[cfg(test)]
mod tests;

pub use decimal::decimal;
use std::cmp::Ordering;

use num_bigint::BigUint;

use super::memory::{Big, Mutator, Sign, Value};
use super::word::WORD_BYTES;
use crate::model::Arith;

/// From this many limbs in both factors, or in both a divisor and a quotient, `num-bigint` does the work.
const LONG: usize = 64;
/// The limbs of a long divisor, beyond those of the quotient, that nearly always decide the quotient.
const GUARD_LIMBS: usize = 2;

/// A value as a big integer, if it is an integer at all. A small one's limb is put in `limb`.
#[inline(always)]
pub fn integer<'a>(heap: Mutator<'a>, value: Value<'a>, limb: &'a mut u64) -> Option<Big<'a>> {
    let Some(small) = heap.encoding().int(value.word()) else { return heap.big(value) };
    *limb = small.get().unsigned_abs();
    Some(Big { sign: Sign::of(small.get()), limbs: &std::slice::from_ref(limb)[..usize::from(*limb != 0)] })
}

/// What an operation takes.
pub struct Cost {
    /// The most that it allocates.
    pub words: usize,
    pub bytes_touched: usize,
}

#[inline(always)]
pub fn cost(operator: Arith, left: Big, right: Big) -> Cost {
    /// Beyond this many limbs, the faster algorithms keep the work for each limb about level.
    const MOST_ROWS: usize = 1024;
    let (a, b) = (left.limbs.len(), right.limbs.len());
    let (limbs, rows) = match operator {
        Arith::Add | Arith::Sub => (a.max(b) + 1, 1),
        Arith::Mul => (a + b, a.min(b)),
        Arith::Div | Arith::Rem => (2 * (a + 1), b.min(a.saturating_sub(b) + 1)),
    };
    // The rows pass over the same limbs again and again, so each product of two counts as one byte.
    let bytes_touched = a.max(b).saturating_mul(rows.clamp(WORD_BYTES, MOST_ROWS));
    Cost { words: Mutator::integer_words(limbs), bytes_touched }
}

#[inline]
pub fn compare(left: Big, right: Big) -> Ordering {
    match (left.sign, right.sign) {
        (Sign::Plus, Sign::Plus) => limbs::compare(left.limbs, right.limbs),
        (Sign::Minus, Sign::Minus) => limbs::compare(right.limbs, left.limbs),
        (Sign::Plus, Sign::Minus) => Ordering::Greater,
        (Sign::Minus, Sign::Plus) => Ordering::Less,
    }
}

/// The result, unless the heap has no room for it or the divisor is zero.
#[inline(always)]
pub fn apply<'h>(heap: Mutator<'h>, operator: Arith, left: Big, right: Big) -> Option<Value<'h>> {
    match operator {
        Arith::Add => add(heap, left, right),
        Arith::Sub => add(heap, left, Big { sign: right.sign.times(Sign::Minus), ..right }),
        Arith::Mul => multiply(heap, left, right),
        Arith::Div => divide(heap, left, right, Part::Quotient),
        Arith::Rem => divide(heap, left, right, Part::Remainder),
    }
}

pub fn to_natural(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

#[cold]
fn from_natural<'h>(heap: Mutator<'h>, sign: Sign, natural: &BigUint) -> Option<Value<'h>> {
    heap.new_integer(sign, natural.iter_u64_digits().len(), |space| {
        for (place, limb) in space.iter_mut().zip(natural.iter_u64_digits()) {
            *place = limb;
        }
        space.len()
    })
}

#[inline(always)]
fn add<'h>(heap: Mutator<'h>, left: Big, right: Big) -> Option<Value<'h>> {
    let is_sum = left.sign == right.sign;
    let is_left_larger = if is_sum {
        left.limbs.len() >= right.limbs.len()
    } else {
        limbs::compare(left.limbs, right.limbs).is_ge()
    };
    let (larger, smaller) = if is_left_larger { (left, right) } else { (right, left) };
    heap.new_integer(larger.sign, larger.limbs.len() + usize::from(is_sum), |result| {
        if is_sum {
            limbs::add(result, larger.limbs, smaller.limbs);
        } else {
            limbs::subtract(result, larger.limbs, smaller.limbs);
        }
        result.len()
    })
}

#[inline(always)]
fn multiply<'h>(heap: Mutator<'h>, left: Big, right: Big) -> Option<Value<'h>> {
    let sign = left.sign.times(right.sign);
    let (long, short) = if left.limbs.len() >= right.limbs.len() {
        (left.limbs, right.limbs)
    } else {
        (right.limbs, left.limbs)
    };
    if short.len() >= LONG {
        return from_natural(heap, sign, &(to_natural(long) * to_natural(short)));
    }
    heap.new_integer(sign, long.len() + short.len(), |product| {
        if short.is_empty() {
            return 0;
        }
        limbs::multiply(product, long, short);
        product.len()
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Quotient,
    Remainder,
}

/// Truncates toward zero, so a remainder has the dividend's sign.
#[inline(always)]
fn divide<'h>(heap: Mutator<'h>, left: Big, right: Big, part: Part) -> Option<Value<'h>> {
    let (dividend, divisor) = (left.limbs, right.limbs);
    if divisor.is_empty() {
        return None;
    }
    let sign = if part == Part::Quotient { left.sign.times(right.sign) } else { left.sign };
    let is_less = limbs::compare(dividend, divisor).is_lt();
    let digits = if is_less { 0 } else { dividend.len() + 1 - divisor.len() };
    if digits >= LONG && divisor.len() >= LONG {
        let (dividend, divisor) = (to_natural(dividend), to_natural(divisor));
        let result = if part == Part::Quotient { dividend / divisor } else { dividend % divisor };
        return from_natural(heap, sign, &result);
    }
    heap.new_integer(sign, digits + dividend.len() + 1, |space| {
        if part == Part::Remainder {
            let (rest, quotient) = space.split_at_mut(dividend.len() + 1);
            divide_into(quotient, rest, dividend, divisor);
            return divisor.len().min(dividend.len());
        }
        let (quotient, rest) = space.split_at_mut(digits);
        if !divide_leading_limbs(quotient, rest, dividend, divisor) {
            divide_into(quotient, rest, dividend, divisor);
        }
        digits
    })
}

#[inline(always)]
fn divide_into(quotient: &mut [u64], rest: &mut [u64], dividend: &[u64], divisor: &[u64]) {
    rest[..dividend.len()].copy_from_slice(dividend);
    rest[dividend.len()] = 0;
    if !quotient.is_empty() {
        limbs::divide(quotient, rest, divisor);
    }
}

/// Tries to find a short quotient of long operands from their leading limbs alone, which saves `pidigits`
/// a third of its work. What is dropped can lower the quotient only if the remainder is less than it.
#[inline(always)]
fn divide_leading_limbs(quotient: &mut [u64], rest: &mut [u64], dividend: &[u64], divisor: &[u64]) -> bool {
    let kept = quotient.len() + GUARD_LIMBS;
    if quotient.is_empty() || divisor.len() < 4 * kept {
        return false;
    }
    let dropped = divisor.len() - kept;
    divide_into(quotient, rest, &dividend[dropped..], &divisor[dropped..]);
    rest[quotient.len()..kept].iter().any(|&limb| limb != 0)
}
