//! Reuses results: an operation that has been done already, on every way to where it stands, is not done again.
//! It cannot fail where the first did not, so errors stay as they are.
//!
//! ```text
//! ; before                            ; after
//! %1 = element(table%0, i%9)          %1 = element(table%0, i%9)
//! %2 = set_element(%1, 0, x%8)        %2 = set_element(%1, 0, x%8)
//! %3 = element(table%0, i%9)          return x%8
//! %4 = element(%3, 0)
//! return %4
//! ```
//!
//! What was read from memory is forgotten at a store that may change it, as [`Memory`] says.

use rustc_hash::FxHashMap;

use super::memory::{Memory, Reads, Stores};
use crate::ir::{Atom, Atoms, Block, Exit, Op, Program, Stmt, Var};
use crate::syntax::depth::grow;

/// The most results that are remembered at once. The oldest is forgotten first.
const MAX_KNOWN: usize = 32;

pub fn run(program: &mut Program) {
    let mut pass = Reuse { memory: Memory::of(program), replaced: FxHashMap::default() };
    pass.block(&mut program.main, Vec::new());
}

#[derive(Clone)]
struct Known {
    op: Op,
    args: Atoms,
    result: Atom,
    reads: Reads,
}

impl Known {
    fn is(&self, op: Op, args: &[Atom]) -> bool {
        let is_same = |pair: (&Atom, &Atom)| match pair {
            // The two zeros are equal, but not the same.
            (Atom::Float(a), Atom::Float(b)) => a.to_bits() == b.to_bits(),
            (a, b) => a == b,
        };
        let is_same_op = self.op == op || matches!((self.op, op), (Op::CellGet(_), Op::CellGet(_)));
        is_same_op && self.args.len() == args.len() && self.args.iter().zip(args).all(is_same)
    }
}

struct Reuse {
    memory: Memory,
    /// The results of the operations that are gone.
    replaced: FxHashMap<Var, Atom>,
}

impl Reuse {
    fn block(&mut self, block: &mut Block, mut known: Vec<Known>) {
        block.stmts.retain_mut(|stmt| self.keeps(stmt, &mut known));
        self.substitute(block.exit.atoms_mut());
        match block.exit {
            Exit::Loop { label, .. } => forget(&mut known, self.memory.stores_in(label)),
            Exit::Try { .. } => known.clear(),
            _ => {}
        }
        block.exit.each_child_mut(|child| self.block(child, known.clone()));
    }

    fn keeps(&mut self, stmt: &mut Stmt, known: &mut Vec<Known>) -> bool {
        self.substitute(stmt.atoms_mut());
        match stmt {
            Stmt::Let { var, op, args, .. } => {
                if let Some(earlier) = known.iter().find(|earlier| earlier.is(*op, args)) {
                    self.replaced.insert(*var, earlier.result);
                    return false;
                }
                forget(known, &self.memory.stores(*op, args));
                known.extend(self.learn(*var, *op, args));
                if known.len() > MAX_KNOWN {
                    known.remove(0);
                }
            }
            Stmt::Join { label, body, .. } => {
                grow(|| self.block(body, known.clone()));
                forget(known, self.memory.stores_in(*label));
            }
            _ => stmt.each_child_mut(|body| self.block(body, Vec::new())),
        }
        true
    }

    /// What is known once an operation is done. After a store, that is what a read of the same place yields.
    fn learn(&mut self, var: Var, op: Op, args: &[Atom]) -> Option<Known> {
        let (op, args, result) = match (op, args) {
            (Op::SetElement, [place @ .., value]) => (Op::Element, place, *value),
            (Op::CellSet, [cell @ .., value]) => (Op::CellGet(Default::default()), cell, *value),
            _ => (op, args, Atom::Var(var)),
        };
        Some(Known { op, args: args.into(), result, reads: self.memory.reads(op, args)? })
    }

    fn substitute(&self, atoms: &mut [Atom]) {
        for atom in atoms {
            *atom = atom.var().and_then(|var| self.replaced.get(&var)).copied().unwrap_or(*atom);
        }
    }
}

fn forget(known: &mut Vec<Known>, stores: &Stores) {
    known.retain(|known| !stores.spoil(known.reads));
}
