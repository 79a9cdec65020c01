//! The collector: Cheney's copying algorithm, over the nursery alone or over everything.
//!
//! Survivors go straight to the old space. Data is immutable, so an old object can point to a young
//! one only if it is a cell or was too large for the nursery; `Heap::remembered` lists those.

use super::heap::{Bigs, Heap, LEAST_THRESHOLD, big_bytes, owned_big};
use super::space::Space;
use super::{Encoding, Header, Kind, Value, WORD};

/// The nursery grows when more than one part in this many survives.
const MUCH_SURVIVAL: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generation {
    Young,
    All,
}

/// Copies objects out of the condemned addresses and into the old space.
pub struct Copier<'h> {
    to: &'h mut Space,
    encoding: Encoding,
    condemned_start: usize,
    condemned_bytes: usize,
}

impl Heap {
    /// `roots` must forward every root that may point into `generation`.
    pub(super) fn collect(
        &mut self,
        generation: Generation,
        stack_bytes: usize,
        roots: impl FnOnce(&mut Copier),
    ) {
        self.counts = self.counts();
        let old_before = self.old.bytes();
        let (from_space, condemned_start, condemned_bytes) = match generation {
            Generation::Young => (Vec::new(), self.nursery.start.addr(), self.nursery.capacity() * WORD),
            Generation::All => {
                self.remembered.clear();
                (self.old.take_chunks(), 0, usize::MAX)
            }
        };
        let (first_chunk, first_copy) = (self.old.last_chunk(), self.old.current.top);
        let mut copier =
            Copier { to: &mut self.old, encoding: self.encoding, condemned_start, condemned_bytes };
        roots(&mut copier);
        for object in self.remembered.drain(..) {
            // SAFETY: a remembered object is old, so it is whole and in place.
            unsafe { copier.forward_fields(object) };
        }
        copier.forward_copies(first_chunk, first_copy);

        let mut bigs = std::mem::take(&mut self.young_bigs).objects;
        if generation == Generation::All {
            bigs.append(&mut std::mem::take(&mut self.old_bigs).objects);
        }
        self.sweep(bigs, generation);

        if self.collects_always {
            // SAFETY: these words are in the nursery, and dead. Odd rubbish makes a stale pointer fail fast.
            unsafe { self.nursery.start.write_bytes(0x55, self.nursery.used()) };
        }
        if generation == Generation::Young
            && self.old.bytes() - old_before > self.young_words * WORD / MUCH_SURVIVAL
        {
            self.young_words = self.nursery.capacity().min(2 * self.young_words);
        }
        self.nursery.clear(self.young_words);
        match generation {
            Generation::Young => self.counts.minor_collections += 1,
            Generation::All => {
                self.counts.major_collections += 1;
                // The work of a full collection is paid for by as much growth, which keeps it linear.
                self.threshold = LEAST_THRESHOLD.max(2 * self.old_bytes() + stack_bytes);
                let wanted = if self.collects_always { 0 } else { self.threshold };
                self.old.recycle(from_space, wanted);
            }
        }
    }

    /// Frees the digits of the big integers that did not survive, and files the others as old.
    fn sweep(&mut self, objects: Vec<*mut Value>, generation: Generation) {
        let Bigs { objects: survivors, bytes } = &mut self.old_bigs;
        for object in objects {
            // SAFETY: the from-space is still there, and each of these objects owns its box.
            unsafe {
                let stays =
                    (generation == Generation::Young && !self.nursery.holds(object)).then_some(object);
                match self.encoding.object(object.read()).or(stays) {
                    Some(survivor) => {
                        survivors.push(survivor);
                        *bytes += big_bytes(&*owned_big(survivor));
                    }
                    None => drop(Box::from_raw(owned_big(object))),
                }
            }
        }
    }
}

impl Copier<'_> {
    /// The values must satisfy the invariant of [`super`].
    #[inline(always)]
    pub fn forward_all(&mut self, values: &mut [Value]) {
        for value in values {
            if let Some(object) = self.encoding.object(*value)
                && object.addr().wrapping_sub(self.condemned_start) < self.condemned_bytes
            {
                // SAFETY: by the invariant it points to an object, which may have moved just now.
                *value = unsafe { self.forward(object) };
            }
        }
    }

    /// Where `object` lives from now on.
    ///
    /// # Safety
    /// `object` is a condemned object or a constant.
    #[inline(always)]
    unsafe fn forward(&mut self, object: *mut Value) -> Value {
        // SAFETY: the header gives the object's size, and the copy has as much room.
        unsafe {
            let first = object.read();
            let header = Header(first.0);
            if first.0 & 1 == 1 {
                return first;
            }
            if header.is_constant() {
                return self.encoding.pointer(object);
            }
            let words = header.words();
            let copy = self.to.allocate(words);
            match words {
                // Two overlapping blocks of a fixed size beat a call of memcpy on the usual small objects.
                2..=4 => copy_ends::<2>(object, copy, words),
                5..=8 => copy_ends::<4>(object, copy, words),
                _ => copy.copy_from_nonoverlapping(object, words),
            }
            let moved = self.encoding.pointer(copy);
            object.write(moved);
            moved
        }
    }

    /// Forwards what an object points to, and yields its size. The addresses in closures and big
    /// integers are aligned, so they pass for numbers.
    ///
    /// # Safety
    /// `object` is a whole object in the old space.
    #[inline(always)]
    unsafe fn forward_fields(&mut self, object: *mut Value) -> usize {
        // SAFETY: the header gives the number of fields, and copying other objects does not touch them.
        unsafe {
            let header = Header(object.read().0);
            if !header.is(Kind::Text) {
                self.forward_all(std::slice::from_raw_parts_mut(object.add(1), header.words() - 1));
            }
            header.words()
        }
    }

    /// Forwards the fields of every copy from `next` on, including those that this makes.
    fn forward_copies(&mut self, mut chunk: usize, mut next: *mut Value) {
        loop {
            while next < self.to.chunk(chunk).top {
                // SAFETY: a chunk holds whole objects, end to end, up to its top.
                next = unsafe { next.add(self.forward_fields(next)) };
            }
            if chunk == self.to.last_chunk() {
                return;
            }
            chunk += 1;
            next = self.to.chunk(chunk).start;
        }
    }
}

/// Copies the first and the last `N` of `words`.
///
/// # Safety
/// Both objects have `words` words, and `N <= words`.
#[inline(always)]
unsafe fn copy_ends<const N: usize>(from: *const Value, to: *mut Value, words: usize) {
    // SAFETY: both blocks lie within the objects.
    unsafe {
        to.copy_from_nonoverlapping(from, N);
        to.add(words - N).copy_from_nonoverlapping(from.add(words - N), N);
    }
}
