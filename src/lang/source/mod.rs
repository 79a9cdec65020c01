//! Source, the JavaScript of SICP JS: one front end for its four chapters.
//!
//! Only §1 has types. Their system is unsound, so resolving and lowering never need the checker.

mod advice;
mod alone;
mod ast;
mod awaited;
mod basis;
mod check;
mod gate;
mod help;
mod layout;
mod library;
mod link;
mod lower;
mod parser;
mod quote;
mod reader;
mod resolve;
mod schedule;
mod syntax_error;
mod token;
mod type_error;
mod variables;
mod warnings;

use bumpalo::Bump;

use super::chapter::Chapter;
use super::common::advice::Phrasebook;
use super::common::effort::TooLarge;
use super::common::findings::Findings;
use super::common::infer::result_of;
use super::common::names::{BinderId, Names, Namespace};
use super::common::phases::{Checking, Exports, Goal, Phases, Resolved, ResultType};
use super::common::resolve::{Resolver, Subject};
use crate::ir::{Builder, End};
use crate::model::ResultLine;
use crate::syntax::{Fallible, SourceFile, Span};
use basis::Predeclared;
use lower::Lowerer;
pub use reader::READER;
use resolve::Targets;
pub use token::Token;

pub struct Source<'a> {
    arena: &'a Bump,
    chapter: Chapter,
    known: resolve::Knowledge<'a>,
    environment: check::Environment<'a>,
    storage: lower::Storage,
    /// Whether the text that was resolved last is one for the rules of §1.
    has_types: bool,
}

impl<'a> Source<'a> {
    pub fn new(arena: &'a Bump, names: &mut Names<'a>, chapter: Chapter) -> Self {
        let mut source = Self {
            arena,
            chapter,
            known: resolve::Knowledge::default(),
            environment: check::Environment::new(arena),
            storage: lower::Storage::default(),
            has_types: false,
        };
        source.enter_chapter(chapter, names);
        source
    }
}

impl<'a> Phases<'a> for Source<'a> {
    type Tree = ast::Program<'a>;

    fn phrasebook(&self) -> &'static Phrasebook {
        advice::phrasebook(self.chapter)
    }

    fn parse(&self, file: &'a SourceFile, goal: Goal, findings: &mut Findings<'a>) -> Self::Tree {
        parser::parse(self.arena, file, goal, self.chapter, findings)
    }

    fn resolve(&mut self, tree: Self::Tree, resolver: &mut Resolver<'_, 'a>) {
        let gate = resolve::resolve(tree, resolver, &mut self.known, Targets::Checked);
        self.has_types = self.chapter == Chapter::One && !gate.is_for_later_chapter();
    }

    fn check(&mut self, tree: Self::Tree, checking: Checking<'_, 'a>) -> Option<ResultType> {
        if self.has_types {
            check::check(&mut self.environment, tree, checking)
        } else {
            Some(ResultType { text: String::new(), line: ResultLine::Value })
        }
    }

    fn lower(
        &mut self,
        tree: Self::Tree,
        resolved: Resolved<'_, 'a>,
        builder: &mut Builder,
    ) -> Fallible<(End, Exports)> {
        let uses = resolved.resolution.uses.iter();
        let wanted = uses.filter_map(|&(_, binder)| self.storage.library_function(binder)).collect();
        let linked = link::link(wanted, self.chapter, builder)?;
        Lowerer::new(tree, &mut self.storage, &self.known.assignments, &linked, builder)
            .program(tree, resolved)
    }

    fn has_value(tree: Self::Tree) -> bool {
        tree.goal == Goal::Program || tree.block.gives_value.is_some()
    }

    fn expression_at(tree: Self::Tree, place: Span) -> Option<Span> {
        Some(tree.expr_at(place)?.span)
    }

    fn brief_type(&mut self, tree: Self::Tree, subject: Subject, within: Option<BinderId>) -> Option<String> {
        let type_of = |binder| self.environment.type_inside(binder);
        let ty = match subject {
            Subject::Value(binder) => type_of(binder)?,
            Subject::ResultOf(binder) => result_of(type_of(binder)?)?,
            Subject::Expression(place) => tree.expr_at(place)?.ty.get()?,
        };
        let context = within.and_then(type_of);
        Some(self.environment.brief_text(ty, context))
    }

    fn binder_type(&mut self, binder: BinderId, _: Goal) -> Option<Result<String, TooLarge>> {
        self.environment.type_of(binder).map(|ty| self.environment.text(ty))
    }

    fn enter_chapter(&mut self, chapter: Chapter, names: &mut Names<'a>) {
        self.chapter = chapter;
        for (name, value) in basis::predeclared(chapter) {
            if names.get(Namespace::Values, name).is_some() {
                continue;
            }
            let binder = names.predeclare(name, value.kind());
            self.storage.predeclare(binder, value);
            if let (Chapter::One, Predeclared::Value(value)) = (chapter, value) {
                self.environment.predeclare(binder, basis::signature(value));
            }
        }
    }

    fn commit(&mut self) {
        self.known.awaited.commit();
        self.environment.unifier.commit();
        self.storage.commit();
    }

    fn roll_back(&mut self) {
        self.known.awaited.roll_back();
        self.environment.unifier.roll_back();
        self.storage.roll_back();
    }
}
