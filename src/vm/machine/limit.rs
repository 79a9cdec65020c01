//! Making room under the memory limit. These are the only methods in which objects or frames move.
//!
//! What counts against the limit is the heap, and the claims in the [`Ledger`] for everything outside it.

use super::roots::Frames;
use super::stack::{Shrinking, Stack};
use super::{Collecting, Machine};
use crate::vm::dispatch::{Registers, Stop};
use crate::vm::memory::{Claim, Generation, Header, Ledger, Obstacle, Root, Shortfall};
use crate::vm::slots::Slot;
use crate::vm::word::WORD_BYTES;

/// Under stress, a major collection follows this many minor ones, and one more for each such number of
/// bytes that it will have to visit.
const STRESS_PERIOD: usize = 7;
const STRESS_BYTES: usize = 256;
/// After a major collection, this part of what it has copied must be free, and this part of what it has only
/// scanned. Otherwise a nearly full machine would be collected over and over for a few bytes each time.
const MARGIN_OF_COPIED: usize = 8;
const MARGIN_OF_SCANNED: usize = 128;

/// The memory limit would be passed.
#[derive(Debug)]
pub struct OutOfMemory;

impl Machine {
    /// The bytes still to be had without a collection.
    pub fn room(&self) -> usize {
        let used = self.registers.heap.reserved_bytes() + self.ledger.bytes();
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

    /// Makes room for `bytes` outside the heap, and counts them for as long as the claim lives.
    pub fn claim(&mut self, bytes: usize) -> Result<Claim, OutOfMemory> {
        self.make_room(bytes)?;
        Ok(self.ledger.claim(bytes))
    }

    /// For claims on memory that is in use already.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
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
        self.shrink_stack(Shrinking::Fully);
        let scanned = self.registers.heap.large_bytes() + self.stack_bytes();
        let margin = self.registers.heap.old_bytes() / MARGIN_OF_COPIED + scanned / MARGIN_OF_SCANNED;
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
        self.with_room(|stack, registers, room| stack.grow(registers, depth, room))
    }

    /// Makes sure that one more `try` can be opened.
    pub fn reserve_catcher(&mut self) -> Result<(), OutOfMemory> {
        self.with_room(Stack::grow_catchers)
    }

    /// Makes the room that `grow` asks for, until it succeeds. The first attempt gets none.
    fn with_room(
        &mut self,
        grow: impl Fn(&mut Stack, &mut Registers, usize) -> Result<(), Shortfall>,
    ) -> Result<(), OutOfMemory> {
        let mut room = 0;
        while let Err(Shortfall(bytes)) = grow(&mut self.stack, &mut self.registers, room) {
            self.make_room(bytes)?;
            room = self.room();
        }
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
            self.shrink_stack(Shrinking::IfMostlyUnused);
        }
    }

    fn shrink_stack(&mut self, shrinking: Shrinking) {
        let room = self.room();
        self.stack.shrink(&mut self.registers, shrinking, room);
    }

    fn is_stressed(&self) -> bool {
        self.settings.collecting == Collecting::Always
    }
}
