//! The simplifier: inlining, copy and constant propagation, and matches on known constructors, all in one
//! walk that writes the program out afresh under new names.
//!
//! A function is simplified where it is defined, and what gets inlined is a copy of that result. Its free
//! variables are then names of the output, which are in scope wherever the function is.

mod inline;
mod pairs;

use std::rc::Rc;

use super::fold::fold;
use crate::ir::{
    Arm, Atom, Atoms, Block, Census, Exit, Function, Label, Op, Program, Stmt, Tables, Var, Vars,
};
use crate::model::{SiteId, VariantId};
use crate::syntax::Table;
use crate::syntax::depth::grow;
pub use inline::HIGHER_ORDER_SIZE;
use inline::{Candidate, Inliner};
use pairs::{KnownPair, Stores};

pub fn run(program: &mut Program) {
    simplify(program, Recursion::Keep);
}

/// Also inlines each small recursive function into itself, once. That halves its calls, and the calls
/// that only reach a base case are gone.
pub fn run_and_unroll(program: &mut Program) {
    simplify(program, Recursion::Unroll);
}

#[derive(Clone, Copy, PartialEq)]
enum Recursion {
    Keep,
    Unroll,
}

fn simplify(program: &mut Program, recursion: Recursion) {
    let census = Census::of(program);
    let mut simplifier = Simplifier {
        stores: Stores::of(&program.main),
        inliner: Inliner::new(census.size),
        census,
        recursion,
        values: Table::filled(program.tables.vars.len(), None),
        labels: Table::default(),
        overwritten: Vec::new(),
        facts: Table::default(),
        branch_facts: Vec::new(),
        jumps: Table::default(),
        out: Vec::new(),
        tables: &mut program.tables,
    };
    program.main =
        simplifier.nested(&program.main, Context { returns_to: None, caller: None, runs_once: true });
}

/// What is known of a variable of the output.
#[derive(Clone, Default)]
enum Fact {
    #[default]
    Nothing,
    Variant(Rc<KnownVariant>),
    Pair(Rc<KnownPair>),
    /// With its code, if that may be inlined.
    Function(Option<Rc<Candidate>>),
}

struct KnownVariant {
    variant: VariantId,
    fields: Atoms,
}

/// Where the code being read ends up.
#[derive(Clone, Copy)]
struct Context {
    /// The join that a return jumps to, in a function inlined at a call that is no tail call.
    returns_to: Option<Label>,
    /// The call that it is inlined at.
    caller: Option<SiteId>,
    /// At the top level and outside all loops.
    runs_once: bool,
}

/// A translation that a copy of a function has replaced, and that the enclosing copy needs back.
enum Overwritten {
    Value(Var, Option<Atom>),
    Label(Label, Label),
}

type End = (Exit, SiteId);

struct Simplifier<'t> {
    tables: &'t mut Tables,
    census: Census,
    recursion: Recursion,
    inliner: Inliner,
    /// What each variable and label that has been read became. A variable without an entry stays itself.
    values: Table<Var, Option<Atom>>,
    labels: Table<Label, Label>,
    overwritten: Vec<Overwritten>,
    facts: Table<Var, Fact>,
    /// The variables whose facts hold only until the open block ends, with what was known of them before.
    branch_facts: Vec<(Var, Fact)>,
    stores: Stores,
    jumps: Table<Label, u32>,
    /// The statements of all open blocks, the innermost last.
    out: Vec<Stmt>,
}

/// The start of an open block.
#[derive(Clone, Copy)]
struct Open {
    stmts: usize,
    branch_facts: usize,
}

