//! Ropes: joins of strings whose copying is put off.
//!
//! Only one join can extend a slice in place. In this loop the first takes the buffer's edge, so the second
//! would have to copy all of `text` at every turn:
//!
//! ```text
//! while (…) { last = text + "."; text = text + "ab"; }
//! ```
//!
//! It makes a *rope* instead, which only points to its two parts. At most one of them is a rope again, so a rope
//! is a chain and not a tree. Its bytes cannot be read until it is *flattened*: copied to a buffer of its own,
//! and turned in place into a slice of that.

use super::header::{Header, Kind};
use super::text::{LENGTH, SLICE_BUFFER, SLICE_OFFSET, SLICE_WORDS, buffer_words};
use super::value::{Mutator, Value};
use crate::vm::word::Int;

const LEFT: usize = 2;
const RIGHT: usize = 3;
/// A chain has at most one link for this many bytes. So its links take less memory than its bytes, and
/// flattening it when it has too many costs each join only this much copying.
const BYTES_OF_A_LINK: usize = 64;
/// Shorter strings are as quick to copy, and longer ones could have more links than a header counts.
const LENGTHS: std::ops::Range<usize> = 1 << 10..1 << 30;

impl<'h> Mutator<'h> {
    /// Whether a rope of this length may have `longer` as a part.
    pub(super) fn may_link(self, longer: Value<'h>, length: usize) -> bool {
        LENGTHS.contains(&length) && (self.links(longer) as usize) < length / BYTES_OF_A_LINK
    }

    /// The number of ropes in a string's chain.
    pub(super) fn links(self, text: Value<'h>) -> u32 {
        self.object_of(Kind::Rope, text).map_or(0, |rope| rope.header.payload())
    }

    /// Both are strings, of which at most one is a rope.
    pub(super) fn new_rope(self, left: Value<'h>, right: Value<'h>, length: usize) -> Option<Value<'h>> {
        let links = 1 + self.links(left) + self.links(right);
        let rope = self.allocate(Header::new(Kind::Rope, links, SLICE_WORDS), SLICE_WORDS)?;
        // SAFETY: these are all the words after the header.
        unsafe {
            rope.initialise(LENGTH, Int::new(length as i64).word());
            rope.initialise(LEFT, left.word());
            rope.initialise(RIGHT, right.word());
            Some(self.value_of(rope))
        }
    }

    /// The first `most` bytes of a string in any form, or all if it has fewer.
    pub fn start_of_text(self, text: Value<'h>, most: usize) -> Vec<u8> {
        let mut bytes = vec![0; self.text_length(text).unwrap_or(0).min(most)];
        self.each_part(text, |offset, part| {
            let rest = bytes.get_mut(offset..).unwrap_or_default();
            let count = part.len().min(rest.len());
            rest[..count].copy_from_slice(&part[..count]);
        });
        bytes
    }

    /// The words that [`flatten`](Self::flatten) takes.
    pub fn flattening_words(length: usize) -> usize {
        buffer_words(length)
    }

    pub fn flatten(self, value: Value<'h>) -> Option<()> {
        let rope = self.object_of(Kind::Rope, value)?;
        let length = self.text_length(value)?;
        let buffer = self.new_buffer(0, length, 0)?;
        // SAFETY: the parts add up to the rope's length, and a rope has the words of a slice.
        unsafe {
            self.each_part(value, |offset, part| buffer.copy_in(offset, part));
            self.heap.store(rope.start.add(SLICE_BUFFER), self.value_of(buffer).word())?;
            rope.initialise(SLICE_OFFSET, Int::new(0).word());
            rope.initialise(0, Header::SLICE.word());
        }
        Some(())
    }

    /// Visits the parts of a string, from its ends inwards, each with its offset in the whole.
    fn each_part(self, mut text: Value<'h>, mut visit: impl FnMut(usize, &[u8])) {
        let mut offset = 0;
        while let Some(rope) = self.object_of(Kind::Rope, text) {
            // SAFETY: a rope has these words.
            let (left, right) = unsafe { (rope.value(LEFT), rope.value(RIGHT)) };
            let middle = offset + self.text_length(left).unwrap_or(0);
            if let Some(bytes) = self.text(right) {
                visit(middle, bytes);
                text = left;
            } else {
                visit(offset, self.text(left).expect("only one part is a rope"));
                offset = middle;
                text = right;
            }
        }
        visit(offset, self.text(text).unwrap_or_default());
    }
}
