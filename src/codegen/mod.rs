//! From the core to stack bytecode: closure conversion, frame layout and instruction choice.
//!
//! A variable is the stack position at which its value was computed. It stays there until a jump
//! leaves its block.

mod assembler;
mod control;
mod function;
mod likelihood;
mod operations;
mod pools;
mod preload;
mod program;
mod trees;

use crate::bytecode::{self, FunctionId, Module};
use crate::ir::{self, Program};
use crate::model::{Linkage, ResultLine};
use crate::syntax::{Fallible, SourceMap, Table};
use function::FunctionGenerator;
pub use program::Arrangement;
use program::Generator;

/// The parts of a module that are not code.
pub struct Description {
    pub result_type: Option<String>,
    pub result_line: ResultLine,
    pub sources: SourceMap,
}

/// Also yields where the module's variants and globals stand among the program's symbols.
pub fn generate(
    mut program: Program,
    arrangement: Arrangement,
    description: Description,
) -> Fallible<(Module, Linkage)> {
    ir::preserve_identity(&mut program);
    let mut generator = Generator::new(&program, arrangement)?;
    let mut functions: Table<FunctionId, bytecode::Function> = Table::default();
    while let Some(&next) = generator.queue.rows().get(functions.len()) {
        functions.push(FunctionGenerator::new(&mut generator, next).generate());
    }
    let pools = generator.pools;
    let module = Module {
        dialect: program.tables.dialect,
        result_type: description.result_type,
        result_line: description.result_line,
        names: Table::clone(&pools.names),
        constants: Table::clone(&pools.constants),
        variants: pools.variants,
        globals: pools.globals,
        functions,
        function_text: program.tables.function_text.clone(),
        sites: pools.sites,
        sources: description.sources,
    };
    Ok((module, pools.linkage))
}
