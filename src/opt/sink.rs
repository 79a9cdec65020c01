//! Moves the building of a variant or closure into the one branch that uses it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Atom, Block, Census, Op, Program, Stmt, Var};
use crate::syntax::depth::grow;

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let mut sinking: FxHashMap<Var, Stmt> = FxHashMap::default();
    program.main.each_block_mut(&mut |block| {
        let mut arrived = Vec::new();
        block.atoms().for_each(|atom| take(atom, &mut sinking, &mut arrived));
        block.stmts.splice(..0, arrived);
        let_sink(block, &census, &mut sinking);
    });
}

/// Takes the statement that defines `atom` if it is sinking, after those that it needs.
fn take(atom: Atom, sinking: &mut FxHashMap<Var, Stmt>, out: &mut Vec<Stmt>) {
    if let Some(stmt) = atom.var().and_then(|var| sinking.remove(&var)) {
        stmt.atoms().iter().for_each(|&atom| grow(|| take(atom, sinking, out)));
        out.push(stmt);
    }
}

/// Removes the allocations whose one use is in a block inside this one.
fn let_sink(block: &mut Block, census: &Census, sinking: &mut FxHashMap<Var, Stmt>) {
    let mut used_here: FxHashSet<Var> = block.exit.atoms().iter().filter_map(|atom| atom.var()).collect();
    for stmt in std::mem::take(&mut block.stmts).into_iter().rev() {
        let allocated = matches!(stmt, Stmt::Let { op: Op::Make(_), .. } | Stmt::Functions(_))
            .then(|| stmt.sole_result())
            .flatten();
        match allocated.filter(|var| census.is_used_once(*var) && !used_here.contains(var)) {
            Some(var) => _ = sinking.insert(var, stmt),
            None => {
                used_here.extend(stmt.atoms().iter().filter_map(|atom| atom.var()));
                block.stmts.push(stmt);
            }
        }
    }
    block.stmts.reverse();
}