impl Simplifier<'_> {
    fn nested(&mut self, block: &Block, context: Context) -> Block {
        let open = self.open();
        let end = self.block(block, context);
        self.close(open, end)
    }

    /// Adds a block's statements to the open one, and yields its exit.
    fn block(&mut self, block: &Block, context: Context) -> End {
        grow(|| {
            if let Some(function) = self.only_returned(block, context) {
                let var = self.rename(function.var);
                *self.facts.get_or_add(var) = Fact::Function(None);
                let function = self.function(function, var);
                self.out.push(Stmt::Functions(vec![function]));
                return self.exit(&block.exit, block.site, context);
            }
            for stmt in &block.stmts {
                if let Err(end) = self.stmt(stmt, context) {
                    return end;
                }
            }
            self.exit(&block.exit, block.site, context)
        })
    }

    /// Fails with the block's exit if nothing after the statement can run.
    fn stmt(&mut self, stmt: &Stmt, context: Context) -> Result<(), End> {
        match stmt {
            Stmt::Let { var, op, args, site } => {
                let args = self.atoms(args);
                let value = match fold(*op, &args, self.tables).or_else(|| self.known_of_pair(*op, &args)) {
                    Some(value) => value,
                    None => {
                        let site = self.site(*site, context);
                        self.operation(*var, *op, args, site, context)?
                    }
                };
                self.define(*var, value);
            }
            Stmt::Unpack { value, variant, fields, site } => {
                let value = self.atom(*value);
                match self.known_variant(value).filter(|known| known.variant == *variant) {
                    Some(known) => self.define_all(fields, &known.fields),
                    None => {
                        let fields = self.learn_fields(value, *variant, fields);
                        let site = self.site(*site, context);
                        self.out.push(Stmt::Unpack { value, variant: *variant, fields, site });
                    }
                }
            }
            Stmt::Functions(group) => self.functions(group),
            Stmt::Join { label, params, body } => {
                let (open, label) = (self.open(), self.rename_label(*label));
                let end = self.block(body, context);
                let values = self.close_join(open, label, params, end)?;
                self.define_all(params, &values);
            }
        }
        Ok(())
    }

    /// Emits an operation on translated operands, for a result that was called `var`.
    fn operation(
        &mut self,
        var: Var,
        op: Op,
        args: Atoms,
        site: SiteId,
        context: Context,
    ) -> Result<Atom, End> {
        if matches!(op, Op::Call | Op::Partial)
            && let Some(callee) = self.worth_inlining(&args, site, context)
        {
            let (open, label) = (self.open(), self.tables.label());
            let end = self.inline(
                &callee,
                &args[1..],
                Context { returns_to: Some(label), caller: Some(site), ..context },
            );
            return Ok(self.close_join(open, label, &[var], end)?[0]);
        }
        let var = self.tables.fresh(var);
        if let Op::Make(variant) = op {
            *self.facts.get_or_add(var) =
                Fact::Variant(Rc::new(KnownVariant { variant, fields: args.clone() }));
        }
        self.learn_of_pairs(var, op, &args);
        self.out.push(Stmt::Let { var, op, args, site });
        Ok(Atom::Var(var))
    }

    /// Ends the body of a join, and yields the values of its parameters. A body that runs straight to
    /// its only jump needs no join, and what is known of the values stays known.
    fn close_join(&mut self, open: Open, label: Label, params: &[Var], end: End) -> Result<Atoms, End> {
        match (*self.jumps.get_or_add(label), end) {
            (0, end) => Err(end),
            (1, (Exit::Jump(target, values), _)) if target == label => Ok(values),
            (_, end) => {
                let body = Box::new(self.close(open, end));
                let params: Vars = params.iter().map(|&param| self.tables.fresh(param)).collect();
                let values = params.iter().copied().map(Atom::Var).collect();
                self.out.push(Stmt::Join { label, params, body });
                Ok(values)
            }
        }
    }

    fn exit(&mut self, exit: &Exit, site: SiteId, context: Context) -> End {
        let site = self.site(site, context);
        let exit = match exit {
            Exit::Return(value) => self.leave(self.atom(*value), context),
            Exit::TailCall(call) => return self.tail_call(self.atoms(call), site, context),
            Exit::Jump(label, args) => self.jump(self.labels[*label], self.atoms(args)),
            Exit::If { condition, yes, no } => match self.atom(*condition) {
                Atom::Bool(truth) => return self.block(if truth { yes } else { no }, context),
                condition => Exit::If {
                    condition,
                    yes: Box::new(self.nested(yes, context)),
                    no: Box::new(self.nested(no, context)),
                },
            },
            Exit::Match { value, arms, default } => {
                return self.matching(self.atom(*value), arms, default.as_deref(), site, context);
            }
            Exit::Loop { label, params, start, body } => {
                let start = self.atoms(start);
                let (label, params) = (self.rename_label(*label), self.rename_all(params));
                // A later turn comes after whatever the body stores.
                self.stores.may_have_happened();
                let body = Box::new(self.nested(body, Context { runs_once: false, ..context }));
                Exit::Loop { label, params, start, body }
            }
            Exit::Try { body, caught, handler } => {
                let (body, caught) = (Box::new(self.nested(body, context)), self.rename(*caught));
                Exit::Try { body, caught, handler: Box::new(self.nested(handler, context)) }
            }
            Exit::Throw(value) => Exit::Throw(self.atom(*value)),
            Exit::Unbound(name) => Exit::Unbound(*name),
        };
        (exit, site)
    }

    fn tail_call(&mut self, call: Atoms, site: SiteId, context: Context) -> End {
        if let Some(callee) = self.worth_inlining(&call, site, context) {
            return self.inline(&callee, &call[1..], Context { caller: Some(site), ..context });
        }
        if context.returns_to.is_none() {
            return (Exit::TailCall(call), site);
        }
        let var = self.tables.temporary();
        self.learn_of_pairs(var, Op::Call, &call);
        self.out.push(Stmt::Let { var, op: Op::Call, args: call, site });
        (self.leave(Atom::Var(var), context), site)
    }

    fn matching(
        &mut self,
        value: Atom,
        arms: &[Arm],
        default: Option<&Block>,
        site: SiteId,
        context: Context,
    ) -> End {
        if let Some(known) = self.known_variant(value) {
            return match (arms.iter().find(|arm| arm.variant == known.variant), default) {
                (Some(arm), _) => {
                    self.define_all(&arm.fields, &known.fields);
                    self.block(&arm.body, context)
                }
                (None, Some(default)) => self.block(default, context),
                (None, None) => (Exit::Match { value, arms: Vec::new(), default: None }, site),
            };
        }
        let mut simplified = Vec::with_capacity(arms.len());
        for arm in arms {
            let open = self.open();
            let fields = self.learn_fields(value, arm.variant, &arm.fields);
            let end = self.block(&arm.body, context);
            simplified.push(Arm { variant: arm.variant, fields, body: self.close(open, end) });
        }
        let default = default.map(|block| Box::new(self.nested(block, context)));
        (Exit::Match { value, arms: simplified, default }, site)
    }

    fn functions(&mut self, group: &[Function]) {
        let vars: Vars = group.iter().map(|function| self.rename(function.var)).collect();
        for &var in &vars {
            *self.facts.get_or_add(var) = Fact::Function(None);
        }
        let mut simplified = Vec::with_capacity(group.len());
        for (function, var) in group.iter().zip(vars) {
            let copy = self.function(function, var);
            simplified.push(self.offer(copy, function.var, group.len()));
        }
        self.out.push(Stmt::Functions(simplified));
    }

    fn function(&mut self, function: &Function, var: Var) -> Function {
        let params = self.rename_all(&function.params);
        // The body runs at some later time, and stores nothing now.
        let now = self.stores.may_have_happened();
        let body = self.nested(&function.body, Context { returns_to: None, caller: None, runs_once: false });
        self.stores.go_back_to(now);
        let is_inlined = function.is_inlined || self.inliner.is_copying();
        Function { var, params, body, is_inlined, ..*function }
    }

    fn leave(&mut self, value: Atom, context: Context) -> Exit {
        match context.returns_to {
            Some(label) => self.jump(label, Atoms::from_slice(&[value])),
            None => Exit::Return(value),
        }
    }

    fn jump(&mut self, label: Label, args: Atoms) -> Exit {
        *self.jumps.get_or_add(label) += 1;
        Exit::Jump(label, args)
    }

    fn fact(&self, atom: Atom) -> &Fact {
        atom.var().and_then(|var| self.facts.get(var)).unwrap_or(&Fact::Nothing)
    }

    fn known_variant(&self, value: Atom) -> Option<Rc<KnownVariant>> {
        match (value, self.fact(value)) {
            (Atom::Variant(variant), _) => Some(Rc::new(KnownVariant { variant, fields: Atoms::new() })),
            (_, Fact::Variant(known)) => Some(known.clone()),
            _ => None,
        }
    }

    /// Renames the fields of a value, which is known to be this variant for the rest of the open block.
    fn learn_fields(&mut self, value: Atom, variant: VariantId, fields: &[Var]) -> Vars {
        let fields = self.rename_all(fields);
        if let (Atom::Var(var), Fact::Nothing) = (value, self.fact(value)) {
            let known = KnownVariant { variant, fields: fields.iter().copied().map(Atom::Var).collect() };
            self.learn_for_block(var, Fact::Variant(Rc::new(known)));
        }
        fields
    }

    fn learn_for_block(&mut self, var: Var, fact: Fact) {
        let before = std::mem::replace(self.facts.get_or_add(var), fact);
        self.branch_facts.push((var, before));
    }

    fn open(&self) -> Open {
        Open { stmts: self.out.len(), branch_facts: self.branch_facts.len() }
    }

    fn close(&mut self, open: Open, (exit, site): End) -> Block {
        for (var, before) in self.branch_facts.drain(open.branch_facts..).rev() {
            self.facts[var] = before;
        }
        Block::new(self.out.drain(open.stmts..).collect(), exit, site)
    }

    fn site(&mut self, site: SiteId, context: Context) -> SiteId {
        context.caller.map_or(site, |caller| self.tables.inlined(site, caller))
    }

    fn atom(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| *self.values.get(var)?).unwrap_or(atom)
    }

    fn atoms(&self, atoms: &[Atom]) -> Atoms {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    fn define(&mut self, var: Var, value: Atom) {
        let before = self.values.get_or_add(var).replace(value);
        if self.inliner.is_copying() {
            self.overwritten.push(Overwritten::Value(var, before));
        }
    }

    fn define_all(&mut self, vars: &[Var], values: &[Atom]) {
        for (&var, &value) in vars.iter().zip(values) {
            self.define(var, value);
        }
    }

    fn rename(&mut self, var: Var) -> Var {
        let renamed = self.tables.fresh(var);
        self.define(var, Atom::Var(renamed));
        renamed
    }

    fn rename_all(&mut self, vars: &[Var]) -> Vars {
        vars.iter().map(|&var| self.rename(var)).collect()
    }

    fn rename_label(&mut self, label: Label) -> Label {
        let renamed = self.tables.label();
        let before = std::mem::replace(self.labels.get_or_add(label), renamed);
        if self.inliner.is_copying() {
            self.overwritten.push(Overwritten::Label(label, before));
        }
        renamed
    }
}
