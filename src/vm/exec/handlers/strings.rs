//! Strings: bytes under the integer models, and big-endian UTF-16 under the float model.

use super::integers::holds;
use crate::vm::exec::machine::{Flow, Machine, object_of, slow};
use crate::vm::memory::{Encoding, Header, Heap, Kind, Value, WORD, fill_text};

/// Longer strings are copied by memcpy, and compared by the slow path, which counts that against the clock.
const MAX_QUICK_TEXT: usize = 512;

/// A string's bytes. Zeros pad them to a whole number of words, which lets handlers work a word at a time.
#[derive(Clone, Copy)]
struct Text<'h>(&'h [u8]);

impl Text<'_> {
    /// Valid until the handler ends.
    #[inline(always)]
    fn of(encoding: Encoding, value: Value) -> Option<Self> {
        // SAFETY: it is a string, and nothing moves during a handler.
        object_of(Kind::Text, encoding, value).map(|text| Self(unsafe { Heap::text_bytes(text) }))
    }

    /// Volatile, so that no call of memcpy or memcmp replaces a short loop.
    #[inline(always)]
    fn words(self) -> impl Iterator<Item = u64> {
        let first = self.0.as_ptr().expose_provenance();
        // SAFETY: the bytes start at a word of their object, which also holds the padding.
        (0..self.0.len().div_ceil(WORD)).map(move |index| unsafe {
            std::ptr::with_exposed_provenance::<u64>(first).add(index).read_volatile()
        })
    }
}

#[inline(always)]
fn two<'h>(machine: &Machine) -> Option<(Text<'h>, Text<'h>)> {
    Text::of(machine.encoding(), machine.first()).zip(Text::of(machine.encoding(), machine.second()))
}

#[inline(always)]
pub fn size(machine: &mut Machine) -> Flow {
    let Some(Text(bytes)) = Text::of(Encoding::INTEGERS, machine.first()) else { return slow() };
    machine.yields(Value::int(bytes.len() as i64))
}

#[inline(always)]
pub fn byte_at(machine: &mut Machine) -> Flow {
    let Some(Text(bytes)) = Text::of(Encoding::INTEGERS, machine.first()) else { return slow() };
    // Rotating moves a tag or a sign to the top, so that one comparison rejects both.
    let index = usize::try_from(machine.second().0.rotate_right(1)).ok();
    let Some(&byte) = index.and_then(|index| bytes.get(index)) else { return slow() };
    machine.yields(Value::int(byte.into()))
}

/// `constant` is the unit value, for an index past the end.
#[inline(always)]
pub fn char_at(machine: &mut Machine) -> Flow {
    let (text, index) = (Text::of(Encoding::FLOATS, machine.first()), machine.second().as_float());
    let Some(Text(bytes)) = text.filter(|_| f64::from(index as u32) == index) else { return slow() };
    let Some(&[high, low]) = bytes.as_chunks().0.get(index as u32 as usize) else {
        return machine.yields(machine.constant());
    };
    let Some(object) = machine.allocate(3) else { return slow() };
    // SAFETY: these are the three words just allocated.
    unsafe {
        object.cast::<[u64; 3]>().write([
            Header::text(2).0,
            2,
            u64::from_ne_bytes([high, low, 0, 0, 0, 0, 0, 0]),
        ])
    };
    machine.yields(Encoding::FLOATS.pointer(object))
}

/// `extra` is nonzero if the operands were exchanged, as for a sum of numbers they may be.
#[inline(always)]
fn in_order<'h>(machine: &Machine) -> Option<(Text<'h>, Text<'h>)> {
    two(machine)
        .map(|(first, second)| if machine.operands().extra == 0 { (first, second) } else { (second, first) })
}

#[inline(always)]
pub fn concat(machine: &mut Machine) -> Flow {
    let Some((left, right)) = in_order(machine) else { return slow() };
    let length = left.0.len() + right.0.len();
    if length > MAX_QUICK_TEXT {
        return slow();
    }
    // The right part's last word may overhang the new object, so one more is taken. It stays garbage.
    let header = Header::text(length);
    let Some(object) = machine.allocate(header.words() + 1) else { return slow() };
    // SAFETY: the header, the length, and both parts with their padding fit the words just allocated.
    unsafe {
        object.cast::<[u64; 2]>().write([header.0, length as u64]);
        let start = object.add(2).cast::<u64>();
        start.add(length / WORD).write(0);
        left.words().enumerate().for_each(|(index, word)| start.add(index).write(word));
        right
            .words()
            .enumerate()
            .for_each(|(index, word)| start.byte_add(left.0.len()).add(index).write_unaligned(word));
    }
    machine.yields(machine.encoding().pointer(object))
}

/// The nursery bounds the work: when it is full, the slow path looks at the clock.
#[inline(always)]
pub fn concat_long(machine: &mut Machine) -> Flow {
    let Some((Text(left), Text(right))) = in_order(machine) else { return slow() };
    let words = 2 + (left.len() + right.len()).div_ceil(WORD);
    let Some(object) = machine.allocate(words) else { return slow() };
    // SAFETY: the object is new, and sized for both parts.
    unsafe {
        object.write(Value(Header::new(Kind::Text, 0, words).0));
        fill_text(object, [left, right]);
    }
    machine.yields(machine.encoding().pointer(object))
}

/// Adds to the output that the slow path passes on. `constant` is the unit value.
#[inline(always)]
pub fn print(machine: &mut Machine) -> Flow {
    let Some(text) = Text::of(Encoding::INTEGERS, machine.first()) else { return slow() };
    let printed = &mut machine.registers.printed;
    let Some(room) = printed.spare_capacity_mut().get_mut(..text.0.len().next_multiple_of(WORD)) else {
        return slow();
    };
    let start = room.as_mut_ptr().cast::<u64>();
    // SAFETY: there is room for whole words, and the text's own bytes are among those written.
    unsafe {
        text.words().enumerate().for_each(|(index, word)| start.add(index).write_unaligned(word));
        printed.set_len(printed.len() + text.0.len());
    }
    machine.yields(machine.constant())
}

/// `constant` is the truth table of the comparison that jumps.
#[inline(always)]
pub fn if_ordered(machine: &mut Machine) -> Flow {
    let Some((left, right)) = two(machine).filter(|(left, _)| left.0.len() <= MAX_QUICK_TEXT) else {
        return slow();
    };
    // Padding is less than or equal to any byte, so the lengths matter only if no word differs.
    let difference = left.words().zip(right.words()).find(|(left, right)| left != right);
    let lengths = (left.0.len() as u64, right.0.len() as u64);
    let (left, right) = difference.map_or(lengths, |(left, right)| (u64::from_be(left), u64::from_be(right)));
    machine.jump_if(holds(machine.operands().constant as u32, left >= right, left > right) != 0)
}
