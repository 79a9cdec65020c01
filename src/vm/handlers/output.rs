//! Printing the commonest values into a buffer, which the slow path hands to the host.

use std::cell::{RefCell, RefMut};

use super::SMALL_BYTES;
use super::strings::plain_units;
use crate::model::notation::with_float_text;
use crate::vm::memory::{Mutator, Value};

const CAPACITY: usize = 16 << 10;
/// No handler here writes more at once.
const LONGEST_WRITE: usize = SMALL_BYTES;

/// What has been printed since the machine last stopped, which it does at least once a slice of fuel.
#[derive(Default)]
pub struct Printed {
    bytes: RefCell<Vec<u8>>,
    /// Handlers write only while there are fewer bytes than this.
    full_at: usize,
}

impl Printed {
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        self.bytes.get_mut()
    }

    /// Leaves any write that might pass the output limit to the slow path, which can blame the right instruction.
    pub fn allow(&mut self, output_left: usize) {
        self.full_at = CAPACITY.min(output_left.saturating_sub(LONGEST_WRITE));
    }

    #[inline(always)]
    fn with_room(&self) -> Option<RefMut<'_, Vec<u8>>> {
        Some(self.bytes.borrow_mut()).filter(|bytes| bytes.len() < self.full_at)
    }
}

#[inline(never)]
pub fn print<'h>(heap: Mutator<'h>, text: Value<'h>, printed: &Printed) -> Option<Value<'h>> {
    let text = heap.text(text).filter(|text| text.len() <= SMALL_BYTES)?;
    let mut out = printed.with_room()?;
    match *text {
        [byte] => out.push(byte),
        _ => out.extend_from_slice(text),
    }
    Some(heap.unit())
}

/// A number, or a string that needs no escapes.
#[inline(never)]
pub fn display<'h>(heap: Mutator<'h>, value: Value<'h>, printed: &Printed) -> Option<Value<'h>> {
    let mut out = printed.with_room()?;
    if let Some(number) = heap.encoding().float(value.word()) {
        with_float_text(number, |digits| out.extend_from_slice(digits.as_bytes()));
    } else {
        let units = plain_units(heap, value)?;
        out.push(b'"');
        out.extend(units.iter().map(|&[_, low]| low));
        out.push(b'"');
    }
    out.push(b'\n');
    Some(value)
}
