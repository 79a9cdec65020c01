//! Arenas: a block that is filled by bumping a pointer, and the chain of them that holds old objects.

use super::{Encoding, Value, WORD};

/// The size of an ordinary block of the old space.
const CHUNK_WORDS: usize = (256 << 10) / WORD;

pub struct Arena {
    /// The first free word. `start <= top <= end`, all within the block.
    pub top: *mut Value,
    pub end: *mut Value,
    pub start: *mut Value,
    /// Owns the block, as spare capacity: untouched pages then cost nothing.
    block: Vec<Value>,
}

impl Arena {
    pub fn new(words: usize, encoding: Encoding) -> Self {
        let mut block = Vec::<Value>::with_capacity(words);
        let start = block.as_mut_ptr();
        let end = start.wrapping_add(words);
        assert!(encoding.can_address(end), "the system gave an address beyond 48 bits");
        Self { top: start, end, start, block }
    }

    /// Room for `words`, which the caller must initialise.
    #[inline(always)]
    pub fn allocate(&mut self, words: usize) -> Option<*mut Value> {
        let (object, top) = (self.top, self.top.wrapping_add(words));
        if top > self.end {
            return None;
        }
        self.top = top;
        Some(object)
    }

    #[inline(always)]
    pub fn holds(&self, object: *const Value) -> bool {
        object.addr().wrapping_sub(self.start.addr()) < self.capacity() * WORD
    }

    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.block.capacity()
    }

    pub fn used(&self) -> usize {
        (self.top.addr() - self.start.addr()) / WORD
    }

    /// Empties it, and offers at most `words` from now on.
    pub fn clear(&mut self, words: usize) {
        self.top = self.start;
        self.end = self.start.wrapping_add(words.min(self.capacity()));
    }
}

/// Objects in the order of their allocation, which is the queue of Cheney's algorithm.
pub struct Space {
    pub current: Arena,
    full: Vec<Arena>,
    full_words: usize,
    /// Emptied chunks. Reusing one saves the page faults of a new one.
    pub spare: Vec<Arena>,
    encoding: Encoding,
}

impl Space {
    pub fn new(encoding: Encoding) -> Self {
        Self {
            current: Arena::new(0, encoding),
            full: Vec::new(),
            full_words: 0,
            spare: Vec::new(),
            encoding,
        }
    }

    /// Room for `words`, which the caller must initialise.
    #[inline(always)]
    pub fn allocate(&mut self, words: usize) -> *mut Value {
        self.current.allocate(words).unwrap_or_else(|| self.allocate_in_new_chunk(words))
    }

    #[cold]
    fn allocate_in_new_chunk(&mut self, words: usize) -> *mut Value {
        let spare = if words <= CHUNK_WORDS { self.spare.pop() } else { None };
        let chunk = spare.unwrap_or_else(|| Arena::new(words.max(CHUNK_WORDS), self.encoding));
        self.full_words += self.current.capacity();
        self.full.push(std::mem::replace(&mut self.current, chunk));
        self.current.allocate(words).expect("the new chunk is large enough")
    }

    /// The number of the chunk being filled.
    pub fn last_chunk(&self) -> usize {
        self.full.len()
    }

    #[inline(always)]
    pub fn chunk(&self, number: usize) -> &Arena {
        self.full.get(number).unwrap_or(&self.current)
    }

    pub fn bytes(&self) -> usize {
        (self.full_words + self.current.used()) * WORD
    }

    pub fn spare_bytes(&self) -> usize {
        self.spare.len() * CHUNK_WORDS * WORD
    }

    /// Starts afresh, and hands over the chunks in use.
    pub fn take_chunks(&mut self) -> Vec<Arena> {
        self.full.push(std::mem::replace(&mut self.current, Arena::new(0, self.encoding)));
        self.full_words = 0;
        std::mem::take(&mut self.full)
    }

    /// Keeps chunks for reuse, up to `bytes` of them in all, and frees the rest.
    pub fn recycle(&mut self, chunks: Vec<Arena>, bytes: usize) {
        self.spare.extend(chunks.into_iter().filter(|chunk| chunk.capacity() == CHUNK_WORDS));
        self.spare.truncate(bytes / (CHUNK_WORDS * WORD));
        self.spare.iter_mut().for_each(|chunk| chunk.clear(CHUNK_WORDS));
    }
}
