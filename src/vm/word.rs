//! How a value fits in one machine word. A word is only bits: `memory` decides when one may be followed.
//!
//! | Low bits | Value |
//! | --- | --- |
//! | `…0` | a 63-bit integer, shifted left |
//! | `…001` | the address of an object, plus one |
//! | `…11` | an [`Immediate`]: its tag in the low byte, its payload above |
//!
//! Under the float model a double is stored as it is, and the other values hide among the NaNs: the top 16 bits
//! are [`FLOAT_BOX`] in an immediate, and all ones in a pointer. Arithmetic on any of them then yields a NaN, so one
//! test of a result checks both operands.

use super::intrinsics::opaque_constant;
use crate::model::{Builtin, Numbers, VariantId};

pub const WORD_BYTES: usize = size_of::<Word>();

/// Neither of the NaNs that hardware makes (`0x7FF8…` and `0xFFF8…`) starts like this.
const FLOAT_BOX: u64 = 0xFFFC << 48;
const TOP_BITS: u64 = 0xFFFF << 48;
const POINTER_TAG: u64 = 0b001;
const ALIGNMENT_BITS: u64 = WORD_BYTES as u64 - 1;

pub const VARIANT_TAG: u8 = 0x03;
const BOOL_TAG: u8 = 0x07;
const UNIT_TAG: u8 = 0x0B;
const BUILTIN_TAG: u8 = 0x0F;
const EMPTY_TAG: u8 = 0x13;
const NULL_TAG: u8 = 0x17;
/// The payload of an immediate, like that of an object's header, starts above the tag.
pub const PAYLOAD_SHIFT: u32 = u8::BITS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Word(pub u64);

impl Word {
    /// What the stress mode leaves in freed memory and dead slots. It is no value and no header.
    pub const POISON: Self = Self(FLOAT_BOX | 0xDEAD_DEAF);

    /// All NaNs become one, so that no double looks like another kind of value.
    #[inline(always)]
    pub fn float(number: f64) -> Self {
        Self(if number.is_nan() { f64::NAN } else { number }.to_bits())
    }
}

/// A small integer as it is stored: doubled, so that the word overflows exactly when 63 bits do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Int(i64);

impl Int {
    pub const MIN: Self = Self(i64::MIN);
    pub const MAX: Self = Self(i64::MAX - 1);

    /// Keeps the low 63 bits.
    #[inline(always)]
    pub const fn new(number: i64) -> Self {
        Self(number << 1)
    }

    /// Drops the lowest bit.
    #[inline(always)]
    pub fn from_doubled(doubled: i64) -> Self {
        Self(doubled & !1)
    }

    #[inline(always)]
    pub fn get(self) -> i64 {
        self.0 >> 1
    }

    /// Always even.
    #[inline(always)]
    pub fn doubled(self) -> i64 {
        self.0
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        Word(self.0 as u64)
    }

    #[inline(always)]
    pub fn overflowing_add(self, other: Self) -> (Self, bool) {
        let (sum, overflowed) = self.0.overflowing_add(other.0);
        (Self(sum), overflowed)
    }

    #[inline(always)]
    pub fn overflowing_sub(self, other: Self) -> (Self, bool) {
        let (difference, overflowed) = self.0.overflowing_sub(other.0);
        (Self(difference), overflowed)
    }

    #[inline(always)]
    pub fn overflowing_mul(self, factor: i64) -> (Self, bool) {
        let (product, overflowed) = self.0.overflowing_mul(factor);
        (Self(product), overflowed)
    }
}

/// A value that is neither a number nor an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Immediate {
    /// A variant without fields.
    Variant(VariantId),
    Bool(bool),
    Unit,
    Null,
    Builtin(Builtin),
    /// The content of a cell that has not been set.
    Empty,
}

/// How a number model tells its values apart. As data, it lets one handler serve all the models.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    /// What is added to an object's address.
    bias: u64,
    /// The bits that are zero in every address.
    mask: u64,
    /// What is added to an immediate.
    boxing: u64,
}

