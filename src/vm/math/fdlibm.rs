//! The functions whose last digit differs between V8 and the `libm` crate, computed as V8 does.
//!
//! The order of each sum decides that digit, so none may be rearranged. Arguments so large or so small
//! that both agree are left to `libm`.
//!
//! The algorithms and coefficients are fdlibm's: Copyright (C) 1993 by Sun Microsystems, Inc. All rights
//! reserved. Developed at SunSoft, a Sun Microsystems, Inc. business. Permission to use, copy, modify, and
//! distribute this software is freely granted, provided that this notice is preserved.

use std::f64::consts::{E, FRAC_2_PI, LN_2, LOG10_E};

use libm::expm1;

/// 2^28. Beside it 1 is lost in a square, as is its inverse beside 1.
const HUGE: f64 = 268_435_456.0;

const LN_2_PARTS: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
/// The series of (log(1 + s) - log(1 - s) - 2s) / s³, in powers of s².
const LOG_TERMS: [f64; 7] = [
    0.6666666666666735,
    0.3999999999940942,
    0.2857142874366239,
    0.22222198432149784,
    0.1818357216161805,
    0.15313837699209373,
    0.14798198605116586,
];

pub fn exp(x: f64) -> f64 {
    if x == 1.0 { E } else { libm::exp(x) }
}

pub fn log(x: f64) -> f64 {
    if !x.is_normal() || x < 0.0 {
        return libm::log(x);
    }
    // x = 2^k (1 + f), where 1 + f is within a factor of √2 of 1.
    let fraction = high_word(x) & 0xF_FFFF;
    let k = libm::ilogb(x) + i32::from(fraction >= 0x6_A09C);
    let f = libm::scalbn(x, -k) - 1.0;
    let [high, low] = LN_2_PARTS.map(|part| f64::from(k) * part);
    if (fraction + 2) & 0xF_FFFF < 3 {
        return high - ((f * f * (0.5 - f * (1.0 / 3.0)) - low) - f);
    }
    let s = f / (2.0 + f);
    let (z, half_square) = (s * s, 0.5 * f * f);
    let [t1, t2, t3, t4, t5, t6, t7] = LOG_TERMS;
    let r = z * polynomial(z * z, &[t1, t3, t5, t7]) + z * z * polynomial(z * z, &[t2, t4, t6]);
    if (0x6_147A..=0x6_B851).contains(&fraction) {
        high - ((half_square - (s * (half_square + r) + low)) - f)
    } else {
        high - ((s * (f - r) - low) - f)
    }
}

pub fn log1p(x: f64) -> f64 {
    if !x.is_finite() || x <= -1.0 || x.abs() < 0.5 / HUGE {
        return libm::log1p(x);
    }
    // 1 + x = 2^k (1 + f) as in `log`, and `lost` makes up for the rounding of that sum.
    let is_reduced = high_word(x) < if x > 0.0 { 0x3FDA_827A } else { 0x3FD2_BEC5 };
    let (k, f, lost) = if is_reduced {
        (0, x, 0.0)
    } else {
        let sum = 1.0 + x;
        let k = libm::ilogb(sum) + i32::from(high_word(sum) & 0xF_FFFF >= 0x6_A09E);
        let lost = if sum >= 2.0 { 1.0 - (sum - x) } else { x - (sum - 1.0) };
        (k, libm::scalbn(sum, -k) - 1.0, lost / sum)
    };
    let [high, low] = LN_2_PARTS.map(|part| f64::from(k) * part);
    let (s, half_square) = (f / (2.0 + f), 0.5 * f * f);
    let r = s * s * polynomial(s * s, &LOG_TERMS);
    high - ((half_square - (s * (half_square + r) + (low + lost))) - f)
}

