//! Covers a module's micro-instructions with as few dispatches as the fused sequences allow.
//!
//! Fusing changes only the first instruction's handler. The others stay where they are, each with the
//! best handler that starts there, so a jump into the middle or a return from the slow path just works.

use crate::vm::exec::{Link, SEQUENCES, Sequence};

/// For each instruction, the sequence that starts there, if any.
pub fn fuse(links: &[Link]) -> Vec<Option<&'static Sequence>> {
    let mut chosen = vec![None; links.len()];
    // The dispatches from each instruction to the end of its straight run.
    let mut dispatches = vec![0_u32; links.len() + 1];
    for start in (0..links.len()).rev() {
        let after = |length: usize| {
            if links[start + length - 1].op.falls_through() { dispatches[start + length] } else { 0 }
        };
        // The fewest dispatches, then the longest first step, then the most operands in registers.
        let mut best = (after(1), 0, 0);
        each_match(SEQUENCES, &links[start..], 0, &mut |sequence| {
            let forwarded = sequence.links.iter().filter(|link| link.is_forwarded).count();
            let rank = (after(sequence.links.len()), -(sequence.links.len() as i32), -(forwarded as i32));
            if rank < best {
                (best, chosen[start]) = (rank, Some(sequence));
            }
        });
        dispatches[start] = best.0 + 1;
    }
    chosen
}

/// Visits the sequences that fit the start of `links`, out of those that fit its first `matched`.
/// The table is sorted, so those are one slice of it, which starts with the shortest.
fn each_match(
    candidates: &'static [Sequence],
    links: &[Link],
    matched: usize,
    visit: &mut impl FnMut(&'static Sequence),
) {
    let mut longer = candidates;
    if candidates.first().is_some_and(|first| first.links.len() == matched) {
        longer.split_off_first().into_iter().for_each(&mut *visit);
    }
    let Some(&next) = links.get(matched).filter(|_| !longer.is_empty()) else { return };
    // A result that is handed over is also in its slot, so a sequence that reads it there fits as well.
    let plain = Link { is_forwarded: false, ..next };
    for link in [plain].into_iter().chain((next != plain && matched > 0).then_some(next)) {
        let start = longer.partition_point(|sequence| sequence.links[matched] < link);
        let length = longer[start..].partition_point(|sequence| sequence.links[matched] == link);
        each_match(&longer[start..start + length], links, matched + 1, visit);
    }
}
