//! Source §3, whose programs assign, loop, and share arrays. It has a tree and an evaluator of its own, since
//! those of the other languages rely on values that never change.

mod evaluate;
mod generate;
mod print;
mod tree;

use tvm::Language;

use crate::compare::{Case, Subject};

pub fn case(seed: u64) -> Option<Case> {
    let program = generate::program(seed);
    let expected = evaluate::run(&program)?;
    let subject =
        Subject::Text { language: Language::Source, is_checked: true, text: print::program(&program) };
    Some(Case { subject, expected })
}
