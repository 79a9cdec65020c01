//! Making room under the memory limit. These are the only methods in which objects or frames move.

use super::roots::Frames;
use super::{Collecting, Machine};
use crate::vm::dispatch::{Catcher, Stop};
use crate::vm::memory::{Generation, Header, Obstacle, Root, Shortfall};
use crate::vm::slots::Slot;
use crate::vm::word::WORD_BYTES;

/// Under stress, a major collection follows this many minor ones, and one more for each such number of
/// bytes that it will have to visit.
const STRESS_PERIOD: usize = 7;
const STRESS_BYTES: usize = 256;
const LEAST_CATCHERS: usize = 64;

/// The memory limit would be passed.
#[derive(Debug)]
pub struct OutOfMemory;

impl Machine {
    /// The bytes still to be had without a collection.
    pub fn room(&self) -> usize {
        let used = self.registers.heap.reserved_bytes() + self.stack.bytes(&self.registers) + self.held;
        self.settings.max_memory.saturating_sub(used)
    }

    /// The bytes that unfinished calls take.
    pub fn stack_bytes(&self) -> usize {
        self.stack.depth(self.registers.fp) * WORD_BYTES
    }

    /// The bytes of stack that can unwind before the machine stops.
    pub fn bytes_above_watermark(&self) -> usize {
        self.registers.fp.addr() - self.registers.watermark.addr()
    }

    /// Counts memory that the run makes its host keep.
    pub fn hold(&mut self, bytes: usize) {
        self.held += bytes;
    }

    pub fn release(&mut self, bytes: usize) {
        self.held -= bytes;
    }

    /// Makes sure that `bytes` more fit under the limit.
    pub fn make_room(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        if self.is_stressed() {
            self.collect(Generation::Young, 0);
        }
        if self.room() > bytes {
            return Ok(());
        }
        self.collect(Generation::All, 0);
        self.registers.heap.release_spare_space();
        // Without a margin, a nearly full heap would be collected over and over for a few bytes each time.
        let margin = self.registers.heap.old_bytes() / 8;
        if self.room() > bytes.saturating_add(margin) { Ok(()) } else { Err(OutOfMemory) }
    }

    /// Makes sure that the next operation succeeds, if it allocates `words` in all. Says whether that took
    /// a collection.
    pub fn reserve(&mut self, words: usize) -> Result<bool, OutOfMemory> {
        if self.registers.heap.has_room_for(words) && !self.is_stressed() {
            return Ok(false);
        }
        self.collect_nursery()?;
        if self.registers.heap.is_bulky(words) {
            if words > Header::MAX_WORDS {
                return Err(OutOfMemory);
            }
            // An old object counts twice, since a major collection copies it.
            self.make_room(words.saturating_mul(2 * WORD_BYTES))?;
            if self.registers.heap.needs_major_collection(words) {
                self.collect(Generation::All, words);
            }
            self.registers.heap.set_aside(words);
        }
        Ok(true)
    }

    /// Makes an array longer, when the elements that it needs are large.
    pub fn lengthen_large(&mut self, array: Root, length: usize) -> Result<(), OutOfMemory> {
        if self.mutator().lengthening_words(self.mutator().get(array), length) > Header::MAX_WORDS {
            return Err(OutOfMemory);
        }
        // The first attempt gets no room, so it succeeds only with pages that are resident already.
        let mut room = 0;
        loop {
            match self.registers.heap.lengthen_large(array, length, room) {
                Ok(()) => return Ok(()),
                Err(Obstacle::YoungElements) => self.collect_nursery()?,
                Err(Obstacle::Room(Shortfall(bytes))) => {
                    if self.registers.heap.would_pass_threshold(bytes / WORD_BYTES) {
                        self.collect(Generation::All, 0);
                    }
                    self.make_room(bytes)?;
                    room = self.room();
                }
            }
        }
    }

    /// Also moves the watermark up to the running frame.
    pub fn collect_nursery(&mut self) -> Result<(), OutOfMemory> {
        self.collect(Generation::Young, 0);
        self.make_room(0)
    }

    /// Makes sure that the stack holds a frame that starts at this slot of the running one.
    pub fn reserve_frame(&mut self, frame: Slot) -> Result<(), OutOfMemory> {
        let depth = self.stack.depth(self.registers.fp) + frame.0 as usize;
        if self.stack.least_for(depth) > self.stack.words() {
            let words =
                if self.is_stressed() { self.stack.least_for(depth) } else { self.stack.ample_for(depth) };
            self.make_room((words - self.stack.words()) * WORD_BYTES)?;
            let always_moves = self.is_stressed();
            self.stack.resize(&mut self.registers, words, always_moves);
        }
        Ok(())
    }

    /// Makes sure that one more `try` can be opened.
    pub fn reserve_catcher(&mut self) -> Result<(), OutOfMemory> {
        let more = (self.registers.catchers.len() / 2).max(LEAST_CATCHERS);
        self.make_room(more * size_of::<Catcher>())?;
        self.registers.catchers.reserve_exact(more);
        Ok(())
    }

    pub(super) fn collect(&mut self, mut generation: Generation, extra_words: usize) {
        if self.is_stressed() {
            self.stress_count += 1;
            let work =
                self.registers.heap.old_bytes() + self.registers.heap.large_bytes() + self.stack_bytes();
            if self.stress_count > STRESS_PERIOD + work / STRESS_BYTES {
                self.stress_count = 0;
                generation = Generation::All;
            }
        }
        self.registers.stop = Stop::Slow;
        let is_running = self.is_running();
        let frames = Frames {
            stack: &self.stack,
            images: &self.images,
            ip: self.registers.ip,
            fp: self.registers.fp,
            watermark: self.registers.watermark,
            poisons: self.is_stressed(),
        };
        let (maps, depth) = (&mut self.maps, self.stack.depth(self.registers.fp));
        // SAFETY: by the machine's invariant, the live slots are all that will be read again. Afterwards
        // nothing points into the nursery.
        unsafe {
            self.registers.heap.collect(generation, extra_words, depth, |collector, generation| {
                if is_running {
                    maps.visit(frames, collector, generation);
                }
            });
            if is_running {
                self.stack.raise_watermark(&mut self.registers);
            }
        }
        if generation == Generation::All {
            self.stack.shrink(&mut self.registers);
        }
    }

    fn is_stressed(&self) -> bool {
        self.settings.collecting == Collecting::Always
    }
}
