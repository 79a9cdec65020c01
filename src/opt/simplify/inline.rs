//! Which calls the simplifier inlines. Sizes count statements and exits.

use std::rc::Rc;

use super::{Context, End, Fact, Recursion, Simplifier};
use crate::ir::{Atom, Block, Exit, Function, Runs, Stmt, Var};
use crate::model::SiteId;

/// The largest function that is inlined at any call that may run more than once. Twice this, or twice
/// `UNROLLED_SIZE`, would save under 1% of the instructions that `benches/corpus` runs.
const SMALL_SIZE: usize = 32;
/// The largest that is inlined where an argument is a known function, whose calls then become direct or are
/// inlined in turn.
pub const HIGHER_ORDER_SIZE: usize = 150;
/// The largest that is inlined at its only call.
const SINGLE_USE_SIZE: usize = 300;
/// The largest that is inlined into itself.
const UNROLLED_SIZE: usize = 24;
/// The most copies in progress at once, which ends the inlining of `(f => f(f))(f => f(f))`.
const MAX_NESTING: usize = 16;
/// The longest chain of inlined calls behind a site.
const MAX_CALLERS: usize = 40;
/// All the inlining of one round copies at most this much plus half the program, which keeps it linear.
const BASE_BUDGET: usize = 20_000;

/// A simplified function that may be inlined.
pub struct Candidate {
    function: Function,
    size: usize,
    /// The longest chain of inlined calls inside it.
    callers: usize,
    is_used_once: bool,
    /// One of a group, or being unrolled: a copy of it may hold a call of it.
    is_recursive: bool,
    /// It only builds a closure or a constant, which is worth knowing even at the top level.
    is_maker: bool,
}

pub struct Inliner {
    /// How much more may be copied.
    budget: usize,
    /// The functions being copied, innermost last.
    active: Vec<Var>,
}

impl Inliner {
    pub fn new(program_size: usize) -> Self {
        Self { budget: BASE_BUDGET + program_size / 2, active: Vec::new() }
    }

    pub fn is_copying(&self) -> bool {
        !self.active.is_empty()
    }
}

impl Simplifier<'_> {
    /// The function of a block that does nothing but return it. It has no call here, so it is not offered for
    /// inlining, which would copy a curried function once for each of its stages.
    pub(super) fn only_returned<'b>(&self, block: &'b Block, context: Context) -> Option<&'b Function> {
        let ([Stmt::Functions(group)], &Exit::Return(result)) = (&block.stmts[..], &block.exit) else {
            return None;
        };
        let [function] = &group[..] else { return None };
        let leaves = context.returns_to.is_none() && result == Atom::Var(function.var);
        if leaves && self.recursion == Recursion::Keep { Some(function) } else { None }
    }

    /// Makes a newly simplified function available for inlining. `original` is its name in the input.
    pub(super) fn offer(&mut self, function: Function, original: Var, group_size: usize) -> Function {
        let is_used_once =
            self.census.uses(original) == 1 && self.census.is_only_called(original) && group_size == 1;
        let Some(size) =
            function.body.size_within(if is_used_once { SINGLE_USE_SIZE } else { HIGHER_ORDER_SIZE })
        else {
            return function;
        };
        let var = function.var;
        let self_uses = function.body.uses_of(var);
        let mut callers = 0;
        let mut has_closures = false;
        function.body.each_block(&mut |block| {
            has_closures |= block.stmts.iter().any(|stmt| matches!(stmt, Stmt::Functions(_)));
            callers = block.sites().map(|site| self.tables.callers(site)).fold(callers, usize::max);
        });
        let unrolls =
            self.recursion == Recursion::Unroll && size <= UNROLLED_SIZE && !has_closures && group_size == 1;
        if self_uses > 0 && !unrolls {
            return function;
        }
        let is_maker = matches!(function.body.exit, Exit::Return(_))
            && size <= SMALL_SIZE
            && (has_closures || size == 1);
        let is_recursive = self_uses > 0 || group_size > 1;
        let candidate =
            Candidate { function: function.clone(), size, callers, is_used_once, is_recursive, is_maker };
        self.facts.set(var, Fact::Function(Some(Rc::new(candidate))));
        if self_uses == 0 {
            return function;
        }
        // Unrolls it: simplifies it once more, now that its calls of itself can be inlined.
        let unrolled = self.function(&function, var);
        self.facts.set(var, Fact::Function(None));
        unrolled
    }

    /// The function of a translated call, if inlining it there pays and is within the limits.
    pub(super) fn worth_inlining(
        &mut self,
        call: &[Atom],
        site: SiteId,
        context: Context,
    ) -> Option<Rc<Candidate>> {
        let Fact::Function(Some(callee)) = self.fact(call[0]) else { return None };
        let gets_function = call[1..]
            .iter()
            .any(|&arg| matches!(arg, Atom::Builtin(_)) || matches!(self.fact(arg), Fact::Function(_)));
        let pays = match callee.size {
            size if gets_function && size <= HIGHER_ORDER_SIZE && !callee.is_recursive => true,
            // Code that runs once inlines only makers. It gains nothing from others, and reads better with them whole.
            _ if context.runs == Runs::Once => callee.is_maker,
            size => size <= SMALL_SIZE || callee.is_used_once,
        };
        let Inliner { budget, active } = &self.inliner;
        let is_possible = callee.function.arity() == Some(call.len() - 1)
            && callee.size <= *budget
            && active.len() < MAX_NESTING
            && !(callee.is_recursive && active.contains(&callee.function.var))
            && self.tables.callers(site) + callee.callers < MAX_CALLERS;
        (pays && is_possible).then(|| callee.clone())
    }

    /// Adds a copy of the callee's body to the open block, and yields its exit.
    pub(super) fn inline(&mut self, callee: &Candidate, args: &[Atom], context: Context) -> End {
        self.inliner.budget -= callee.size;
        self.inliner.active.push(callee.function.var);
        let values = self.values.mark();
        let labels = self.labels.mark();
        self.define_all(&callee.function.params, args);
        let end = self.block(&callee.function.body, context);
        self.values.undo_to(values);
        self.labels.undo_to(labels);
        self.inliner.active.pop();
        end
    }
}
