//! Arithmetic on integers of which at least one is big.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};

use super::fault::{DIVISION_BY_ZERO, Fault};
use crate::model::{Arith, MAX_INTEGER_BITS};
use crate::vm::memory::View;

/// The result, and the work that it took.
pub fn apply(operator: Arith, left: View, right: View) -> Result<(BigInt, usize), Fault> {
    let words = |view| if let View::Big(big) = view { big.bits() as usize / 64 + 1 } else { 1 };
    let (a, b) = (words(left), words(right));
    // A product is checked beforehand, since nothing can interrupt it.
    if operator == Arith::Mul && (a + b - 2) as u64 * 64 > MAX_INTEGER_BITS + 64 {
        return Err(Fault::IntegerSize);
    }
    let work = match operator {
        Arith::Add | Arith::Sub => a + b,
        Arith::Mul => a.max(b).saturating_mul(a.min(b).min(1024)),
        Arith::Div | Arith::Rem => a.saturating_mul(b.min(a.saturating_sub(b) + 1).min(1024)),
    };
    let result = match (operator, left, right) {
        (Arith::Div | Arith::Rem, _, View::Int(0)) => return Err(DIVISION_BY_ZERO),
        (Arith::Mul, View::Big(big), View::Int(small)) | (Arith::Mul, View::Int(small), View::Big(big)) => {
            big * small
        }
        _ => on_big_integers(operator, &widened(left), &widened(right)),
    };
    Ok((result, work))
}

fn widened(view: View<'_>) -> Cow<'_, BigInt> {
    match view {
        View::Big(big) => Cow::Borrowed(big),
        View::Int(small) => Cow::Owned(BigInt::from(small)),
        _ => unreachable!("the caller has checked the operands"),
    }
}

fn on_big_integers(operator: Arith, left: &BigInt, right: &BigInt) -> BigInt {
    let quotient = || {
        short_quotient(left.magnitude(), right.magnitude())
            .map(|quotient| BigInt::from_biguint(left.sign() * right.sign(), quotient))
    };
    match operator {
        Arith::Add => left + right,
        Arith::Sub => left - right,
        Arith::Mul => left * right,
        Arith::Div => quotient().unwrap_or_else(|| left / right),
        Arith::Rem => quotient().map_or_else(|| left % right, |quotient| left - quotient * right),
    }
}

/// A quotient that is much shorter than its divisor, from the operands' leading digits alone. `num-bigint`
/// would split and shift all the digits, which is most of the time of `pidigits`.
fn short_quotient(dividend: &BigUint, divisor: &BigUint) -> Option<BigUint> {
    const GUARD_BITS: u64 = 64;
    let kept = dividend.bits().saturating_sub(divisor.bits()) + GUARD_BITS;
    let dropped = divisor.bits().checked_sub(kept).filter(|&dropped| dropped > 4 * kept)?;
    // Cutting both short never lowers the quotient, and the guard bits keep it from rising by two.
    let (top, divisor_top) = (dividend >> dropped, divisor >> dropped);
    let estimate = &top / &divisor_top;
    let is_right = &estimate * (divisor_top + 1_u8) <= top || &estimate * divisor <= *dividend;
    Some(if is_right { estimate } else { estimate - 1_u8 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_quotients_are_exact_beside_multiples_of_the_divisor() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut number = |bytes: usize| {
            let fill = [None, Some(0x00), Some(0xFF)][random.usize(..3)];
            let digits: Vec<u8> = (0..bytes)
                .map(|at| fill.filter(|_| at + 1 < bytes).unwrap_or_else(|| random.u8(1..)))
                .collect();
            BigInt::from(BigUint::from_bytes_le(&digits)) * [1_i32, -1][random.usize(..2)]
        };
        for round in 0..3000 {
            let (divisor, factor, rest) =
                (number(200), number(round % 20), number([0, 1, 100, 200][round / 20 % 4]));
            let dividend = &divisor * factor + rest;
            assert!(short_quotient(dividend.magnitude(), divisor.magnitude()).is_some());
            assert_eq!(on_big_integers(Arith::Div, &dividend, &divisor), &dividend / &divisor);
            assert_eq!(on_big_integers(Arith::Rem, &dividend, &divisor), &dividend % &divisor);
        }
    }
}
