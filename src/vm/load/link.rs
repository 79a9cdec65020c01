//! Turns a folded function's labels into addresses, and shortens jumps that lead to a jump or a return.

use super::micro::{Address, Micro, Note, Switch};
use crate::syntax::Index;

/// The function is `notes` from `entry` on, and `addresses` has one for each of its labels.
pub fn link(notes: &mut [Note], entry: usize, switches: &mut [Switch], addresses: &[Address]) {
    for target in notes[entry..].iter_mut().filter_map(|note| note.micro.target_mut()) {
        *target = addresses[target.index()];
    }
    let onward = |notes: &[Note], target: Address| match notes[target.index()].micro {
        Micro::Jump { target } => target,
        _ => target,
    };
    // Jumps go forward, so going backward finds each target already shortened.
    for index in (entry..notes.len()).rev() {
        let mut note = notes[index];
        if let Some(target) = note.micro.target_mut() {
            *target = onward(notes, *target);
        }
        notes[index] = match note.micro {
            Micro::Jump { target } if matches!(notes[target.index()].micro, Micro::Return { .. }) => {
                notes[target.index()]
            }
            _ => note,
        };
    }
    for switch in switches {
        for target in switch.arms.iter_mut().map(|(_, target)| target).chain([&mut switch.default]) {
            *target = onward(notes, addresses[target.index()]);
        }
    }
}
