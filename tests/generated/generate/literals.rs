//! Constants, with a liking for those at which the representation or the chosen instruction changes.

use num_bigint::BigInt;
use tvm::Language;

use super::Generator;
use crate::tree::Expr;

const TEXTS: [&str; 9] =
    ["", "a", "b", "ab", "line\n", "say \"hi\\", "é", "€5", "longer than a word or two "];

const ODD_FLOATS: [f64; 18] = [
    0.0,
    0.0,
    0.0,
    0.1,
    0.5,
    2.5,
    1e-7,
    1e21,
    5e-324,
    4_294_967_296.0,
    4_503_599_627_370_495.5,
    9_007_199_254_740_992.0,
    4_611_686_018_427_387_904.0,
    9_223_372_036_854_775_808.0,
    f64::MIN_POSITIVE,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

impl Generator {
    pub(super) fn small(&self, number: i32) -> Expr {
        match self.language {
            Language::Source => Expr::Float(number.into()),
            _ => Expr::Integer(number.into()),
        }
    }

    pub(super) fn number(&mut self) -> Expr {
        if self.chance(self.oddness) {
            return self.odd_number();
        }
        let number = if self.chance(75) { self.rng.i32(-3..10) } else { self.rng.i32(-1000..1000) };
        self.small(number)
    }

    /// Never an integer zero.
    pub(super) fn divisor(&mut self) -> Expr {
        if self.chance(self.oddness) {
            return self.odd_number();
        }
        let divisor = self.pick(&[1, -1, 2, 2, -2, 3, 4, 5, 7, -7, 8, 10, 641, 1024, 1_000_003, i32::MAX]);
        self.small(divisor)
    }

    pub(super) fn text(&mut self) -> Expr {
        Expr::Text(self.pick(&TEXTS))
    }

    /// An integer of one to eight limbs, never zero. Limbs of all zeros or all ones make carries travel far.
    pub(super) fn big_number(&mut self) -> Expr {
        let mut integer = BigInt::from(self.limb().max(1));
        for _ in 0..self.rng.u32(..8) {
            integer = (integer << 64) + self.limb();
        }
        Expr::Integer(integer * self.pick(&[1, 1, -1]))
    }

    fn limb(&mut self) -> u64 {
        if self.chance(50) {
            self.rng.u64(..)
        } else {
            self.pick(&[0, 0, 1, 1 << 63, u64::MAX - 1, u64::MAX, u64::MAX])
        }
    }

    fn odd_number(&mut self) -> Expr {
        let sign = self.pick(&[1, -1]);
        if self.language == Language::Source {
            return Expr::Float(self.pick(&ODD_FLOATS) * f64::from(sign));
        }
        if self.language != Language::Flang && self.chance(25) {
            return self.big_number();
        }
        let bits = self.pick(&[31, 32, 32, 53, 61, 62, 62, 62, 63, 64, 124]);
        let offset = if self.chance(80) { self.rng.i64(-2..3) } else { self.rng.i64(0..1 << 61) };
        let integer = ((1_i128 << bits) + i128::from(offset)) * i128::from(sign);
        Expr::Integer(BigInt::from(match self.language {
            Language::Flang => integer.clamp(-(1 << 62), (1 << 62) - 1),
            _ => integer,
        }))
    }
}
