//! What jumps and calls compute. The rest of their work is in `dispatch::outcomes`.

use super::data::is_kind;
use crate::model::Builtin;
use crate::vm::math;
use crate::vm::memory::{Mutator, Value};
use crate::vm::word::{Encoding, Immediate, PAYLOAD_SHIFT};

/// The result of a builtin that was called as a value.
pub struct Returned<'h>(pub Value<'h>);

#[inline(always)]
pub fn always(_: Mutator) -> Option<()> {
    Some(())
}

#[inline(always)]
pub fn never(_: Mutator) -> Option<()> {
    None
}

/// Whether a value is the boolean `wanted`, if it is a boolean at all.
#[inline(always)]
pub fn is_boolean<'h>(_: Mutator, value: Value<'h>, wanted: Value<'h>) -> Option<bool> {
    const OPPOSITE: u64 = 1 << PAYLOAD_SHIFT;
    match value.word().0 ^ wanted.word().0 {
        OPPOSITE => Some(false),
        0 => Some(true),
        _ => None,
    }
}

#[inline(always)]
pub fn callee<'h>(_: Mutator, callee: Value<'h>, _arguments: &[Value<'h>]) -> Option<Value<'h>> {
    Some(callee)
}

/// The second attempt at a call: a quick builtin, as in `map(head, xs)` or `integral(math_sin, …)`.
#[inline(always)]
pub fn builtin<'h>(heap: Mutator<'h>, callee: Value<'h>, arguments: &[Value<'h>]) -> Option<Returned<'h>> {
    match *arguments {
        [only] => unary_builtin(heap, callee, only).map(Returned),
        [first, second] => binary_builtin(heap, callee, first, second).map(Returned),
        _ => None,
    }
}

#[inline(always)]
fn float_builtin<'h>(heap: Mutator<'h>, callee: Value<'h>) -> Option<Builtin> {
    match Encoding::FLOATS.as_immediate(callee.word())? {
        Immediate::Builtin(builtin) if heap.encoding().has_floats() => Some(builtin),
        _ => None,
    }
}

#[inline(never)]
fn unary_builtin<'h>(heap: Mutator<'h>, callee: Value<'h>, argument: Value<'h>) -> Option<Value<'h>> {
    match float_builtin(heap, callee)? {
        Builtin::Head => heap.head(argument),
        Builtin::Tail => heap.tail(argument),
        test if test.is_test() => Some(heap.bool(is_kind(heap, argument, test)?)),
        other => Some(heap.float(math::unary(other)?(Encoding::FLOATS.float(argument.word())?))),
    }
}

#[inline(never)]
fn binary_builtin<'h>(
    heap: Mutator<'h>,
    callee: Value<'h>,
    first: Value<'h>,
    second: Value<'h>,
) -> Option<Value<'h>> {
    let number = |value: Value| Encoding::FLOATS.float(value.word());
    match float_builtin(heap, callee)? {
        Builtin::Pair => heap.new_pair(first, second),
        other => Some(heap.float(math::binary(other)?(number(first)?, number(second)?))),
    }
}
