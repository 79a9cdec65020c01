//! Values, and the stack and heap that hold them.
//!
//! **Invariant.** Every word in the stack, the globals and an object's fields is either no pointer, or
//! points to a live object. A collection moves objects and updates exactly those words, so a [`Value`]
//! held anywhere else is void after one. [`Memory::collect`] is the only place where objects move.

mod collect;
mod heap;
mod space;
mod stack;
mod value;

pub use heap::{Heap, HeapCounts, View, fill_text};
pub use stack::{Handler, Stack};
pub use value::{Encoding, Header, Immediate, Kind, Value};

use crate::model::{GlobalId, Numbers};
use crate::syntax::Table;
use collect::Generation;

pub const WORD: usize = size_of::<Value>();

/// The memory limit would be passed.
#[derive(Debug)]
pub struct OutOfMemory;

/// Everything that counts against the memory limit.
pub struct Memory {
    pub heap: Heap,
    pub stack: Stack,
    pub globals: Table<GlobalId, Value>,
    /// The globals set since the last collection: only they can point into the nursery.
    fresh_globals: Vec<GlobalId>,
    /// Bytes that the run has made its host keep.
    pub held: usize,
    pub limit: usize,
}

impl Memory {
    pub fn new(numbers: Numbers, limit: usize, collects_always: bool) -> Self {
        Self {
            heap: Heap::new(Encoding::of(numbers), limit, collects_always),
            stack: Stack::default(),
            globals: Table::default(),
            fresh_globals: Vec::new(),
            held: 0,
            limit,
        }
    }

    pub fn set_global(&mut self, global: GlobalId, value: Value) {
        self.globals[global] = value;
        if self.fresh_globals.len() < self.globals.len() {
            self.fresh_globals.push(global);
        }
    }

    /// The bytes still to be had without a collection.
    pub fn room(&self) -> usize {
        self.limit.saturating_sub(self.heap.reserved_bytes() + self.stack.bytes() + self.held)
    }

    /// Makes sure that `bytes` more fit under the limit. Objects may move; the stack is live up to `top`.
    pub fn make_room(&mut self, bytes: usize, top: usize) -> Result<(), OutOfMemory> {
        if self.room() > bytes {
            return Ok(());
        }
        self.collect(Generation::All, top);
        self.heap.release_spare_chunks();
        // Without a margin, a nearly full heap would be collected over and over for a few bytes each time.
        if self.room() > bytes.saturating_add(self.heap.old_bytes() / 8) { Ok(()) } else { Err(OutOfMemory) }
    }

    /// Makes sure that the heap's next allocation, of `words`, succeeds. Objects may move.
    pub fn reserve(&mut self, words: usize, top: usize) -> Result<(), OutOfMemory> {
        if self.heap.can_allocate(words) {
            return Ok(());
        }
        self.collect_for(words, top)
    }

    /// Collects the nursery, and the rest if that is due, before an allocation of `words`. Objects move.
    pub fn collect_for(&mut self, words: usize, top: usize) -> Result<(), OutOfMemory> {
        self.collect(Generation::Young, top);
        if self.heap.is_due_for_full_collection() {
            self.collect(Generation::All, top);
        }
        // An old object counts twice, since a full collection copies it.
        self.make_room(if self.heap.is_large(words) { words.saturating_mul(2 * WORD) } else { 0 }, top)
    }

    fn collect(&mut self, generation: Generation, top: usize) {
        let stack_bytes = top * WORD;
        let is_all = generation == Generation::All;
        let (stack, globals, fresh) = (&mut self.stack, &mut self.globals, &self.fresh_globals);
        self.heap.collect(generation, stack_bytes, |copier| {
            copier.forward_all(if is_all { stack.live(top) } else { stack.changed(top) });
            if is_all || fresh.len() == globals.len() {
                copier.forward_all(globals.rows_mut());
            } else {
                fresh
                    .iter()
                    .for_each(|&global| copier.forward_all(std::slice::from_mut(&mut globals[global])));
            }
        });
        self.fresh_globals.clear();
        self.stack.after_collection(top);
    }
}
