//! Strings. A short or constant one is *flat*: it holds its bytes itself.
//!
//! A long result of joining two is a *slice* of a buffer. If the longer part is a slice that reaches the
//! edge of its buffer's bytes, the shorter part is written just past that edge, where no other slice can
//! see it. So a string that is built from either end takes linear time, and reading one takes no work.
//! If another join has taken that edge, the result is a [rope](super::rope).

use super::header::{Header, Kind};
use super::value::{Mutator, Object, Value};
use crate::vm::word::{Int, WORD_BYTES, Word};

/// A join up to this many bytes is flat, so every slice is longer.
pub const LONGEST_FLAT_JOIN: usize = 256;

pub(super) const LENGTH: usize = 1;
const FLAT_BYTES: usize = 2;
pub(super) const SLICE_BUFFER: usize = 2;
pub(super) const SLICE_OFFSET: usize = 3;
pub(super) const SLICE_WORDS: usize = 4;
const USED_START: usize = 1;
const USED_END: usize = 2;
const BUFFER_BYTES: usize = 3;
/// In place of an edge, once the string has grown out of its buffer: no slice reaches this.
const OUTGROWN: Word = Word(u64::MAX);

/// A flat string, which can be read a word at a time.
#[derive(Clone, Copy)]
pub struct FlatText<'h> {
    pub length: usize,
    /// Its bytes, padded with zeros.
    pub words: &'h [u64],
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Front,
    Back,
}

/// How to join two strings.
enum Join {
    Flat,
    Rope,
    /// The shorter part goes beside the longer, which starts at `offset` of `buffer`.
    InPlace {
        buffer: Object,
        offset: usize,
        side: Side,
    },
    /// Both go in a new buffer with this much room around them.
    Copied {
        front: usize,
        back: usize,
        outgrown: Option<Object>,
    },
}

impl Join {
    /// The words that it allocates and the bytes that it copies, for strings of these lengths.
    #[inline(always)]
    fn cost(&self, left: usize, right: usize) -> (usize, usize) {
        let length = left + right;
        match *self {
            Self::Flat => (Mutator::text_words(length), length),
            Self::Rope => (SLICE_WORDS, 0),
            Self::InPlace { .. } => (SLICE_WORDS, left.min(right)),
            Self::Copied { front, back, .. } => (SLICE_WORDS + buffer_words(front + length + back), length),
        }
    }
}

pub(super) const fn flat_header(length: usize) -> Header {
    Header::new(Kind::Text, 0, FLAT_BYTES + length.div_ceil(WORD_BYTES))
}

impl<'h> Mutator<'h> {
    /// The bytes of a string that is no rope.
    #[inline(always)]
    pub fn text(self, value: Value<'h>) -> Option<&'h [u8]> {
        let object = self.object(value)?;
        // SAFETY: each form has the words that its kind says, and the bytes of a string never change.
        unsafe {
            if object.header.is(Kind::Text) {
                Some(std::slice::from_raw_parts(object.bytes(FLAT_BYTES), object.word(LENGTH).0 as usize))
            } else if object.header.is(Kind::Slice) {
                let buffer = self.object(object.value(SLICE_BUFFER))?;
                let start = buffer.bytes(BUFFER_BYTES).add(object.count(SLICE_OFFSET));
                Some(std::slice::from_raw_parts(start, object.count(LENGTH)))
            } else {
                None
            }
        }
    }

    #[inline(always)]
    pub fn flat_text(self, value: Value<'h>) -> Option<FlatText<'h>> {
        let object = self.object_of(Kind::Text, value)?;
        // SAFETY: the padded bytes are all the words after the length, and never change.
        unsafe {
            let words = object.header.words() - FLAT_BYTES;
            let words = std::slice::from_raw_parts(object.bytes(FLAT_BYTES).cast(), words);
            Some(FlatText { length: object.word(LENGTH).0 as usize, words })
        }
    }

    #[inline(always)]
    pub fn is_text(self, value: Value<'h>) -> bool {
        self.text_length(value).is_some()
    }

    /// The number of bytes in a string of any form.
    #[inline(always)]
    pub fn text_length(self, value: Value<'h>) -> Option<usize> {
        let object = self.object(value)?;
        // SAFETY: each form starts with its length.
        unsafe {
            if object.header.is(Kind::Text) {
                Some(object.word(LENGTH).0 as usize)
            } else if object.header.is(Kind::Slice) || object.header.is(Kind::Rope) {
                Some(object.count(LENGTH))
            } else {
                None
            }
        }
    }

    /// Whether two flat strings are equal, unless that means comparing more than `most_bytes`.
    #[inline(always)]
    pub fn are_flat_and_equal(self, left: Value<'h>, right: Value<'h>, most_bytes: usize) -> Option<bool> {
        let (left, right) = (self.object_of(Kind::Text, left)?, self.object_of(Kind::Text, right)?);
        if left.header != right.header {
            return Some(false);
        }
        if left.header.words() > Self::text_words(most_bytes) {
            return None;
        }
        // From the end, since names that are alike mostly differ there.
        for index in (LENGTH..left.header.words()).rev() {
            // SAFETY: both have the words that their header counts.
            if unsafe { left.word(index) != right.word(index) } {
                return Some(false);
            }
        }
        Some(true)
    }

    /// The words that [`new_text`](Self::new_text) takes.
    #[inline(always)]
    pub fn text_words(length: usize) -> usize {
        FLAT_BYTES + length.div_ceil(WORD_BYTES)
    }

    /// A flat string whose bytes `fill` writes.
    #[inline(always)]
    pub fn new_text(self, length: usize, fill: impl FnOnce(&mut [u8])) -> Option<Value<'h>> {
        let words = Self::text_words(length);
        if words > Header::MAX_WORDS {
            return None;
        }
        let text = self.allocate(flat_header(length), words)?;
        // SAFETY: the object was sized for these bytes, and the heap's pages are always initialised.
        unsafe {
            // The last word first, so that its padding is zero.
            text.initialise(words - 1, Word(0));
            text.initialise(LENGTH, Word(length as u64));
            fill(std::slice::from_raw_parts_mut(text.bytes(FLAT_BYTES), length));
            Some(self.value_of(text))
        }
    }

    /// A string of one UTF-16 unit. Its word is written whole, since reading one that was written in parts stalls.
    #[inline(always)]
    pub fn new_tiny_text(self, [high, low]: [u8; 2]) -> Option<Value<'h>> {
        let text = self.allocate(flat_header(2), Self::text_words(2))?;
        // SAFETY: these are all the words after the header.
        unsafe {
            text.initialise(LENGTH, Word(2));
            text.initialise(FLAT_BYTES, Word(u64::from_ne_bytes([high, low, 0, 0, 0, 0, 0, 0])));
            Some(self.value_of(text))
        }
    }

