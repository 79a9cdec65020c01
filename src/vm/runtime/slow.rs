//! The outer loop, and the slow path: whatever an instruction's handler could not do.
//!
//! Often it lacked only room or fuel. The slow path then finds that, and the handler runs again.

use super::budget::{Allowance, Budget};
use super::fault::{Fault, Needed, RunError};
use super::run::{Finished, Host, Run};
use super::watch::Watch;
use crate::vm::machine::{Event, Machine};
use crate::vm::memory::{Root, View};
use crate::vm::slots::{Action, Callee, Failure, Operation, Slot, SlotInstr};

/// About how many instructions' time a visit to the slow path takes, and how many the returns to a watermark do.
const SLOW_PATH_WORK: usize = 8;
const UNWINDING_WORK: usize = 512;

/// What is left to do for an instruction.
enum Rest {
    /// Its handler can now do it.
    Retry,
    Result(Root),
    Nothing,
}

/// Runs the program that the machine has just loaded.
pub fn run(
    machine: &mut Machine,
    host: Host,
    allowance: Allowance,
    watch: &mut Watch,
) -> Result<Finished, RunError> {
    let dialect = machine.module().dialect;
    let kept_output = machine.ledger().claim(0);
    let mut run = Run {
        machine,
        host,
        budget: Budget::new(allowance),
        watch,
        dialect,
        is_mid_line: false,
        kept_output,
    };
    let result = match run.execute() {
        Ok(result) => Some(result),
        Err(Fault::TraceEnded) => None,
        Err(fault) => {
            // The run has failed already, and that is the error to report.
            let _unreported = run.end_trace_line("fails");
            return Err(run.diagnose(fault));
        }
    };
    let value = match result {
        Some(result) if run.budget.allowance.prints_value => {
            Some(run.print_result(result).map_err(|fault| run.diagnose_result(fault))?)
        }
        _ => None,
    };
    Ok(Finished {
        value,
        is_cut_short: result.is_none(),
        is_mid_line: run.is_mid_line,
        fuel_used: run.fuel_used(),
    })
}

impl Run<'_, '_> {
    fn execute(&mut self) -> Result<Root, Fault> {
        self.machine.make_room(0)?;
        let mut is_retry = false;
        loop {
            if !is_retry {
                self.watch.count(self.machine);
            }
            is_retry = false;
            self.machine.printed().allow(self.budget.output_left());
            let mut event = self.machine.resume();
            if event == Event::Stepped {
                continue;
            }
            self.pass_on_output()?;
            if event == Event::Slow {
                match self.slow_path()? {
                    Rest::Retry => is_retry = true,
                    Rest::Result(result) => event = self.machine.finish(result).unwrap_or(event),
                    Rest::Nothing => {}
                }
            }
            match event {
                Event::Stepped | Event::Slow => {}
                Event::Unwound => self.budget.work(UNWINDING_WORK)?,
                Event::Finished(result) => return self.trace_result(result).map(|()| result),
            }
        }
    }

    fn slow_path(&mut self) -> Result<Rest, Fault> {
        self.budget.work(SLOW_PATH_WORK)?;
        match self.instruction(self.machine.place().instr()) {
            Err(Fault::Thrown(message)) if self.machine.can_catch() => {
                let thrown = self.new_text(message.as_bytes())?;
                self.throw(thrown)
            }
            rest => rest,
        }
    }

    fn instruction(&mut self, instr: &SlotInstr) -> Result<Rest, Fault> {
        let SlotInstr { action, inputs, .. } = instr;
        let first = Root::nth(0);
        let count = instr.arguments().len() as u32;
        let called = |result: Option<Root>| result.map_or(Rest::Nothing, Rest::Result);
        match *action {
            Action::Compute(Operation::Trace { has_more }) => {
                self.trace(inputs.len(), has_more)?;
                Ok(Rest::Result(self.unit()))
            }
            Action::Compute(operation) => {
                Ok(self.evaluate(operation, inputs.len())?.map_or(Rest::Retry, Rest::Result))
            }
            Action::Branch { test, .. } => {
                let result = self.evaluate(test, inputs.len())?.expect("a test allocates nothing");
                let View::Bool(truth) = self.view(result) else {
                    return Err(Fault::Operand(Needed::Condition, result));
                };
                self.machine.branch(truth);
                Ok(Rest::Nothing)
            }
            Action::Loop(_) | Action::TailCall(Callee::Direct(_)) => self.refuel().map(|()| Rest::Retry),
            Action::Call { callee: Callee::Direct(_), frame } => {
                self.prepare_call(frame).map(|()| Rest::Retry)
            }
            Action::Call { callee, frame } if self.takes_exactly(callee, count) => {
                self.prepare_call(frame).map(|()| Rest::Retry)
            }
            Action::Call { callee, frame } => self.call(callee, count, frame).map(called),
            Action::TailCall(callee) if self.takes_exactly(callee, count) => {
                self.refuel().map(|()| Rest::Retry)
            }
            Action::TailCall(callee) => self.call(callee, count, Slot(0)).map(called),
            Action::Try(_) => Ok(self.machine.reserve_catcher().map(|()| Rest::Retry)?),
            Action::Throw if self.machine.can_catch() => self.throw(first),
            Action::Throw => Err(Fault::Uncaught(first)),
            Action::Fail(Failure::NoMatch) => Err(Fault::NoMatch(first)),
            Action::Fail(Failure::Unbound(name)) => Err(Fault::Unbound(name)),
            Action::Enter
            | Action::Caught
            | Action::Jump(_)
            | Action::Case { .. }
            | Action::Switch(_)
            | Action::Return
            | Action::Heading(_)
            | Action::EndTry => unreachable!("the handler of {action:?} never gives up"),
        }
    }

    fn throw(&mut self, thrown: Root) -> Result<Rest, Fault> {
        self.refuel()?;
        self.spend(1)?;
        self.machine.throw(thrown);
        Ok(Rest::Nothing)
    }
}
