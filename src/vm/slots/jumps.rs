//! Turns a translated function's labels into addresses, and shortens jumps that lead to a jump or a return.

use super::code::{Action, Address, SlotInstr};
use crate::syntax::Index;

/// The function is `code` from `entry` on, and `addresses` has one for each of its labels.
pub fn resolve(code: &mut [SlotInstr], entry: Address, addresses: &[Address]) {
    for instr in &mut code[entry.index()..] {
        instr.action.each_address_mut(|target| *target = addresses[target.index()]);
        if let Some(catch) = &mut instr.catch {
            catch.target = addresses[catch.target.index()];
        }
    }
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
            && let Some(exit @ SlotInstr { action: Action::Return, .. }) = later(target)
        {
            *instr = exit.clone();
        }
    }
}
