//! The arguments of a call on the slow path, which may be far too many to copy.

use crate::vm::memory::{Mutator, Root, Value};

#[derive(Clone, Copy)]
pub enum Arguments {
    /// The roots from this one on.
    Roots { first: usize, count: usize },
    /// The elements of an array.
    Spread { array: Root, count: usize },
}

impl Arguments {
    pub fn count(self) -> usize {
        match self {
            Self::Roots { count, .. } | Self::Spread { count, .. } => count,
        }
    }

    pub fn get<'h>(self, heap: Mutator<'h>, index: usize) -> Value<'h> {
        match self {
            Self::Roots { first, .. } => heap.get(Root::nth(first + index)),
            Self::Spread { array, .. } => {
                heap.element(heap.get(array), index).expect("an array never shrinks")
            }
        }
    }
}
