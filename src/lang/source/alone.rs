//! Parses and resolves a text that is no part of the user's files: the library, or the string of a `parse`.

use bumpalo::Bump;

use super::advice::phrasebook;
use super::ast::Program;
use super::parser;
use super::resolve::{Knowledge, Targets, resolve};
use super::variables::Assignments;
use crate::lang::chapter::Chapter;
use crate::lang::common::findings::{Findings, deciding};
use crate::lang::common::names::Names;
use crate::lang::common::phases::Goal;
use crate::lang::common::resolve::{Resolver, Unbound};
use crate::syntax::{Fallible, SourceFile};

/// Reads it as Source §4. Names that `names` lacks and the text does not declare stay unlinked.
pub fn analyse<'a>(
    arena: &'a Bump,
    file: &'a SourceFile,
    names: &mut Names<'a>,
    targets: Targets,
) -> Fallible<(Program<'a>, Assignments)> {
    let (mut findings, mut known, chapter) = (Findings::default(), Knowledge::default(), Chapter::Four);
    let program = parser::parse(arena, file, Goal::Program, chapter, &mut findings);
    findings.next_phase();
    let mut resolver =
        Resolver::new(names, &mut findings, file, phrasebook(chapter), Unbound::FailsWhenReached);
    resolve(program, &mut resolver, &mut known, targets);

    let errors = findings.finish().errors;
    match errors.get(deciding(&errors)) {
        Some(error) => Err(error.clone()),
        None => Ok((program, known.assignments)),
    }
}
