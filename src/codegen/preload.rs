//! Finds the upvalues that a function should copy into its frame before a call or a loop.
//!
//! To read one upvalue afterwards, it would have to keep its whole closure alive meanwhile. Unoptimised code
//! may well have let go of the closure by then, having passed the value to a function that is now inlined.
//! So optimised code reads its upvalues before its first *pause*, and each copy lives only as long as it
//! is needed. That also takes the reads out of loops.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bytecode::UpvalueId;
use crate::ir::{Atom, Block, Captures, Exit, Function, Stmt, Var};
use crate::syntax::depth::grow;

/// From this many on, upvalues are passed on to an inner closure in bulk, and never one by one.
pub const MANY_UPVALUES: usize = 32;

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
    pub fn of(function: &Function, upvalues: &FxHashMap<Var, UpvalueId>, captures: &Captures) -> Self {
        let mut search = Search { upvalues, captures, found: Self::default(), seen: FxHashSet::default() };
        search.block(&function.body, None);
        search.found
    }

    pub fn take(&mut self, pause: Pause) -> Vec<Var> {
        if self.0.is_empty() { Vec::new() } else { self.0.remove(&pause).unwrap_or_default() }
    }
}

struct Search<'a> {
    upvalues: &'a FxHashMap<Var, UpvalueId>,
    captures: &'a Captures,
    found: Preloads,
    seen: FxHashSet<(Pause, Var)>,
}

impl Search<'_> {
    /// `first` is the first pause on the way to the block. Says whether there is one on any way through it.
    fn block(&mut self, block: &Block, mut first: Option<Pause>) -> bool {
        for stmt in &block.stmts {
            self.read(stmt.atoms().iter().filter_map(|atom| atom.var()), first);
            let pauses = match stmt {
                Stmt::Let { .. } => stmt.call().is_some_and(|call| !matches!(call[0], Atom::Builtin(_))),
                Stmt::Unpack { .. } => false,
                Stmt::Join { body, .. } => grow(|| self.block(body, first)),
                Stmt::Functions(group) => {
                    let captured = self.captures.upvalues(group[0].var);
                    if captured.len() < MANY_UPVALUES {
                        self.read(captured.iter().copied(), first);
                    }
                    false
                }
            };
            if pauses && first.is_none() {
                first = Some(Pause::at_statement(stmt));
            }
        }

        self.read(block.exit.atoms().iter().filter_map(|atom| atom.var()), first);
        // A `try` counts, since the code that catches runs after whatever its body calls.
        if first.is_none() && matches!(block.exit, Exit::Loop { .. } | Exit::Try { .. }) {
            first = Some(Pause::at_exit(&block.exit));
        }
        let mut pauses = first.is_some();
        block.exit.each_child(|child| pauses |= self.block(child, first));
        pauses
    }

    fn read(&mut self, vars: impl Iterator<Item = Var>, first: Option<Pause>) {
        let Some(pause) = first else { return };
        for var in vars {
            if self.upvalues.contains_key(&var) && self.seen.insert((pause, var)) {
                self.found.0.entry(pause).or_default().push(var);
            }
        }
    }
}
