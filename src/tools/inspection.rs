//! For the playground: a program's bytecode, the steps of its run and its typing derivation, as data.

use crate::bytecode::{FunctionId, Label, Listing, OPCODES, Operand, VerifiedCode};
use crate::lang::Depth;
pub use crate::lang::Judgement;
use crate::syntax::{Index, Span};
use crate::vm::{Mode, Snapshot, Vm};
use crate::{Compiler, Error, Io, Limits, Outcome, Program};

/// How far from an instruction the name of a position is looked for.
const MAX_SEARCH: usize = 500;

pub struct FunctionCode {
    pub name: String,
    pub heading: String,
    pub instructions: Vec<Instruction>,
}

pub struct Instruction {
    pub mnemonic: &'static str,
    pub operands: String,
    pub meaning: &'static str,
    pub is_jump_target: bool,
    /// How many values it takes from the stack.
    pub pops: u32,
    /// `None` in Source's library.
    pub span: Option<Span>,
}

/// The machine just before an instruction runs.
pub struct Step {
    pub function: usize,
    pub instruction: usize,
    /// How many calls are unfinished. Each one's frame is as in the last step that had so many.
    pub calls: usize,
    /// The top of the running frame's stack, from the bottom up.
    pub cells: Vec<Cell>,
    /// The bytes of output so far.
    pub printed: usize,
}

pub struct Cell {
    pub position: u32,
    /// That of the variable that it holds, if it holds one.
    pub name: Option<String>,
    pub value: String,
}

pub struct Derived {
    /// Each before its premises.
    pub judgements: Vec<Judgement>,
    /// The position of the one that fails.
    pub failure: Option<usize>,
    pub error: Option<Error>,
}

pub fn bytecode(program: &Program) -> Vec<FunctionCode> {
    let module = program.verified.module();
    let function = |(id, code): (FunctionId, &VerifiedCode)| {
        let listing = Listing::new(module, id);
        let instructions = code.iter().map(|(at, verified)| {
            let (instr, site) =
                (verified.instr, module.functions[id].site(at).map(|site| module.sites[site]));
            let row = OPCODES.iter().find(|row| row.mnemonic == instr.mnemonic());
            Instruction {
                mnemonic: instr.mnemonic(),
                operands: listing.operands(at, instr),
                meaning: row.map_or("", |row| row.meaning.trim()),
                is_jump_target: verified.is_jump_target,
                pops: instr.effect(&**module).pops,
                span: site.filter(|site| !site.is_library).map(|site| site.span),
            }
        });
        FunctionCode {
            name: listing.function_name(id),
            heading: listing.heading(),
            instructions: instructions.collect(),
        }
    };
    program.verified.functions().iter().map(function).collect()
}

/// Runs a program for at most `most` steps. There is no outcome if those were not enough.
pub fn steps(
    program: &Program,
    limits: &Limits,
    io: Io,
    most: u64,
) -> (Vec<Step>, Result<Option<Outcome>, Error>) {
    let mut vm = Vm::new(program.settings(limits, Mode::Recorded { steps: most }));
    let outcome = program.run_on(&mut vm, limits, io);
    let step = |Snapshot { function, instruction, calls, values, printed }| {
        let first = program.verified.functions()[function][instruction].depth - values.len() as u32;
        let cell = |(position, value)| Cell {
            position,
            name: name_of(program, function, instruction, position),
            value,
        };
        let cells = (first..).zip(values).map(cell).collect();
        Step { function: function.index(), instruction: instruction.index(), calls, cells, printed }
    };
    let steps = vm.take_snapshots().into_iter().map(step).collect();
    (steps, outcome.map(|outcome| (!outcome.finished.is_cut_short).then_some(outcome)))
}

/// Bytecode names a variable only where it is used. This finds such a use while the position stays occupied.
fn name_of(program: &Program, id: FunctionId, at: Label, position: u32) -> Option<String> {
    let (module, code) = (program.verified.module(), program.verified.functions()[id].rows());
    let names = &module.functions[id].local_names;
    let keeps_it = |&index: &usize| {
        code[index].depth.saturating_sub(code[index].instr.effect(&**module).pops) > position
    };
    let name_used_by = |index: usize| {
        let mut is_used = false;
        code[index].instr.each_operand(|operand| {
            is_used |= matches!(operand, Operand::Position(used) if used.0 == position)
        });
        let found =
            names.binary_search_by_key(&Label::new(index), |&(label, _)| label).ok().filter(|_| is_used)?;
        Some(Listing::new(module, id).name(names[found].1))
    };
    let later = (at.index()..code.len()).take(MAX_SEARCH).take_while(keeps_it);
    let earlier = (0..at.index()).rev().take(MAX_SEARCH).take_while(keeps_it);
    later.chain(earlier).find_map(name_used_by)
}

pub fn derivation(compiler: &Compiler, source: &str) -> Derived {
    let sources = match compiler.read(source.as_bytes()) {
        Ok(sources) => sources,
        Err(error) => return Derived { judgements: Vec::new(), failure: None, error: Some(error) },
    };
    compiler.analyse(&sources, Depth::Derivation, |analysis| Derived {
        failure: analysis.derivation.failure(),
        judgements: std::mem::take(&mut analysis.derivation).into_judgements(),
        error: Error::verdict(&analysis.diagnostics, &sources).err(),
    })
}
