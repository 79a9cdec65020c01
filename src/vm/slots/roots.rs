//! The collector's roots in a frame: the slots that may be read again.
//!
//! It neither follows nor updates any other, so a value is freed as soon as the code has no more use for it,
//! however much was inlined into its frame.

use std::ops::Range;

use smallvec::SmallVec;

use super::code::{Point, Slot, SlotInstr};
use crate::syntax::Index;

/// Where each slot of one function is live, sorted by slot and then by point.
pub struct Roots(Box<[(Slot, Range<Point>)]>);

impl Roots {
    pub fn new(sorted: impl Iterator<Item = (Slot, Range<Point>)>) -> Self {
        // A value that is read by the very next instruction is live during none.
        Self(sorted.filter(|(_, range)| range.start.next() < range.end || range.start.0 % 2 == 0).collect())
    }

    /// What is live while an instruction runs, or while a call waits for its result.
    pub fn during(&self, instr: &SlotInstr) -> SlotSet {
        let mut live = SlotSet::default();
        let mut rest = &self.0[..];
        while let Some(&(slot, _)) = rest.first() {
            let ranges;
            (ranges, rest) = rest.split_at(rest.partition_point(|(other, _)| *other == slot));
            let started = &ranges[..ranges.partition_point(|(_, range)| range.start <= instr.point)];
            if started.last().is_some_and(|(_, range)| range.contains(&instr.point)) {
                live.insert(slot);
            }
        }
        live
    }

    /// What is live as the first of these instructions starts. The allocator never saw the moves, so what they
    /// need follows from the instruction after them.
    pub fn before(&self, code: &[SlotInstr]) -> SlotSet {
        let moves = code.iter().take_while(|instr| instr.is_copy()).count();
        let mut live = self.during(&code[moves]);
        live.extend(code[moves].slots_read());
        for instr in code[..moves].iter().rev() {
            live.remove(instr.outputs[0]);
            live.extend(instr.slots_read());
        }
        live
    }
}

/// One bit for each slot. That of a usual frame is one word.
#[derive(Clone, Default)]
pub struct SlotSet(SmallVec<[u64; 1]>);

const BITS: usize = u64::BITS as usize;

impl SlotSet {
    pub fn insert(&mut self, slot: Slot) {
        self.0.resize(self.0.len().max(slot.index() / BITS + 1), 0);
        self.0[slot.index() / BITS] |= 1 << (slot.index() % BITS);
    }

    pub fn extend(&mut self, slots: impl IntoIterator<Item = Slot>) {
        for slot in slots {
            self.insert(slot);
        }
    }

    fn remove(&mut self, slot: Slot) {
        if let Some(word) = self.0.get_mut(slot.index() / BITS) {
            *word &= !(1 << (slot.index() % BITS));
        }
    }

    pub fn contains(&self, slot: Slot) -> bool {
        self.0.get(slot.index() / BITS).is_some_and(|word| word >> (slot.index() % BITS) & 1 == 1)
    }

    pub fn is_subset(&self, whole: &Self) -> bool {
        self.0.iter().enumerate().all(|(index, word)| word & !whole.0.get(index).unwrap_or(&0) == 0)
    }

    pub fn is_one_word(&self) -> bool {
        self.0.len() <= 1
    }

    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(Slot)) {
        for (index, &word) in self.0.iter().enumerate() {
            let mut bits = word;
            while bits != 0 {
                visit(Slot((index * BITS) as u32 + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
    }
}
