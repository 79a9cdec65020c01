//! Gives functions an identity, in a program that can compare them.
//!
//! The code generator takes two liberties with closures: a function that captures nothing is one constant,
//! and a member of a group builds another's closure afresh at each mention. Both would show under `===`,
//! so they are ruled out for the functions that are used as values. Those that are only called pay nothing.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::{Atom, Block, Census, Exit, Function, Op, Program, Stmt, Tables, Var};
use crate::model::{Numbers, SiteId};
use crate::syntax::depth::grow;

pub fn preserve_identity(program: &mut Program) {
    if program.tables.dialect.numbers != Numbers::Float || !may_compare_functions(&program.main) {
        return;
    }
    let census = Census::of(program);
    let mut pass = Pass { census, tables: &mut program.tables, cells: FxHashMap::default() };
    pass.block(&mut program.main, Runs::Once);
}

/// Through a global, another entry of a session may do the comparing.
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

#[derive(Clone, Copy, PartialEq)]
enum Runs {
    Once,
    Repeatedly,
}

struct Pass<'t> {
    census: Census,
    tables: &'t mut Tables,
    /// For each member of an open group that its group must not build afresh: a cell that holds its one
    /// closure, once some mention needs it.
    cells: FxHashMap<Var, Option<Var>>,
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

    fn group(&mut self, mut group: Vec<Function>, runs: Runs, site: SiteId, out: &mut Vec<Stmt>) {
        let values: Vec<Var> = group
            .iter()
            .map(|function| function.var)
            .filter(|&var| !self.census.is_only_called(var))
            .collect();
        // What the top level defines itself, once, captures nothing and so is never built again.
        let is_constant = runs == Runs::Once && !group[0].is_inlined;
        if group.iter().filter(|function| function.entry_of.is_none()).count() > 1 && !is_constant {
            self.cells.extend(values.iter().map(|&var| (var, None)));
        }
        for function in &mut group {
            function.has_identity = runs == Runs::Repeatedly && !values.is_empty();
            self.block(&mut function.body, Runs::Repeatedly);
        }

        let cells: Vec<(Var, Var)> =
            values.iter().filter_map(|&var| Some((var, self.cells.remove(&var)??))).collect();
        for &(_, cell) in &cells {
            out.push(Stmt::Let { var: cell, op: Op::NewCell, args: smallvec![], site });
        }
        out.push(Stmt::Functions(group));
        for (function, cell) in cells {
            let args = smallvec![Atom::Var(cell), Atom::Var(function)];
            out.push(Stmt::Let { var: self.tables.temporary(), op: Op::CellSet, args, site });
        }
    }

    /// Replaces each of these operands that has a cell with that cell's content.
    fn read_cells(&mut self, atoms: &mut [Atom], site: SiteId, out: &mut Vec<Stmt>) {
        for atom in atoms {
            let Atom::Var(function) = *atom else { continue };
            let Some(cell) = self.cells.get_mut(&function) else { continue };
            let cell = *cell.get_or_insert_with(|| self.tables.fresh(function));
            let (var, name) = (self.tables.temporary(), self.tables.sites[site].function);
            out.push(Stmt::Let { var, op: Op::CellGet(name), args: smallvec![Atom::Var(cell)], site });
            *atom = Atom::Var(var);
        }
    }
}
