//! Skips the work that a branch has only just done.
//!
//! A chain of tests such as `is_pair(x) && head(x) === "name"` asks and loads the same again at every link. If the
//! instructions where a branch goes on are those that led up to it, it can go on after them.

use super::code::{Action, Address, Operation, SlotInstr};
use crate::model::Builtin;
use crate::syntax::Index;

/// The most instructions that are skipped at once.
const MAX_REPEATED: usize = 4;

/// The function is `code` from `entry` on. What it no longer needs is left as jumps to the next instruction.
pub fn skip(code: &mut [SlotInstr], entry: Address) {
    let (code, entry) = (&mut code[entry.index()..], entry.index());
    let was_target = targets(code, entry);
    // Going backward finds each later link done already.
    for index in (0..code.len()).rev() {
        let Action::Branch { test, when, target } = code[index].action else { continue };
        let target = target.index() - entry;
        let onward = match code[target].action {
            Action::Branch { when: next_when, target: next, .. } if is_same(&code[index], &code[target]) => {
                if next_when == when {
                    next
                } else {
                    Address::new(entry + target + 1)
                }
            }
            _ => Address::new(entry + target + repeated(code, &was_target, index, target)),
        };
        code[index].action = Action::Branch { test, when, target: onward };
    }

    let is_target = targets(code, entry);
    let mut is_needed = vec![true; code.len()];
    for index in 1..code.len() {
        let is_reached_from_above = code[index - 1].action.falls_through() && is_needed[index - 1];
        is_needed[index] = is_target[index] || is_reached_from_above;
    }
    for index in 0..code.len() {
        if is_needed[index] && matches!(code[index].action, Action::Branch { .. }) {
            let again = index + 1..index + 1 + repeated(code, &was_target, index, index + 1);
            if !is_target[again.clone()].contains(&true) {
                is_needed[again].fill(false);
            }
        }
    }
    for (index, instr) in code.iter_mut().enumerate().filter(|&(index, _)| !is_needed[index]) {
        instr.action = Action::Jump(Address::new(entry + index + 1));
    }
}

/// How many instructions from `next` on would only repeat those that lead up to the branch.
fn repeated(code: &[SlotInstr], is_target: &[bool], branch: usize, next: usize) -> usize {
    let mut longest = 0;
    for count in 1..=MAX_REPEATED.min(branch).min(code.len() - next) {
        if is_target[branch + 1 - count] {
            break;
        }
        let (done, again) = (&code[branch - count..branch], &code[next..next + count]);
        let goes_same_way = |(done, again): (&SlotInstr, &SlotInstr)| match (&done.action, &again.action) {
            (Action::Branch { when: done, .. }, Action::Branch { when: again, .. }) => done == again,
            _ => true,
        };
        if done.iter().zip(again).all(|pair| is_same(pair.0, pair.1) && goes_same_way(pair))
            && keeps_its_inputs(done)
        {
            longest = count;
        }
    }
    longest
}

/// Whether two instructions make the same test, or load the same part of a pair into the same slot.
fn is_same(a: &SlotInstr, b: &SlotInstr) -> bool {
    let same_work = match (&a.action, &b.action) {
        (Action::Branch { test: a, .. }, Action::Branch { test: b, .. }) => a == b,
        (
            Action::Compute { operation: a @ Operation::Builtin(Builtin::Head | Builtin::Tail), to: a_to },
            Action::Compute { operation: b, to: b_to },
        ) => a == b && a_to == b_to,
        _ => false,
    };
    same_work && a.inputs.listed == b.inputs.listed && a.catch == b.catch
}

/// Whether the instructions overwrite nothing that they need from before, so that a second run would be the same.
fn keeps_its_inputs(run: &[SlotInstr]) -> bool {
    run.iter().enumerate().all(|(index, instr)| {
        let Some(slot) = instr.action.result() else { return true };
        let is_first_write = !run[..index].iter().any(|earlier| earlier.action.overwrites(slot));
        !is_first_write || !run[..=index].iter().any(|reader| reader.inputs.include(slot))
    })
}

/// Which instructions something that can run may jump or throw to.
fn targets(code: &[SlotInstr], entry: usize) -> Vec<bool> {
    let mut is_target = vec![false; code.len()];
    for instr in code {
        if let Action::Loop { target, .. } = instr.action {
            is_target[target.index() - entry] = true;
        }
        if let Some(catch) = instr.catch {
            is_target[catch.target.index() - entry] = true;
        }
    }
    let mut can_run = true;
    for (index, instr) in code.iter().enumerate() {
        can_run |= is_target[index];
        if can_run {
            for target in instr.action.targets() {
                is_target[target.index() - entry] = true;
            }
        }
        can_run &= instr.action.falls_through();
    }
    is_target
}
