//! The whole-program optimiser: passes from the core to the core, one a file.
//!
//! No pass changes what a program prints, which error it meets first, or whether it ends, and none keeps
//! a value alive that the program had let go of. None knows a type: an operation that may fail stays, in
//! its place, even if its result is unused.

mod aliases;
mod cold;
mod copy;
mod dead;
mod entries;
mod flatten;
mod fold;
mod groups;
mod handover;
mod joins;
mod lift;
mod loops;
mod memory;
mod peel;
mod reuse;
mod schedule;
mod scoped;
mod simplify;
mod specialise;
mod uncurry;
mod variables;

use crate::ir::Program;
use Pass::*;
use cold::Aside;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    Uncurry,
    Dead,
    Groups,
    Flatten,
    Loops,
    Specialise,
    Simplify,
    Unroll,
    Joins,
    Lift,
    Entries,
    Variables,
    Peel,
    Reuse,
    Schedule,
}

/// A program of more statements and exits than this has its cold functions put aside.
const MOST_WITH_COLD_CODE: usize = 10_000;

/// Even cold code gets these. Without them, a curried call allocates at each argument.
const FIRST_PASSES: [Pass; 2] = [Uncurry, Dead];

/// A list of passes, for programs of up to this size, less what has been put aside. A larger one would wait
/// longer than it is likely to gain.
struct Round {
    most: usize,
    passes: &'static [Pass],
}

/// `Simplify` does the real work. The passes before it put functions into a form that it can inline;
/// `Joins` then removes the join points that inlining leaves, and `Dead` the functions that it has used up.
const ROUNDS: [Round; 4] = [
    // `Groups` is first, since the others need to see that a function is alone. `Loops` comes before
    // `Specialise`, which is only for the recursion that is left.
    Round { most: 150_000, passes: &[Variables, Groups, Flatten, Loops, Specialise, Simplify, Joins, Dead] },
    // A second round takes the functions that inlining has made known, such as a combinator's result.
    Round { most: 40_000, passes: &[Uncurry, Dead, Groups, Loops, Specialise, Simplify, Joins, Dead] },
    // A third makes loops of the mutually recursive functions that inlining has left calling only themselves.
    Round { most: 40_000, passes: &[Variables, Groups, Loops, Simplify, Joins, Dead] },
    // `Lift`, `Unroll` and `Peel` make functions larger, so they wait until all else has been inlined. The last `Simplify`
    // cancels the tests that `Joins` has brought together.
    Round { most: 40_000, passes: &[Lift, Unroll, Joins, Peel, Simplify, Reuse, Schedule, Dead, Entries] },
];

pub fn optimise(program: &mut Program) {
    optimise_watched(program, |_, _| {});
}

/// Shows `watch` the program after each pass.
pub fn optimise_watched(program: &mut Program, mut watch: impl FnMut(Pass, &Program)) {
    let mut run = |passes: &[Pass], program: &mut Program| {
        for &pass in passes {
            pass.run(program);
            watch(pass, program);
        }
    };
    run(&FIRST_PASSES, program);
    let mut aside = Aside::default();
    if program.main.size_within(MOST_WITH_COLD_CODE).is_none() {
        run(&[Groups], program);
        aside = Aside::take_from(program);
    }
    let mut allowed = usize::MAX;
    for Round { most, passes } in ROUNDS {
        // Rounds with one limit go together, even if the program grows between them.
        if most < allowed && program.main.size_within(most).is_none() {
            break;
        }
        allowed = most;
        run(passes, program);
    }
    aside.put_back(program);
}

impl Pass {
    fn run(self, program: &mut Program) {
        match self {
            Uncurry => uncurry::run(program),
            Dead => dead::run(program),
            Groups => groups::run(program),
            Flatten => flatten::run(program),
            Loops => loops::run(program),
            Specialise => specialise::run(program),
            Simplify => simplify::run(program),
            Unroll => simplify::run_and_unroll(program),
            Joins => joins::run(program),
            Lift => lift::run(program),
            Variables => variables::run(program),
            Peel => peel::run(program),
            Reuse => reuse::run(program),
            Schedule => schedule::run(program),
            Entries => entries::run(program),
        }
    }
}
