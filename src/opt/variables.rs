//! Variables as values. A cell that no other function shares becomes a new value at each assignment, and a
//! parameter of each join and loop that it is assigned in. That is static single assignment form, and it lets the
//! other passes see through a `let`.
//!
//! ```text
//! ; before                            ; after
//! n%0 = cell(1)                       loop L0(n%4) from (1):
//! loop L0() from ():                    %2 = n%4 * 2
//!   %1 = cell_get(n%0)                  jump L0(%2)
//!   %2 = %1 * 2
//!   %3 = cell_set(n%0, %2)
//!   jump L0()
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::scoped::Scoped;
use crate::ir::{Atom, Atoms, Block, Exit, Label, Op, Program, Stmt, Tables, Var, Vars};
use crate::model::Numbers;
use crate::syntax::depth::grow;

/// The most parameters that one join or loop gains, since each of its jumps passes them all. Further cells stay.
const MAX_CARRIED: usize = 32;

pub fn run(program: &mut Program) {
    // Only Source has variables.
    if program.tables.dialect.numbers != Numbers::Float {
        return;
    }
    let mut survey = Survey::default();
    survey.block(&program.main);
    let Survey { cells, mut carried, .. } = survey;
    if cells.is_empty() {
        return;
    }
    for assigned in carried.values_mut() {
        assigned.retain(|cell| cells.contains_key(cell));
    }
    let mut renamer = Renamer {
        tables: &mut program.tables,
        cells,
        carried,
        params: FxHashMap::default(),
        values: Scoped::default(),
        results: FxHashMap::default(),
        inflow: FxHashMap::default(),
        read: Vec::new(),
    };
    renamer.block(&mut program.main);
    renamer.drop_unread_params(&mut program.main);
}

/// Finds the cells that can become values, and where each is assigned.
#[derive(Default)]
struct Survey {
    /// For each such cell, how many joins and loops were open where it was made.
    cells: FxHashMap<Var, usize>,
    /// The cells that each join or loop assigns, of those that are made outside it.
    carried: FxHashMap<Label, Vars>,
    /// The joins and loops around the block at hand. `None` starts a function or a `try`, which no value crosses.
    open: Vec<Option<Label>>,
    /// How many were open just inside the innermost `None`.
    floor: usize,
}

impl Survey {
    fn block(&mut self, block: &Block) {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let { op: op @ (Op::CellGet(_) | Op::CellSet), args, .. } => {
                    self.pass_around(&args[1..]);
                    args[0].var().into_iter().for_each(|cell| self.access(cell, *op));
                }
                Stmt::Let { var, op: Op::Cell, args, .. } => {
                    self.pass_around(args);
                    self.cells.insert(*var, self.open.len());
                }
                Stmt::Join { label, body, .. } => self.inside(Some(*label), body),
                Stmt::Functions(_) => stmt.each_child(|body| self.inside(None, body)),
                _ => self.pass_around(stmt.atoms()),
            }
        }
        self.pass_around(block.exit.atoms());
        match &block.exit {
            Exit::Loop { label, body, .. } => self.inside(Some(*label), body),
            Exit::Try { .. } => block.exit.each_child(|child| self.inside(None, child)),
            exit => exit.each_child(|child| self.block(child)),
        }
    }

    fn inside(&mut self, label: Option<Label>, body: &Block) {
        let floor = self.floor;
        self.open.push(label);
        if label.is_none() {
            self.floor = self.open.len();
        }
        grow(|| self.block(body));
        self.open.pop();
        self.floor = floor;
    }

    /// A cell that is an ordinary operand must stay a cell.
    fn pass_around(&mut self, atoms: &[Atom]) {
        for var in atoms.iter().filter_map(|atom| atom.var()) {
            self.cells.remove(&var);
        }
    }

    fn access(&mut self, cell: Var, op: Op) {
        let Some(&depth) = self.cells.get(&cell) else { return };
        if depth < self.floor || (op == Op::CellSet && !self.carry(cell, depth)) {
            self.cells.remove(&cell);
        }
    }

    /// Has the joins and loops from `depth` on carry a cell, if they have room.
    fn carry(&mut self, cell: Var, depth: usize) -> bool {
        for &label in self.open[depth..].iter().rev().flatten() {
            let carried = self.carried.entry(label).or_default();
            if carried.contains(&cell) {
                break;
            } else if carried.len() == MAX_CARRIED {
                return false;
            }
            carried.push(cell);
        }
        true
    }
}

