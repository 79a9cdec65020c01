//! Finds the upvalues that a function should copy into its frame before a call or a loop.
//!
//! To read one upvalue afterwards, it would have to keep its whole closure alive meanwhile. Unoptimised code
//! may well have let go of the closure by then, having passed the value to a function that is now inlined.
//! So optimised code reads its upvalues before its first *pause*, and each copy lives only as long as it
//! is needed. That also takes the reads out of loops.
//!
//! Where a function as it was written reads an upvalue after a pause, unoptimised code keeps the closure too.
//! Many copies would then only make the call slower and its frame larger.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::Generator;
use crate::bytecode::UpvalueId;
use crate::ir::{Atom, Block, Exit, Function, Stmt, Var};
use crate::model::SiteId;
use crate::syntax::depth::grow;

/// The most upvalues that are copied before a call, and before a loop, where the closure could be kept.
const MOST_BEFORE_CALL: usize = 2;
const MOST_BEFORE_LOOP: usize = 12;

/// A statement or an exit during which the collector may run for long, known by its address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pause {
    Statement(*const Stmt),
    Exit(*const Exit),
}

impl Pause {
    pub fn at_statement(stmt: &Stmt) -> Self {
        Self::Statement(stmt)
    }

    pub fn at_exit(exit: &Exit) -> Self {
        Self::Exit(exit)
    }
}

/// The upvalues to copy before each pause.
#[derive(Default)]
pub struct Preloads(FxHashMap<Pause, Vec<Var>>);

impl Preloads {
    pub fn of(function: &Function, upvalues: &FxHashMap<Var, UpvalueId>, shared: &Generator) -> Self {
        let search = |pauses| {
            let mut search = Search {
                upvalues,
                shared,
                pauses,
                found: Self::default(),
                seen: FxHashSet::default(),
                keep_closure: FxHashSet::default(),
            };
            search.block(&function.body, None);
            search
        };
        let Search { found, keep_closure, .. } = search(Pauses::All);
        let has_too_many = |pause: &Pause| match pause {
            Pause::Statement(_) => found.0[pause].len() > MOST_BEFORE_CALL,
            Pause::Exit(_) => found.0[pause].len() > MOST_BEFORE_LOOP,
        };
        if keep_closure.iter().any(has_too_many) { search(Pauses::Inlined).found } else { found }
    }

    pub fn take(&mut self, pause: Pause) -> Vec<Var> {
        if self.0.is_empty() { Vec::new() } else { self.0.remove(&pause).unwrap_or_default() }
    }
}

/// Which pauses count.
#[derive(Clone, Copy, PartialEq)]
enum Pauses {
    All,
    /// Only those that inlining has brought into the function.
    Inlined,
}

struct Search<'a> {
    upvalues: &'a FxHashMap<Var, UpvalueId>,
    shared: &'a Generator<'a>,
    pauses: Pauses,
    found: Preloads,
    seen: FxHashSet<(Pause, Var)>,
    /// The pauses after which code that is not inlined reads an upvalue.
    keep_closure: FxHashSet<Pause>,
}

impl Search<'_> {
    /// `first` is the first pause on the way to the block. Says whether there is one on any way through it.
    fn block(&mut self, block: &Block, mut first: Option<Pause>) -> bool {
        for stmt in &block.stmts {
            let pauses = match stmt {
                Stmt::Let { site, .. } | Stmt::Unpack { site, .. } => {
                    self.read(stmt.atoms().iter().filter_map(|atom| atom.var()), *site, first);
                    stmt.call().is_some_and(|call| !matches!(call[0], Atom::Builtin(_))) && self.counts(*site)
                }
                Stmt::Join { body, .. } => grow(|| self.block(body, first)),
                Stmt::Functions(group) => {
                    let captured = self.shared.captures.upvalues(group[0].var);
                    self.read(captured.iter().copied(), block.site, first);
                    false
                }
            };
            if pauses && first.is_none() {
                first = Some(Pause::at_statement(stmt));
            }
        }

        self.read(block.exit.atoms().iter().filter_map(|atom| atom.var()), block.site, first);
        // A `try` counts, since the code that catches runs after whatever its body calls.
        if first.is_none()
            && matches!(block.exit, Exit::Loop { .. } | Exit::Try { .. })
            && self.counts(block.site)
        {
            first = Some(Pause::at_exit(&block.exit));
        }
        let mut pauses = first.is_some();
        block.exit.each_child(|child| pauses |= self.block(child, first));
        pauses
    }

    fn counts(&self, pause: SiteId) -> bool {
        self.pauses == Pauses::All || self.is_inlined(pause)
    }

    fn is_inlined(&self, site: SiteId) -> bool {
        self.shared.program.tables.sites[site].caller.is_some()
    }

    fn read(&mut self, vars: impl Iterator<Item = Var>, site: SiteId, first: Option<Pause>) {
        let Some(pause) = first else { return };
        for var in vars.filter(|var| self.upvalues.contains_key(var)) {
            if self.seen.insert((pause, var)) {
                self.found.0.entry(pause).or_default().push(var);
            }
            if !self.is_inlined(site) {
                self.keep_closure.insert(pause);
            }
        }
    }
}
