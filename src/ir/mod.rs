//! The core: one small untyped language that every front end lowers to. It knows none of them.
//!
//! A block is a flat list of statements and then an exit. Operands are atoms, so the order of
//! statements is the order of evaluation. Every variable and label is bound exactly once.
//!
//! `tvm disasm --ir` prints the core, and the examples in `ir` and `opt` follow its notation. A variable is
//! its name in the source, if it has one, then `%` and its number. The examples also write `...` for code
//! that does not matter, and `;` before a remark.

mod build;
mod captures;
mod census;
mod effect;
mod globals;
mod identity;
mod print;
mod symbols;
mod tables;
mod walk;

use smallvec::SmallVec;

pub use build::{Builder, Dest, End, OpenBlock};
pub use captures::Captures;
pub use census::Census;
pub use identity::preserve_identity;
pub use print::print;
pub use symbols::{Constructor, Symbols};
pub use tables::Tables;

use crate::model::{
    Arith, Builtin, Compare, ConstantId, EarlyArguments, GlobalId, NameId, SiteId, VariantId,
};
use crate::syntax::{Span, depth, index_type};

index_type! {
    Var;
    /// A join point or a loop.
    Label;
}

pub type Atoms = SmallVec<[Atom; 3]>;
pub type Vars = SmallVec<[Var; 4]>;

pub struct Program {
    pub main: Block,
    pub tables: Tables,
}

/// How often a piece of code may run in one run of the program.
#[derive(Clone, Copy, PartialEq)]
pub enum Runs {
    /// It is at the top level, and outside all loops.
    Once,
    Repeatedly,
}

/// An operand that takes no work to evaluate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom {
    Var(Var),
    Int(i64),
    Float(f64),
    Bool(bool),
    Unit,
    Null,
    /// A variant without fields.
    Variant(VariantId),
    /// A big integer or a string.
    Constant(ConstantId),
    Builtin(Builtin),
    /// Only as the function of a call, whose two arguments are the real function and an array of its arguments.
    Apply,
    /// Only as the function of a call, whose arguments are a closure and those for its second entry.
    Entry,
}

impl Atom {
    pub fn var(self) -> Option<Var> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Copy,
    /// The first operand is the function.
    Call,
    /// A call that is known only to build a closure, as a curried function's early stages do.
    Partial,
    Make(VariantId),
    Arith(Arith),
    Compare(Compare),
    Neg,
    Not,
    Concat,
    Size,
    ByteAt,
    /// An empty cell, for a name that may be read before its declaration has run.
    NewCell,
    /// A cell that holds the operand: a variable. If it is only read and set, it may need no object.
    Cell,
    CellGet(NameId),
    /// The cell, then the value. Like all that store something, it yields unit.
    CellSet,
    /// Whether any two values are the same.
    Identical,
    Array,
    /// The array, then the index.
    Element,
    /// The array, the index and the value.
    SetElement,
    /// Adds the elements of the second array to the first.
    Extend,
    /// Whether a value is a closure with a second entry for this many arguments.
    HasEntry(u32, EarlyArguments),
    Global(GlobalId),
    SetGlobal(GlobalId),
    /// Stands for the function of this number, while the optimiser has put it aside.
    Aside(u32),
}

#[derive(Clone, Debug)]
pub enum Stmt {
    Let {
        var: Var,
        op: Op,
        args: Atoms,
        site: SiteId,
    },
    /// Binds the fields of a value that must be this variant.
    Unpack {
        value: Atom,
        variant: VariantId,
        fields: Vars,
        site: SiteId,
    },
    /// Functions that may refer to one another.
    Functions(Vec<Function>),
    /// Runs `body`. A jump from there to `label` binds `params` and goes on after this statement.
    Join {
        label: Label,
        params: Vars,
        body: Box<Block>,
    },
}

