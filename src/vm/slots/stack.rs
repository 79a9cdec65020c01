//! The operand stack at translation time, and the slot code emitted so far.
//!
//! The verifier knows the depth at every instruction, so each position of the stack is a fixed slot. A
//! push of a local or a constant emits nothing: it stays *pending*, and becomes an operand of whatever
//! pops it. Pending pushes are written out before any jump, so all paths agree on where values are.

use smallvec::SmallVec;

use super::code::{Action, Address, Catch, Inputs, Operand, Operation, Slot, SlotInstr, SlotRange};
use super::moves::{Move, Moves, StraightCode};
use crate::bytecode::{Function, Label, VerifiedInstr};
use crate::syntax::Index;
use crate::vm::word::{WORD_BYTES, Word};

/// The most slots that a handler can name one by one, each in 16 bits.
pub const MAX_LISTED: usize = 6;
/// A closure's handler must also name its code.
pub const MAX_LISTED_UPVALUES: usize = 4;
/// More values than this move as one range, which keeps the work for each instruction small.
pub const MAX_MOVES: usize = 16;
/// An instruction that moves more words than this takes fuel for them.
const MAX_FREE_WORDS: u32 = (1 << 10) / WORD_BYTES as u32;

pub struct Stack<'c> {
    pub code: &'c mut Vec<SlotInstr>,
    arity: u32,
    has_closure: bool,
    /// The stack instruction being translated, and its number.
    current: VerifiedInstr,
    origin: Label,
    depth: u32,
    /// Positions that are not written yet, ascending, and what belongs in them.
    pending: Vec<(u32, Operand)>,
    /// Where the code that ends here, and that nothing jumps into, began.
    straight_from: usize,
}

impl<'c> Stack<'c> {
    pub fn new(code: &'c mut Vec<SlotInstr>, function: &Function, first: VerifiedInstr) -> Self {
        Self {
            straight_from: code.len(),
            code,
            arity: function.arity,
            has_closure: !function.upvalues.is_empty(),
            current: first,
            origin: Label(0),
            depth: first.depth,
            pending: Vec::new(),
        }
    }

    /// Turns to the next stack instruction. Its pushes need not be counted, since the verifier has the depth.
    pub fn begin(&mut self, origin: Label, instr: VerifiedInstr) {
        self.origin = origin;
        self.current = instr;
        self.depth = instr.depth;
    }

    pub fn here(&self) -> Address {
        Address::new(self.code.len())
    }

    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The closure sits between the parameters and the rest, where no instruction can overwrite it.
    pub fn slot(&self, position: u32) -> Slot {
        Slot(position + u32::from(self.has_closure && position >= self.arity))
    }

    /// The slot just above the stack.
    pub fn top(&self) -> Slot {
        self.slot(self.depth)
    }

    pub fn closure(&self) -> Operand {
        Operand::Slot(Slot(self.arity))
    }

    pub fn operand_at(&self, position: u32) -> Operand {
        match self.pending.binary_search_by_key(&position, |&(pending, _)| pending) {
            Ok(found) => self.pending[found].1,
            Err(_) => Operand::Slot(self.slot(position)),
        }
    }

    pub fn push(&mut self, operand: Operand) {
        self.pending.push((self.depth, operand));
    }

    pub fn pop(&mut self) -> Operand {
        self.depth -= 1;
        let depth = self.depth;
        match self.pending.pop_if(|(position, _)| *position == depth) {
            Some((_, operand)) => operand,
            None => Operand::Slot(self.top()),
        }
    }

    /// Pops an operand, which is a constant only if `may_stay` says so.
    pub fn pop_unless_constant(&mut self, may_stay: impl FnOnce(Word) -> bool) -> Operand {
        match self.pop() {
            Operand::Constant(word) if !may_stay(word) => {
                self.copy(self.top(), Operand::Constant(word));
                Operand::Slot(self.top())
            }
            operand => operand,
        }
    }

    pub fn pop_slot(&mut self) -> Operand {
        self.pop_unless_constant(|_| false)
    }

    /// Pops values that are all in slots.
    pub fn pop_slots(&mut self, count: u32) -> Inputs {
        let mut listed: SmallVec<_> = (0..count).map(|_| self.pop_slot()).collect();
        listed.reverse();
        Inputs { listed, range: SlotRange::EMPTY }
    }

    /// Pops values that must be in their own slots.
    pub fn pop_range(&mut self, count: u32) -> SlotRange {
        self.depth -= count;
        self.write_pending_from(self.depth);
        SlotRange { first: self.top(), count }
    }

