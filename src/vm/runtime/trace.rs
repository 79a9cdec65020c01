//! Writes the lines of a step-by-step trace: each stack instruction, with the stack that it leaves.

use super::fault::Fault;
use super::run::Run;
use super::watch::Watch;
use crate::syntax::printable;
use crate::vm::memory::Root;

impl Run<'_, '_> {
    /// A stack instruction is about to run, so the one before it can be shown. The first `count` roots are
    /// the top of the stack.
    pub fn trace(&mut self, count: usize, has_more: bool) -> Result<(), Fault> {
        let mut shown = if has_more { vec!["…".to_owned()] } else { Vec::new() };
        shown.extend((0..count).map(|index| self.brief(self.value(Root::nth(index)))));
        self.end_trace_line(&format!("[{}]", printable(&shown.join(", "))))?;
        match self.watch {
            Watch::Trace(tracer) => {
                tracer.start_line(&self.machine.place(), self.machine.depth()).ok_or(Fault::TraceEnded)
            }
            _ => Ok(()),
        }
    }

    /// Shows the program's last instruction, with its result.
    pub fn trace_result(&mut self, result: Root) -> Result<(), Fault> {
        match self.watch {
            Watch::Trace(_) => {
                self.end_trace_line(&format!("[{}]", printable(&self.brief(self.value(result)))))
            }
            _ => Ok(()),
        }
    }

    pub fn end_trace_line(&mut self, outcome: &str) -> Result<(), Fault> {
        let Watch::Trace(tracer) = self.watch else { return Ok(()) };
        let Some(running) = tracer.running.take() else { return Ok(()) };
        let fresh_line = if self.is_mid_line { "\n" } else { "" };
        self.send(format!("{fresh_line}{running} {outcome}\n").as_bytes())
    }
}
