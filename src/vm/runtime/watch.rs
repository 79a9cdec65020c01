//! Watching a run: the step-by-step trace, and the counts behind a profile.
//!
//! Both come from loading the module differently, so the handlers of an ordinary run test for neither.

use super::Run;
use super::fault::Fault;
use crate::bytecode::{FunctionId, Instr, Listing, Verified, VerifiedCode};
use crate::syntax::{Index, Table, printable};
use crate::vm::exec::Packed;
use crate::vm::load::micro::{Address, Slot};
use crate::vm::load::{Image, Mode};

/// Deeper calls are not indented further, and longer stacks show only their top.
const MAX_INDENT: usize = 32;
const MAX_SHOWN: usize = 12;

pub enum Watch {
    Nothing,
    Trace(Tracer),
    Counts(Counts),
}

/// For each instruction of a module loaded as `Mode::Counted`.
pub struct Counts {
    pub runs: Vec<u64>,
    /// Long operations' work, in about the time of one instruction each.
    pub extra_work: Vec<u64>,
}

/// Follows a module loaded as `Mode::Traced`.
pub struct Tracer {
    code: Table<FunctionId, Vec<Instr>>,
    steps_left: u64,
    /// The frames of the unfinished calls.
    frames: Vec<usize>,
    /// The instruction that is running, whose line waits for the stack that it leaves.
    running: Option<String>,
}

impl Watch {
    pub fn new(mode: Mode, verified: &Verified, image: &Image) -> Self {
        match mode {
            Mode::Fused | Mode::Literal => Self::Nothing,
            Mode::Counted => Self::Counts(Counts {
                runs: vec![0; image.code.len()],
                extra_work: vec![0; image.code.len()],
            }),
            Mode::Traced { steps } => {
                let instructions = |code: &VerifiedCode| code.rows().iter().map(|step| step.instr).collect();
                let code = verified.functions().rows().iter().map(instructions).collect::<Vec<_>>().into();
                Self::Trace(Tracer { code, steps_left: steps, frames: Vec::new(), running: None })
            }
        }
    }

    #[inline(always)]
    pub(super) fn count(&mut self, image: &Image, ip: *const Packed) {
        if let Self::Counts(counts) = self
            && let Some(address) = image.address(ip.addr())
        {
            counts.runs[address.index()] += 1;
        }
    }

    pub(super) fn add_work(&mut self, address: Address, amount: usize) {
        if let Self::Counts(counts) = self {
            counts.extra_work[address.index()] += amount as u64;
        }
    }
}

impl Run<'_, '_> {
    /// A stack instruction is about to run, so the one before it can be shown.
    pub(super) fn trace(&mut self) -> Result<(), Fault> {
        let id = self.image.function(self.address);
        let function = &self.image.module.functions[id];
        let closure = (!function.upvalues.is_empty()).then_some(function.arity);
        let depth = self.live - usize::from(closure.is_some());
        let slots = (0..self.live as u32).rev().filter(|&slot| Some(slot) != closure).take(MAX_SHOWN);
        let mut shown: Vec<_> = slots.map(|slot| self.brief(self.slot(Slot(slot)))).collect();
        shown.extend((depth > MAX_SHOWN).then(|| "…".into()));
        shown.reverse();
        self.finish_step(&shown.join(", "))?;

        let Watch::Trace(tracer) = self.watch else { return Ok(()) };
        tracer.steps_left = tracer.steps_left.checked_sub(1).ok_or(Fault::TraceEnded)?;
        let frame = self.registers.memory.stack.frame;
        tracer.frames.truncate(tracer.frames.partition_point(|&outer| outer < frame));
        tracer.frames.push(frame);
        let at = self.image.notes[self.address.index()].at;
        let listing = Listing::new(&self.image.module, id);
        let indent = "  ".repeat(MAX_INDENT.min(tracer.frames.len() - 1));
        let place = format!("{}:{}", listing.function_name(id), at.0);
        tracer.running =
            Some(format!("{indent}{place:<16} {:<30}", listing.instruction(at, tracer.code[id][at.index()])));
        Ok(())
    }

    /// Shows the program's last instruction, with its result.
    pub(super) fn trace_end(&mut self) -> Result<(), Fault> {
        match self.watch {
            Watch::Trace(_) => self.finish_step(&self.brief(self.registers.memory.stack.words[0])),
            _ => Ok(()),
        }
    }

    /// Shows the instruction that failed, which leaves no stack.
    pub(super) fn trace_failure(&mut self) {
        // The run has failed already, and that is the error to report.
        let _unreported = self.finish_line("fails");
    }

    fn finish_step(&mut self, stack: &str) -> Result<(), Fault> {
        self.finish_line(&format!("[{}]", printable(stack)))
    }

    fn finish_line(&mut self, outcome: &str) -> Result<(), Fault> {
        let Watch::Trace(tracer) = self.watch else { return Ok(()) };
        let Some(running) = tracer.running.take() else { return Ok(()) };
        let fresh_line = if std::mem::take(&mut self.is_mid_line) { "\n" } else { "" };
        writeln!(self.host.output, "{fresh_line}{running} {outcome}").map_err(Fault::Output)
    }
}
