//! JavaScript's `Math` and its conversions from text.
//!
//! The transcendental functions follow fdlibm, as V8's do: the system's library often differs in the
//! last digit. They come from the `libm` crate where its descendant of fdlibm still rounds alike.

mod fdlibm;

use crate::model::Builtin;
use crate::model::notation::float_of_digits;

pub type Unary = fn(f64) -> f64;
pub type Binary = fn(f64, f64) -> f64;

pub fn unary(builtin: Builtin) -> Option<Unary> {
    Some(match builtin {
        Builtin::Abs => f64::abs,
        Builtin::Acos => libm::acos,
        Builtin::Acosh => fdlibm::acosh,
        Builtin::Asin => libm::asin,
        Builtin::Asinh => fdlibm::asinh,
        Builtin::Atan => libm::atan,
        Builtin::Atanh => fdlibm::atanh,
        Builtin::Cbrt => fdlibm::cbrt,
        Builtin::Ceil => f64::ceil,
        Builtin::Clz32 => |x| to_uint32(x).leading_zeros().into(),
        Builtin::Cos => fdlibm::cos,
        Builtin::Cosh => fdlibm::cosh,
        Builtin::Exp => fdlibm::exp,
        Builtin::Expm1 => libm::expm1,
        Builtin::Floor => f64::floor,
        Builtin::Fround => |x| (x as f32).into(),
        Builtin::Log => fdlibm::log,
        Builtin::Log1p => fdlibm::log1p,
        Builtin::Log2 => libm::log2,
        Builtin::Log10 => fdlibm::log10,
        // Halves go up. Adding a half first would round twice.
        Builtin::Round => |x| {
            let below = x.floor();
            if x - below >= 0.5 { (below + 1.0).copysign(x) } else { below }
        },
        Builtin::Sign => |x| if x == 0.0 { x } else { x.signum() },
        Builtin::Sin => fdlibm::sin,
        Builtin::Sinh => fdlibm::sinh,
        Builtin::Sqrt => f64::sqrt,
        Builtin::Tan => libm::tan,
        Builtin::Tanh => fdlibm::tanh,
        Builtin::Trunc => f64::trunc,
        _ => return None,
    })
}

pub fn binary(builtin: Builtin) -> Option<Binary> {
    Some(match builtin {
        Builtin::Atan2 => libm::atan2,
        Builtin::Imul => |a, b| (to_uint32(a).wrapping_mul(to_uint32(b)) as i32).into(),
        Builtin::Pow => |a, b| if a.abs() == 1.0 && !b.is_finite() { f64::NAN } else { libm::pow(a, b) },
        Builtin::Max => max,
        Builtin::Min => min,
        _ => return None,
    })
}

/// Unlike Rust's, these two yield a NaN if given one, and put -0 below 0.
pub fn max(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::max_by(a, b, f64::total_cmp) }
}

pub fn min(a: f64, b: f64) -> f64 {
    -max(-a, -b)
}

/// Scaled by the largest operand and summed with Kahan's compensation, which gives V8's last digit.
pub fn hypot(operands: &[f64]) -> f64 {
    let largest = operands.iter().fold(0.0, |largest: f64, operand| largest.max(operand.abs()));
    if largest.is_infinite() || (largest == 0.0 && !operands.iter().any(|operand| operand.is_nan())) {
        return largest;
    }
    let (mut sum, mut lost) = (0.0, 0.0);
    for scaled in operands.iter().map(|operand| operand / largest) {
        let term = scaled * scaled - lost;
        let next = sum + term;
        (lost, sum) = ((next - sum) - term, next);
    }
    sum.sqrt() * largest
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