impl Encoding {
    pub const INTEGERS: Self = Self { bias: POINTER_TAG, mask: ALIGNMENT_BITS, boxing: 0 };
    pub const FLOATS: Self =
        Self { bias: TOP_BITS | POINTER_TAG, mask: TOP_BITS | ALIGNMENT_BITS, boxing: FLOAT_BOX };

    pub fn of(numbers: Numbers) -> Self {
        if numbers == Numbers::Float { Self::FLOATS } else { Self::INTEGERS }
    }

    #[inline(always)]
    pub fn has_floats(self) -> bool {
        self.bias == Self::FLOATS.bias
    }

    /// The address of an object's header, if the word points to one.
    #[inline(always)]
    pub fn address(self, word: Word) -> Option<usize> {
        let address = word.0.wrapping_sub(self.bias);
        if address & self.mask == 0 { Some(address as usize) } else { None }
    }

    /// The same under the float model, where the pointers are the largest words: one addition tests a word
    /// and gives the address.
    #[inline(always)]
    pub fn address_among_floats(word: Word) -> Option<usize> {
        let (address, is_pointer) = word.0.overflowing_add(opaque_constant(Self::FLOATS.bias.wrapping_neg()));
        is_pointer.then_some(address as usize)
    }

    #[inline(always)]
    pub fn pointer(self, address: usize) -> Word {
        Word(address as u64 + self.bias)
    }

    /// What to add to a pointer for the address of one of its object's words.
    #[inline(always)]
    pub fn offset_of_word(self, index: usize) -> u64 {
        ((index * WORD_BYTES) as u64).wrapping_sub(self.bias)
    }

    /// Whether a pointer can hold this address: the float model has 48 bits for one.
    pub fn can_point_to(self, address: usize) -> bool {
        address as u64 & self.mask == 0
    }

    #[inline(always)]
    pub fn int(self, word: Word) -> Option<Int> {
        if !self.has_floats() && word.0 & 1 == 0 { Some(Int(word.0 as i64)) } else { None }
    }

    #[inline(always)]
    pub fn float(self, word: Word) -> Option<f64> {
        if self.has_floats() && word.0 < FLOAT_BOX { Some(f64::from_bits(word.0)) } else { None }
    }

    #[inline(always)]
    pub fn immediate(self, immediate: Immediate) -> Word {
        let (tag, payload) = match immediate {
            Immediate::Variant(variant) => (VARIANT_TAG, variant.0),
            Immediate::Bool(truth) => (BOOL_TAG, u32::from(truth)),
            Immediate::Unit => (UNIT_TAG, 0),
            Immediate::Null => (NULL_TAG, 0),
            Immediate::Builtin(builtin) => (BUILTIN_TAG, builtin as u32),
            Immediate::Empty => (EMPTY_TAG, 0),
        };
        Word(self.boxing + u64::from(payload << PAYLOAD_SHIFT) + u64::from(tag))
    }

    #[inline(always)]
    pub fn bool(self, word: Word) -> Option<bool> {
        if word == self.immediate(Immediate::Bool(true)) {
            Some(true)
        } else if word == self.immediate(Immediate::Bool(false)) {
            Some(false)
        } else {
            None
        }
    }

    #[inline]
    pub fn as_immediate(self, word: Word) -> Option<Immediate> {
        let payload = word.0 as u32 >> PAYLOAD_SHIFT;
        let immediate = match word.0 as u8 {
            VARIANT_TAG => Immediate::Variant(VariantId(payload)),
            BOOL_TAG => Immediate::Bool(payload != 0),
            UNIT_TAG => Immediate::Unit,
            NULL_TAG => Immediate::Null,
            BUILTIN_TAG => Immediate::Builtin(*Builtin::ALL.get(payload as usize)?),
            EMPTY_TAG => Immediate::Empty,
            _ => return None,
        };
        // The low bits of a double may be anything.
        (self.immediate(immediate) == word).then_some(immediate)
    }
}
