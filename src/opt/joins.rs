//! Removes join points, by taking what follows a join to the jumps that reach it.
//!
//! With one jump, the continuation moves there. With several, it is copied if it is tiny; and a test of
//! the join's value is made tiny by giving its branches joins of their own. That turns `a && b` in a
//! condition into plain jumps, and lets `simplify` cancel a match against the constructors that reach it.

use rustc_hash::FxHashMap;

use super::copy::Copier;
use crate::ir::{Atom, Atoms, Block, Census, Exit, Label, Op, Program, Stmt, Tables, Var, Vars};
use crate::syntax::depth::grow;

/// A match with more arms is not copied.
const MAX_ARMS: usize = 4;
/// Nor is anything with more operands.
const MAX_OPERANDS: usize = 10;

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let mut pass = Joins { census, tables: &mut program.tables, plans: FxHashMap::default() };
    pass.block(&mut program.main);
}

/// What replaces a jump: a block with the join's parameters free in it.
enum Plan {
    /// Its statements are in reverse.
    Move(Vars, Block),
    Copy(Vars, Block),
}

/// A new join, for a branch that is too large to copy.
struct Outlined {
    label: Label,
    params: Vars,
    /// What follows it, in reverse.
    rest: Block,
}

struct Joins<'t> {
    census: Census,
    tables: &'t mut Tables,
    plans: FxHashMap<Label, Plan>,
}

