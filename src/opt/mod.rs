//! The whole-program optimiser: passes from the core to the core, one a file.
//!
//! No pass changes what a program prints, which error it meets first, or whether it ends. None knows a
//! type: an operation that may fail stays, in its place, even if its result is unused.

mod dead;
mod flatten;
mod fold;
mod groups;
mod joins;
mod lift;
mod loops;
mod simplify;
mod sink;
mod specialise;
mod uncurry;

use crate::ir::{Census, Program};

type Pass = fn(&mut Program);

/// Every program gets these.
const FIRST: &[Pass] = &[
    uncurry::run,
    dead::run,
    groups::run,
    flatten::run,
    loops::run,
    specialise::run,
    simplify::run,
    joins::run,
    dead::run,
];

/// What the first round exposes. A program larger than [`SMALL`] would wait longer than it is likely to gain.
const LATER: &[Pass] = &[
    uncurry::run,
    dead::run,
    groups::run,
    loops::run,
    specialise::run,
    simplify::run,
    joins::run,
    dead::run,
    groups::run,
    loops::run,
    simplify::run,
    joins::run,
    dead::run,
    lift::run,
    simplify::run_and_unroll,
    joins::run,
    simplify::run,
    dead::run,
    sink::run,
];

/// In statements and exits, after the first round has dropped what is unused.
const SMALL: usize = 50_000;

pub fn optimise(program: &mut Program) {
    FIRST.iter().for_each(|pass| pass(program));
    if Census::of(program).size <= SMALL {
        LATER.iter().for_each(|pass| pass(program));
    }
}
