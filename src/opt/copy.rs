//! Copies code. Every variable and label is bound only once, so the copy binds new ones.

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Block, Exit, Label, Stmt, Tables, Var};

pub struct Copier<'t> {
    tables: &'t mut Tables,
    values: FxHashMap<Var, Atom>,
    labels: FxHashMap<Label, Label>,
}

impl<'t> Copier<'t> {
    pub fn new(tables: &'t mut Tables) -> Self {
        Self { tables, values: FxHashMap::default(), labels: FxHashMap::default() }
    }

    /// Has copies use `value` where the original uses `var`.
    pub fn substitute(&mut self, var: Var, value: Atom) {
        self.values.insert(var, value);
    }

    /// Gives variables new names, which copies then use.
    pub fn rename(&mut self, vars: &mut [Var]) {
        for var in vars {
            let old = self.tables.refresh(var);
            self.substitute(old, Atom::Var(*var));
        }
    }

    pub fn block(&mut self, original: &Block) -> Block {
        let mut copy = original.clone();
        // An outer block is visited first, so all that an inner one can see has been renamed by then.
        copy.each_block_mut(&mut |block| {
            for stmt in &mut block.stmts {
                self.rename_in_statement(stmt);
            }
            self.rename_in_exit(&mut block.exit);
            for atom in block.atoms_mut() {
                if let Some(&value) = atom.var().and_then(|var| self.values.get(&var)) {
                    *atom = value;
                }
            }
        });
        copy
    }

    fn rename_in_statement(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Let { var, .. } => self.rename(std::slice::from_mut(var)),
            Stmt::Unpack { fields, .. } => self.rename(fields),
            Stmt::Join { label, params, .. } => {
                self.rename_label(label);
                self.rename(params);
            }
            Stmt::Functions(group) => {
                for function in group {
                    self.rename(std::slice::from_mut(&mut function.var));
                    self.rename(&mut function.params);
                    // A second entry comes after its owner, which has therefore been renamed.
                    function.entry_of = function.entry_of.and_then(|owner| self.values[&owner].var());
                }
            }
        }
    }

    fn rename_in_exit(&mut self, exit: &mut Exit) {
        match exit {
            Exit::Jump(label, _) => *label = self.labels.get(label).copied().unwrap_or(*label),
            Exit::Loop { label, params, .. } => {
                self.rename_label(label);
                self.rename(params);
            }
            Exit::Match { arms, .. } => {
                for arm in arms {
                    self.rename(&mut arm.fields);
                }
            }
            Exit::Try { caught, .. } => self.rename(std::slice::from_mut(caught)),
            Exit::Return(_) | Exit::TailCall(_) | Exit::If { .. } | Exit::Throw(_) | Exit::Unbound(_) => {}
        }
    }

    fn rename_label(&mut self, label: &mut Label) {
        let new = self.tables.label();
        self.labels.insert(*label, new);
        *label = new;
    }
}
