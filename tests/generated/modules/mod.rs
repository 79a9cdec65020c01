//! Modules that no compiler would emit, with an interpreter of `bytecode-spec/` to say what they do.

mod generate;
mod interpret;

use tvm::Language;
use tvm::internals::file;

use crate::compare::{Case, Subject};

/// The module has the number model of `language`.
pub fn case(language: Language, seed: u64) -> Option<Case> {
    let module = generate::module(language, seed);
    let program = tvm::Program::load(&file::save(&module))
        .unwrap_or_else(|error| panic!("the module of seed {seed} is refused: {error}"));
    let expected = interpret::run(&program)?;
    Some(Case { subject: Subject::Module(program), expected })
}