#[derive(Clone, Debug)]
pub enum Exit {
    Return(Atom),
    /// The function, then its arguments. Never inside the body of a `Try`.
    TailCall(Atoms),
    /// To an enclosing join or loop of the same function.
    Jump(Label, Atoms),
    If {
        condition: Atom,
        yes: Box<Block>,
        no: Box<Block>,
    },
    /// Fails if no arm has the value's variant and there is no default. Arms have distinct variants.
    Match {
        value: Atom,
        arms: Vec<Arm>,
        default: Option<Box<Block>>,
    },
    /// Runs `body` with `params` bound to `start`, and again after each jump to `label`.
    Loop {
        label: Label,
        params: Vars,
        start: Atoms,
        body: Box<Block>,
    },
    /// The handler guards `body` until control leaves it.
    Try {
        body: Box<Block>,
        caught: Var,
        handler: Box<Block>,
    },
    Throw(Atom),
    /// Fails, for a name that unchecked code uses and never defines.
    Unbound(NameId),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub variant: VariantId,
    pub fields: Vars,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub var: Var,
    pub name: NameId,
    pub params: Vars,
    pub body: Block,
    /// Its part of [`Tables::function_text`], if it prints as more than `<function>`.
    pub text: Option<Span>,
    /// Whether the last parameter receives an array of the rest of the arguments.
    pub is_variadic: bool,
    /// Whether inlining has copied it here, out of another function.
    pub is_inlined: bool,
    /// Whether each evaluation must make a new closure, even if it captures nothing.
    pub has_identity: bool,
    /// The earlier function of its group that it is the second entry of, if it is one. It then has no closure
    /// of its own, and runs with that function's.
    pub entry_of: Option<Var>,
}

impl Function {
    pub fn new(var: Var, name: NameId, params: Vars, body: Block) -> Self {
        Self {
            var,
            name,
            params,
            body,
            text: None,
            is_variadic: false,
            is_inlined: false,
            has_identity: false,
            entry_of: None,
        }
    }

    /// A function that does this one's work under other parameters, and is never a value.
    pub fn worker(&self, var: Var, params: Vars, body: Block) -> Self {
        Self { is_inlined: self.is_inlined, ..Self::new(var, self.name, params, body) }
    }

    /// The new function that it returns, if that is all it does and that function does not refer to itself.
    pub fn next_stage(&self, census: &Census) -> Option<&Function> {
        let ([stmt @ Stmt::Functions(group)], &Exit::Return(Atom::Var(result))) =
            (&self.body.stmts[..], &self.body.exit)
        else {
            return None;
        };
        if stmt.sole_result() == Some(result) && census.uses(result) == 1 { Some(&group[0]) } else { None }
    }

    /// The number of arguments that go straight to its parameters, unless it is variadic.
    pub fn arity(&self) -> Option<usize> {
        if self.is_variadic { None } else { Some(self.params.len()) }
    }
}

#[derive(Debug)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub exit: Exit,
    /// Where the exit comes from.
    pub site: SiteId,
}

impl Block {
    pub fn new(stmts: Vec<Stmt>, exit: Exit, site: SiteId) -> Self {
        Self { stmts, exit, site }
    }

    /// A block that does nothing but leave.
    pub fn of(exit: Exit, site: SiteId) -> Self {
        Self::new(Vec::new(), exit, site)
    }

    pub fn take_exit(&mut self) -> Exit {
        std::mem::replace(&mut self.exit, Exit::Return(Atom::Unit))
    }

    /// Moves the block out, and leaves an empty one.
    pub fn take(&mut self) -> Block {
        Self::new(std::mem::take(&mut self.stmts), self.take_exit(), self.site)
    }
}

// Copying and dropping grow the native stack as they go, since blocks nest as deep as the source does.
impl Clone for Block {
    fn clone(&self) -> Self {
        depth::grow(|| Self::new(self.stmts.clone(), self.exit.clone(), self.site))
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        depth::grow(|| drop((std::mem::take(&mut self.stmts), self.take_exit())));
    }
}
