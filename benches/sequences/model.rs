//! Chooses the sequences that programs in general are likeliest to run.
//!
//! The counts become a model of which instruction follows which. What few workloads show is trusted
//! little, and falls back on a shorter context, so that no sequence is there for one program's sake.
//! The table then grows from the likeliest sequence on, as the dictionary of a Tunstall code does.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use tvm::internals::{MAX_STEPS, Step, Successor};

use crate::profile::Profile;

/// A context is trusted half when this many workloads show it.
const DOUBT: f64 = 3.0;
/// Each further step counts for this much less, as it saves a smaller part of the dispatches.
const DISCOUNT: f64 = 0.7;
/// How often an instruction starts a handler only because the one before has ended.
const RESTARTS: f64 = 0.5;

/// What came after one context.
#[derive(Default)]
struct Followers {
    /// The weight of the context itself, which is more than its followers' if control may leave there.
    weight: f64,
    next: BTreeMap<Step, f64>,
    workloads: BTreeSet<usize>,
}

#[derive(Default)]
struct Model {
    contexts: BTreeMap<Vec<Step>, Followers>,
    starts: BTreeMap<Step, f64>,
}

/// The likeliest come first.
pub fn choose(profiles: &[&Profile], size: usize) -> Vec<Vec<Step>> {
    let model = Model::of(profiles);
    // The bits of positive floats are in the same order as the floats.
    let mut queue: BinaryHeap<(u64, Vec<Step>)> =
        model.starts.iter().map(|(&step, weight)| (weight.to_bits(), vec![step])).collect();
    let mut table = Vec::new();

    while let Some((weight, sequence)) = queue.pop().filter(|_| table.len() < size) {
        if sequence.len() < MAX_STEPS && sequence[sequence.len() - 1].row.successor() != Successor::Unknown {
            for (step, chance) in model.after(&sequence) {
                queue.push((
                    (f64::from_bits(weight) * chance * DISCOUNT).to_bits(),
                    [&sequence[..], &[step]].concat(),
                ));
            }
        }
        if sequence.len() > 1 || sequence[0].is_piped {
            table.push(sequence);
        }
    }
    table
}

impl Model {
    fn of(profiles: &[&Profile]) -> Self {
        let mut model = Self::default();
        for (workload, profile) in profiles.iter().enumerate() {
            for (at, share, arrivals) in profile.sites() {
                // The root keeps one hot loop from drowning out the rest of its program.
                let (path, weight) = (profile.path(at), share.sqrt());
                *model.starts.entry(path[0].step).or_default() += weight * (RESTARTS + arrivals / share);
                for length in 1..=path.len().min(MAX_STEPS - 1) {
                    let mut context: Vec<Step> = path[..length].iter().map(|stage| stage.step).collect();
                    context[0].is_piped = false;
                    let followers = model.contexts.entry(context).or_default();
                    followers.weight += weight * path[length - 1].chance;
                    followers.workloads.insert(workload);
                    if let Some(next) = path.get(length) {
                        *followers.next.entry(next.step).or_default() += weight * next.chance;
                    }
                }
            }
        }
        model
    }

    /// The chance of each instruction that may follow `sequence`.
    fn after(&self, sequence: &[Step]) -> BTreeMap<Step, f64> {
        let mut chances: BTreeMap<Step, f64> = BTreeMap::new();
        for length in 1..=sequence.len() {
            let mut context = sequence[sequence.len() - length..].to_vec();
            context[0].is_piped = false;
            let Some(followers) = self.contexts.get(&context).filter(|followers| followers.weight > 0.0)
            else {
                break;
            };
            let witnesses = followers.workloads.len() as f64;
            let trust = if length == 1 { 1.0 } else { witnesses / (witnesses + DOUBT) };
            for chance in chances.values_mut() {
                *chance *= 1.0 - trust;
            }
            for (&step, weight) in &followers.next {
                *chances.entry(step).or_default() += trust * weight / followers.weight;
            }
        }
        chances
    }
}
