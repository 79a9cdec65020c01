//! Liveness: which slots may be read again, at each instruction of a function.
//!
//! Those slots are the collector's roots. It neither follows nor updates any other, so a value is freed
//! as soon as the code has no more use for it, however much was inlined into its frame.

use rustc_hash::FxHashSet;

use super::code::{Action, Address, SlotFunction, SlotInstr, SlotRange};
use super::set::{Draft, SlotSet, SlotSets};
use crate::syntax::Index;

/// Each backward pass settles one more level of nested loops. Past this many, a loop is taken to need every
/// slot that it could, which keeps the work linear.
const MAX_PASSES: usize = 24;

pub struct Liveness {
    pub sets: SlotSets,
    entry: Address,
    /// What is live as each instruction starts.
    before: Vec<Draft>,
}

impl Liveness {
    /// `code` is the whole module's.
    pub fn of(function: SlotFunction, code: &[SlotInstr]) -> Self {
        let own = &code[function.entry.index()..function.end.index()];
        let mut liveness = Self {
            sets: SlotSets::new(function.frame_size),
            entry: function.entry,
            before: vec![Draft::EMPTY; own.len()],
        };
        for _ in 0..MAX_PASSES {
            liveness.pass(own, BackwardNeeds::AsFoundSoFar);
            if liveness.is_settled(own) {
                return liveness;
            }
        }
        liveness.pass(own, BackwardNeeds::Everything);
        liveness
    }

    /// What is live at each instruction, as one bit for each slot. It is `None` for a large frame, and if a
    /// change to the code could leave it unsettled: all of a loop's slots must then hold values.
    pub fn as_bits(function: SlotFunction, code: &[SlotInstr]) -> Option<Vec<u64>> {
        let mut backward_targets = FxHashSet::default();
        for here in (function.entry.0..function.end.0).map(Address) {
            let instr = &code[here.index()];
            if let Action::Loop { target, .. } = instr.action {
                backward_targets.insert(target);
            }
            backward_targets.extend(instr.catch.map(|catch| catch.target).filter(|&target| target <= here));
        }
        if function.frame_size > u64::BITS || backward_targets.len() >= MAX_PASSES {
            return None;
        }
        let Self { mut sets, before, .. } = Self::of(function, code);
        let bits = |draft| {
            let set = sets.finish(draft);
            sets.as_bits(set)
        };
        before.into_iter().map(bits).collect()
    }

    pub fn before(&mut self, address: Address) -> SlotSet {
        self.sets.finish(self.draft_before(address))
    }

    fn draft_before(&self, address: Address) -> Draft {
        self.before[address.index() - self.entry.index()]
    }

    /// What is live while the call at `address` waits for its result.
    pub fn during_call(&mut self, address: Address, call: &SlotInstr) -> SlotSet {
        let after = self.without_written(self.draft_before(address.next()), call);
        let (after, caught) = (self.sets.finish(after), self.needed_by_catch(call));
        self.sets.union(after, caught)
    }

    fn pass(&mut self, own: &[SlotInstr], needs: BackwardNeeds) {
        for (index, instr) in own.iter().enumerate().rev() {
            let mut live = Draft::EMPTY;
            if instr.action.falls_through() {
                live = self.without_written(self.before[index + 1], instr);
            }
            let mut elsewhere = self.needed_by_catch(instr);
            for target in instr.action.targets() {
                let there = self.before(target);
                elsewhere = self.sets.union(elsewhere, there);
            }
            if elsewhere != SlotSet::EMPTY {
                let onward = self.sets.finish(live);
                let both = self.sets.union(onward, elsewhere);
                live = self.sets.draft(both);
            }
            if needs == BackwardNeeds::Everything {
                if let Action::Loop { depth, .. } = instr.action {
                    live = self.sets.add(live, SlotRange::lowest(depth));
                }
                if let Some(catch) = instr.catch {
                    live = self.sets.add(live, SlotRange::lowest(catch.thrown.0));
                }
            }
            for slots in instr.inputs.slots() {
                live = self.sets.add(live, slots);
            }
            self.before[index] = live;
        }
    }

    /// Only a loop or a throw can go backward, so only there can a backward pass have missed something.
    fn is_settled(&mut self, own: &[SlotInstr]) -> bool {
        own.iter().enumerate().all(|(index, instr)| {
            let mut needed = self.needed_by_catch(instr);
            if let Action::Loop { target, .. } = instr.action {
                let there = self.before(target);
                needed = self.sets.union(needed, there);
            }
            if needed == SlotSet::EMPTY {
                return true;
            }
            let found = self.sets.finish(self.before[index]);
            self.sets.is_subset(needed, found)
        })
    }

    fn without_written(&mut self, live: Draft, instr: &SlotInstr) -> Draft {
        instr.action.writes().into_iter().fold(live, |live, slots| self.sets.remove(live, slots))
    }

    /// What the code needs that would catch a throw from `instr`.
    fn needed_by_catch(&mut self, instr: &SlotInstr) -> SlotSet {
        let Some(catch) = instr.catch else { return SlotSet::EMPTY };
        let there = self.before(catch.target);
        self.sets.without(there, SlotRange::one(catch.thrown))
    }
}

/// What a pass takes an edge to need whose target it may not have reached yet.
#[derive(Clone, Copy, PartialEq)]
enum BackwardNeeds {
    AsFoundSoFar,
    Everything,
}
