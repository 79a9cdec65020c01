//! Finds what each group of functions must capture.
//!
//! Two kinds of variable need no capturing. One that the top level binds outside any loop is bound
//! at most once, so it can be a global. A function that captures nothing is a constant.

use super::{Atom, Block, Exit, Program, Stmt, Var};
use crate::model::SiteId;
use crate::syntax::{Diagnostic, Fallible, Index, Span, Table, index_type};

/// Flat closures copy a variable through every function between its binding and its use, which can
/// be quadratic in the size of the program.
const MAX_UPVALUES: usize = 4_000_000;

index_type! {
    /// Groups are numbered in the order of their definitions, an outer one first.
    GroupId;
}

#[derive(Clone, Copy, Default)]
struct Binding {
    /// How many groups are open around it; `None` if it is bound at most once.
    level: Option<u32>,
    group: Option<GroupId>,
    /// The latest group to capture it. Any open group up to that one was open then, and has it too.
    captured_by: Option<GroupId>,
    is_global: bool,
}

pub struct Captures {
    bindings: Table<Var, Binding>,
    /// The members of a group share one list, so that each can rebuild the others' closures.
    upvalues: Table<GroupId, Vec<Var>>,
}

impl Captures {
    pub fn of(program: &Program) -> Fallible<Self> {
        let bindings = Table::filled(program.tables.vars.len(), Binding::default());
        let captures = Self { bindings, upvalues: Table::default() };
        let mut search = Search { captures, open: Vec::new(), total: 0, in_loop: false };
        if let Some(site) = search.block(&program.main) {
            return Err(too_many(program.tables.sites[site].span));
        }
        let mut captures = search.captures;
        // A group refers only to groups with lower numbers, which are settled by then.
        for group in (0..captures.upvalues.len()).map(GroupId::new) {
            let mut upvalues = std::mem::take(&mut captures.upvalues[group]);
            upvalues.retain(|&var| !captures.is_closed_function(var));
            captures.upvalues[group] = upvalues;
        }
        Ok(captures)
    }

    /// The group that defines `var`, if it is a function.
    pub fn group(&self, var: Var) -> Option<GroupId> {
        self.bindings[var].group
    }

    /// What a function captures.
    pub fn upvalues(&self, function: Var) -> &[Var] {
        self.group(function).map_or(&[], |group| &self.upvalues[group])
    }

    pub fn is_closed_function(&self, var: Var) -> bool {
        self.group(var).is_some_and(|group| self.upvalues[group].is_empty())
    }

    /// Whether it is a top-level value that some function reads.
    pub fn is_global(&self, var: Var) -> bool {
        self.bindings[var].is_global
    }
}

fn too_many(span: Span) -> Diagnostic {
    Diagnostic::limit(format!("the program's functions exceed the limit of {MAX_UPVALUES} upvalues in all"))
        .at(span, "the limit is reached here")
        .help("a function captures every outer variable that it, or a function inside it, uses")
}

struct Search {
    captures: Captures,
    /// The groups around the current block, outermost first, with their sizes.
    open: Vec<(GroupId, usize)>,
    total: usize,
    in_loop: bool,
}

impl Search {
    /// Yields the site at which the limit was passed, if it was.
    fn block(&mut self, block: &Block) -> Option<SiteId> {
        let mut overflow = None;
        for stmt in &block.stmts {
            self.read(stmt.atoms());
            match stmt {
                Stmt::Let { var, .. } => self.bind([*var]),
                Stmt::Unpack { fields: vars, .. } | Stmt::Join { params: vars, .. } => {
                    self.bind(vars.iter().copied())
                }
                Stmt::Functions(functions) => {
                    let group = self.captures.upvalues.push(Vec::new());
                    let names = || functions.iter().map(|function| function.var);
                    names().for_each(|var| self.captures.bindings[var].group = Some(group));
                    let is_static = self.level().is_none();
                    self.open.push((group, functions.len()));
                    if !is_static {
                        self.bind(names());
                    }
                    self.bind(functions.iter().flat_map(|function| function.params.iter().copied()));
                }
            }
            stmt.each_child(|child| overflow = overflow.or_else(|| self.block(child)));
            if let Stmt::Functions(functions) = stmt {
                self.open.pop();
                self.bind(functions.iter().map(|function| function.var));
            }
        }

        self.read(block.exit.atoms());
        let was_in_loop = self.in_loop;
        match &block.exit {
            Exit::Match { arms, .. } => self.bind(arms.iter().flat_map(|arm| arm.fields.iter().copied())),
            Exit::Try { caught, .. } => self.bind([*caught]),
            Exit::Loop { params, .. } => {
                self.in_loop = true;
                self.bind(params.iter().copied());
            }
            _ => {}
        }
        block.exit.each_child(|child| overflow = overflow.or_else(|| self.block(child)));
        self.in_loop = was_in_loop;
        overflow.or((self.total > MAX_UPVALUES).then_some(block.site))
    }

    fn level(&self) -> Option<u32> {
        (self.in_loop || !self.open.is_empty()).then_some(self.open.len() as u32)
    }

    fn bind(&mut self, vars: impl IntoIterator<Item = Var>) {
        let level = self.level();
        vars.into_iter().for_each(|var| self.captures.bindings[var].level = level);
    }

    fn read(&mut self, atoms: &[Atom]) {
        for var in atoms.iter().filter_map(|atom| atom.var()) {
            let binding = &mut self.captures.bindings[var];
            let Some(level) = binding.level else {
                binding.is_global |= !self.open.is_empty() && binding.group.is_none();
                continue;
            };
            let (open, captured_by) = (&self.open[level as usize..], binding.captured_by);
            binding.captured_by = captured_by.max(open.last().map(|&(group, _)| group));
            for &(group, members) in open.iter().rev() {
                if self.total > MAX_UPVALUES || Some(group) <= captured_by {
                    break;
                }
                self.captures.upvalues[group].push(var);
                self.total += members;
            }
        }
    }
}