pub fn log10(x: f64) -> f64 {
    const LOG10_2_PARTS: [f64; 2] = [0.30102999566361177, 3.694239077158931e-13];
    if !x.is_normal() || x < 0.0 {
        return libm::log10(x);
    }
    let k = libm::ilogb(x) + i32::from(x < 1.0);
    let [high, low] = LOG10_2_PARTS.map(|part| f64::from(k) * part);
    (low + LOG10_E * log(libm::scalbn(x, -k))) + high
}

pub fn cbrt(x: f64) -> f64 {
    const NEAR: [f64; 3] = [1.87595182427177, -1.8849797954337717, 1.6214297201053545];
    const FAR: [f64; 2] = [-0.758397934778766, 0.14599619288661245];
    if !x.is_normal() {
        return libm::cbrt(x);
    }
    // A third of the exponent gives 5 bits, a polynomial 23, and a step of Newton's method the rest.
    let t = from_high_word(high_word(x) / 3 + 715_094_163).copysign(x);
    let r = (t * t) * (t / x);
    let t = t * (polynomial(r, &NEAR) + r * r * r * polynomial(r, &FAR));
    let t = f64::from_bits((t.to_bits() + 0x8000_0000) & !0x3FFF_FFFF);
    let r = x / (t * t);
    t + t * ((r - t) / (t + t + r))
}

pub fn sin(x: f64) -> f64 {
    match reduce(x) {
        Some((0, ..)) if x == 0.0 => x,
        Some((quarters, head, tail)) => sine_after(quarters, head, tail),
        None => libm::sin(x),
    }
}

pub fn cos(x: f64) -> f64 {
    reduce(x).map_or_else(|| libm::cos(x), |(quarters, head, tail)| sine_after(quarters + 1, head, tail))
}

/// An angle as whole quarter turns and a remainder in two parts, unless it is too large for this method.
fn reduce(x: f64) -> Option<(i32, f64, f64)> {
    /// π/2 in pieces of 33 bits, each with all that comes after it.
    const PIECES: [(f64, f64); 3] = [
        (1.5707963267341256, 6.077100506506192e-11),
        (6.077100506303966e-11, 2.0222662487959506e-21),
        (2.0222662487111665e-21, 8.4784276603689e-32),
    ];
    match high_word(x) {
        ..=0x3FE9_21FB => return Some((0, x, 0.0)),
        0x4139_21FC.. => return None,
        _ => {}
    }
    let n = (x * FRAC_2_PI + 0.5_f64.copysign(x)).trunc();
    let (mut r, mut w) = (x - n * PIECES[0].0, n * PIECES[0].1);
    for ((piece, rest), spare_bits) in PIECES[1..].iter().zip([16, 49]) {
        if libm::ilogb(x).saturating_sub(libm::ilogb(r - w)) <= spare_bits {
            break;
        }
        let next = r - n * piece;
        (r, w) = (next, n * rest - ((r - next) - n * piece));
    }
    Some((n as i32, r - w, (r - (r - w)) - w))
}

/// The sine of `quarters` quarter turns and `x + tail`, which is at most an eighth of a turn.
fn sine_after(quarters: i32, x: f64, tail: f64) -> f64 {
    let magnitude = if quarters & 1 == 0 { small_sine(x, tail) } else { small_cosine(x, tail) };
    if quarters & 2 == 0 { magnitude } else { -magnitude }
}

fn small_sine(x: f64, tail: f64) -> f64 {
    const FIRST: f64 = -0.16666666666666632;
    const REST: [f64; 5] = [
        0.00833333333332249,
        -0.0001984126982985795,
        2.7557313707070068e-6,
        -2.5050760253406863e-8,
        1.58969099521155e-10,
    ];
    let z = x * x;
    let (cube, r) = (z * x, polynomial(z, &REST));
    if tail == 0.0 {
        x + cube * (FIRST + z * r)
    } else {
        x - ((z * (0.5 * tail - cube * r) - tail) - cube * FIRST)
    }
}

