//! The phases, for this crate's own tests, benchmarks and fuzz targets. No part of the public API: it
//! may change in any release.

use crate::lang::Depth;
use crate::vm::{Settings, Vm};
use crate::{Compiler, Error, Io, Limits, Outcome, Program};

pub use crate::bytecode::{Instr, Label, Module, OPCODES, Position, file};
pub use crate::lang::{Analysis, BinderKind};
pub use crate::model::Builtin;
pub use crate::syntax::Span;
pub use crate::vm::{Address, Link, Node, Sequence, way_on};

/// A way to run a program that must not change what it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// As [`Program::run`] does.
    Fused,
    /// No operand is folded and nothing is fused.
    Literal,
    /// The plain loop that dispatches where threading is not known to work.
    Stepped,
    /// A collection comes before every allocation.
    Collecting,
}

impl Engine {
    pub const ALL: [Self; 4] = [Self::Fused, Self::Literal, Self::Stepped, Self::Collecting];

    pub fn run(self, program: &Program, limits: &Limits, io: Io) -> Result<Outcome, Error> {
        program.run_on(&mut self.machine(program, limits), limits, io)
    }

    fn machine(self, program: &Program, limits: &Limits) -> Vm {
        use crate::vm::Mode;
        let mode = match self {
            Self::Fused | Self::Collecting => Mode::Fused,
            Self::Literal => Mode::Literal,
            Self::Stepped => Mode::Counted,
        };
        Vm::new(Settings { collects_always: self == Self::Collecting, ..program.settings(limits, mode) })
    }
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
    program.verified.functions().rows().iter().map(|code| code.rows().iter().map(|step| step.instr).collect())
}

/// Runs a program, and yields its micro-instructions and how often each ran.
pub fn counted_nodes(program: &Program) -> Result<(Vec<Node>, Vec<u64>), Error> {
    let limits = Limits::default();
    let mut vm = Engine::Stepped.machine(program, &limits);
    program.run_on(&mut vm, &limits, Io::default())?;
    Ok(vm.counts().map(|(image, counts)| (image.nodes.clone(), counts.runs.clone())).unwrap_or_default())
}
