//! The few things that safe Rust cannot ask of the processor.

/// Drops a number's fraction. Unlike `as`, it spends no time on one that is out of range or a NaN: that
/// gives some integer that does not convert back to it, or one of the two extremes.
#[inline(always)]
pub fn truncate(number: f64) -> i64 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has these instructions.
    unsafe {
        std::arch::x86_64::_mm_cvttsd_si64(std::arch::x86_64::_mm_set_sd(number))
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    {
        number as i64
    }
}

/// A number as an integer, if it is whole. A NaN may give `i64::MIN`, which saves a test where a range is checked
/// anyway.
#[inline(always)]
pub fn whole(number: f64) -> Option<i64> {
    let whole = truncate(number);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has these instructions. Converting into the number's own register keeps the result from
    // waiting for whatever another register last held.
    let differs = unsafe {
        use std::arch::x86_64::{_mm_cvtsd_f64, _mm_cvtsi64_sd, _mm_set_sd};
        let back = _mm_cvtsd_f64(_mm_cvtsi64_sd(_mm_set_sd(number), whole));
        (back < number) | (back > number)
    };
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    let differs = whole as f64 != number;
    if differs { None } else { Some(whole) }
}

/// Divides two limbs by one, if the quotient fits in one. Dividing a `u128` would call a general routine.
#[inline(always)]
pub fn divide_wide(mut high: u64, mut low: u64, divisor: u64) -> Option<(u64, u64)> {
    if high >= divisor {
        return None;
    }
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the quotient fits, so the instruction does not trap.
    unsafe {
        std::arch::asm!("div {}", in(reg) divisor, inout("rdx") high, inout("rax") low, options(pure, nomem, nostack));
    }
    #[cfg(not(all(target_arch = "x86_64", not(miri))))]
    {
        let quotient = ((u128::from(high) << u64::BITS | u128::from(low)) / u128::from(divisor)) as u64;
        (low, high) = (quotient, low.wrapping_sub(quotient.wrapping_mul(divisor)));
    }
    Some((low, high))
}

/// Proof that the processor rounds a double in one instruction. Baseline x86-64 does not promise that, so
/// there `f64::floor` is a library call.
#[derive(Clone, Copy)]
pub struct Rounding(());

impl Rounding {
    pub fn if_available() -> Option<Self> {
        #[cfg(all(target_arch = "x86_64", not(miri)))]
        if !is_x86_feature_detected!("sse4.1") {
            return None;
        }
        Some(Self(()))
    }

    #[inline(always)]
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    pub fn floor(self, mut number: f64) -> f64 {
        // SAFETY: `self` proves that the instruction exists. Mode 9 rounds down, and raises nothing.
        unsafe {
            std::arch::asm!("roundsd {0}, {0}, 9", inout(xmm_reg) number, options(pure, nomem, nostack, preserves_flags));
        }
        number
    }

    #[inline(always)]
    #[cfg(not(all(target_arch = "x86_64", not(miri))))]
    pub fn floor(self, number: f64) -> f64 {
        number.floor()
    }
}

/// Keeps the compiler from turning a branch into arithmetic, after which the next dispatch would wait for
/// the operands instead of being predicted. Branches with different marks also stay apart.
#[inline(always)]
pub fn keep_branch<const MARK: u32>() {
    #[cfg(threaded)]
    // SAFETY: it is no instruction at all.
    unsafe {
        std::arch::asm!("/* {} */", const MARK, options(nomem, nostack, preserves_flags));
    }
}

/// The same address, though the compiler does not know it.
#[inline(always)]
pub fn opaque(address: usize) -> usize {
    #[cfg(threaded)]
    let mut address = address;
    #[cfg(threaded)]
    // SAFETY: it is no instruction at all.
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) address, options(nomem, nostack, preserves_flags));
    }
    address
}

/// The same constant, though the compiler does not know it, and so does not derive others from it.
#[inline(always)]
pub fn opaque_constant(bits: u64) -> u64 {
    #[cfg(threaded)]
    let mut bits = bits;
    #[cfg(threaded)]
    // SAFETY: it is no instruction at all.
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) bits, options(pure, nomem, nostack, preserves_flags));
    }
    bits
}

/// The same number, though the compiler does not know it.
#[inline(always)]
pub fn opaque_float(number: f64) -> f64 {
    #[cfg(threaded)]
    let mut number = number;
    #[cfg(threaded)]
    // SAFETY: it is no instruction at all.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("/* {} */", inout(xmm_reg) number, options(nomem, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("/* {:d} */", inout(vreg) number, options(nomem, nostack, preserves_flags));
    }
    number
}
