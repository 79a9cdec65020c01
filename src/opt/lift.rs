//! Lambda lifting. A local function that is only ever called takes what it captured as extra arguments,
//! so it needs no closure and its calls are direct.
//!
//! ```text
//! ; before                            ; after
//! fun f%0(x%1):                       fun f%0(x%1):
//!   fun go%2(n%3):                      fun go%2(n%3, x%5):
//!     %4 = n%3 + x%1                      %4 = n%3 + x%5
//!     ...                                 ...
//!   tail go%2(3)                        tail go%2(3, x%1)
//! ```

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Block, Captures, Census, Function, Program, Stmt, Tables, Var, Vars};
use crate::syntax::depth::grow;

/// The most extra arguments. Passing more at every call costs more than the closure saves.
const MAX_EXTRA: usize = 4;

pub fn run(program: &mut Program) {
    // A program with too many upvalues is refused later, by the code generator.
    let Ok(captures) = Captures::of(program) else { return };
    let census = Census::of(program);
    let mut lifter = Lifter {
        captures,
        census,
        tables: &mut program.tables,
        extras: FxHashMap::default(),
        renamed: FxHashMap::default(),
    };
    lifter.block(&mut program.main);
}

struct Lifter<'t> {
    captures: Captures,
    census: Census,
    tables: &'t mut Tables,
    /// The variables that each lifted function takes as extra arguments.
    extras: FxHashMap<Var, Vars>,
    /// The parameters that stand for those variables in the lifted functions around the current block.
    renamed: FxHashMap<Var, Var>,
}

impl Lifter<'_> {
    fn block(&mut self, block: &mut Block) {
        for stmt in &mut block.stmts {
            match stmt {
                Stmt::Functions(group) => grow(|| self.group(group)),
                _ => stmt.each_child_mut(|child| self.block(child)),
            }
        }
        block.exit.each_child_mut(|child| self.block(child));
        for call in block.calls_mut() {
            if let Some(extras) = call[0].var().and_then(|callee| self.extras.get(&callee)) {
                call.extend(extras.iter().copied().map(Atom::Var));
            }
        }
        for atom in block.atoms_mut() {
            if let Some(&param) = atom.var().and_then(|var| self.renamed.get(&var)) {
                *atom = Atom::Var(param);
            }
        }
    }

    fn group(&mut self, group: &mut [Function]) {
        let is_liftable = group.iter().all(|function| self.census.is_only_called(function.var));
        let extras = if is_liftable { self.extras_for(group[0].var) } else { Vars::new() };
        if !extras.is_empty() {
            self.extras.extend(group.iter().map(|function| (function.var, extras.clone())));
        }
        let outer: Vec<Option<Var>> = extras.iter().map(|var| self.renamed.get(var).copied()).collect();
        for function in group {
            for &var in &extras {
                let param = self.tables.fresh(var);
                function.params.push(param);
                self.renamed.insert(var, param);
            }
            self.block(&mut function.body);
        }
        for (var, outer) in extras.into_iter().zip(outer) {
            match outer {
                Some(param) => self.renamed.insert(var, param),
                None => self.renamed.remove(&var),
            };
        }
    }

    /// What a function captures, with a lifted function standing for its own extras; nothing if that is too much.
    fn extras_for(&self, function: Var) -> Vars {
        let mut extras = Vars::new();
        for upvalue in self.captures.upvalues(function) {
            for &var in self.extras.get(upvalue).map_or(std::slice::from_ref(upvalue), |extras| extras) {
                if !extras.contains(&var) {
                    extras.push(var);
                }
            }
            if extras.len() > MAX_EXTRA {
                return Vars::new();
            }
        }
        extras
    }
}
