//! Flattens tuple arguments. A function that starts by taking a parameter apart gets a worker that takes
//! the fields, and its callers take the argument apart instead. Where a caller has just built the tuple,
//! `simplify` then cancels the two.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Atoms, Census, Exit, Function, Op, Program, Stmt, Tables, Var, Vars};
use crate::model::{SiteId, VariantId};

/// More fields than this cost more to pass than the tuple does to build.
const MAX_FIELDS: usize = 8;

struct Worker {
    var: Var,
    arity: usize,
    /// In the order in which the function did them.
    unpackings: Vec<Unpacking>,
}

struct Unpacking {
    param: usize,
    variant: VariantId,
    fields: Vars,
    site: SiteId,
}

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let Program { main, tables } = program;
    let mut workers: FxHashMap<Var, Rc<Worker>> = FxHashMap::default();
    main.each_group_mut(|group| {
        for index in 0..group.len() {
            if let Some((worker, function)) = split(&mut group[index], &census, tables) {
                workers.insert(group[index].var, Rc::new(worker));
                group.push(function);
            }
        }
    });
    if workers.is_empty() {
        return;
    }
    main.each_block_mut(&mut |block| {
        let mut redirect = |call: &mut Atoms, site, out: &mut Vec<Stmt>| {
            if let Some(worker) = call[0]
                .var()
                .and_then(|callee| workers.get(&callee))
                .filter(|worker| worker.arity == call.len() - 1)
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
        let mut call: Atoms =
            std::iter::once(Atom::Var(self.var)).chain(whole(args, &self.unpackings)).collect();
        for unpacking in &self.unpackings {
            let fields: Vars = unpacking.fields.iter().map(|&field| tables.namesake(field)).collect();
            call.extend(fields.iter().copied().map(Atom::Var));
            out.push(Stmt::Unpack {
                value: args[unpacking.param],
                variant: unpacking.variant,
                fields,
                site: tables.inlined(unpacking.site, site),
            });
        }
        call
    }
}

/// The parameters or arguments that stay in one piece.
fn whole<T: Copy>(all: &[T], unpackings: &[Unpacking]) -> impl Iterator<Item = T> {
    all.iter()
        .enumerate()
        .filter(|(index, _)| unpackings.iter().all(|unpacking| unpacking.param != *index))
        .map(|(_, &item)| item)
}

/// Moves a function's body to a new worker, and leaves a call of itself for `run` to redirect.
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
    let unpackings: Vec<_> = function.body.stmts.iter().map_while(unpacking).take(MAX_FIELDS).collect();
    if unpackings.is_empty() {
        return None;
    }
    let params = whole(&function.params, &unpackings)
        .chain(unpackings.iter().flat_map(|unpacking| unpacking.fields.clone()))
        .collect();
    let mut body = function.body.take();
    body.stmts.drain(..unpackings.len());

    function.params.iter_mut().for_each(|param| *param = tables.namesake(*param));
    function.body = tables.tail_call(
        std::iter::once(function.var).chain(function.params.clone()).map(Atom::Var).collect(),
        body.site,
    );
    let worker = Worker { var: tables.namesake(function.var), arity: function.params.len(), unpackings };
    let function = Function { var: worker.var, name: function.name, params, body, text: None };
    Some((worker, function))
}
