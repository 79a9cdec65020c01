//! School arithmetic on natural numbers, each a slice of 64-bit limbs with the lowest first.

use std::cmp::Ordering;

/// Neither has a leading zero.
#[inline]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `sum` has one limb more than `long`, which is at least as long as `short`.
#[inline]
pub fn add(sum: &mut [u64], long: &[u64], short: &[u64]) {
    let mut carry = false;
    for ((sum, &a), &b) in sum.iter_mut().zip(long).zip(short) {
        (*sum, carry) = a.carrying_add(b, carry);
    }
    for (sum, &a) in sum[short.len()..].iter_mut().zip(&long[short.len()..]) {
        (*sum, carry) = a.overflowing_add(carry.into());
    }
    sum[long.len()] = carry.into();
}

/// `difference` is as long as `larger`.
#[inline]
pub fn subtract(difference: &mut [u64], larger: &[u64], smaller: &[u64]) {
    let mut borrow = false;
    for ((difference, &a), &b) in difference.iter_mut().zip(larger).zip(smaller) {
        (*difference, borrow) = a.borrowing_sub(b, borrow);
    }
    for (difference, &a) in difference[smaller.len()..].iter_mut().zip(&larger[smaller.len()..]) {
        (*difference, borrow) = a.overflowing_sub(borrow.into());
    }
}

/// `product` is as long as both factors together, and `short` is not empty.
#[inline]
pub fn multiply(product: &mut [u64], long: &[u64], short: &[u64]) {
    let mut carry = 0;
    for (product, &limb) in product.iter_mut().zip(long) {
        (*product, carry) = limb.carrying_mul(short[0], carry);
    }
    product[long.len()] = carry;
    for (row, &factor) in short.iter().enumerate().skip(1) {
        let mut carry = 0;
        for (product, &limb) in product[row..].iter_mut().zip(long) {
            (*product, carry) = limb.carrying_mul_add(factor, carry, *product);
        }
        product[row + long.len()] = carry;
    }
}

/// Long division, as in Knuth's Algorithm D. `rest` starts as the dividend followed by a zero limb, and ends
/// as the remainder. `quotient` has as many limbs as `rest` has more than `divisor`.
#[inline]
pub fn divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    let length = divisor.len();
    // A digit is estimated from the leading limbs, shifted until the divisor's top bit is set.
    let shift = divisor[length - 1].leading_zeros();
    let leading = |limbs: &[u64], below_top: usize| {
        let limb = |below_top: usize| limbs.len().checked_sub(1 + below_top).map_or(0, |index| limbs[index]);
        (wide(limb(below_top), limb(below_top + 1)) << shift >> 64) as u64
    };
    let divisor_top = [leading(divisor, 0), leading(divisor, 1)];
    for (position, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[position..=position + length];
        *digit = estimate([leading(window, 0), leading(window, 1), leading(window, 2)], divisor_top);
        if *digit != 0 && subtract_multiple(window, divisor, *digit) {
            *digit -= 1;
            add_back(window, divisor);
        }
    }
}

#[inline(always)]
fn wide(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// The next digit of a quotient, or rarely one more than that.
#[inline(always)]
fn estimate([top, second, third]: [u64; 3], [divisor_top, divisor_second]: [u64; 2]) -> u64 {
    if top == 0 && second < divisor_top {
        return 0;
    }
    let mut digit =
        if top >= divisor_top { u64::MAX } else { (wide(top, second) / u128::from(divisor_top)) as u64 };
    let mut rest = wide(top, second) - u128::from(digit) * u128::from(divisor_top);
    while let Ok(short_rest) = u64::try_from(rest)
        && u128::from(digit) * u128::from(divisor_second) > wide(short_rest, third)
    {
        digit -= 1;
        rest += u128::from(divisor_top);
    }
    digit
}

/// Says whether that went below zero.
#[inline(always)]
fn subtract_multiple(window: &mut [u64], divisor: &[u64], digit: u64) -> bool {
    let mut carry = 0;
    for (limb, &factor) in window.iter_mut().zip(divisor) {
        let (low, high) = factor.carrying_mul(digit, carry);
        let (difference, borrow) = limb.overflowing_sub(low);
        *limb = difference;
        carry = high + u64::from(borrow);
    }
    let (top, is_negative) = window[divisor.len()].overflowing_sub(carry);
    window[divisor.len()] = top;
    is_negative
}

#[cold]
fn add_back(window: &mut [u64], divisor: &[u64]) {
    let mut carry = false;
    for (limb, &addend) in window.iter_mut().zip(divisor) {
        (*limb, carry) = limb.carrying_add(addend, carry);
    }
    window[divisor.len()] = 0;
}
