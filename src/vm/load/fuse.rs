//! Gives each instruction a fused sequence that fits the path from it: the one that makes the whole path cheapest.
//!
//! Fusing changes only the first instruction's handler. The others stay where they are, each with the
//! best handler that starts there, so a jump into the middle or a return from the slow path just works.
//! A path leads through jumps and into directly called functions, since those targets are known.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::Index;
use crate::vm::dispatch::{RowId, SEQUENCES, Sequence, Step, Successor, Usage};
use crate::vm::slots::{Address, Slot};

/// The length of the longest sequence.
pub const MAX_STEPS: usize = 8;

/// The cost, in dispatches, of reading from its slot a result that could have been piped.
const UNPIPED: f32 = 0.5;
const UNPIPED_FLOAT: f32 = 2.0;
/// The chance that a branch falls through.
const ONWARD: f32 = 0.75;
/// What the rest of a path is taken to cost once it has turned back.
const UNKNOWN_REST: f32 = 2.0;

/// For each length from one up, a sequence that fits a path.
type Matches = [Option<&'static Sequence<Step>>; MAX_STEPS];

/// What fusion knows of an instruction.
#[derive(Clone, Copy, Debug)]
pub struct Fusible {
    /// Its row, and whether the instruction above it computes its piped operand.
    pub step: Step,
    /// The instruction that can follow it without a dispatch.
    pub successor: Option<Address>,
    /// Whether it can take that operand from a register even as the first step of a handler.
    pub is_handed_over: bool,
    is_branch: bool,
}

impl Fusible {
    /// `previous` is the slot whose value the instruction above can hand over.
    pub fn new(
        here: Address,
        row: RowId,
        usage: &Usage,
        previous: Option<Slot>,
        is_handed_over: bool,
    ) -> Self {
        let successor = match row.successor() {
            Successor::Next => Some(here.next()),
            Successor::Target => Some(usage.targets[0].target(here)),
            Successor::Unknown => None,
        };
        let is_piped = usage.piped.is_some() && usage.piped == previous;
        let is_branch = row.successor() == Successor::Next && !usage.targets.is_empty();
        Self {
            step: Step { row, is_piped },
            successor,
            is_handed_over: is_piped && is_handed_over,
            is_branch,
        }
    }
}

/// The instructions that can run from `start` on without a dispatch. In a loop they never end.
pub fn path_from(fusibles: &[Fusible], start: Address) -> impl Iterator<Item = (Address, Step)> {
    let mut is_first = true;
    std::iter::successors(Some(start), |at| fusibles[at.index()].successor).map(move |at| {
        let Fusible { step, is_handed_over, .. } = fusibles[at.index()];
        let is_piped = if std::mem::take(&mut is_first) { is_handed_over } else { step.is_piped };
        (at, Step { is_piped, ..step })
    })
}

/// For each instruction, the sequence that starts there, if any.
pub fn fuse(fusibles: &[Fusible]) -> Vec<Option<&'static Sequence<Step>>> {
    // Long programs repeat themselves, and a look-up is several times faster than a search.
    let mut found: FxHashMap<SmallVec<[Step; MAX_STEPS]>, Matches> = FxHashMap::default();
    let mut chosen = vec![None; fusibles.len()];
    // Going backward finds the cost of what follows each sequence known.
    let mut costs = vec![UNKNOWN_REST; fusibles.len()];
    for start in (0..fusibles.len()).rev() {
        let path: SmallVec<[_; MAX_STEPS + 1]> =
            path_from(fusibles, Address::new(start)).take(MAX_STEPS + 1).collect();
        let steps = path.iter().take(MAX_STEPS).map(|&(_, step)| step).collect();
        let matches = found.entry(steps).or_insert_with_key(|steps| {
            let mut matches = Matches::default();
            find_matches(SEQUENCES, steps, 0, &mut matches);
            matches
        });
        let cost_of = |steps: &[Step]| cost(steps, &path, fusibles, &costs);
        let mut least = cost_of(&[Step { is_piped: false, ..path[0].1 }]);
        for &sequence in matches.iter().flatten() {
            let cost = cost_of(sequence.steps);
            if cost <= least {
                (least, chosen[start]) = (cost, Some(sequence));
            }
        }
        costs[start] = least;
    }
    chosen
}

/// The expected cost of a path, if one handler does its first `steps`.
fn cost(steps: &[Step], path: &[(Address, Step)], fusibles: &[Fusible], costs: &[f32]) -> f32 {
    let (mut cost, mut chance) = (1.0, 1.0);
    for (index, &(at, possible)) in path.iter().enumerate() {
        let is_float = fusibles[at.index()].is_handed_over;
        let is_piped = steps.get(index).map_or(is_float, |step| step.is_piped);
        if possible.is_piped && !is_piped {
            cost += chance * if is_float { UNPIPED_FLOAT } else { UNPIPED };
        }
        if index == steps.len() {
            return cost + chance * costs[at.index()];
        }
        if fusibles[at.index()].is_branch {
            chance *= ONWARD;
        }
    }
    cost
}

/// Finds those that fit `steps`, out of the sequences that fit its first `matched`. The table is sorted, so
/// those are one slice of it, which starts with the shortest.
fn find_matches(
    candidates: &'static [Sequence<Step>],
    steps: &[Step],
    matched: usize,
    matches: &mut Matches,
) {
    let longer = match candidates {
        [first, longer @ ..] if first.steps.len() == matched => {
            matches[matched - 1] = Some(first);
            longer
        }
        _ => candidates,
    };
    let Some(&next) = steps.get(matched).filter(|_| !longer.is_empty()) else { return };
    let mut go_on_with = |step: Step| {
        let start = longer.partition_point(|sequence| sequence.steps[matched] < step);
        let length = longer[start..].partition_point(|sequence| sequence.steps[matched] == step);
        find_matches(&longer[start..start + length], steps, matched + 1, matches);
    };
    // A result that is piped is also in its slot, so a sequence that reads it there fits as well.
    if next.is_piped {
        go_on_with(Step { is_piped: false, ..next });
    }
    go_on_with(next);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_sorted_and_every_sequence_is_found() {
        assert!(SEQUENCES.is_sorted_by(|a, b| a.steps < b.steps));
        for sequence in SEQUENCES {
            let (_, before_last) = sequence.steps.split_last().unwrap();
            assert!(sequence.steps.len() <= MAX_STEPS);
            assert!(before_last.iter().all(|step| step.row.successor() != Successor::Unknown));
            let mut matches = Matches::default();
            find_matches(SEQUENCES, sequence.steps, 0, &mut matches);
            assert_eq!(matches[sequence.steps.len() - 1].unwrap().steps, sequence.steps);
        }
    }
}
