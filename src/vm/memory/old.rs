//! The old generation's spaces.
//!
//! ```text
//! nursery --minor--> promoted --major--> spare     then `spare` and `survivors` change places
//!                    survivors --major--^
//! ```
//!
//! A page costs far more to touch for the first time than to fill, so each space is used again and again. Only
//! the two that take turns need be as large as the live data, and only `promoted` as large as the garbage.

use super::heap::{Extent, MEGABYTE};
use super::pages::{PageSize, Pages};
use crate::vm::word::{Encoding, Word};

/// The start of a space has ordinary pages, so that a small program stays small.
const SMALL_PAGES_BYTES: usize = 1 << 20;
/// A space is made with at least this capacity. What is never touched costs nothing.
const LEAST_CAPACITY: usize = MEGABYTE;

pub(super) struct OldGeneration {
    /// What minor collections have copied since the last major one, and bulky objects.
    pub promoted: Space,
    /// What the last major collection copied.
    pub survivors: Space,
    /// It is empty. The next major collection copies into it.
    pub spare: Space,
}

/// A block of pages that is filled from its start.
pub(super) struct Space {
    pages: Pages,
    /// The words that hold objects.
    pub words: usize,
    /// The most that it held before it was last emptied. Those are resident.
    touched: usize,
}

impl OldGeneration {
    pub fn new(capacity: usize) -> Self {
        let mut old = Self { promoted: Space::none(), survivors: Space::none(), spare: Space::none() };
        old.promoted.reserve(capacity);
        old
    }

    pub fn words(&self) -> usize {
        self.promoted.words + self.survivors.words
    }

    /// What is resident, or will be once a major collection has copied every object.
    pub fn reserved_words(&self) -> usize {
        self.promoted.resident() + self.survivors.resident() + self.spare.resident().max(self.words())
    }

    /// Ends a major collection, which has copied every live object into the spare.
    pub fn change_places(&mut self, poisons: bool) {
        std::mem::swap(&mut self.survivors, &mut self.spare);
        self.promoted.empty(poisons);
        self.spare.empty(poisons);
        // Without remapping, a few survivors could never give back the rest of a large spare.
        if !Pages::CAN_REMAP {
            self.spare = Space::none();
        }
    }

    /// Gives back the pages that hold no object. A major collection must have just emptied `promoted`.
    pub fn release_unused(&mut self) {
        assert_eq!(self.promoted.words, 0);
        let capacity = self.promoted.capacity();
        (self.promoted, self.spare) = (Space::none(), Space::none());
        self.promoted.reserve(capacity);
        let survivors = &mut self.survivors;
        if survivors.touched > survivors.words && survivors.pages.remap(survivors.words.max(1)) {
            survivors.touched = 0;
        }
    }
}

impl Space {
    fn none() -> Self {
        Self { pages: Pages::new(0), words: 0, touched: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.pages.words()
    }

    /// Where the next object goes.
    pub fn free(&self) -> *mut Word {
        self.pages.start().wrapping_add(self.words)
    }

    pub fn extent(&self, encoding: Encoding) -> Extent {
        Extent::of(&self.pages, encoding)
    }

    /// Gives an empty space at least this capacity. It may move.
    pub fn reserve(&mut self, capacity: usize) {
        assert_eq!(self.words, 0);
        if capacity > self.capacity() {
            let capacity = capacity.max(LEAST_CAPACITY);
            // Only a block whose pages are all of one kind can be remapped.
            self.pages.prefer(PageSize::Huge, 0);
            if !self.pages.remap(capacity) {
                (self.pages, self.touched) = (Pages::new(capacity), 0);
            }
        }
        self.pages.prefer(PageSize::Huge, SMALL_PAGES_BYTES);
    }

    /// Gets the next page ready, if `words` more may reach it.
    pub fn expect(&self, words: usize) {
        let end = (self.words + words.min(2 * MEGABYTE)).min(self.capacity());
        if end > self.resident() {
            // SAFETY: they lie between the objects and the capacity.
            unsafe { self.pages.touch(self.resident()..end) };
        }
    }

    fn resident(&self) -> usize {
        self.touched.max(self.words)
    }

    fn empty(&mut self, poisons: bool) {
        if poisons {
            // SAFETY: every live object has been copied out.
            unsafe { self.pages.poison(self.words) };
        }
        (self.touched, self.words) = (self.resident(), 0);
    }
}