fn small_cosine(x: f64, tail: f64) -> f64 {
    const TERMS: [f64; 6] = [
        0.0416666666666666,
        -0.001388888888887411,
        2.480158728947673e-5,
        -2.7557314351390663e-7,
        2.087572321298175e-9,
        -1.1359647557788195e-11,
    ];
    // About x / 4, taken from both 1 and x² / 2 so that their difference is exact.
    let offset = match high_word(x) {
        ..0x3FD3_3333 => 0.0,
        0x3FE9_0001.. => 0.28125,
        high => from_high_word(high - 0x20_0000),
    };
    let z = x * x;
    (1.0 - offset) - ((0.5 * z - offset) - (z * (z * polynomial(z, &TERMS)) - x * tail))
}

pub fn sinh(x: f64) -> f64 {
    let (size, half) = (x.abs(), 0.5_f64.copysign(x));
    let t = expm1(size);
    match size {
        _ if size < 1.0 / HUGE => x,
        ..1.0 => half * (2.0 * t - t * t / (t + 1.0)),
        ..22.0 => half * (t + t / (t + 1.0)),
        _ => half_exp(size).copysign(x),
    }
}

pub fn cosh(x: f64) -> f64 {
    let size = x.abs();
    if high_word(x) < 0x3FD6_2E43 {
        let t = expm1(size);
        1.0 + (t * t) / (2.0 * (1.0 + t))
    } else if size < 22.0 {
        0.5 * exp(size) + 0.5 / exp(size)
    } else {
        half_exp(size)
    }
}

/// e^x / 2, also where e^x itself overflows.
fn half_exp(x: f64) -> f64 {
    if high_word(x) < 0x4086_2E42 { 0.5 * exp(x) } else { 0.5 * exp(0.5 * x) * exp(0.5 * x) }
}

pub fn tanh(x: f64) -> f64 {
    let magnitude = match x.abs() {
        size if size < 1.0 / HUGE => size,
        size @ ..1.0 => -expm1(-2.0 * size) / (expm1(-2.0 * size) + 2.0),
        size => 1.0 - 2.0 / (expm1(2.0 * size) + 2.0),
    };
    magnitude.copysign(x)
}

pub fn asinh(x: f64) -> f64 {
    let magnitude = match x.abs() {
        size if size < 1.0 / HUGE => size,
        size @ ..=2.0 => log1p(size + x * x / (1.0 + (1.0 + x * x).sqrt())),
        size @ ..=HUGE => log(2.0 * size + 1.0 / ((x * x + 1.0).sqrt() + size)),
        size => log(size) + LN_2,
    };
    magnitude.copysign(x)
}

pub fn acosh(x: f64) -> f64 {
    let t = x - 1.0;
    match x {
        ..1.0 => f64::NAN,
        1.0..=2.0 => log1p(t + (2.0 * t + t * t).sqrt()),
        _ if x < HUGE => log(2.0 * x - 1.0 / (x + (x * x - 1.0).sqrt())),
        _ => log(x) + LN_2,
    }
}

pub fn atanh(x: f64) -> f64 {
    let magnitude = match x.abs() {
        size if size < 1.0 / HUGE => size,
        size @ ..0.5 => 0.5 * log1p(2.0 * size + 2.0 * size * size / (1.0 - size)),
        size => 0.5 * log1p(2.0 * size / (1.0 - size)),
    };
    magnitude.copysign(x)
}

/// By Horner's rule; the constant term comes first.
fn polynomial(x: f64, coefficients: &[f64]) -> f64 {
    coefficients.iter().rev().copied().reduce(|sum, coefficient| coefficient + x * sum).unwrap_or(0.0)
}

/// The upper 32 bits without the sign, on which fdlibm draws its boundaries.
fn high_word(x: f64) -> u32 {
    (x.abs().to_bits() >> 32) as u32
}

fn from_high_word(high: u32) -> f64 {
    f64::from_bits(u64::from(high) << 32)
}
