use num_bigint::BigInt;

use super::*;
use crate::model::{Numbers, SMALL_INTEGERS};
use crate::vm::memory::{View, testing};

/// Limbs at the edges of their range make carries run and estimates miss.
fn number(random: &mut fastrand::Rng) -> BigInt {
    let length = [0, 1, 1, 1, 2, 2, 3, 4, 8, 20, LONG + 2, 2 * LONG + 5][random.usize(..12)];
    let edges = [0, 1, u64::MAX, u64::MAX - 1, 1 << 63, (1 << 63) - 1, 1 << 62, (1 << 62) - 1];
    let is_edgy = random.bool();
    let limbs: Vec<u64> = (0..length)
        .map(|_| if is_edgy { edges[random.usize(..edges.len())] } else { random.u64(..) >> random.u8(..64) })
        .collect();
    BigInt::from(to_natural(&limbs)) * if random.bool() { 1 } else { -1 }
}

#[test]
fn every_operator_agrees_with_num_bigint() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut heap = testing::heap(Numbers::Exact);
    for round in 0..if cfg!(miri) { 50 } else { 30_000 } {
        testing::collect(&mut heap);
        let right = number(&mut random);
        let left = match round % 3 {
            0 => number(&mut random),
            _ => &right * number(&mut random) + random.i8(-1..=1),
        };
        let limbs = [&left, &right].map(|number| number.iter_u64_digits().collect::<Vec<_>>());
        let big = |number: &BigInt, limbs| Big {
            sign: if *number < BigInt::ZERO { Sign::Minus } else { Sign::Plus },
            limbs,
        };
        let (a, b) = (big(&left, &limbs[0]), big(&right, &limbs[1]));
        assert_eq!(compare(a, b), left.cmp(&right));

        let quotient = left.checked_div(&right);
        let remainder = quotient.as_ref().map(|_| &left % &right);
        for (operator, expected) in [
            (Arith::Add, Some(&left + &right)),
            (Arith::Sub, Some(&left - &right)),
            (Arith::Mul, Some(&left * &right)),
            (Arith::Div, quotient),
            (Arith::Rem, remainder),
        ] {
            let before = heap.counts().allocated_bytes;
            let found =
                apply(heap.mutator(), operator, a, b).map(|result| match heap.mutator().view(result) {
                    View::Int(small) => BigInt::from(small.get()),
                    View::Big(big) => {
                        let number = BigInt::from(to_natural(big.limbs))
                            * if big.sign == Sign::Minus { -1 } else { 1 };
                        assert!(!i64::try_from(&number).is_ok_and(|small| SMALL_INTEGERS.contains(&small)));
                        assert_ne!(big.limbs.last(), Some(&0));
                        number
                    }
                    other => panic!("{other:?}"),
                });
            assert_eq!(found, expected, "{left} {} {right}", operator.symbol());
            assert!(
                (heap.counts().allocated_bytes - before) as usize <= cost(operator, a, b).words * WORD_BYTES
            );
        }
    }
}
