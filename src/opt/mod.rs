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
mod specialise;
mod uncurry;

use crate::ir::Program;

type Pass = fn(&mut Program);

const FIRST: &[Pass] = &[uncurry::run, dead::run];

const SECOND: &[Pass] =
    &[groups::run, flatten::run, loops::run, specialise::run, simplify::run, joins::run, dead::run];

/// What the second round exposes.
const THIRD: &[Pass] = &[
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
];

/// Each round with the most statements and exits that a program may have to get it. A larger one would
/// wait longer than it is likely to gain.
const ROUNDS: [(&[Pass], usize); 3] = [(FIRST, usize::MAX), (SECOND, 150_000), (THIRD, 40_000)];

pub fn optimise(program: &mut Program) {
    for (passes, most) in ROUNDS {
        if most < usize::MAX && program.main.size_within(most).is_none() {
            return;
        }
        passes.iter().for_each(|pass| pass(program));
    }
}
