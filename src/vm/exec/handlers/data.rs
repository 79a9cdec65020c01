//! Moving values, and building and reading variants, closures and cells.

use crate::model::Builtin;
use crate::vm::exec::machine::{Flow, Machine, object, object_of, slow};
use crate::vm::memory::{Encoding, Immediate, Kind, Value, WORD};

#[inline(always)]
pub fn copy(machine: &mut Machine) -> Flow {
    machine.yields(machine.first())
}

#[inline(always)]
pub fn constant(machine: &mut Machine) -> Flow {
    machine.yields(machine.constant())
}

/// `second` is the closure's slot, and `constant` leads from its tagged pointer to the upvalue.
#[inline(always)]
pub fn upvalue(machine: &mut Machine) -> Flow {
    let address = machine.second().0.wrapping_add(machine.operands().constant);
    // SAFETY: only a call writes that slot, with a closure of this function, which has this upvalue.
    machine.yields(unsafe { std::ptr::with_exposed_provenance::<Value>(address as usize).read() })
}

#[inline(always)]
pub fn global(machine: &mut Machine) -> Flow {
    let globals = machine.registers.memory.globals.rows();
    // SAFETY: the verifier bounds the index by the module's globals, which loading added.
    machine.yields(unsafe { *globals.get_unchecked(machine.operands().second as usize) })
}

/// `constant` is false.
#[inline(always)]
pub fn not(machine: &mut Machine) -> Flow {
    let value = machine.first().0;
    if value & !Value::TRUTH_BIT == machine.constant().0 {
        machine.yields(Value(value ^ Value::TRUTH_BIT))
    } else {
        slow()
    }
}

/// `constant` is what an empty cell holds.
#[inline(always)]
pub fn cell_get(machine: &mut Machine) -> Flow {
    let Some(cell) = object_of(Kind::Cell, machine.encoding(), machine.first()) else { return slow() };
    // SAFETY: a cell has one word after its header.
    let content = unsafe { cell.add(1).read() };
    if content == machine.constant() { slow() } else { machine.yields(content) }
}

/// Allocates an object with the header in `constant`, then `code` if it is a closure, then `count` values.
#[inline(always)]
fn build(
    machine: &mut Machine,
    code: Option<Value>,
    count: usize,
    value: impl Fn(&Machine, usize) -> Value,
) -> Flow {
    let start = 1 + usize::from(code.is_some());
    let Some(object) = machine.allocate(start + count) else { return slow() };
    // SAFETY: these are exactly the words just allocated.
    unsafe {
        object.write(machine.constant());
        if let Some(code) = code {
            object.add(1).write(code);
        }
        for index in 0..count {
            // Volatile, so that no vector store or call of memcpy replaces a few plain moves.
            object.add(start + index).write_volatile(value(machine, index));
        }
    }
    let encoding = if code.is_some() { machine.encoding() } else { Encoding::INTEGERS };
    machine.yields(encoding.pointer(object))
}

/// The values of a run are `second` slots from `first` on.
#[inline(always)]
fn build_from_run(machine: &mut Machine, code: Option<Value>) -> Flow {
    let (first, count) = (machine.operands().first as usize, machine.operands().second as usize);
    build(machine, code, count, |machine, index| machine.slot(first + index * WORD))
}

#[inline(always)]
fn code(machine: &Machine) -> Option<Value> {
    Some(Value(machine.target().expose_provenance() as u64))
}

#[inline(always)]
pub fn make<const FIELDS: usize>(machine: &mut Machine) -> Flow {
    build(machine, None, FIELDS, |machine, index| machine.listed(index))
}

#[inline(always)]
pub fn make_from_run(machine: &mut Machine) -> Flow {
    build_from_run(machine, None)
}

#[inline(always)]
pub fn closure<const UPVALUES: usize>(machine: &mut Machine) -> Flow {
    build(machine, code(machine), UPVALUES, |machine, index| machine.listed(index))
}

#[inline(always)]
pub fn closure_from_run(machine: &mut Machine) -> Flow {
    build_from_run(machine, code(machine))
}

/// `first` is the running closure, which has as many upvalues as the new one: `second`.
#[inline(always)]
pub fn sibling(machine: &mut Machine) -> Flow {
    let Some((running, _)) = object(machine.encoding(), machine.first()) else { return slow() };
    // SAFETY: a closure's upvalues follow its header and code, and the verifier has compared the counts.
    build(machine, code(machine), machine.operands().second as usize, |_, index| unsafe {
        running.add(2 + index).read()
    })
}

/// `constant` is the variant itself.
#[inline(always)]
pub fn case_without_fields(machine: &mut Machine) -> Flow {
    machine.jump_if(machine.first() != machine.constant())
}

/// One comparison with the header in `constant` checks the kind, the variant and the size.
#[inline(always)]
fn unpack(machine: &mut Machine, fields: usize) -> Flow {
    match object(Encoding::INTEGERS, machine.first()) {
        Some((object, header)) if header.0 == machine.constant().0 => {
            let first = machine.operands().to as usize;
            for index in 0..fields {
                // SAFETY: the header says that the object has this many fields. Volatile as in `build`.
                machine.set_slot(first + index * WORD, unsafe { object.add(1 + index).read_volatile() });
            }
            Flow::Next
        }
        _ => machine.jump_if(true),
    }
}

#[inline(always)]
pub fn case<const FIELDS: usize>(machine: &mut Machine) -> Flow {
    unpack(machine, FIELDS)
}

#[inline(always)]
pub fn case_of_any_size(machine: &mut Machine) -> Flow {
    unpack(machine, machine.operands().second as usize)
}

/// `second` is the builtin that tests for the kind.
#[inline(always)]
pub fn is_of_kind(machine: &mut Machine) -> Flow {
    let (value, encoding, test) = (machine.first(), Encoding::FLOATS, machine.operands().second);
    let is_object = |kind| object_of(kind, encoding, value).is_some();
    let holds = match test {
        _ if test == Builtin::IsUndefined as u32 => value == encoding.immediate(Immediate::Unit),
        _ if test == Builtin::IsNumber as u32 => encoding.float(value).is_some(),
        _ if test == Builtin::IsString as u32 => is_object(Kind::Text),
        _ => return slow(),
    };
    machine.yields(encoding.bool(holds))
}
