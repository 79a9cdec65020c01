//! Chooses the top-level variables that functions reach directly, without capturing them.
//!
//! A variable that the top level binds outside any loop is bound at most once, so one place can hold it for
//! the whole run. But that place is never freed, so it is given only to what a *lasting* function reads. A
//! function lasts if it was written at the top level, or if a lasting function reads it. A closure that
//! inlining has merely brought to the top level still captures, and what it holds is freed with it.
//!
//! ```text
//! limit%0 = 2 * 50         ; a global, since `is_small` reads it
//! start%1 = 2 * 3          ; stays in the top level's frame, since no function reads it
//! fun is_small%2(n%3):     ; a constant, since it has nothing left to capture
//!   %4 = n%3 < limit%0
//!   return %4
//! ```

use super::{Atom, Block, Exit, Function, Program, Runs, Stmt, Var};
use crate::syntax::Table;

#[derive(Default)]
pub struct Globals {
    pub values: Vec<Var>,
    /// The lasting functions that are defined once. All that they read from outside is in these two lists.
    pub functions: Vec<Var>,
}

impl Globals {
    pub fn of(program: &Program) -> Self {
        let is_read = Table::filled(program.tables.vars.len(), false);
        let mut search = Search { is_read, globals: Self::default() };
        search.block(&program.main, Runs::Once);
        search.globals
    }
}

struct Search {
    /// Whether some lasting function reads the variable.
    is_read: Table<Var, bool>,
    globals: Globals,
}

impl Search {
    /// Goes through a block of the top level backward, and so meets all of a variable's readers before
    /// its binding.
    fn block(&mut self, block: &Block, runs: Runs) {
        let inner = if matches!(block.exit, Exit::Loop { .. }) { Runs::Repeatedly } else { runs };
        block.exit.each_child(|child| self.block(child, inner));
        block.exit.each_bound(|var| self.bind(var, inner));
        for stmt in block.stmts.iter().rev() {
            if let Stmt::Functions(group) = stmt {
                self.group(group, runs);
            } else {
                stmt.each_bound(|var| self.bind(var, runs));
                stmt.each_child(|body| self.block(body, runs));
            }
        }
    }

    fn bind(&mut self, var: Var, runs: Runs) {
        if runs == Runs::Once && self.is_read[var] {
            self.globals.values.push(var);
        }
    }

    fn group(&mut self, group: &[Function], runs: Runs) {
        let lasts = group.iter().any(|function| !function.is_inlined || self.is_read[function.var]);
        if !lasts {
            return;
        }
        for function in group {
            if runs == Runs::Once {
                self.globals.functions.push(function.var);
            }
            function.body.each_block(&mut |block| {
                for var in block.atoms().filter_map(Atom::var) {
                    self.is_read[var] = true;
                }
            });
        }
    }
}