    /// Pops values that stay where they are if a handler can name them, and otherwise form a range.
    pub fn pop_many(&mut self, count: u32, most_listed: usize) -> Inputs {
        if count as usize <= most_listed && self.top().index() * WORD_BYTES <= usize::from(u16::MAX) {
            self.pop_slots(count)
        } else {
            Inputs::of_range(self.pop_range(count))
        }
    }

    pub fn drop_to(&mut self, depth: u32) {
        self.pending.truncate(self.pending.partition_point(|&(position, _)| position < depth));
    }

    pub fn write_pending(&mut self) {
        self.write_pending_from(0);
    }

    fn write_pending_from(&mut self, position: u32) {
        let first = self.pending.partition_point(|&(pending, _)| pending < position);
        for index in first..self.pending.len() {
            let (position, from) = self.pending[index];
            self.copy(self.slot(position), from);
        }
        self.pending.truncate(first);
    }

    /// Pops `count` values into the slots from `first` on, and does the `extra` move at the same time.
    /// Nothing else from `first` up is read again.
    pub fn move_top(&mut self, count: u32, first: Slot, extra: Option<Move>) {
        if count as usize <= MAX_MOVES {
            let mut moves: Moves =
                (0..count).rev().map(|index| Move { to: Slot(first.0 + index), from: self.pop() }).collect();
            moves.extend(extra);
            return self.move_in_parallel(moves, first);
        }
        let spare = self.top();
        if let Some(extra) = extra {
            self.copy(spare, extra.from);
        }
        let from = self.pop_range(count);
        self.charge_for(count);
        self.emit(Action::Shift { to: SlotRange { first, count } }, Inputs::of_range(from));
        if let Some(extra) = extra {
            self.copy(extra.to, Operand::Slot(spare));
        }
    }

    /// Does all the moves as if at once. No value from `first_dead` up is needed afterwards.
    pub fn move_in_parallel(&mut self, moves: Moves, first_dead: Slot) {
        // The code that catches a throw would see a slot beneath the floor change early.
        let first_private =
            if self.current.catch.is_some() { self.slot(self.current.floor) } else { Slot(0) };
        let spare = self.slot(self.current.depth);
        let before = StraightCode { code: &mut self.code[self.straight_from..], first_private, first_dead };
        for Move { to, from } in before.schedule(moves, spare) {
            self.copy(to, from);
        }
    }

    /// Control reaches the stack instruction `label`, which is next, from elsewhere too.
    pub fn arrive(&mut self, label: Label) {
        self.write_pending();
        let next = Address(label.0);
        // A jump to the very next instruction is no instruction.
        if let [.., last] = &self.code[self.straight_from..]
            && matches!(last.action, Action::Jump(target) if target == next)
        {
            self.code.pop();
        }
        // A branch over a jump is the opposite branch.
        if let [.., branch, jump] = &mut self.code[self.straight_from..]
            && let (Action::Branch { when, target, .. }, Action::Jump(far)) =
                (&mut branch.action, &jump.action)
            && *target == next
        {
            *when = !*when;
            *target = *far;
            self.code.pop();
        }
        self.end_straight_code();
    }

    /// Keeps what comes next from changing the code so far.
    pub fn end_straight_code(&mut self) {
        self.straight_from = self.code.len();
    }

    pub fn charge_for(&mut self, words: u32) {
        if words > MAX_FREE_WORDS {
            self.emit(Action::Perform(Operation::Charge(words)), Inputs::default());
        }
    }

    /// Emits an operation that pushes its result.
    pub fn compute(&mut self, operation: Operation, inputs: Inputs) {
        self.emit(Action::Compute { operation, to: self.top() }, inputs);
    }

    /// Emits an instruction that may jump.
    pub fn jump(&mut self, action: Action, inputs: Inputs) {
        self.write_pending();
        self.emit(action, inputs);
    }

    pub fn emit(&mut self, action: Action, inputs: Inputs) {
        self.code.push(self.instruction(action, inputs));
    }

    pub fn instruction(&self, action: Action, inputs: Inputs) -> SlotInstr {
        let thrown = self.slot(self.current.floor);
        let catch = self.current.catch.map(|label| Catch { thrown, target: Address(label.0) });
        SlotInstr { action, inputs, origin: self.origin, catch }
    }

    fn copy(&mut self, to: Slot, from: Operand) {
        self.emit(Action::Compute { operation: Operation::Copy, to }, Inputs::of([from]));
    }
}
