//! What the functions of a module share while they are generated.

use super::pools::Pools;
use crate::bytecode::{FunctionId, Label, Position, Widths};
use crate::ir::{self, Captures, Census, Program, Stmt, Var};
use crate::model::{GlobalId, VariantId};
use crate::syntax::{Fallible, Table};

/// How closely the bytecode follows the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrangement {
    /// Every named variable has a position, and branches come in their written order.
    AsWritten,
    Fastest,
}

/// Where a variable's value is to be had.
#[derive(Clone, Copy, Default)]
pub struct Home<'p> {
    /// In the frame of the function that binds it.
    pub position: Option<Position>,
    pub global: Option<GlobalId>,
    pub function: Option<FunctionId>,
    /// Whether that function is the only member of its group.
    pub is_alone: bool,
    /// That function's second entry.
    pub entry: Option<FunctionId>,
    /// Computed where its one use needs it, by this statement.
    pub tree: Option<&'p Stmt>,
    /// It is a cell that needs no object: its position or global holds the content itself.
    pub is_bare_cell: bool,
}

/// Where the jumps to a join or loop go, and the state that they must arrive in.
#[derive(Clone, Copy, Default)]
pub struct Target<'p> {
    pub label: Label,
    pub depth: u32,
    pub open_tries: u32,
    pub is_reached: bool,
    /// A loop's parameters; a join takes its own on top of the stack.
    pub loop_params: Option<&'p [Var]>,
}

pub struct Generator<'p> {
    pub program: &'p Program,
    pub arrangement: Arrangement,
    pub census: Census,
    pub captures: Captures,
    pub homes: Table<Var, Home<'p>>,
    pub targets: Table<ir::Label, Target<'p>>,
    /// Every function met so far; `None` is the program itself.
    pub queue: Table<FunctionId, Option<&'p ir::Function>>,
    pub pools: Pools<'p>,
}

impl<'p> Generator<'p> {
    pub fn new(program: &'p Program, arrangement: Arrangement) -> Fallible<Self> {
        let tables = &program.tables;
        Ok(Self {
            program,
            arrangement,
            census: Census::of(program),
            captures: Captures::of(program)?,
            homes: Table::filled(tables.vars.len(), Home::default()),
            targets: Table::filled(tables.labels.len(), Target::default()),
            queue: vec![None].into(),
            pools: Pools::new(tables),
        })
    }

    /// Whether a cell can do without an object: no closure shares it, and it is never passed around.
    pub fn can_be_bare(&self, cell: Var) -> bool {
        self.census.is_only_accessed(cell) && !self.captures.is_captured(cell)
    }

    /// The number of a function's upvalues. One that captures nothing, but must not be a constant, gets a blank.
    pub fn upvalue_count(&self, function: Var) -> usize {
        if self.captures.is_closed_function(function) {
            0
        } else {
            self.captures.upvalues(function).len().max(1)
        }
    }
}

impl Widths for Generator<'_> {
    fn fields(&self, variant: VariantId) -> u32 {
        self.pools.variants[variant].fields
    }

    fn arity(&self, function: FunctionId) -> u32 {
        self.queue[function].map_or(0, |function| function.params.len() as u32)
    }

    fn upvalues(&self, function: FunctionId) -> u32 {
        self.queue[function].map_or(0, |function| self.upvalue_count(function.var) as u32)
    }
}
