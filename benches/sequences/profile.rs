//! How control flows through one workload's slot instructions, and what a table of sequences saves there.

use std::collections::BTreeSet;

use tvm::internals::{Address, Fusible, MAX_STEPS, Step, path_from};

/// No instruction is taken to go on more surely than this, so that the weight on a loop fades.
const SUREST: f64 = 0.995;
const NEGLIGIBLE: f64 = 1e-6;

pub type Table = BTreeSet<Vec<Step>>;

pub struct Profile {
    fusibles: Vec<Fusible>,
    /// Each instruction's share of all that ran.
    shares: Vec<f64>,
    /// The part of that share that cannot be fused with what came before: returns and taken branches.
    arrivals: Vec<f64>,
}

/// An instruction on the path from another, and the chance that control gets that far.
pub struct Stage {
    at: usize,
    pub step: Step,
    pub chance: f64,
}

impl Profile {
    pub fn new(fusibles: Vec<Fusible>, counts: &[u64]) -> Self {
        let total = counts.iter().sum::<u64>() as f64;
        let shares: Vec<f64> = counts.iter().map(|&count| count as f64 / total).collect();
        let mut profile = Self { fusibles, arrivals: shares.clone(), shares };
        for at in 0..counts.len() {
            if let Some(Address(next)) = profile.fusibles[at].successor {
                profile.arrivals[next as usize] -= profile.shares[at] * profile.onward(at);
            }
        }
        profile
    }

    /// The chance that an instruction goes on to its successor.
    fn onward(&self, at: usize) -> f64 {
        self.fusibles[at].successor.map_or(0.0, |Address(next)| {
            SUREST.min(self.shares[next as usize] / self.shares[at].max(f64::MIN_POSITIVE))
        })
    }

    /// One more than the longest sequence.
    pub fn path(&self, start: usize) -> Vec<Stage> {
        let mut so_far = 1.0;
        let stage = |(Address(at), step)| {
            let chance = so_far;
            so_far *= self.onward(at as usize);
            Stage { at: at as usize, step, chance }
        };
        path_from(&self.fusibles, Address(start as u32)).take(MAX_STEPS + 1).map(stage).collect()
    }

    /// Each instruction that ran, with its share and the part of that which must be dispatched.
    pub fn sites(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        (0..self.fusibles.len())
            .map(|at| (at, self.shares[at], self.arrivals[at].max(0.0)))
            .filter(|&(_, share, _)| share > NEGLIGIBLE)
    }

    /// The dispatches for each instruction that runs, if each takes the longest sequence of `table` that fits.
    pub fn dispatches(&self, table: &Table) -> f64 {
        let after_handler = |start| {
            let mut path = self.path(start);
            let length = longest(table, &mut Vec::new(), &path).max(1);
            (length < path.len()).then(|| path.swap_remove(length))
        };
        let next: Vec<Option<Stage>> = (0..self.fusibles.len()).map(after_handler).collect();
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

/// The length of the longest sequence that starts with `matched` and fits `path`. Every start of a
/// sequence is in the table too.
fn longest(table: &Table, matched: &mut Vec<Step>, path: &[Stage]) -> usize {
    let mut length = matched.len();
    for step in path
        .get(length)
        .into_iter()
        .flat_map(|stage| BTreeSet::from([stage.step, Step { is_piped: false, ..stage.step }]))
    {
        matched.push(step);
        if (matched.len() == 1 && !step.is_piped) || table.contains(matched) {
            length = length.max(longest(table, matched, path));
        }
        matched.pop();
    }
    length
}
