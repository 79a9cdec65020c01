//! Uncurrying. A function that only returns a function gets a *worker* that takes all the arguments at
//! once, and a chain of calls that supplies them all becomes one direct call of it.
//!
//! ```text
//! ; before                            ; after
//! fun f%0(a%1):                       fun f%0(a%8):
//!   fun %2(b%3):                        fun %2(b%9):
//!     %4 = a%1 - b%3                      tail f%7(a%8, b%9)
//!     return %4                         return %2
//!   return %2                         and f%7(a%1, b%3):
//! %5 = f%0(5)                           %4 = a%1 - b%3
//! %6 = %5(3)                            return %4
//!                                     %5 = f%0(5)
//!                                     %6 = f%7(5, 3)
//! ```
//!
//! Each of the nested functions is a *stage*. The early calls of a chain only build closures, so they are
//! marked [`Op::Partial`], and `dead` removes them unless something else uses them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::handover::Handover;
use crate::ir::{Atom, Atoms, Census, Exit, Function, Op, Program, Stmt, Tables, Var};

/// The most stages of a worker, and the most parameters that its early stages have together. Every call of
/// the worker repeats their arguments, so more would make the code quadratic.
const MAX_STAGES: usize = 12;
const MAX_EARLY_PARAMS: usize = 16;

/// The parameters of one stage, with `None` for one that the worker does not take. It takes no unused one, or a
/// closure that had no need to capture a value would keep it alive for the worker.
type Stage = Vec<Option<Var>>;

/// A curried function with some of its arguments.
#[derive(Clone)]
struct Partial {
    /// The worker, and the arguments for it so far.
    call: Atoms,
    stages: Rc<[Stage]>,
    /// How many stages have their arguments.
    done: usize,
}

struct Uncurrier<'t> {
    census: Census,
    tables: &'t mut Tables,
    known: FxHashMap<Var, Partial>,
    /// The later stages of the functions that have a worker. They need none of their own.
    inner_stages: FxHashSet<Var>,
}

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let mut pass = Uncurrier {
        census,
        tables: &mut program.tables,
        known: FxHashMap::default(),
        inner_stages: FxHashSet::default(),
    };
    program.main.each_block_mut(&mut |block| {
        for stmt in &mut block.stmts {
            pass.stmt(stmt);
        }
        if let Exit::TailCall(call) = &mut block.exit {
            pass.apply(call);
        }
    });
}

impl Uncurrier<'_> {
    fn stmt(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Functions(group) => {
                let workers: Vec<Function> =
                    group.iter_mut().filter_map(|function| self.split(function)).collect();
                group.extend(workers);
            }
            Stmt::Let { var, op: op @ (Op::Call | Op::Partial), args, .. } => {
                if let Some(partial) = self.apply(args) {
                    *op = Op::Partial;
                    self.known.insert(*var, partial);
                }
            }
            Stmt::Let { var, op: Op::Copy, args, .. } => {
                if let Some(partial) = args[0].var().and_then(|original| self.known.get(&original)) {
                    self.known.insert(*var, partial.clone());
                }
            }
            _ => {}
        }
    }

    /// Redirects a call that completes a chain to the worker. For an earlier one, yields the chain so far.
    fn apply(&mut self, call: &mut Atoms) -> Option<Partial> {
        let known = self.known.get(&call[0].var()?)?;
        let args = &call[1..];
        let stage = &known.stages[known.done];
        if stage.len() != args.len() {
            return None;
        }
        let mut partial = Partial { done: known.done + 1, ..known.clone() };
        let is_early = partial.done < partial.stages.len();
        for (&arg, &param) in args.iter().zip(stage) {
            let Some(param) = param else { continue };
            partial.call.push(arg);
            // Whoever held the early call's closure now holds this argument, under the parameter's name.
            if is_early {
                self.tables.pass_name(param, arg);
            }
        }
        if is_early {
            return Some(partial);
        }
        *call = partial.call;
        None
    }

    fn is_curried(&self, function: &Function) -> bool {
        !function.is_variadic && function.next_stage(&self.census).is_some_and(|next| !next.is_variadic)
    }

    /// Moves the innermost body of a curried function to a new worker, and leaves a call of that.
    fn split(&mut self, function: &mut Function) -> Option<Function> {
        let mut early_params = function.params.len();
        if !self.is_curried(function)
            || early_params > MAX_EARLY_PARAMS
            || self.inner_stages.contains(&function.var)
        {
            return None;
        }
        let worker = self.tables.fresh(function.var);
        let mut handover = Handover::default();
        let mut stages = Vec::new();
        let mut stage = &mut *function;
        loop {
            let is_used = |param: Var| self.census.uses(param) > 0;
            stages.push(stage.params.iter().map(|&param| is_used(param).then_some(param)).collect());
            for param in stage.params.iter_mut().filter(|param| is_used(**param)) {
                handover.take(param, self.tables);
            }
            if stages.len() == MAX_STAGES || early_params > MAX_EARLY_PARAMS || !self.is_curried(stage) {
                break;
            }
            let [Stmt::Functions(group)] = &mut stage.body.stmts[..] else { unreachable!("it is curried") };
            stage = &mut group[0];
            self.inner_stages.insert(stage.var);
            early_params += stage.params.len();
        }
        let body = handover.take_body(&mut stage.body, worker, self.tables);
        let call = Atoms::from_slice(&[Atom::Var(worker)]);
        self.known.insert(function.var, Partial { call, stages: stages.into(), done: 0 });
        Some(function.worker(worker, handover.params, body))
    }
}
