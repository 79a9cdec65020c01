//! Big integers: a sign, and a magnitude in 64-bit limbs that lie in the heap like any other data.

use super::header::{Header, Kind};
use super::value::{Mutator, Value};
use crate::vm::word::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

impl Sign {
    #[inline(always)]
    pub fn of(number: i64) -> Self {
        if number < 0 { Self::Minus } else { Self::Plus }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        if self == other { Self::Plus } else { Self::Minus }
    }
}

/// An integer of any size. One in the heap lies outside the range of [`Int`].
#[derive(Clone, Copy, Debug)]
pub struct Big<'a> {
    pub sign: Sign,
    /// The lowest first. The last is not zero.
    pub limbs: &'a [u64],
}

impl Big<'_> {
    pub fn bits(self) -> u64 {
        self.limbs.last().map_or(0, |top| self.limbs.len() as u64 * 64 - u64::from(top.leading_zeros()))
    }
}

pub(super) fn header(sign: Sign, limbs: usize) -> Header {
    Header::new(Kind::Big, u32::from(sign == Sign::Minus), 1 + limbs)
}

impl<'h> Mutator<'h> {
    #[inline(always)]
    pub fn big(self, value: Value<'h>) -> Option<Big<'h>> {
        let object = self.object_of(Kind::Big, value)?;
        let sign = if object.header.payload() == 0 { Sign::Plus } else { Sign::Minus };
        // SAFETY: the limbs are all the words after the header, and never change.
        let limbs =
            unsafe { std::slice::from_raw_parts(object.start.add(1).cast(), object.header.words() - 1) };
        Some(Big { sign, limbs })
    }

    /// The words that [`new_integer`](Self::new_integer) needs.
    pub fn integer_words(limbs: usize) -> usize {
        1 + limbs
    }

    /// An integer, which is small if it can be. `compute` gets `limbs` words of rubbish to work in, and says
    /// how many at their start are the magnitude.
    #[inline(always)]
    pub fn new_integer(
        self,
        sign: Sign,
        limbs: usize,
        compute: impl FnOnce(&mut [u64]) -> usize,
    ) -> Option<Value<'h>> {
        if limbs >= Header::MAX_WORDS {
            return None;
        }
        let object = self.allocate(header(sign, limbs), Self::integer_words(limbs))?;
        let end = self.heap.next.get();
        // SAFETY: these words were just allocated, and the heap's pages are always initialised.
        let space = unsafe { std::slice::from_raw_parts_mut(object.start.add(1).cast(), limbs) };
        let length = compute(space);
        let mut magnitude = &space[..length];
        while let [rest @ .., 0] = magnitude {
            magnitude = rest;
        }

        let small = match (magnitude, sign) {
            ([], _) => Some(Int::new(0)),
            (&[limb], Sign::Plus) if limb <= Int::MAX.get() as u64 => Some(Int::new(limb as i64)),
            (&[limb], Sign::Minus) if limb <= Int::MIN.get().unsigned_abs() => Some(Int::new(-(limb as i64))),
            _ => None,
        };
        // What was not needed goes back, unless `compute` has allocated after it.
        if self.heap.next.get() == end {
            let kept = if small.is_some() { 0 } else { Self::integer_words(magnitude.len()) };
            self.heap.next.set(object.start.wrapping_add(kept));
        }
        if let Some(small) = small {
            return Some(self.int(small));
        }
        // SAFETY: the new header covers exactly the limbs of the magnitude.
        unsafe {
            object.initialise(0, header(sign, magnitude.len()).word());
            Some(self.value_of(object))
        }
    }
}
