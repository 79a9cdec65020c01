//! The machine's own stack of frames.
//!
//! A frame is its arguments, its closure if it has upvalues, then its locals and temporaries. The word
//! before it holds the address of the call that made it, and later that call's result.
//!
//! A minor collection skips the frames beneath the *watermark*, which have not run since the last one.
//! The watermark's frame has its return address swapped for that of [`WATERMARK`], so that the machine stops
//! there on its way down, and the watermark can move.

use std::ptr::{self, with_exposed_provenance};

use crate::vm::dispatch::{Catcher, Instruction, Registers, WATERMARK, caller_distance};
use crate::vm::memory::{PageSize, Pages};
use crate::vm::word::{WORD_BYTES, Word};

/// The least and the most words by which the stack grows at a time.
const LEAST_GROWTH: usize = 256;
const MOST_GROWTH: usize = 1 << 18;
/// A stack this large is worth huge pages.
const DEEP_WORDS: usize = 1 << 19;

pub struct Stack {
    pages: Pages,
    /// How much of it counts against the limit, and may be used.
    words: usize,
    /// The largest frame of any loaded function. With that much after it, a call checks only where its frame starts.
    slack: usize,
    /// The true return address of the watermark's frame, which is null for the program's own.
    saved_return: *const Instruction,
}

/// A frame that is waiting for a call to return.
#[derive(Clone, Copy)]
pub struct Caller {
    pub call: *const Instruction,
    pub frame: *mut Word,
}

impl Stack {
    pub fn new() -> Self {
        Self { pages: Pages::new(0), words: 0, slack: 0, saved_return: ptr::null() }
    }

    /// Leaves one empty frame, whose return ends the run.
    pub fn reset(&mut self, registers: &mut Registers, largest_frame: usize) {
        self.slack = self.slack.max(largest_frame);
        self.words = 1 + self.slack;
        self.pages = Pages::new(self.words + LEAST_GROWTH);
        registers.stack_start = self.pages.start();
        registers.fp = self.pages.start().wrapping_add(1);
        registers.last_frame = registers.fp;
        registers.catchers = Vec::new();
        // SAFETY: the word before the first frame is in the stack, and is zero like a null return address.
        unsafe { self.put_watermark(registers, registers.fp) };
    }

    pub fn bytes(&self, registers: &Registers) -> usize {
        self.words * WORD_BYTES + registers.catchers.capacity() * size_of::<Catcher>()
    }

    /// The index of a frame's first word.
    pub fn depth(&self, frame: *const Word) -> usize {
        (frame.addr() - self.pages.start().addr()) / WORD_BYTES
    }

    /// The fewest words that hold a frame at this depth.
    pub fn least_for(&self, depth: usize) -> usize {
        depth + self.slack
    }

    /// A size that holds a frame at this depth, and enough more that calls seldom stop to ask.
    pub fn ample_for(&self, depth: usize) -> usize {
        self.least_for(depth) + (depth / 8).clamp(LEAST_GROWTH, MOST_GROWTH)
    }

    pub fn words(&self) -> usize {
        self.words
    }

    /// Makes the stack this large, which must hold the running frame. It may move.
    pub fn resize(&mut self, registers: &mut Registers, words: usize, always_moves: bool) {
        let (depth, watermark) = (self.depth(registers.fp), self.depth(registers.watermark));
        assert!(words >= self.least_for(depth));
        if words > self.pages.words() || words < self.words || always_moves {
            // Pages that are not touched cost nothing, so there is room to grow without moving.
            let reserved = if always_moves { words } else { 2 * words };
            if !self.pages.remap(reserved) {
                self.pages = self.pages.copy(words.min(self.words), reserved);
            }
            if words >= DEEP_WORDS {
                self.pages.prefer(PageSize::Huge, 0);
            }
        }
        self.words = words;
        registers.stack_start = self.pages.start();
        registers.fp = self.pages.start().wrapping_add(depth);
        registers.watermark = self.pages.start().wrapping_add(watermark);
        registers.last_frame = self.pages.start().wrapping_add(words - self.slack);
    }

    /// Gives back the memory of a recursion that is over.
    pub fn shrink(&mut self, registers: &mut Registers) {
        let ample = self.ample_for(self.depth(registers.fp));
        if self.words > 2 * ample + MOST_GROWTH {
            self.resize(registers, ample, false);
        }
    }

    /// The frame that called `frame`, unless that is the program's own.
    ///
    /// # Safety
    /// `frame` is the running frame or one beneath it, and `watermark` is the watermark's.
    #[inline(always)]
    pub unsafe fn caller(&self, watermark: *mut Word, frame: *mut Word) -> Option<Caller> {
        // SAFETY: the word before any frame but the watermark's is the address of a call in a loaded module.
        unsafe {
            let call = if frame == watermark {
                self.saved_return
            } else {
                with_exposed_provenance(frame.sub(1).read().0 as usize)
            };
            if call.is_null() {
                None
            } else {
                Some(Caller { call, frame: frame.byte_sub(caller_distance(call)) })
            }
        }
    }

    /// Moves the watermark up to the running frame.
    ///
    /// # Safety
    /// A program is running, and no frame beneath the running one points into the nursery.
    pub unsafe fn raise_watermark(&mut self, registers: &mut Registers) {
        // SAFETY: the watermark's frame is the running one or lies beneath it.
        unsafe {
            registers.watermark.sub(1).write(Word(self.saved_return.addr() as u64));
            self.put_watermark(registers, registers.fp);
        }
    }

    /// Puts the watermark on a frame.
    ///
    /// # Safety
    /// The frame has its true return address, and the watermark is on no other frame that will return.
    pub unsafe fn put_watermark(&mut self, registers: &mut Registers, frame: *mut Word) {
        let stop = Word(WATERMARK.as_ptr().expose_provenance() as u64);
        // SAFETY: the word before a frame is in the stack.
        self.saved_return = with_exposed_provenance(unsafe { frame.sub(1).replace(stop) }.0 as usize);
        registers.watermark = frame;
    }
}
