//! Tidies the jumps of one function.

use super::code::{Action, Address, SlotInstr};
use crate::syntax::Index;

pub fn redirect(code: &mut [SlotInstr], new_target: impl Fn(Address) -> Address) {
    for target in code.iter_mut().flat_map(SlotInstr::targets_mut) {
        *target = new_target(*target);
    }
}

/// Keeps the instructions that are marked. A jump to any other goes to the next one that is kept.
pub fn retain(code: &mut Vec<SlotInstr>, is_kept: &[bool]) {
    let mut addresses = Vec::with_capacity(code.len());
    let mut kept = 0;
    code.retain(|_| {
        let keeps = is_kept[addresses.len()];
        addresses.push(Address(kept));
        kept += u32::from(keeps);
        keeps
    });
    redirect(code, |target| addresses[target.index()]);
}

/// Shortens the jumps that lead to a jump, and removes those that do nothing and the code that cannot run.
pub fn tidy(code: &mut Vec<SlotInstr>) {
    shorten(code);
    let (mut is_kept, is_target) = reachable(code);
    // The two instructions that are kept after the one at hand.
    let (mut next, mut after_next) = (code.len(), code.len());
    for at in (0..code.len()).rev() {
        if !is_kept[at] {
            continue;
        }
        let is_jump_only_from_here = next == at + 1 && is_target.get(next) == Some(&false);
        match (&code[at].action, code.get(next).map(|instr| &instr.action)) {
            (Action::Jump(target), _) if target.index() <= next => {
                is_kept[at] = false;
                continue;
            }
            // A branch over a jump is the opposite branch.
            (&Action::Branch { test, when, target }, Some(&Action::Jump(far)))
                if is_jump_only_from_here && (next + 1..=after_next).contains(&target.index()) =>
            {
                code[at].action = Action::Branch { test, when: !when, target: far };
                is_kept[next] = false;
            }
            _ => after_next = next,
        }
        next = at;
    }
    retain(code, &is_kept);
}

fn shorten(code: &mut [SlotInstr]) {
    // Plain jumps go forward, so going backward finds each one's target shortened already.
    for index in (0..code.len()).rev() {
        let (instr, after) = code[index..].split_first_mut().expect("the index is in range");
        let later = |target: Address| after.get(target.index().checked_sub(index + 1)?);
        for target in instr.targets_mut() {
            if let Some(SlotInstr { action: Action::Jump(onward), .. }) = later(*target) {
                *target = *onward;
            }
        }
        if let Action::Jump(target) = instr.action
            && let Some(exit @ SlotInstr { action: Action::Return | Action::Loop(_), .. }) = later(target)
        {
            *instr = exit.clone();
        }
    }
}

/// Moves to the end what runs only when a closure lacks a second entry, so that the usual way takes no jump. It
/// comes last, since the other steps expect plain jumps to go forward.
///
/// ```text
///     unless f takes 2 at once -> L1          unless f takes 2 at once -> L1
///     r = f(a, b)                             r = f(a, b)
///     jump L2                             L2: ...
/// L1: r = f(a)(b)                         L1: r = f(a)(b)
/// L2: ...                                     jump L2
/// ```
pub fn set_aside_fallbacks(code: &mut Vec<SlotInstr>) {
    if !code.iter().any(SlotInstr::tests_for_entry) {
        return;
    }
    let mut is_fallback = vec![false; code.len() + 1];
    let (mut usual, mut aside) = (Vec::new(), Vec::new());
    let mut at = 0;
    while at < code.len() {
        match code[at].action {
            Action::Branch { when: false, target, .. } if code[at].tests_for_entry() => {
                is_fallback[target.index()] = true;
            }
            // The jump that went over the fallback now ends it.
            Action::Jump(join) if is_fallback[at + 1] => {
                aside.extend((at + 1..join.index()).chain([at]));
                at = join.index();
                continue;
            }
            _ => {}
        }
        usual.push(at);
        at += 1;
    }
    usual.append(&mut aside);
    let mut addresses = vec![Address(0); code.len()];
    for (new, &old) in usual.iter().enumerate() {
        addresses[old] = Address::new(new);
    }
    *code = usual.into_iter().map(|old| code[old].clone()).collect();
    redirect(code, |target| addresses[target.index()]);
}

/// Which instructions can run, and which of those are reached by a jump or a throw.
pub fn reachable(code: &[SlotInstr]) -> (Vec<bool>, Vec<bool>) {
    let mut is_reached = vec![false; code.len()];
    let mut is_target = vec![false; code.len()];
    let mut pending = vec![0];
    while let Some(at) = pending.pop() {
        if std::mem::replace(&mut is_reached[at], true) {
            continue;
        }
        for target in code[at].targets() {
            is_target[target.index()] = true;
            pending.push(target.index());
        }
        if code[at].action.falls_through() {
            pending.push(at + 1);
        }
    }
    (is_reached, is_target)
}
