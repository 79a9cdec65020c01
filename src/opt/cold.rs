//! Puts a large program's cold functions aside, so that the passes spend their time on the rest.
//!
//! A top-level function is *hot* if it may run many times: it loops or recurses, makes closures, is used as a
//! value, or is called by a hot one. It is *cold* if neither it nor any function that it names is hot.
//!
//! ```text
//! ; before                            ; while the passes run
//! rate%0 = 2 * 3                      rate%0 = 2 * 3
//! fun tax%1(x%2):                     tax%1 = aside 0(rate%0)
//!   %3 = x%2 * rate%0                 %4 = tax%1(100)
//!   return %3
//! %4 = tax%1(100)
//! ```
//!
//! The operands are what the function reads from outside. The passes keep those alive, and may replace them.

use super::copy::Copier;
use crate::ir::{Atom, Block, Census, Exit, Function, Op, Program, Stmt, Var};
use crate::syntax::Table;

/// Each function, with the variables that its operands stand for.
#[derive(Default)]
pub struct Aside(Vec<(Function, Vec<Var>)>);

impl Aside {
    /// The program's groups must have been split.
    pub fn take_from(program: &mut Program) -> Self {
        let is_hot = hot_functions(program);
        let mut is_top_level = Table::filled(program.tables.vars.len(), false);
        let mut aside = Vec::new();
        for stmt in &mut program.main.stmts {
            if let Stmt::Functions(group) = stmt
                && !is_hot[group[0].var]
            {
                let mut read = Vec::new();
                each_read(&group[0].body, |var| read.extend(is_top_level[var].then_some(var)));
                read.sort_unstable();
                read.dedup();
                if read.iter().all(|&var| !is_hot[var]) {
                    let function = group.remove(0);
                    let (op, args) = (Op::Aside(aside.len() as u32), read.iter().copied().map(Atom::Var));
                    *stmt =
                        Stmt::Let { var: function.var, op, args: args.collect(), site: function.body.site };
                    aside.push((function, read));
                }
            }
            stmt.each_bound(|var| is_top_level[var] = true);
        }
        Self(aside)
    }

    /// It makes copies, since a pass may have copied the statement that stands for a function.
    pub fn put_back(self, Program { main, tables }: &mut Program) {
        if self.0.is_empty() {
            return;
        }
        main.each_local_block_mut(&mut |block| {
            for stmt in &mut block.stmts {
                let Stmt::Let { var, op: Op::Aside(index), args, .. } = stmt else { continue };
                let (function, read) = &self.0[*index as usize];
                let mut copier = Copier::new(tables);
                for (&outer, &value) in read.iter().zip(args.iter()) {
                    copier.substitute(outer, value);
                }
                let mut params = function.params.clone();
                copier.rename(&mut params);
                let body = copier.block(&function.body);
                *stmt = Stmt::Functions(vec![Function { var: *var, params, body, ..*function }]);
            }
        });
    }
}

/// Goes backward, and so meets all of a function's callers before it.
fn hot_functions(program: &Program) -> Table<Var, bool> {
    let census = Census::of(program);
    let mut is_hot = Table::filled(program.tables.vars.len(), false);
    let mut is_read_often = is_hot.clone();
    program.main.exit.each_child(|child| each_read(child, |var| is_read_often[var] = true));
    for stmt in program.main.stmts.iter().rev() {
        let mut runs_often = false;
        stmt.each_child(|child| runs_often |= may_repeat(child, stmt.sole_result()));
        if let Stmt::Functions(group) = stmt {
            runs_often |=
                group.len() > 1 || is_read_often[group[0].var] || !census.is_only_called(group[0].var);
            stmt.each_bound(|var| is_hot[var] = runs_often);
        }
        if runs_often {
            stmt.each_child(|child| each_read(child, |var| is_read_often[var] = true));
        }
    }
    is_hot
}

/// Whether the code has a loop or a closure, or names the function that it is the body of.
fn may_repeat(code: &Block, own: Option<Var>) -> bool {
    let mut repeats = false;
    code.each_block(&mut |block| {
        repeats |= matches!(block.exit, Exit::Loop { .. })
            || block.stmts.iter().any(|stmt| matches!(stmt, Stmt::Functions(_)))
            || block.atoms().filter_map(Atom::var).any(|var| Some(var) == own);
    });
    repeats
}

fn each_read(code: &Block, mut visit: impl FnMut(Var)) {
    code.each_block(&mut |block| block.atoms().filter_map(Atom::var).for_each(&mut visit));
}
