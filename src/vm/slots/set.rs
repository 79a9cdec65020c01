//! Sets of slots that share their parts, so that a function with a huge frame can have one at every
//! instruction.
//!
//! A set is a tree of fixed height whose leaves are words, with a bit for each of 64 slots. For a usual frame
//! that is one leaf. Equal trees are stored once, so comparing two sets is comparing two numbers.

use rustc_hash::FxHashMap;

use super::code::{Slot, SlotRange};
use crate::syntax::{Interner, index_type};

/// The bits of a leaf, or else one more than the number of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlotSet(u64);

impl SlotSet {
    // These two are the same at every height.
    pub const EMPTY: Self = Self(0);
    const FULL: Self = Self(u64::MAX);
}

/// A set with one leaf that may have changed since. Straight code works on one leaf for a long while, and
/// this saves it a new tree at every instruction.
#[derive(Clone, Copy)]
pub struct Draft {
    set: SlotSet,
    /// The first slot of that leaf.
    first: Slot,
    leaf: SlotSet,
}

impl Draft {
    pub const EMPTY: Self = Self { set: SlotSet::EMPTY, first: Slot(0), leaf: SlotSet::EMPTY };
}

index_type! {
    Node;
}

const LEAF_SLOTS: u32 = u64::BITS;
const BRANCHES: usize = 8;

/// All the sets of one function.
pub struct SlotSets {
    nodes: Interner<Node, [SlotSet; BRANCHES]>,
    /// The number of slots that a whole tree covers.
    width: u32,
    /// Remembering unions makes one cheap whenever most of it has been seen before.
    unions: FxHashMap<(SlotSet, SlotSet, u32), SlotSet>,
}

impl SlotSets {
    pub fn new(frame_size: u32) -> Self {
        let mut width = LEAF_SLOTS;
        while width < frame_size {
            width *= BRANCHES as u32;
        }
        Self { nodes: Interner::default(), width, unions: FxHashMap::default() }
    }

    pub fn with(&mut self, set: SlotSet, slots: SlotRange) -> SlotSet {
        self.paint(set, SlotRange::lowest(self.width), slots, SlotSet::FULL)
    }

    pub fn without(&mut self, set: SlotSet, slots: SlotRange) -> SlotSet {
        self.paint(set, SlotRange::lowest(self.width), slots, SlotSet::EMPTY)
    }

    pub fn draft(&self, set: SlotSet) -> Draft {
        Draft { set, first: Slot(0), leaf: self.leaf(set, Slot(0)) }
    }

    pub fn finish(&mut self, Draft { set, first, leaf }: Draft) -> SlotSet {
        self.with_leaf(set, self.width, first, leaf)
    }

    pub fn add(&mut self, draft: Draft, slots: SlotRange) -> Draft {
        self.paint_draft(draft, slots, SlotSet::FULL)
    }

    pub fn remove(&mut self, draft: Draft, slots: SlotRange) -> Draft {
        self.paint_draft(draft, slots, SlotSet::EMPTY)
    }

    #[inline]
    fn paint_draft(&mut self, draft: Draft, slots: SlotRange, colour: SlotSet) -> Draft {
        if slots.count == 0 {
            return draft;
        }
        let span = SlotRange { first: Slot(slots.first.0 / LEAF_SLOTS * LEAF_SLOTS), count: LEAF_SLOTS };
        if slots.numbers().end > span.numbers().end || span.first.0 >= self.width {
            let set = self.finish(draft);
            let set = self.paint(set, SlotRange::lowest(self.width), slots, colour);
            return self.draft(set);
        }
        if span.first == draft.first {
            return Draft { leaf: self.paint(draft.leaf, span, slots, colour), ..draft };
        }
        let before = self.leaf(draft.set, span.first);
        let leaf = self.paint(before, span, slots, colour);
        if leaf == before { draft } else { Draft { set: self.finish(draft), first: span.first, leaf } }
    }

    /// The leaf that has a slot.
    fn leaf(&self, mut set: SlotSet, slot: Slot) -> SlotSet {
        let mut width = self.width;
        while width > LEAF_SLOTS {
            width /= BRANCHES as u32;
            set = self.parts(set)[(slot.0 / width) as usize % BRANCHES];
        }
        set
    }

    /// Replaces the leaf that has a slot, in a tree that covers `width`.
    fn with_leaf(&mut self, set: SlotSet, width: u32, slot: Slot, leaf: SlotSet) -> SlotSet {
        if width == LEAF_SLOTS {
            return leaf;
        }
        let (mut parts, width) = (self.parts(set), width / BRANCHES as u32);
        let index = (slot.0 / width) as usize % BRANCHES;
        parts[index] = self.with_leaf(parts[index], width, slot, leaf);
        if parts == self.parts(set) { set } else { self.join(parts) }
    }

    /// The part of a set beneath a slot.
    pub fn below(&mut self, set: SlotSet, slot: Slot) -> SlotSet {
        self.without(set, SlotRange { first: slot, count: self.width.saturating_sub(slot.0) })
    }

    pub fn union(&mut self, a: SlotSet, b: SlotSet) -> SlotSet {
        self.union_within(a, b, self.width)
    }

