//! The slot allocator. Two variables can share a slot if they are never live at once.
//!
//! It takes the variables in four rounds:
//! 1. Parameters have the slots that a call puts them in.
//! 2. Those that live across a call get the lowest slots, since the callee's frame starts above them.
//! 3. That settles each frame. An argument gets its place there, so that it is computed in place.
//! 4. The rest get the lowest slot that is free.
//!
//! Whenever a variable gets a slot, those that are copied to or from it try for the same one. So `i + 1` is
//! computed straight into `i`. Whatever does not fit costs a move, which [`moves`](super::moves) adds.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use super::code::{Action, Point, Slot, SlotInstr, Source};
use super::liveness::Variables;
use super::roots::Roots;
use crate::syntax::{Index, Table};

/// This many of the lowest slots are searched for gaps. Of the others only one is tried, to stay linear.
const SEARCHED_SLOTS: u32 = 32;
/// A callee's frame may start this much higher than it must, if that saves a move.
const FRAME_SLACK: u32 = 2;

pub struct Allocation {
    /// The slot above all others.
    pub spare: Slot,
    pub roots: Roots,
    /// The slots that are roots before the code writes them.
    pub uninitialised: Vec<Slot>,
}

/// Replaces the code's variables with slots, and chooses the frame of each call.
pub fn assign_slots(code: &mut [SlotInstr], variables: &Variables) -> Allocation {
    let mut allocator = Allocator::new(code, variables);
    let is_call = |&at: &usize| matches!(code[at].action, Action::Call { .. });
    let calls: Vec<Point> = (0..code.len()).filter(is_call).map(Point::during).collect();

    allocator.place_parameters(&code[0].outputs);
    let has_call = |range: &Range<Point>| {
        calls.get(calls.partition_point(|&call| call < range.start)).is_some_and(|&call| call < range.end)
    };
    allocator.place_lowest(code, |ranges| ranges.iter().any(has_call));
    allocator.place_arguments(code, &calls);
    allocator.place_lowest(code, |ranges| !ranges.is_empty());
    allocator.finish(code)
}

struct Allocator<'v> {
    variables: &'v Variables,
    /// For each variable.
    slots: Table<Slot, Option<Slot>>,
    /// The pairs of variables of which one is copied to the other, both ways round and sorted.
    partners: Vec<(Slot, Slot)>,
    /// For each slot, the start and end of each range in which it is taken.
    taken: Table<Slot, BTreeMap<Point, Point>>,
    /// The slots beyond those that are searched, by when each is free again.
    high_slots: BinaryHeap<Reverse<(Point, Slot)>>,
}

impl<'v> Allocator<'v> {
    fn new(code: &[SlotInstr], variables: &'v Variables) -> Self {
        let mut partners = Vec::new();
        for copy in code.iter().filter(|instr| instr.is_copy()) {
            for (input, &to) in copy.inputs.iter().zip(&copy.outputs) {
                partners.extend(input.slot().into_iter().flat_map(|from| [(from, to), (to, from)]));
            }
        }
        partners.sort_unstable();
        let slots = Table::filled(variables.count(), None);
        Self { variables, slots, partners, taken: Table::default(), high_slots: BinaryHeap::new() }
    }

    fn place_parameters(&mut self, parameters: &[Slot]) {
        self.reserve(Slot::new(parameters.len()));
        for (slot, &parameter) in (0..).map(Slot).zip(parameters) {
            self.take(slot, parameter);
        }
        for (slot, &parameter) in (0..).map(Slot).zip(parameters) {
            self.share_with_partners(slot, parameter);
        }
    }

    /// Gives the lowest free slot to each variable that has none yet and whose ranges are `wanted`.
    fn place_lowest(&mut self, code: &[SlotInstr], wanted: impl Fn(&[Range<Point>]) -> bool) {
        for &variable in code.iter().flat_map(|instr| &instr.outputs) {
            if self.slots[variable].is_none() && wanted(self.variables.ranges(variable)) {
                let low = (0..SEARCHED_SLOTS).map(Slot).find(|&slot| self.is_free(slot, variable));
                let slot = low.unwrap_or_else(|| self.high_slot(variable));
                self.place(slot, variable);
            }
        }
    }

    fn high_slot(&mut self, variable: Slot) -> Slot {
        let slot = match self.high_slots.peek() {
            Some(&Reverse((_, slot))) if self.is_free(slot, variable) => {
                self.high_slots.pop();
                slot
            }
            _ => Slot::new(self.taken.len()),
        };
        let end = self.variables.ranges(variable).last().map_or(Point(0), |range| range.end);
        self.high_slots.push(Reverse((end, slot)));
        slot
    }

