//! The virtual machine: it loads verified modules and runs them.
//!
//! Memory safety rests on the verifier and on checks of every value's kind, never on a language's types.
//! `unsafe` is allowed only in the four modules marked below; each opens with its invariant.

// Each module uses only those above it.
mod word;

#[allow(unsafe_code)]
mod intrinsics;
#[allow(unsafe_code)]
mod memory;

mod bignum;
mod math;

mod handlers;
mod slots;

#[allow(unsafe_code)]
mod dispatch;

mod load;

#[allow(unsafe_code)]
mod machine;

mod runtime;

pub use dispatch::{RowId, Step, Successor};
pub use load::{Fusible, Image, MAX_STEPS, Mode, path_from};
pub use machine::{Collecting, Settings};
pub use memory::HeapCounts;
pub use runtime::{Allowance, Counts, Finished, Host, Limit, RunError, Snapshot, size_text};
pub use slots::Address;

use crate::bytecode::Verified;
use crate::model::{GlobalId, Linkage};
use crate::syntax::{Fallible, Index};
use machine::Machine;
use runtime::Watch;

pub struct Vm {
    machine: Machine,
    watch: Watch,
}

impl Vm {
    pub fn new(settings: Settings) -> Self {
        Self { machine: Machine::new(settings), watch: Watch::Nothing }
    }

    /// Adds a module, which shares variants and globals with earlier ones as `linkage` says.
    pub fn load(&mut self, verified: &Verified, linkage: &Linkage) -> Fallible<()> {
        let start = self.machine.load(verified, linkage)?;
        self.watch = Watch::new(self.machine.settings().mode, verified, start.image);
        Ok(())
    }

    /// Runs the program of the module that has just been loaded.
    pub fn run(&mut self, host: Host, allowance: Allowance) -> Result<Finished, RunError> {
        runtime::run(&mut self.machine, host, allowance, &mut self.watch)
    }

    /// The start of the text of a global's value, once a loaded module has that global.
    pub fn preview(&self, global: GlobalId) -> Option<String> {
        Some(runtime::preview(&self.machine, self.machine.mutator().global(self.machine.global(global)?)))
    }

    /// Lets go of what an abandoned module stored in the globals from `first` on.
    pub fn forget_globals(&mut self, first: usize) {
        let heap = self.machine.mutator();
        for global in (first..).map_while(|index| self.machine.global(GlobalId::new(index))) {
            heap.set_global(global, heap.unit()).expect("storing no pointer cannot fail");
        }
    }

    /// After a counted run, the work done at each instruction.
    pub fn counts(&self) -> Option<&Counts> {
        if let Watch::Counts(counts) = &self.watch { Some(counts) } else { None }
    }

    /// After a recorded run, its steps.
    pub fn take_snapshots(&mut self) -> Vec<Snapshot> {
        if let Watch::Trace(tracer) = &mut self.watch {
            tracer.snapshots.take().unwrap_or_default()
        } else {
            Vec::new()
        }
    }

    pub fn heap_counts(&self) -> HeapCounts {
        self.machine.heap_counts()
    }
}
