//! Jumps, calls, returns and exceptions.

use std::ptr::with_exposed_provenance;

use crate::vm::exec::machine::{Flow, Machine, Packed, keep_branch, object, slow};
use crate::vm::math;
use crate::vm::memory::{Encoding, Handler, Kind, Value, WORD};

#[inline(always)]
pub fn always_slow(_: &mut Machine) -> Flow {
    Flow::Slow
}

#[inline(always)]
pub fn jump(machine: &mut Machine) -> Flow {
    machine.ip = machine.target();
    Flow::Followed
}

#[inline(always)]
pub fn jump_for_fuel(machine: &mut Machine) -> Flow {
    if machine.spend() { jump(machine) } else { slow() }
}

/// `constant` is the boolean that jumps.
#[inline(always)]
pub fn if_boolean(machine: &mut Machine) -> Flow {
    match machine.first().0 ^ machine.constant().0 {
        Value::TRUTH_BIT => Flow::Next,
        0 => machine.jump_if(true),
        _ => slow(),
    }
}

/// `constant` is the address of `second` distances, for the variants from `to` on.
#[inline(always)]
pub fn switch(machine: &mut Machine) -> Flow {
    let value = machine.first();
    // A header and an immediate keep the variant in the same place, and differ in the lowest bit.
    let code = object(Encoding::INTEGERS, value).map_or(value.0 ^ 1, |(_, header)| header.0) as u32;
    let operands = machine.operands();
    let index = (code >> 8).wrapping_sub(operands.to);
    if code as u8 != Kind::Variant as u8 || index >= operands.second {
        return machine.go(machine.target());
    }
    // A search by branches lets the processor guess `ip`. Computed from the header, it would hold up all
    // that follows for three loads in a row; `regex` and `interp` gain 15%.
    macro_rules! search {
        (rest) => {
            take_arm(machine, index)
        };
        ($arm:literal) => {{
            keep_branch::<$arm>();
            take_arm(machine, $arm)
        }};
        ([$low:tt below $pivot:literal else $high:tt]) => {
            if index < $pivot {
                keep_branch::<{ 100 + $pivot }>();
                search!($low)
            } else {
                keep_branch::<{ 200 + $pivot }>();
                search!($high)
            }
        };
    }
    search! {[
        [[[0 below 1 else 1] below 2 else [2 below 3 else 3]] below 4 else [[4 below 5 else 5] below 6 else [6 below 7 else 7]]]
        below 8 else [[[8 below 9 else 9] below 10 else [10 below 11 else 11]] below 12 else rest]
    ]}
}

#[inline(always)]
fn take_arm(machine: &mut Machine, index: u32) -> Flow {
    let table = with_exposed_provenance::<i32>(machine.operands().constant as usize);
    // SAFETY: `switch` has found the index to be within the table, which the image owns.
    machine.go(machine.ip.wrapping_byte_offset(unsafe { table.add(index as usize).read() } as isize))
}

/// The code of a closure whose kind and arity are those in `constant`.
#[inline(always)]
fn code_of(machine: &Machine, callee: Value) -> Option<*const Packed> {
    let (closure, header) = object(machine.encoding(), callee)?;
    // SAFETY: a closure has the address of its code after its header.
    let code = || with_exposed_provenance(unsafe { closure.add(1).read() }.0 as usize);
    (header.0 as u32 == machine.operands().constant as u32).then(code)
}

/// Starts a frame at slot `to`, if there is stack and fuel for it.
#[inline(always)]
fn enter(machine: &mut Machine) -> bool {
    let frame = machine.fp.wrapping_byte_add(machine.operands().to as usize);
    if frame > machine.registers.last_frame || !machine.spend() {
        return false;
    }
    // SAFETY: the word before the new frame is a slot of this one: the callee's or the placeholder's.
    unsafe { frame.sub(1).write(Value(machine.ip.expose_provenance() as u64)) };
    machine.fp = frame;
    true
}

#[inline(always)]
pub fn call_direct(machine: &mut Machine) -> Flow {
    if enter(machine) { jump(machine) } else { slow() }
}

