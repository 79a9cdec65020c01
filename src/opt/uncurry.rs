//! Uncurrying. A function that only returns a function gets a *worker* that takes all the arguments at
//! once, and a chain of calls that supplies them all becomes one direct call of it.
//!
//! The early calls of such a chain only build closures, so they are marked [`Op::Partial`], and `dead`
//! removes them unless something else uses them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Atoms, Block, Census, Exit, Function, Op, Program, Stmt, Tables, Var, Vars};

/// Each stage's closure copies the arguments before it, so very long chains are cut.
const MAX_STAGES: usize = 12;

/// A curried function with some of its arguments.
#[derive(Clone)]
struct Partial {
    worker: Var,
    /// The number of arguments at each stage.
    stages: Rc<[usize]>,
    done: usize,
    args: Atoms,
}

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let Program { main, tables } = program;
    let mut known: FxHashMap<Var, Partial> = FxHashMap::default();
    main.each_block_mut(&mut |block| {
        for stmt in &mut block.stmts {
            match stmt {
                Stmt::Functions(group) => {
                    let split =
                        |function: &mut Function| Some((function.var, split(function, &census, tables)?));
                    for (var, (worker, stages)) in group.iter_mut().filter_map(split).collect::<Vec<_>>() {
                        known
                            .insert(var, Partial { worker: worker.var, stages, done: 0, args: Atoms::new() });
                        group.push(worker);
                    }
                }
                Stmt::Let { var, op: op @ (Op::Call | Op::Partial), args, .. } => {
                    if let Some(partial) = apply(&known, args) {
                        *op = Op::Partial;
                        known.insert(*var, partial);
                    }
                }
                Stmt::Let { var, op: Op::Copy, args, .. } => {
                    known.extend(
                        args[0]
                            .var()
                            .and_then(|original| known.get(&original))
                            .map(|partial| (*var, partial.clone())),
                    );
                }
                _ => {}
            }
        }
        if let Exit::TailCall(call) = &mut block.exit {
            apply(&known, call);
        }
    });
}

/// Redirects a call that completes a chain to the worker. For an earlier one, yields the chain so far.
fn apply(known: &FxHashMap<Var, Partial>, call: &mut Atoms) -> Option<Partial> {
    let mut partial =
        known.get(&call[0].var()?).filter(|partial| partial.stages[partial.done] == call.len() - 1)?.clone();
    partial.args.extend_from_slice(&call[1..]);
    partial.done += 1;
    if partial.done < partial.stages.len() {
        return Some(partial);
    }
    *call = partial.args;
    call.insert(0, Atom::Var(partial.worker));
    None
}

/// Whether all that a function does is to return a new function, which does not refer to itself.
fn returns_function(function: &Function, census: &Census) -> bool {
    matches!((&function.body.stmts[..], &function.body.exit), ([Stmt::Functions(group)], Exit::Return(Atom::Var(var)))
        if group.len() == 1 && group[0].var == *var && census.uses(*var) == 1)
}

/// Moves the innermost body of a curried function to a new worker, and leaves a call of that.
fn split(function: &mut Function, census: &Census, tables: &mut Tables) -> Option<(Function, Rc<[usize]>)> {
    if !returns_function(function, census) {
        return None;
    }
    let (var, name) = (tables.namesake(function.var), function.name);
    let (mut params, mut call, mut stages) = (Vars::new(), Atoms::from_slice(&[Atom::Var(var)]), Vec::new());
    let mut stage = function;
    loop {
        stages.push(stage.params.len());
        params.extend_from_slice(&stage.params);
        stage.params.iter_mut().for_each(|param| *param = tables.namesake(*param));
        call.extend(stage.params.iter().copied().map(Atom::Var));
        if stages.len() == MAX_STAGES || !returns_function(stage, census) {
            break;
        }
        let Block { stmts, exit, .. } = &mut stage.body;
        let [Stmt::Functions(group)] = &mut stmts[..] else { unreachable!("it returns a function") };
        // Under a name that the census does not know, the stage is not taken for a curried function again.
        group[0].var = tables.namesake(group[0].var);
        *exit = Exit::Return(Atom::Var(group[0].var));
        stage = &mut group[0];
    }
    let body = stage.body.take();
    stage.body = tables.tail_call(call, body.site);
    Some((Function { var, name, params, body, text: None }, stages.into()))
}
