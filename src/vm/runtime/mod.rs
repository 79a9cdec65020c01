//! Everything that is not the fast path: the outer loop, the full meaning of each micro-instruction,
//! builtins, limits, errors and printing.
//!
//! Objects may move in [`Run::reserve`] and [`Run::make_room`], and in whatever calls them. Code here
//! reads its operands from the frame again afterwards.

mod backtrace;
mod big;
mod budget;
mod builtins;
mod control;
mod fault;
mod operators;
mod print;
mod slow;
mod watch;

use std::io::{BufRead, Write};

pub use budget::Allowance;
pub use watch::{Counts, Watch};

use super::exec::{self, BARRIER, Registers, Stop};
use super::load::micro::{Address, Operand, Slot};
use super::load::{Image, locate};
use super::memory::{Encoding, Header, Memory, Value, View};
use crate::bytecode::Module;
use crate::model::Dialect;
use crate::syntax::{Fallible, Index};
use budget::Budget;
use fault::Fault;

/// All that a program can reach of the world.
pub struct Host<'a> {
    pub output: &'a mut dyn Write,
    pub input: &'a mut dyn BufRead,
    pub prompts: &'a mut dyn Write,
    pub arguments: &'a [Vec<u8>],
    /// Whether the host keeps the output in memory, where it counts against the limit.
    pub keeps_output: bool,
}

#[derive(Clone, Debug)]
pub struct Finished {
    /// The result as printed, if it was asked for and reached.
    pub value: Option<String>,
    /// Whether a trace ran out of steps first.
    pub is_cut_short: bool,
    pub shown_globals: Vec<String>,
    /// Whether the output so far stops in the middle of a line.
    pub is_mid_line: bool,
}

/// One run of a program.
struct Run<'r, 'h> {
    registers: &'r mut Registers,
    images: &'r [Image],
    host: Host<'h>,
    budget: Budget,
    watch: &'r mut Watch,
    dialect: Dialect,
    encoding: Encoding,
    /// The instruction on the slow path.
    image: &'r Image,
    address: Address,
    /// How many slots of its frame are live.
    live: usize,
    is_mid_line: bool,
}

pub fn run(
    registers: &mut Registers,
    images: &[Image],
    host: Host,
    allowance: Allowance,
    watch: &mut Watch,
) -> Fallible<Finished> {
    let image = images.last().expect("a module has been loaded");
    let address = image.entries[Module::MAIN];
    registers.memory.stack.reset();
    (registers.ip, registers.fuel, registers.memory.held) = (image.pointer(address), 0, 0);
    let (dialect, encoding) = (image.module.dialect, registers.memory.heap.encoding);
    let (prints_value, shown) = (allowance.prints_value, allowance.shown_globals.clone());
    let budget = Budget::new(allowance);
    let mut run = Run {
        registers,
        images,
        host,
        budget,
        watch,
        dialect,
        encoding,
        image,
        address,
        live: 0,
        is_mid_line: false,
    };
    let is_cut_short = match run.execute() {
        Ok(()) => false,
        Err(Fault::TraceEnded) => true,
        Err(fault) => {
            run.trace_failure();
            return Err(run.diagnose(fault));
        }
    };
    let value = (prints_value && !is_cut_short)
        .then(|| run.print_result())
        .transpose()
        .map_err(|fault| run.diagnose_result(fault))?;
    let shown_globals =
        shown.into_iter().map(|global| run.brief(run.registers.memory.globals[global])).collect();
    Ok(Finished { value, is_cut_short, shown_globals, is_mid_line: run.is_mid_line })
}

impl Run<'_, '_> {
    /// Runs to the end of the program, whose result is then the stack's first word.
    fn execute(&mut self) -> Result<(), Fault> {
        self.make_room(0)?;
        loop {
            self.watch.count(self.image, self.registers.ip);
            // SAFETY: `ip` and the frame are the program's start, or as a handler or the slow path left them.
            if unsafe { exec::resume(self.registers) } == Stop::Stepped {
                continue;
            }
            if self.registers.ip != &raw const BARRIER[1] {
                self.locate();
                if self.pass_on_output()? {
                    self.make_room(0)?;
                }
                self.slow_path()?;
            } else {
                self.pass_on_output()?;
                if !self.cross_barrier()? {
                    return self.trace_end();
                }
            }
        }
    }

    fn locate(&mut self) {
        (self.image, self.address) = locate(self.images, self.registers.ip.addr());
        self.live = self.image.notes[self.address.index()].live as usize;
    }

    fn memory(&mut self) -> &mut Memory {
        &mut self.registers.memory
    }

    fn slot(&self, slot: Slot) -> Value {
        let stack = &self.registers.memory.stack;
        stack.words[stack.frame + slot.index()]
    }

    fn set_slot(&mut self, slot: Slot, value: Value) {
        let stack = &mut self.memory().stack;
        stack.words[stack.frame + slot.index()] = value;
    }

    fn value(&self, operand: Operand) -> Value {
        match operand {
            Operand::Slot(slot) => self.slot(slot),
            Operand::Const(value) => value,
        }
    }

    fn view(&self, value: Value) -> View<'_> {
        self.registers.memory.heap.view(value)
    }

    /// Makes sure that `bytes` more fit under the memory limit. Objects may move.
    fn make_room(&mut self, bytes: usize) -> Result<(), Fault> {
        let top = self.registers.memory.stack.frame + self.live;
        Ok(self.memory().make_room(bytes, top)?)
    }

    /// Makes sure that the heap's next allocation, of `words`, succeeds. Objects may move.
    fn reserve(&mut self, words: usize) -> Result<(), Fault> {
        if !self.registers.memory.heap.can_allocate(words) {
            let top = self.registers.memory.stack.frame + self.live;
            self.memory().reserve(words, top)?;
            self.budget.look()?;
        }
        Ok(())
    }

    /// Like [`reserve`](Self::reserve), for a string of `length` bytes that is about to be copied.
    fn reserve_text(&mut self, length: usize) -> Result<(), Fault> {
        if length / 8 + 3 > Header::MAX_WORDS {
            return Err(Fault::Memory);
        }
        self.work(length / 8)?;
        self.reserve(Header::text(length).words())
    }

    fn new_text(&mut self, bytes: &[u8]) -> Result<Value, Fault> {
        self.reserve_text(bytes.len())?;
        Ok(self.memory().heap.text(bytes))
    }

    /// Accounts for work that spends no fuel, in about the time of one instruction each.
    fn work(&mut self, amount: usize) -> Result<(), Fault> {
        self.watch.add_work(self.address, amount);
        self.budget.work(amount)
    }

    /// Hands the host what the handlers have printed, and says whether there was any.
    fn pass_on_output(&mut self) -> Result<bool, Fault> {
        if self.registers.printed.is_empty() {
            return Ok(false);
        }
        let mut printed = std::mem::take(&mut self.registers.printed);
        let sent = self.send(&printed);
        printed.clear();
        self.registers.printed = printed;
        sent.map(|()| true)
    }

    /// Objects may move.
    fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if self.host.keeps_output {
            self.make_room(bytes.len())?;
        }
        self.send(bytes)
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if self.host.keeps_output {
            self.memory().held += bytes.len();
        }
        self.host.output.write_all(bytes).map_err(Fault::Output)?;
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        self.work(bytes.len() / 8)
    }

    fn print_result(&mut self) -> Result<String, Fault> {
        // The result becomes the only slot of an empty frame, where a collection will find it.
        let stack = &mut self.memory().stack;
        stack.words[1] = std::mem::replace(&mut stack.words[0], stack.barrier_return);
        self.live = 1;
        self.print(Slot(0))
    }
}
