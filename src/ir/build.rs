//! What every front end lowers with: blocks under construction, names, constants and sites.

use num_bigint::BigInt;
use smallvec::smallvec;

use super::{
    Atom, Atoms, Block, Constructor, Exit, Function, Label, Op, Program, Stmt, Symbols, Tables, Var, Vars,
};
use crate::model::{
    ANONYMOUS, Constant, Dialect, Fixity, GlobalId, NameId, SMALL_INTEGERS, Site, SiteId, VariantId,
};
use crate::syntax::Span;

/// Where an expression's value goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Dest {
    /// Out of the function: a tail position.
    Return,
    /// Out of the program, which makes no tail call so that a call trace always ends at the top level.
    Result,
    Join(Label),
}

/// How a block ends, and where in the source.
pub struct End(Exit, SiteId);

/// A block under construction.
#[must_use]
pub struct OpenBlock {
    first: usize,
}

/// A function under construction.
#[must_use]
pub struct OpenFunction {
    body: OpenBlock,
    outer: NameId,
}

pub struct Builder {
    pub tables: Tables,
    /// The statements of all open blocks, the innermost last.
    stmts: Vec<Stmt>,
    function: NameId,
    /// Whether the code being lowered is a language's own library, whose spans are in no file of the user's.
    pub is_in_library: bool,
}

impl Builder {
    pub fn new(dialect: Dialect, symbols: Symbols) -> Self {
        let mut tables = Tables::new(dialect, symbols);
        let function = tables.names.intern_ref(Tables::MAIN_NAME);
        Self { tables, stmts: Vec::new(), function, is_in_library: false }
    }

    pub fn finish(self, End(exit, site): End) -> Program {
        Program { main: Block::new(self.stmts, exit, site), tables: self.tables }
    }

    pub fn name(&mut self, name: &str) -> NameId {
        self.tables.names.intern_ref(name)
    }

    pub fn var(&mut self, name: &str) -> Var {
        let name = self.name(name);
        self.tables.vars.push(Some(name))
    }

    pub fn variant(&mut self, name: &str, fields: usize, fixity: Fixity) -> VariantId {
        self.tables.symbols.variant(Constructor { name: name.into(), fields: fields as u32, fixity })
    }

    pub fn integer(&mut self, value: BigInt) -> Atom {
        match i64::try_from(&value) {
            Ok(small) if SMALL_INTEGERS.contains(&small) => Atom::Int(small),
            _ => Atom::Constant(self.tables.constants.intern(Constant::Integer(value))),
        }
    }

    pub fn text(&mut self, bytes: Vec<u8>) -> Atom {
        Atom::Constant(self.tables.constants.intern(Constant::Text(bytes)))
    }

    pub fn site(&mut self, span: Span) -> SiteId {
        let function = self.function;
        let is_library = self.is_in_library;
        let span = if is_library { Span::new(0, 0) } else { span };
        self.tables.sites.push(Site { span, function, is_tail_call: false, is_library, caller: None })
    }

    pub fn push(&mut self, stmt: Stmt) {
        self.stmts.push(stmt);
    }

    pub fn emit(&mut self, op: Op, args: impl IntoIterator<Item = Atom>, span: Span) -> Atom {
        let var = self.tables.temporary();
        let site = self.site(span);
        self.push(Stmt::Let { var, op, args: args.into_iter().collect(), site });
        Atom::Var(var)
    }

    pub fn make(&mut self, variant: VariantId, fields: Atoms, span: Span) -> Atom {
        if fields.is_empty() { Atom::Variant(variant) } else { self.emit(Op::Make(variant), fields, span) }
    }

    pub fn unpack(&mut self, value: Atom, variant: VariantId, fields: Vars, span: Span) {
        let site = self.site(span);
        self.push(Stmt::Unpack { value, variant, fields, site });
    }

    /// Gives a value a name, which a temporary simply takes on.
    pub fn bind(&mut self, name: &str, value: Atom, span: Span) -> Var {
        let var = match value {
            Atom::Var(var) if self.tables.vars[var].is_none() => var,
            _ => self.emit(Op::Copy, [value], span).var().expect("an operation yields a variable"),
        };
        self.tables.vars[var] = Some(self.name(name));
        var
    }

    /// Keeps a value in a new global, for a session's later inputs.
    pub fn export(&mut self, name: &str, value: Atom, span: Span) -> GlobalId {
        let global = self.tables.symbols.new_global(name);
        self.emit(Op::SetGlobal(global), [value], span);
        global
    }

    pub fn end(&mut self, exit: Exit, span: Span) -> End {
        End(exit, self.site(span))
    }

    pub fn deliver(&mut self, dest: Dest, value: Atom, span: Span) -> End {
        match dest {
            Dest::Return | Dest::Result => self.end(Exit::Return(value), span),
            Dest::Join(label) => self.end(Exit::Jump(label, smallvec![value]), span),
        }
    }

    /// Delivers the result of a call, as a tail call where `dest` allows one.
    pub fn deliver_call(&mut self, dest: Dest, call: Atoms, span: Span) -> End {
        if dest == Dest::Return && !matches!(call[0], Atom::Builtin(_)) {
            let end = self.end(Exit::TailCall(call), span);
            self.tables.sites[end.1].is_tail_call = true;
            return end;
        }
        let result = self.emit(Op::Call, call, span);
        self.deliver(dest, result, span)
    }

    pub fn open(&self) -> OpenBlock {
        OpenBlock { first: self.stmts.len() }
    }

    pub fn close(&mut self, open: OpenBlock, End(exit, site): End) -> Block {
        Block::new(self.stmts.drain(open.first..).collect(), exit, site)
    }

    /// Closes a block whose jumps to `label` deliver a value, and yields that value.
    pub fn close_join(&mut self, open: OpenBlock, label: Label, end: End) -> Atom {
        let body = Box::new(self.close(open, end));
        let result = self.tables.temporary();
        self.push(Stmt::Join { label, params: smallvec![result], body });
        Atom::Var(result)
    }

    /// Stands for a name that is not defined, which fails when it is reached.
    pub fn unbound(&mut self, name: &str, span: Span) -> Atom {
        let open = self.open();
        let label = self.tables.label();
        let name = self.name(name);
        let end = self.end(Exit::Unbound(name), span);
        self.close_join(open, label, end)
    }

    /// A block that only delivers `value`.
    pub fn delivering(&mut self, dest: Dest, value: Atom, span: Span) -> Block {
        let End(exit, site) = self.deliver(dest, value, span);
        Block::of(exit, site)
    }

    pub fn branch(&mut self, condition: Atom, yes: Block, no: Block, span: Span) -> End {
        self.end(Exit::If { condition, yes: Box::new(yes), no: Box::new(no) }, span)
    }

    /// Starts a function, under the name that listings and call traces will show.
    pub fn open_function(&mut self, name: Option<&str>) -> OpenFunction {
        let name = self.name(name.unwrap_or(ANONYMOUS));
        OpenFunction { body: self.open(), outer: std::mem::replace(&mut self.function, name) }
    }

    pub fn close_function(&mut self, open: OpenFunction, var: Var, params: Vars, end: End) -> Function {
        let name = std::mem::replace(&mut self.function, open.outer);
        Function::new(var, name, params, self.close(open.body, end))
    }

    /// Defines a function that is alone in its group.
    pub fn define(&mut self, function: Function) -> Atom {
        let var = function.var;
        self.push(Stmt::Functions(vec![function]));
        Atom::Var(var)
    }
}
