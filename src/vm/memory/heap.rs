//! The heap's spaces and roots, and how much of the memory limit they take.
//!
//! New objects go in the *nursery*, and those that survive a collection move to the [`OldGeneration`].
//! Both are filled by bumping a pointer. A place outside the nursery that is given a pointer into it is
//! *remembered*, so that a minor collection need not search the old objects. The elements of long arrays lie
//! apart, in the [`LargeSpace`], and count as old.

use std::cell::{Cell, RefCell};

use super::large::LargeSpace;
use super::old::OldGeneration;
use super::pages::{PageSize, Pages};
use crate::model::Numbers;
use crate::vm::word::{Encoding, Immediate, WORD_BYTES, Word};

const KILOBYTE: usize = (1 << 10) / WORD_BYTES;
pub(super) const MEGABYTE: usize = KILOBYTE << 10;

/// The nursery starts at a size that stays in a core's own cache.
const FIRST_NURSERY: usize = 256 * KILOBYTE;
const LEAST_NURSERY: usize = 4 * KILOBYTE;
/// It doubles, up to this or an eighth of the limit, whenever a collection finds much to do.
const LARGEST_NURSERY: usize = 4 * MEGABYTE;
/// The old generation is not collected while it holds less than this.
pub(super) const LEAST_THRESHOLD: usize = 8 * MEGABYTE;
/// Elements of this size or more go in the large-object space. Under stress, short arrays try it too.
pub(super) const LARGE_WORDS: usize = 128 * KILOBYTE;
const STRESSED_LARGE_WORDS: usize = 16;
const REMEMBERED_PLACES: usize = 4 << 10;
/// No operation stores more pointers than this.
const STORES_OF_AN_OPERATION: usize = 4;

/// A value that the heap keeps alive and up to date, until the roots are next cleared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root(pub(super) usize);

impl Root {
    /// The root that was added `index` after the roots were cleared.
    pub fn nth(index: usize) -> Self {
        Self(index)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeapCounts {
    pub allocated_bytes: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    pub peak_bytes: u64,
}

/// A range of addresses, in the form that tests a word fastest.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// A pointer to its start.
    first: Word,
    words: u64,
}

impl Extent {
    pub fn of(pages: &Pages, encoding: Encoding) -> Self {
        Self { first: encoding.pointer(pages.start().addr()), words: pages.words() as u64 }
    }

    /// Whether the word is a pointer into it. Rotating moves any other tag to the top, where it is too large.
    #[inline(always)]
    pub fn holds(self, word: Word) -> bool {
        word.0.wrapping_sub(self.first.0).rotate_right(WORD_BYTES.ilog2()) < self.words
    }
}

pub struct Heap {
    /// Allocation takes words from `next` up to `end`: the nursery, or a part of the old space that was set
    /// aside for a bulky allocation while the nursery was empty.
    pub(super) next: Cell<*mut Word>,
    pub(super) end: *mut Word,
    /// Where `next` started.
    pub(super) start: *mut Word,
    pub(super) encoding: Encoding,
    pub(super) numbers: Numbers,
    pub(super) young: Extent,
    /// The addresses of the remembered places.
    pub(super) remembered: Pages,
    pub(super) remembered_count: Cell<usize>,
    pub(super) roots: RefCell<Vec<Word>>,
    /// One block for each module, so that code can hold a global's address.
    pub(super) globals: Vec<Pages>,

    pub(super) nursery: Pages,
    pub(super) old: OldGeneration,
    pub(super) large: LargeSpace,
    /// The least size of the elements that go there.
    pub(super) large_words: usize,
    /// The size of the old generation at which all of the heap is collected.
    pub(super) threshold: usize,
    /// The memory limit, in words.
    pub(super) limit: usize,
    pub(super) counts: HeapCounts,
    pub(super) poisons: bool,
}

impl Heap {
    /// `poisons` makes each collection overwrite what it frees.
    ///
    /// # Safety
    /// A [`Value`](super::Value) of this heap must never be given to another heap's mutator.
    pub unsafe fn new(numbers: Numbers, limit_bytes: usize, poisons: bool) -> Self {
        let (encoding, limit) = (Encoding::of(numbers), limit_bytes / WORD_BYTES);
        let nursery = Pages::new(FIRST_NURSERY.min(largest_nursery(limit)));
        Self {
            next: Cell::new(nursery.start()),
            end: nursery.end(),
            start: nursery.start(),
            encoding,
            numbers,
            young: Extent::of(&nursery, encoding),
            remembered: Pages::new(REMEMBERED_PLACES),
            remembered_count: Cell::new(0),
            roots: RefCell::default(),
            globals: Vec::new(),
            nursery,
            old: OldGeneration::new(LEAST_THRESHOLD.min(limit / 2) + 2 * largest_nursery(limit)),
            large: LargeSpace::default(),
            large_words: if poisons { STRESSED_LARGE_WORDS } else { LARGE_WORDS },
            threshold: LEAST_THRESHOLD,
            limit,
            counts: HeapCounts::default(),
            poisons,
        }
    }

    /// Adds globals that hold unit, and yields the address of the first.
    pub fn add_globals(&mut self, count: usize) -> usize {
        let block = Pages::new(count);
        for index in 0..count {
            // SAFETY: the block has `count` words.
            unsafe { block.start().add(index).write(self.encoding.immediate(Immediate::Unit)) };
        }
        self.globals.push_mut(block).start().addr()
    }

    pub fn clear_roots(&mut self) {
        let roots = self.roots.get_mut();
        roots.clear();
        roots.shrink_to(KILOBYTE);
    }

