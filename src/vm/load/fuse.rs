//! Gives each instruction the longest fused sequence that fits the path from it.
//!
//! Fusing changes only the first instruction's handler. The others stay where they are, each with the
//! best handler that starts there, so a jump into the middle or a return from the slow path just works.
//! A path leads through jumps and into directly called functions, since those targets are known.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::Index;
use crate::vm::dispatch::{Row, SEQUENCES, Sequence, Step, Successor};
use crate::vm::slots::{Address, SlotInstr};

/// The length of the longest sequence.
pub const MAX_STEPS: usize = 8;

/// What fusion knows of an instruction.
#[derive(Clone, Copy, Debug)]
pub struct Fusible {
    /// Its row, and whether the instruction above it computes its piped operand.
    pub step: Step,
    /// The instruction that can follow it without a dispatch.
    pub successor: Option<Address>,
}

pub fn fusibles(instrs: &[SlotInstr], rows: &[Row]) -> Vec<Fusible> {
    let mut fusibles = Vec::with_capacity(rows.len());
    let mut previous_result = None;
    for (index, (instr, row)) in instrs.iter().zip(rows).enumerate() {
        let (here, usage) = (Address::new(index), row.usage());
        let successor = match row.id().successor() {
            Successor::Next => Some(here.next()),
            Successor::Target => Some(usage.targets[0].target(here)),
            Successor::Unknown => None,
        };
        let is_piped = usage.piped.is_some() && usage.piped == previous_result;
        fusibles.push(Fusible { step: Step { row: row.id(), is_piped }, successor });
        previous_result = instr.action.result();
    }
    fusibles
}

/// The instructions that can run from `start` on without a dispatch. In a loop they never end.
pub fn path_from(fusibles: &[Fusible], start: Address) -> impl Iterator<Item = (Address, Step)> {
    // At the start and after a jump, the instruction above has not just run.
    let mut came_from_above = false;
    std::iter::successors(Some(start), |at| fusibles[at.index()].successor).map(move |at| {
        let Step { row, is_piped } = fusibles[at.index()].step;
        let step = Step { row, is_piped: is_piped && came_from_above };
        came_from_above = row.successor() == Successor::Next;
        (at, step)
    })
}

/// For each instruction, the sequence that starts there, if any.
pub fn fuse(fusibles: &[Fusible]) -> impl Iterator<Item = Option<&'static Sequence<Step>>> {
    // Long programs repeat themselves, and a look-up is several times faster than a search.
    let mut found = FxHashMap::default();
    (0..fusibles.len()).map(move |start| {
        let path = path_from(fusibles, Address::new(start)).take(MAX_STEPS);
        let steps: SmallVec<[Step; MAX_STEPS]> = path.map(|(_, step)| step).collect();
        *found.entry(steps).or_insert_with_key(|steps| longest_match(SEQUENCES, steps, 0))
    })
}

/// The longest that fits `steps`, out of the sequences that fit its first `matched`. The table is sorted,
/// so those are one slice of it, which starts with the shortest.
fn longest_match(
    candidates: &'static [Sequence<Step>],
    steps: &[Step],
    matched: usize,
) -> Option<&'static Sequence<Step>> {
    let (exact, longer) = match candidates {
        [first, rest @ ..] if first.steps.len() == matched => (Some(first), rest),
        _ => (None, candidates),
    };
    if longer.is_empty() || matched == steps.len() {
        return exact;
    }
    let going_on_with = |step: Step| {
        let start = longer.partition_point(|sequence| sequence.steps[matched] < step);
        let length = longer[start..].partition_point(|sequence| sequence.steps[matched] == step);
        longest_match(&longer[start..start + length], steps, matched + 1)
    };
    // A result that is piped is also in its slot, so a sequence that reads it there fits as well.
    let next = steps[matched];
    let from_slot = if next.is_piped { going_on_with(Step { is_piped: false, ..next }) } else { None };
    [exact, from_slot, going_on_with(next)].into_iter().flatten().max_by_key(|sequence| sequence.steps.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_sorted_and_every_sequence_is_found() {
        assert!(SEQUENCES.is_sorted_by(|a, b| a.steps < b.steps));
        for sequence in SEQUENCES {
            let (_, before_last) = sequence.steps.split_last().unwrap();
            assert!(sequence.steps.len() <= MAX_STEPS && !sequence.steps[0].is_piped);
            assert!(before_last.iter().all(|step| step.row.successor() != Successor::Unknown));
            assert_eq!(longest_match(SEQUENCES, sequence.steps, 0).unwrap().steps, sequence.steps);
        }
    }
}
