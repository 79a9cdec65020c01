//! How control flows through one workload's micro-instructions, and what a table of sequences saves there.

use std::collections::BTreeSet;

use tvm::internals::{Address, Link, Node, Sequence, way_on};

/// No instruction is taken to go on more surely than this, so that the weight on a loop fades.
const SUREST: f64 = 0.995;
const NEGLIGIBLE: f64 = 1e-6;

pub type Table = BTreeSet<Vec<Link>>;

pub struct Profile {
    nodes: Vec<Node>,
    /// Each instruction's share of all that ran.
    shares: Vec<f64>,
    /// The part of that share that cannot be fused with what came before: returns and taken branches.
    arrivals: Vec<f64>,
}

/// An instruction on the way on from another, and the chance that control gets that far.
pub struct Stage {
    at: usize,
    pub link: Link,
    pub chance: f64,
}

impl Profile {
    pub fn new(nodes: Vec<Node>, counts: &[u64]) -> Self {
        let total = counts.iter().sum::<u64>() as f64;
        let shares: Vec<f64> = counts.iter().map(|&count| count as f64 / total).collect();
        let mut profile = Self { nodes, arrivals: shares.clone(), shares };
        for at in 0..counts.len() {
            if let Some(Address(next)) = profile.nodes[at].successor {
                profile.arrivals[next as usize] -= profile.shares[at] * profile.onward(at);
            }
        }
        profile
    }

    /// The chance that an instruction goes on to its successor.
    fn onward(&self, at: usize) -> f64 {
        self.nodes[at].successor.map_or(0.0, |Address(next)| {
            SUREST.min(self.shares[next as usize] / self.shares[at].max(f64::MIN_POSITIVE))
        })
    }

    /// One more than the longest sequence.
    pub fn way(&self, start: usize) -> Vec<Stage> {
        let mut reach = 1.0;
        let stage = |(Address(at), link)| {
            let chance = reach;
            reach *= self.onward(at as usize);
            Stage { at: at as usize, link, chance }
        };
        way_on(&self.nodes, Address(start as u32)).take(Sequence::MAX_LENGTH + 1).map(stage).collect()
    }

    /// Each instruction that ran, with its share and the part of that which must be dispatched.
    pub fn sites(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        (0..self.nodes.len())
            .map(|at| (at, self.shares[at], self.arrivals[at].max(0.0)))
            .filter(|&(_, share, _)| share > NEGLIGIBLE)
    }

    /// The dispatches for each instruction that runs, once the loader has fused with `table`.
    pub fn dispatches(&self, table: &Table) -> f64 {
        let after_handler = |start| {
            let mut way = self.way(start);
            let length = longest(table, &mut Vec::new(), &way).max(1);
            (length < way.len()).then(|| way.swap_remove(length))
        };
        let next: Vec<Option<Stage>> = (0..self.nodes.len()).map(after_handler).collect();
        let from = |(at, _, arrivals): (usize, f64, f64)| {
            let onward = |&(at, weight): &(usize, f64)| {
                next[at].as_ref().map(|stage| (stage.at, weight * stage.chance))
            };
            std::iter::successors(Some((at, arrivals)), onward)
                .map(|(_, weight)| weight)
                .take_while(|&weight| weight > NEGLIGIBLE / 100.0)
                .sum::<f64>()
        };
        self.sites().map(from).sum()
    }
}

/// The length of the longest sequence that starts with `matched` and fits `way`. Every start of a
/// sequence is in the table too.
fn longest(table: &Table, matched: &mut Vec<Link>, way: &[Stage]) -> usize {
    let mut length = matched.len();
    for link in way
        .get(length)
        .into_iter()
        .flat_map(|stage| BTreeSet::from([stage.link, Link { is_forwarded: false, ..stage.link }]))
    {
        matched.push(link);
        if matched.len() == 1 || table.contains(matched) {
            length = length.max(longest(table, matched, way));
        }
        matched.pop();
    }
    length
}
