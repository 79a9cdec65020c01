//! Watching a run: the step-by-step trace, and the counts behind a profile.
//!
//! Both come from loading the module differently, so the handlers of an ordinary run test for neither.

use std::rc::Rc;

use crate::bytecode::{FunctionId, Instr, Label, Listing, Verified};
use crate::syntax::{Index, Table};
use crate::vm::load::{Image, Mode};
use crate::vm::machine::{Machine, ProgramPoint};

/// Deeper calls are not indented further.
const MAX_INDENT: usize = 32;

pub enum Watch {
    Nothing,
    Trace(Tracer),
    Counts(Counts),
}

/// For each instruction of a module loaded as `Mode::Counted`.
pub struct Counts {
    pub image: Rc<Image>,
    pub runs: Vec<u64>,
    /// Long operations' work, in about the time of one instruction each.
    pub extra_work: Vec<u64>,
    running: usize,
}

/// Follows a module loaded as `Mode::Traced` or `Mode::Recorded`.
pub struct Tracer {
    code: Table<FunctionId, Vec<Instr>>,
    steps_left: u64,
    /// The depths of the unfinished calls' frames.
    frames: Vec<usize>,
    /// The instruction that is running, whose line waits for the stack that it leaves.
    pub running: Option<String>,
    /// Present if the steps are kept, and not written.
    pub snapshots: Option<Vec<Snapshot>>,
}

/// The machine just before a stack instruction runs.
pub struct Snapshot {
    pub function: FunctionId,
    pub instruction: Label,
    /// How many calls are unfinished.
    pub calls: usize,
    /// The top of the running frame's stack, from the bottom up.
    pub values: Vec<String>,
    /// The bytes of output so far.
    pub printed: usize,
}

impl Watch {
    pub fn new(mode: Mode, verified: &Verified, image: Rc<Image>) -> Self {
        match mode {
            Mode::Fused | Mode::Literal => Self::Nothing,
            Mode::Counted => {
                let zeros = vec![0; image.instrs().len()];
                Self::Counts(Counts { image, runs: zeros.clone(), extra_work: zeros, running: 0 })
            }
            Mode::Traced { steps } | Mode::Recorded { steps } => {
                let mut code = Table::default();
                for function in verified.functions().rows() {
                    code.push(function.rows().iter().map(|verified| verified.instr).collect());
                }
                let snapshots = matches!(mode, Mode::Recorded { .. }).then(Vec::new);
                Self::Trace(Tracer { code, steps_left: steps, frames: Vec::new(), running: None, snapshots })
            }
        }
    }

    /// The machine is about to start an instruction.
    #[inline(always)]
    pub(super) fn count(&mut self, machine: &Machine) {
        if let Self::Counts(counts) = self {
            counts.running = machine.place().address.index();
            counts.runs[counts.running] += 1;
        }
    }

    pub(super) fn add_work(&mut self, amount: usize) {
        if let Self::Counts(counts) = self {
            counts.extra_work[counts.running] += amount as u64;
        }
    }
}

impl Tracer {
    /// Counts a step in a frame of this depth, if any steps are left. Yields the number of unfinished calls.
    pub(super) fn step(&mut self, depth: usize) -> Option<usize> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        self.frames.truncate(self.frames.partition_point(|&outer| outer < depth));
        self.frames.push(depth);
        Some(self.frames.len() - 1)
    }

    /// Starts the line of the stack instruction at `place`.
    pub(super) fn start_line(&mut self, place: &ProgramPoint, calls: usize) {
        let (id, at) = (place.image.function_at(place.address), place.instr().origin);
        let listing = Listing::new(place.image.module(), id);
        let indent = "  ".repeat(MAX_INDENT.min(calls));
        let name = format!("{}:{}", listing.function_name(id), at.0);
        self.running =
            Some(format!("{indent}{name:<16} {:<30}", listing.instruction(at, self.code[id][at.index()])));
    }
}
