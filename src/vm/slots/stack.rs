//! The operand stack at translation time, and the slot code emitted so far.
//!
//! The verifier knows the depth at every instruction, so each position of the stack can be a virtual slot. An
//! instruction that only copies a value emits nothing. The copy stays *pending*, and whatever pops it reads the
//! original. What is still pending at a jump is written as one parallel copy, so all paths agree.
//!
//! ```text
//! local 1     pending: v2 = v1
//! local 0     pending: v2 = v1, v3 = v0
//! store 1     pending: v2 = v1, v1 = v0
//! store 0     pending: v0 = v1, v1 = v0
//! loop        v0, v1 = v1, v0
//! ```

use super::code::{Action, Address, Inputs, Operation, Slot, SlotInstr, Source};
use crate::bytecode::{Function, Instr, Label, VerifiedInstr};
use crate::syntax::{Index, Table};
use crate::vm::word::Word;

pub struct Stack {
    pub code: Vec<SlotInstr>,
    /// The stack instruction being translated, and its handler.
    origin: Label,
    catch: Option<Label>,
    depth: u32,
    /// What belongs in each position that has not been written yet.
    pending: Table<Slot, Option<Source>>,
    /// The positions that may be pending.
    unwritten: Vec<Slot>,
    /// Whether a pending copy may read a position above its own, which the next result would overwrite.
    is_shuffled: bool,
    /// Two virtual slots that are no position.
    closure: Slot,
    aside: Slot,
}

impl Stack {
    pub fn new(function: &Function, stack_code: &[VerifiedInstr]) -> Self {
        let positions = stack_code.iter().map(|instr| instr.depth).max().unwrap_or(0);
        let closure = Slot(positions);
        let mut enter = SlotInstr::new(Action::Enter, Label(0));
        enter.outputs.extend((0..function.arity).map(Slot));
        if !function.upvalues.is_empty() {
            enter.outputs.push(closure);
        }
        Self {
            code: vec![enter],
            origin: Label(0),
            catch: None,
            depth: function.arity,
            pending: Table::filled(positions as usize, None),
            unwritten: Vec::new(),
            is_shuffled: false,
            closure,
            aside: Slot(positions + 1),
        }
    }

    /// Turns to the next stack instruction. Pushes need not be counted, since the verifier has the depth.
    pub fn begin(&mut self, origin: Label, instr: VerifiedInstr) {
        self.origin = origin;
        self.catch = instr.catch;
        self.depth = instr.depth;
        let shuffles = matches!(instr.instr, Instr::Store { .. } | Instr::Slide { .. } | Instr::Pop { .. });
        if self.is_shuffled && !shuffles {
            self.write_pending();
        }
    }

    pub fn closure(&self) -> Source {
        Source::Slot(self.closure)
    }

    fn at(&self, position: u32) -> Source {
        self.pending[Slot(position)].unwrap_or(Source::Slot(Slot(position)))
    }

    /// Up to `count` values from the top, the lowest first.
    pub fn top(&self, count: u32) -> Inputs {
        (self.depth.saturating_sub(count)..self.depth).map(|position| self.at(position)).collect()
    }

    fn put(&mut self, position: u32, source: Source) {
        self.pending[Slot(position)] = Some(source);
        self.unwritten.push(Slot(position));
    }

    pub fn push(&mut self, source: Source) {
        self.put(self.depth, source);
    }

    pub fn push_copy(&mut self, position: u32) {
        self.push(self.at(position));
    }

    pub fn store(&mut self, position: u32) {
        let value = self.pop();
        self.put(position, value);
        self.is_shuffled = true;
    }

    pub fn slide(&mut self, keep: u32, count: u32) {
        for position in self.depth - keep..self.depth {
            self.put(position - count, self.at(position));
        }
        self.is_shuffled = true;
    }

    pub fn pop(&mut self) -> Source {
        self.depth -= 1;
        self.at(self.depth)
    }

    pub fn pop_many(&mut self, count: u32) -> Inputs {
        let values = self.top(count);
        self.depth -= count;
        values
    }

    /// Pops a value, which is a constant only if `may_stay` says so.
    pub fn pop_unless_constant(&mut self, may_stay: impl FnOnce(Word) -> bool) -> Source {
        match self.pop() {
            Source::Constant(word) if !may_stay(word) => {
                let inputs = Inputs::from_slice(&[Source::Constant(word)]);
                self.emit(Action::Compute(Operation::Copy), inputs, 1);
                Source::Slot(Slot(self.depth))
            }
            source => source,
        }
    }

    /// Pops values that are all in slots.
    pub fn pop_slots(&mut self, count: u32) -> Inputs {
        let mut values: Inputs = (0..count).map(|_| self.pop_unless_constant(|_| false)).collect();
        values.reverse();
        values
    }

    pub fn write_pending(&mut self) {
        let mut copy = SlotInstr::new(Action::Compute(Operation::Copy), self.origin);
        for slot in self.unwritten.drain(..) {
            if let Some(source) = self.pending[slot].take()
                && slot.0 < self.depth
            {
                copy.inputs.push(source);
                copy.outputs.push(slot);
            }
        }
        if !copy.outputs.is_empty() {
            self.code.push(copy);
        }
        self.is_shuffled = false;
    }

    /// Emits an instruction that pushes this many results.
    pub fn emit(&mut self, action: Action, inputs: Inputs, results: u32) {
        let mut instr = self.instruction(action, inputs);
        // A throw needs nothing that is pending: a `try` has written all that its handler sees.
        if !instr.action.can_throw() && instr.targets().next().is_some() {
            self.write_pending();
        }
        instr.outputs.extend((self.depth..self.depth + results).map(Slot));
        for &output in &instr.outputs {
            self.pending[output] = None;
        }
        if !instr.action.falls_through() {
            self.depth = 0;
            self.write_pending();
        }
        self.code.push(instr);
    }

    /// Emits an operation whose result is not pushed, and yields that result.
    pub fn compute_aside(&mut self, operation: Operation, inputs: Inputs) -> Source {
        let mut instr = SlotInstr { inputs, ..SlotInstr::new(Action::Compute(operation), self.origin) };
        instr.outputs.push(self.aside);
        self.code.push(instr);
        Source::Slot(self.aside)
    }

    /// Emits the start of a handler, where the top position gets the thrown value.
    pub fn catch_thrown(&mut self, depth: u32) {
        self.depth = depth - 1;
        self.emit(Action::Caught, Inputs::new(), 1);
        self.depth = depth;
    }

    pub fn instruction(&self, action: Action, inputs: Inputs) -> SlotInstr {
        let catch = self.catch.filter(|_| action.can_throw()).map(|label| Address::new(label.index()));
        SlotInstr { inputs, catch, ..SlotInstr::new(action, self.origin) }
    }
}
