//! The collector: Cheney's copying algorithm, over the nursery alone or over both generations.
//!
//! Each object that a root points to is copied to the end of an old space, and its header is replaced
//! by its new address. The copies are then scanned in turn, as a queue, for more objects to copy. Elements in
//! the large-object space stay where they are, and are scanned along with their array.

use std::ptr::with_exposed_provenance_mut;

use super::array::ELEMENTS;
use super::header::{Header, Kind};
use super::heap::{Extent, Heap, LEAST_THRESHOLD, largest_nursery};
use super::large;
use super::value::Object;
use crate::vm::word::{Encoding, WORD_BYTES, Word};

/// The nursery grows when a minor collection visits more than one word for this many allocated.
const MUCH_WORK: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generation {
    /// A minor collection.
    Young,
    /// A major collection.
    All,
}

/// A collection in progress.
pub struct Collector {
    encoding: Encoding,
    /// The spaces that are being emptied.
    young: Extent,
    old: [Extent; 2],
    /// Where the next copy goes.
    free: *mut Word,
    roots_visited: usize,
}

impl Heap {
    /// Collects, and leaves room in the old space for `extra_words`. It becomes a major collection if
    /// there would be none. `stack_words` is the size of the stack, which a major collection scans whole.
    ///
    /// # Safety
    /// `visit_stack` forwards every word of the stack that will be read again and may point into the
    /// generation that it is given.
    pub unsafe fn collect(
        &mut self,
        wanted: Generation,
        extra_words: usize,
        stack_words: usize,
        visit_stack: impl FnOnce(&mut Collector, Generation),
    ) {
        self.counts = self.counts();
        let generation = if self.needs_major_collection(extra_words) { Generation::All } else { wanted };
        let (first_copy, old) = match generation {
            Generation::Young => {
                self.old.promoted.expect(self.young_words());
                (self.old.promoted.free(), [self.young; 2])
            }
            Generation::All => {
                self.old.spare.reserve(self.old.words() + self.young_words());
                let spaces = [&self.old.promoted, &self.old.survivors];
                (self.old.spare.free(), spaces.map(|space| space.extent(self.encoding)))
            }
        };
        let mut collector =
            Collector { encoding: self.encoding, young: self.young, old, free: first_copy, roots_visited: 0 };
        visit_stack(&mut collector, generation);
        // SAFETY: the old space has room for every object, and the heap's invariant holds of its own roots.
        unsafe {
            self.visit_roots(&mut collector, generation);
            match generation {
                Generation::Young => collector.scan_copies::<false>(first_copy),
                Generation::All => collector.scan_copies::<true>(first_copy),
            }
        }
        let copied = (collector.free.addr() - first_copy.addr()) / WORD_BYTES;

        if self.poisons {
            // SAFETY: the nursery has just been emptied.
            unsafe { self.nursery.poison(self.young_words()) };
        }
        match generation {
            Generation::Young => {
                self.counts.minor_collections += 1;
                self.old.promoted.words += copied;
            }
            Generation::All => self.finish_major(copied, extra_words, stack_words),
        }
        let work = copied + collector.roots_visited;
        self.reset_nursery(generation == Generation::Young && work > self.nursery.words() / MUCH_WORK);
    }

    fn finish_major(&mut self, copied: usize, extra_words: usize, stack_words: usize) {
        self.counts.major_collections += 1;
        self.old.spare.words = copied;
        self.old.change_places(self.poisons);
        self.large.sweep(self.poisons);
        // Near the limit, memory is worth more than the page faults that it saves.
        if self.old.reserved_words() > self.limit / 2 {
            self.old.release_unused();
        }
        // As much growth as this collection had work pays for the next one, which keeps the total linear.
        let live = copied + extra_words + self.large.words();
        self.threshold = LEAST_THRESHOLD.max(2 * live + stack_words);
        let growth = (self.threshold - live).min(self.limit / 2);
        self.old.promoted.reserve(extra_words + growth + 2 * largest_nursery(self.limit));
    }

