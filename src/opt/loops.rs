//! Turns a function's tail calls of itself into jumps. A parameter that they all pass on unchanged stays
//! outside the loop. With no other call of itself left, the function can then be inlined.

use crate::ir::{Atom, Atoms, Block, Exit, Function, Program, Tables, Vars};

pub fn run(program: &mut Program) {
    let Program { main, tables } = program;
    main.each_group_mut(|group| {
        for function in group {
            make_loop(function, tables);
        }
    });
}

fn make_loop(function: &mut Function, tables: &mut Tables) {
    let (var, arity) = (function.var, function.arity());
    let Function { params, body, .. } = function;
    let is_self_call = |call: &&[Atom]| call[0] == Atom::Var(var) && Some(call.len() - 1) == arity;

    // Whether some call changes each parameter. It stays `None` if there is no call.
    let mut changes: Option<Vec<bool>> = None;
    body.each_local_block_mut(&mut |block| {
        if let Some(call) = block.exit.call().filter(is_self_call) {
            let changes = changes.get_or_insert_with(|| vec![false; params.len()]);
            for (index, &param) in params.iter().enumerate() {
                changes[index] |= call[1 + index] != Atom::Var(param);
            }
        }
    });
    let Some(changes) = changes else { return };
    let changing: Vec<usize> = (0..params.len()).filter(|&index| changes[index]).collect();

    let label = tables.label();
    body.each_local_block_mut(&mut |block| {
        if let Some(call) = block.exit.call().filter(is_self_call) {
            block.exit = Exit::Jump(label, changing.iter().map(|&index| call[1 + index]).collect());
        }
    });
    // The loop takes over those parameters, and the function gets new ones to start it with.
    let (mut loop_params, mut start) = (Vars::new(), Atoms::new());
    for index in changing {
        loop_params.push(tables.refresh(&mut params[index]));
        start.push(Atom::Var(params[index]));
    }
    *body =
        Block::of(Exit::Loop { label, params: loop_params, start, body: Box::new(body.take()) }, body.site);
}
