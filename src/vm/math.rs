//! JavaScript's `Math` and its conversions from text.
//!
//! The transcendental functions come from `pxfm`. They are correctly rounded, so unlike the system's they
//! give the same digits on every platform.

use crate::model::Builtin;
use crate::model::notation::float_of_digits;

pub type UnaryFunction = fn(f64) -> f64;
pub type BinaryFunction = fn(f64, f64) -> f64;

pub fn unary(builtin: Builtin) -> Option<UnaryFunction> {
    Some(match builtin {
        Builtin::Abs => f64::abs,
        Builtin::Acos => pxfm::f_acos,
        Builtin::Acosh => pxfm::f_acosh,
        Builtin::Asin => pxfm::f_asin,
        Builtin::Asinh => pxfm::f_asinh,
        Builtin::Atan => pxfm::f_atan,
        Builtin::Atanh => pxfm::f_atanh,
        Builtin::Cbrt => pxfm::f_cbrt,
        Builtin::Ceil => f64::ceil,
        Builtin::Clz32 => |x| to_uint32(x).leading_zeros().into(),
        Builtin::Cos => pxfm::f_cos,
        Builtin::Cosh => pxfm::f_cosh,
        Builtin::Exp => pxfm::f_exp,
        Builtin::Expm1 => pxfm::f_expm1,
        Builtin::Floor => f64::floor,
        Builtin::Fround => |x| (x as f32).into(),
        Builtin::Log => pxfm::f_log,
        Builtin::Log1p => pxfm::f_log1p,
        Builtin::Log2 => pxfm::f_log2,
        Builtin::Log10 => pxfm::f_log10,
        // Halves go up. Adding a half first would round twice.
        Builtin::Round => |x| {
            let below = x.floor();
            if x - below >= 0.5 { (below + 1.0).copysign(x) } else { below }
        },
        Builtin::Sign => |x| if x == 0.0 { x } else { x.signum() },
        Builtin::Sin => pxfm::f_sin,
        Builtin::Sinh => pxfm::f_sinh,
        Builtin::Sqrt => f64::sqrt,
        Builtin::Tan => pxfm::f_tan,
        Builtin::Tanh => pxfm::f_tanh,
        Builtin::Trunc => f64::trunc,
        _ => return None,
    })
}

pub fn binary(builtin: Builtin) -> Option<BinaryFunction> {
    Some(match builtin {
        Builtin::Atan2 => pxfm::f_atan2,
        Builtin::Imul => |a, b| (to_uint32(a).wrapping_mul(to_uint32(b)) as i32).into(),
        Builtin::Pow => pow,
        Builtin::Hypot => |a, b| hypot(&[a, b]),
        Builtin::Max => max,
        Builtin::Min => min,
        _ => return None,
    })
}

/// The functions that take any number of arguments.
pub fn variadic(builtin: Builtin, numbers: &[f64]) -> Option<f64> {
    match builtin {
        Builtin::Max => Some(numbers.iter().copied().fold(f64::NEG_INFINITY, max)),
        Builtin::Min => Some(numbers.iter().copied().fold(f64::INFINITY, min)),
        Builtin::Hypot => Some(hypot(numbers)),
        _ => None,
    }
}

fn pow(base: f64, exponent: f64) -> f64 {
    /// Beyond this, multiplying takes longer than the general method.
    const MOST_FACTORS: u32 = 8;
    let factors = exponent as u32;
    if f64::from(factors) == exponent
        && (1..=MOST_FACTORS).contains(&factors)
        && let Some(power) = product_of_copies(base, factors)
    {
        return power;
    }
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { pxfm::f_pow(base, exponent) }
}