    fn place_arguments(&mut self, code: &mut [SlotInstr], calls: &[Point]) {
        let mut lowest_frames = self.lowest_frames(calls).into_iter();
        for instr in code {
            let first = match instr.action {
                Action::Call { callee, .. } => {
                    let Slot(lowest) = lowest_frames.next().expect("each call has one");
                    let choices = (lowest..=lowest + FRAME_SLACK).map(Slot);
                    let frame = choices.min_by_key(|&frame| self.misfits(instr.arguments(), frame));
                    let frame = frame.unwrap_or(Slot(lowest));
                    instr.action = Action::Call { callee, frame };
                    frame
                }
                Action::TailCall(_) => Slot(0),
                _ => continue,
            };
            // The callee's closure follows its arguments.
            self.reserve(Slot::new(first.index() + instr.arguments().len()));
            for (slot, argument) in (first.0..).map(Slot).zip(instr.arguments()) {
                if let Some(variable) = argument.slot().filter(|&variable| self.can_take(slot, variable)) {
                    self.place(slot, variable);
                }
            }
        }
    }

    /// For each call, the slot above all that is live during it and above the word for its return address.
    fn lowest_frames(&self, calls: &[Point]) -> Vec<Slot> {
        let mut ranges: Vec<(Point, Slot, Point)> = Vec::new();
        for (slot, taken) in self.taken.iter().filter(|_| !calls.is_empty()) {
            ranges.extend(taken.iter().map(|(&start, &end)| (start, slot, end)));
        }
        ranges.sort_unstable_by_key(|&(start, ..)| Reverse(start));
        let mut started = BinaryHeap::new();
        let frame = |&call: &Point| {
            while let Some((_, slot, end)) = ranges.pop_if(|(start, ..)| *start <= call) {
                started.push((slot, end));
            }
            while started.peek().is_some_and(|&(_, end)| end <= call) {
                started.pop();
            }
            Slot(started.peek().map_or(0, |&(Slot(highest), _)| highest + 1) + 1)
        };
        calls.iter().map(frame).collect()
    }

    /// How many variables among the arguments would have to be moved to a frame that starts here.
    fn misfits(&self, arguments: &[Source], frame: Slot) -> usize {
        let variables =
            (frame.0..).map(Slot).zip(arguments).filter_map(|(slot, it)| Some((slot, it.slot()?)));
        variables.filter(|&(slot, it)| self.slots[it] != Some(slot) && !self.can_take(slot, it)).count()
    }

    fn place(&mut self, slot: Slot, variable: Slot) {
        self.take(slot, variable);
        self.share_with_partners(slot, variable);
    }

    fn share_with_partners(&mut self, slot: Slot, variable: Slot) {
        let mut placed = Vec::new();
        let mut next = Some(variable);
        while let Some(variable) = next {
            let mut index = self.partners.partition_point(|&(own, _)| own < variable);
            while let Some(&(_, partner)) = self.partners.get(index).filter(|&&(own, _)| own == variable) {
                if self.can_take(slot, partner) {
                    self.take(slot, partner);
                    placed.push(partner);
                }
                index += 1;
            }
            next = placed.pop();
        }
    }

    fn can_take(&self, slot: Slot, variable: Slot) -> bool {
        let is_read = !self.variables.ranges(variable).is_empty();
        self.slots[variable].is_none() && is_read && self.is_free(slot, variable)
    }

    fn is_free(&self, slot: Slot, variable: Slot) -> bool {
        let Some(taken) = self.taken.get(slot) else { return true };
        self.variables.ranges(variable).iter().all(|range| {
            let last_before = taken.range(..range.end).next_back();
            last_before.is_none_or(|(_, &end)| end <= range.start)
        })
    }

    fn take(&mut self, slot: Slot, variable: Slot) {
        self.slots[variable] = Some(slot);
        let taken = self.taken.get_or_add(slot);
        taken.extend(self.variables.ranges(variable).iter().map(|range| (range.start, range.end)));
    }

    /// Makes the frame large enough to have this slot.
    fn reserve(&mut self, slot: Slot) {
        self.taken.get_or_add(slot);
    }

    fn finish(self, code: &mut [SlotInstr]) -> Allocation {
        let spare = Slot::new(self.taken.len());
        let slot_of = |variable: Slot| self.slots[variable].unwrap_or(spare);
        for (at, instr) in code.iter_mut().enumerate() {
            instr.point = Point::during(at);
            for input in &mut instr.inputs {
                if let Source::Slot(variable) = input {
                    *variable = slot_of(*variable);
                }
            }
            for output in &mut instr.outputs {
                *output = slot_of(*output);
            }
        }
        let pinned = self.variables.pinned.iter().map(|&variable| slot_of(variable));
        let uninitialised = pinned.filter(|slot| slot.index() >= code[0].outputs.len()).collect();
        let ranges = self.taken.iter().flat_map(|(slot, it)| it.iter().map(move |(&a, &b)| (slot, a..b)));
        Allocation { spare, roots: Roots::new(ranges), uninitialised }
    }
}
