//! The phases, for this package's own tools, tests and benchmarks. No part of the public API: it may
//! change in any release.

use crate::lang::Depth;
use crate::vm::{Collecting, Mode, Settings, Vm};
use crate::{Compiler, Error, Io, Limits, Outcome, Program};

pub use crate::bytecode::{
    Function, FunctionId, Instr, JumpTable, Label, Module, OPCODES, Position, TableId, UpvalueId, file,
};
pub use crate::lang::{Analysis, BinderKind, Subject};
pub use crate::model::{
    Builtin, Constant, ConstantId, Fixity, GlobalId, NameId, Notation, Site, SiteId, Variant, VariantId,
};
pub use crate::opt::Pass;
pub use crate::syntax::{MAX_SOURCE_SIZE, Span, clock, counted, printable, shortened};
pub use crate::tools::draft::Draft;
pub use crate::tools::{editor, grading, inspection, repl};
pub use crate::vm::{Address, Fusible, MAX_STEPS, RowId, Step, Successor, path_from, size_text};

/// A way to run a program that must not change what it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// As [`Program::run`] does.
    Fused,
    /// Every stack instruction does its own work.
    Literal,
    /// The plain loop that dispatches where threading is not known to work.
    Stepped,
    /// Fused, with a collection at every call, loop turn and visit to the slow path. Each poisons what it frees.
    Collecting,
    /// Stepped, with such a collection before every instruction.
    CollectingEverywhere,
}

impl Engine {
    pub const ALL: [Self; 5] =
        [Self::Fused, Self::Literal, Self::Stepped, Self::Collecting, Self::CollectingEverywhere];

    pub fn run(self, program: &Program, limits: &Limits, io: Io) -> Result<Outcome, Error> {
        program.run_on(&mut self.machine(program, limits), limits, io)
    }

    fn machine(self, program: &Program, limits: &Limits) -> Vm {
        let (mode, collecting) = match self {
            Self::Fused => (Mode::Fused, Collecting::WhenFull),
            Self::Literal => (Mode::Literal, Collecting::WhenFull),
            Self::Stepped => (Mode::Counted, Collecting::WhenFull),
            Self::Collecting => (Mode::Fused, Collecting::Always),
            Self::CollectingEverywhere => (Mode::Counted, Collecting::Always),
        };
        Vm::new(Settings { collecting, ..program.settings(limits, mode) })
    }
}

/// The core of a program after each pass of the optimiser, as text. The first entry is as it was lowered.
pub fn optimiser_steps(compiler: &Compiler, source: &str) -> Result<Vec<(Option<Pass>, String)>, Error> {
    let mut core = compiler.core(source.as_bytes())?;
    let mut steps = vec![(None, crate::ir::print(&core))];
    crate::opt::optimise_watched(&mut core, |pass, core| steps.push((Some(pass), crate::ir::print(core))));
    Ok(steps)
}

/// Lets `read` look at the analysis of a program, errors or not.
pub fn analyse<T>(
    compiler: &Compiler,
    source: &str,
    read: impl FnOnce(&mut Analysis) -> T,
) -> Result<T, Error> {
    Ok(compiler.analyse(&compiler.read(source.as_bytes())?, Depth::Types, read))
}

pub fn module(program: &Program) -> &Module {
    program.verified.module()
}

/// Each function's instructions.
pub fn instructions(program: &Program) -> impl Iterator<Item = Vec<Instr>> {
    program
        .verified
        .functions()
        .rows()
        .iter()
        .map(|code| code.rows().iter().map(|verified| verified.instr).collect())
}

/// Runs a program, and yields its slot instructions and how often each ran.
pub fn counted_steps(program: &Program) -> Result<(Vec<Fusible>, Vec<u64>), Error> {
    let limits = Limits::default();
    let mut vm = Engine::Stepped.machine(program, &limits);
    program.run_on(&mut vm, &limits, Io::default())?;
    Ok(vm.counts().map(|counts| (counts.image.fusibles().to_vec(), counts.runs.clone())).unwrap_or_default())
}
