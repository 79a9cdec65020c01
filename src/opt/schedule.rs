//! Orders the arithmetic at the end of a loop so that each variable can be updated in place.
//!
//! ```text
//! ; before                            ; after
//! loop L0(x%1, y%2) from (0, 0):      loop L0(x%1, y%2) from (0, 0):
//!   %3 = x%1 * y%2                      %3 = x%1 * y%2
//!   %4 = %3 + c%9                       %5 = y%2 - x%1
//!   %5 = y%2 - x%1                      %4 = %3 + c%9
//!   jump L0(%4, %5)                     jump L0(%4, %5)
//! ```
//!
//! Before, the new `x` is computed while the old one is still needed. That takes a move, which holds a double up
//! for as long as a division does. Only what cannot fail goes earlier: arithmetic on values that are known to be
//! doubles, because arithmetic has made them or has taken them already.

use rustc_hash::FxHashMap;

use super::scoped::Scoped;
use crate::ir::{Atom, Block, Exit, Label, Op, Program, Stmt, Var, Vars};
use crate::model::{Arith, Numbers};

/// How many statements before a jump may be reordered.
const WINDOW: usize = 16;

pub fn run(program: &mut Program) {
    if program.tables.dialect.numbers == Numbers::Float {
        Scheduler { loops: FxHashMap::default(), doubles: Scoped::default() }.block(&mut program.main);
    }
}

struct Scheduler {
    loops: FxHashMap<Label, Vars>,
    doubles: Scoped<Var, bool>,
}

impl Scheduler {
    fn block(&mut self, block: &mut Block) {
        let scope = self.doubles.mark();
        for index in 0..block.stmts.len() {
            let rest = &mut block.stmts[index..];
            if rest.len() <= WINDOW
                && let Some((param, update)) = self.updated_by(rest, &block.exit)
            {
                self.read_first(param, update, rest);
            }
            rest[0].each_child_mut(|child| self.block(child));
            self.learn(&rest[0]);
        }
        if let Exit::Loop { label, params, .. } = &block.exit {
            self.loops.insert(*label, params.clone());
        }
        block.exit.each_child_mut(|child| self.block(child));
        self.doubles.undo_to(scope);
    }

    /// The loop variable whose next value the first few statements compute, each from the one before, and the
    /// index of the last of them. They stay together, so that each result is handed on in a register.
    fn updated_by(&self, stmts: &[Stmt], exit: &Exit) -> Option<(Var, usize)> {
        let Exit::Jump(label, args) = exit else { return None };
        for (index, stmt) in stmts.iter().enumerate() {
            let result = Atom::Var(stmt.sole_result()?);
            if let Some(position) = args.iter().position(|&arg| arg == result) {
                return Some((self.loops.get(label)?[position], index));
            }
            stmts.get(index + 1).filter(|next| next.atoms().contains(&result))?;
        }
        None
    }

    /// Brings to the front the first statement after `update` that reads a variable, if all that do can go there.
    fn read_first(&self, var: Var, update: usize, stmts: &mut [Stmt]) {
        let mut readers =
            (update + 1..stmts.len()).filter(|&index| stmts[index].atoms().contains(&Atom::Var(var)));
        let cannot_fail = |index: usize| match &stmts[index] {
            Stmt::Let { op: Op::Arith(_) | Op::Neg, args, .. } => args.iter().all(|&arg| self.is_double(arg)),
            _ => false,
        };
        if readers.clone().all(cannot_fail)
            && let Some(first) = readers.next()
        {
            stmts[..=first].rotate_right(1);
        }
    }

    fn learn(&mut self, stmt: &Stmt) {
        let Stmt::Let { var, op: op @ (Op::Arith(_) | Op::Neg), args, .. } = stmt else { return };
        // A sum may be of two strings.
        if *op != Op::Arith(Arith::Add) || args.iter().any(|&arg| self.is_double(arg)) {
            for var in args.iter().filter_map(|arg| arg.var()).chain([*var]) {
                self.doubles.set(var, true);
            }
        }
    }

    fn is_double(&self, atom: Atom) -> bool {
        matches!(atom, Atom::Float(_)) || atom.var().is_some_and(|var| self.doubles.get(var) == Some(&true))
    }
}