    /// Whether an operation that allocates `words` in all is sure to succeed.
    pub fn has_room_for(&self, words: usize) -> bool {
        words <= self.free_words()
            && self.remembered_count.get() + STORES_OF_AN_OPERATION <= REMEMBERED_PLACES
    }

    /// Whether the next store is sure to succeed.
    #[inline(always)]
    pub(super) fn can_remember(&self) -> bool {
        self.remembered_count.get() < REMEMBERED_PLACES
    }

    /// Whether an allocation goes straight to the old space, which saves copying it there.
    pub fn is_bulky(&self, words: usize) -> bool {
        words > self.nursery.words() / 4
    }

    /// Whether the old space must be collected before it takes in the nursery's survivors and `words` more.
    pub fn needs_major_collection(&self, words: usize) -> bool {
        let promoted = &self.old.promoted;
        self.would_pass_threshold(words) || promoted.words + self.young_words() + words > promoted.capacity()
    }

    /// Whether a major collection is due before the old generation grows by `words`.
    pub fn would_pass_threshold(&self, words: usize) -> bool {
        self.old.words() + self.large.words() + words > self.threshold
    }

    /// Has the next `words` allocated in the old space. A collection must have just made room for them:
    /// with no young object to point to, the new ones need not be remembered.
    pub fn set_aside(&mut self, words: usize) {
        assert_eq!(self.young_words(), 0);
        let promoted = &mut self.old.promoted;
        assert!(words <= promoted.capacity() - promoted.words);
        self.start = promoted.free();
        self.next.set(self.start);
        self.end = self.start.wrapping_add(words);
        promoted.words += words;
    }

    pub fn old_bytes(&self) -> usize {
        self.old.words() * WORD_BYTES
    }

    pub fn large_bytes(&self) -> usize {
        self.large.words() * WORD_BYTES
    }

    /// The most that can be resident before the heap next grows: a major collection copies every old object.
    pub fn reserved_bytes(&self) -> usize {
        let old = self.old.reserved_words() + self.large.resident_words();
        (self.nursery.words() + old + self.roots.borrow().len()) * WORD_BYTES
    }

    /// Gives back the pages that a major collection has just emptied.
    pub fn release_spare_space(&mut self) {
        self.old.release_unused();
        self.large.release_spares();
    }

    /// The counts so far, with what has been allocated since the last collection.
    pub fn counts(&self) -> HeapCounts {
        let held = (self.old.words() + self.large.words() + self.young_words()) * WORD_BYTES;
        HeapCounts {
            allocated_bytes: self.counts.allocated_bytes
                + (self.next.get().addr() - self.start.addr()) as u64,
            peak_bytes: self.counts.peak_bytes.max(held as u64),
            ..self.counts
        }
    }

    pub(super) fn free_words(&self) -> usize {
        (self.end.addr() - self.next.get().addr()) / WORD_BYTES
    }

    pub(super) fn young_words(&self) -> usize {
        if self.start == self.nursery.start() { self.nursery.words() - self.free_words() } else { 0 }
    }

    /// Room for `words`, if there is that much. The caller must initialise what it makes reachable.
    #[inline(always)]
    pub(super) fn allocate(&self, words: usize) -> Option<*mut Word> {
        let object = self.next.get();
        // In 64 bits the sum cannot wrap: an address has 48, and a size is checked or comes from a header.
        let fits = if cfg!(target_pointer_width = "64") {
            object.wrapping_add(words) <= self.end
        } else {
            words <= self.free_words()
        };
        if !fits {
            return None;
        }
        self.next.set(object.wrapping_add(words));
        Some(object)
    }

    /// The write barrier: stores a word in a place that already holds one, and remembers the place if it
    /// must. It fails, and changes nothing, if no more places can be remembered.
    ///
    /// # Safety
    /// `place` is a global or a traced word of an object, and `word` keeps the heap's invariant.
    #[inline(always)]
    pub(super) unsafe fn store(&self, place: *mut Word, word: Word) -> Option<()> {
        // SAFETY: the caller vouches for the place, and the count is checked against the capacity.
        unsafe {
            // A place that already points into the nursery was remembered when it came to.
            if self.young.holds(word)
                && !self.young.holds(self.encoding.pointer(place.addr()))
                && !self.young.holds(place.read())
            {
                let count = self.remembered_count.get();
                if count == REMEMBERED_PLACES {
                    return None;
                }
                self.remembered.start().add(count).write(Word(place.addr() as u64));
                self.remembered_count.set(count + 1);
            }
            place.write(word);
        }
        Some(())
    }

    /// Updates the remembered places among `count` words that have moved.
    pub(super) fn move_remembered(&mut self, from: *const Word, to: *const Word, count: usize) {
        // SAFETY: this many places are remembered.
        let places =
            unsafe { std::slice::from_raw_parts_mut(self.remembered.start(), self.remembered_count.get()) };
        for Word(address) in places {
            let offset = (*address as usize).wrapping_sub(from.addr());
            if offset < count * WORD_BYTES {
                *address = (to.addr() + offset) as u64;
            }
        }
    }

    /// Starts an empty nursery, twice as large if `grows`. Nothing may point into the old one.
    pub(super) fn reset_nursery(&mut self, grows: bool) {
        let words = (2 * self.nursery.words()).min(largest_nursery(self.limit));
        if grows && words > self.nursery.words() {
            self.nursery = Pages::new(words);
            self.nursery.prefer(PageSize::Huge, 0);
            self.young = Extent::of(&self.nursery, self.encoding);
        }
        self.start = self.nursery.start();
        self.next.set(self.start);
        self.end = self.nursery.end();
        self.remembered_count.set(0);
    }
}

pub(super) fn largest_nursery(limit: usize) -> usize {
    (limit / 8).clamp(LEAST_NURSERY, LARGEST_NURSERY)
}
