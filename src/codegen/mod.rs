//! From the core to stack bytecode: closure conversion, frame layout and instruction choice.
//!
//! A variable is the stack position at which its value was computed. It stays there until a jump
//! leaves its block.

mod assembler;
mod function;
mod trees;

use crate::bytecode::{self, FunctionId, Module, Position};
use crate::ir::{self, Captures, Census, Program, Stmt, Symbols, Var};
use crate::model::{Constant, ConstantId, GlobalId, ResultLine, Site, SiteId};
use crate::syntax::{Fallible, Interner, SourceMap, Table};
use function::FunctionGenerator;

/// How closely the bytecode follows the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Every named variable has a position, and branches come in their written order.
    AsWritten,
    Fastest,
}

/// The parts of a module that are not code.
pub struct Description {
    pub result_type: Option<String>,
    pub result_line: ResultLine,
    pub sources: SourceMap,
}

/// Also yields the numberings, now with this module's globals, for a session's next entry.
pub fn generate(program: &Program, layout: Layout, description: Description) -> Fallible<(Module, Symbols)> {
    let tables = &program.tables;
    let mut generator = Generator {
        program,
        layout,
        census: Census::of(program),
        captures: Captures::of(program)?,
        homes: Table::filled(tables.vars.len(), Home::default()),
        targets: Table::default(),
        queue: Table::default(),
        symbols: tables.symbols.clone(),
        constants: Interner::default(),
        pooled: Table::default(),
        sites: Table::default(),
        kept_sites: Table::filled(tables.sites.len(), None),
    };
    generator.queue.push(None);
    let mut functions: Table<FunctionId, bytecode::Function> = Table::default();
    while let Some(&next) = generator.queue.rows().get(functions.len()) {
        functions.push(FunctionGenerator::new(&mut generator, next).generate());
    }
    let Generator { symbols, constants, sites, .. } = generator;
    let module = Module {
        dialect: tables.dialect,
        result_type: description.result_type,
        result_line: description.result_line,
        names: Table::clone(&symbols.names),
        constants: Table::clone(&constants),
        variants: Table::clone(&symbols.variants),
        globals: symbols.globals.clone(),
        functions,
        function_text: tables.function_text.clone(),
        sites,
        sources: description.sources,
    };
    Ok((module, symbols))
}

/// Where a variable's value is to be had.
#[derive(Clone, Copy, Default)]
struct Home<'p> {
    /// In the frame of the function that binds it.
    position: Option<Position>,
    global: Option<GlobalId>,
    function: Option<(FunctionId, usize)>,
    /// Computed where its one use needs it, by this statement.
    tree: Option<&'p Stmt>,
}

/// What the functions of a module share while they are generated.
struct Generator<'p> {
    program: &'p Program,
    layout: Layout,
    census: Census,
    captures: Captures,
    homes: Table<Var, Home<'p>>,
    targets: Table<ir::Label, function::Target>,
    /// Every function met so far; `None` is the program itself.
    queue: Table<FunctionId, Option<&'p ir::Function>>,
    symbols: Symbols,
    // Only the constants and sites that some code still uses reach the module.
    constants: Interner<ConstantId, Constant>,
    pooled: Table<ConstantId, Option<ConstantId>>,
    sites: Table<SiteId, Site>,
    kept_sites: Table<SiteId, Option<SiteId>>,
}

impl Generator<'_> {
    fn keep_constant(&mut self, constant: ConstantId) -> ConstantId {
        let value = &self.program.tables.constants[constant];
        *self.pooled.reach(constant).get_or_insert_with(|| self.constants.intern(value.clone()))
    }

    fn keep_site(&mut self, site: SiteId) -> SiteId {
        if let Some(kept) = self.kept_sites[site] {
            return kept;
        }
        let row = self.program.tables.sites[site];
        let caller = row.caller.map(|caller| self.keep_site(caller));
        *self.kept_sites[site].insert(self.sites.push(Site { caller, ..row }))
    }
}