    /// Joins two flat strings whose sum is short, a word at a time.
    #[inline(always)]
    pub fn join_short(self, left: Value<'h>, right: Value<'h>) -> Option<Value<'h>> {
        let (left, right) = (self.flat_text(left)?, self.flat_text(right)?);
        let length = left.length + right.length;
        if length > LONGEST_FLAT_JOIN {
            return None;
        }
        // The right part's last word may overhang the new object, so one more is taken. It stays garbage.
        let text = self.allocate(flat_header(length), Self::text_words(length) + 1)?;
        // SAFETY: the length, and both parts with their padding, fit the words just allocated.
        unsafe {
            text.initialise(LENGTH, Word(length as u64));
            text.initialise(FLAT_BYTES + length / WORD_BYTES, Word(0));
            for (index, &word) in left.words.iter().enumerate() {
                text.initialise(FLAT_BYTES + index, Word(word));
            }
            let middle = text.bytes(FLAT_BYTES).add(left.length).cast::<u64>();
            for (index, word) in right.words.iter().enumerate() {
                middle.add(index).write_unaligned(std::ptr::read_volatile(word));
            }
            Some(self.value_of(text))
        }
    }

    /// The words that [`join`](Self::join) allocates, and the bytes that it copies. It is `None` if either is no
    /// string, or is a rope that must be flattened first.
    #[inline]
    pub fn cost_of_join(self, left: Value<'h>, right: Value<'h>) -> Option<(usize, usize)> {
        Some(self.plan_join(left, right)?.cost(self.text_length(left)?, self.text_length(right)?))
    }

    /// Joins two strings, unless that means copying more than `most_bytes`.
    #[inline]
    pub fn join(self, left: Value<'h>, right: Value<'h>, most_bytes: usize) -> Option<Value<'h>> {
        let plan = self.plan_join(left, right)?;
        let (left_length, right_length) = (self.text_length(left)?, self.text_length(right)?);
        let (words, bytes_copied) = plan.cost(left_length, right_length);
        if bytes_copied > most_bytes {
            return None;
        }
        let length = left_length + right_length;
        let bytes = self.text(left).zip(self.text(right));
        match plan {
            Join::Rope => self.new_rope(left, right, length),
            Join::Flat => {
                let (left, right) = bytes?;
                self.new_text(length, |bytes| {
                    bytes[..left.len()].copy_from_slice(left);
                    bytes[left.len()..].copy_from_slice(right);
                })
            }
            Join::InPlace { buffer, offset, side } => {
                let (left, right) = bytes?;
                let start = if side == Side::Back { offset } else { offset - left.len() };
                // SAFETY: the plan found this room beside the bytes in use, so no string can see it yet.
                unsafe {
                    let slice = self.new_slice(buffer, start, length)?;
                    if side == Side::Back {
                        buffer.copy_in(start + left.len(), right);
                        buffer.initialise(USED_END, Word((start + length) as u64));
                    } else {
                        buffer.copy_in(start, left);
                        buffer.initialise(USED_START, Word(start as u64));
                    }
                    Some(slice)
                }
            }
            Join::Copied { front, back, outgrown } => {
                let (left, right) = bytes?;
                if !self.heap.has_room_for(words) {
                    return None;
                }
                let buffer = self.new_buffer(front, length, back)?;
                // SAFETY: the buffer was sized for both parts and the room around them.
                unsafe {
                    buffer.copy_in(front, left);
                    buffer.copy_in(front + left.len(), right);
                    // Other joins of the same string are not a series, so they get no room.
                    if let Some(old) = outgrown {
                        old.initialise(USED_START, OUTGROWN);
                        old.initialise(USED_END, OUTGROWN);
                    }
                    self.new_slice(buffer, front, length)
                }
            }
        }
    }

    #[inline]
    fn plan_join(self, left: Value<'h>, right: Value<'h>) -> Option<Join> {
        let (left_length, right_length) = (self.text_length(left)?, self.text_length(right)?);
        let length = left_length + right_length;
        if length <= LONGEST_FLAT_JOIN {
            return Some(Join::Flat);
        }
        let (longer, shorter, side) =
            if left_length >= right_length { (left, right, Side::Back) } else { (right, left, Side::Front) };
        let added = self.text(shorter)?.len();
        // A longer addition pays for copying the whole.
        let is_series = added < length / 4;
        if self.links(longer) > 0 {
            return (is_series && self.may_link(longer, length)).then_some(Join::Rope);
        }
        let exact = Join::Copied { front: 0, back: 0, outgrown: None };
        let Some(slice) = self.object_of(Kind::Slice, longer) else { return Some(exact) };

        // SAFETY: a slice and its buffer have these words.
        let (buffer, offset, is_at_edge, room) = unsafe {
            let buffer = self.object(slice.value(SLICE_BUFFER))?;
            let (offset, capacity) =
                (slice.count(SLICE_OFFSET), (buffer.header.words() - BUFFER_BYTES) * WORD_BYTES);
            let end = offset + slice.count(LENGTH);
            match side {
                Side::Front => (buffer, offset, buffer.word(USED_START).0 == offset as u64, offset),
                Side::Back => (buffer, offset, buffer.word(USED_END).0 == end as u64, capacity - end),
            }
        };
        Some(if is_at_edge && added <= room {
            Join::InPlace { buffer, offset, side }
        } else if is_at_edge && is_series {
            // Room in proportion keeps a series linear. The other side has some too, for `"(" + s + ")"`.
            let (front, back) =
                if side == Side::Front { (length / 4, length / 16) } else { (length / 16, length / 4) };
            Join::Copied { front, back, outgrown: Some(buffer) }
        } else if is_series && self.may_link(longer, length) {
            Join::Rope
        } else {
            exact
        })
    }

    /// A buffer with `length` bytes in use, which the caller writes, and this much room before and after them.
    pub(super) fn new_buffer(self, front: usize, length: usize, back: usize) -> Option<Object> {
        let words = buffer_words(front + length + back);
        if words > Header::MAX_WORDS {
            return None;
        }
        let buffer = self.allocate(Header::new(Kind::Buffer, 0, words), words)?;
        // SAFETY: a buffer has these words.
        unsafe {
            buffer.initialise(USED_START, Word(front as u64));
            buffer.initialise(USED_END, Word((front + length) as u64));
        }
        Some(buffer)
    }

    /// # Safety
    /// The buffer has these bytes, and they will not change once the slice is in use.
    #[inline(always)]
    unsafe fn new_slice(self, buffer: Object, offset: usize, length: usize) -> Option<Value<'h>> {
        let slice = self.allocate(Header::SLICE, SLICE_WORDS)?;
        // SAFETY: these are all the words after the header.
        unsafe {
            slice.initialise(LENGTH, Int::new(length as i64).word());
            slice.initialise(SLICE_BUFFER, self.value_of(buffer).word());
            slice.initialise(SLICE_OFFSET, Int::new(offset as i64).word());
            Some(self.value_of(slice))
        }
    }
}

pub(super) fn buffer_words(bytes: usize) -> usize {
    BUFFER_BYTES + bytes.div_ceil(WORD_BYTES)
}

impl Object {
    #[inline(always)]
    fn bytes(self, first_word: usize) -> *mut u8 {
        self.start.wrapping_add(first_word).cast()
    }

    /// # Safety
    /// It is a buffer with room for `bytes` at `offset`, where no string lies.
    #[inline(always)]
    pub(super) unsafe fn copy_in(self, offset: usize, bytes: &[u8]) {
        // SAFETY: `bytes` is a string, so it lies elsewhere.
        unsafe { self.bytes(BUFFER_BYTES).add(offset).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) }
    }
}