/// A power, correctly rounded, by multiplying with 64 bits in place of a double's 53. It is `None` if those
/// are too few to tell which way to round, or if a number is not normal.
fn product_of_copies(base: f64, factors: u32) -> Option<f64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const SPARE_BITS: u32 = u64::BITS - f64::MANTISSA_DIGITS;
    const HALF: u64 = 1 << (SPARE_BITS - 1);
    const BIAS: i64 = f64::MAX_EXP as i64 - 1;
    if factors == 2 {
        return Some(base * base);
    }
    let bits = base.abs().to_bits();
    let factor = bits << SPARE_BITS | 1 << (u64::BITS - 1);
    let mut significand = factor;
    let mut scale = ((bits >> FRACTION_BITS) as i64 - BIAS) * i64::from(factors);
    for _ in 1..factors {
        let product = u128::from(significand) * u128::from(factor);
        let carry = (product >> (u128::BITS - 1)) as u32;
        significand = (product >> (u64::BITS - 1 + carry)) as u64;
        scale += i64::from(carry);
    }
    // Each product was cut short, which has lost less than two units in the last place.
    let spare = significand % (2 * HALF);
    let is_doubtful = (HALF - 2 * u64::from(factors)..=HALF).contains(&spare);
    if is_doubtful || !base.is_normal() || !(1 - BIAS..BIAS).contains(&scale) {
        return None;
    }
    // The significand's leading one adds to the exponent's field.
    let rounded = (significand >> SPARE_BITS) + u64::from(spare > HALF);
    let magnitude = f64::from_bits((((scale + BIAS - 1) as u64) << FRACTION_BITS) + rounded);
    Some(if factors % 2 == 1 { magnitude.copysign(base) } else { magnitude })
}

/// Unlike Rust's, these two yield a NaN if given one, and put -0 below 0.
fn max(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::max_by(a, b, f64::total_cmp) }
}

fn min(a: f64, b: f64) -> f64 {
    -max(-a, -b)
}

/// The root of a sum of squares. The sum is kept to twice a double's precision, so that the one rounding
/// at the end is all but certain to be the correct one.
fn hypot(operands: &[f64]) -> f64 {
    let largest = operands.iter().fold(0.0, |largest: f64, operand| largest.max(operand.abs()));
    match *operands {
        _ if largest.is_infinite() => return largest,
        _ if operands.iter().any(|operand| operand.is_nan()) => return f64::NAN,
        _ if largest == 0.0 => return 0.0,
        [a, b] => return pxfm::f_hypot(a, b),
        _ => {}
    }
    // Scaling by a power of two is exact, and keeps the squares from overflowing or vanishing.
    let exponent_bits = f64::INFINITY.to_bits();
    let scale = f64::from_bits(largest.max(f64::MIN_POSITIVE).to_bits() & exponent_bits);
    let (mut sum, mut lost) = (0.0, 0.0);
    for scaled in operands.iter().map(|operand| operand / scale) {
        let square = scaled * scaled;
        let (larger, smaller) = if sum >= square { (sum, square) } else { (square, sum) };
        sum = larger + smaller;
        lost += (smaller - (sum - larger)) + scaled.mul_add(scaled, -square);
    }
    // One step of Newton's method brings in what was lost.
    let root = f64::sqrt(sum);
    (root + (root.mul_add(-root, sum) + lost) / (2.0 * root)) * scale
}

fn to_uint32(x: f64) -> u32 {
    if x.is_finite() { x.trunc().rem_euclid(4_294_967_296.0) as u32 } else { 0 }
}

fn is_blank(c: char) -> bool {
    (c.is_whitespace() && c != '\u{85}') || c == '\u{FEFF}'
}

/// `Number(text)`.
pub fn to_number(text: &str) -> f64 {
    let text = text.trim_matches(is_blank);
    let radix = match text.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ if text.is_empty() => return 0.0,
        // Rust also reads `inf` and `nan`, in any case.
        _ if text.strip_prefix(['+', '-']).unwrap_or(text) != "Infinity" && text.contains(['n', 'N']) => {
            return f64::NAN;
        }
        _ => return text.parse().unwrap_or(f64::NAN),
    };
    float_of_digits(&text[2..], radix)
}

/// `parseInt(text, radix)`.
pub fn parse_int(text: &str, radix: u32) -> f64 {
    let text = text.trim_start_matches(is_blank);
    let mut digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if radix == 16 && matches!(digits.get(..2), Some("0x" | "0X")) {
        digits = &digits[2..];
    }
    let end = digits.find(|c: char| !c.is_digit(radix)).unwrap_or(digits.len());
    let magnitude = float_of_digits(&digits[..end], radix);
    if text.starts_with('-') { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    #[test]
    fn small_whole_powers_are_those_of_the_general_method() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..100_000 {
            let exponent = random.u32(1..=9).into();
            let bases = [f64::from_bits(random.u64(..)), random.f64() * 200.0 - 100.0, random.i32(..).into()];
            for base in bases.into_iter().chain([random.u16(..).into()]).filter(|base| !base.is_nan()) {
                let (ours, general) = (super::pow(base, exponent), pxfm::f_pow(base, exponent));
                assert_eq!(ours.to_bits(), general.to_bits(), "{base} to the power of {exponent}");
            }
        }
    }
}
