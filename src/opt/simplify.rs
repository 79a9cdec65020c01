//! The simplifier: inlining, copy and constant propagation, and matches on known constructors, all in one
//! walk that writes the program out afresh.
//!
//! ```text
//! ; before: the input                 ; after: the output
//! fun add%0(a%1, b%2):                fun add%10(a%11, b%12):
//!   %3 = a%1 + b%2                      %13 = a%11 + b%12
//!   return %3                           return %13
//! fun f%4(x%5):                       fun f%14(x%15):
//!   two%6 = 2                           %16 = x%15 + 2
//!   %7 = add%0(x%5, two%6)              return %16
//!   return %7
//! ```
//!
//! # Input and output
//!
//! Every variable that the output binds is new. The table `values` says what each variable of the input has
//! become: a new variable (`x%5` is `x%15`) or a constant (`two%6` is `2`). An operand is *translated* through
//! it as soon as it is read. The table `facts` says what is known of each variable of the output.
//!
//! # An inlining, step by step
//!
//! A function is simplified where it is defined, and what gets inlined is that result. So while a function is
//! being copied, a piece of the output is read as input. For `%7 = add%0(x%5, two%6)`:
//!
//! 1. The call translates to `add%10(x%15, 2)`, and `facts` has the code of `add%10`.
//! 2. Its parameters get the arguments as their values: `a%11` is `x%15`, and `b%12` is `2`.
//! 3. Its body is read like any other. `%13 = a%11 + b%12` comes out as `%16 = x%15 + 2`. A free variable
//!    would have no value and stay itself, which is right: it is in scope wherever the function is.
//! 4. `return %13` becomes a jump to a new join around the copy. Here the copy runs straight to that jump, so
//!    the join is left out, and `%7` is `%16`.
//! 5. The values of `a%11`, `b%12` and `%13` are undone. This copy might have been made in the middle of
//!    another copy of the same function, which would need its own back.
//!
//! Both tables are [`Scoped`]. A value is undone when the copy that set it ends, and a fact when its block does.

mod inline;
mod pairs;

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use super::fold::fold;
use super::scoped::{Mark, Scoped};
use crate::ir::{
    Arm, Atom, Atoms, Block, Census, Exit, Function, Label, Op, Program, Runs, Stmt, Tables, Var, Vars,
};
use crate::model::{SiteId, VariantId};
use crate::syntax::Table;
use crate::syntax::depth::grow;
pub use inline::HIGHER_ORDER_SIZE;
use inline::{Candidate, Inliner};
use pairs::{BodyId, KnownPair, Stores};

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
        values: Scoped::default(),
        labels: Scoped::default(),
        facts: Scoped::default(),
        jumps: Table::default(),
        out: Vec::new(),
        tables: &mut program.tables,
    };
    let context = simplifier.new_body(Runs::Once);
    program.main = simplifier.nested(&program.main, context);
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
    runs: Runs,
    /// The function of the output that it becomes part of.
    body: BodyId,
}

/// How a block of the output ends.
type End = (Exit, SiteId);

struct Simplifier<'t> {
    tables: &'t mut Tables,
    /// The counts of the input.
    census: Census,
    recursion: Recursion,
    inliner: Inliner,
    /// What each variable that has been read became. One without a value stays itself.
    values: Scoped<Var, Option<Atom>>,
    /// What each label that has been read became.
    labels: Scoped<Label, Label>,
    facts: Scoped<Var, Fact>,
    stores: Stores,
    /// How many jumps each label of the output has.
    jumps: Table<Label, u32>,
    /// The statements of all open blocks of the output, the innermost last.
    out: Vec<Stmt>,
}

/// The start of an open block.
#[derive(Clone, Copy)]
struct Open {
    stmts: usize,
    facts: Mark,
}

