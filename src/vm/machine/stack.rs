//! The machine's own stack of frames. Here `main` has called `f`, which has called `g`:
//!
//! ```text
//!           +----------------------+ <- last_frame, and after it room for the largest frame
//!           :         free         :
//!           | locals, temporaries  |  \
//!           | closure              |   > the frame of g, which is running
//!     fp -> | arguments            |  /
//!           | return word ---------|----> the call of g, in the code of f
//!           +----------------------+
//!           | locals, temporaries  |  \
//!           | closure              |   > the frame of f
//! watermark | arguments            |  /
//!           | return word ---------|----> WATERMARK   (saved_return -> the call of f, in main)
//!           +----------------------+
//!           | locals, temporaries  |     the frame of main, which a minor collection skips
//!           | return word: null    |
//!           +----------------------+ <- stack_start
//! ```
//!
//! A frame holds its closure only if that has upvalues. The *return word* before a frame is the address of the call
//! that made it. No frame points to its caller's: the call's first operand says how far apart the two are. So a
//! return reads that operand, moves `fp` down by it, and goes on at the instruction after the call.
//!
//! **The watermark** saves a minor collection from scanning all of a deep stack. A collection leaves no pointer to
//! the nursery anywhere, and a frame cannot change while it waits for a call. So the next one need scan only down to
//! the lowest frame that has run since, and the watermark is on that frame or beneath it. Each collection raises it to
//! the running frame.
//!
//! When the watermark's frame returns, the watermark must move down. Testing for that would slow every return, so
//! the frame's return word is swapped for the address of [`WATERMARK`], and the true one waits in `saved_return`.
//! A return treats that address like any other, which is why `WATERMARK` is two instructions:
//!
//! - The first never runs. It poses as the call, and its fake operand says that the caller's frame is no distance
//!   away, so `fp` stays on the frame that has returned.
//! - The second is "the instruction after the call". It stops the machine, which finishes the return with
//!   `saved_return`, and puts the watermark on a lower frame.
//!
//! A run starts with the watermark on the program's own frame, so its end is noticed in the same way.

use std::ptr::{self, with_exposed_provenance};

use super::{Collecting, Settings};
use crate::vm::dispatch::{Catcher, Instruction, Registers, WATERMARK, caller_distance};
use crate::vm::memory::{Claim, Ledger, PageSize, Pages, Shortfall};
use crate::vm::word::{WORD_BYTES, Word};

/// The least and the most words by which the stack grows at a time.
const LEAST_GROWTH: usize = 256;
const MOST_GROWTH: usize = 1 << 18;
/// A stack this large is worth huge pages.
const DEEP_WORDS: usize = 1 << 19;
/// A stack that must be copied to grow gets pages for the whole limit once it has this part of it. So it is
/// never copied again, and can fill the limit as one that is remapped can.
const LAST_COPY: usize = 16;
const LEAST_CATCHERS: usize = 64;

pub struct Stack {
    pages: Pages,
    /// How much of it may be used. No page beyond that has been touched.
    words: usize,
    /// For those words, and for the catchers.
    claim: Claim,
    settings: Settings,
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

#[derive(Clone, Copy)]
pub enum Shrinking {
    /// A recursion that comes and goes then keeps its pages.
    IfMostlyUnused,
    Fully,
}

impl Stack {
    pub fn new(ledger: &Ledger, settings: Settings) -> Self {
        Self {
            pages: Pages::new(0),
            words: 0,
            claim: ledger.claim(0),
            settings,
            slack: 0,
            saved_return: ptr::null(),
        }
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
        self.count(registers);
        // SAFETY: the word before the first frame is in the stack, and is zero like a null return address.
        unsafe { self.put_watermark(registers, registers.fp) };
    }

    fn count(&mut self, registers: &Registers) {
        self.claim.set(self.words * WORD_BYTES + registers.catchers.capacity() * size_of::<Catcher>());
    }