struct Renamer<'t> {
    tables: &'t mut Tables,
    cells: FxHashMap<Var, usize>,
    carried: FxHashMap<Label, Vars>,
    /// The parameters that each join or loop has gained, one for each cell that it carries.
    params: FxHashMap<Label, Vars>,
    /// What each cell holds in the block at hand.
    values: Scoped<Var, Option<Atom>>,
    /// The results of the statements that are gone.
    results: FxHashMap<Var, Atom>,
    /// The values that flow into each new parameter, and the values that the program reads from a cell.
    inflow: FxHashMap<Var, Vars>,
    read: Vec<Var>,
}

impl Renamer<'_> {
    fn block(&mut self, block: &mut Block) {
        let scope = self.values.mark();
        block.stmts.retain_mut(|stmt| self.keeps(stmt));
        self.substitute(block.exit.atoms_mut());
        match &mut block.exit {
            Exit::Jump(label, args) => self.pass(*label, args),
            Exit::Loop { label, params, start, .. } => {
                self.add_params(*label, params);
                self.pass(*label, start);
                self.receive(*label);
            }
            _ => {}
        }
        block.exit.each_child_mut(|child| self.block(child));
        self.values.undo_to(scope);
    }

    fn keeps(&mut self, stmt: &mut Stmt) -> bool {
        self.substitute(stmt.atoms_mut());
        match stmt {
            Stmt::Let { var, op, args, .. } => match (*op, &args[..]) {
                (Op::Cell, &[value]) if self.cells.contains_key(var) => self.assign(*var, value),
                (Op::CellSet, &[Atom::Var(cell), value]) if self.cells.contains_key(&cell) => {
                    self.assign(cell, value);
                    self.results.insert(*var, Atom::Unit);
                }
                (Op::CellGet(_), &[Atom::Var(cell)]) if self.cells.contains_key(&cell) => {
                    self.read.extend(self.value(cell).var());
                    self.results.insert(*var, self.value(cell));
                }
                _ => return true,
            },
            Stmt::Join { label, params, body } => {
                self.add_params(*label, params);
                grow(|| self.block(body));
                self.receive(*label);
                return true;
            }
            _ => {
                stmt.each_child_mut(|body| self.block(body));
                return true;
            }
        }
        false
    }

    fn substitute(&self, atoms: &mut [Atom]) {
        for atom in atoms {
            *atom = atom.var().and_then(|var| self.results.get(&var)).copied().unwrap_or(*atom);
        }
    }

    fn value(&self, cell: Var) -> Atom {
        self.values[cell].expect("a cell is made before it is used")
    }

    fn assign(&mut self, cell: Var, value: Atom) {
        self.tables.pass_name(cell, value);
        self.values.set(cell, Some(value));
    }

    fn add_params(&mut self, label: Label, params: &mut Vars) {
        let cells = self.carried.entry(label).or_default();
        let added: Vars = cells.iter().map(|&cell| self.tables.fresh(cell)).collect();
        params.extend_from_slice(&added);
        self.params.insert(label, added);
    }

    fn pass(&mut self, label: Label, args: &mut Atoms) {
        for (&cell, &param) in self.carried[&label].iter().zip(&self.params[&label]) {
            let value = self.value(cell);
            args.push(value);
            self.inflow.entry(param).or_default().extend(value.var());
        }
    }

    fn receive(&mut self, label: Label) {
        for (&cell, &param) in self.carried[&label].iter().zip(&self.params[&label]) {
            self.values.set(cell, Some(Atom::Var(param)));
        }
    }

    /// Removes the new parameters whose values are only ever passed on. They would keep those values alive.
    fn drop_unread_params(mut self, main: &mut Block) {
        let mut is_read = FxHashSet::default();
        while let Some(var) = self.read.pop() {
            if is_read.insert(var) {
                self.read.extend(self.inflow.remove(&var).unwrap_or_default());
            }
        }
        let kept = |label: &Label, length: usize| {
            let added = &self.params[label];
            std::iter::repeat_n(true, length - added.len())
                .chain(added.iter().map(|param| is_read.contains(param)))
        };
        let trim_params = |label: &Label, params: &mut Vars| {
            let mut kept = kept(label, params.len());
            params.retain(|_| kept.next() == Some(true));
        };
        let trim_args = |label: &Label, args: &mut Atoms| {
            let mut kept = kept(label, args.len());
            args.retain(|_| kept.next() == Some(true));
        };
        main.each_block_mut(&mut |block| {
            for stmt in &mut block.stmts {
                if let Stmt::Join { label, params, .. } = stmt {
                    trim_params(label, params);
                }
            }
            match &mut block.exit {
                Exit::Jump(label, args) => trim_args(label, args),
                Exit::Loop { label, params, start, .. } => {
                    trim_params(label, params);
                    trim_args(label, start);
                }
                _ => {}
            }
        });
    }
}
