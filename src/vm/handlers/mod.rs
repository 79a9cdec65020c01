//! What each handler computes, as safe and ordinary functions. `dispatch::table` says where their arguments
//! come from and what becomes of their results.
//!
//! A function does the common case, or yields `None` and changes nothing. So none fails, collects or knows
//! about limits, and none works on more than [`SMALL_BYTES`], since that would take fuel.
//!
//! They are inlined into handlers that must end in a jump. So they keep nothing with a destructor, and pass
//! only values, never references to their locals, to a function that is not inlined.

pub mod arrays;
pub mod bigs;
pub mod control;
pub mod data;
pub mod floats;
pub mod integers;
pub mod output;
pub mod random;
pub mod strings;

use std::cmp::Ordering;

use crate::model::Compare;

/// An operation that touches no more than this is free of fuel.
pub const SMALL_BYTES: usize = 1 << 10;

/// A comparison as a table, with one bit each for less, equal and greater.
#[derive(Clone, Copy)]
pub struct Comparison(u32);

impl Comparison {
    pub fn new(operator: Compare) -> Self {
        let bit = |order| u32::from(operator.holds(Some(order)));
        Self(bit(Ordering::Less) | bit(Ordering::Equal) << 1 | bit(Ordering::Greater) << 2)
    }

    #[inline(always)]
    fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        self.0 >> (u32::from(left >= right) + u32::from(left > right)) & 1 == 1
    }
}

/// Which values an equality accepts.
#[derive(Clone, Copy, PartialEq)]
pub enum Equality {
    /// Two numbers or two strings.
    Strict,
    /// Any two.
    Identity,
}

/// Whether the operands of a sum were exchanged, which matters if they turn out to be strings.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    AsWritten,
    Exchanged,
}
