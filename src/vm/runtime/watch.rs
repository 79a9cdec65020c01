//! Watching a run: the step-by-step trace, and the counts behind a profile.
//!
//! Both come from loading the module differently, so the handlers of an ordinary run test for neither.

use std::rc::Rc;

use crate::bytecode::{FunctionId, Instr, Listing, Verified};
use crate::syntax::{Index, Table};
use crate::vm::load::{Image, Mode};
use crate::vm::machine::{Machine, Place};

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

/// Follows a module loaded as `Mode::Traced`.
pub struct Tracer {
    code: Table<FunctionId, Vec<Instr>>,
    steps_left: u64,
    /// The depths of the unfinished calls' frames.
    frames: Vec<usize>,
    /// The instruction that is running, whose line waits for the stack that it leaves.
    pub running: Option<String>,
}

impl Watch {
    pub fn new(mode: Mode, verified: &Verified, image: Rc<Image>) -> Self {
        match mode {
            Mode::Fused | Mode::Literal => Self::Nothing,
            Mode::Counted => {
                let zeros = vec![0; image.instrs().len()];
                Self::Counts(Counts { image, runs: zeros.clone(), extra_work: zeros, running: 0 })
            }
            Mode::Traced { steps } => {
                let mut code = Table::default();
                for function in verified.functions().rows() {
                    code.push(function.rows().iter().map(|verified| verified.instr).collect());
                }
                Self::Trace(Tracer { code, steps_left: steps, frames: Vec::new(), running: None })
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
    /// Starts the line of the stack instruction at `place`, whose frame has this depth, if any steps are left.
    pub(super) fn start_line(&mut self, place: &Place, depth: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        self.frames.truncate(self.frames.partition_point(|&outer| outer < depth));
        self.frames.push(depth);
        let (id, at) = (place.image.function_at(place.address), place.instr().origin);
        let listing = Listing::new(place.image.module(), id);
        let indent = "  ".repeat(MAX_INDENT.min(self.frames.len() - 1));
        let name = format!("{}:{}", listing.function_name(id), at.0);
        self.running =
            Some(format!("{indent}{name:<16} {:<30}", listing.instruction(at, self.code[id][at.index()])));
        Some(())
    }
}
