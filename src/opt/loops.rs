//! Turns a function's tail calls of itself into jumps. A parameter that they all pass on unchanged stays
//! outside the loop. With no other call of itself left, the function can then be inlined.

use smallvec::SmallVec;

use crate::ir::{Atom, Block, Exit, Function, Program, Tables, Vars};

pub fn run(program: &mut Program) {
    let Program { main, tables } = program;
    main.each_group_mut(|group| group.iter_mut().for_each(|function| make_loop(function, tables)));
}

fn make_loop(Function { var, params, body, .. }: &mut Function, tables: &mut Tables) {
    let is_self_call = |call: &[Atom]| call[0] == Atom::Var(*var) && call.len() == params.len() + 1;
    let mut changes: Option<SmallVec<[bool; 8]>> = None;
    body.each_local_block_mut(&mut |block| {
        if let Some(call) = block.exit.call().filter(|call| is_self_call(call)) {
            let changes = changes.get_or_insert_with(|| SmallVec::from_elem(false, params.len()));
            changes
                .iter_mut()
                .zip(params.iter().zip(&call[1..]))
                .for_each(|(changes, (&param, &arg))| *changes |= arg != Atom::Var(param));
        }
    });
    let Some(changes) = changes else { return };

    let label = tables.label();
    body.each_local_block_mut(&mut |block| {
        if let Some(call) = block.exit.call().filter(|call| is_self_call(call)) {
            block.exit = Exit::Jump(
                label,
                call[1..]
                    .iter()
                    .zip(&changes)
                    .filter_map(|(&arg, &changes)| changes.then_some(arg))
                    .collect(),
            );
        }
    });
    let (mut loop_params, mut start) = (Vars::new(), SmallVec::new());
    for (param, _) in params.iter_mut().zip(changes).filter(|&(_, changes)| changes) {
        loop_params.push(std::mem::replace(param, tables.namesake(*param)));
        start.push(Atom::Var(*param));
    }
    *body =
        Block::of(Exit::Loop { label, params: loop_params, start, body: Box::new(body.take()) }, body.site);
}
