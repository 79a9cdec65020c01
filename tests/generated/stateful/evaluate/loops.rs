//! Watches what happens inside loops, only to note features. Nothing here affects a result.

use std::collections::BTreeMap;

use super::Evaluator;
use super::value::{Array, Value};
use crate::feature::Feature;

/// A loop that is running.
#[derive(Default)]
pub struct OpenLoop<'a> {
    /// How many calls were open when it started.
    open_calls: usize,
    /// How many turns it has begun.
    pub turns: u32,
    /// The elements that this turn has read, and whether each has been written since.
    read: BTreeMap<(*const Array<'a>, usize), bool>,
    /// The last array whose length was asked for by the condition.
    measured: Option<*const Array<'a>>,
    is_testing: bool,
}

impl<'a> Evaluator<'a> {
    pub(super) fn enter_loop(&mut self) {
        self.loops.push(OpenLoop { open_calls: self.open_calls, is_testing: true, ..OpenLoop::default() });
    }

    pub(super) fn begin_turn(&mut self) {
        self.note(Feature::NestsLoops, self.loops.len() > 1);
        let open = self.loops.last_mut().unwrap();
        open.turns += 1;
        open.read.clear();
        open.is_testing = false;
    }

    pub(super) fn end_turn(&mut self) {
        self.loops.last_mut().unwrap().is_testing = true;
    }

    pub(super) fn leave_loop(&mut self) {
        let turns = self.loops.pop().unwrap().turns;
        self.note(Feature::SkipsLoop, turns == 0);
    }

    pub(super) fn watch_length(&mut self, array: &Array<'a>) {
        if let Some(open) = self.loops.last_mut().filter(|open| open.is_testing) {
            open.measured = Some(array);
        }
    }

    pub(super) fn watch_read(&mut self, array: &Array<'a>, index: usize) {
        let Some(open) = self.loops.last_mut() else { return };
        let was_written = open.read.insert((array, index), false);
        self.note(Feature::RereadsElement, was_written == Some(false));
        self.note(Feature::RereadsAfterStore, was_written == Some(true));
        self.note(Feature::ReadsRow, matches!(array.borrow().get(index), Some(Value::Array(_))));
    }

    pub(super) fn watch_store(&mut self, array: &Array<'a>, index: usize) {
        let Some(open) = self.loops.last_mut() else { return };
        open.read.entry((array, index)).and_modify(|is_written| *is_written = true);
        let is_in_call = open.open_calls < self.open_calls;
        let is_measured = open.measured == Some(array);
        let appends = index == array.borrow().len();
        self.note(Feature::CallStoresInLoop, is_in_call);
        self.note(Feature::AppendsInLoop, appends);
        self.note(Feature::OutgrowsCondition, appends && is_measured);
    }

    /// `owner` is the number of calls that were open when the variable was made.
    pub(super) fn watch_assignment(&mut self, owner: usize, old: Value, new: Value) {
        let (Some(open), Value::Number(old), Value::Number(new)) = (self.loops.last(), old, new) else {
            return;
        };
        self.note(Feature::CallAssignsInLoop, owner <= open.open_calls && open.open_calls < self.open_calls);
        if old.fract() == 0.0 {
            self.note(Feature::TurnsFractional, new.fract().abs() > 0.0);
            self.note(Feature::TurnsNegativeZero, is_negative_zero(new));
            self.note(Feature::TurnsNan, new.is_nan());
            for power in [31, 53] {
                let limit = f64::from(power).exp2();
                self.note(Feature::PassesTwoTo(power), old.abs() < limit && new.abs() >= limit);
            }
        }
    }

    pub(super) fn watch_mathematics(&mut self, arguments: &[Value]) {
        for argument in arguments.iter().filter(|_| !self.loops.is_empty()) {
            self.features.extend(match *argument {
                Value::Number(number) if number.is_nan() => Some(Feature::MathOfNan),
                Value::Number(number) => is_negative_zero(number).then_some(Feature::MathOfNegativeZero),
                _ => Some(Feature::MathOfNoNumber),
            });
        }
    }
}

fn is_negative_zero(number: f64) -> bool {
    number == 0.0 && number.is_sign_negative()
}
