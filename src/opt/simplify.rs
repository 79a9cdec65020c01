//! The simplifier: inlining, copy and constant propagation, and matches on known constructors, all in one
//! walk that writes the program out afresh under new names.
//!
//! A function is simplified where it is defined, and what gets inlined is a copy of that result. Its free
//! variables are then names of the output, which are in scope wherever the function is.

mod inline;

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
    Made(Rc<(VariantId, Atoms)>),
    /// With its code, if that may be inlined.
    Function(Option<Rc<Candidate>>),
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
    /// The variables whose facts hold only until the open block ends.
    branch_facts: Vec<Var>,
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
            block
                .stmts
                .iter()
                .find_map(|stmt| self.stmt(stmt, context).err())
                .unwrap_or_else(|| self.exit(&block.exit, block.site, context))
        })
    }

    /// Fails with the block's exit if nothing after the statement can run.
    fn stmt(&mut self, stmt: &Stmt, context: Context) -> Result<(), End> {
        match stmt {
            Stmt::Let { var, op, args, site } => {
                let args = self.atoms(args);
                let value = match fold(*op, &args, self.tables) {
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
                match self.made(value).filter(|made| made.0 == *variant) {
                    Some(made) => self.define_all(fields, &made.1),
                    None => {
                        let (fields, site) =
                            (self.learn_fields(value, *variant, fields), self.site(*site, context));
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
        let var = self.tables.namesake(var);
        if let Op::Make(variant) = op {
            *self.facts.reach(var) = Fact::Made(Rc::new((variant, args.clone())));
        }
        self.out.push(Stmt::Let { var, op, args, site });
        Ok(Atom::Var(var))
    }

    /// Ends the body of a join, and yields the values of its parameters. A body that runs straight to
    /// its only jump needs no join, and what is known of the values stays known.
    fn close_join(&mut self, open: Open, label: Label, params: &[Var], end: End) -> Result<Atoms, End> {
        match (*self.jumps.reach(label), end) {
            (0, end) => Err(end),
            (1, (Exit::Jump(target, values), _)) if target == label => Ok(values),
            (_, end) => {
                let body = Box::new(self.close(open, end));
                let params: Vars = params.iter().map(|&param| self.tables.namesake(param)).collect();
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
                let (start, label, params) =
                    (self.atoms(start), self.rename_label(*label), self.rename_all(params));
                Exit::Loop {
                    label,
                    params,
                    start,
                    body: Box::new(self.nested(body, Context { runs_once: false, ..context })),
                }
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
        if let Some(made) = self.made(value) {
            let arm = arms
                .iter()
                .find(|arm| arm.variant == made.0)
                .inspect(|arm| self.define_all(&arm.fields, &made.1));
            return match arm.map(|arm| &arm.body).or(default) {
                Some(taken) => self.block(taken, context),
                None => (Exit::Match { value, arms: Vec::new(), default: None }, site),
            };
        }
        let arm = |arm: &Arm| {
            let open = self.open();
            let fields = self.learn_fields(value, arm.variant, &arm.fields);
            let end = self.block(&arm.body, context);
            Arm { variant: arm.variant, fields, body: self.close(open, end) }
        };
        let arms = arms.iter().map(arm).collect();
        (
            Exit::Match { value, arms, default: default.map(|block| Box::new(self.nested(block, context))) },
            site,
        )
    }

    fn functions(&mut self, group: &[Function]) {
        let vars = self.rename_all(&group.iter().map(|function| function.var).collect::<Vars>());
        vars.iter().for_each(|&var| *self.facts.reach(var) = Fact::Function(None));
        let simplified = group.iter().zip(vars).map(|(function, var)| {
            let simplified = self.function(function, var);
            self.offer(simplified, function.var, group.len())
        });
        let simplified = simplified.collect();
        self.out.push(Stmt::Functions(simplified));
    }

    fn function(&mut self, function: &Function, var: Var) -> Function {
        let params = self.rename_all(&function.params);
        let body = self.nested(&function.body, Context { returns_to: None, caller: None, runs_once: false });
        Function { var, name: function.name, params, body, text: function.text }
    }

    fn leave(&mut self, value: Atom, context: Context) -> Exit {
        match context.returns_to {
            Some(label) => self.jump(label, Atoms::from_slice(&[value])),
            None => Exit::Return(value),
        }
    }

    fn jump(&mut self, label: Label, args: Atoms) -> Exit {
        *self.jumps.reach(label) += 1;
        Exit::Jump(label, args)
    }

    fn fact(&self, atom: Atom) -> &Fact {
        atom.var().and_then(|var| self.facts.get(var)).unwrap_or(&Fact::Nothing)
    }

    /// The variant and fields of a value, if they are known.
    fn made(&self, value: Atom) -> Option<Rc<(VariantId, Atoms)>> {
        match (value, self.fact(value)) {
            (Atom::Variant(variant), _) => Some(Rc::new((variant, Atoms::new()))),
            (_, Fact::Made(made)) => Some(made.clone()),
            _ => None,
        }
    }

    /// Renames the fields of a value, which is known to be this variant for the rest of the open block.
    fn learn_fields(&mut self, value: Atom, variant: VariantId, fields: &[Var]) -> Vars {
        let fields = self.rename_all(fields);
        if let (Atom::Var(var), Fact::Nothing) = (value, self.fact(value)) {
            *self.facts.reach(var) =
                Fact::Made(Rc::new((variant, fields.iter().copied().map(Atom::Var).collect())));
            self.branch_facts.push(var);
        }
        fields
    }

    fn open(&self) -> Open {
        Open { stmts: self.out.len(), branch_facts: self.branch_facts.len() }
    }

    fn close(&mut self, open: Open, (exit, site): End) -> Block {
        self.branch_facts.drain(open.branch_facts..).for_each(|var| self.facts[var] = Fact::Nothing);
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
        let before = self.values.reach(var).replace(value);
        self.overwritten.extend(self.inliner.is_copying().then_some(Overwritten::Value(var, before)));
    }

    fn define_all(&mut self, vars: &[Var], values: &[Atom]) {
        vars.iter().zip(values).for_each(|(&var, &value)| self.define(var, value));
    }

    fn rename(&mut self, var: Var) -> Var {
        let renamed = self.tables.namesake(var);
        self.define(var, Atom::Var(renamed));
        renamed
    }

    fn rename_all(&mut self, vars: &[Var]) -> Vars {
        vars.iter().map(|&var| self.rename(var)).collect()
    }

    fn rename_label(&mut self, label: Label) -> Label {
        let renamed = self.tables.label();
        let before = std::mem::replace(self.labels.reach(label), renamed);
        self.overwritten.extend(self.inliner.is_copying().then_some(Overwritten::Label(label, before)));
        renamed
    }
}
