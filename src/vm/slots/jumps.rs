//! The jumps of a translated function, which is `code` from `entry` on.

use super::code::{Action, Address, SlotInstr};
use crate::syntax::Index;

/// Replaces each target with its entry in `addresses`, which starts with that for `first`.
pub fn redirect(code: &mut [SlotInstr], entry: Address, addresses: &[Address], first: Address) {
    let redirect = |target: &mut Address| *target = addresses[target.index() - first.index()];
    for instr in &mut code[entry.index()..] {
        instr.action.each_address_mut(redirect);
        if let Some(catch) = &mut instr.catch {
            redirect(&mut catch.target);
        }
    }
}

/// Removes the moves from a slot to itself, and the jumps to the next instruction.
pub fn remove_idle(code: &mut Vec<SlotInstr>, entry: Address) {
    let mut addresses = Vec::with_capacity(code.len() - entry.index());
    let mut kept = entry.index();
    for index in entry.index()..code.len() {
        addresses.push(Address::new(kept));
        let is_idle = code[index].as_move().is_some_and(|(to, from)| to == from)
            || matches!(code[index].action, Action::Jump(target) if target.index() == index + 1);
        if !is_idle {
            code.swap(kept, index);
            kept += 1;
        }
    }
    if kept < code.len() {
        code.truncate(kept);
        redirect(code, entry, &addresses, entry);
    }
}

/// Shortens the jumps that lead to a jump or a return.
pub fn shorten(code: &mut [SlotInstr], entry: Address) {
    // Plain jumps go forward, so going backward finds each one's target shortened already.
    for index in (entry.index()..code.len()).rev() {
        if matches!(code[index].action, Action::Try(_)) {
            continue;
        }
        let (before, after) = code.split_at_mut(index + 1);
        let later = |target: Address| after.get(target.index().checked_sub(index + 1)?);
        let instr = &mut before[index];
        instr.action.each_address_mut(|target| {
            if let Some(SlotInstr { action: Action::Jump(onward), .. }) = later(*target) {
                *target = *onward;
            }
        });
        if let Action::Jump(target) = instr.action
            && let Some(exit @ SlotInstr { action: Action::Return | Action::Loop { .. }, .. }) = later(target)
        {
            *instr = exit.clone();
        }
    }
}
