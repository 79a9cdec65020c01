//! School arithmetic on natural numbers, each a slice of 64-bit limbs with the lowest first.

use std::cmp::Ordering;

use crate::vm::intrinsics::divide_wide;

/// Does `$work` with a slice whose length is a constant if it is short, so that the loops over it are unrolled.
macro_rules! unrolled_over {
    ($limbs:ident, $work:expr) => {
        match $limbs.len() {
            1 => $work,
            2 => $work,
            4 => $work,
            _ => $work,
        }
    };
}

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
pub fn multiply(product: &mut [u64], long: &[u64], short: &[u64]) {
    unrolled_over!(long, multiply_by_rows(product, long, short));
}

#[inline(always)]
fn multiply_by_rows(product: &mut [u64], long: &[u64], short: &[u64]) {
    let mut carry = 0;
    for (product, &limb) in product.iter_mut().zip(long) {
        (*product, carry) = limb.carrying_mul(short[0], carry);
    }
    product[long.len()] = carry;
    for (row, &factor) in short.iter().enumerate().skip(1) {
        product[row + long.len()] = with_multiple(&mut product[row..], long, factor, u64::carrying_add);
    }
}

/// Adds `factor` times `limbs` to the start of `total`, or subtracts it, as `step` does for one limb. Yields what is
/// carried or borrowed beyond that.
#[inline(always)]
fn with_multiple(
    total: &mut [u64],
    limbs: &[u64],
    factor: u64,
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> u64 {
    /// In a block, each carry stays in the processor's flag.
    #[inline(always)]
    fn block<const SIZE: usize>(
        total: &mut [u64; SIZE],
        limbs: &[u64; SIZE],
        factor: u64,
        mut high: u64,
        step: impl Fn(u64, u64, bool) -> (u64, bool),
    ) -> u64 {
        let products = limbs.map(|limb| limb.carrying_mul(factor, 0));
        let mut multiple = [0; SIZE];
        let mut carry = false;
        for (limb, (low, next_high)) in multiple.iter_mut().zip(products) {
            (*limb, carry) = low.carrying_add(high, carry);
            high = next_high;
        }
        high += u64::from(std::mem::take(&mut carry));
        for (total, limb) in total.iter_mut().zip(multiple) {
            (*total, carry) = step(*total, limb, carry);
        }
        high + u64::from(carry)
    }
    let (totals, last_totals) = total[..limbs.len()].as_chunks_mut::<4>();
    let (limbs, last_limbs) = limbs.as_chunks::<4>();
    let mut high = 0;
    for (total, limbs) in totals.iter_mut().zip(limbs) {
        high = block(total, limbs, factor, high, &step);
    }
    for (total, limb) in last_totals.iter_mut().zip(last_limbs) {
        high = block(std::array::from_mut(total), std::array::from_ref(limb), factor, high, &step);
    }
    high
}

/// Long division, as in Knuth's Algorithm D. `rest` starts as the dividend followed by a zero limb, and ends
/// as the remainder. `quotient` has as many limbs as `rest` has more than `divisor`.
pub fn divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    let &[divisor] = divisor else {
        return unrolled_over!(divisor, divide_by_digits(quotient, rest, divisor));
    };
    let mut left = 0;
    for (digit, limb) in quotient.iter_mut().zip(rest.iter_mut()).rev() {
        (*digit, left) =
            divide_wide(left, std::mem::take(limb), divisor).expect("a remainder is less than its divisor");
    }
    rest[0] = left;
}

#[inline(always)]
fn divide_by_digits(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    let length = divisor.len();
    // A digit is estimated from the leading limbs, shifted until the divisor's top bit is set.
    let shift = divisor[length - 1].leading_zeros();
    let shifted = |high: u64, low: u64| (wide(high, low) << (shift % u64::BITS) >> u64::BITS) as u64;
    let below =
        |limbs: &[u64], top: usize, depth: usize| top.checked_sub(depth).map_or(0, |index| limbs[index]);
    let [first, second, third] = [0, 1, 2].map(|depth| below(divisor, length - 1, depth));
    let leading = Leading::new(shifted(first, second), shifted(second, third));
    for (position, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[position..=position + length];
        let [first, second, third, fourth] = [0, 1, 2, 3].map(|depth| below(window, length, depth));
        *digit =
            leading.estimate(wide(shifted(first, second), shifted(second, third)), shifted(third, fourth));
        if *digit == 0 {
            continue;
        }
        let borrowed = with_multiple(window, divisor, *digit, u64::borrowing_sub);
        window[length] = 0;
        if borrowed > first {
            std::hint::cold_path();
            *digit -= 1;
            with_multiple(window, divisor, 1, u64::carrying_add);
        }
    }
}

#[inline(always)]
fn wide(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// The two leading limbs of a divisor whose top bit is set, and their reciprocal. With that, dividing by them takes
/// only multiplications (Möller and Granlund, 2011).
struct Leading {
    limbs: u128,
    /// 2¹⁹² − 1 over the limbs, without its top bit.
    reciprocal: u64,
}

impl Leading {
    #[inline(always)]
    fn new(high: u64, low: u64) -> Self {
        // The high limb alone gives a reciprocal that may be a little too large.
        let (mut reciprocal, left) = divide_wide(!high, u64::MAX, high).expect("the top bit is set");
        // By how much its product with both limbs exceeds 2¹⁹²: the lowest limb of that, and all above it.
        let (mut lowest, carried) = low.carrying_mul(reciprocal, 0);
        let mut excess = i128::from(carried) + i128::from(low) - i128::from(left) - 1;
        while excess >= 0 {
            let borrow;
            (lowest, borrow) = lowest.overflowing_sub(low);
            excess -= i128::from(high) + i128::from(borrow);
            reciprocal -= 1;
        }
        Self { limbs: wide(high, low), reciprocal }
    }

    /// The next digit of a quotient, or rarely one more than that, from three leading limbs of what is left.
    #[inline(always)]
    fn estimate(&self, top: u128, third: u64) -> u64 {
        if top < self.limbs >> u64::BITS {
            return 0;
        }
        if top >= self.limbs {
            std::hint::cold_path();
            return u64::MAX;
        }
        let guess = (u128::from(self.reciprocal) * (top >> u64::BITS)).wrapping_add(top);
        let (fraction, digit) = (guess as u64, (guess >> u64::BITS) as u64);
        // The low two limbs of what one more than that digit would leave say how to correct it.
        let product = self.limbs.wrapping_mul(digit.into()).wrapping_add(self.limbs);
        let rest = wide(top as u64, third).wrapping_sub(product);
        let is_negative = (rest >> u64::BITS) as u64 >= fraction;
        let digit = digit.wrapping_add((!is_negative).into());
        if rest.wrapping_add(std::hint::select_unpredictable(is_negative, self.limbs, 0)) >= self.limbs {
            // Kept as a branch, the next digit need not wait for this test.
            std::hint::cold_path();
            return std::hint::black_box(digit + 1);
        }
        digit
    }
}
