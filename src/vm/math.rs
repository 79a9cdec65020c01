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
        Builtin::Pow => |a, b| if a.abs() == 1.0 && !b.is_finite() { f64::NAN } else { pxfm::f_pow(a, b) },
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
