//! A heap without a machine, for tests of what is built on it.

use super::{Generation, Heap};
use crate::model::Numbers;

/// One that poisons what it frees. A test uses one heap at a time.
pub fn heap(numbers: Numbers) -> Heap {
    // SAFETY: no test gives one heap's values to another.
    unsafe { Heap::new(numbers, 4 << 20, true) }
}

/// A minor collection, unless a major one is due.
pub fn collect(heap: &mut Heap) {
    collect_generation(heap, Generation::Young);
}

pub fn collect_generation(heap: &mut Heap, generation: Generation) {
    // SAFETY: there is no stack.
    unsafe { heap.collect(generation, 0, 0, |_, _| {}) }
}
