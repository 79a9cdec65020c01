//! Flang: System F with data types, tuples, lists, strings and exceptions.
//!
//! Its lowering needs the checker, which decides how each constructor is represented.

mod advice;
mod ast;
mod basis;
mod check;
mod lower;
mod parser;
mod resolve;
mod syntax_error;
mod token;
mod type_error;
mod type_text;
mod types;

use bumpalo::Bump;

use super::common::advice::Phrasebook;
use super::common::effort::TooLarge;
use super::common::findings::Findings;
use super::common::names::{BinderId, BinderKind, Names};
use super::common::parse::Syntax;
use super::common::parse::lex::Tokens;
use super::common::phases::{Checking, Exports, Goal, Phases, Resolved, ResultType};
use super::common::resolve::{Resolver, Subject};
use crate::ir::{Builder, End};
use crate::syntax::{Fallible, SourceFile, Span};
use advice::PHRASEBOOK;
pub use token::Token;

pub struct Flang<'a> {
    arena: &'a Bump,
    environment: check::Environment<'a>,
    storage: lower::Storage,
}

impl<'a> Flang<'a> {
    pub fn new(arena: &'a Bump, names: &mut Names<'a>) -> Self {
        let (mut environment, mut storage) =
            (check::Environment::new(arena, names), lower::Storage::default());
        for (name, primitive) in basis::PRIMITIVES {
            let binder = names.predeclare(name, BinderKind::Function);
            environment.predeclare(binder, primitive);
            storage.primitives.set(binder, primitive);
        }
        Self { arena, environment, storage }
    }
}

impl<'a> Phases<'a> for Flang<'a> {
    type Tree = ast::Program<'a>;

    fn phrasebook(&self) -> &'static Phrasebook {
        &PHRASEBOOK
    }

    fn parse(&self, file: &'a SourceFile, goal: Goal, findings: &mut Findings<'a>) -> Self::Tree {
        let syntax = Syntax {
            grammar: &|context| parser::program(context, goal),
            explain: &syntax_error::explain,
            phrasebook: &PHRASEBOOK,
        };
        let program = syntax.parse(self.arena, &Tokens::of(file), findings);
        program.unwrap_or(ast::Program { goal, definitions: &[], body: None, span: file.whole() })
    }

    fn resolve(&mut self, tree: Self::Tree, resolver: &mut Resolver<'_, 'a>) {
        resolve::resolve(tree, resolver);
    }

    fn check(&mut self, tree: Self::Tree, checking: Checking<'_, 'a>) -> Option<ResultType> {
        check::check(&mut self.environment, tree, checking)
    }

    fn lower(
        &mut self,
        tree: Self::Tree,
        resolved: Resolved<'_, 'a>,
        builder: &mut Builder,
    ) -> Fallible<(End, Exports)> {
        lower::lower(&mut self.storage, &self.environment.constructors, tree, resolved, builder)
    }

    fn has_value(tree: Self::Tree) -> bool {
        tree.body.is_some()
    }

    fn expression_at(tree: Self::Tree, place: Span) -> Option<Span> {
        Some(tree.expr_at(place)?.span)
    }

    fn brief_type(&mut self, tree: Self::Tree, subject: Subject, _: Option<BinderId>) -> Option<String> {
        let ty = match subject {
            Subject::Value(binder) => self.environment.values.get(binder),
            Subject::Expression(place) => tree.expr_at(place)?.ty.get(),
            // Every result's type is written.
            Subject::ResultOf(_) => None,
        };
        ty.map(type_text::brief)
    }

    fn binder_type(&mut self, binder: BinderId, _: Goal) -> Option<Result<String, TooLarge>> {
        self.environment.values.get(binder).map(|ty| self.environment.text(ty))
    }
}
