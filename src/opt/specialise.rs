//! Prepares a recursive function for specialisation on a function argument that it passes along unchanged.
//!
//! ```text
//! ; before                            ; after
//! fun sum%0(f%1, n%2):                fun sum%0(f%1, n%7):
//!   %3 = f%1(n%2)                       fun sum%6(n%2):
//!   %4 = n%2 - 1                          %3 = f%1(n%2)
//!   %5 = sum%0(f%1, %4)                   %4 = n%2 - 1
//!   ...                                   %5 = sum%6(%4)
//!                                         ...
//!                                       tail sum%6(n%7)
//! ```
//!
//! The recursion moves into a local function that captures that argument. What is left is not recursive,
//! so `simplify` can inline it where the argument is known, which copies and specialises the local one.

use rustc_hash::FxHashSet;

use super::handover::Handover;
use super::simplify::HIGHER_ORDER_SIZE;
use crate::ir::{Atom, Function, Program, Stmt, Tables, Var};

/// The parameters that are called, by their own function or by one that it hands them to. Each is a function
/// and a position.
type Called = FxHashSet<(Var, usize)>;

pub fn run(program: &mut Program) {
    let Program { main, tables } = program;
    let mut called = Called::default();
    main.each_group_mut(|group| {
        if let [function] = &mut group[..]
            && !function.is_variadic
            && function.body.size_within(HIGHER_ORDER_SIZE).is_some()
        {
            note_called(function, &mut called);
            let mut is_fixed = unchanged_params(function);
            for (position, is_fixed) in is_fixed.iter_mut().enumerate() {
                *is_fixed &= called.contains(&(function.var, position));
            }
            if is_fixed.contains(&true) {
                nest(function, &is_fixed, tables);
            }
        }
    });
}

/// Adds those of a function's parameters that are called.
fn note_called(function: &Function, called: &mut Called) {
    let mut callees = FxHashSet::default();
    function.body.each_block(&mut |block| {
        for call in block.calls() {
            let Atom::Var(callee) = call[0] else { continue };
            callees.insert(callee);
            for (position, arg) in call[1..].iter().enumerate() {
                if called.contains(&(callee, position)) {
                    callees.extend(arg.var());
                }
            }
        }
    });
    for (position, param) in function.params.iter().enumerate() {
        if callees.contains(param) {
            called.insert((function.var, position));
        }
    }
}

/// Whether every recursive call passes each parameter on. Empty unless the function calls itself, and
/// mentions itself in no other way.
fn unchanged_params(Function { var, params, body, .. }: &Function) -> Vec<bool> {
    let mut is_unchanged = vec![true; params.len()];
    let mut self_calls = 0;
    body.each_block(&mut |block| {
        for call in block.calls().filter(|call| call[0] == Atom::Var(*var) && call.len() == 1 + params.len())
        {
            self_calls += 1;
            for (position, &param) in params.iter().enumerate() {
                is_unchanged[position] &= call[1 + position] == Atom::Var(param);
            }
        }
    });
    if self_calls > 0 && self_calls == body.uses_of(*var) { is_unchanged } else { Vec::new() }
}

/// Moves the body to a local function that takes only the parameters that are not fixed.
fn nest(function: &mut Function, is_fixed: &[bool], tables: &mut Tables) {
    let outer = function.var;
    let inner = tables.fresh(outer);
    let varying: Vec<usize> = (0..is_fixed.len()).filter(|&position| !is_fixed[position]).collect();
    function.body.each_block_mut(&mut |block| {
        for call in block.calls_mut().filter(|call| call[0] == Atom::Var(outer)) {
            let args = varying.iter().map(|&position| call[1 + position]);
            *call = [Atom::Var(inner)].into_iter().chain(args).collect();
        }
    });

    let mut handover = Handover::default();
    for position in varying {
        handover.take(&mut function.params[position], tables);
    }
    let body = handover.take_body(&mut function.body, inner, tables);
    let local = function.worker(inner, handover.params, body);
    function.body.stmts.push(Stmt::Functions(vec![local]));
}
