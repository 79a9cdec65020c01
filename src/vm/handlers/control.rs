//! What jumps and calls compute. The rest of their work is in `dispatch`.

use super::SMALL_BYTES;
use super::data::is_kind;
use super::floats::apply_variadic;
use crate::model::Builtin;
use crate::vm::math;
use crate::vm::memory::{Mutator, Value};
use crate::vm::word::{Encoding, Immediate, PAYLOAD_SHIFT, WORD_BYTES};

/// What has become of a call that is not simply one of a closure with an argument for each parameter.
pub enum Called<'h> {
    /// It was of a builtin, with this result.
    Returned(Value<'h>),
    /// The closure accepts the arguments. If it is variadic, `rest` is for its last parameter.
    Closure { callee: Value<'h>, rest: Value<'h> },
}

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

/// The second attempt at a call: a variadic function, or a quick builtin as in `map(head, xs)`.
#[inline(always)]
pub fn other_callee<'h>(heap: Mutator<'h>, callee: Value<'h>, arguments: &[Value<'h>]) -> Option<Called<'h>> {
    call(heap, callee, arguments.len(), |index| arguments.get(index).copied().unwrap_or(heap.unit()))
}

#[inline(always)]
pub fn spread<'h>(heap: Mutator<'h>, callee: Value<'h>, array: Value<'h>) -> Option<(Called<'h>, Value<'h>)> {
    let element = |index| heap.element(array, index).unwrap_or(heap.unit());
    let called = match call(heap, callee, heap.array_length(array)?, element) {
        Some(called) => called,
        None => Called::Returned(variadic_builtin(heap, callee, array)?),
    };
    Some((called, array))
}

#[inline(always)]
fn call<'h>(
    heap: Mutator<'h>,
    callee: Value<'h>,
    count: usize,
    argument: impl Fn(usize) -> Value<'h>,
) -> Option<Called<'h>> {
    let Some(closure) = heap.closure(callee) else {
        return match count {
            1 => unary_builtin(heap, callee, argument(0)).map(Called::Returned),
            2 => binary_builtin(heap, callee, argument(0), argument(1)).map(Called::Returned),
            _ => None,
        };
    };
    let required = closure.required() as usize;
    let rest = match count.checked_sub(required)? {
        _ if count > SMALL_BYTES / WORD_BYTES => return None,
        extra if closure.is_variadic => heap.new_array(extra, |index| argument(required + index))?,
        0 => heap.unit(),
        _ => return None,
    };
    Some(Called::Closure { callee, rest })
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
fn variadic_builtin<'h>(heap: Mutator<'h>, callee: Value<'h>, array: Value<'h>) -> Option<Value<'h>> {
    let element = |index| heap.element(array, index).unwrap_or(heap.unit());
    Some(heap.float(apply_variadic(float_builtin(heap, callee)?, heap.array_length(array)?, element)?))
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
