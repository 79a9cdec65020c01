//! Removes join points, by taking what follows a join, its *continuation*, to the jumps that reach it.
//!
//! With one jump, the continuation moves there. With several, it is copied if it is tiny; and a test of
//! the join's value is made tiny by giving its branches joins of their own. That turns `a && b` in a
//! condition into plain jumps:
//!
//! ```text
//! ; before                            ; after
//! join L0(%2):                        join L2():
//!   if a%0:                             join L1():
//!     jump L0(b%1)                        if a%0:
//!   else:                                   if b%1:
//!     jump L0(false)                          jump L1()
//! if %2:                                    else:
//!   tail yes%3()                              jump L2()
//! else:                                   else:
//!   tail no%4()                             jump L2()
//!                                       tail yes%3()
//!                                     tail no%4()
//! ```
//!
//! A match is copied in the same way, which lets `simplify` cancel it against the constructors that reach it.

mod reversed;

use rustc_hash::FxHashMap;

use super::copy::Copier;
use crate::ir::{Atom, Atoms, Block, Census, Exit, Label, Op, Program, Stmt, Tables, Var, Vars};
use crate::syntax::depth::grow;
use reversed::Reversed;

/// The most arms of a match that is copied.
const MAX_ARMS: usize = 4;
/// The most operands or fields of anything that is copied.
const MAX_OPERANDS: usize = 10;

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let mut pass = Joins { census, tables: &mut program.tables, plans: FxHashMap::default() };
    pass.block(&mut program.main);
}

/// What replaces a jump: a block with the join's parameters free in it.
enum Plan {
    Move(Vars, Reversed),
    Copy(Vars, Block),
}

/// A new join, for a branch that is too large to copy.
struct Outlined {
    label: Label,
    params: Vars,
    /// What follows it.
    rest: Reversed,
}

struct Joins<'t> {
    census: Census,
    tables: &'t mut Tables,
    plans: FxHashMap<Label, Plan>,
}

