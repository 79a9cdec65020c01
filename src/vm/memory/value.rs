//! One-word values, and the header that starts every object.
//!
//! | Low bits | Value |
//! | --- | --- |
//! | `…0` | a 63-bit integer, shifted left |
//! | `…001` | the address of an object, plus one |
//! | `…11` | an [`Immediate`]: its kind in the low byte, its payload above |
//!
//! Under the float model a double is stored as it is, and the other values hide among the NaNs by
//! taking [`FLOAT_BOX`] as their top 16 bits. Arithmetic on any of them then yields a NaN, so one
//! test of a result checks both operands.

use crate::model::{Builtin, Numbers, VariantId};

/// Neither of the NaNs that hardware makes (`0x7FF8…` and `0xFFF8…`) starts like this.
const FLOAT_BOX: u64 = 0xFFFC << 48;
const TOP_BITS: u64 = 0xFFFF << 48;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(pub u64);

impl Value {
    /// What turns one boolean into the other.
    pub const TRUTH_BIT: u64 = 1 << 8;

    /// Keeps the low 63 bits.
    #[inline(always)]
    pub const fn int(value: i64) -> Self {
        Self((value << 1) as u64)
    }

    pub fn float(value: f64) -> Self {
        Self(if value.is_nan() { f64::NAN } else { value }.to_bits())
    }

    /// For the integer models only.
    #[inline(always)]
    pub fn is_int(self) -> bool {
        self.0 & 1 == 0
    }

    /// For the float model only: a NaN if the value is no number.
    #[inline(always)]
    pub fn as_float(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A value that is neither a number nor an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Immediate {
    /// A variant without fields.
    Variant(VariantId),
    Bool(bool),
    Unit,
    Builtin(Builtin),
    /// The content of a cell that has not been set.
    Empty,
}

/// How a number model tells its values apart. As data, it lets one handler serve all the models.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    /// What is added to an object's address.
    pub bias: u64,
    /// The bits that are zero in every address.
    mask: u64,
}

impl Encoding {
    pub const INTEGERS: Self = Self { bias: 1, mask: 7 };
    pub const FLOATS: Self = Self { bias: FLOAT_BOX + 1, mask: TOP_BITS | 7 };

    pub fn of(numbers: Numbers) -> Self {
        if numbers == Numbers::Float { Self::FLOATS } else { Self::INTEGERS }
    }

    /// The header's address, if the value is an object.
    #[inline(always)]
    pub fn object(self, value: Value) -> Option<*mut Value> {
        let address = value.0.wrapping_sub(self.bias);
        (address & self.mask == 0).then(|| std::ptr::with_exposed_provenance_mut(address as usize))
    }

    #[inline(always)]
    pub fn pointer(self, object: *const Value) -> Value {
        Value(object.expose_provenance() as u64 + self.bias)
    }

    /// Whether pointers can hold this address: the float model has 48 bits for one.
    pub fn can_address(self, address: *const Value) -> bool {
        address.addr() as u64 & self.mask == 0
    }

    pub fn int(self, value: Value) -> Option<i64> {
        (self == Self::INTEGERS && value.is_int()).then_some(value.0 as i64 >> 1)
    }

    #[inline(always)]
    pub fn float(self, value: Value) -> Option<f64> {
        (self == Self::FLOATS && value.0 & TOP_BITS != FLOAT_BOX).then(|| value.as_float())
    }

    #[inline(always)]
    pub fn immediate(self, immediate: Immediate) -> Value {
        let (kind, payload) = match immediate {
            Immediate::Variant(variant) => (Kind::Variant as u64 + 1, variant.0),
            Immediate::Bool(truth) => (0x07, truth.into()),
            Immediate::Unit => (0x0B, 0),
            Immediate::Builtin(builtin) => (0x0F, builtin as u32),
            Immediate::Empty => (0x13, 0),
        };
        Value(self.bias - 1 + (u64::from(payload) << 8) + kind)
    }

    #[inline(always)]
    pub fn bool(self, truth: bool) -> Value {
        self.immediate(Immediate::Bool(truth))
    }

    #[inline(always)]
    pub fn builtin(self, value: Value) -> Option<Builtin> {
        let builtin = *Builtin::ALL.get(value.0 as u32 as usize >> 8)?;
        (value == self.immediate(Immediate::Builtin(builtin))).then_some(builtin)
    }

    /// The value must be neither a number nor an object.
    pub fn as_immediate(self, value: Value) -> Immediate {
        let payload = value.0 as u32 >> 8;
        match value.0 as u8 {
            0x03 => Immediate::Variant(VariantId(payload)),
            0x07 => Immediate::Bool(payload != 0),
            0x0B => Immediate::Unit,
            0x0F => Immediate::Builtin(Builtin::ALL[payload as usize]),
            _ => Immediate::Empty,
        }
    }
}

/// What an object is, and what follows its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    /// Its fields. The tag is its variant, placed as in the immediate so that a switch reads both alike.
    Variant = 0x02,
    /// The address of its code, then its upvalues. The tag is its arity.
    Closure = 0x04,
    /// Its length in bytes, then the bytes, padded with zeros.
    Text = 0x06,
    /// The address of a boxed `BigInt`.
    Big = 0x08,
    /// Its content.
    Cell = 0x0A,
}

/// From the lowest bit: the kind (8 bits), a tag (24), the size in words (31), and a flag for constants,
/// which live outside the heap. Always even, unlike the pointer that replaces it once the object has moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    pub const MAX_WORDS: usize = (1 << 31) - 1;
    const CONSTANT: u64 = 1 << 63;

    /// `words` includes the header.
    #[inline(always)]
    pub const fn new(kind: Kind, tag: u32, words: usize) -> Self {
        Self(kind as u64 | (tag as u64) << 8 | (words as u64) << 32)
    }

    pub const fn variant(variant: VariantId, fields: usize) -> Self {
        Self::new(Kind::Variant, variant.0, 1 + fields)
    }

    pub const fn closure(arity: u32, upvalues: usize) -> Self {
        Self::new(Kind::Closure, arity, 2 + upvalues)
    }

    #[inline(always)]
    pub const fn text(bytes: usize) -> Self {
        Self::new(Kind::Text, 0, 2 + bytes.div_ceil(super::WORD))
    }

    pub const fn constant(self) -> Self {
        Self(self.0 | Self::CONSTANT)
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 as u8 == kind as u8
    }

    #[inline(always)]
    pub fn tag(self) -> u32 {
        self.0 as u32 >> 8
    }

    #[inline(always)]
    pub fn words(self) -> usize {
        (self.0 >> 32) as usize & Self::MAX_WORDS
    }

    #[inline(always)]
    pub fn is_constant(self) -> bool {
        self.0 & Self::CONSTANT != 0
    }
}