    fn union_within(&mut self, a: SlotSet, b: SlotSet, width: u32) -> SlotSet {
        if width == LEAF_SLOTS {
            return SlotSet(a.0 | b.0);
        }
        if a == b || a == SlotSet::FULL || b == SlotSet::EMPTY {
            return a;
        }
        if a == SlotSet::EMPTY || b == SlotSet::FULL {
            return b;
        }
        if let Some(&known) = self.unions.get(&(a, b, width)) {
            return known;
        }
        let (mut parts, others) = (self.parts(a), self.parts(b));
        for (part, other) in parts.iter_mut().zip(others) {
            *part = self.union_within(*part, other, width / BRANCHES as u32);
        }
        let union = self.join(parts);
        self.unions.insert((a, b, width), union);
        union
    }

    pub fn is_subset(&mut self, part: SlotSet, whole: SlotSet) -> bool {
        self.union(whole, part) == whole
    }

    /// The set as one bit for each slot, if the frame is small enough for that.
    pub fn as_bits(&self, set: SlotSet) -> Option<u64> {
        if self.width == LEAF_SLOTS { Some(set.0) } else { None }
    }

    /// Visits the slots of a set, in order.
    pub fn each(&self, set: SlotSet, visit: &mut impl FnMut(Slot)) {
        self.each_within(set, SlotRange::lowest(self.width), visit);
    }

    fn each_within(&self, set: SlotSet, span: SlotRange, visit: &mut impl FnMut(Slot)) {
        if span.count == LEAF_SLOTS {
            let SlotSet(mut bits) = set;
            while bits != 0 {
                visit(Slot(span.first.0 + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        } else if set != SlotSet::EMPTY {
            for (part, span) in self.parts(set).into_iter().zip(split(span)) {
                self.each_within(part, span, visit);
            }
        }
    }

    /// Makes `slots` empty or full, in a tree that covers `span`.
    #[inline]
    fn paint(&mut self, set: SlotSet, span: SlotRange, slots: SlotRange, colour: SlotSet) -> SlotSet {
        let start = slots.first.0.max(span.first.0);
        let end = slots.numbers().end.min(span.numbers().end);
        if start >= end || set == colour {
            set
        } else if end - start == span.count {
            colour
        } else if span.count == LEAF_SLOTS {
            let mask = ((1 << (end - start)) - 1) << (start - span.first.0);
            SlotSet(set.0 & !mask | colour.0 & mask)
        } else {
            self.paint_parts(set, span, slots, colour)
        }
    }

    fn paint_parts(&mut self, set: SlotSet, span: SlotRange, slots: SlotRange, colour: SlotSet) -> SlotSet {
        let mut parts = self.parts(set);
        for (part, span) in parts.iter_mut().zip(split(span)) {
            *part = self.paint(*part, span, slots, colour);
        }
        if parts == self.parts(set) { set } else { self.join(parts) }
    }

    /// Of a set that is no leaf.
    fn parts(&self, set: SlotSet) -> [SlotSet; BRANCHES] {
        match set {
            SlotSet::EMPTY | SlotSet::FULL => [set; BRANCHES],
            SlotSet(number) => self.nodes[Node(number as u32 - 1)],
        }
    }

    fn join(&mut self, parts: [SlotSet; BRANCHES]) -> SlotSet {
        if parts == [SlotSet::EMPTY; BRANCHES] || parts == [SlotSet::FULL; BRANCHES] {
            parts[0]
        } else {
            SlotSet(u64::from(self.nodes.intern(parts).0) + 1)
        }
    }
}

fn split(span: SlotRange) -> impl Iterator<Item = SlotRange> {
    let count = span.count / BRANCHES as u32;
    (0..BRANCHES as u32).map(move |index| SlotRange { first: Slot(span.first.0 + index * count), count })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sets_agree_with_plain_ones() {
        let mut random = fastrand::Rng::with_seed(1);
        for frame_size in [5, 64, 65, 700] {
            let mut sets = SlotSets::new(frame_size);
            let mut made = vec![(SlotSet::EMPTY, BTreeSet::new())];
            for _ in 0..500 {
                let (a, mut plain) = made[random.usize(..made.len())].clone();
                let (b, other) = made[random.usize(..made.len())].clone();
                let first = random.u32(..frame_size);
                let slots = SlotRange { first: Slot(first), count: random.u32(..=frame_size - first) };
                assert_eq!((a == b, sets.is_subset(a, b)), (plain == other, plain.is_subset(&other)));
                let set = match random.u8(..3) {
                    0 => {
                        plain.extend(slots.numbers());
                        sets.with(a, slots)
                    }
                    1 => {
                        plain.retain(|&slot| !slots.contains(Slot(slot)));
                        sets.without(a, slots)
                    }
                    _ => {
                        plain.extend(other);
                        sets.union(a, b)
                    }
                };
                let near = SlotRange::one(Slot(first));
                let far = SlotRange::one(Slot(random.u32(..frame_size)));
                let (mut draft, mut direct) = (sets.draft(set), set);
                for (added, removed) in [(near, far), (far, slots), (slots, near)] {
                    draft = sets.add(draft, added);
                    draft = sets.remove(draft, removed);
                    direct = sets.with(direct, added);
                    direct = sets.without(direct, removed);
                    assert_eq!(sets.finish(draft), direct);
                }
                let mut listed = Vec::new();
                sets.each(set, &mut |slot| listed.push(slot.0));
                assert!(listed.iter().eq(&plain));
                made.push((set, plain));
            }
        }
    }
}
