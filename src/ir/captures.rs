//! Finds what each group of functions must capture.
//!
//! Two kinds of variable need no capturing. One that the top level binds outside any loop is bound
//! at most once, so it can be a global. A function that captures nothing is a constant.
//!
//! A global is never freed. So one is made only for a function that the top level itself defines, or that
//! such a function reaches. A closure that inlining has brought to the top level still captures.

use super::{Atom, Block, Exit, Function, Program, Stmt, Var};
use crate::model::SiteId;
use crate::syntax::depth::grow;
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
    /// How many groups are open around it; `None` if it is a global, or a function that reads only globals.
    level: Option<u32>,
    group: Option<GroupId>,
    /// The latest group to capture it. Any open group up to that one was open then, and has it too.
    captured_by: Option<GroupId>,
    /// Whether it is, or is read by, a function that lasts as long as the program.
    is_lasting: bool,
}

#[derive(Default)]
struct Group {
    /// The members share one list, so that each can rebuild the others' closures.
    upvalues: Vec<Var>,
    has_identity: bool,
}

pub struct Captures {
    bindings: Table<Var, Binding>,
    groups: Table<GroupId, Group>,
}

impl Captures {
    pub fn of(program: &Program) -> Fallible<Self> {
        let bindings = Table::filled(program.tables.vars.len(), Binding::default());
        let mut captures = Self { bindings, groups: Table::default() };
        captures.find_lasting(&program.main);
        let mut search = Search { captures, open: Vec::new(), total: 0, in_loop: false, overflow: None };
        search.block(&program.main);
        if let Some(site) = search.overflow {
            return Err(too_many(program.tables.sites[site].span));
        }
        let mut captures = search.captures;
        // A group refers only to groups with lower numbers, which are settled by then.
        for group in (0..captures.groups.len()).map(GroupId::new) {
            let mut upvalues = std::mem::take(&mut captures.groups[group].upvalues);
            upvalues.retain(|&var| !captures.is_closed_function(var));
            captures.groups[group].upvalues = upvalues;
        }
        Ok(captures)
    }

    /// The group that defines `var`, if it is a function.
    pub fn group(&self, var: Var) -> Option<GroupId> {
        self.bindings[var].group
    }

    /// What a function captures.
    pub fn upvalues(&self, function: Var) -> &[Var] {
        self.group(function).map_or(&[], |group| &self.groups[group].upvalues)
    }

    /// Whether it is a function whose one closure is a constant.
    pub fn is_closed_function(&self, var: Var) -> bool {
        self.group(var)
            .map(|group| &self.groups[group])
            .is_some_and(|group| group.upvalues.is_empty() && !group.has_identity)
    }

    /// Whether it is a top-level value that some function reads.
    pub fn is_global(&self, var: Var) -> bool {
        let Binding { level, group, is_lasting, .. } = self.bindings[var];
        is_lasting && level.is_none() && group.is_none()
    }

    pub fn is_captured(&self, var: Var) -> bool {
        self.bindings[var].captured_by.is_some()
    }

    /// Goes through the top level backward, since a function is read only by those after it.
    fn find_lasting(&mut self, block: &Block) {
        block.exit.each_child(|child| self.find_lasting(child));
        for stmt in block.stmts.iter().rev() {
            let Stmt::Functions(group) = stmt else {
                stmt.each_child(|body| self.find_lasting(body));
                continue;
            };
            if group.iter().all(|function| function.is_inlined && !self.bindings[function.var].is_lasting) {
                continue;
            }
            for function in group {
                self.bindings[function.var].is_lasting = true;
                function.body.each_block(&mut |block| {
                    for var in block.atoms().filter_map(Atom::var) {
                        self.bindings[var].is_lasting = true;
                    }
                });
            }
        }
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
    /// Where the limit was passed, if it was.
    overflow: Option<SiteId>,
}

impl Search {
    fn block(&mut self, block: &Block) {
        for stmt in &block.stmts {
            self.read(stmt.atoms());
            match stmt {
                Stmt::Let { var, .. } => self.bind(&[*var]),
                Stmt::Unpack { fields, .. } => self.bind(fields),
                Stmt::Join { params, body, .. } => {
                    self.bind(params);
                    grow(|| self.block(body));
                }
                Stmt::Functions(group) => grow(|| self.group(group)),
            }
        }

        self.read(block.exit.atoms());
        let was_in_loop = self.in_loop;
        match &block.exit {
            Exit::Match { arms, .. } => {
                for arm in arms {
                    self.bind(&arm.fields);
                }
            }
            Exit::Try { caught, .. } => self.bind(&[*caught]),
            Exit::Loop { params, .. } => {
                self.in_loop = true;
                self.bind(params);
            }
            _ => {}
        }
        block.exit.each_child(|child| self.block(child));
        self.in_loop = was_in_loop;
        if self.total > MAX_UPVALUES && self.overflow.is_none() {
            self.overflow = Some(block.site);
        }
    }

    fn group(&mut self, functions: &[Function]) {
        let id = self
            .captures
            .groups
            .push(Group { upvalues: Vec::new(), has_identity: functions[0].has_identity });
        let members: Vec<Var> = functions.iter().map(|function| function.var).collect();
        for &member in &members {
            self.captures.bindings[member].group = Some(id);
        }
        let is_static = self.level_of(members[0]).is_none();
        self.open.push((id, members.len()));
        // Inside the group, the members reach one another without capturing.
        if !is_static {
            self.bind(&members);
        }
        for function in functions {
            self.bind(&function.params);
            self.block(&function.body);
        }
        self.open.pop();
        self.bind(&members);
    }

    /// The level of a variable that is bound here.
    fn level_of(&self, var: Var) -> Option<u32> {
        let is_static = self.open.is_empty() && !self.in_loop && self.captures.bindings[var].is_lasting;
        if is_static { None } else { Some(self.open.len() as u32) }
    }

    fn bind(&mut self, vars: &[Var]) {
        for &var in vars {
            self.captures.bindings[var].level = self.level_of(var);
        }
    }

    fn read(&mut self, atoms: &[Atom]) {
        for var in atoms.iter().filter_map(|atom| atom.var()) {
            let binding = &mut self.captures.bindings[var];
            let Some(level) = binding.level else { continue };
            let (between, captured_by) = (&self.open[level as usize..], binding.captured_by);
            binding.captured_by = captured_by.max(between.last().map(|&(group, _)| group));
            for &(group, members) in between.iter().rev() {
                if self.total > MAX_UPVALUES || Some(group) <= captured_by {
                    break;
                }
                self.captures.groups[group].upvalues.push(var);
                self.total += members;
            }
        }
    }
}
