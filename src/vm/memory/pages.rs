//! Blocks of zeroed words from the system. A page that is never touched costs nothing, and a large block
//! goes straight back to the system when it is dropped, so what the limit counts is what is resident.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use memmap2::{MmapMut, MmapOptions};

use crate::vm::word::{Encoding, WORD_BYTES, Word};

/// For a smaller block, the allocator is quicker than a system call.
const LEAST_MAPPED_BYTES: usize = 128 << 10;
/// A copy this small lasts a moment, and fits in what the process may take beyond the memory limit.
const UNCOUNTED_COPY_BYTES: usize = 4 << 20;

const HUGE_PAGE_BYTES: usize = 2 << 20;
/// The kernel clears a huge page in a fifth of this time, and 512 small ones in about this time.
const SLOW_FIRST_TOUCH: Duration = Duration::from_millis(1);

/// A virtual machine may have given its free huge pages back to its host, and then takes many times as long to
/// supply one. Once that has been seen, the process asks for no more.
static HUGE_PAGES_ARE_SLOW: AtomicBool = AtomicBool::new(false);

pub struct Pages {
    start: *mut Word,
    words: usize,
    owner: Owner,
}

enum Owner {
    Mapping { _mapping: MmapMut },
    Allocator { _block: Vec<u64> },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PageSize {
    Small,
    /// 2 MB. Each replaces 512 page faults, but is resident as a whole.
    Huge,
}

/// Something cannot grow until there is room for this many bytes under the memory limit.
#[derive(Debug)]
pub struct Shortfall(pub usize);

impl Shortfall {
    pub fn check(bytes: usize, room: usize) -> Result<(), Self> {
        if bytes <= room { Ok(()) } else { Err(Self(bytes)) }
    }
}

impl Pages {
    /// Whether the system can change the size of a block without copying it.
    pub const CAN_REMAP: bool = cfg!(target_os = "linux");

    pub fn new(words: usize) -> Self {
        let bytes = words.saturating_mul(WORD_BYTES);
        let mapping = if bytes >= LEAST_MAPPED_BYTES && !cfg!(miri) {
            MmapOptions::new().len(bytes).no_reserve_swap().map_anon().ok()
        } else {
            None
        };
        // Where mapping fails or does not exist, the allocator decides, and reports a refusal as usual.
        match mapping {
            Some(mut mapping) => {
                Self::owning(mapping.as_mut_ptr().cast(), words, Owner::Mapping { _mapping: mapping })
            }
            None => {
                let mut block = vec![0_u64; words];
                Self::owning(block.as_mut_ptr().cast(), words, Owner::Allocator { _block: block })
            }
        }
    }

    fn owning(start: *mut Word, words: usize, owner: Owner) -> Self {
        let pages = Self { start, words, owner };
        pages.expose();
        pages
    }

    /// Lets words point into the block.
    fn expose(&self) {
        let end = self.start.expose_provenance() + self.words * WORD_BYTES;
        assert!(Encoding::FLOATS.can_point_to(end), "the system gave an address beyond 48 bits");
    }

    /// It stays the same when the block's owner moves.
    #[inline(always)]
    pub fn start(&self) -> *mut Word {
        self.start
    }

    pub fn end(&self) -> *mut Word {
        self.start.wrapping_add(self.words)
    }

    pub fn words(&self) -> usize {
        self.words
    }

    /// Asks for pages of this size from `first_byte` on.
    pub fn prefer(&self, size: PageSize, first_byte: usize) {
        #[cfg(target_os = "linux")]
        if let Owner::Mapping { _mapping: mapping } = &self.owner
            && first_byte < mapping.len()
        {
            let advice = match size {
                PageSize::Huge if !HUGE_PAGES_ARE_SLOW.load(Relaxed) => memmap2::Advice::HugePage,
                _ => memmap2::Advice::NoHugePage,
            };
            let _only_advice = mapping.advise_range(advice, first_byte, mapping.len() - first_byte);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = (size, first_byte, &self.owner);
    }

    /// Makes resident each huge page that starts among these words, and turns to small pages if that is slow.
    ///
    /// # Safety
    /// The block has these words, and they hold nothing yet.
    pub(super) unsafe fn touch(&self, words: Range<usize>) {
        if !cfg!(target_os = "linux") {
            return;
        }
        let [first, end] = [words.start, words.end].map(|index| self.start.wrapping_add(index).addr());
        for address in (first.next_multiple_of(HUGE_PAGE_BYTES)..end).step_by(HUGE_PAGE_BYTES) {
            let start = Instant::now();
            // SAFETY: the caller vouches for the word.
            unsafe { self.start.with_addr(address).write_volatile(Word(0)) };
            if start.elapsed() > SLOW_FIRST_TOUCH {
                HUGE_PAGES_ARE_SLOW.store(true, Relaxed);
                return self.prefer(PageSize::Small, 0);
            }
        }
    }

    /// Changes the size without copying, and says whether it could. Only a block that grows may move.
    #[must_use]
    pub fn remap(&mut self, words: usize) -> bool {
        #[cfg(target_os = "linux")]
        if let Owner::Mapping { _mapping: mapping } = &mut self.owner {
            let options = memmap2::RemapOptions::new().may_move(words > self.words);
            // SAFETY: the mapping is anonymous, so it cannot reach past the end of a file.
            if unsafe { mapping.remap(words * WORD_BYTES, options) }.is_ok() {
                self.start = mapping.as_mut_ptr().cast();
                self.words = words;
                self.expose();
                return true;
            }
        }
        #[cfg(not(target_os = "linux"))]
        let _ = words;
        false
    }

    /// The room that it takes to copy `words` to another block, since they are resident twice meanwhile.
    pub fn cost_of_copying(words: usize) -> usize {
        (words * WORD_BYTES).saturating_sub(UNCOUNTED_COPY_BYTES)
    }

    /// A new block of `words`, which starts with the first `kept` of this one.
    pub fn copy(&self, kept: usize, words: usize) -> Self {
        assert!(kept <= self.words && kept <= words);
        let copy = Self::new(words);
        // SAFETY: the blocks are distinct, and both have this many words.
        unsafe { copy.start.copy_from_nonoverlapping(self.start, kept) };
        copy
    }

    /// Overwrites the first `words`, so that a test notices any later use of them.
    ///
    /// # Safety
    /// The block has this many words, and they have been freed.
    pub(super) unsafe fn poison(&self, words: usize) {
        // SAFETY: the caller vouches for them.
        unsafe { std::slice::from_raw_parts_mut(self.start, words) }.fill(Word::POISON);
    }
}