    /// The index of a frame's first word.
    pub fn depth(&self, frame: *const Word) -> usize {
        (frame.addr() - self.pages.start().addr()) / WORD_BYTES
    }

    /// The fewest words that hold a frame at this depth.
    fn least_for(&self, depth: usize) -> usize {
        depth + self.slack
    }

    /// A size that holds a frame at this depth, and enough more that calls seldom stop to ask.
    fn ample_for(&self, depth: usize) -> usize {
        self.least_for(depth) + (depth / 8).clamp(LEAST_GROWTH, MOST_GROWTH)
    }

    /// Makes the stack hold a frame at this depth, if that takes no more than `room` bytes. It may move.
    pub fn grow(&mut self, registers: &mut Registers, depth: usize, room: usize) -> Result<(), Shortfall> {
        if self.least_for(depth) <= self.words {
            return Ok(());
        }
        let is_stressed = self.settings.collecting == Collecting::Always;
        let words = if is_stressed { self.least_for(depth) } else { self.ample_for(depth) };
        let added = (words - self.words) * WORD_BYTES;
        Shortfall::check(added, room)?;
        if words > self.pages.words() || is_stressed {
            // Pages that are not touched cost nothing, so there is room to grow without moving.
            let reserved = if is_stressed { words } else { 2 * words };
            if !self.pages.remap(reserved) {
                Shortfall::check(added + Pages::cost_of_copying(self.words), room)?;
                let limit = self.settings.max_memory / WORD_BYTES;
                let reserved =
                    if words > limit / LAST_COPY && !is_stressed { limit.max(words) } else { reserved };
                self.pages = self.pages.copy(self.words, reserved);
            }
            if words >= DEEP_WORDS {
                self.pages.prefer(PageSize::Huge, 0);
            }
        }
        self.set_size(registers, words);
        Ok(())
    }

    /// Makes room for more catchers, if that takes no more than `room` bytes.
    pub fn grow_catchers(&mut self, registers: &mut Registers, room: usize) -> Result<(), Shortfall> {
        let open = registers.catchers.len();
        let more = (open / 2).max(LEAST_CATCHERS);
        // The allocator remaps a large block where it can.
        let copied = if Pages::CAN_REMAP { 0 } else { open };
        Shortfall::check(more.max(copied) * size_of::<Catcher>(), room)?;
        registers.catchers.reserve_exact(more);
        self.count(registers);
        Ok(())
    }

    /// Gives back the memory of a recursion that is over. If the stack must be copied for that, the copy has to
    /// fit in `room` bytes.
    pub fn shrink(&mut self, registers: &mut Registers, shrinking: Shrinking, room: usize) {
        let is_worthwhile = |size: usize, needed: usize| match shrinking {
            Shrinking::IfMostlyUnused => size > 2 * needed + MOST_GROWTH,
            Shrinking::Fully => size > needed,
        };
        let catchers = registers.catchers.len() + LEAST_CATCHERS;
        if is_worthwhile(registers.catchers.capacity(), catchers) {
            registers.catchers.shrink_to(catchers);
            self.count(registers);
        }
        // This holds any frame that the running one may call, so it never undoes a growth for that call.
        let words = self.ample_for(self.depth(registers.fp) + self.slack);
        if is_worthwhile(self.words, words) {
            if !self.pages.remap(words) {
                if Pages::cost_of_copying(words) > room {
                    return;
                }
                self.pages = self.pages.copy(words, self.pages.words());
            }
            self.set_size(registers, words);
        }
    }

    /// Also points the registers into the pages, which may have moved.
    fn set_size(&mut self, registers: &mut Registers, words: usize) {
        let old_start = registers.stack_start;
        let moved = |frame: *mut Word| self.pages.start().wrapping_byte_add(frame.addr() - old_start.addr());
        registers.stack_start = self.pages.start();
        registers.fp = moved(registers.fp);
        registers.watermark = moved(registers.watermark);
        registers.last_frame = self.pages.start().wrapping_add(words - self.slack);
        self.words = words;
        self.count(registers);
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
