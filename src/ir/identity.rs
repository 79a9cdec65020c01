//! Gives functions an identity, in a program that can compare them. It runs just before code is generated, with
//! `-O0` too.
//!
//! The code generator takes two liberties with closures, and both would show under `===`. So they are ruled
//! out for the functions that are used as values. Those that are only called pay nothing.
//!
//! - A function that captures nothing is one constant. Setting [`Function::has_identity`] forbids that.
//! - A member of a group builds another's closure afresh at each mention. So a member that its group mentions
//!   as a value gets a cell, which holds its one closure, and those mentions read the cell.
//!
//! ```text
//! ; before                            ; after
//! fun make%0():                       fun make%0():
//!   fun ping%1():                       ping%5 = new_cell()
//!     return pong%2                     pong%3 = new_cell()
//!   and pong%2():                       fun ping%1():
//!     return ping%1                       %4 = cell_get(pong%3)
//!   return ping%1                         return %4
//!                                       and pong%2():
//!                                         %6 = cell_get(ping%5)
//!                                         return %6
//!                                       %7 = cell_set(ping%5, ping%1)
//!                                       %8 = cell_set(pong%3, pong%2)
//!                                       return ping%1
//! ```

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::{Atom, Block, Census, Exit, Function, Op, Program, Runs, Stmt, Tables, Var};
use crate::model::{Numbers, SiteId};
use crate::syntax::depth::grow;

pub fn preserve_identity(program: &mut Program) {
    if program.tables.dialect.numbers != Numbers::Float || !may_compare_functions(&program.main) {
        return;
    }
    let census = Census::of(program);
    let mut pass = Pass {
        census,
        tables: &mut program.tables,
        unique: FxHashSet::default(),
        cells: FxHashMap::default(),
    };
    pass.block(&mut program.main, Runs::Once);
}

/// Whether the program compares two variables with `===`, or shares globals with the other inputs of a session,
/// which may do so.
fn may_compare_functions(main: &Block) -> bool {
    let mut found = false;
    main.each_block(&mut |block| {
        found |= block.stmts.iter().any(|stmt| match stmt {
            Stmt::Let { op: Op::Identical, args, .. } => matches!(args[..], [Atom::Var(_), Atom::Var(_)]),
            Stmt::Let { op: Op::Global(_) | Op::SetGlobal(_), .. } => true,
            _ => false,
        });
    });
    found
}

struct Pass<'t> {
    census: Census,
    tables: &'t mut Tables,
    /// The members of the open groups that their group must not build afresh.
    unique: FxHashSet<Var>,
    /// The cell of each of those that has been mentioned so far.
    cells: FxHashMap<Var, Var>,
}

impl Pass<'_> {
    fn block(&mut self, block: &mut Block, runs: Runs) {
        let site = block.site;
        for mut stmt in std::mem::take(&mut block.stmts) {
            if let Stmt::Functions(group) = stmt {
                grow(|| self.group(group, runs, site, &mut block.stmts));
                continue;
            }
            let is_call = stmt.call().is_some();
            self.read_cells(&mut stmt.atoms_mut()[usize::from(is_call)..], site, &mut block.stmts);
            stmt.each_child_mut(|child| self.block(child, runs));
            block.stmts.push(stmt);
        }
        let is_call = block.exit.call().is_some();
        self.read_cells(&mut block.exit.atoms_mut()[usize::from(is_call)..], site, &mut block.stmts);
        let runs = if matches!(block.exit, Exit::Loop { .. }) { Runs::Repeatedly } else { runs };
        block.exit.each_child_mut(|child| self.block(child, runs));
    }

    /// Adds a group to `out`, with the cells that it needs.
    fn group(&mut self, mut group: Vec<Function>, runs: Runs, site: SiteId, out: &mut Vec<Stmt>) {
        let values: Vec<Var> = group
            .iter()
            .map(|function| function.var)
            .filter(|&var| !self.census.is_only_called(var))
            .collect();
        // What the top level defines itself, once, captures nothing and so is never built again.
        let is_constant = runs == Runs::Once && !group[0].is_inlined;
        let closures = group.iter().filter(|function| function.entry_of.is_none()).count();
        if closures > 1 && !is_constant {
            self.unique.extend(&values);
        }
        for function in &mut group {
            function.has_identity = runs == Runs::Repeatedly && !values.is_empty();
            self.block(&mut function.body, Runs::Repeatedly);
        }

        // The code after the group has the closures themselves, and reads no cell.
        let mut cells = Vec::new();
        for function in values {
            self.unique.remove(&function);
            if let Some(cell) = self.cells.remove(&function) {
                cells.push((function, cell));
            }
        }
        for &(_, cell) in &cells {
            out.push(Stmt::Let { var: cell, op: Op::NewCell, args: smallvec![], site });
        }
        out.push(Stmt::Functions(group));
        for (function, cell) in cells {
            let args = smallvec![Atom::Var(cell), Atom::Var(function)];
            out.push(Stmt::Let { var: self.tables.temporary(), op: Op::CellSet, args, site });
        }
    }

    /// Replaces each operand that is a unique function with the content of its cell.
    fn read_cells(&mut self, atoms: &mut [Atom], site: SiteId, out: &mut Vec<Stmt>) {
        for atom in atoms {
            let Atom::Var(function) = *atom else { continue };
            if !self.unique.contains(&function) {
                continue;
            }
            let cell = *self.cells.entry(function).or_insert_with(|| self.tables.fresh(function));
            let var = self.tables.temporary();
            let name = self.tables.sites[site].function;
            out.push(Stmt::Let { var, op: Op::CellGet(name), args: smallvec![Atom::Var(cell)], site });
            *atom = Atom::Var(var);
        }
    }
}
