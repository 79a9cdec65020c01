//! Dead code: drops unused functions, unused results that cannot fail, and unused parameters of joins.
//!
//! ```text
//! ; before                            ; after
//! fun unused%0(x%1):                  may_fail%2 = 1 / 1
//!   return x%1                        return 3
//! may_fail%2 = 1 / 1
//! copy%3 = 2
//! return 3
//! ```
//!
//! One backward walk is enough, since every use of a variable comes after its binding.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::{Atom, Block, Exit, Function, Label, Program, Stmt, Var};
use crate::syntax::Table;
use crate::syntax::depth::grow;

pub fn run(program: &mut Program) {
    let live = Table::filled(program.tables.vars.len(), false);
    Sweeper { live, kept_params: FxHashMap::default(), newly_live: Vec::new() }.block(&mut program.main);
}

struct Sweeper {
    live: Table<Var, bool>,
    /// For each join that loses parameters, which ones it keeps.
    kept_params: FxHashMap<Label, SmallVec<[bool; 8]>>,
    /// The variables in the order in which they were found to be live.
    newly_live: Vec<Var>,
}

impl Sweeper {
    fn block(&mut self, block: &mut Block) {
        if let Exit::Jump(label, args) = &mut block.exit
            && let Some(kept) = self.kept_params.get(label)
        {
            let mut kept = kept.iter();
            args.retain(|_| kept.next() == Some(&true));
        }
        block.exit.each_child_mut(|child| self.block(child));
        self.mark(block.exit.atoms());
        block.stmts.reverse();
        block.stmts.retain_mut(|stmt| self.keeps(stmt));
        block.stmts.reverse();
    }

    /// Whether a statement stays. If so, it is swept in turn, and its operands are live.
    fn keeps(&mut self, stmt: &mut Stmt) -> bool {
        match stmt {
            Stmt::Let { var, op, args, .. } if !self.live[*var] && op.effect(args).can_be_dropped() => {
                return false;
            }
            Stmt::Functions(group) => return grow(|| self.keeps_some(group)),
            Stmt::Join { label, params, .. } if !params.iter().all(|&param| self.live[param]) => {
                self.kept_params.insert(*label, params.iter().map(|&param| self.live[param]).collect());
                params.retain(|param| self.live[*param]);
            }
            _ => {}
        }
        stmt.each_child_mut(|child| self.block(child));
        self.mark(stmt.atoms());
        true
    }

    /// Keeps the functions that are used from outside the group, and those that they use.
    fn keeps_some(&mut self, group: &mut Vec<Function>) -> bool {
        let mut pending: SmallVec<[usize; 4]> = SmallVec::new();
        let mut unused: FxHashMap<Var, usize> = FxHashMap::default();
        for (index, function) in group.iter().enumerate() {
            if self.live[function.var] {
                pending.push(index);
            } else if group.len() > 1 {
                unused.insert(function.var, index);
            }
        }
        while let Some(next) = pending.pop() {
            let before = self.newly_live.len();
            self.block(&mut group[next].body);
            if !unused.is_empty() {
                pending.extend(self.newly_live[before..].iter().filter_map(|var| unused.remove(var)));
            }
        }
        group.retain(|function| self.live[function.var]);
        !group.is_empty()
    }

    fn mark(&mut self, atoms: &[Atom]) {
        for var in atoms.iter().filter_map(|atom| atom.var()) {
            if !self.live[var] {
                self.live[var] = true;
                self.newly_live.push(var);
            }
        }
    }
}
