//! What jumps and calls compute. The rest of their work is in `dispatch`.

use super::SMALL_BYTES;
use super::data::is_kind;
use super::floats::apply_variadic;
use crate::model::Builtin;
use crate::vm::math;
use crate::vm::memory::{Closure, Mutator, Value};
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
pub fn callee<'h>(_: Mutator, callee: Value<'h>, _arguments: Option<&[Value<'h>]>) -> Option<Value<'h>> {
    Some(callee)
}

/// The second attempt at a call: a variadic function, or a quick builtin as in `map(head, xs)`.
#[inline(always)]
pub fn other_callee<'h>(
    heap: Mutator<'h>,
    callee: Value<'h>,
    arguments: Option<&[Value<'h>]>,
) -> Option<Called<'h>> {
    let arguments = arguments?;
    let Some(closure) = heap.closure(callee) else {
        return match *arguments {
            [only] => unary_builtin(heap, callee, only).map(Called::Returned),
            [first, second] => binary_builtin(heap, callee, first, second).map(Called::Returned),
            _ => None,
        };
    };
    if !closure.is_variadic || !accepts(closure, arguments.len()) {
        return None;
    }
    Some(Called::Closure { callee, rest: rest_of_slots(heap, closure.required(), arguments)? })
}

#[inline(always)]
pub fn spread<'h>(heap: Mutator<'h>, callee: Value<'h>, array: Value<'h>) -> Option<(Called<'h>, Value<'h>)> {
    let Some(closure) = heap.closure(callee) else {
        return Some((Called::Returned(spread_builtin(heap, callee, array)?), array));
    };
    if !accepts(closure, heap.array_length(array)?) {
        return None;
    }
    let rest =
        if closure.is_variadic { rest_of_array(heap, closure.required(), array)? } else { heap.unit() };
    Some((Called::Closure { callee, rest }, array))
}

/// Whether a closure takes this many arguments, and they are few enough for a handler.
#[inline(always)]
fn accepts(closure: Closure, count: usize) -> bool {
    let required = closure.required() as usize;
    (count == required || (closure.is_variadic && count > required)) && count <= SMALL_BYTES / WORD_BYTES
}

/// The array for a variadic function's last parameter: those of `count` arguments that are not `required`.
#[inline(always)]
pub fn rest<'h>(
    heap: Mutator<'h>,
    required: u32,
    count: usize,
    argument: impl Fn(usize) -> Value<'h>,
) -> Option<Value<'h>> {
    heap.new_array(count.checked_sub(required as usize)?, |index| argument(required as usize + index))
}

#[inline(never)]
fn rest_of_slots<'h>(heap: Mutator<'h>, required: u32, arguments: &[Value<'h>]) -> Option<Value<'h>> {
    rest(heap, required, arguments.len(), |index| arguments[index])
}

#[inline(never)]
fn rest_of_array<'h>(heap: Mutator<'h>, required: u32, array: Value<'h>) -> Option<Value<'h>> {
    rest(heap, required, heap.array_length(array)?, |index| heap.element(array, index).unwrap_or(heap.unit()))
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
fn spread_builtin<'h>(heap: Mutator<'h>, callee: Value<'h>, array: Value<'h>) -> Option<Value<'h>> {
    let element = |index| heap.element(array, index).unwrap_or(heap.unit());
    match heap.array_length(array)? {
        1 => unary_builtin(heap, callee, element(0)),
        2 => binary_builtin(heap, callee, element(0), element(1)),
        count => Some(heap.float(apply_variadic(float_builtin(heap, callee)?, count, element)?)),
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
