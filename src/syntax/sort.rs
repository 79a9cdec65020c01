//! One sorting routine for the whole compiler.

/// A stable sort. `sort_by_key` would be compiled afresh for each caller, which adds seconds to a build. This
/// way, all callers share one routine, which sorts the keys.
pub fn sort_by_number<T, N: Into<u64>>(items: &mut [T], key: impl Fn(&T) -> N) {
    items.sort_by_cached_key(|item| key(item).into());
}
