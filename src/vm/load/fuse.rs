//! Gives each instruction the longest fused sequence that fits the way on from it.
//!
//! Fusing changes only the first instruction's handler. The others stay where they are, each with the
//! best handler that starts there, so a jump into the middle or a return from the slow path just works.
//! The way on leads through jumps and into directly called functions, since those targets are known.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::micro::Address;
use crate::syntax::Index;
use crate::vm::exec::{Link, SEQUENCES, Sequence};

/// What fusion knows of an instruction.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Its handler, and whether the instruction above it computes its first operand.
    pub link: Link,
    /// The instruction that can follow it without a dispatch.
    pub successor: Option<Address>,
}

/// The instructions that can run from `start` on without a dispatch. In a loop they never end.
pub fn way_on(nodes: &[Node], start: Address) -> impl Iterator<Item = (Address, Link)> {
    let mut has_result = false;
    std::iter::successors(Some(start), |at| nodes[at.index()].successor).map(move |at| {
        let Link { op, is_forwarded } = nodes[at.index()].link;
        (
            at,
            Link { op, is_forwarded: std::mem::replace(&mut has_result, !op.always_jumps()) && is_forwarded },
        )
    })
}

/// For each instruction, the sequence that starts there, if any.
pub fn fuse(nodes: &[Node]) -> impl Iterator<Item = Option<&'static Sequence>> {
    // Long programs repeat themselves, and a look-up is several times faster than a search.
    let mut found = FxHashMap::default();
    (0..nodes.len()).map(move |start| {
        let way = way_on(nodes, Address::new(start)).take(Sequence::MAX_LENGTH);
        let links: SmallVec<[Link; Sequence::MAX_LENGTH]> = way.map(|(_, link)| link).collect();
        *found.entry(links).or_insert_with_key(|links| longest_match(SEQUENCES, links, 0))
    })
}

/// The longest that fits `links`, out of the sequences that fit its first `matched`. The table is sorted,
/// so those are one slice of it, which starts with the shortest.
fn longest_match(
    candidates: &'static [Sequence],
    links: &[Link],
    matched: usize,
) -> Option<&'static Sequence> {
    let exact = candidates.first().filter(|first| first.links.len() == matched);
    let longer = &candidates[usize::from(exact.is_some())..];
    let Some(&next) = links.get(matched).filter(|_| !longer.is_empty()) else { return exact };
    let with = |link: Link| {
        let start = longer.partition_point(|sequence| sequence.links[matched] < link);
        let length = longer[start..].partition_point(|sequence| sequence.links[matched] == link);
        longest_match(&longer[start..start + length], links, matched + 1)
    };
    // A result that is handed over is also in its slot, so a sequence that reads it there fits as well.
    let from_slot = next.is_forwarded.then(|| with(Link { is_forwarded: false, ..next })).flatten();
    [exact, from_slot, with(next)].into_iter().flatten().max_by_key(|sequence| sequence.links.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_sorted_and_every_sequence_is_found() {
        assert!(SEQUENCES.is_sorted_by(|a, b| a.links < b.links));
        for sequence in SEQUENCES {
            let (last, before) = sequence.links.split_last().unwrap();
            assert!(
                before.iter().all(|link| link.op.has_successor()) && before.len() < Sequence::MAX_LENGTH,
                "{before:?} {last:?}"
            );
            assert_eq!(longest_match(SEQUENCES, sequence.links, 0).unwrap().links, sequence.links);
        }
    }
}
