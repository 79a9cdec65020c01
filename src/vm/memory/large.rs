//! The large-object space, where the elements of a long array have a block of pages to themselves.
//!
//! The collector never copies a block, so it counts once against the memory limit. A major collection marks
//! the blocks that it reaches, and then sweeps up the rest.
//!
//! ```text
//! | header | elements | unit … |  left by an earlier array  |  never touched  |
//! |<--------- words ---------->|
//! |<----------------------- touched ----------------------->|
//! ```
//!
//! Only what has been touched is resident. A page costs far more to touch for the first time than to fill, so
//! a dead array's block is kept as a *spare* for the next array that grows.
//!
//! **Invariant.** The only pointer to a block is in its array. So a block may move when it grows.

use rustc_hash::FxHashMap;

use super::header::{Header, Kind};
use super::heap::MEGABYTE;
use super::pages::{PageSize, Pages, Shortfall};
use crate::vm::word::{WORD_BYTES, Word};

/// The payload of the header of a block that a major collection has reached.
const MARKED: u32 = 1;
/// A block this large has huge pages.
const HUGE_WORDS: usize = 2 * MEGABYTE;
/// Spares that nothing has used between two major collections are kept only up to this size in all.
const MOST_IDLE_WORDS: usize = 16 * MEGABYTE;

#[derive(Default)]
pub(super) struct LargeSpace {
    /// By their address.
    blocks: FxHashMap<usize, Block>,
    /// The one with the most touched words is last.
    spares: Vec<Block>,
    /// The sum of the objects' sizes.
    words: usize,
    /// The resident words of the blocks and of the spares.
    resident: usize,
}

struct Block {
    pages: Pages,
    /// The size of its object.
    words: usize,
    touched: usize,
    /// Whether it has grown since the last major collection.
    is_growing: bool,
}

fn page_size(touched: usize) -> PageSize {
    if touched < HUGE_WORDS { PageSize::Small } else { PageSize::Huge }
}

/// The most words that are resident once this many have been touched. The last huge page is resident whole.
fn resident(touched: usize) -> usize {
    match page_size(touched) {
        PageSize::Small => touched,
        PageSize::Huge => touched + HUGE_WORDS,
    }
}

/// # Safety
/// `block` is the start of a block.
pub(super) unsafe fn mark(block: *mut Word) {
    // SAFETY: a block starts with its header.
    unsafe { block.write(Header::new(Kind::Elements, MARKED, Header(block.read().0).words()).word()) }
}

impl LargeSpace {
    pub fn words(&self) -> usize {
        self.words
    }

    pub fn resident_words(&self) -> usize {
        self.resident
    }

    pub fn has_block_at(&self, address: usize) -> bool {
        self.blocks.contains_key(&address)
    }

    /// Yields a block of `words` that starts with a header, and then the `length` elements at `first`. If those
    /// are in a block already, it takes that one's place. It touches no more than `room` fresh bytes.
    ///
    /// # Safety
    /// The elements are all those of one array, and `length < words`. The caller fills the rest of the block,
    /// and updates whatever pointed to the elements.
    pub unsafe fn grow(
        &mut self,
        first: *const Word,
        length: usize,
        words: usize,
        room: usize,
    ) -> Result<*mut Word, Shortfall> {
        let address = first.addr().wrapping_sub(WORD_BYTES);
        let mut own = self.blocks.remove(&address);
        let old_words = own.as_ref().map_or(0, |own| own.words);
        let mut block = match self.block_for(words, &mut own, room) {
            Ok(block) => block,
            Err(shortfall) => {
                self.blocks.extend(own.map(|own| (address, own)));
                return Err(shortfall);
            }
        };
        let start = block.pages.start();
        let is_the_same_block = old_words > 0 && own.is_none();
        // SAFETY: the block has `words` words, and any other than the array's own lies apart from the elements.
        unsafe {
            start.write(Header::new(Kind::Elements, 0, words).word());
            if !is_the_same_block {
                start.add(1).copy_from_nonoverlapping(first, length);
            }
        }
        if let Some(outgrown) = own {
            self.resident -= resident(outgrown.touched);
        }
        self.words += words - old_words;
        block.words = words;
        block.is_growing = true;
        self.blocks.insert(start.addr(), block);
        Ok(start)
    }

    /// The cheapest block with `words` touched: the array's `own`, which it then takes, a spare or a new one.
    fn block_for(&mut self, words: usize, own: &mut Option<Block>, room: usize) -> Result<Block, Shortfall> {
        let is_enough = |block: &mut Block| block.touched >= words;
        if let Some(block) = own.take_if(is_enough).or_else(|| self.spares.pop_if(is_enough)) {
            return Ok(block);
        }
        let touched = own.as_ref().map_or(0, |own| own.touched);
        let fresh = resident(words) - resident(touched);
        let bytes = fresh.saturating_mul(WORD_BYTES);
        Shortfall::check(bytes, room)?;
        // Doubling the pages keeps a series of appends linear, even where they must be copied.
        let reserved = words.next_power_of_two();
        let mut block = match own.take_if(|own| own.pages.words() >= words || own.pages.remap(reserved)) {
            Some(own) => own,
            None => {
                Shortfall::check(bytes.saturating_add(Pages::cost_of_copying(touched)), room)?;
                Block { pages: Pages::new(reserved), words, touched: 0, is_growing: true }
            }
        };
        if block.touched == 0 || page_size(block.touched) != page_size(words) {
            block.pages.prefer(page_size(words), 0);
        }
        // SAFETY: the block has `words` words, and only those that it has touched hold anything.
        unsafe { block.pages.touch(block.touched..words) };
        self.resident += resident(words) - resident(block.touched);
        block.touched = words;
        Ok(block)
    }

    /// Ends a major collection: the blocks that it has not marked become spares.
    pub fn sweep(&mut self, poisons: bool) {
        if self.spares.iter().map(|spare| spare.touched).sum::<usize>() > MOST_IDLE_WORDS {
            self.spares.clear();
        }
        for (_, dead) in self.blocks.extract_if(|_, block| !block.unmark()) {
            self.words -= dead.words;
            if poisons {
                // SAFETY: the block has this many words, and nothing points to it.
                unsafe { dead.pages.poison(dead.words) };
            }
            // Without remapping, a short array could never give back the rest of a long spare.
            if Pages::CAN_REMAP {
                self.spares.push(dead);
            }
        }
        self.spares.sort_by_key(|spare| spare.touched);
        for block in self.blocks.values_mut() {
            if !std::mem::take(&mut block.is_growing) {
                block.trim();
            }
        }
        self.count_resident();
    }

    /// Gives back all the pages that hold no object.
    pub fn release_spares(&mut self) {
        self.spares.clear();
        self.blocks.values_mut().for_each(Block::trim);
        self.count_resident();
    }

    fn count_resident(&mut self) {
        self.resident = self.blocks.values().chain(&self.spares).map(|block| resident(block.touched)).sum();
    }
}

impl Block {
    /// Says whether it was marked.
    fn unmark(&mut self) -> bool {
        let unmarked = Header::new(Kind::Elements, 0, self.words);
        // SAFETY: a block starts with its header.
        Header(unsafe { self.pages.start().replace(unmarked.word()) }.0).payload() == MARKED
    }

    /// Gives back what an earlier array has left. The block stays where it is.
    fn trim(&mut self) {
        if self.touched > self.words && self.pages.remap(self.words) {
            self.touched = self.words;
            self.pages.prefer(page_size(self.words), 0);
        }
    }
}
