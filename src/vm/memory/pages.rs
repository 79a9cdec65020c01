//! Blocks of zeroed words from the system. A page that is never touched costs nothing, and a large block
//! goes straight back to the system when it is dropped, so what the limit counts is what is resident.

use memmap2::{MmapMut, MmapOptions};

use crate::vm::word::{Encoding, WORD_BYTES, Word};

/// For a smaller block, the allocator is quicker than a system call.
const LEAST_MAPPED_BYTES: usize = 128 << 10;

pub struct Pages {
    start: *mut Word,
    words: usize,
    owner: Owner,
}

enum Owner {
    Mapping(MmapMut),
    Allocator { _block: Vec<u64> },
}

impl Pages {
    pub fn new(words: usize) -> Self {
        let bytes = words.saturating_mul(WORD_BYTES);
        let mapping = if bytes >= LEAST_MAPPED_BYTES && !cfg!(miri) {
            MmapOptions::new().len(bytes).no_reserve_swap().map_anon().ok()
        } else {
            None
        };
        // Where mapping fails or does not exist, the allocator decides, and reports a refusal as usual.
        match mapping {
            Some(mut mapping) => Self::owning(mapping.as_mut_ptr().cast(), words, Owner::Mapping(mapping)),
            None => {
                let mut block = vec![0_u64; words];
                Self::owning(block.as_mut_ptr().cast(), words, Owner::Allocator { _block: block })
            }
        }
    }

    fn owning(start: *mut Word, words: usize, owner: Owner) -> Self {
        let end = start.expose_provenance() + words * WORD_BYTES;
        assert!(Encoding::FLOATS.can_point_to(end), "the system gave an address beyond 48 bits");
        Self { start, words, owner }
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

    /// Asks for pages of 2 MB from `first_byte` on. Each replaces 512 page faults, but is resident as a whole.
    pub fn prefer_huge_pages(&self, first_byte: usize) {
        #[cfg(target_os = "linux")]
        if let Owner::Mapping(mapping) = &self.owner
            && first_byte < mapping.len()
        {
            let _only_advice =
                mapping.advise_range(memmap2::Advice::HugePage, first_byte, mapping.len() - first_byte);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = (first_byte, &self.owner);
    }

    /// Changes the size, and keeps the words that fit. The block may move.
    pub fn resize(&mut self, words: usize) {
        // Remapping copies nothing, so a stack that fills the limit is never resident twice.
        #[cfg(target_os = "linux")]
        if let Owner::Mapping(mapping) = &mut self.owner {
            let options = memmap2::RemapOptions::new().may_move(true);
            // SAFETY: the mapping is anonymous, so it cannot reach past the end of a file.
            if unsafe { mapping.remap(words * WORD_BYTES, options) }.is_ok() {
                self.start = mapping.as_mut_ptr().cast();
                self.words = words;
                return;
            }
        }
        let resized = Self::new(words);
        // SAFETY: the blocks are distinct, and both have this many words.
        unsafe { resized.start.copy_from_nonoverlapping(self.start, words.min(self.words)) };
        *self = resized;
    }
}