/// `second` is the slot after the arguments, where the callee expects its closure.
#[inline(always)]
pub fn call(machine: &mut Machine) -> Flow {
    let callee = machine.first();
    let Some(code) = code_of(machine, callee) else { return slow() };
    if !enter(machine) {
        return slow();
    }
    machine.set_slot(machine.operands().second as usize, callee);
    machine.ip = code;
    Flow::Scattered
}

#[inline(always)]
pub fn tail_call(machine: &mut Machine) -> Flow {
    let callee = machine.first();
    let Some(code) = code_of(machine, callee) else { return slow() };
    if !machine.spend() {
        return slow();
    }
    machine.set_slot(machine.operands().second as usize, callee);
    machine.ip = code;
    Flow::Scattered
}

/// The result of a call whose callee is a mathematical builtin, and whose one argument is in `slot`.
#[inline(always)]
fn apply_builtin(machine: &mut Machine, slot: usize) -> Option<Value> {
    let builtin =
        Encoding::FLOATS.builtin(machine.first()).filter(|_| machine.encoding() == Encoding::FLOATS)?;
    let function = math::unary(builtin).filter(|_| machine.operands().second as usize == WORD)?;
    let operand = Some(machine.slot(slot).as_float()).filter(|operand| !operand.is_nan())?;
    machine.spend().then(|| Value::float(function(operand)))
}

#[inline(always)]
pub fn call_builtin(machine: &mut Machine) -> Flow {
    let frame = machine.operands().to as usize;
    let Some(result) = apply_builtin(machine, frame) else { return slow() };
    machine.set_slot(frame - WORD, result);
    Flow::Next
}

#[inline(always)]
pub fn tail_call_builtin(machine: &mut Machine) -> Flow {
    let Some(result) = apply_builtin(machine, 0) else { return slow() };
    leave_frame(machine, result)
}

#[inline(always)]
fn leave_frame(machine: &mut Machine, result: Value) -> Flow {
    // SAFETY: the word before a frame is the address of a call, which knows how far it moved `fp`.
    unsafe {
        let call = with_exposed_provenance::<Packed>(machine.fp.sub(1).replace(result).0 as usize);
        machine.fp = machine.fp.byte_sub((*call).operands.to as usize);
        machine.ip = call.add(1);
    }
    Flow::Scattered
}

#[inline(always)]
pub fn return_slot(machine: &mut Machine) -> Flow {
    leave_frame(machine, machine.first())
}

#[inline(always)]
pub fn return_constant(machine: &mut Machine) -> Flow {
    leave_frame(machine, machine.constant())
}

#[inline(always)]
pub fn open_handler(machine: &mut Machine) -> Flow {
    let stack = &mut machine.registers.memory.stack;
    let handler = Handler {
        frame: machine.fp.addr() - stack.words.as_ptr().addr(),
        opener: machine.ip.expose_provenance(),
    };
    let Some(room) = stack.handlers.spare_capacity_mut().first_mut() else { return slow() };
    room.write(handler);
    // SAFETY: the next element has just been written.
    unsafe { stack.handlers.set_len(stack.handlers.len() + 1) };
    Flow::Next
}

#[inline(always)]
pub fn close_handler(machine: &mut Machine) -> Flow {
    machine.registers.memory.stack.handlers.pop();
    Flow::Next
}

/// Goes straight to the handler's frame, unless the collector's barrier lies between.
#[inline(always)]
pub fn throw(machine: &mut Machine) -> Flow {
    let thrown = machine.first();
    let stack = &machine.registers.memory.stack;
    let Some(&handler) = stack.handlers.last().filter(|handler| handler.frame >= stack.barrier * WORD) else {
        return slow();
    };
    if !machine.spend() {
        return slow();
    }
    let stack = &mut machine.registers.memory.stack;
    stack.handlers.pop();
    machine.fp = stack.words.as_mut_ptr().wrapping_byte_add(handler.frame);
    machine.ip = with_exposed_provenance(handler.opener);
    machine.yields(thrown);
    machine.go(machine.target())
}
