//! Counts how each variable and label is used.

use super::{Atom, Block, Exit, Label, Op, Program, Stmt, Tables, Var};
use crate::syntax::Table;
use crate::syntax::depth::grow;

/// The body of one function, loop or `try`: code that may not run just once each time that the code around it does.
#[derive(Clone, Copy, Default, PartialEq)]
struct Region(u32);

#[derive(Clone, Copy, Default)]
struct Usage {
    uses: u32,
    /// The uses that call it, if it is a function, with the right number of arguments.
    calls: u32,
    /// The uses that read or set it, if it is a cell.
    accesses: u32,
    arity: Option<u32>,
    /// Where it is bound.
    region: Region,
    used_in_inner_region: bool,
    /// Whether it is bound by an [`Op::Make`].
    is_constructed: bool,
}

/// The jumps to one label.
#[derive(Clone, Copy, Default)]
struct Arrivals {
    jumps: u32,
    region: Region,
    from_inner_region: bool,
    /// How many `try` bodies are around the join.
    tries: u32,
    from_inner_try: bool,
    with_constructor: bool,
}

/// The counts for a whole program, at one time. Variables and labels that are made later seem unused.
pub struct Census {
    vars: Table<Var, Usage>,
    labels: Table<Label, Arrivals>,
    regions: u32,
    tries: u32,
    /// The number of statements and exits.
    pub size: usize,
}

impl Census {
    pub fn of(program: &Program) -> Self {
        Self::within(&program.main, &program.tables)
    }

    pub fn within(main: &Block, tables: &Tables) -> Self {
        let vars = Table::filled(tables.vars.len(), Usage::default());
        let mut census = Self {
            vars,
            labels: Table::filled(tables.labels.len(), Arrivals::default()),
            regions: 0,
            tries: 0,
            size: 0,
        };
        census.block(main, Region(0));
        census
    }

    fn usage(&self, var: Var) -> Usage {
        self.vars.get(var).copied().unwrap_or_default()
    }

    pub fn uses(&self, var: Var) -> u32 {
        self.usage(var).uses
    }

    /// Whether it has one use, which runs at most once each time that it is bound.
    pub fn is_used_once(&self, var: Var) -> bool {
        self.uses(var) == 1 && !self.usage(var).used_in_inner_region
    }

    /// Whether it is a function that is never passed around.
    pub fn is_only_called(&self, var: Var) -> bool {
        self.usage(var).calls == self.uses(var)
    }

    /// Whether it is a cell that is only read and set, and never passed around.
    pub fn is_only_accessed(&self, var: Var) -> bool {
        self.usage(var).accesses == self.uses(var)
    }

    /// Whether a join has one jump, and that from no loop or `try` inside it.
    pub fn is_jumped_to_once(&self, label: Label) -> bool {
        self.labels.get(label).is_some_and(|arrivals| arrivals.jumps == 1 && !arrivals.from_inner_region)
    }

    /// Whether some jump to a join closes a handler on its way.
    pub fn is_jumped_to_from_try(&self, label: Label) -> bool {
        self.labels.get(label).is_some_and(|arrivals| arrivals.from_inner_try)
    }

    /// Whether some jump brings a join a variant that is plainly of one constructor.
    pub fn receives_constructor(&self, label: Label) -> bool {
        self.labels.get(label).is_some_and(|arrivals| arrivals.with_constructor)
    }

    fn block(&mut self, block: &Block, region: Region) {
        self.size += block.stmts.len() + 1;
        for stmt in &block.stmts {
            self.count(stmt.atoms(), stmt.call(), region);
            match stmt {
                Stmt::Let { var, op, args, .. } => {
                    self.bind(&[*var], region);
                    self.vars[*var].is_constructed = matches!(op, Op::Make(_));
                    if let (Op::CellGet(_) | Op::CellSet, Some(&Atom::Var(cell))) = (op, args.first()) {
                        self.vars[cell].accesses += 1;
                    }
                }
                Stmt::Unpack { fields, .. } => self.bind(fields, region),
                Stmt::Join { label, params, .. } => {
                    self.bind(params, region);
                    self.labels[*label] = Arrivals { region, tries: self.tries, ..Arrivals::default() };
                }
                Stmt::Functions(group) => {
                    let inner = self.new_region();
                    for function in group {
                        self.bind(&[function.var], region);
                        self.bind(&function.params, inner);
                        self.vars[function.var].arity = function.arity().map(|arity| arity as u32);
                    }
                    stmt.each_child(|body| self.block(body, inner));
                    continue;
                }
            }
            stmt.each_child(|body| self.block(body, region));
        }

        self.count(block.exit.atoms(), block.exit.call(), region);
        let mut inner = region;
        match &block.exit {
            Exit::Jump(label, args) => {
                let is_constructed = |arg: &Atom| {
                    matches!(arg, Atom::Variant(_))
                        || arg.var().is_some_and(|var| self.vars[var].is_constructed)
                };
                let arrivals = &mut self.labels[*label];
                arrivals.jumps += 1;
                arrivals.from_inner_region |= arrivals.region != region;
                arrivals.from_inner_try |= arrivals.tries != self.tries;
                arrivals.with_constructor |= args.iter().any(is_constructed);
            }
            Exit::Match { arms, .. } => {
                for arm in arms {
                    self.bind(&arm.fields, region);
                }
            }
            Exit::Try { body, caught, handler } => {
                let guarded = self.new_region();
                self.bind(&[*caught], region);
                self.tries += 1;
                grow(|| self.block(body, guarded));
                self.tries -= 1;
                return grow(|| self.block(handler, region));
            }
            Exit::Loop { params, .. } => {
                inner = self.new_region();
                self.bind(params, inner);
            }
            _ => {}
        }
        block.exit.each_child(|child| self.block(child, inner));
    }

    fn new_region(&mut self) -> Region {
        self.regions += 1;
        Region(self.regions)
    }

    fn bind(&mut self, vars: &[Var], region: Region) {
        for &var in vars {
            self.vars[var].region = region;
        }
    }

    fn count(&mut self, atoms: &[Atom], call: Option<&[Atom]>, region: Region) {
        for var in atoms.iter().filter_map(|atom| atom.var()) {
            let usage = &mut self.vars[var];
            usage.uses += 1;
            usage.used_in_inner_region |= usage.region != region;
        }
        if let Some([Atom::Var(callee), args @ ..]) = call {
            let usage = &mut self.vars[*callee];
            usage.calls += u32::from(usage.arity == Some(args.len() as u32));
        }
    }
}
