//! Flattens tuple arguments. A function that starts by taking a parameter apart gets a worker that takes
//! the fields, and its callers take the argument apart instead.
//!
//! ```text
//! ; before                            ; after
//! fun f%0(p%1):                       fun f%0(p%1):
//!   tuple(a%2, b%3) = p%1               tuple(a%8, b%9) = p%1
//!   %4 = a%2 - b%3                      tail f%7(a%8, b%9)
//!   return %4                         and f%7(a%2, b%3):
//! %5 = tuple(5, 3)                      %4 = a%2 - b%3
//! %6 = f%0(%5)                          return %4
//!                                     %5 = tuple(5, 3)
//!                                     tuple(a%10, b%11) = %5
//!                                     %6 = f%7(a%10, b%11)
//! ```
//!
//! Where a caller has just built the tuple, as here, `simplify` then cancels the two.

use rustc_hash::FxHashMap;

use super::handover::Handover;
use crate::ir::{Atom, Atoms, Census, Exit, Function, Op, Program, Stmt, Tables, Var, Vars};
use crate::model::{SiteId, VariantId};

/// The most fields of a tuple that is flattened. More cost more to pass than the tuple does to build.
const MAX_FIELDS: usize = 8;
/// The most parameters of one function that are flattened.
const MAX_TUPLES: usize = 8;

struct Worker {
    var: Var,
    /// The arity of the function that it works for.
    arity: usize,
    /// The unpackings that that function starts with, in their order.
    unpackings: Vec<Unpacking>,
}

struct Unpacking {
    /// The position of the parameter.
    param: usize,
    variant: VariantId,
    fields: Vars,
    site: SiteId,
}

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let Program { main, tables } = program;
    let mut workers: FxHashMap<Var, Worker> = FxHashMap::default();
    main.each_group_mut(|group| {
        for index in 0..group.len() {
            if let Some((worker, function)) = split(&mut group[index], &census, tables) {
                workers.insert(group[index].var, worker);
                group.push(function);
            }
        }
    });
    if workers.is_empty() {
        return;
    }
    main.each_block_mut(&mut |block| {
        let mut redirect = |call: &mut Atoms, site, out: &mut Vec<Stmt>| {
            if let Some(worker) = call[0].var().and_then(|callee| workers.get(&callee))
                && worker.arity == call.len() - 1
            {
                *call = worker.call(&call[1..], site, tables, out);
            }
        };
        for mut stmt in std::mem::take(&mut block.stmts) {
            if let Stmt::Let { op: Op::Call, args, site, .. } = &mut stmt {
                redirect(args, *site, &mut block.stmts);
            }
            block.stmts.push(stmt);
        }
        if let Exit::TailCall(call) = &mut block.exit {
            redirect(call, block.site, &mut block.stmts);
        }
    });
}

impl Worker {
    /// Emits the unpackings for a call at `site`, and yields the call of the worker.
    fn call(&self, args: &[Atom], site: SiteId, tables: &mut Tables, out: &mut Vec<Stmt>) -> Atoms {
        let mut call = Atoms::from_slice(&[Atom::Var(self.var)]);
        call.extend(self.whole_positions().map(|position| args[position]));
        for Unpacking { param, variant, fields, site: own_site } in &self.unpackings {
            let fields: Vars = fields.iter().map(|&field| tables.fresh(field)).collect();
            call.extend(fields.iter().copied().map(Atom::Var));
            out.push(Stmt::Unpack {
                value: args[*param],
                variant: *variant,
                fields,
                site: tables.inlined(*own_site, site),
            });
        }
        call
    }

    /// The positions of the parameters that stay in one piece.
    fn whole_positions(&self) -> impl Iterator<Item = usize> {
        (0..self.arity)
            .filter(|&position| self.unpackings.iter().all(|unpacking| unpacking.param != position))
    }
}

/// Moves a function's body to a new worker, all but the unpackings that it starts with.
fn split(function: &mut Function, census: &Census, tables: &mut Tables) -> Option<(Worker, Function)> {
    let unpacking = |stmt: &Stmt| match stmt {
        Stmt::Unpack { value: Atom::Var(value), variant, fields, site }
            if census.uses(*value) == 1 && fields.len() <= MAX_FIELDS =>
        {
            let param = function.params.iter().position(|param| param == value)?;
            Some(Unpacking { param, variant: *variant, fields: fields.clone(), site: *site })
        }
        _ => None,
    };
    let unpackings: Vec<_> = function.body.stmts.iter().map_while(unpacking).take(MAX_TUPLES).collect();
    if unpackings.is_empty() {
        return None;
    }
    let worker = Worker { var: tables.fresh(function.var), arity: function.arity()?, unpackings };
    let mut handover = Handover::default();
    for position in worker.whole_positions() {
        handover.take(&mut function.params[position], tables);
    }
    let mut kept: Vec<Stmt> = function.body.stmts.drain(..worker.unpackings.len()).collect();
    for stmt in &mut kept {
        let Stmt::Unpack { fields, .. } = stmt else { unreachable!("these are the unpackings") };
        for field in fields {
            handover.take(field, tables);
        }
    }
    let body = handover.take_body(&mut function.body, worker.var, tables);
    function.body.stmts = kept;
    let function = function.worker(worker.var, handover.params, body);
    Some((worker, function))
}
