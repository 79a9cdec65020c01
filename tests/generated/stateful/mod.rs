//! Source §3, whose programs assign, loop, and share arrays. It has a tree and an evaluator of its own, since
//! those of the other languages rely on values that never change.

mod evaluate;
mod generate;
mod print;
mod tree;

use tvm::Language;

use crate::compare::{Case, Subject};
use crate::feature::Feature;
use tree::Stmt;

pub fn case(seed: u64) -> Option<Case> {
    evaluated(&generate::program(seed))
}

/// A program that is mostly loops over arrays.
pub fn kernel_case(seed: u64) -> Option<Case> {
    let generate::Kernel { program, has_fault } = generate::kernel(seed);
    let mut case = evaluated(&program)?;
    if has_fault && case.expected.ending.is_ok() {
        case.expected.features.insert(Feature::SkipsFault);
    }
    Some(case)
}

fn evaluated(program: &[Stmt]) -> Option<Case> {
    let expected = evaluate::run(program)?;
    let subject =
        Subject::Text { language: Language::Source, is_checked: true, text: print::program(program) };
    Some(Case { subject, expected })
}
