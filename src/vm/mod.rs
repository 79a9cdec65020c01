//! The virtual machine: it loads verified modules and runs them. The only home of `unsafe`.
//!
//! `memory` holds values, `exec` is the fast path, `load` prepares code for it, and `runtime` does
//! all the rest. Memory safety rests on the verifier and on checks of every value's kind, never on a
//! language's types.

#![allow(unsafe_code)]

mod exec;
mod load;
mod math;
mod memory;
mod runtime;

pub use exec::{Link, Sequence};
pub use load::micro::Address;
pub use load::{Image, Mode, Node, way_on};
pub use memory::HeapCounts;
pub use runtime::{Allowance, Counts, Finished, Host};

use crate::bytecode::Verified;
use crate::model::Numbers;
use crate::syntax::Fallible;
use exec::{BARRIER, Registers};
use memory::{Immediate, Memory, Value};
use runtime::Watch;

/// How a machine is set up for its whole life.
#[derive(Clone, Copy)]
pub struct Settings {
    pub numbers: Numbers,
    pub max_memory: usize,
    pub mode: Mode,
    /// For tests: collect before every allocation.
    pub collects_always: bool,
}

pub struct Vm {
    registers: Registers,
    images: Vec<Image>,
    settings: Settings,
    watch: Watch,
}

impl Vm {
    pub fn new(settings: Settings) -> Self {
        let mut memory = Memory::new(settings.numbers, settings.max_memory, settings.collects_always);
        memory.stack.barrier_return = Value(BARRIER.as_ptr().expose_provenance() as u64);
        Self {
            registers: Registers::new(memory, settings.numbers == Numbers::Wrapping),
            images: Vec::new(),
            settings,
            watch: Watch::Nothing,
        }
    }

    /// Adds a module. It shares the globals of earlier ones, so its tables must extend theirs.
    pub fn load(&mut self, verified: &Verified) -> Fallible<()> {
        let module = verified.module();
        let extends = |earlier: &Image| module.variants.rows().starts_with(earlier.module.variants.rows());
        assert!(module.dialect.numbers == self.settings.numbers && self.images.last().is_none_or(extends));
        let image = Image::load(verified, self.settings.mode)?;
        let memory = &mut self.registers.memory;
        memory.stack.slack = memory.stack.slack.max(image.frame_size);
        while memory.globals.len() < module.globals.len() {
            memory.globals.push(memory.heap.encoding.immediate(Immediate::Unit));
        }
        self.watch = Watch::new(self.settings.mode, verified, &image);
        self.images.push(image);
        Ok(())
    }

    /// Runs the program of the module that was loaded last.
    pub fn run(&mut self, host: Host, allowance: Allowance) -> Fallible<Finished> {
        runtime::run(&mut self.registers, &self.images, host, allowance, &mut self.watch)
    }

    /// Lets go of what an abandoned module stored in the globals from `first` on.
    pub fn forget_globals(&mut self, first: usize) {
        let memory = &mut self.registers.memory;
        let unit = memory.heap.encoding.immediate(Immediate::Unit);
        memory.globals.rows_mut().iter_mut().skip(first).for_each(|global| *global = unit);
    }

    /// After a counted run, the work done at each instruction.
    pub fn counts(&self) -> Option<(&Image, &Counts)> {
        let Watch::Counts(counts) = &self.watch else { return None };
        Some((self.images.last()?, counts))
    }

    pub fn heap_counts(&self) -> HeapCounts {
        self.registers.memory.heap.counts()
    }
}
