//! Writes the lines of a step-by-step trace: each stack instruction, with the stack that it leaves.

use super::fault::Fault;
use super::run::Run;
use super::watch::{Snapshot, Watch};
use crate::syntax::printable;
use crate::vm::memory::Root;

impl Run<'_, '_> {
    /// A stack instruction is about to run, so the one before it can be shown. The first `count` roots are
    /// the top of the stack.
    pub fn trace(&mut self, count: usize, has_more: bool) -> Result<(), Fault> {
        let values: Vec<String> = (0..count).map(|index| self.brief(self.value(Root::nth(index)))).collect();
        let more = if has_more { "…, " } else { "" };
        self.end_trace_line(&format!("[{more}{}]", printable(&values.join(", "))))?;

        let Watch::Trace(tracer) = self.watch else { return Ok(()) };
        let (place, calls) =
            (self.machine.place(), tracer.step(self.machine.depth()).ok_or(Fault::TraceEnded)?);
        match &mut tracer.snapshots {
            Some(snapshots) => snapshots.push(Snapshot {
                function: place.image.function_at(place.address),
                instruction: place.instr().origin,
                calls,
                values,
                printed: self.budget.printed,
            }),
            None => tracer.start_line(&place, calls),
        }
        Ok(())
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
