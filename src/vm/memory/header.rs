//! The word that starts every object.

use crate::model::VariantId;
use crate::vm::word::{PAYLOAD_SHIFT, VARIANT_TAG, Word};

/// What an object is, and what follows its header. The collector traces the words of those before `Text`;
/// an address or a count among them is even, so it passes for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    /// Its fields. The payload is its variant, placed as in the immediate so that a switch reads both alike.
    Variant = VARIANT_TAG - 1,
    /// The address of its code, then its upvalues. The payload is its number of parameters.
    Closure = 0x04,
    /// Like `Closure`, for a function whose last parameter takes the rest of the arguments.
    VariadicClosure = 0x06,
    /// Its content.
    Cell = 0x08,
    /// An array of length 2: its head and its tail.
    Pair = 0x0A,
    /// An array of any other length: the length as an `Int`, and its `Elements` unless that is zero.
    Array = 0x0C,
    /// An array's elements, then unit up to its capacity.
    Elements = 0x0E,
    /// A string that is part of a `Buffer`: its length as an `Int`, the buffer, and its offset as an `Int`.
    Slice = 0x10,
    /// A string that is two others joined: its length as an `Int`, and those two. The payload counts the ropes in it.
    Rope = 0x12,
    /// A string: its length in bytes, then the bytes, padded with zeros.
    Text = 0x14,
    /// The offsets at which the bytes in use start and end, then the bytes, with room on either side.
    Buffer = 0x16,
    /// A big integer's limbs, the lowest first. The payload is 1 if it is negative.
    Big = 0x18,
}

/// From the lowest bit: the kind (8 bits), a payload (24), and the size in words, itself included (32).
/// Always even, unlike the pointer that replaces it once the object has moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub(super) u64);

impl Header {
    /// The size of the largest object.
    pub const MAX_WORDS: usize = i32::MAX as usize;
    pub(super) const CELL: Self = Self::new(Kind::Cell, 0, 2);
    pub(super) const PAIR: Self = Self::new(Kind::Pair, 0, 3);
    pub(super) const ARRAY: Self = Self::new(Kind::Array, 0, 3);
    pub(super) const SLICE: Self = Self::new(Kind::Slice, 0, 4);
    /// The index of a closure's first upvalue among its words.
    pub const FIRST_UPVALUE: usize = 2;

    #[inline(always)]
    pub(super) const fn new(kind: Kind, payload: u32, words: usize) -> Self {
        Self(kind as u64 | (payload << PAYLOAD_SHIFT) as u64 | (words as u64) << u32::BITS)
    }

    pub const fn variant(variant: VariantId, fields: u32) -> Self {
        Self::new(Kind::Variant, variant.0, 1 + fields as usize)
    }

    #[inline]
    pub const fn closure(parameters: u32, is_variadic: bool, upvalues: usize) -> Self {
        let kind = if is_variadic { Kind::VariadicClosure } else { Kind::Closure };
        Self::new(kind, parameters, Self::FIRST_UPVALUE + upvalues)
    }

    #[inline(always)]
    pub(super) fn word(self) -> Word {
        Word(self.0)
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 as u8 == kind as u8
    }

    #[inline(always)]
    pub(super) fn is_traced(self) -> bool {
        (self.0 as u8) < Kind::Text as u8
    }

    #[inline(always)]
    pub fn kind_and_payload(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub fn payload(self) -> u32 {
        self.kind_and_payload() >> PAYLOAD_SHIFT
    }

    #[inline(always)]
    pub fn words(self) -> usize {
        (self.0 >> u32::BITS) as usize
    }
}
