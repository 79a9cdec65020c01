//! The core: one small untyped language that every front end lowers to. It knows none of them.
//!
//! A block is a flat list of statements and then an exit. Operands are atoms, so the order of
//! statements is the order of evaluation. Every variable and label is bound exactly once.

mod build;
mod captures;
mod census;
mod print;
mod walk;

use smallvec::SmallVec;

pub use build::{Builder, Dest, End, Symbols};
pub use captures::Captures;
pub use census::Census;
pub use print::print;

use crate::model::{
    Arith, Builtin, Compare, Constant, ConstantId, Dialect, GlobalId, NameId, Site, SiteId, VariantId,
};
use crate::syntax::{Interner, Span, Table, depth, index_type};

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

/// What a program's indices stand for. Apart from the code, so that a pass can add to one while it
/// walks the other.
pub struct Tables {
    pub dialect: Dialect,
    pub symbols: Symbols,
    pub constants: Interner<ConstantId, Constant>,
    pub sites: Table<SiteId, Site>,
    /// Each variable's name in the source, if it has one.
    pub vars: Table<Var, Option<NameId>>,
    pub labels: Table<Label, ()>,
    pub function_text: String,
}

impl Tables {
    pub fn temporary(&mut self) -> Var {
        self.vars.push(None)
    }

    /// A new variable with the same name as `var`.
    pub fn namesake(&mut self, var: Var) -> Var {
        self.vars.push(self.vars[var])
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(())
    }

    /// The site of code from `site` once it is inlined at the call `caller`.
    pub fn inlined(&mut self, site: SiteId, caller: SiteId) -> SiteId {
        let row = self.sites[site];
        let caller = row.caller.map_or(caller, |inner| self.inlined(inner, caller));
        self.sites.push(Site { caller: Some(caller), ..row })
    }

    /// How many inlined calls lie behind a site.
    pub fn callers(&self, site: SiteId) -> usize {
        std::iter::successors(self.sites[site].caller, |&caller| self.sites[caller].caller).count()
    }

    /// The body of a wrapper, which leaves no mark in a call trace. It borrows its place from `near`.
    pub fn tail_call(&mut self, call: Atoms, near: SiteId) -> Block {
        let site = self.sites.push(Site { is_tail_call: true, caller: None, ..self.sites[near] });
        Block::of(Exit::TailCall(call), site)
    }
}

/// An operand that takes no work to evaluate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom {
    Var(Var),
    Int(i64),
    Float(f64),
    Bool(bool),
    Unit,
    /// A variant without fields.
    Variant(VariantId),
    /// A big integer or a string.
    Constant(ConstantId),
    Builtin(Builtin),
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
    NewCell,
    CellGet(NameId),
    CellSet,
    Global(GlobalId),
    SetGlobal(GlobalId),
}

impl Op {
    /// Whether it can neither fail nor be observed, whatever its operands.
    pub fn is_pure(self) -> bool {
        matches!(self, Self::Copy | Self::Partial | Self::Make(_) | Self::NewCell | Self::Global(_))
    }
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

// Blocks nest as deep as the source does, so even copying and dropping need a stack that grows.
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