impl Joins<'_> {
    fn block(&mut self, block: &mut Block) {
        *block = self.rewrite(block.take()).into_block();
    }

    /// Rewrites a block from its end, so that a join finds its continuation done.
    fn rewrite(&mut self, mut block: Block) -> Reversed {
        block.exit.each_child_mut(|child| self.block(child));
        let stmts = std::mem::take(&mut block.stmts);
        let mut rest = self.follow_jump(block);
        for mut stmt in stmts.into_iter().rev() {
            if let Stmt::Join { label, params, body } = stmt {
                rest = grow(|| self.join(label, params, *body, rest));
            } else {
                stmt.each_child_mut(|child| self.block(child));
                rest.push_front(stmt);
            }
        }
        rest
    }

    /// Replaces a block that is only an exit, if that is a jump to a join that is being removed.
    fn follow_jump(&mut self, block: Block) -> Reversed {
        let Exit::Jump(label, args) = &block.exit else { return Reversed::of(block) };
        if let Some(Plan::Copy(params, template)) = self.plans.get(label) {
            return Reversed::of(instantiate(template, params, args, self.tables));
        }
        let Some(Plan::Move(params, mut rest)) = self.plans.remove(label) else { return Reversed::of(block) };
        for (var, &arg) in params.into_iter().zip(args) {
            rest.push_front(Stmt::Let {
                var,
                op: Op::Copy,
                args: Atoms::from_slice(&[arg]),
                site: block.site,
            });
        }
        rest
    }

    /// Rewrites a join, and puts it in front of `rest`, its continuation.
    fn join(&mut self, label: Label, params: Vars, mut body: Block, mut rest: Reversed) -> Reversed {
        if self.census.is_jumped_to_once(label) {
            self.plans.insert(label, Plan::Move(params, rest));
            return self.rewrite(body);
        }
        let Some(outlined) = self.make_tiny(label, &params, &mut rest) else {
            self.block(&mut body);
            rest.push_front(Stmt::Join { label, params, body: Box::new(body) });
            return rest;
        };
        self.plans.insert(label, Plan::Copy(params, rest.into_block()));
        let mut inner = self.rewrite(body);
        for Outlined { label, params, mut rest } in outlined {
            rest.push_front(Stmt::Join { label, params, body: Box::new(inner.into_block()) });
            inner = rest;
        }
        inner
    }

    /// Reduces `rest` to a test of the join's value whose branches are jumps, if it starts with one worth
    /// copying. Yields the joins that those jumps need.
    fn make_tiny(&mut self, label: Label, params: &[Var], rest: &mut Reversed) -> Option<Vec<Outlined>> {
        // Nothing is copied into a `try`, whose handler would then guard the copy too.
        if self.census.is_jumped_to_from_try(label) {
            return None;
        }
        if rest.stmt_count() == 0 && is_tiny(rest.exit()) {
            return Some(Vec::new());
        }
        let &[param] = params else { return None };
        let is_only_use = |atom: Atom, var: Var| atom == Atom::Var(var) && self.census.uses(var) == 1;
        // Copying a match pays only if it can then be cancelled against a constructor.
        let is_matchable = |value: Atom| self.census.receives_constructor(label) && is_only_use(value, param);

        match (rest.first(), rest.exit()) {
            (Some(Stmt::Unpack { value, fields, .. }), _)
                if is_matchable(*value) && fields.len() <= MAX_OPERANDS =>
            {
                Some(vec![self.outline_after_unpacking(rest)])
            }
            (None, Exit::If { condition, .. }) if is_only_use(*condition, param) => {
                Some(self.outline_branches(rest.exit_mut()))
            }
            (Some(Stmt::Let { var, op: Op::Not, args, .. }), Exit::If { condition, .. })
                if rest.stmt_count() == 1 && is_only_use(args[0], param) && is_only_use(*condition, *var) =>
            {
                Some(self.outline_branches(rest.exit_mut()))
            }
            (None, Exit::Match { value, arms, .. })
                if is_matchable(*value)
                    && arms.len() <= MAX_ARMS
                    && arms.iter().all(|arm| arm.fields.len() <= MAX_OPERANDS) =>
            {
                Some(self.outline_branches(rest.exit_mut()))
            }
            _ => None,
        }
    }

    /// Leaves only the unpacking that a block starts with, and a jump to all the rest.
    fn outline_after_unpacking(&mut self, block: &mut Reversed) -> Outlined {
        let mut rest = block.take();
        let mut unpacking = rest.pop_front().expect("it starts with an unpacking");
        let Stmt::Unpack { fields, site, .. } = &mut unpacking else { unreachable!("it is an unpacking") };
        let (jump, outlined) = self.outline(fields, rest);
        *block = Reversed::of(Block::of(jump, *site));
        block.push_front(unpacking);
        outlined
    }

    /// Replaces each branch of an exit with a jump, unless it is as small as one already.
    fn outline_branches(&mut self, exit: &mut Exit) -> Vec<Outlined> {
        let mut outlined = Vec::new();
        let mut outline = |fields: &mut [Var], branch: &mut Block| {
            if !(branch.stmts.is_empty() && is_tiny(&branch.exit)) {
                let (jump, join) = self.outline(fields, Reversed::of(branch.take()));
                branch.exit = jump;
                outlined.push(join);
            }
        };
        match exit {
            Exit::Match { arms, default, .. } => {
                for arm in arms {
                    outline(&mut arm.fields, &mut arm.body);
                }
                if let Some(default) = default {
                    outline(&mut [], default);
                }
            }
            exit => exit.each_child_mut(|branch| outline(&mut [], branch)),
        }
        outlined
    }

    /// A join for `rest`, which takes over `fields` as its parameters, and the jump that passes new ones to it.
    fn outline(&mut self, fields: &mut [Var], rest: Reversed) -> (Exit, Outlined) {
        let label = self.tables.label();
        let params = fields.iter_mut().map(|field| self.tables.refresh(field)).collect();
        (Exit::Jump(label, fields.iter().copied().map(Atom::Var).collect()), Outlined { label, params, rest })
    }
}

/// Whether an exit is no more code than a jump.
fn is_tiny(exit: &Exit) -> bool {
    matches!(exit, Exit::Jump(..) | Exit::Return(_)) && exit.atoms().len() <= MAX_OPERANDS
}

/// A copy of a tiny block, with `args` for `params` and new names for what it binds.
fn instantiate(template: &Block, params: &[Var], args: &[Atom], tables: &mut Tables) -> Block {
    let mut copier = Copier::new(tables);
    for (&param, &arg) in params.iter().zip(args) {
        copier.substitute(param, arg);
    }
    let mut copy = copier.block(template);
    // A test of a constant is decided at once, or a chain of `&&` would copy tests into tests.
    match &mut copy.exit {
        Exit::If { condition: Atom::Bool(truth), yes, no } => if *truth { yes } else { no }.take(),
        _ => copy,
    }
}
