//! Parallel moves: how the arguments of a jump or a tail call reach their slots.

use smallvec::SmallVec;

use super::micro::{Micro, Note, Operand, Slot};

/// How far back to look for the instruction that computed a value.
const WINDOW: usize = 24;

#[derive(Clone, Copy)]
pub struct Move {
    pub to: Slot,
    pub from: Operand,
}

pub type Moves = SmallVec<[Move; 8]>;

/// The straight run of micro-instructions, from `start` on, that the moves will end.
pub struct Run<'a> {
    pub notes: &'a mut Vec<Note>,
    pub start: usize,
    /// The origin of the moves.
    pub template: Note,
    /// The lowest slot that nothing else sees if it changes early.
    pub first_private: Slot,
}

impl Run<'_> {
    /// Does all the moves as if at once. No value from `first_dead` up is needed afterwards.
    pub fn move_in_parallel(mut self, mut moves: Moves, first_dead: Slot) {
        while let Some(done) = (0..moves.len()).find(|&index| self.redirect(&moves, index, first_dead)) {
            moves.remove(done);
        }
        moves.retain(|next| next.from != Operand::Slot(next.to));
        while !moves.is_empty() {
            // The lowest slot first, so that equal jumps make equal sequences for fusion.
            match (0..moves.len()).rfind(|&index| !is_read(&moves, moves[index].to)) {
                Some(ready) => self.emit(moves.remove(ready)),
                None => {
                    // Only cycles are left; a spare slot above the stack breaks one.
                    let (blocked, spare) = (Operand::Slot(moves[0].to), Slot(self.template.live));
                    self.emit(Move { to: spare, from: blocked });
                    moves
                        .iter_mut()
                        .filter(|next| next.from == blocked)
                        .for_each(|next| next.from = Operand::Slot(spare));
                }
            }
        }
    }

    /// Saves a move by having its value computed into the right slot in the first place.
    fn redirect(&mut self, moves: &Moves, index: usize, first_dead: Slot) -> bool {
        let Move { to, from: Operand::Slot(from) } = moves[index] else { return false };
        let readers = moves.iter().filter(|other| other.from == Operand::Slot(from)).count();
        if from < first_dead || readers > 1 || to >= from || to < self.first_private || is_read(moves, to) {
            return false;
        }
        for note in self.notes[self.start..].iter_mut().rev().take(WINDOW) {
            match note.micro.result_mut() {
                Some(result) if *result == from => {
                    *result = to;
                    return true;
                }
                Some(result) if *result == to => return false,
                _ => {}
            }
            if note.micro.touches(from) || note.micro.touches(to) {
                return false;
            }
        }
        false
    }

    fn emit(&mut self, Move { to, from }: Move) {
        self.notes.push(Note { micro: Micro::Move { to, from }, ..self.template });
    }
}

fn is_read(moves: &Moves, slot: Slot) -> bool {
    moves.iter().any(|other| other.from == Operand::Slot(slot))
}
