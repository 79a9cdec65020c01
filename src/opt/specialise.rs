//! Prepares a recursive function for specialisation on a function argument that it passes along unchanged.
//!
//! The recursion moves into a local function that captures that argument. What is left is not recursive,
//! so `simplify` can inline it where the argument is known, which copies and specialises the local one.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::simplify::HIGHER_ORDER_SIZE;
use crate::ir::{Atom, Atoms, Function, Program, Stmt, Tables, Var};

pub fn run(program: &mut Program) {
    let Program { main, tables } = program;
    // The parameters that are called, by their function or by one that it hands them to.
    let mut called: FxHashSet<(Var, usize)> = FxHashSet::default();
    main.each_group_mut(|group| {
        if let [function] = &mut group[..]
            && function.body.size_within(HIGHER_ORDER_SIZE).is_some()
        {
            let fixed = fixed_functions(function, &mut called);
            if fixed.contains(&true) {
                nest(function, &fixed, tables);
            }
        }
    });
}

/// Which parameters are called, and passed on unchanged by every recursive call. None, if it does not recurse.
fn fixed_functions(function: &Function, called: &mut FxHashSet<(Var, usize)>) -> SmallVec<[bool; 8]> {
    let Function { var, params, body, .. } = function;
    let mut is_unchanged = SmallVec::<[bool; 8]>::from_elem(true, params.len());
    let mut self_calls = 0;
    body.each_block(&mut |block| {
        for call in block.calls() {
            let Some(callee) = call[0].var() else { continue };
            for (position, atom) in call.iter().enumerate() {
                let is_called = position == 0 || called.contains(&(callee, position - 1));
                called.extend(
                    params
                        .iter()
                        .position(|&param| is_called && *atom == Atom::Var(param))
                        .map(|index| (*var, index)),
                );
            }
            if callee == *var && call.len() == params.len() + 1 {
                self_calls += 1;
                is_unchanged
                    .iter_mut()
                    .zip(params.iter().zip(&call[1..]))
                    .for_each(|(same, (&param, &arg))| *same &= arg == Atom::Var(param));
            }
        }
    });
    let only_calls_itself = self_calls > 0 && self_calls == body.uses_of(*var);
    is_unchanged
        .into_iter()
        .enumerate()
        .map(|(index, is_unchanged)| only_calls_itself && is_unchanged && called.contains(&(*var, index)))
        .collect()
}

fn nest(function: &mut Function, fixed: &[bool], tables: &mut Tables) {
    let (outer, inner) = (function.var, tables.namesake(function.var));
    let redirect = |call: &mut Atoms| {
        if call[0] == Atom::Var(outer) {
            let varying = call[1..].iter().zip(fixed).filter_map(|(&arg, &fixed)| (!fixed).then_some(arg));
            *call = std::iter::once(Atom::Var(inner)).chain(varying).collect();
        }
    };
    let mut body = function.body.take();
    body.each_block_mut(&mut |block| block.calls_mut().for_each(redirect));

    let (mut params, mut call) = (SmallVec::new(), Atoms::from_slice(&[Atom::Var(inner)]));
    for (param, _) in function.params.iter_mut().zip(fixed).filter(|&(_, &fixed)| !fixed) {
        params.push(std::mem::replace(param, tables.namesake(*param)));
        call.push(Atom::Var(*param));
    }
    function.body = tables.tail_call(call, body.site);
    function.body.stmts.push(Stmt::Functions(vec![Function {
        var: inner,
        name: function.name,
        params,
        body,
        text: None,
    }]));
}
