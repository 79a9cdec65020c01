//! How values become the types that a handler's function takes, and how its results become values. A
//! conversion that fails leaves the instruction to its next attempt.

use crate::vm::memory::{Mutator, Value};
use crate::vm::word::{Int, PAYLOAD_SHIFT};

pub trait IntoArgument<'h, Argument> {
    fn into_argument(self, heap: Mutator<'h>) -> Option<Argument>;
}

impl<'h, T> IntoArgument<'h, T> for T {
    #[inline(always)]
    fn into_argument(self, _: Mutator<'h>) -> Option<T> {
        Some(self)
    }
}

impl<'h> IntoArgument<'h, Int> for Value<'h> {
    #[inline(always)]
    fn into_argument(self, heap: Mutator<'h>) -> Option<Int> {
        heap.encoding().int(self.word())
    }
}

/// Under the float model, whatever is no number reads as a NaN.
impl<'h> IntoArgument<'h, f64> for Value<'h> {
    #[inline(always)]
    fn into_argument(self, _: Mutator<'h>) -> Option<f64> {
        Some(f64::from_bits(self.word().0))
    }
}

impl<'h> IntoArgument<'h, bool> for Value<'h> {
    #[inline(always)]
    fn into_argument(self, heap: Mutator<'h>) -> Option<bool> {
        const TRUTH: u64 = 1 << PAYLOAD_SHIFT;
        let bits = self.word().0;
        if bits & !TRUTH == heap.bool(false).word().0 { Some(bits & TRUTH != 0) } else { None }
    }
}

impl<'h> IntoArgument<'h, &'h [u8]> for Value<'h> {
    #[inline(always)]
    fn into_argument(self, heap: Mutator<'h>) -> Option<&'h [u8]> {
        heap.text(self)
    }
}

pub trait IntoValue<'h> {
    fn into_value(self, heap: Mutator<'h>) -> Option<Value<'h>>;
}

impl<'h> IntoValue<'h> for Value<'h> {
    #[inline(always)]
    fn into_value(self, _: Mutator<'h>) -> Option<Value<'h>> {
        Some(self)
    }
}

impl<'h> IntoValue<'h> for Int {
    #[inline(always)]
    fn into_value(self, heap: Mutator<'h>) -> Option<Value<'h>> {
        Some(heap.int(self))
    }
}

/// A NaN may mean that an operand was no number.
impl<'h> IntoValue<'h> for f64 {
    #[inline(always)]
    fn into_value(self, heap: Mutator<'h>) -> Option<Value<'h>> {
        if self.is_nan() { None } else { Some(heap.float(self)) }
    }
}

impl<'h> IntoValue<'h> for bool {
    #[inline(always)]
    fn into_value(self, heap: Mutator<'h>) -> Option<Value<'h>> {
        Some(heap.bool(self))
    }
}
