//! Turns a function's tail calls of itself into jumps.
//!
//! ```text
//! ; before                            ; after
//! fun count%0(n%1, step%2):           fun count%0(n%5, step%2):
//!   %3 = n%1 < 0                        loop L0(n%1) from (n%5):
//!   if %3:                                %3 = n%1 < 0
//!     return n%1                          if %3:
//!   else:                                   return n%1
//!     %4 = n%1 - step%2                   else:
//!     tail count%0(%4, step%2)              %4 = n%1 - step%2
//!                                           jump L0(%4)
//! ```
//!
//! A parameter that those calls all pass on unchanged stays outside the loop. With no other call of itself
//! left, the function can then be inlined.

use super::handover::Handover;
use crate::ir::{Atom, Block, Exit, Function, Program, Tables};

pub fn run(program: &mut Program) {
    let Program { main, tables } = program;
    main.each_group_mut(|group| {
        for function in group {
            make_loop(function, tables);
        }
    });
}

fn make_loop(function: &mut Function, tables: &mut Tables) {
    let var = function.var;
    let arity = function.arity();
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
    let mut handover = Handover::default();
    for index in changing {
        handover.take(&mut params[index], tables);
    }
    let Handover { params, args: start } = handover;
    *body = Block::of(Exit::Loop { label, params, start, body: Box::new(body.take()) }, body.site);
}