impl Simplifier<'_> {
    /// The context at the start of a function, or of the program.
    fn new_body(&mut self, runs: Runs) -> Context {
        Context { returns_to: None, caller: None, runs, body: self.stores.new_body() }
    }

    /// Simplifies a block into a block of its own.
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
                self.facts.set(var, Fact::Function(None));
                let function = self.function(function, var);
                self.out.push(Stmt::Functions(vec![function]));
                return self.exit(&block.exit, block.site, context);
            }
            for stmt in &block.stmts {
                if let Break(end) = self.stmt(stmt, context) {
                    return end;
                }
            }
            self.exit(&block.exit, block.site, context)
        })
    }

    /// Adds a statement to the open block. Breaks with the block's exit if nothing after the statement can run.
    fn stmt(&mut self, stmt: &Stmt, context: Context) -> ControlFlow<End> {
        match stmt {
            Stmt::Let { var, op, args, site } => {
                let args = self.atoms(args);
                let known =
                    fold(*op, &args, self.tables).or_else(|| self.known_of_pair(*op, &args, context.body));
                let value = match known {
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
                let open = self.open();
                let label = self.rename_label(*label);
                let end = self.block(body, context);
                let values = self.close_join(open, label, params, end)?;
                self.define_all(params, &values);
            }
        }
        Continue(())
    }

    /// Emits an operation on translated operands, for a result that was called `var`.
    fn operation(
        &mut self,
        var: Var,
        op: Op,
        args: Atoms,
        site: SiteId,
        context: Context,
    ) -> ControlFlow<End, Atom> {
        if matches!(op, Op::Call | Op::Partial)
            && let Some(callee) = self.worth_inlining(&args, site, context)
        {
            let open = self.open();
            let label = self.tables.label();
            let end = self.inline(
                &callee,
                &args[1..],
                Context { returns_to: Some(label), caller: Some(site), ..context },
            );
            return Continue(self.close_join(open, label, &[var], end)?[0]);
        }
        let var = self.tables.fresh(var);
        if let Op::Make(variant) = op {
            self.facts.set(var, Fact::Variant(Rc::new(KnownVariant { variant, fields: args.clone() })));
        }
        self.learn_of_pairs(var, op, &args, context.body);
        self.out.push(Stmt::Let { var, op, args, site });
        Continue(Atom::Var(var))
    }

    /// Ends the body of a join, and yields the values of its parameters. A body that runs straight to
    /// its only jump needs no join, and what is known of the values stays known. A body with no jump
    /// to the join ends the enclosing block.
    fn close_join(&mut self, open: Open, label: Label, params: &[Var], end: End) -> ControlFlow<End, Atoms> {
        match (*self.jumps.get_or_add(label), end) {
            (0, end) => Break(end),
            (1, (Exit::Jump(target, values), _)) if target == label => Continue(values),
            (_, end) => {
                let body = Box::new(self.close(open, end));
                let params: Vars = params.iter().map(|&param| self.tables.fresh(param)).collect();
                let values = params.iter().copied().map(Atom::Var).collect();
                self.out.push(Stmt::Join { label, params, body });
                Continue(values)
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
                let label = self.rename_label(*label);
                let params = self.rename_all(params);
                // What is known of pairs is forgotten, since a later turn comes after whatever the body stores.
                self.stores.note_store(context.body);
                let body = Box::new(self.nested(body, Context { runs: Runs::Repeatedly, ..context }));
                Exit::Loop { label, params, start, body }
            }
            Exit::Try { body, caught, handler } => {
                let body = Box::new(self.nested(body, context));
                let caught = self.rename(*caught);
                Exit::Try { body, caught, handler: Box::new(self.nested(handler, context)) }
            }
            Exit::Throw(value) => Exit::Throw(self.atom(*value)),
            Exit::Unbound(name) => Exit::Unbound(*name),
        };
        (exit, site)
    }

    /// Ends a block with a translated call. In a copy that returns to a join, it is a tail call no longer.
    fn tail_call(&mut self, call: Atoms, site: SiteId, context: Context) -> End {
        if let Some(callee) = self.worth_inlining(&call, site, context) {
            return self.inline(&callee, &call[1..], Context { caller: Some(site), ..context });
        }
        if context.returns_to.is_none() {
            return (Exit::TailCall(call), site);
        }
        let var = self.tables.temporary();
        self.learn_of_pairs(var, Op::Call, &call, context.body);
        self.out.push(Stmt::Let { var, op: Op::Call, args: call, site });
        (self.leave(Atom::Var(var), context), site)
    }

    /// Ends a block with a match, or with just one of its arms if the variant is known.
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
            self.facts.set(var, Fact::Function(None));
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
        let context = self.new_body(Runs::Repeatedly);
        let body = self.nested(&function.body, context);
        let is_inlined = function.is_inlined || self.inliner.is_copying();
        Function { var, params, body, is_inlined, ..*function }
    }

    /// The exit that returns a value: from the function, or from the copy of one.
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
            self.facts.set(var, Fact::Variant(Rc::new(known)));
        }
        fields
    }

    fn open(&self) -> Open {
        Open { stmts: self.out.len(), facts: self.facts.mark() }
    }

    fn close(&mut self, open: Open, (exit, site): End) -> Block {
        self.facts.undo_to(open.facts);
        Block::new(self.out.drain(open.stmts..).collect(), exit, site)
    }

    /// Translates a site: in a copy, it gains the call that was inlined.
    fn site(&mut self, site: SiteId, context: Context) -> SiteId {
        context.caller.map_or(site, |caller| self.tables.inlined(site, caller))
    }

    /// Translates an operand of the input.
    fn atom(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| *self.values.get(var)?).unwrap_or(atom)
    }

    fn atoms(&self, atoms: &[Atom]) -> Atoms {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    /// Has `value`, of the output, stand for a variable of the input.
    fn define(&mut self, var: Var, value: Atom) {
        self.tables.pass_name(var, value);
        self.values.set(var, Some(value));
    }

    fn define_all(&mut self, vars: &[Var], values: &[Atom]) {
        for (&var, &value) in vars.iter().zip(values) {
            self.define(var, value);
        }
    }

    /// Makes the variable of the output that stands for one of the input.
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
        self.labels.set(label, renamed);
        renamed
    }
}
