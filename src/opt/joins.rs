//! Removes join points, by taking what follows a join to the jumps that reach it.
//!
//! With one jump, the continuation moves there. With several, it is copied if it is tiny; and a test of
//! the join's value is made tiny by giving its branches joins of their own. That turns `a && b` in a
//! condition into plain jumps, and lets `simplify` cancel a match against the constructors that reach it.

use rustc_hash::FxHashMap;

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

    fn follow_jump(&mut self, block: Block) -> Block {
        let Exit::Jump(label, args) = &block.exit else { return block };
        let (params, mut rest) = match self.plans.get(label) {
            Some(Plan::Copy(params, template)) => return instantiate(template, params, args, self.tables),
            _ => match self.plans.remove(label) {
                Some(Plan::Move(params, rest)) => (params, rest),
                _ => return block,
            },
        };
        let copies = params.into_iter().zip(args).map(|(var, &arg)| Stmt::Let {
            var,
            op: Op::Copy,
            args: Atoms::from_slice(&[arg]),
            site: block.site,
        });
        rest.stmts.extend(copies);
        rest
    }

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
        for (label, params, mut after) in outlined {
            inner.stmts.reverse();
            after.stmts.push(Stmt::Join { label, params, body: Box::new(inner) });
            inner = after;
        }
        inner
    }

    /// Reduces `rest` to a test of the join's value whose branches are jumps, if it starts with one worth
    /// copying. Yields the joins that those jumps need, each with its continuation in reverse.
    fn make_tiny(
        &mut self,
        label: Label,
        params: &[Var],
        rest: &mut Block,
    ) -> Option<Vec<(Label, Vars, Block)>> {
        // A copy there would have to close the handlers around the join as well.
        if self.census.is_jumped_to_from_try(label) {
            return None;
        }
        if is_leaf(rest) {
            return Some(Vec::new());
        }
        let is_only_use = |atom: Atom, var: Var| atom == Atom::Var(var) && self.census.uses(var) == 1;
        let &[param] = params else { return None };
        let is_built = self.census.receives_constructor(label);
        let mut branches: Vec<(&mut Vars, &mut Block)> = Vec::new();
        let [mut none, mut neither] = [Vars::new(), Vars::new()];

        if let Some(Stmt::Unpack { value, fields, .. }) = rest.stmts.last()
            && is_built
            && is_only_use(*value, param)
            && fields.len() <= MAX_OPERANDS
        {
            let mut after = rest.take();
            rest.stmts.extend(after.stmts.pop());
            let [Stmt::Unpack { fields, site, .. }] = &mut rest.stmts[..] else {
                unreachable!("it was just moved there")
            };
            let (jump, joined) = self.outline(fields, after);
            (rest.exit, rest.site) = (jump, *site);
            return Some(vec![joined]);
        }
        let tests_param = match (&rest.stmts[..], &rest.exit) {
            ([], Exit::If { condition, .. }) => is_only_use(*condition, param),
            ([Stmt::Let { var, op: Op::Not, args, .. }], Exit::If { condition, .. }) => {
                is_only_use(args[0], param) && is_only_use(*condition, *var)
            }
            ([], Exit::Match { value, arms, .. }) => {
                let is_small =
                    arms.len() <= MAX_ARMS && arms.iter().all(|arm| arm.fields.len() <= MAX_OPERANDS);
                is_built && is_only_use(*value, param) && is_small
            }
            _ => false,
        };
        match tests_param.then_some(&mut rest.exit)? {
            Exit::If { yes, no, .. } => branches.extend([(&mut none, &mut **yes), (&mut neither, no)]),
            Exit::Match { arms, default, .. } => {
                branches.extend(arms.iter_mut().map(|arm| (&mut arm.fields, &mut arm.body)));
                branches.extend(default.as_deref_mut().map(|block| (&mut none, block)));
            }
            _ => return None,
        }
        let mut outlined = Vec::new();
        for (fields, block) in branches.into_iter().filter(|(_, block)| !is_leaf(block)) {
            let mut after = block.take();
            after.stmts.reverse();
            let joined;
            (block.exit, joined) = self.outline(fields, after);
            outlined.push(joined);
        }
        Some(outlined)
    }

    /// A join for `after`, which takes over `fields` as its parameters, and the jump that passes new ones to it.
    fn outline(&mut self, fields: &mut Vars, after: Block) -> (Exit, (Label, Vars, Block)) {
        let (label, params) = (self.tables.label(), fields.clone());
        fields.iter_mut().for_each(|field| *field = self.tables.namesake(*field));
        (Exit::Jump(label, fields.iter().copied().map(Atom::Var).collect()), (label, params, after))
    }
}

fn is_leaf(block: &Block) -> bool {
    block.stmts.is_empty()
        && matches!(block.exit, Exit::Jump(..) | Exit::Return(_))
        && block.exit.atoms().len() <= MAX_OPERANDS
}

/// A copy of a tiny block, with `args` for `params` and new names for what it binds.
fn instantiate(template: &Block, params: &[Var], args: &[Atom], tables: &mut Tables) -> Block {
    let mut copy = template.clone();
    let mut replacements: FxHashMap<Var, Atom> = params.iter().copied().zip(args.iter().copied()).collect();
    let mut rename = |var: &mut Var| {
        _ = replacements.insert(std::mem::replace(var, tables.namesake(*var)), Atom::Var(*var))
    };
    match copy.stmts.first_mut() {
        Some(Stmt::Let { var, .. }) => rename(var),
        Some(Stmt::Unpack { fields, .. }) => fields.iter_mut().for_each(&mut rename),
        _ => {}
    }
    if let Exit::Match { arms, .. } = &mut copy.exit {
        arms.iter_mut().flat_map(|arm| &mut arm.fields).for_each(rename);
    }
    copy.each_block_mut(&mut |block| {
        block.atoms_mut().for_each(|atom| {
            *atom = atom.var().and_then(|var| replacements.get(&var).copied()).unwrap_or(*atom)
        });
    });
    // Deciding a constant test here keeps a chain of `&&` from copying tests into tests.
    match &mut copy.exit {
        Exit::If { condition: Atom::Bool(truth), yes, no } => if *truth { yes } else { no }.take(),
        _ => copy,
    }
}
