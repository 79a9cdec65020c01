//! The loader: from verified stack code to the instructions that the machine dispatches.
//!
//! `slots` translates the stack code, `select` picks a row of the handler table for each instruction,
//! and `fuse` joins common sequences. None of this reaches a file, so tuning never breaks the format.

mod check;
mod fuse;
mod listing;
mod select;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use fuse::{Fusible, MAX_STEPS, path_from};

use super::dispatch::{Instruction, Pace, Row};
use super::slots::{Address, Constants, SlotCode, SlotFunction, SlotInstr, Translation};
use crate::bytecode::{FunctionId, Module, Verified};
use crate::model::{GlobalId, Linkage, SiteId};
use crate::syntax::{Fallible, Index, Table};
use select::{Selector, SideTable};

/// How much of the running frame a line of a trace shows, and a recorded step keeps.
const TRACED_VALUES: u32 = 12;
const RECORDED_VALUES: u32 = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Fused,
    /// Every stack instruction does its own work: a second opinion for tests.
    Literal,
    /// Literal, and stops before each stack instruction to show it, this many times.
    Traced { steps: u64 },
    /// Like `Traced`, but keeps each step as data.
    Recorded { steps: u64 },
    /// Not fused, and stops after each slot instruction.
    Counted,
}

/// A loaded module. Code and closures hold addresses inside it, so it lives as long as its machine, and
/// nothing in it ever moves.
pub struct Image {
    module: Arc<Module>,
    slot_code: SlotCode,
    /// One for each slot instruction.
    code: Vec<Instruction>,
    fusibles: Vec<Fusible>,
    constants: Constants,
    /// What instructions point to.
    _tables: Vec<SideTable>,
}

impl Image {
    /// `globals` has the address of each of the module's globals.
    pub fn load(
        verified: &Verified,
        linkage: &Linkage,
        globals: &Table<GlobalId, usize>,
        mode: Mode,
    ) -> Fallible<Self> {
        let (translation, pace) = match mode {
            Mode::Fused => (Translation::Combined, Pace::FullSpeed),
            Mode::Literal => (Translation::Literal, Pace::FullSpeed),
            Mode::Traced { .. } => (Translation::Traced { values: TRACED_VALUES }, Pace::FullSpeed),
            Mode::Recorded { .. } => (Translation::Traced { values: RECORDED_VALUES }, Pace::FullSpeed),
            Mode::Counted => (Translation::Combined, Pace::SingleStep),
        };
        let module = verified.module();
        let mut constants = Constants::of(module, linkage);
        let slot_code = SlotCode::of(verified, &constants, translation)?;

        let mut selector = Selector::new(module, &slot_code, &constants, globals);
        let mut code = Vec::with_capacity(slot_code.instrs.len());
        let mut fusibles = Vec::with_capacity(slot_code.instrs.len());
        let mut checked_rows: Vec<Row> = Vec::new();
        for here in (0..slot_code.instrs.len()).map(Address::new) {
            let (row, fusible) = selector.select(here);
            if cfg!(debug_assertions) {
                checked_rows.push(row.clone());
            }
            code.push(row.instruction(pace));
            fusibles.push(fusible);
        }
        let tables = selector.into_tables();
        if cfg!(debug_assertions)
            && let Err(broken) = check::module(module, &slot_code, &checked_rows, &tables)
        {
            panic!("the loader has made unsound code: {broken}");
        }

        if mode == Mode::Fused {
            for (instruction, sequence) in code.iter_mut().zip(fuse::fuse(&fusibles)) {
                if let Some(sequence) = sequence {
                    instruction.handler = sequence.handler;
                }
            }
        }
        // Closures and frames hold instructions' addresses as plain words.
        let first = code.as_ptr().expose_provenance();
        for (id, function) in slot_code.functions.iter() {
            if let Some(closure) = constants.closures[id] {
                constants.pool.set_code(closure, first + function.start.index() * size_of::<Instruction>());
            }
        }
        Ok(Self { module: module.clone(), slot_code, code, fusibles, constants, _tables: tables })
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn instrs(&self) -> &[SlotInstr] {
        &self.slot_code.instrs
    }

    pub fn instr(&self, address: Address) -> &SlotInstr {
        &self.slot_code.instrs[address.index()]
    }

    pub fn fusibles(&self) -> &[Fusible] {
        &self.fusibles
    }

    pub fn function(&self, id: FunctionId) -> &SlotFunction {
        &self.slot_code.functions[id]
    }

    /// The function that an instruction belongs to.
    pub fn function_at(&self, address: Address) -> FunctionId {
        self.slot_code.function_at(address).0
    }

    pub fn largest_frame(&self) -> usize {
        self.slot_code.functions.rows().iter().map(SlotFunction::frame_size).max().unwrap_or(0)
    }

    pub fn pointer(&self, address: Address) -> *const Instruction {
        self.code.as_ptr().wrapping_add(address.index())
    }

    /// The instruction at a machine address, if it is in this image.
    pub fn address(&self, pointer: usize) -> Option<Address> {
        let index = pointer.wrapping_sub(self.code.as_ptr().addr()) / size_of::<Instruction>();
        (index < self.code.len()).then(|| Address::new(index))
    }

    pub fn site(&self, address: Address) -> Option<SiteId> {
        self.module.functions[self.function_at(address)].site(self.instr(address).origin)
    }
}
