//! Adds to a program the library functions that it uses.

use bumpalo::Bump;

use super::ast::Program;
use super::lower::{Linked, Lowerer, Storage};
use super::resolve::Targets;
use super::{alone, basis, library};
use crate::ir::Builder;
use crate::lang::chapter::Chapter;
use crate::lang::common::names::Names;
use crate::syntax::{Fallible, SourceFile};

/// The library has names of its own, so what the program declares cannot reach it. Its `===` is `chapter`'s.
pub fn link(wanted: Vec<&str>, chapter: Chapter, builder: &mut Builder) -> Fallible<Linked> {
    if wanted.is_empty() {
        return Ok(Linked::default());
    }
    let (arena, file) = (Bump::new(), SourceFile::decode("<library>", library::text_for(wanted).as_bytes())?);
    let (mut names, mut storage) = (Names::default(), Storage::default());
    for (name, value) in basis::builtins(Chapter::Four) {
        storage.predeclare(names.predeclare(name, value.kind()), value);
    }
    let (program, assignments) = alone::analyse(&arena, &file, &mut names, Targets::Checked)?;
    let program = Program { chapter, ..program };
    Lowerer::new(program, &mut storage, &assignments, &Linked::default(), builder).library(program)
}
