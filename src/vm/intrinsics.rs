//! Two things that safe Rust cannot ask of the processor.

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