    /// # Safety
    /// `collector` is collecting `generation` of this heap.
    unsafe fn visit_roots(&mut self, collector: &mut Collector, generation: Generation) {
        // SAFETY: each of these places holds a word that keeps the invariant. A remembered one is a global
        // or lies in the old space, which a minor collection does not move.
        unsafe {
            for root in self.roots.get_mut() {
                collector.forward_root(root);
            }
            match generation {
                Generation::Young => {
                    for index in 0..self.remembered_count.get() {
                        let Word(address) = self.remembered.start().add(index).read();
                        collector.forward_root(with_exposed_provenance_mut(address as usize));
                    }
                }
                Generation::All => {
                    for block in &self.globals {
                        for index in 0..block.words() {
                            collector.forward_root(block.start().add(index));
                        }
                    }
                }
            }
        }
    }
}

impl Collector {
    /// Keeps alive what `place` points to, and updates it if that moves.
    ///
    /// # Safety
    /// `place` holds a word that was no pointer, or pointed to a whole object, when the collection began.
    #[inline(always)]
    pub unsafe fn forward_root(&mut self, place: *mut Word) {
        self.roots_visited += 1;
        // SAFETY: the contract is the same.
        unsafe { self.forward::<true>(place) }
    }

    /// # Safety
    /// As for [`forward_root`](Self::forward_root).
    #[inline(always)]
    unsafe fn forward<const MAJOR: bool>(&mut self, place: *mut Word) {
        // SAFETY: a word that an extent holds points to an object or to where one was, whose first word is
        // its header or its new address. The old space has room for a copy of every object.
        unsafe {
            let word = place.read();
            if !(self.young.holds(word) || MAJOR && self.old.iter().any(|space| space.holds(word))) {
                return;
            }
            let object = with_exposed_provenance_mut::<Word>(
                word.0.wrapping_add(self.encoding.offset_of_word(0)) as usize,
            );
            let first = object.read();
            debug_assert_ne!(first, Word::POISON, "a root or a field points to freed memory");
            let has_moved = first.0 & 1 == 1;
            if has_moved {
                return place.write(first);
            }
            let (copy, words) = (self.free, Header(first.0).words());
            self.free = copy.add(words);
            // Two overlapping blocks of a fixed size beat a call of memcpy on the usual small objects.
            match words {
                ..=4 => copy_both_ends::<2>(object, copy, words),
                5..=8 => copy_both_ends::<4>(object, copy, words),
                _ => copy.copy_from_nonoverlapping(object, words),
            }
            let moved = self.encoding.pointer(copy.addr());
            object.write(moved);
            place.write(moved);
        }
    }

    /// Forwards the words of every copy from `next` on, including the copies that this makes.
    ///
    /// # Safety
    /// From `next` up to `self.free` lie whole objects, end to end.
    unsafe fn scan_copies<const MAJOR: bool>(&mut self, mut next: *mut Word) {
        while next < self.free {
            // SAFETY: the header gives the object's size, and says whether its words are values.
            unsafe {
                let header = Header(next.read().0);
                let end = next.add(header.words());
                if MAJOR && header.is(Kind::Array) {
                    self.scan_array(Object { start: next, header });
                } else if header.is_traced() {
                    let mut field = next.add(1);
                    while field < end {
                        self.forward::<MAJOR>(field);
                        field = field.add(1);
                    }
                }
                next = end;
            }
        }
    }

    /// In a major collection, forwards an array's elements as one object, or each of them if they are large.
    ///
    /// # Safety
    /// `array` is a copy that has not been scanned.
    #[inline(always)]
    unsafe fn scan_array(&mut self, array: Object) {
        // SAFETY: elements that forwarding leaves in place are in a block, which holds the array's length.
        unsafe {
            let elements = array.word(ELEMENTS);
            self.forward::<true>(array.start.add(ELEMENTS));
            if array.word(ELEMENTS) == elements
                && let Some(address) = self.encoding.address(elements)
            {
                let block = with_exposed_provenance_mut::<Word>(address);
                large::mark(block);
                for index in 0..array.length() {
                    self.forward::<true>(block.add(1 + index));
                }
            }
        }
    }
}

/// Copies the first and the last `N` of `words`.
///
/// # Safety
/// Both objects have `words` words, and `N <= words`. No object has fewer than two.
#[inline(always)]
unsafe fn copy_both_ends<const N: usize>(from: *const Word, to: *mut Word, words: usize) {
    // SAFETY: both blocks lie within the objects.
    unsafe {
        to.copy_from_nonoverlapping(from, N);
        to.add(words - N).copy_from_nonoverlapping(from.add(words - N), N);
    }
}
