//! Skips the work that a branch has only just done, as in a chain of tests like `is_pair(x) && head(x) === "a"`.
//!
//! ```text
//!     unless is_pair(v0) -> L1            unless is_pair(v0) -> L2
//!     v1 = head(v0)                       v1 = head(v0)
//!     unless v1 === "a" -> L1             unless v1 === "a" -> L1
//!     ...                                 ...
//! L1: unless is_pair(v0) -> L2        L1: unless v1 === "b" -> L2
//!     v1 = head(v0)                       ...
//!     unless v1 === "b" -> L2
//! ```
//!
//! If the only way to a branch is through the few instructions above it, and those store nothing, then doing them
//! again straight afterwards would give the same results and take the same turns.

use super::code::{Action, Address, Operation, SlotInstr};
use super::jumps;
use crate::model::Builtin;
use crate::syntax::Index;

/// The most instructions that are skipped at once.
const MAX_REPEATED: usize = 4;

pub fn skip(code: &mut Vec<SlotInstr>) {
    jumps::tidy(code);
    // Both steps go by the targets as they are now. A jump that the first step sends into the middle of some
    // instructions has done the earlier ones itself, so it is as good as the way through them.
    let (_, was_target) = jumps::reachable(code);
    jump_past_repeats(code, &was_target);
    remove_repeats_after_branches(code, &was_target);
    jumps::tidy(code);
}

fn jump_past_repeats(code: &mut [SlotInstr], was_target: &[bool]) {
    // Going backward finds each later link of a chain done already.
    for at in (0..code.len()).rev() {
        let Action::Branch { test, when, target } = code[at].action else { continue };
        let there = &code[target.index()];
        let target = match there.action {
            Action::Branch { when: again, target: onward, .. } if is_same(&code[at], there) => {
                if again == when { onward } else { target.next() }
            }
            _ => Address::new(target.index() + repeated(code, was_target, at, target.index())),
        };
        code[at].action = Action::Branch { test, when, target };
    }
}

fn remove_repeats_after_branches(code: &mut Vec<SlotInstr>, was_target: &[bool]) {
    let (mut is_kept, is_target) = jumps::reachable(code);
    for at in 0..code.len() {
        if is_kept[at] && matches!(code[at].action, Action::Branch { .. }) {
            let again = at + 1..at + 1 + repeated(code, was_target, at, at + 1);
            if !is_target[again.clone()].contains(&true) {
                is_kept[again].fill(false);
            }
        }
    }
    jumps::retain(code, &is_kept);
}

/// How many instructions from `next` on would only repeat those that lead up to the branch.
fn repeated(code: &[SlotInstr], is_target: &[bool], branch: usize, next: usize) -> usize {
    let goes_same_way = |done: &SlotInstr, again: &SlotInstr| match (&done.action, &again.action) {
        (Action::Branch { when: done, .. }, Action::Branch { when: again, .. }) => done == again,
        _ => true,
    };
    let is_repeated = |&count: &usize| {
        let done = &code[branch - count..branch];
        let mut pairs = done.iter().zip(&code[next..]);
        pairs.all(|(done, again)| is_same(done, again) && goes_same_way(done, again))
            && keeps_its_inputs(done)
    };
    let counts = 1..=MAX_REPEATED.min(branch).min(code.len() - next);
    counts.take_while(|count| !is_target[branch + 1 - count]).filter(is_repeated).last().unwrap_or(0)
}

/// Whether two instructions make the same test, or load the same upvalue or part of a pair into the same slot.
fn is_same(a: &SlotInstr, b: &SlotInstr) -> bool {
    let same_work = match (&a.action, &b.action) {
        (Action::Branch { test: a, .. }, Action::Branch { test: b, .. }) => a == b,
        (Action::Compute(Operation::Upvalue(_) | Operation::Builtin(Builtin::Head | Builtin::Tail)), _) => {
            a.action == b.action
        }
        _ => false,
    };
    same_work && a.inputs == b.inputs && a.outputs == b.outputs && a.catch == b.catch
}

/// Whether the instructions overwrite nothing that they need from before, so that a second run would be the same.
fn keeps_its_inputs(run: &[SlotInstr]) -> bool {
    run.iter().enumerate().all(|(index, instr)| {
        instr.slots_read().all(|slot| {
            let writes = |part: &[SlotInstr]| part.iter().any(|writer| writer.outputs.contains(&slot));
            writes(&run[..index]) || !writes(&run[index..])
        })
    })
}
