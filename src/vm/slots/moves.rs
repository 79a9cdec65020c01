//! Parallel moves: how the arguments of a jump or a tail call reach their slots.

use smallvec::SmallVec;

use super::code::{Action, Operand, Slot, SlotInstr};

/// How far back to look for the instruction that computed a value.
const WINDOW: usize = 24;

#[derive(Clone, Copy)]
pub struct Move {
    pub to: Slot,
    pub from: Operand,
}

pub type Moves = SmallVec<[Move; 8]>;

/// The instructions just before the moves, which nothing jumps into.
pub struct StraightCode<'c> {
    pub code: &'c mut [SlotInstr],
    /// The lowest slot that nothing else sees if it changes early.
    pub first_private: Slot,
    /// No value from here up is needed after the moves.
    pub first_dead: Slot,
}

impl StraightCode<'_> {
    /// Moves to do one after another, which have the effect of doing `moves` all at once.
    pub fn schedule(mut self, mut moves: Moves, spare: Slot) -> Moves {
        while let Some(saved) = (0..moves.len()).find(|&index| self.compute_in_place(&moves, index)) {
            moves.remove(saved);
        }
        moves.retain(|next| next.from != Operand::Slot(next.to));
        let mut ordered = Moves::new();
        while !moves.is_empty() {
            // The lowest slot first, so that equal jumps make equal sequences for fusion.
            if let Some(ready) = (0..moves.len()).rfind(|&index| !is_read(&moves, moves[index].to)) {
                ordered.push(moves.remove(ready));
                continue;
            }
            // Only cycles are left, and the spare slot breaks one.
            let blocked = Operand::Slot(moves[0].to);
            ordered.push(Move { to: spare, from: blocked });
            for waiting in &mut moves {
                if waiting.from == blocked {
                    waiting.from = Operand::Slot(spare);
                }
            }
        }
        ordered
    }

    /// Tries to save a move by having its value computed into the right slot in the first place.
    fn compute_in_place(&mut self, moves: &Moves, index: usize) -> bool {
        let Move { to, from: Operand::Slot(from) } = moves[index] else { return false };
        let readers = moves.iter().filter(|other| other.from == Operand::Slot(from)).count();
        if from < self.first_dead
            || readers > 1
            || to >= from
            || to < self.first_private
            || is_read(moves, to)
        {
            return false;
        }
        for instr in self.code.iter_mut().rev().take(WINDOW) {
            let is_in_the_way = match &mut instr.action {
                Action::Compute { to: result, .. } if *result == from => {
                    *result = to;
                    return true;
                }
                Action::Compute { to: result, .. } => *result == to,
                Action::Perform(_) => false,
                // A call overwrites everything from its result up.
                Action::Call { frame, .. } => from.0 + 1 >= frame.0,
                _ => true,
            };
            if is_in_the_way || instr.inputs.include(from) || instr.inputs.include(to) {
                return false;
            }
        }
        false
    }
}

fn is_read(moves: &Moves, slot: Slot) -> bool {
    moves.iter().any(|other| other.from == Operand::Slot(slot))
}
