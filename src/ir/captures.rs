//! Finds what each group of functions must capture: its *upvalues*.
//!
//! Closures are flat. A function captures each outer variable that it uses, and each that a function inside
//! it uses, since it must hand those on.
//!
//! ```text
//! fun outer%0(a%1):          ; captures nothing, so its closure is a constant
//!   fun middle%2(b%3):       ; captures a%1, only to hand it on
//!     fun inner%4():         ; captures a%1 and b%3
//!       %5 = a%1 + b%3
//!       return %5
//!     return inner%4
//!   return middle%2
//! ```
//!
//! Nothing captures a constant closure, or a variable that `globals` has chosen.

use super::globals::Globals;
use super::{Atom, Block, Function, Program, Stmt, Var};
use crate::model::SiteId;
use crate::syntax::depth::grow;
use crate::syntax::{Diagnostic, Fallible, Index, Span, Table, index_type};

/// The most upvalues of all functions together. A variable is copied through every function between its
/// binding and its use, which can be quadratic in the size of the program.
const MAX_UPVALUES: usize = 4_000_000;

index_type! {
    /// Groups are numbered in the order of their definitions, an outer one first.
    GroupId;
}

/// Where a variable's value is kept.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    /// In the frame that binds it, and nowhere else.
    Frame,
    /// In that frame, and in the closures that capture it.
    Captured,
    Global,
    /// It is a top-level function that reads only globals and others like it.
    Constant,
}

struct Group {
    /// The members share one list, so that each can rebuild the others' closures.
    upvalues: Vec<Var>,
    has_identity: bool,
}

pub struct Captures {
    homes: Table<Var, Home>,
    group_of: Table<Var, Option<GroupId>>,
    groups: Table<GroupId, Group>,
}

impl Captures {
    pub fn of(program: &Program) -> Fallible<Self> {
        let count = program.tables.vars.len();
        let mut homes = Table::filled(count, Home::Frame);
        let globals = Globals::of(program);
        for var in globals.values {
            homes[var] = Home::Global;
        }
        for var in globals.functions {
            homes[var] = Home::Constant;
        }
        let mut search = Search {
            captures: Self { homes, group_of: Table::filled(count, None), groups: Table::default() },
            open: Vec::new(),
            reach: Table::filled(count, 0),
            total: 0,
            overflow: None,
        };
        search.block(&program.main);
        if let Some(site) = search.overflow {
            return Err(too_many(program.tables.sites[site].span));
        }
        search.captures.drop_closed_functions();
        Ok(search.captures)
    }

    /// The group that defines `var`, if it is a function.
    pub fn group(&self, var: Var) -> Option<GroupId> {
        self.group_of[var]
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
        self.homes[var] == Home::Global
    }

    pub fn is_captured(&self, var: Var) -> bool {
        self.homes[var] == Home::Captured
    }

    /// Takes the closed functions out of every group's upvalues, which may close that group in turn. One
    /// round is enough, since a group captures only functions that were defined before it.
    fn drop_closed_functions(&mut self) {
        for group in (0..self.groups.len()).map(GroupId::new) {
            let mut upvalues = std::mem::take(&mut self.groups[group].upvalues);
            upvalues.retain(|&var| !self.is_closed_function(var));
            self.groups[group].upvalues = upvalues;
        }
    }
}

fn too_many(span: Span) -> Diagnostic {
    Diagnostic::limit(format!("the program's functions exceed the limit of {MAX_UPVALUES} upvalues in all"))
        .at(span, "the limit is reached here")
        .help("a function captures every outer variable that it, or a function inside it, uses")
}

/// A group around the current block.
struct OpenGroup {
    id: GroupId,
    members: usize,
}

struct Search {
    captures: Captures,
    /// Outermost first.
    open: Vec<OpenGroup>,
    /// How far in each variable has come. The groups of `open[reach..]` have yet to capture it. Each of the
    /// others has done so, or is around its binding.
    reach: Table<Var, u32>,
    /// The upvalues of all functions so far.
    total: usize,
    /// Where the limit was passed, if it was.
    overflow: Option<SiteId>,
}

impl Search {
    fn block(&mut self, block: &Block) {
        for stmt in &block.stmts {
            if let Stmt::Functions(group) = stmt {
                grow(|| self.group(group));
            } else {
                self.read(stmt.atoms());
                stmt.each_child(|body| self.block(body));
            }
            stmt.each_bound(|var| self.reach_here(var));
        }
        self.read(block.exit.atoms());
        block.exit.each_bound(|var| self.reach_here(var));
        block.exit.each_child(|child| self.block(child));
        if self.total > MAX_UPVALUES && self.overflow.is_none() {
            self.overflow = Some(block.site);
        }
    }

    fn group(&mut self, functions: &[Function]) {
        let group = Group { upvalues: Vec::new(), has_identity: functions[0].has_identity };
        let id = self.captures.groups.push(group);
        self.open.push(OpenGroup { id, members: functions.len() });
        // Inside the group, the members reach one another without capturing.
        for function in functions {
            self.captures.group_of[function.var] = Some(id);
            self.reach_here(function.var);
        }
        for function in functions {
            for &param in &function.params {
                self.reach_here(param);
            }
            self.block(&function.body);
        }
        self.open.pop();
        // The next group at this depth must capture these for itself.
        for &var in &self.captures.groups[id].upvalues {
            self.reach[var] = self.open.len() as u32;
        }
    }

    /// Notes that the current block has `var` at hand.
    fn reach_here(&mut self, var: Var) {
        self.reach[var] = self.open.len() as u32;
    }

    /// Has each open group capture those of the variables that it lacks.
    fn read(&mut self, atoms: &[Atom]) {
        for var in atoms.iter().filter_map(|atom| atom.var()) {
            if matches!(self.captures.homes[var], Home::Global | Home::Constant) || self.total > MAX_UPVALUES
            {
                continue;
            }
            for group in &self.open[self.reach[var] as usize..] {
                self.captures.homes[var] = Home::Captured;
                self.captures.groups[group.id].upvalues.push(var);
                self.total += group.members;
            }
            self.reach_here(var);
        }
    }
}