impl Joins<'_> {
    fn block(&mut self, block: &mut Block) {
        *block = self.reversed(block.take());
        block.stmts.reverse();
    }

    /// Rewrites a block from its end, so that a join finds its continuation done. The statements come
    /// out in reverse, which makes putting more in front of them cheap.
    fn reversed(&mut self, mut block: Block) -> Block {
        block.exit.each_child_mut(|child| self.block(child));
        let stmts = std::mem::take(&mut block.stmts);
        let mut rest = self.follow_jump(block);
        for mut stmt in stmts.into_iter().rev() {
            if let Stmt::Join { label, params, body } = stmt {
                rest = grow(|| self.join(label, params, *body, rest));
            } else {
                stmt.each_child_mut(|child| self.block(child));
                rest.stmts.push(stmt);
            }
        }
        rest
    }

    /// Replaces a jump to a join that is being removed.
    fn follow_jump(&mut self, block: Block) -> Block {
        let Exit::Jump(label, args) = &block.exit else { return block };
        if let Some(Plan::Copy(params, template)) = self.plans.get(label) {
            return instantiate(template, params, args, self.tables);
        }
        let Some(Plan::Move(params, mut rest)) = self.plans.remove(label) else { return block };
        for (var, &arg) in params.into_iter().zip(args) {
            rest.stmts.push(Stmt::Let {
                var,
                op: Op::Copy,
                args: Atoms::from_slice(&[arg]),
                site: block.site,
            });
        }
        rest
    }

    /// A join and what follows it, both in reverse.
    fn join(&mut self, label: Label, params: Vars, mut body: Block, mut rest: Block) -> Block {
        if self.census.is_jumped_to_once(label) {
            self.plans.insert(label, Plan::Move(params, rest));
            return self.reversed(body);
        }
        let Some(outlined) = self.make_tiny(label, &params, &mut rest) else {
            self.block(&mut body);
            rest.stmts.push(Stmt::Join { label, params, body: Box::new(body) });
            return rest;
        };
        self.plans.insert(label, Plan::Copy(params, rest));
        let mut inner = self.reversed(body);
        for Outlined { label, params, mut rest } in outlined {
            inner.stmts.reverse();
            rest.stmts.push(Stmt::Join { label, params, body: Box::new(inner) });
            inner = rest;
        }
        inner
    }

    /// Reduces `rest` to a test of the join's value whose branches are jumps, if it starts with one worth
    /// copying. Yields the joins that those jumps need.
    fn make_tiny(&mut self, label: Label, params: &[Var], rest: &mut Block) -> Option<Vec<Outlined>> {
        // A copy there would have to close the handlers around the join as well.
        if self.census.is_jumped_to_from_try(label) {
            return None;
        }
        if is_leaf(rest) {
            return Some(Vec::new());
        }
        let &[param] = params else { return None };
        let is_only_use = |atom: Atom, var: Var| atom == Atom::Var(var) && self.census.uses(var) == 1;
        // Copying a match pays only if it can then be cancelled against a constructor.
        let is_matchable = |value: Atom| self.census.receives_constructor(label) && is_only_use(value, param);

        match (&rest.stmts[..], &rest.exit) {
            ([.., Stmt::Unpack { value, fields, .. }], _)
                if is_matchable(*value) && fields.len() <= MAX_OPERANDS =>
            {
                Some(vec![self.outline_after_unpacking(rest)])
            }
            ([], Exit::If { condition, .. }) if is_only_use(*condition, param) => {
                Some(self.outline_branches(rest))
            }
            ([Stmt::Let { var, op: Op::Not, args, .. }], Exit::If { condition, .. })
                if is_only_use(args[0], param) && is_only_use(*condition, *var) =>
            {
                Some(self.outline_branches(rest))
            }
            ([], Exit::Match { value, arms, .. })
                if is_matchable(*value)
                    && arms.len() <= MAX_ARMS
                    && arms.iter().all(|arm| arm.fields.len() <= MAX_OPERANDS) =>
            {
                Some(self.outline_branches(rest))
            }
            _ => None,
        }
    }

    /// Leaves only the unpacking that a reversed block starts with, and a jump to all the rest.
    fn outline_after_unpacking(&mut self, block: &mut Block) -> Outlined {
        let mut rest = block.take();
        let mut unpacking = rest.stmts.pop().expect("it starts with an unpacking");
        let Stmt::Unpack { fields, site, .. } = &mut unpacking else { unreachable!("it is an unpacking") };
        let (jump, outlined) = self.outline(fields, rest);
        block.site = *site;
        block.exit = jump;
        block.stmts.push(unpacking);
        outlined
    }

    /// Replaces each branch of a block's exit with a jump, unless it is as small as one already.
    fn outline_branches(&mut self, block: &mut Block) -> Vec<Outlined> {
        let mut outlined = Vec::new();
        let mut outline = |fields: &mut [Var], branch: &mut Block| {
            if !is_leaf(branch) {
                let mut rest = branch.take();
                rest.stmts.reverse();
                let (jump, join) = self.outline(fields, rest);
                branch.exit = jump;
                outlined.push(join);
            }
        };
        match &mut block.exit {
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
    fn outline(&mut self, fields: &mut [Var], rest: Block) -> (Exit, Outlined) {
        let label = self.tables.label();
        let params = fields.iter_mut().map(|field| self.tables.refresh(field)).collect();
        (Exit::Jump(label, fields.iter().copied().map(Atom::Var).collect()), Outlined { label, params, rest })
    }
}

fn is_leaf(block: &Block) -> bool {
    block.stmts.is_empty()
        && matches!(block.exit, Exit::Jump(..) | Exit::Return(_))
        && block.exit.atoms().len() <= MAX_OPERANDS
}

/// A copy of a tiny block, with `args` for `params` and new names for what it binds.
fn instantiate(template: &Block, params: &[Var], args: &[Atom], tables: &mut Tables) -> Block {
    let mut copier = Copier::new(tables);
    for (&param, &arg) in params.iter().zip(args) {
        copier.substitute(param, arg);
    }
    let mut copy = copier.block(template);
    // Deciding a constant test here keeps a chain of `&&` from copying tests into tests.
    match &mut copy.exit {
        Exit::If { condition: Atom::Bool(truth), yes, no } => if *truth { yes } else { no }.take(),
        _ => copy,
    }
}
