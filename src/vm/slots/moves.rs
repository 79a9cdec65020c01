//! Adds the moves that the allocator could not save: each parallel copy, and each call's arguments, become
//! single moves in an order in which none overwrites what a later one reads.
//!
//! ```text
//! s0, s1, s2, s3 = s1, s0, s2, s0      s3 = s0       nothing reads s3
//!                                      spare = s0    a cycle needs the spare slot
//!                                      s0 = s1
//!                                      s1 = spare
//! ```

use smallvec::{SmallVec, smallvec};

use super::allocate::Allocation;
use super::code::{Action, Address, Operation, Slot, SlotInstr, Source};
use super::constants::Constants;
use super::jumps;
use crate::bytecode::Label;
use crate::syntax::{Index, Table};
use crate::vm::word::Immediate;

type Moves = SmallVec<[(Slot, Source); 8]>;

pub fn make_explicit(code: Vec<SlotInstr>, allocation: &Allocation, constants: &Constants) -> Vec<SlotInstr> {
    let spare = allocation.spare;
    let mut mover = Mover {
        code: Vec::with_capacity(code.len()),
        spare,
        sources: Table::filled(spare.index(), None),
        readers: Table::filled(spare.index(), 0),
    };
    let mut addresses = Vec::with_capacity(code.len());
    for mut instr in code {
        addresses.push(Address::new(mover.code.len()));
        let moves = match instr.action {
            Action::Enter => {
                let unit = Source::Constant(constants.encoding.immediate(Immediate::Unit));
                allocation.uninitialised.iter().map(|&slot| (slot, unit)).collect()
            }
            Action::Compute(Operation::Copy) => {
                instr.outputs.iter().copied().zip(instr.inputs.drain(..)).collect()
            }
            Action::Call { frame, .. } => pass_arguments(&mut instr, frame),
            Action::TailCall(_) => pass_arguments(&mut instr, Slot(0)),
            _ => Moves::new(),
        };
        mover.in_parallel(moves, instr.origin);
        if !instr.is_copy() && instr.action != Action::Enter {
            mover.code.push(instr);
        }
    }
    jumps::redirect(&mut mover.code, |target| addresses[target.index()]);
    mover.code
}

/// Has a call read its arguments from its callee's frame, and yields the moves that put them there.
fn pass_arguments(call: &mut SlotInstr, frame: Slot) -> Moves {
    let count = call.arguments().len();
    let first = call.inputs.len() - count;
    let end = Slot::new(frame.index() + count);
    let (callee, arguments) = call.inputs.split_at_mut(first);
    // The callee stays where it is, unless an argument will overwrite it.
    let displaced =
        callee.iter_mut().filter(|callee| callee.slot().is_some_and(|at| (frame..end).contains(&at)));
    let places = (frame.0..).map(Slot).zip(arguments.iter_mut().chain(displaced));
    places.map(|(slot, input)| (slot, std::mem::replace(input, Source::Slot(slot)))).collect()
}

struct Mover {
    code: Vec<SlotInstr>,
    spare: Slot,
    /// For each slot, the move to it that has yet to be made, and how many such moves read it.
    sources: Table<Slot, Option<Source>>,
    readers: Table<Slot, u32>,
}

impl Mover {
    fn in_parallel(&mut self, mut moves: Moves, origin: Label) {
        moves.retain(|&mut (to, from)| to != self.spare && from != Source::Slot(to));
        for &(to, from) in &moves {
            self.sources[to] = Some(from);
            if let Source::Slot(from) = from {
                self.readers[from] += 1;
            }
        }
        for &(to, _) in &moves {
            self.unblocked(to, None, origin);
        }
        // Only cycles are left.
        for &(to, _) in &moves {
            if self.sources[to].is_some() {
                self.emit(self.spare, Source::Slot(to), origin);
                self.readers[to] = 0;
                self.unblocked(to, Some(to), origin);
            }
        }
    }

    /// Makes the move to a slot if nothing has to read that first, and then the move which that frees, and so
    /// on. The value of the slot `saved` is in the spare one.
    fn unblocked(&mut self, mut to: Slot, saved: Option<Slot>, origin: Label) {
        while self.readers[to] == 0
            && let Some(from) = self.sources[to].take()
        {
            match from {
                Source::Slot(slot) if Some(slot) == saved => self.emit(to, Source::Slot(self.spare), origin),
                Source::Slot(slot) => {
                    self.emit(to, from, origin);
                    self.readers[slot] -= 1;
                    to = slot;
                }
                Source::Constant(_) => self.emit(to, from, origin),
            }
        }
    }

    fn emit(&mut self, to: Slot, from: Source, origin: Label) {
        let copy = SlotInstr::new(Action::Compute(Operation::Copy), origin);
        self.code.push(SlotInstr { inputs: smallvec![from], outputs: smallvec![to], ..copy });
    }
}
