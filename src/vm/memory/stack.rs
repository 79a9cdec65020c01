//! The machine's own stack of frames, and its open exception handlers.
//!
//! A frame is its arguments, its closure if it has upvalues, then its locals and temporaries. The word
//! before it holds the address of the call that made it, and later that call's result.
//!
//! Folded pushes leave slots unwritten, yet the collector needs no map of them: a collection updates
//! every slot below the top and zeroes all above, so even a stale slot is a valid value.
//!
//! A minor collection skips the frames beneath the *barrier*, which have not run since the last one.
//! The barrier's frame has its return address swapped for [`Stack::barrier_return`], so that the
//! machine stops there on its way down and the barrier can move.

use super::{Value, WORD};

/// Zeroed words beyond the running frame, so that calls seldom stop to ask for more.
const HEADROOM: usize = 2 << 10;
/// The most words that one step of growth adds.
const MAX_GROWTH: usize = 1 << 18;

/// An open `try`.
#[derive(Clone, Copy)]
pub struct Handler {
    /// The offset of its frame in bytes.
    pub frame: usize,
    /// The address of the `try` instruction, which knows where the thrown value and control go.
    pub opener: usize,
}

#[derive(Default)]
pub struct Stack {
    /// Always at least `slack` longer than `frame`.
    pub words: Vec<Value>,
    pub handlers: Vec<Handler>,
    /// The index of the running frame's first slot.
    pub frame: usize,
    pub barrier: usize,
    /// The largest frame of any loaded function. With that much in hand, a call checks only where its frame starts.
    pub slack: usize,
    pub barrier_return: Value,
    /// The true return address of the barrier's frame; zero for the first frame.
    saved_return: Value,
    /// The most words in use since memory was last given back.
    high_water: usize,
}

impl Stack {
    /// Leaves one empty frame, whose return ends the run.
    pub fn reset(&mut self) {
        self.words = vec![self.barrier_return];
        self.handlers = Vec::new();
        (self.frame, self.barrier, self.saved_return, self.high_water) = (1, 1, Value(0), 0);
        self.extend_to(1 + self.slack + HEADROOM / 8);
    }

    pub fn bytes(&self) -> usize {
        self.high_water * WORD + self.handlers.capacity() * size_of::<Handler>()
    }

    /// The highest index at which a frame may start.
    pub fn last_frame(&self) -> usize {
        self.words.len() - self.slack
    }

    /// The length that makes room for a frame at `frame`, and how many new bytes that takes.
    pub fn growth_for(&self, frame: usize) -> (usize, usize) {
        let length = frame + self.slack + (frame / 8).clamp(HEADROOM, MAX_GROWTH);
        (length, length.saturating_sub(self.high_water) * WORD)
    }

    pub fn extend_to(&mut self, length: usize) {
        self.words.resize(length, Value(0));
        self.high_water = self.high_water.max(length);
    }

    /// The address of the call that made `frame`; zero for the first frame.
    pub fn return_address(&self, frame: usize) -> Value {
        if frame == self.barrier { self.saved_return } else { self.words[frame - 1] }
    }

    /// Moves the barrier down to `frame`, the old one's frame being gone.
    pub fn lower_barrier(&mut self, frame: usize) {
        self.barrier = frame;
        self.saved_return = std::mem::replace(&mut self.words[frame - 1], self.barrier_return);
    }

    pub(super) fn live(&mut self, top: usize) -> &mut [Value] {
        &mut self.words[..top]
    }

    pub(super) fn changed(&mut self, top: usize) -> &mut [Value] {
        &mut self.words[self.barrier..top]
    }

    pub(super) fn after_collection(&mut self, top: usize) {
        let length = self.words.len().min(self.frame + self.slack + HEADROOM);
        self.words.truncate(top);
        self.words.resize(length, Value(0));
        if self.high_water > 2 * length + MAX_GROWTH {
            self.words.shrink_to_fit();
            self.high_water = length;
        }
        self.words[self.barrier - 1] = self.saved_return;
        self.lower_barrier(self.frame);
    }
}
